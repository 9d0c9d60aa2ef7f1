//! The definitions of a WSDL document and of all that it imports, and the references between them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{ImportTarget, WsdlDocument, children, name_of};
use crate::model::xsd::{ElementId, Name, Place, SchemaSet, Schemas, TypeId};

const DEFINITION_TAGS: [&str; 4] = ["message", "portType", "binding", "service"];
/// Toolkits know its types without an import.
const SOAP_ENCODING_NAMESPACE: &str = "http://schemas.xmlsoap.org/soap/encoding/";

pub struct Description<'m, 'a> {
    /// The root comes first.
    pub documents: Vec<&'m WsdlDocument<'a>>,
    pub schema_sets: Vec<&'m SchemaSet<'a>>,
    /// By tag and name. Of two with one name, the first counts.
    definitions: FxHashMap<(&'a str, Name<'a>), Place<'a>>,
    /// Namespaces of which a part could not be read, so that a missing name proves nothing.
    opaque: FxHashSet<&'a str>,
    pub has_unreadable_part: bool,
}

#[derive(Clone, Copy)]
pub struct MessagePart<'a> {
    pub place: Place<'a>,
    pub name: &'a str,
    pub content: PartContent<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PartContent<'a> {
    Element(Name<'a>),
    Type(Name<'a>),
    /// It names neither, or uses a prefix that is not declared.
    Unknown,
}

impl<'a> MessagePart<'a> {
    pub fn at(place: Place<'a>) -> Self {
        let element = written_name(place, "element").map(PartContent::Element);
        let content = element.or(written_name(place, "type").map(PartContent::Type));
        MessagePart {
            place,
            name: name_of(place),
            content: content.unwrap_or(PartContent::Unknown),
        }
    }
}

/// The qualified name in an attribute. `None` if it is absent, or its prefix is not declared.
pub fn written_name<'a>(place: Place<'a>, attribute: &str) -> Option<Name<'a>> {
    let (namespace, local) = place.element.resolve(place.element.value(attribute)?)?;
    Some(Name::new(namespace, local))
}

impl<'m, 'a> Description<'m, 'a> {
    pub(super) fn new(
        schemas: &Schemas<'a>,
        documents: Vec<&'m WsdlDocument<'a>>,
        schema_sets: Vec<&'m SchemaSet<'a>>,
    ) -> Self {
        let mut definitions = FxHashMap::default();
        let mut opaque = FxHashSet::from_iter([SOAP_ENCODING_NAMESPACE]);
        let mut has_unreadable_part = schema_sets.iter().any(|set| set.has_unreadable_part);
        for document in &documents {
            for tag in DEFINITION_TAGS {
                for place in children(document.root, tag) {
                    let name = Name::new(document.namespace, name_of(place));
                    definitions.entry((tag, name)).or_insert(place);
                }
            }
            for (import, target) in document.imports.iter().filter(|(_, it)| !it.is_found()) {
                opaque.insert(
                    import
                        .element
                        .value("namespace")
                        .unwrap_or(document.namespace),
                );
                has_unreadable_part |= matches!(target, ImportTarget::Unreadable);
            }
        }
        for &index in schema_sets.iter().flat_map(|set| &set.documents) {
            let schema = &schemas.documents[index];
            for (link, _) in schema
                .links
                .iter()
                .filter(|(_, it)| it.documents().is_empty())
            {
                opaque.insert(link.value("namespace").unwrap_or(schema.namespace));
            }
        }
        Description {
            documents,
            schema_sets,
            definitions,
            opaque,
            has_unreadable_part,
        }
    }

    pub fn root(&self) -> &'m WsdlDocument<'a> {
        self.documents[0]
    }

    pub fn is_opaque(&self, namespace: &str) -> bool {
        self.opaque.contains(namespace)
    }

    /// The messages, port types, bindings or services of all documents, with their names.
    pub fn all(&self, tag: &str) -> Vec<(Name<'a>, Place<'a>)> {
        let mut found = Vec::new();
        for document in &self.documents {
            for place in children(document.root, tag) {
                found.push((Name::new(document.namespace, name_of(place)), place));
            }
        }
        found
    }

    pub fn definition(&self, tag: &'a str, name: Name<'a>) -> Option<Place<'a>> {
        self.definitions.get(&(tag, name)).copied()
    }

    /// The message that an input, output, fault or header refers to.
    pub fn message(&self, user: Place<'a>) -> Option<Place<'a>> {
        self.definition("message", written_name(user, "message")?)
    }

    /// `None` if the message is not known.
    pub fn parts(&self, user: Place<'a>) -> Option<Vec<MessagePart<'a>>> {
        let parts = children(self.message(user)?, "part").into_iter();
        Some(parts.map(MessagePart::at).collect())
    }

    /// The part that a `soap:header` names.
    pub fn header_part(&self, header: Place<'a>) -> Option<MessagePart<'a>> {
        let name = header.element.value("part")?;
        self.parts(header)?
            .into_iter()
            .find(|part| part.name == name)
    }

    /// The target namespace of the document that a place is in.
    pub fn namespace_at(&self, place: Place) -> &'a str {
        let document = self.documents.iter().find(|it| it.root.file == place.file);
        document.map_or("", |document| document.namespace)
    }

    pub fn port_type_of(&self, binding: Place<'a>) -> Option<Place<'a>> {
        self.definition("portType", written_name(binding, "type")?)
    }

    pub fn binding_of(&self, port: Place<'a>) -> Option<Place<'a>> {
        self.definition("binding", written_name(port, "binding")?)
    }

    /// A set that declares the element itself comes before one that only imports it.
    pub fn element(&self, name: Name) -> Option<(&'m SchemaSet<'a>, ElementId)> {
        let sets = self.schema_sets.iter();
        let declaring = sets.filter_map(|&set| Some((set, set.global_element(name)?)));
        declaring.min_by_key(|(set, id)| !set.elements[*id].is_own)
    }

    /// Not for built-in types.
    pub fn schema_type(&self, name: Name) -> Option<(&'m SchemaSet<'a>, TypeId)> {
        let sets = self.schema_sets.iter();
        let defining = sets.filter_map(|&set| Some((set, set.global_type(name)?)));
        defining.min_by_key(|(set, id)| !set.types[*id].is_own)
    }
}
