//! `info.version`, and the version segment of the URLs.

use crate::diagnostic::{Finding, Profile, Rule, Severity, abbreviate};
use crate::lint::{Context, Located, urls};
use crate::model::openapi::Document;
use crate::syntax::tree::Node;
use crate::syntax::url::VersionSegment;
use crate::versioning::{Version, WORK_IN_PROGRESS, has_document_version, sites};

/// The version that a document gives itself.
struct Declared<'a> {
    node: Node<'a>,
    /// What must follow the `v` in a URL.
    in_url: String,
}

pub(super) fn check(context: &mut Context, document: &Document) {
    let profile = context.profile;
    if has_document_version(context.model, document.file) {
        return;
    }
    let declared = check_format(context, document);
    let versioned = sites::url_versions(context.model.snapshot, document);
    if versioned.is_empty()
        && document.paths().next().is_some()
        && !has_date_in_urls(context, document)
        && let Some(server) = sites::servers(document).first()
    {
        let url = Located {
            text: server.url.text(),
            span: server.url.span(),
        };
        urls::report_missing_version(context, url);
    }
    for url in &versioned {
        if let Some(segment) = url.segment {
            urls::check_version_form(context, url.url, segment, url.span);
        }
    }
    let Some(declared) = declared else {
        return;
    };
    let is_right = |segment: &str| agrees(segment, &declared.in_url, profile);
    // One document may serve the paths of an earlier major version beside those of its own.
    let has_right_path = versioned
        .iter()
        .any(|url| url.is_in_path && url.segment.is_some_and(is_right));
    if has_right_path {
        return;
    }
    for url in &versioned {
        let Some(segment) = url.segment.filter(|segment| !is_right(segment)) else {
            continue;
        };
        if urls::is_version_in_own_right(context, segment) {
            continue;
        }
        let has_prefix = segment.starts_with(['v', 'V']) || profile == Profile::Camara;
        let wanted = format!("{}{}", if has_prefix { "v" } else { "" }, declared.in_url);
        let version = declared.node.text();
        let message =
            format!("the URL has `{segment}`, but version {version} calls for `{wanted}`");
        let finding = Finding::new(Rule::UrlVersionMismatch, url.span, url.url, message)
            .related(declared.node.entry_span(), "the version")
            .help(format!("write `{wanted}`, or correct the version"))
            .fix(urls::segment_fix(context, url.span, segment, &wanted));
        urls::report_version(context, finding, segment);
    }
}

fn has_date_in_urls(context: &Context, document: &Document) -> bool {
    let is_dated = |url: &str| urls::is_versioned_by_date(context, url);
    let servers = sites::servers(document);
    servers.iter().any(|server| is_dated(&server.base_path()))
        || document.paths().any(|path| is_dated(path.key()))
}

/// CAMARA spells the whole segment; elsewhere only the major version counts.
fn agrees(segment: &str, expected: &str, profile: Profile) -> bool {
    if profile == Profile::Camara {
        return segment.strip_prefix('v') == Some(expected);
    }
    VersionSegment::parse(segment)
        .is_none_or(|version| version.major.parse::<u64>().ok() == expected.parse().ok())
}

/// Returns the version, if the document has a well-formed one.
fn check_format<'a>(context: &mut Context, document: &Document<'a>) -> Option<Declared<'a>> {
    let profile = context.profile;
    if profile == Profile::ThreeGpp && document.is_fragment() {
        return None;
    }
    let node = document.version()?;
    let text = node.text();
    if profile == Profile::Camara && text == WORK_IN_PROGRESS {
        let in_url = text.to_owned();
        return Some(Declared { node, in_url });
    }
    let finding = |problem: &str| {
        let message = format!("the version `{}` {problem}", abbreviate(text, 60));
        Finding::new(
            Rule::ApiVersionFormat,
            node.entry_span(),
            "version",
            message,
        )
    };
    let Some(version) = Version::parse(text, profile) else {
        let problem = format!("is not of the {} scheme", profile.name());
        context.report(finding(&problem).help(format!("write {}", Version::form(profile))));
        return None;
    };
    if profile == Profile::ThreeGpp && has_leading_zero(text, &version) {
        let help = format!("write `{version}`");
        context.report(finding("has a number with a leading zero (TS 29.501 4.3.1.1)").help(help));
    } else if profile == Profile::ThreeGpp && Version::is_botched_draft(text) {
        let botched = finding("looks like a draft, but its fourth field counts as an operator's")
            .help("write the draft as `-alpha.n` or `.alpha-n`")
            .at_most(Severity::Warning);
        context.report(botched);
    }
    let in_url = version.in_url(profile);
    Some(Declared { node, in_url })
}

/// An operator's own fields, after the third number or the draft's, are free.
fn has_leading_zero(text: &str, version: &Version) -> bool {
    let judged = if version.is_prerelease() { 4 } else { 3 };
    let runs = text.split(|c: char| !c.is_ascii_digit());
    let mut numbers = runs.filter(|run| !run.is_empty()).take(judged);
    numbers.any(|number| number.len() > 1 && number.starts_with('0'))
}
