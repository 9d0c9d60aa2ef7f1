//! XML Schema seen as JSON, for house rules.
//!
//! `<element name="id"><annotation>Key</annotation></element>` becomes
//! `{"name": "id", "annotation": [{"text": "Key"}]}`. Each node keeps its place in the XML.

use std::collections::BTreeMap;

use super::SyntaxError;
use super::tree::{Kind, Tree};
use super::tree_builder::TreeBuilder;
use super::xml::Element;

/// A list with an item for each `schema` element of a file; a WSDL file may have several.
pub fn convert(schemas: &[&Element], text: &str) -> Result<Tree, SyntaxError> {
    let mut builder = TreeBuilder::for_text(text);
    add_list(&mut builder, schemas, text)?;
    builder.finish()
}

fn add_list(builder: &mut TreeBuilder, items: &[&Element], text: &str) -> Result<(), SyntaxError> {
    let place = items.first().map_or(0..0, |first| first.start_tag.clone());
    builder.open(Kind::List, place)?;
    for element in items {
        add_element(builder, element, text)?;
    }
    builder.close(None);
    Ok(())
}

fn add_element(
    builder: &mut TreeBuilder,
    element: &Element,
    text: &str,
) -> Result<(), SyntaxError> {
    // A finding about a collection points at its key, so the start tag stands in for one.
    builder.key("", element.start_tag.clone());
    builder.open(Kind::Map, element.start_tag.clone())?;

    let mut children: BTreeMap<&str, Vec<&Element>> = BTreeMap::new();
    for child in &element.children {
        children.entry(&child.name).or_default().push(child);
    }
    let content = element.text.trim();
    let has_text = !content.is_empty() && !children.contains_key("text");

    for attribute in &element.attributes {
        let written = text.get(attribute.range.clone()).unwrap_or(&attribute.name);
        let name = written.split('=').next().unwrap_or_default().trim();
        let is_taken = children.contains_key(name) || has_text && name == "text";
        if !is_taken {
            builder.key(name, attribute.range.clone());
            builder.scalar(Kind::String, &attribute.value, attribute.range.clone());
        }
    }
    if has_text {
        builder.key("text", element.start_tag.clone());
        builder.scalar(Kind::String, content, element.start_tag.clone());
    }
    for (name, elements) in &children {
        builder.key(name, elements[0].start_tag.clone());
        add_list(builder, elements, text)?;
    }
    builder.close(None);
    Ok(())
}
