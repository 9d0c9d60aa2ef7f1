//! `if`, `dependentSchemas` and `dependencies` in one form: if a value has this, it must be that.

use super::presence::{self, Formula};
use crate::json_schema::Resolver;
use crate::syntax::tree::Node;

#[derive(Clone, Copy)]
pub(super) enum Trigger<'a> {
    /// The value fits this schema.
    Fits(Node<'a>),
    /// The value is an object that has this property.
    Has(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Implication<'a> {
    pub trigger: Trigger<'a>,
    pub then: Option<Node<'a>>,
    pub otherwise: Option<Node<'a>>,
}

/// Empty for any other keyword. A list under `dependencies` is a presence condition.
pub(super) fn implications(keyword: Node) -> Vec<Implication> {
    let beside = |key| keyword.parent()?.get(key);
    match keyword.key() {
        "if" => vec![Implication {
            trigger: Trigger::Fits(keyword),
            then: beside("then"),
            otherwise: beside("else"),
        }],
        "dependentSchemas" | "dependencies" => {
            let schemas = keyword.children().filter(|entry| !entry.is_list());
            schemas.map(Implication::of_dependent_schema).collect()
        }
        _ => Vec::new(),
    }
}

impl<'a> Implication<'a> {
    fn of_dependent_schema(entry: Node<'a>) -> Self {
        Implication {
            trigger: Trigger::Has(entry.key()),
            then: Some(entry),
            otherwise: None,
        }
    }

    pub fn outcomes(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.then.into_iter().chain(self.otherwise)
    }

    /// The whole of it as a presence condition, if it is one.
    pub fn exact_formula(&self, resolver: &Resolver<'a>) -> Option<Formula<'a>> {
        self.formula(resolver, |outcome| presence::of_schema(resolver, outcome))
    }

    /// What it says about presence, whatever else its outcomes say.
    pub fn implied_formula(&self, resolver: &Resolver<'a>) -> Option<Formula<'a>> {
        self.formula(resolver, |outcome| {
            Some(presence::implied_by(resolver, outcome))
        })
    }

    fn formula(
        &self,
        resolver: &Resolver<'a>,
        read: impl Fn(Node<'a>) -> Option<Formula<'a>>,
    ) -> Option<Formula<'a>> {
        let trigger = match self.trigger {
            Trigger::Fits(schema) => presence::of_schema(resolver, schema)?,
            Trigger::Has(name) => Formula::Has(name),
        };
        let mut cases = Vec::new();
        if let Some(then) = self.then {
            cases.push(Formula::Any(vec![trigger.clone().negated(), read(then)?]));
        }
        if let Some(otherwise) = self.otherwise {
            cases.push(Formula::Any(vec![trigger, read(otherwise)?]));
        }
        Some(Formula::All(cases))
    }
}
