//! Keywords that change how a value is written or read, rather than which values are valid.

use serde_json::Value;

use super::gap::{Kind, Match, Step};
use super::inclusion::Comparer;
use super::shape::Variant;
use crate::json_schema::keywords;
use crate::syntax::tree::Node;

impl<'a> Comparer<'_, 'a> {
    pub(super) fn compare_wire(&self, pair: &mut Match<'_, 'a>) {
        let (from, to) = (pair.from, pair.to);
        let differs = |a: Option<Node>, b: Option<Node>| {
            !keywords::equal(
                &a.map_or(Value::Null, Node::to_json),
                &b.map_or(Value::Null, Node::to_json),
            )
        };
        if differs(from.keyword("default"), to.keyword("default")) {
            pair.gap(Kind::Wire(&["default"]), []);
        }
        let xml = |variant: &Variant<'a>, key| {
            variant
                .keywords("xml")
                .find_map(|xml| xml.get(key))
                .filter(|value| value.as_bool() != Some(false))
        };
        let name = |variant: &Variant<'a>| {
            xml(variant, "name")
                .map(Node::text)
                .or(variant.parts.first().map(|part| part.key()))
        };
        let is_renamed = xml(from, "name").or(xml(to, "name")).is_some() && name(from) != name(to);
        if is_renamed
            || ["namespace", "attribute", "wrapped", "nodeType"]
                .into_iter()
                .any(|key| differs(xml(from, key), xml(to, key)))
        {
            pair.gap(Kind::Wire(&["xml"]), []);
        }
        let (Some(own), other) = (from.keyword("discriminator"), to.keyword("discriminator"))
        else {
            return;
        };
        let property = |discriminator: Node<'a>| {
            discriminator
                .get("propertyName")
                .unwrap_or(discriminator)
                .text()
        };
        let subtypes =
            |discriminator: Node<'a>| self.sides.of(discriminator).subtypes(discriminator);
        let others = other.map(subtypes).unwrap_or_default();
        let mut is_changed = other.is_none_or(|other| property(own) != property(other));
        for (value, subtype) in subtypes(own) {
            let branch_named = |variant: &Variant<'a>| {
                variant
                    .branches
                    .iter()
                    .flat_map(|branch| branch.parent())
                    .flat_map(Node::children)
                    .any(|branch| self.resolved(branch).key() == subtype.key())
            };
            match others.iter().find(|(known, _)| *known == value) {
                Some(&(_, counterpart))
                    if counterpart.key() != subtype.key()
                        && others.iter().any(|(_, kept)| kept.key() == subtype.key()) =>
                {
                    is_changed = true
                }
                Some(&(_, counterpart))
                    if from.branches.is_empty() && from.parts.first() == own.parent().as_ref() =>
                {
                    pair.edge(Step::Subtype, vec![subtype], vec![counterpart])
                }
                Some(_) => {}
                // A value that went with its branch is told as that branch's removal.
                None => {
                    is_changed |= value != subtype.key() && branch_named(to) || !branch_named(from)
                }
            }
        }
        if is_changed {
            pair.gap(Kind::Wire(&["discriminator"]), []);
        }
    }
}
