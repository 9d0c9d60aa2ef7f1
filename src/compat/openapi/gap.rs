//! What one schema allows or names and another does not, without regard to which is the old one.

use std::rc::Rc;

use serde_json::Value;

use super::shape::Variant;
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

pub(super) struct Gap<'a> {
    pub kind: Kind<'a>,
    pub from: Rc<Variant<'a>>,
    pub to: Rc<Variant<'a>>,
    /// Ways to make a value of `from` that shows it.
    pub recipes: Vec<Recipe>,
}

pub(super) enum Kind<'a> {
    /// The types of both schemas as a whole.
    Type(Types, Types),
    /// `from` is a branch that has no counterpart.
    Alternative,
    /// Enumerated values that `to` does not list.
    Listed {
        values: Vec<Value>,
        is_rejected: bool,
    },
    /// Some of these keywords are stricter in `to`.
    Keywords(&'static [&'static str]),
    /// A property that `to` does not declare.
    Member(Node<'a>),
    /// An entry of `required` in `to`.
    Required(Node<'a>),
    /// A presence condition of `to`.
    Condition(Node<'a>),
    /// A value now fits two branches of this `oneOf`.
    Overlap(Node<'a>),
    /// This keyword changes how a value is written or read.
    Wire(&'static [&'static str]),
    Undecided(&'static [&'static str]),
}

#[derive(Clone)]
pub(super) enum Recipe {
    Value(Value),
    OfTypes(Types),
    /// An object with exactly these properties.
    Properties(Vec<String>),
    /// An object or array that has something at this step: the given value, or any.
    Holding(Step, Option<Value>),
    PropertyCount(u64),
    Length(u64),
    RepeatedItem,
}

#[derive(Clone, PartialEq)]
pub(super) enum Step {
    Property(String),
    Item(usize),
    /// The same value, seen through a discriminator's mapping.
    Subtype,
}

/// A pair of schemas inside the pair at hand.
pub(super) struct Edge<'a> {
    pub step: Step,
    pub owner: Rc<Variant<'a>>,
    pub from: Vec<Node<'a>>,
    pub to: Vec<Node<'a>>,
}

/// `from` is within `to` if there is no gap here or behind any edge.
#[derive(Default)]
pub(super) struct Inclusion<'a> {
    pub gaps: Vec<Gap<'a>>,
    pub edges: Vec<Edge<'a>>,
}

/// Two variants being compared, and what has been found.
pub(super) struct Match<'r, 'a> {
    pub from: &'r Rc<Variant<'a>>,
    pub to: &'r Rc<Variant<'a>>,
    pub found: &'r mut Inclusion<'a>,
}

impl<'a> Match<'_, 'a> {
    pub fn gap(&mut self, kind: Kind<'a>, recipes: impl IntoIterator<Item = Recipe>) {
        self.found.gaps.push(Gap {
            kind,
            from: self.from.clone(),
            to: self.to.clone(),
            recipes: recipes.into_iter().collect(),
        });
    }

    pub fn edge(&mut self, step: Step, from: Vec<Node<'a>>, to: Vec<Node<'a>>) {
        self.found.edges.push(Edge {
            step,
            owner: self.from.clone(),
            from,
            to,
        });
    }
}

impl Gap<'_> {
    /// Whether `to` rejects something, as opposed to not knowing it.
    pub fn rejects(&self) -> bool {
        !matches!(
            self.kind,
            Kind::Member(_)
                | Kind::Wire(_)
                | Kind::Listed {
                    is_rejected: false,
                    ..
                }
        )
    }
}
