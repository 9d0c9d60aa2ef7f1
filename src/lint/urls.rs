//! Rules on the text of a URL, wherever it stands: a server, a path, a template in prose or an example.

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
        spaced.extend((after_lower_case && character.is_uppercase()).then_some(' '));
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
    for (range, fault) in &faults {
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
    faults.iter().all(|(_, fault)| *fault == Fault::Repeated)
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

pub(super) fn check_version_form(context: &mut Context, url: &str, segment: &str, span: Span) {
    let Some(version) = VersionSegment::parse(segment) else {
        return;
    };
    let wants_prefix = context.settings.options.wants_version_prefix;
    let prefix = |has_prefix| if has_prefix { "v" } else { "" };
    let (rule, message, wanted) = if version.has_minor() && context.profile != Profile::Camara {
        let has_prefix = if context.wants(Rule::UrlVersionPrefix) {
            wants_prefix
        } else {
            version.has_prefix
        };
        (
            Rule::UrlVersionMajorOnly,
            format!("`{segment}` in the URL has more than the major version"),
            format!("{}{}", prefix(has_prefix), version.major),
        )
    } else if version.has_prefix != wants_prefix || segment.starts_with('V') {
        let message = format!(
            "the version segment `{segment}` {} `v`",
            if wants_prefix {
                "does not start with"
            } else {
                "starts with"
            }
        );
        (
            Rule::UrlVersionPrefix,
            message,
            format!("{}{}{}", prefix(wants_prefix), version.major, version.rest),
        )
    } else {
        return;
    };
    let fix = segment_fix(context, span, segment, &wanted);
    context.report(
        Finding::new(rule, span, url, message)
            .help(format!("write `{wanted}`"))
            .fix(fix),
    );
}

/// Outside OpenAPI the version to agree with is that of the namespace whose API the URL names.
pub(super) fn check_version_in_prose(
    context: &mut Context,
    url: &str,
    (at, segment): (usize, &str),
    span: Span,
) {
    check_version_form(context, url, segment, span);
    let (Some(version), Some(api)) = (VersionSegment::parse(segment), url[..at].rsplit('/').nth(1))
    else {
        return;
    };
    let namespaces = context
        .model
        .xsd
        .documents
        .iter()
        .filter_map(|schema| split_namespace(schema.namespace, true));
    let majors: Vec<&str> = namespaces
        .filter(|(stem, ..)| stem.rsplit(':').next() == Some(api))
        .map(|(.., version)| version.major)
        .collect();
    if let Some(major) = majors.last().filter(|_| !majors.contains(&version.major)) {
        let wanted = format!("{}{major}", if version.has_prefix { "v" } else { "" });
        let finding = Finding::new(
            Rule::UrlVersionMismatch,
            span,
            url,
            format!("the URL has `{segment}`, but the namespace of `{api}` calls for `{wanted}`"),
        );
        // An example may show on purpose what happens to a request for another version.
        context.report(
            finding
                .help(format!("write `{wanted}`"))
                .fix(segment_fix(context, span, segment, &wanted))
                .at_most(Severity::Warning),
        );
    }
}

pub(super) fn report_missing_version(context: &mut Context, url: Located) {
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
    for (at, segment) in
        url::segments(url.text).filter(|(_, segment)| !segment.contains(['{', '%', ':', '[', '.']))
    {
        let words = words(segment);
        let is_noun = NOUNS_LIKE_VERBS
            .iter()
            .any(|noun| words.get(..2).is_some_and(|start| start == noun));
        if let Some(verb) = words
            .first()
            .filter(|first| VERBS.contains(&first.as_str()) && !is_noun)
        {
            let span = url.part(context, at..at + segment.len());
            context.report(Finding::new(
                Rule::UrlVerb,
                span,
                segment,
                format!("the segment `{segment}` begins with the verb `{verb}`"),
            ));
        }
    }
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
        .filter(|(at, segment)| is_surely_version(context, example.text, *at, segment))
    {
        let span = example.part(context, at..at + segment.len());
        check_version_in_prose(context, example.text, (at, segment), span);
    }
    let in_query =
        url::query(example.text).map(|(at, name, value)| (at + name.len() + 1, value, true));
    check_encoding(
        context,
        example,
        url::segments(example.text)
            .map(|(at, value)| (at, value, false))
            .chain(in_query),
    );
}

pub(super) fn check_form(context: &mut Context, body: Located) {
    // Editors break a long body after an ampersand.
    check_encoding(
        context,
        body,
        url::form_pairs(body.text)
            .map(|(at, name, value)| (at + name.len() + 1, value.trim_end(), true)),
    );
}

/// Each value comes with its offset, and with whether it is one of a query.
fn check_encoding<'t>(
    context: &mut Context,
    example: Located,
    values: impl Iterator<Item = (usize, &'t str, bool)>,
) {
    for (at, value, is_query) in values {
        if context.wants(Rule::UrlEncoding) && needs_encoding(value, is_query) {
            let encoded = percent_encode(&percent_decode_str(value).collect::<Vec<u8>>(), RESERVED)
                .to_string();
            let span = example.part(context, at..at + value.len());
            let message = format!("`{}` is not percent-encoded", abbreviate(value, 80));
            // A space may as well be a slip of the typist as a part of the value.
            let fix = (context.text(span) == value && !value.contains(' '))
                .then(|| Fix::safe(span, &encoded));
            context.report(
                Finding::new(Rule::UrlEncoding, span, value, message)
                    .help(format!("write `{}`", abbreviate(&encoded, 120)))
                    .fix(fix),
            );
        }
    }
}

/// In an example a bare number is an identifier, unless it stands beside the name of one of the repository's APIs.
fn is_surely_version(context: &Context, url: &str, at: usize, segment: &str) -> bool {
    let neighbours = [
        url[..at].rsplit('/').nth(1),
        url[at..].split(['/', '?']).nth(1),
    ];
    let names_api =
        |namespace: &str| neighbours.contains(&Some(namespace.rsplit(':').nth(1).unwrap_or("\0")));
    let is_early =
        url::segments(url).take(3).any(|(start, _)| start == at) && neighbours[1].is_some();
    segment.starts_with('v') && neighbours[1].is_some()
        || is_early
            && (segment.contains('.')
                || context
                    .model
                    .xsd
                    .documents
                    .iter()
                    .any(|schema| names_api(schema.namespace)))
}

fn needs_encoding(value: &str, is_query: bool) -> bool {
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
        || !is_query && value.contains('+');
    !is_placeholder
        && (is_address
            || has_stray_percent
            || has_plus
            || value.contains([' ', '@', '"'])
            || !value.is_ascii())
}
