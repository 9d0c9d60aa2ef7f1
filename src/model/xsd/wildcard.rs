//! `any` and `anyAttribute`: sets of namespaces.

use super::place::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Processing {
    Skip,
    Lax,
    Strict,
}

#[derive(Clone)]
pub struct Wildcard<'a> {
    /// The namespaces that are allowed or, if `is_negated`, the only ones that are not.
    /// No namespace is the empty one.
    pub namespaces: Vec<&'a str>,
    pub is_negated: bool,
    pub processing: Processing,
    /// `None` inside `anyType`.
    pub place: Option<Place<'a>>,
}

impl<'a> Wildcard<'a> {
    /// The wildcard of `anyType`.
    pub(super) fn anything() -> Self {
        Wildcard {
            namespaces: Vec::new(),
            is_negated: true,
            processing: Processing::Lax,
            place: None,
        }
    }

    pub(super) fn read(place: Place<'a>, target_namespace: &'a str) -> Self {
        let listed = |names: &'a str| {
            let namespace = |name| match name {
                "##targetNamespace" => target_namespace,
                "##local" => "",
                _ => name,
            };
            names.split_whitespace().map(namespace).collect()
        };
        let element = place.element;
        let allowed = element.value("namespace");
        let (namespaces, is_negated) = match (allowed, element.value("notNamespace")) {
            (None, Some(excluded)) => (listed(excluded), true),
            (None | Some("##any"), _) => (Vec::new(), true),
            (Some("##other"), _) => (vec![target_namespace, ""], true),
            (Some(allowed), _) => (listed(allowed), false),
        };
        let processing = match element.value("processContents") {
            Some("lax") => Processing::Lax,
            Some("skip") => Processing::Skip,
            _ => Processing::Strict,
        };
        Wildcard {
            namespaces,
            is_negated,
            processing,
            place: Some(place),
        }
    }

    pub fn allows(&self, namespace: &str) -> bool {
        self.namespaces.contains(&namespace) != self.is_negated
    }

    pub fn overlaps(&self, other: &Wildcard<'a>) -> bool {
        !self.intersection(other).is_empty()
    }

    /// Whether `other` allows every namespace that this one does.
    pub fn is_within(&self, other: &Wildcard<'a>) -> bool {
        self.combined(other, |here, there| here && !there)
            .is_empty()
    }

    fn is_empty(&self) -> bool {
        !self.is_negated && self.namespaces.is_empty()
    }

    pub(super) fn union(&self, other: &Wildcard<'a>) -> Wildcard<'a> {
        self.combined(other, |here, there| here || there)
    }

    pub(super) fn intersection(&self, other: &Wildcard<'a>) -> Wildcard<'a> {
        self.combined(other, |here, there| here && there)
    }

    /// Allows a namespace if `operator` says so of the two answers. The rest is this wildcard's.
    fn combined(&self, other: &Wildcard<'a>, operator: fn(bool, bool) -> bool) -> Wildcard<'a> {
        // A namespace that neither lists is allowed exactly where a wildcard is negated.
        let is_negated = operator(self.is_negated, other.is_negated);
        let mut namespaces = [&self.namespaces[..], &other.namespaces].concat();
        namespaces.retain(|namespace| {
            operator(self.allows(namespace), other.allows(namespace)) != is_negated
        });
        namespaces.sort_unstable();
        namespaces.dedup();
        Wildcard {
            namespaces,
            is_negated,
            ..self.clone()
        }
    }
}
