//! Makes sure that no keyword changes unseen.
//!
//! A keyword is an annotation, or some module of the comparer reads it, or else it is *unread*:
//! unknown, malformed, or beyond the comparer. An unread keyword must stay as it was written, or
//! the change is undecided. So a keyword that JSON Schema gains is safe until it is modelled.

use super::gap::Cause;
use super::matchup::Matchup;
use super::recipe::Step;
use super::variant::Variant;
use crate::json_schema::keywords::{Types, is_annotation};
use crate::json_schema::{Draft, Resolver, typos};
use crate::syntax::tree::{Kind, Node};

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        comparer,
        pair,
        sender,
        receiver,
        ..
    } = *matchup;
    let resolver = comparer.receiving_side(pair);
    for keyword in receiver.parts.iter().flat_map(|part| part.children()) {
        if is_accounted_for(resolver, receiver, keyword) {
            continue;
        }
        let is_alike = |sent| comparer.is_written_alike(sent, keyword);
        if !sender.keywords(keyword.key()).any(is_alike) {
            matchup.gap(Cause::Unread(keyword), []);
        }
    }
    compare_dynamic_definitions(matchup);
}

fn is_accounted_for<'a>(resolver: &Resolver<'a>, variant: &Variant<'a>, keyword: Node<'a>) -> bool {
    let is_in_parameter = || keyword.parent().is_some_and(|it| it.get("in").is_some());
    let draft = || resolver.draft(keyword.file);
    let is_read = match keyword.key() {
        "$ref" | "allOf" | "anyOf" | "oneOf" | "not" | "if" | "then" | "else" => true,
        "const" | "default" | "format" | "nullable" | "readOnly" | "writeOnly" => true,
        "discriminator" | "xml" => true,
        "pattern" | "contentEncoding" | "contentMediaType" | "contentSchema" => true,
        "items" | "prefixItems" | "additionalItems" | "unevaluatedItems" => true,
        "contains" => true,
        "uniqueItems" => keyword.kind() == Kind::Bool,
        "properties" | "patternProperties" | "additionalProperties" => true,
        "unevaluatedProperties" | "propertyNames" => true,
        "dependencies" | "dependentRequired" | "dependentSchemas" => true,

        "type" => {
            keyword.is_list() || keyword.text() == "file" || Types::declared(keyword) != Types::ALL
        }
        "enum" => keyword.is_list(),
        "required" => keyword.is_list() || is_in_parameter(),
        "minimum" | "maximum" | "multipleOf" | "minLength" | "maxLength" | "minItems"
        | "maxItems" | "minContains" | "maxContains" | "minProperties" | "maxProperties" => {
            keyword.kind() == Kind::Number
        }
        "exclusiveMinimum" | "exclusiveMaximum" => {
            matches!(keyword.kind(), Kind::Number | Kind::Bool)
        }
        "$dynamicRef" | "$recursiveRef" => resolver.dynamic_target(keyword, []).is_some(),

        // These only matter through the references that lead to them.
        "$id" | "id" | "$anchor" | "$defs" | "definitions" => true,
        "$dynamicAnchor" | "$recursiveAnchor" => {
            variant.has("$dynamicRef") || variant.has("$recursiveRef")
        }
        "$schema" => Draft::named(keyword.text()) == Some(draft()),
        // In Swagger a parameter or header is its own schema, and these belong to the parameter.
        "name" | "in" | "collectionFormat" | "allowEmptyValue" => draft() == Draft::Swagger,
        key => key.is_empty() || is_annotation(key),
    };
    // A misspelt keyword is sure to mean nothing, and the lint reports it.
    is_read || typos::at(resolver, keyword).is_some()
}

/// A definition with a `$dynamicAnchor` takes the place of another one, somewhere further in.
fn compare_dynamic_definitions<'a>(matchup: &mut Matchup<'_, 'a>) {
    let anchors = |variant: &Variant<'a>| -> Vec<Node<'a>> {
        let definitions = variant.keywords("$defs").flat_map(Node::children);
        definitions
            .filter_map(|it| it.get("$dynamicAnchor"))
            .collect()
    };
    let sent = anchors(matchup.sender);
    for anchor in anchors(matchup.receiver) {
        match sent.iter().find(|it| it.text() == anchor.text()) {
            Some(sent) => matchup.edge(
                Step::Same,
                Vec::from_iter(sent.parent()),
                Vec::from_iter(anchor.parent()),
            ),
            None => matchup.gap(Cause::Unread(anchor), []),
        }
    }
}
