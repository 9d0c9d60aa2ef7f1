//! A pair of schemas, and what one of them allows or names that the other does not.
//!
//! Nothing here knows which of the two is the old one. A pair is decided both ways: one way finds
//! what breaks a peer, and the other what is only worth listing.

use std::rc::Rc;

use serde_json::Value;

use super::channel::Channel;
use super::hierarchy::Subtype;
use super::recipe::{Recipe, Step};
use super::variant::Variant;
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

/// The question whether every value of the sender fits the receiver.
///
/// Each is a list of resolved schemas that all apply, so an empty one allows anything. The two
/// lists are from different sides, and not both empty.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Pair<'a> {
    pub sender: Vec<Node<'a>>,
    pub receiver: Vec<Node<'a>>,
    pub channel: Channel,
}

impl Pair<'_> {
    pub fn reversed(&self) -> Self {
        Pair {
            sender: self.receiver.clone(),
            receiver: self.sender.clone(),
            channel: self.channel,
        }
    }
}

/// The answer for one level of a pair: it holds if there is no gap here or behind any edge.
#[derive(Default)]
pub(super) struct Inclusion<'a> {
    pub gaps: Vec<Gap<'a>>,
    pub edges: Vec<Edge<'a>>,
    /// Schemas of the sender and the receiver that stand for each other, where one has a mark
    /// such as `deprecated`.
    pub marked: Vec<[Node<'a>; 2]>,
}

impl Inclusion<'_> {
    pub fn append(&mut self, other: Self) {
        self.gaps.extend(other.gaps);
        self.edges.extend(other.edges);
        self.marked.extend(other.marked);
    }
}

/// The schemas of a property or item, which make a further pair.
pub(super) struct Edge<'a> {
    /// The sender's variant that holds the property or item.
    pub owner: Rc<Variant<'a>>,
    pub step: Step,
    pub channel: Channel,
    pub sender: Vec<Node<'a>>,
    pub receiver: Vec<Node<'a>>,
}

#[derive(Clone)]
pub(super) struct Gap<'a> {
    pub cause: Cause<'a>,
    pub sender: Rc<Variant<'a>>,
    pub receiver: Rc<Variant<'a>>,
    /// Ways to make a value of the sender that shows the gap.
    pub recipes: Vec<Recipe>,
}

/// Keywords that work together, of which at least one is at fault.
pub(super) type Keywords = &'static [&'static str];

#[derive(Clone)]
pub(super) enum Cause<'a> {
    /// The receiver lacks a type. These are the types of all alternatives together.
    Type { sent: Types, received: Types },
    /// The sender is a branch that has no counterpart.
    Alternative,
    /// Enumerated values that the receiver does not list.
    Unlisted(Vec<Value>, Enumeration),
    /// The receiver is stricter in these keywords.
    Stricter(Keywords),
    /// A constraint of the receiver rejects a value. The text says what it wants instead, if that
    /// can be put in a few words.
    Constraint(Keywords, Option<String>),
    /// A property that the receiver does not declare.
    Undeclared(Node<'a>),
    /// The receiver allows no property of this name.
    Forbidden(String),
    /// An entry of the receiver's `required`.
    Required(Node<'a>),
    /// A presence condition of the receiver.
    Condition(Node<'a>),
    /// A value fits two branches of this `oneOf` of the receiver.
    Overlap(Node<'a>),
    /// An absent value means something else.
    Default,
    /// These keywords have the value written in another way.
    Encoding(Keywords),
    /// These keywords differ in a way that harms nobody.
    Harmless(Keywords),
    /// The receiver does not have this discriminator of the sender.
    Discriminator(Node<'a>),
    /// The receiver's discriminator has nothing for this subtype of the sender.
    Subtype(Node<'a>, Subtype<'a>),
    /// The sender gives a subtype a tag that the receiver does not know it by.
    Retagged(Box<[Selector<'a>; 2]>),
    /// Neither a proof nor a counterexample was found for these keywords.
    Undecided(Keywords),
    /// A keyword of the receiver that the comparer cannot read, and that the sender does not have.
    Unread(Node<'a>),
}

/// What an enumeration does with values that it does not list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Enumeration {
    /// It accepts them all the same.
    Open,
    /// It accepts them, but they are all that the sender lists.
    OpenAndDisjoint,
    Closed,
    /// It rejects them, and they are all that the sender has.
    Disjoint,
}

/// The tags that select one subtype.
#[derive(Clone)]
pub(super) struct Selector<'a> {
    pub discriminator: Node<'a>,
    pub schema: Node<'a>,
    pub tags: Vec<String>,
    /// What gives it the first tag: an entry of the mapping, or the schema itself.
    pub source: Node<'a>,
}

impl Gap<'_> {
    /// Whether the receiver may reject a value, as opposed to not understanding it.
    pub fn rejects(&self) -> bool {
        !matches!(
            self.cause,
            Cause::Undeclared(_)
                | Cause::Unlisted(_, Enumeration::Open | Enumeration::OpenAndDisjoint)
                | Cause::Default
                | Cause::Encoding(_)
                | Cause::Harmless(_)
                | Cause::Discriminator(_)
                | Cause::Subtype(..)
                | Cause::Retagged(_)
        )
    }
}
