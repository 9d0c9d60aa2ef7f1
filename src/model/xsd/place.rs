//! Qualified names, and places in a schema document.

use std::hash::{Hash, Hasher};

use crate::diagnostic::{FileId, Span};
use crate::snapshot::{Parsed, Snapshot};
use crate::syntax::xml::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name<'a> {
    /// Empty for no namespace.
    pub namespace: &'a str,
    pub local: &'a str,
}

impl<'a> Name<'a> {
    pub fn new(namespace: &'a str, local: &'a str) -> Self {
        Name { namespace, local }
    }

    pub fn of(element: &'a Element) -> Self {
        Name::new(&element.namespace, &element.name)
    }
}

/// `Order` for `shop:Order`.
pub fn local_part(qualified: &str) -> &str {
    qualified.rsplit(':').next().unwrap_or(qualified)
}

/// An element of a schema document.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    pub file: FileId,
    pub element: &'a Element,
}

impl<'a> Place<'a> {
    /// The start tag.
    pub fn span(self) -> Span {
        self.file.span(self.element.start_tag.clone())
    }

    /// The attribute, or the start tag if it has no such attribute.
    pub fn attribute_span(self, name: &str) -> Span {
        match self.element.attribute(name) {
            Some(attribute) => self.file.span(attribute.range.clone()),
            None => self.span(),
        }
    }

    /// Another element of the same file.
    pub fn at(self, element: &'a Element) -> Self {
        Place { element, ..self }
    }

    /// The value of an attribute with its white space, which counts in facets and defaults.
    pub fn untrimmed(self, attribute: &str) -> Option<&'a str> {
        Some(&self.element.attribute(attribute)?.value)
    }

    /// From below the root of the file down to the element itself.
    pub fn ancestors(self, snapshot: &Snapshot) -> Vec<&Element> {
        let Parsed::Xml(root) = snapshot.file(self.file).parsed() else {
            return Vec::new();
        };
        let mut ancestors = Vec::new();
        let mut outer: &Element = root;
        while let Some(child) = child_around(outer, self.element.range.start) {
            ancestors.push(child);
            outer = child;
        }
        ancestors
    }

    /// Names the place by the declarations around it: `Order/quantity`.
    pub fn label(self, snapshot: &Snapshot) -> String {
        let mut names = Vec::new();
        for element in self.ancestors(snapshot) {
            let referenced = element.value("ref").map(local_part);
            names.extend(element.value("name").or(referenced));
        }
        let label = names.join("/");
        if label.is_empty() {
            "schema".to_owned()
        } else {
            label
        }
    }
}

fn child_around(parent: &Element, offset: usize) -> Option<&Element> {
    let children = &parent.children;
    let started = children.partition_point(|child| child.range.start <= offset);
    children[..started]
        .last()
        .filter(|child| offset < child.range.end)
}

impl PartialEq for Place<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.span() == other.span()
    }
}

impl Eq for Place<'_> {}

impl Hash for Place<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.span().hash(state);
    }
}
