//! What `unevaluatedProperties` and `unevaluatedItems` can see.
//!
//! They apply to what neither their own schema nor one that it includes has a say on. In
//! `allOf: [Base, {properties: {note}}]`, a `Base` with `unevaluatedProperties: false` cannot see
//! `note`, and rejects it. The same keyword beside the `allOf` sees both parts.

use super::implications::implications;
use crate::json_schema::Resolver;
use crate::json_schema::keywords;
use crate::syntax::tree::Node;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evaluated {
    Always,
    /// It hangs on a condition or on the value.
    Sometimes,
    Never,
}

#[derive(Clone)]
pub(super) struct Visibility<'a> {
    /// `unevaluatedProperties` or `unevaluatedItems`.
    pub keyword: Node<'a>,
    /// The parts of the variant that it sees.
    certain: Vec<Node<'a>>,
    /// The schemas that it sees only under some condition.
    pub conditional: Vec<Node<'a>>,
}

impl<'a> Visibility<'a> {
    /// `parts` are those of a variant, and so tell which branches were taken.
    pub fn new(resolver: &Resolver<'a>, keyword: Node<'a>, parts: &[Node<'a>]) -> Self {
        let mut certain = Vec::new();
        let mut conditional = Vec::new();
        let mut pending = Vec::from_iter(keyword.parent());
        while let Some(next) = pending.pop() {
            let Some(schema) = resolver.resolve(next) else {
                continue;
            };
            if !parts.contains(&schema) || certain.contains(&schema) {
                continue;
            }
            certain.push(schema);
            pending.extend(resolver.target(schema));
            for field in schema.children() {
                match field.key() {
                    "allOf" | "anyOf" | "oneOf" => pending.extend(field.children()),
                    "$dynamicRef" | "$recursiveRef" => {
                        pending.extend(resolver.dynamic_target(field, parts.iter().copied()));
                    }
                    "if" => conditional.extend(resolver.descendants_in_place(field).schemas),
                    _ => {}
                }
                for outcome in implications(field).iter().flat_map(|it| it.outcomes()) {
                    conditional.extend(resolver.descendants_in_place(outcome).schemas);
                }
            }
        }
        Visibility {
            keyword,
            certain,
            conditional,
        }
    }

    pub fn is_for_items(&self) -> bool {
        self.keyword.key() == "unevaluatedItems"
    }

    pub fn of_property(&self, name: &str) -> Evaluated {
        self.evaluated(|schema| {
            schema.get("additionalProperties").is_some()
                || !keywords::declared_schemas(schema, name).is_empty()
        })
    }

    pub fn of_item(&self, index: usize) -> Evaluated {
        let evaluated = self.evaluated(|schema| {
            let (tuple, rest) = keywords::item_schemas(schema);
            rest.is_some() || tuple.is_some_and(|tuple| index < tuple.children().count())
        });
        if evaluated == Evaluated::Never && self.sees_contains() {
            return Evaluated::Sometimes;
        }
        evaluated
    }

    /// The items that fit a `contains` count as evaluated.
    pub fn sees_contains(&self) -> bool {
        let mut seen = self.certain.iter().chain(&self.conditional);
        self.is_for_items() && seen.any(|schema| schema.get("contains").is_some())
    }

    fn evaluated(&self, evaluates: impl Fn(Node<'a>) -> bool) -> Evaluated {
        // The same keyword further in has a say on everything that is left.
        let has_a_say = |&schema: &Node<'a>| {
            let inner = schema.get(self.keyword.key());
            evaluates(schema) || inner.is_some_and(|inner| inner != self.keyword)
        };
        if self.certain.iter().any(has_a_say) {
            Evaluated::Always
        } else if self.conditional.iter().any(has_a_say) {
            Evaluated::Sometimes
        } else {
            Evaluated::Never
        }
    }
}
