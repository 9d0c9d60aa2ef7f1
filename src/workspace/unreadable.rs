//! Says where a file that cannot be read kept a comparison from being made.
//!
//! These are warnings, since the change that repairs a malformed file must be able to pass.

use crate::compat::Api;
use crate::diagnostic::{Finding, Rule, Span};
use crate::model::Model;
use crate::snapshot::{File, Parsed};

pub(super) fn not_compared(base: &Model, head: &Model, apis: &[Api]) -> Vec<Finding> {
    // A file that is as broken as before hides nothing, unless a spec that needs it has changed.
    let is_edit_hidden = apis.iter().any(|api| api.is_unknown && api.is_edited);
    let mut findings = Vec::new();
    for old in &base.snapshot.files {
        let Some((place, cause)) = fault(old) else {
            continue;
        };
        let api = apis
            .iter()
            .find(|api| api.base.as_ref().is_some_and(|it| it.file == old.id));
        let spec = api.and_then(|api| api.head.as_ref());
        let new = match spec {
            Some(spec) => Some(head.snapshot.file(spec.file)),
            None => with_key(head, &old.key),
        };
        let is_spec = api.is_some() || old.is_broken_spec();
        if new.is_some_and(|new| new.text() == old.text()) && !(is_spec && is_edit_hidden) {
            continue;
        }
        if !is_spec && !old.is_lfs_pointer() {
            continue;
        }
        let span = match (spec, new) {
            (Some(spec), _) => spec.span,
            (None, Some(new)) => new.id.span(0..0),
            (None, None) => place,
        };
        let message = format!(
            "`{}` was not compared, since its base cannot be read: {cause}",
            old.name()
        );
        let mut finding = warning(span, "unreadable base", message);
        if span != place {
            finding = finding.related(place, "cannot be read");
        }
        findings.push(finding);
    }

    // Any other spec of the head that cannot be read has a `syntax` error.
    for new in &head.snapshot.files {
        if new.is_lfs_pointer()
            && let Some((place, cause)) = fault(new)
            && !with_key(base, &new.key).is_some_and(File::is_lfs_pointer)
        {
            let message = format!("`{}` was not compared: {cause}", new.name());
            findings.push(warning(place, "unreadable head", message));
        }
    }
    findings
}

fn warning(span: Span, subject: &str, message: String) -> Finding {
    Finding::new(Rule::CompatUndecided, span, subject, message)
        .help("compare the two versions of this file yourself")
}

/// Where and why a file that takes part in the comparison cannot be read.
fn fault(file: &File) -> Option<(Span, &str)> {
    if !file.is_named && !file.is_wanted {
        return None;
    }
    if file.is_misnamed_schema() {
        let cause = "its `schema` element is not in the namespace of XML Schema";
        return Some((file.id.span(0..0), cause));
    }
    match file.parsed() {
        Parsed::Broken { error, .. } => Some((file.id.span(error.range.clone()), &error.message)),
        _ => None,
    }
}

fn with_key<'m>(model: &'m Model, key: &str) -> Option<&'m File> {
    model.snapshot.files.iter().find(|file| file.key == key)
}
