//! What a schema or a WSDL document mentions: the definitions behind its qualified names.

use super::{Mention, Target};
use crate::model::Model;
use crate::model::wsdl::WSDL_NAMESPACE;
use crate::model::xsd::{Definitions, Name, Place, Space, XSD_NAMESPACE};
use crate::snapshot::File;
use crate::syntax::xml::Element;

pub(super) fn mentions<'a>(model: &Model<'a>, file: &'a File) -> Vec<Mention<'a>> {
    let mut mentions = Vec::new();
    for (position, document) in model.xsd.documents.iter().enumerate() {
        if document.file == file.id {
            add_of_schema(model, file, position, &mut mentions);
        }
    }
    if let Some(position) = model.wsdl.position_of(file.id) {
        add_of_wsdl(model, file, position, &mut mentions);
    }
    mentions
}

fn add_of_schema<'a>(
    model: &Model<'a>,
    file: &File,
    position: usize,
    mentions: &mut Vec<Mention<'a>>,
) {
    let documents = &model.xsd.documents;
    // A part of a schema may use what only the schema that includes it defines.
    let mut scopes = vec![Definitions::collect(documents, position)];
    let mut sets = model.xsd.sets.iter();
    if let Some(set) = sets.find(|set| set.own_documents[1..].contains(&position)) {
        scopes.push(Definitions::collect(documents, set.own_documents[0]));
    }
    let is_chameleon = documents[position].namespace.is_empty();

    let elements = documents[position].element.descendants();
    for element in elements.filter(|it| &*it.namespace == XSD_NAMESPACE) {
        add_names_in(file, element, mentions, |attribute, name| {
            let space = match attribute {
                "type" | "base" | "itemType" | "memberTypes" => Space::Type,
                "substitutionGroup" => Space::Element,
                "ref" => Space::of(&element.name)?,
                _ => return None,
            };
            scopes.iter().find_map(|scope| {
                let name = if is_chameleon && name.namespace.is_empty() {
                    Name::new(scope.documents[0].namespace, name.local)
                } else {
                    name
                };
                let found = scope.all[scope.find(space, name)?];
                // Inside a redefinition, its own name means the original.
                let is_inside = found.place.file == file.id
                    && found.place.element.range.contains(&element.range.start);
                Some(match found.original {
                    Some(original) if is_inside => scope.all[original].place,
                    _ => found.place,
                })
            })
        });
    }
}

fn add_of_wsdl<'a>(
    model: &Model<'a>,
    file: &File,
    position: usize,
    mentions: &mut Vec<Mention<'a>>,
) {
    let description = model.wsdl.describe(&model.xsd, position);
    let mut scopes = Vec::new();
    for set in &description.schema_sets {
        scopes.push(Definitions::collect(
            &model.xsd.documents,
            set.own_documents[0],
        ));
    }
    let in_schemas = |space, name| {
        let mut scopes = scopes.iter();
        scopes.find_map(|scope| Some(scope.all[scope.find(space, name)?].place))
    };
    for element in description.documents[0].root.element.descendants() {
        let is_wsdl = element.namespace.starts_with(WSDL_NAMESPACE);
        add_names_in(file, element, mentions, |attribute, name| {
            match (element.name.as_str(), attribute) {
                _ if !is_wsdl => None,
                ("part", "element") => in_schemas(Space::Element, name),
                ("part", "type") => in_schemas(Space::Type, name),
                ("binding", "type") => description.definition("portType", name),
                ("port", "binding") => description.definition("binding", name),
                (_, "message") => description.definition("message", name),
                _ => None,
            }
        });
    }
}

/// Takes each word of each attribute as a qualified name, and asks `find` what it stands for.
fn add_names_in<'a>(
    file: &File,
    element: &'a Element,
    mentions: &mut Vec<Mention<'a>>,
    find: impl Fn(&str, Name<'a>) -> Option<Place<'a>>,
) {
    for attribute in element
        .attributes
        .iter()
        .filter(|it| it.namespace.is_empty())
    {
        let mut rest = file.id.span(attribute.value_range.clone());
        for word in attribute.value.split_whitespace() {
            let span = file.find(rest, word);
            rest.start = span.end;
            if let Some((namespace, local)) = element.resolve(word)
                && let Some(place) = find(&attribute.name, Name::new(namespace, local))
            {
                let target = target(place);
                mentions.push(Mention { span, target });
            }
        }
    }
}

fn target(place: Place<'_>) -> Target<'_> {
    let children = &place.element.children;
    let annotations = children.iter().filter(|child| child.name == "annotation");
    let mut notes = annotations.flat_map(|it| &it.children).chain(children);
    let documentation = notes.find(|note| note.name == "documentation");
    Target {
        name: place.attribute_span("name"),
        whole: place.file.span(place.element.range.clone()),
        description: documentation.map_or("", |note| &note.text),
    }
}
