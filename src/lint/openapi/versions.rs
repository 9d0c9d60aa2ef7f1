//! `info.version`, and the version segment of the URLs.

use crate::diagnostic::{Finding, Profile, Rule, Severity, abbreviate};
use crate::lint::{Context, Located, urls};
use crate::model::openapi::Document;
use crate::syntax::tree::Node;
use crate::syntax::url::VersionSegment;
use crate::versioning::{Version, WORK_IN_PROGRESS, sites};

pub(super) fn check(context: &mut Context, document: &Document) {
    let declared = document
        .version()
        .filter(|_| !document.is_fragment() || context.profile != Profile::ThreeGpp);
    let expected = declared.and_then(|declared| check_format(context, declared));
    let found = sites::url_versions(context.model.snapshot, document);
    if let Some(server) = sites::servers(document)
        .first()
        .filter(|_| found.is_empty() && document.paths().next().is_some())
    {
        urls::report_missing_version(
            context,
            Located {
                text: server.url.text(),
                span: server.url.span(),
            },
        );
    }
    let is_right =
        |segment: &str| match (context.profile, VersionSegment::parse(segment), &expected) {
            (Profile::Camara, _, Some(expected)) => segment.strip_prefix('v') == Some(expected),
            (_, Some(version), Some(expected)) => {
                version.major.parse::<u64>().ok() == expected.parse().ok()
            }
            _ => true,
        };
    // One document may serve the paths of an earlier major version beside those of its own.
    let has_right_path = found
        .iter()
        .any(|site| site.is_in_path && site.segment.is_some_and(is_right));
    let wrong: Vec<bool> = found
        .iter()
        .map(|site| !has_right_path && !site.segment.is_none_or(is_right))
        .collect();
    for (site, is_wrong) in found.iter().zip(wrong) {
        let Some(segment) = site.segment else {
            continue;
        };
        urls::check_version_form(context, site.url, segment, site.span);
        if let (true, Some(declared), Some(expected)) = (is_wrong, declared, &expected) {
            let has_prefix = segment.starts_with(['v', 'V']) || context.profile == Profile::Camara;
            let wanted = format!("{}{expected}", if has_prefix { "v" } else { "" });
            let message = format!(
                "the URL has `{segment}`, but version {} calls for `{wanted}`",
                declared.text()
            );
            let finding = Finding::new(Rule::UrlVersionMismatch, site.span, site.url, message)
                .related(declared.entry_span(), "the version");
            let fix = urls::segment_fix(context, site.span, segment, &wanted);
            context.report(
                finding
                    .help(format!("write `{wanted}`, or correct the version"))
                    .fix(fix),
            );
        }
    }
}

/// Returns what must follow the `v` in a URL.
fn check_format(context: &mut Context, declared: Node) -> Option<String> {
    let (text, profile) = (declared.text(), context.profile);
    if profile == Profile::Camara && text == WORK_IN_PROGRESS {
        return Some(text.to_owned());
    }
    let version = Version::parse(text, profile);
    let finding = |problem: String| {
        Finding::new(
            Rule::ApiVersionFormat,
            declared.entry_span(),
            "version",
            format!("the version `{}` {problem}", abbreviate(text, 60)),
        )
    };
    if version.is_none() {
        context.report(
            finding(format!("is not of the {} scheme", profile.name()))
                .help(format!("write {}", Version::form(profile))),
        );
    } else if profile == Profile::ThreeGpp && Version::is_botched_draft(text) {
        let finding =
            finding("looks like a draft, but its fourth field counts as an operator's".to_owned());
        context.report(
            finding
                .help("write the draft as `-alpha.n` or `.alpha-n`")
                .at_most(Severity::Warning),
        );
    }
    Some(version?.in_url(profile))
}
