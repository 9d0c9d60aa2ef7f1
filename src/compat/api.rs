//! An API as a comparison sees it: its spec in the base, its spec in the head, or both.

use crate::diagnostic::{FileId, Profile, Span};
use crate::model::SpecKind;
use crate::model::xsd::Place;

#[derive(Default)]
pub struct Api {
    /// `None` for a new API.
    pub base: Option<Spec>,
    /// `None` for an API that is gone.
    pub head: Option<Spec>,
    /// For a new API: the earlier version that stays beside it.
    pub predecessor: Option<Spec>,
    /// A file that it needs could not be read.
    pub is_unknown: bool,
    /// Something besides the version differs, in its own text or in what it reaches.
    pub is_edited: bool,
    /// Nothing besides the version differs in its own text.
    pub is_own_text_same: bool,
}

/// One side of an API.
#[derive(Clone)]
pub struct Spec {
    /// `None` for a file that could not be read.
    pub kind: Option<SpecKind>,
    pub file: FileId,
    /// What a finding about the whole spec points at.
    pub span: Span,
    pub profile: Profile,
    pub version: Option<DeclaredVersion>,
    /// Present for an XML schema and for WSDL.
    pub namespace: Option<String>,
}

#[derive(Clone)]
pub struct DeclaredVersion {
    pub text: String,
    /// Name and value.
    pub span: Span,
    /// As written, perhaps with quotes.
    pub value_span: Span,
    /// It is a part of a namespace name, so it cannot rise without breaking every client.
    pub is_in_namespace: bool,
}

impl DeclaredVersion {
    pub(super) fn of_schema(schema: Place) -> Option<Self> {
        let attribute = schema.element.attribute("version")?;
        Some(DeclaredVersion {
            text: attribute.value.trim().to_owned(),
            span: schema.attribute_span("version"),
            value_span: schema.file.span(attribute.value_range.clone()),
            is_in_namespace: false,
        })
    }

    /// The fields between the dots, with `None` for one that is no number.
    pub(super) fn numbers(&self) -> Vec<Option<u64>> {
        let fields = self.text.split('.');
        fields.map(|field| field.parse().ok()).collect()
    }

    fn major(&self) -> Option<u64> {
        self.numbers()[0]
    }
}

impl Api {
    /// Whether the version calls for another version segment in URLs and namespaces.
    pub(super) fn starts_new_line(&self) -> bool {
        let (Some(base), Some(head)) = (&self.base, &self.head) else {
            return false;
        };
        let (Some(old), Some(new)) = (&base.version, &head.version) else {
            return false;
        };
        if old.major().is_some() && new.major() > old.major() {
            return true;
        }
        // CAMARA's URLs, and those of versions below 1, also show the minor version.
        let url_shows_minor = head.profile == Profile::Camara || new.major() == Some(0);
        url_shows_minor && old.text != new.text
    }
}
