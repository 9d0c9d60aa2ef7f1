//! Turns the documents of one schema set into components.
//!
//! Every global element and type gets its id first, so that references may point forwards and in
//! circles. Then each definition is read; one that needs a base type or a group reads that first.
//! What is missing becomes an unknown part, and the rest of the set can still be used.

mod attributes;
mod complex;
mod elements;
mod facets;
mod particles;
mod references;
mod simple;
mod state;
mod types;

use super::component::{ComplexType, NamedGroup, SchemaSet};
use super::definitions::Space;
use super::document::Document;
use state::Compiler;

pub(super) fn compile<'a>(documents: &[Document<'a>], root: usize) -> SchemaSet<'a> {
    let mut compiler = Compiler::new(documents, root);
    declare_globals(&mut compiler);
    define_globals(&mut compiler);
    compiler.set
}

fn declare_globals(compiler: &mut Compiler) {
    for index in 0..compiler.definitions.all.len() {
        let definition = compiler.definitions.all[index];
        let scope = compiler.scope_of(index);
        let name = definition.name;
        let element = definition.place.element;
        // A later definition of the same name is a redefinition, and takes its place.
        let id = match definition.space {
            Space::Type => {
                let id = compiler.declare_type(Some(name), name.local, element, scope);
                compiler.set.global_types.insert(name, id);
                id
            }
            Space::Element => {
                let id = compiler.declare_element(name, element, scope);
                compiler.set.elements[id].is_global = true;
                compiler.set.global_elements.insert(name, id);
                id
            }
            Space::Attribute | Space::Group | Space::AttributeGroup => 0,
        };
        compiler.ids.push(id);
    }
}

fn define_globals(compiler: &mut Compiler) {
    for index in 0..compiler.definitions.all.len() {
        match compiler.definitions.all[index].space {
            Space::Element => compiler.define_global_element(index),
            Space::Attribute => {
                let attribute = compiler.global_attribute(index);
                let globals = &mut compiler.set.global_attributes;
                globals.insert(attribute.name, attribute);
            }
            Space::Group | Space::AttributeGroup => define_group(compiler, index),
            Space::Type => {}
        }
    }
    compiler.inherit_types_of_heads();
    // Reading a type declares the anonymous types inside it, so the list grows on the way.
    let mut next = 0;
    while next < compiler.set.types.len() {
        compiler.define_type(next);
        next += 1;
    }
}

/// A group that nothing uses is read all the same, for its faults and for other schemas.
fn define_group(compiler: &mut Compiler, index: usize) {
    let definition = compiler.definitions.all[index];
    let content = if definition.space == Space::AttributeGroup {
        compiler.attribute_group(index)
    } else if let Some(particle) = compiler.named_group(index) {
        ComplexType {
            particle: Some(particle),
            ..ComplexType::default()
        }
    } else {
        ComplexType::unknown(definition.name.local)
    };
    compiler.set.groups.push(NamedGroup {
        name: definition.name,
        place: definition.place,
        is_own: definition.source.is_own,
        content,
    });
}
