//! Tells whether a change to a schema mends an obvious error, which TS 29.501 Annex B counts as
//! compatible: peers followed what was meant, since they could not follow what was written.
//!
//! The base must be invalid or plainly mistyped at the very keyword that changed. With
//! `maxLenght: 5` in the base a new `maxLength` is a repair, and a new `pattern` beside it is not.

use crate::diagnostic::Rule;
use crate::json_schema::compare::{SchemaChange, Sides};
use crate::json_schema::keywords::Types;
use crate::json_schema::typos::{self, Typo};
use crate::json_schema::{Link, Resolver, Validator, contradictions, pattern_slips};
use crate::model::openapi::grammar::Holds;
use crate::model::openapi::{Object, OpenApi};
use crate::syntax::tree::{Kind, Node};
use crate::values::Purpose;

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
    if let (Some(old), Some(new)) = (old_schema, new_schema)
        && let Some(error) = mended_slip(base, old, new, change)
    {
        return Some(error);
    }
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
                && is_schema(base, old_holder)
                && let Some(error) = error_about(base, old_holder, field, place)
            {
                return Some(error);
            }
        }
    }
    None
}

/// Slips that only their repair makes plain, since it says the same in the right words.
fn mended_slip<'a>(
    base: &OpenApi<'a>,
    old: Node<'a>,
    new: Node<'a>,
    change: &SchemaChange<'a>,
) -> Option<String> {
    let types = old.get("type").map_or(Types::ALL, Types::declared);
    let field = change.place.ancestors().find(|it| !it.key().is_empty())?;
    if change.place.reference().is_some() {
        let written = old
            .children()
            .find(|it| it.text() == change.place.text_of("$ref"))?;
        let is_slip = typos::at(base, written) == Some(Typo::Keyword { meant: "$ref" });
        return is_slip.then(|| format!("`{}` was meant as `$ref`", written.key()));
    }
    match field.key() {
        _ if field.parent() != Some(new) => None,
        "format" => {
            let written = old.text_of("format");
            let is_slip = typos::misspelt_format(written) == Some(field.text());
            is_slip.then(|| format!("`{written}` was meant as `{}`", field.text()))
        }
        "type" | "enum" => {
            let is_mistyped = |value: &Node| !types.meets(Types::of_node(*value));
            let is_respelt = old.each("enum").any(|it| is_mistyped(&it))
                && old
                    .each("enum")
                    .map(Node::text)
                    .eq(new.each("enum").map(Node::text))
                && (field.key() == "enum" || old.each("enum").all(|it| is_mistyped(&it)));
            is_respelt.then(|| "`enum` had values of another type".to_owned())
        }
        key => {
            let is_meant = |it: &Node| {
                typos::bound_for_type(it.key(), types) == Some(key) && it.text() == field.text()
            };
            let written = old.children().find(is_meant)?;
            let is_replaced = old.get(key).is_none() && new.get(written.key()).is_none();
            is_replaced.then(|| format!("`{}` was meant as `{key}`", written.key()))
        }
    }
}

/// A mapping of properties may have keys that look like keywords.
fn is_schema<'a>(base: &OpenApi<'a>, node: Node<'a>) -> bool {
    base.read_as(node) == Some(Object::Schema) && !base.is_reference(node)
}

/// For a field of a schema, or an entry of a list such as `required`.
fn error_at<'a>(base: &OpenApi<'a>, node: Node<'a>) -> Option<String> {
    let field = node.ancestors().find(|it| !it.key().is_empty())?;
    let (schema, key) = (field.parent()?, field.key());
    if !is_schema(base, schema) {
        return None;
    }
    Some(match typos::at(base, node) {
        Some(Typo::Keyword { meant }) => format!("`{key}` was meant as `{meant}`"),
        Some(Typo::Type { .. }) => format!("`{}` is no type", node.text()),
        Some(Typo::RequiredName { meant }) => format!("`{}` was meant as `{meant}`", node.text()),
        Some(Typo::Pattern { written, .. }) => format!("the pattern had a mistyped `{written}`"),
        _ if key == "pattern" && pattern_slips::fault(field.text()).is_some() => {
            "the pattern was not valid".to_owned()
        }
        _ if key == "default" && rejects(base, schema, field) => {
            "the default did not fit its schema".to_owned()
        }
        _ if has_wrong_kind(base, field) => format!("`{key}` was {}", field.kind().described()),
        _ if contradicts_itself(base, schema, field) => "the schema contradicted itself".to_owned(),
        _ => return None,
    })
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

/// `null` is mostly meant as "there is no default", so a real one in its place is no repair.
fn rejects<'a>(base: &Resolver<'a>, schema: Node<'a>, value: Node<'a>) -> bool {
    let validator = Validator::new(base, Purpose::Example, &["readOnly", "writeOnly"]);
    value.kind() != Kind::Null && validator.violation(schema, &value.to_json()).is_some()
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
