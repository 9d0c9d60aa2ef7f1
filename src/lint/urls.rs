//! Rules on the text of a URL: in a server, a path, a template in prose or an example.

use std::ops::Range;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::{Context, Located};
use crate::diagnostic::{Finding, Fix, Profile, Rule, Severity, Span, abbreviate};
use crate::syntax::url::{self, Fault, VersionSegment};
use crate::versioning::sites::split_namespace;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');
/// Words that are hardly ever the start of a noun phrase.
const VERBS: [&str; 28] = [
    "get",
    "set",
    "put",
    "create",
    "update",
    "delete",
    "remove",
    "add",
    "send",
    "fetch",
    "retrieve",
    "modify",
    "cancel",
    "make",
    "do",
    "insert",
    "execute",
    "perform",
    "submit",
    "validate",
    "activate",
    "deactivate",
    "terminate",
    "subscribe",
    "unsubscribe",
    "register",
    "enable",
    "disable",
];
const NOUNS_LIKE_VERBS: [[&str; 2]; 5] = [
    ["set", "top"],
    ["set", "up"],
    ["add", "on"],
    ["add", "ons"],
    ["do", "not"],
];

/// The words of `getMessages`, `get-messages` or `GET_MESSAGES`, in lower case.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower_case = false;
    for character in name.chars() {
        if after_lower_case && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphanumeric() {
            character.to_ascii_lowercase()
        } else {
            ' '
        });
        after_lower_case = character.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Returns whether the braces can be trusted to tell the variables.
pub(super) fn check_syntax(context: &mut Context, template: Located) -> bool {
    let faults = url::template(template.text).faults;
    report_faults(context, template, &faults);
    faults.iter().all(|(_, fault)| *fault == Fault::Repeated)
}

/// TS 29.501, 4.4.1, writes `{apiRoot}/<apiName>/<apiVersion>`: in 3GPP's text, angle brackets
/// stand for what each API fixes.
pub(super) fn check_syntax_in_prose(context: &mut Context, template: Located) {
    let mut faults = url::template(template.text).faults;
    if template.text.contains("{apiRoot}") {
        faults.retain(|(_, fault)| *fault != Fault::AngleBrackets);
    }
    report_faults(context, template, &faults);
}

fn report_faults(context: &mut Context, template: Located, faults: &[(Range<usize>, Fault)]) {
    for (range, fault) in faults {
        let written = abbreviate(&template.text[range.clone()], 80);
        let name = written.trim_matches(['{', '}', '<', '>', ':']);
        let (problem, help) = match fault {
            Fault::Unclosed => ("lacks its closing brace", format!("write `{{{name}}}`")),
            Fault::Unopened => (
                "closes no variable",
                "add the opening brace, or remove this one".to_owned(),
            ),
            Fault::Empty => ("has no name", "name the variable".to_owned()),
            Fault::Repeated => (
                "stands twice in one URL",
                "give each variable its own name".to_owned(),
            ),
            Fault::Doubled => ("has doubled braces", format!("write `{{{name}}}`")),
            Fault::AngleBrackets | Fault::Colon => (
                "is not how a URL variable is written",
                format!("write `{{{name}}}`, or the value itself"),
            ),
        };
        let span = template.part(context, range.clone());
        context.report(
            Finding::new(
                Rule::UrlVariableSyntax,
                span,
                template.text,
                format!("`{written}` {problem}"),
            )
            .help(help),
        );
    }
}

/// Replaces a segment, unless escapes hide where it stands.
pub(super) fn segment_fix(
    context: &Context,
    span: Span,
    segment: &str,
    replacement: &str,
) -> Option<Fix> {
    (context.text(span) == segment).then(|| Fix::on_the_wire(span, replacement))
}

/// In the generic profile a date or a bare `2.0` is a version of another kind than a major version:
/// it has no form to keep to, and need not agree with any other number.
pub(super) fn is_version_in_own_right(context: &Context, segment: &str) -> bool {
    let is_bare_with_minor = |version: VersionSegment| !version.has_prefix && version.has_minor();
    context.profile == Profile::Generic
        && (url::is_date(segment) || VersionSegment::parse(segment).is_some_and(is_bare_with_minor))
}

/// Further down a path, a date is more likely that of a resource.
pub(super) fn is_versioned_by_date(context: &Context, url: &str) -> bool {
    let mut early = url::segments(url).take(3);
    context.profile == Profile::Generic && early.any(|(_, segment)| url::is_date(segment))
}

pub(super) fn check_version_form(context: &mut Context, url: &str, segment: &str, span: Span) {
    if is_version_in_own_right(context, segment) {
        return;
    }
    let Some(version) = VersionSegment::parse(segment) else {
        return;
    };
    let wants_prefix = context.settings.options.wants_version_prefix;
    let finding;
    let wanted;
    if version.has_minor() && context.profile != Profile::Camara {
        let message = format!("`{segment}` in the URL has more than the major version");
        finding = Finding::new(Rule::UrlVersionMajorOnly, span, url, message);
        let has_prefix = if context.wants(Rule::UrlVersionPrefix) {
            wants_prefix
        } else {
            version.has_prefix
        };
        wanted = format!("{}{}", prefix(has_prefix), version.major);
    } else if version.has_prefix != wants_prefix || segment.starts_with('V') {
        let problem = if wants_prefix {
            "does not start with"
        } else {
            "starts with"
        };
        let message = format!("the version segment `{segment}` {problem} `v`");
        finding = Finding::new(Rule::UrlVersionPrefix, span, url, message);
        wanted = format!("{}{}{}", prefix(wants_prefix), version.major, version.rest);
    } else {
        return;
    }
    report_segment(context, finding, segment, &wanted);
}

fn prefix(is_wanted: bool) -> &'static str {
    if is_wanted { "v" } else { "" }
}

/// Reports a finding at `segment`, with the help and the fix that replace it.
fn report_segment(context: &mut Context, finding: Finding, segment: &str, wanted: &str) {
    let fix = segment_fix(context, finding.span, segment, wanted);
    let finding = finding.help(format!("write `{wanted}`")).fix(fix);
    report_version(context, finding, segment);
}

/// In the generic profile, a version segment that many paths of a file repeat is one finding.
pub(super) fn report_version(context: &mut Context, finding: Finding, segment: &str) {
    match context.profile {
        Profile::Generic => context.report_habit(finding, segment),
        _ => context.report(finding),
    }
}

/// Outside OpenAPI the version to agree with is that of the namespace whose API the URL names.
/// `range` is where the version segment stands in the URL.
pub(super) fn check_version_in_prose(context: &mut Context, url: Located, range: Range<usize>) {
    let segment = &url.text[range.clone()];
    if is_version_in_own_right(context, segment) {
        return;
    }
    let span = url.part(context, range.clone());
    check_version_form(context, url.text, segment, span);
    let api = url.text[..range.start].rsplit('/').nth(1);
    let (Some(version), Some(api)) = (VersionSegment::parse(segment), api) else {
        return;
    };
    let mut majors = Vec::new();
    for schema in &context.model.xsd.documents {
        if let Some((stem, _, declared)) = split_namespace(schema.namespace, true)
            && stem.rsplit(':').next() == Some(api)
        {
            majors.push(declared.major);
        }
    }
    if let Some(major) = majors.last()
        && !majors.contains(&version.major)
    {
        let wanted = format!("{}{major}", prefix(version.has_prefix));
        let message =
            format!("the URL has `{segment}`, but the namespace of `{api}` calls for `{wanted}`");
        // An example may show on purpose what happens to a request for another version.
        let finding = Finding::new(Rule::UrlVersionMismatch, span, url.text, message)
            .at_most(Severity::Warning);
        report_segment(context, finding, segment, &wanted);
    }
}

pub(super) fn report_missing_version(context: &mut Context, url: Located) {
    if is_versioned_by_date(context, url.text) {
        return;
    }
    let message = format!("`{}` has no version segment", abbreviate(url.text, 100));
    context.report(Finding::new(
        Rule::UrlVersionMissing,
        url.span,
        url.text,
        message,
    ));
}

pub(super) fn check_verbs(context: &mut Context, url: Located) {
    if !context.wants(Rule::UrlVerb) {
        return;
    }
    for (at, segment) in url::segments(url.text) {
        if let Some(verb) = leading_verb(segment) {
            let span = url.part(context, at..at + segment.len());
            let message = format!("the segment `{segment}` begins with the verb `{verb}`");
            context.report(Finding::new(Rule::UrlVerb, span, segment, message));
        }
    }
}

fn leading_verb(segment: &str) -> Option<&'static str> {
    let is_value_or_variable = segment.contains(['{', '%', ':', '[', '.']);
    if is_value_or_variable {
        return None;
    }
    let words = words(segment);
    if let Some(start) = words.get(..2)
        && NOUNS_LIKE_VERBS.iter().any(|noun| start == noun)
    {
        return None;
    }
    let first = words.first()?;
    VERBS.into_iter().find(|verb| verb == first)
}

/// The path of the heavy-weight resource, if `path` is that of a light-weight one.
pub(super) fn heavyweight_parent(path: &str) -> Option<&str> {
    let (parent, last) = path.trim_end_matches('/').rsplit_once('/')?;
    ["[ResourceRelPath]", "{ResourceRelPath}"]
        .iter()
        .any(|name| last.eq_ignore_ascii_case(name))
        .then_some(parent)
}

/// The rules for a URL with real values in it.
pub(super) fn check_example(context: &mut Context, example: Located) {
    if let Some((at, segment)) = url::version_segment(example.text)
        && is_surely_version(context, example.text, at, segment)
    {
        check_version_in_prose(context, example, at..at + segment.len());
    }
    for (at, segment) in url::segments(example.text) {
        check_encoding(context, example, at..at + segment.len(), UrlPart::Path);
    }
    for (at, name, value) in url::query(example.text) {
        check_query_value(context, example, at + name.len() + 1, value);
    }
}

pub(super) fn check_form(context: &mut Context, body: Located) {
    for (at, name, value) in url::form_pairs(body.text) {
        // Editors break a long body after an ampersand.
        check_query_value(context, body, at + name.len() + 1, value.trim_end());
    }
}

fn check_query_value(context: &mut Context, example: Located, at: usize, value: &str) {
    // A name without `=` has no value, and so no place for one.
    if !value.is_empty() {
        check_encoding(context, example, at..at + value.len(), UrlPart::Query);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum UrlPart {
    Path,
    Query,
}

fn check_encoding(context: &mut Context, example: Located, range: Range<usize>, part: UrlPart) {
    let value = &example.text[range.clone()];
    if !context.wants(Rule::UrlEncoding) || !needs_encoding(value, part) {
        return;
    }
    let decoded: Vec<u8> = percent_decode_str(value).collect();
    let encoded = percent_encode(&decoded, RESERVED).to_string();
    let span = example.part(context, range);
    let message = format!("`{}` is not percent-encoded", abbreviate(value, 80));
    let mut finding = Finding::new(Rule::UrlEncoding, span, value, message)
        .help(format!("write `{}`", abbreviate(&encoded, 120)));
    // A space may as well be a slip of the typist as a part of the value.
    if context.text(span) == value && !value.contains(' ') {
        finding.fix = Some(Fix::safe(span, encoded));
    }
    context.report(finding);
}

/// In an example a bare number is an identifier, unless it has a dot or stands beside the name of
/// one of the repository's APIs, early in the path. No version ends a path.
fn is_surely_version(context: &Context, url: &str, at: usize, segment: &str) -> bool {
    let before = url[..at].rsplit('/').nth(1);
    let Some(after) = url[at..].split(['/', '?']).nth(1) else {
        return false;
    };
    if segment.starts_with('v') {
        return true;
    }
    let is_early = url::segments(url).take(3).any(|(start, _)| start == at);
    let schemas = context.model.xsd.documents.iter();
    let mut apis = schemas.filter_map(|schema| schema.namespace.rsplit(':').nth(1));
    is_early && (segment.contains('.') || apis.any(|api| api == after || Some(api) == before))
}

fn needs_encoding(value: &str, part: UrlPart) -> bool {
    let is_placeholder = value.contains(['{', '[', '…']) || value.contains("...");
    let is_address = [
        "tel:", "sip:", "sips:", "acr:", "short:", "mailto:", "http:", "https:",
    ]
    .iter()
    .any(|scheme| value.starts_with(scheme));
    let has_stray_percent = value
        .split('%')
        .skip(1)
        .any(|rest| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() < 2);
    // In a query a plus sign is an encoded space, except where it starts a telephone number.
    let has_plus = value.starts_with('+')
        || value.to_ascii_uppercase().contains("%3A+")
        || part == UrlPart::Path && value.contains('+');
    !is_placeholder
        && (is_address
            || has_stray_percent
            || has_plus
            || value.contains([' ', '@', '"'])
            || !value.is_ascii())
}
