//! Splits a schema into its alternatives, so that the rest of the comparer meets no `$ref`,
//! `allOf`, `anyOf` or `oneOf`.
//!
//! `{allOf: [A], oneOf: [B, C]}` has two variants. The parts of one are the schema itself, `A`
//! and `B`; the other has `C` for `B`. Here `oneOf` is read as `anyOf`: see `overlap`.

use std::rc::Rc;

use super::implications::implications;
use super::presence;
use super::unevaluated::Visibility;
use super::variant::{MAP_KEYWORDS, Variant};
use crate::json_schema::Resolver;
use crate::json_schema::keywords::{self, Types};
use crate::syntax::tree::Node;

pub(super) const CHOICE_KEYWORDS: &[&str] = &["anyOf", "oneOf"];
const MAX_VARIANTS: usize = 2000;
const MAX_PARTS: usize = 2000;

pub(super) type Variants<'a> = Vec<Rc<Variant<'a>>>;

/// The types of the values that a peer would send for these schemas.
pub fn intended_types<'a>(resolver: &Resolver<'a>, schemas: &[Node<'a>]) -> Types {
    let variants = variants(resolver, schemas).unwrap_or_default();
    union_of(&variants, Variant::intended_types)
}

pub(super) fn union_of<'a>(
    variants: &[Rc<Variant<'a>>],
    types_of: impl Fn(&Variant<'a>) -> Types,
) -> Types {
    let each = variants.iter().map(|variant| types_of(variant));
    each.fold(Types::NONE, Types::or)
}

/// The alternatives of a value that must fit all `schemas`. `None` when there are too many.
pub(super) fn variants<'a>(resolver: &Resolver<'a>, schemas: &[Node<'a>]) -> Option<Variants<'a>> {
    variants_without(resolver, schemas, &|_| false)
}

/// What holds whichever branches are taken.
pub(super) fn common_part<'a>(
    resolver: &Resolver<'a>,
    schemas: &[Node<'a>],
) -> Option<Rc<Variant<'a>>> {
    variants_without(resolver, schemas, &|_| true)?.pop()
}

/// Like [`variants`], as if the choices for which `is_left_out` holds were not there.
pub(super) fn variants_without<'a>(
    resolver: &Resolver<'a>,
    schemas: &[Node<'a>],
    is_left_out: &dyn Fn(Node<'a>) -> bool,
) -> Option<Variants<'a>> {
    let mut start = Variant::bare(&[]);
    let choices = add_parts(resolver, &mut start, schemas)?;
    // Each unfinished variant with the choices that it has still to make.
    let mut pending = vec![(start, choices)];
    let mut finished = Vec::new();
    let mut created = 0;
    while let Some((mut variant, mut choices)) = pending.pop() {
        choices.retain(|&choice| !is_left_out(choice) && !has_chosen(resolver, &variant, choice));
        let Some((choice, later_choices)) = choices.split_first() else {
            finish(resolver, &mut variant);
            finished.push(Rc::new(variant));
            continue;
        };
        let first_added = pending.len();
        for branch in choice.children() {
            created += 1;
            if created > MAX_VARIANTS {
                return None;
            }
            let mut taken = variant.clone();
            taken.branches.push(branch);
            let mut open_choices = add_parts(resolver, &mut taken, &[branch])?;
            open_choices.extend(later_choices);
            pending.push((taken, open_choices));
        }
        // The stack must yield them in the order of the document.
        pending[first_added..].reverse();
    }
    Some(finished)
}

/// A subtype that extends its own parent has made the parent's choice already.
fn has_chosen<'a>(resolver: &Resolver<'a>, variant: &Variant<'a>, choice: Node<'a>) -> bool {
    let mut branches = choice.children().filter_map(|it| resolver.resolve(it));
    branches.any(|branch| variant.parts.contains(&branch))
}

/// Adds schemas and what they include. Returns the choices among them.
fn add_parts<'a>(
    resolver: &Resolver<'a>,
    variant: &mut Variant<'a>,
    schemas: &[Node<'a>],
) -> Option<Vec<Node<'a>>> {
    let mut choices = Vec::new();
    let mut pending: Vec<Node> = schemas.iter().rev().copied().collect();
    while let Some(schema) = pending.pop() {
        let Some(part) = resolver.resolve(schema) else {
            variant.unresolved.push(schema);
            continue;
        };
        if variant.parts.contains(&part) {
            continue;
        }
        if variant.parts.len() == MAX_PARTS {
            return None;
        }
        variant.parts.push(part);
        let first_added = pending.len();
        for field in part.children() {
            match field.key() {
                "$ref" => match resolver.target(part) {
                    Some(target) => pending.push(target),
                    None => variant.unresolved.push(part),
                },
                "$dynamicRef" | "$recursiveRef" => {
                    pending.extend(resolver.dynamic_target(field, variant.parts.iter().copied()));
                }
                "allOf" => pending.extend(field.children()),
                "properties" => variant.property_lists.push(field),
                "anyOf" | "oneOf" | "not" if presence::condition(resolver, field).is_some() => {
                    variant.conditions.push(field);
                }
                "anyOf" | "oneOf" if field.is_list() => choices.push(field),
                "not" | "if" | "contains" | "propertyNames" | "dependentSchemas"
                | "dependencies" => {
                    variant.constraints.push(field);
                }
                key if MAP_KEYWORDS.contains(&key) => variant.has_map_keywords = true,
                _ => {}
            }
        }
        pending[first_added..].reverse();
    }
    Some(choices)
}

/// Works out what hangs on all parts together.
fn finish<'a>(resolver: &Resolver<'a>, variant: &mut Variant<'a>) {
    variant.types = declared_types(resolver, &variant.parts);
    for key in ["unevaluatedProperties", "unevaluatedItems"] {
        for keyword in variant.parts.iter().filter_map(|part| part.get(key)) {
            variant
                .visibilities
                .push(Visibility::new(resolver, keyword, &variant.parts));
        }
    }
    let properties_in = |schema| Vec::from_iter(resolver.descendants_in_place(schema).properties());
    for &keyword in &variant.constraints {
        if matches!(keyword.key(), "if" | "not") {
            variant.tested_properties.extend(properties_in(keyword));
        }
        for outcome in implications(keyword).iter().flat_map(|it| it.outcomes()) {
            for property in properties_in(outcome) {
                let mut around = property.ancestors().skip(2).take_while(|&it| it != outcome);
                if around.any(|schema| matches!(schema.key(), "if" | "not")) {
                    variant.tested_properties.push(property);
                } else {
                    variant.conditional_properties.push(property);
                }
            }
        }
    }
}

fn declared_types<'a>(resolver: &Resolver<'a>, parts: &[Node<'a>]) -> Types {
    let mut types = Types::ALL;
    let mut is_whole_nullable = false;
    for &part in parts {
        if part.as_bool() == Some(false) {
            return Types::NONE;
        }
        let is_nullable =
            keywords::is_nullable(part) && !resolver.draft(part.file).is_json_schema();
        if let Some(keyword) = part.get("type") {
            let mut own = Types::declared(keyword);
            if is_nullable {
                own = own.or(Types::NULL);
            }
            types = types.and(own);
        }
        // `nullable` beside `allOf` is how authors make a reference nullable in OpenAPI 3.0,
        // whatever validators do with it.
        let has = |key| part.get(key).is_some();
        is_whole_nullable |= is_nullable && (has("allOf") || has("anyOf") || has("oneOf"));
    }
    if is_whole_nullable {
        types.or(Types::NULL)
    } else {
        types
    }
}
