//! The fix that raises a version, and with a new major the namespace or the URLs too.

use super::{Version, sites};
use crate::compat::Spec;
use crate::diagnostic::{Fix, Profile};
use crate::model::Model;

/// `None` if any of the places cannot be edited safely.
pub(super) fn fix(
    head: &Model,
    spec: &Spec,
    declared: &Version,
    required: &Version,
) -> Option<Fix> {
    let file = head.snapshot.file(spec.file);
    let written = spec.version.as_ref()?;
    let mut fix = Fix::on_the_wire(
        file.find_exactly(written.value_span, &written.text)?,
        required.to_string(),
    );

    let scheme = spec.scheme();
    let old_segment = declared.in_url(scheme);
    let new_segment = required.in_url(scheme);
    if old_segment == new_segment {
        return Some(fix);
    }
    let in_place_of = |written: &str| {
        let prefix = if written.starts_with('v') { "v" } else { "" };
        format!("{prefix}{new_segment}")
    };
    if let Some(namespace) = &spec.namespace
        && let Some((stem, written, _)) = sites::split_namespace(namespace, scheme == Profile::Oma)
    {
        let renamed = format!("{stem}:{}", in_place_of(written));
        fix.edits
            .extend(sites::rename_namespace(head, namespace, &renamed)?.edits);
    }
    if let Some(document) = head.openapi.document_of(file.id) {
        for site in sites::url_versions(head.snapshot, document) {
            if let Some(written) = site.segment
                && written.trim_start_matches('v') == old_segment
            {
                fix = fix.and(file.find_exactly(site.span, written)?, in_place_of(written));
            }
        }
    }
    Some(fix)
}
