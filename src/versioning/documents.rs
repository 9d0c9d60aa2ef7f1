//! Specs whose version follows the document that they belong to, and not their own changes.

use crate::diagnostic::{FileId, Profile};
use crate::model::Model;

/// The management APIs of 3GPP's 28 series are numbered like their documents: 17.5.0 is a version of
/// Release 17. No number there can announce a break, and the conventions of TS 29.501 are not theirs.
pub fn has_document_version(model: &Model, file: FileId) -> bool {
    if model.profile(file) != Profile::ThreeGpp {
        return false;
    }
    if let Some(series) = series_after("TS", model.snapshot.file(file).name()) {
        return series == "28";
    }
    let document = model.openapi.document_of(file);
    let Some(docs) = document.and_then(|document| document.root.get("externalDocs")) else {
        return false;
    };
    series_after("TS", docs.text_of("description")) == Some("28")
        || docs.text_of("url").contains("/28_series/")
}

/// The `28` of `TS28541_NrNrm.yaml` or of `3GPP TS 28.541`.
fn series_after<'t>(prefix: &str, text: &'t str) -> Option<&'t str> {
    let number = text.split_once(prefix)?.1.trim_start();
    let series = number.get(..2)?;
    series
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then_some(series)
}

/// OMA ends the name of a draft with its date and `-D`: `…-V1_0-20140527-D.xsd`. A draft keeps its
/// number until it is approved.
pub(super) fn is_oma_draft(model: &Model, file: FileId) -> bool {
    let name = model.snapshot.file(file).name();
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    model.profile(file) == Profile::Oma && stem.ends_with("-D")
}
