//! Finds the nodes that a selector matches.
//!
//! With references followed, a document is a graph in which millions of routes may lead to one
//! schema. What the remaining steps find from a node is the same on each of them, so a node is
//! visited once for each step: `$..properties` enters a schema once, however often it is used.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::evaluate::Candidate;
use super::route::Stop;
use super::steps::{Selector, Step};
use crate::ruleset::documents::{NodeId, View};
use crate::ruleset::regex::GaveUp;
use crate::ruleset::value::{Key, Value, keyed_children};
use crate::syntax::tree::Node;

/// How many nodes a walk that depends on routes visits before it too skips those it has seen.
const VISITS_ON_EVERY_ROUTE: usize = 300_000;
/// Routes that end in this many equal stops count as one, however far `^` goes back.
const MAX_LOOKBACK: usize = 4;

/// What one selector has seen, in one document or several.
pub struct Visits {
    /// A step, a node, and a hash of as much of the route as the remaining steps depend on.
    seen: FxHashSet<(u32, NodeId, u64)>,
    /// How many more visits may repeat an earlier one.
    spare: usize,
}

impl Visits {
    pub fn once_per_node() -> Self {
        Visits {
            seen: FxHashSet::default(),
            spare: 0,
        }
    }

    pub fn on_every_route() -> Self {
        Visits {
            spare: VISITS_ON_EVERY_ROUTE,
            ..Visits::once_per_node()
        }
    }
}

/// Gets the route to a match, and its value. An error ends the walk.
type Found<'a, 'f, E> = &'f mut dyn FnMut(&[Stop<'a>], Value<'a>) -> Result<(), E>;

pub fn walk<'a, E: From<GaveUp>>(
    selector: &'a Selector,
    root: Node<'a>,
    view: View<'a>,
    visits: &mut Visits,
    found: Found<'a, '_, E>,
) -> Result<(), E> {
    let mut walk = Walk {
        selector,
        view,
        route: Vec::new(),
        visits,
        found,
    };
    walk.enter(Key::Name(""), root, 0)
}

struct Walk<'a, 'w, E> {
    selector: &'a Selector,
    view: View<'a>,
    route: Vec<Stop<'a>>,
    visits: &'w mut Visits,
    found: Found<'a, 'w, E>,
}

impl<'a, E: From<GaveUp>> Walk<'a, '_, E> {
    /// Goes down to a child, and takes the steps from `position` on.
    fn enter(&mut self, key: Key<'a>, written: Node<'a>, position: usize) -> Result<(), E> {
        let node = self.view.follow(written);
        let was_behind = self
            .route
            .last()
            .is_some_and(|last| last.is_behind_reference);
        let is_behind_reference = was_behind || node != written;
        self.route.push(Stop {
            key,
            written,
            node,
            is_behind_reference,
        });
        let outcome = self.visit(position);
        self.route.pop();
        outcome
    }

    fn is_repeated(&mut self, stop: Stop<'a>, position: usize) -> bool {
        self.visits.spare = self.visits.spare.saturating_sub(1);
        let is_collection = stop.node.is_map() || stop.node.is_list();
        if !is_collection || !self.selector.revisits && !self.view.is_shared(stop.node) {
            return false;
        }
        // A finding may be placed at what is written beside a `$ref`, so that route is its own.
        let has_siblings = stop.written != stop.node && stop.written.subtree().len() > 2;
        let lookback = self.selector.lookback[position].clamp(has_siblings.into(), MAX_LOOKBACK);
        let mut hasher = FxHasher::default();
        // The place of a finding can depend on this too; see `Place::find`.
        stop.is_behind_reference.hash(&mut hasher);
        for earlier in self.route.iter().rev().take(lookback) {
            earlier.written.hash(&mut hasher);
        }
        let state = (position as u32, stop.node.into(), hasher.finish());
        !self.visits.seen.insert(state) && self.visits.spare == 0
    }

    fn visit(&mut self, position: usize) -> Result<(), E> {
        let stop = self.route[self.route.len() - 1];
        if self.is_repeated(stop, position) {
            return Ok(());
        }
        let Some(step) = self.selector.steps.get(position) else {
            return (self.found)(&self.route, Value::of(stop.node, self.view));
        };
        let next = position + 1;
        match step {
            Step::Names(names) => {
                for name in names {
                    self.enter_named(stop.node, name, next)?;
                }
            }
            Step::Children => {
                for (key, child) in keyed_children(stop.node) {
                    self.enter(key, child, next)?;
                }
            }
            Step::Filter(test) => {
                for (key, child) in keyed_children(stop.node) {
                    let candidate = Candidate {
                        key,
                        value: Value::of(child, self.view),
                        route: &self.route,
                        view: self.view,
                    };
                    if candidate.passes(test)? {
                        self.enter(key, child, next)?;
                    }
                }
            }
            Step::Slice { start, end, stride } if stop.node.is_list() => {
                let length = stop.node.children().count() as i64;
                let index = |bound: i64| {
                    if bound < 0 {
                        (length + bound).max(0)
                    } else {
                        bound
                    }
                };
                let items = keyed_children(stop.node).take(index(end.unwrap_or(length)) as usize);
                for (key, item) in items.skip(index(*start) as usize).step_by(*stride) {
                    self.enter(key, item, next)?;
                }
            }
            Step::Descendants => {
                self.visit(next)?;
                for (key, child) in keyed_children(stop.node) {
                    if child.is_map() || child.is_list() {
                        self.enter(key, child, position)?;
                    }
                }
            }
            Step::Parent if self.route.len() > 1 => {
                self.route.pop();
                let outcome = self.visit(next);
                self.route.push(stop);
                outcome?;
            }
            Step::Key if self.route.len() > 1 => (self.found)(&self.route, stop.key.value())?,
            Step::Slice { .. } | Step::Parent | Step::Key => {}
        }
        Ok(())
    }

    fn enter_named(&mut self, node: Node<'a>, name: &'a str, next: usize) -> Result<(), E> {
        if node.is_list() && name == "length" && next == self.selector.steps.len() {
            return (self.found)(&self.route, Value::Number(node.children().count() as f64));
        }
        let Some(child) = node.child(name) else {
            return Ok(());
        };
        match name.parse() {
            Ok(index) if node.is_list() => self.enter(Key::Index(index), child, next),
            _ => self.enter(Key::Name(name), child, next),
        }
    }
}
