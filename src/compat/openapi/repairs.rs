//! Tells whether a change to a schema mends an obvious error, which TS 29.501 Annex B counts as
//! compatible: peers followed what was meant, since they could not follow what was written.
//!
//! The base must be invalid or plainly mistyped at the very keyword that changed. With
//! `maxLenght: 5` in the base a new `maxLength` is a repair, and a new `pattern` beside it is not.

use crate::diagnostic::Rule;
use crate::json_schema::compare::{SchemaChange, Sides};
use crate::json_schema::typos::{self, Typo};
use crate::json_schema::{Link, Resolver, contradictions, pattern_slips};
use crate::model::openapi::grammar::Holds;
use crate::model::openapi::{Object, OpenApi};
use crate::syntax::tree::{Kind, Node};

/// The error of the base that the change mends, in words.
pub(super) fn mended_error<'a>(
    base: &OpenApi<'a>,
    sides: &Sides<'_, 'a>,
    change: &SchemaChange<'a>,
) -> Option<String> {
    if let Some(error) = change.was.and_then(|was| error_at(base, was)) {
        return Some(error);
    }
    if mends_reference(sides, change) {
        return Some("a reference led nowhere".to_owned());
    }
    let [old_schema, new_schema] = change.schemas;
    let mut places = vec![change.place];
    // Where the base had no schema at all, the error lies in what should have held one.
    if old_schema.is_none() {
        places.extend(&change.users.holders);
    }
    for place in places {
        for field in place.ancestors().filter(|node| !node.key().is_empty()) {
            let holder = field.parent();
            let old_holder = match holder == new_schema {
                true => old_schema,
                false => holder.and_then(|holder| sides.earlier(holder)),
            };
            if let Some(old_holder) = old_holder
                && let Some(error) = error_about(base, old_holder, field, place)
                && is_schema(base, old_holder)
            {
                return Some(error);
            }
        }
    }
    None
}

/// A mapping of properties may have keys that look like keywords.
fn is_schema<'a>(base: &OpenApi<'a>, node: Node<'a>) -> bool {
    let mut schemas = base.objects(node.file, Object::Schema);
    schemas.any(|schema| schema == node)
}

/// For a field of a schema, or an entry of a list such as `required`.
fn error_at<'a>(base: &OpenApi<'a>, node: Node<'a>) -> Option<String> {
    let field = node.ancestors().find(|it| !it.key().is_empty())?;
    let (schema, key) = (field.parent()?, field.key());
    let error = match typos::at(base, node) {
        Some(Typo::Keyword { meant }) => format!("`{key}` was meant as `{meant}`"),
        Some(Typo::Type { .. }) => format!("`{}` is no type", node.text()),
        Some(Typo::RequiredName { meant }) => format!("`{}` was meant as `{meant}`", node.text()),
        Some(Typo::Pattern { written, .. }) => format!("the pattern had a mistyped `{written}`"),
        _ if key == "pattern" && pattern_slips::fault(field.text()).is_some() => {
            "the pattern was not valid".to_owned()
        }
        _ if has_wrong_kind(base, field) => format!("`{key}` was {}", field.kind().described()),
        _ if contradicts_itself(base, schema, field) => "the schema contradicted itself".to_owned(),
        _ => return None,
    };
    is_schema(base, schema).then_some(error)
}

/// An error of the old `schema` that concerns `field` of the new one, in which `place` lies.
fn error_about<'a>(
    base: &OpenApi<'a>,
    schema: Node<'a>,
    field: Node,
    place: Node,
) -> Option<String> {
    let key = field.key();
    if let Some(old_field) = schema.get(key) {
        if key == "required" && old_field.is_list() {
            let was_meant = |entry: &Node<'a>| {
                typos::at(base, *entry)
                    == Some(Typo::RequiredName {
                        meant: place.text(),
                    })
            };
            return error_at(base, old_field.children().find(was_meant)?);
        }
        // What lies deeper in a sound keyword is another place.
        if place == field || has_wrong_kind(base, old_field) {
            return error_at(base, old_field);
        }
        return None;
    }
    schema
        .children()
        .find_map(|old| match typos::at(base, old)? {
            Typo::Keyword { meant } if meant == key => error_at(base, old),
            Typo::NoItems if key == "items" => Some("the array had no `items`".to_owned()),
            _ => None,
        })
}

/// Such as `maxLength: '5'`, or `required: true` where a list of names belongs.
fn has_wrong_kind(base: &OpenApi, field: Node) -> bool {
    let expected = match base.grammar_at(field).field(Object::Schema, field.key()) {
        Some(Holds::Number | Holds::Count) => Kind::Number,
        Some(Holds::Flag) => Kind::Bool,
        Some(Holds::List | Holds::Texts | Holds::ListOf(_)) => Kind::List,
        Some(Holds::MapOf(_)) => Kind::Map,
        _ => return false,
    };
    field.kind() != expected
}

fn contradicts_itself<'a>(base: &Resolver<'a>, schema: Node<'a>, field: Node<'a>) -> bool {
    let found = contradictions::find(base, schema);
    found.is_some_and(|it| field.contains(it.place) || field.contains(it.other))
}

fn mends_reference<'a>(sides: &Sides<'_, 'a>, change: &SchemaChange<'a>) -> bool {
    let is_broken =
        |link: &Link| matches!(link, Link::NoFile | Link::NoNode(_) | Link::Ring { .. });
    let is_sound = |link: &Link| matches!(link, Link::To { .. });
    let [Some(old), Some(new)] = change.schemas else {
        return false;
    };
    let rule = change.finding.as_ref().map(|finding| finding.rule);
    rule == Some(Rule::CompatUndecided)
        && change.aspect == "$ref"
        && sides.old.links_below(old).iter().any(is_broken)
        && sides.new.links_below(new).iter().all(is_sound)
}
