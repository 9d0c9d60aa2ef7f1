//! The memory of a comparison, and the questions that deciding one pair may ask about others.
//!
//! To decide a pair it is often necessary to *try* another: does this branch fit that one? Each
//! pair is decided once, and trials are bounded in depth and length.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::alternatives::{self, Variants};
use super::channel::Channel;
use super::gap::{Gap, Inclusion, Pair};
use super::hierarchy::Hierarchy;
use super::likeness::{Likeness, Likenesses};
use super::sample::Sampler;
use super::sides::{Sides, by_age, is_old};
use crate::json_schema::Resolver;
use crate::syntax::tree::Node;

/// Trials nest when alternatives hold alternatives.
const MAX_TRIAL_DEPTH: usize = 12;
const MAX_TRIAL_PAIRS: usize = 300;
const MAX_CANDIDATES: usize = 16;
const MAX_CANDIDATE_EDGES: usize = 32;

/// Decides one level of a pair. It is handed in because it is built on this module.
pub(super) type Decide<'a> = fn(&Comparer<'_, 'a>, &Pair<'a>) -> Inclusion<'a>;

pub struct Comparer<'m, 'a> {
    pub sides: &'m Sides<'m, 'a>,
    pub(super) hierarchy: Hierarchy<'a>,
    decide: Decide<'a>,
    likenesses: RefCell<Likenesses<'a>>,
    inclusions: RefCell<FxHashMap<Pair<'a>, Rc<Inclusion<'a>>>>,
    /// A pair is decided both ways, and one schema takes part in many pairs.
    variants: RefCell<FxHashMap<Vec<Node<'a>>, Option<Variants<'a>>>>,
    trial_depth: Cell<usize>,
}

/// The variants of both sides of a pair.
pub(super) struct Alternatives<'a> {
    pub senders: Variants<'a>,
    pub receivers: Variants<'a>,
}

impl<'m, 'a> Comparer<'m, 'a> {
    pub(super) fn deciding_by(
        decide: Decide<'a>,
        sides: &'m Sides<'m, 'a>,
        likenesses: Likenesses<'a>,
    ) -> Self {
        Comparer {
            sides,
            hierarchy: Hierarchy::default(),
            decide,
            likenesses: RefCell::new(likenesses),
            inclusions: RefCell::default(),
            variants: RefCell::default(),
            trial_depth: Cell::new(0),
        }
    }

    /// What has been learnt so far, to start another comparer with.
    pub fn into_likenesses(self) -> Likenesses<'a> {
        self.likenesses.into_inner()
    }

    /// Of two nodes of different sides, in any order.
    pub fn likeness(&self, a: Node<'a>, b: Node<'a>) -> Likeness {
        let (old, new) = by_age(a, b);
        self.likenesses
            .borrow_mut()
            .of(self.sides, &self.hierarchy, old, new)
    }

    /// Compares the nodes as they stand, so that what is written beside a reference counts.
    pub fn is_written_alike(&self, a: Node<'a>, b: Node<'a>) -> bool {
        self.likeness(a, b) != Likeness::Different
    }

    /// Compares the definitions that the nodes are or refer to.
    pub fn is_same(&self, a: Node<'a>, b: Node<'a>) -> bool {
        self.is_written_alike(self.sides.resolved(a), self.sides.resolved(b))
    }

    /// `None` when the two are written alike, so that there is nothing to decide.
    pub(super) fn pair(
        &self,
        sender: &[Node<'a>],
        receiver: &[Node<'a>],
        channel: Channel,
    ) -> Option<Pair<'a>> {
        let sender = self.resolved_once_each(sender);
        let receiver = self.resolved_once_each(receiver);
        let mut in_step = sender.iter().zip(&receiver);
        if sender.len() == receiver.len() && in_step.all(|(&a, &b)| self.is_written_alike(a, b)) {
            return None;
        }
        Some(Pair {
            sender,
            receiver,
            channel,
        })
    }

    fn resolved_once_each(&self, schemas: &[Node<'a>]) -> Vec<Node<'a>> {
        let mut resolved: Vec<Node> = schemas.iter().map(|&it| self.sides.resolved(it)).collect();
        if resolved.len() > 1 {
            let mut seen = FxHashSet::default();
            resolved.retain(|&schema| seen.insert(schema));
        }
        resolved
    }

    pub(super) fn sending_side(&self, pair: &Pair<'a>) -> &'m Resolver<'a> {
        self.side_of(&pair.sender, &pair.receiver)
    }

    pub(super) fn receiving_side(&self, pair: &Pair<'a>) -> &'m Resolver<'a> {
        self.side_of(&pair.receiver, &pair.sender)
    }

    /// An empty list of schemas is on the side that `opposite` is not.
    fn side_of(&self, schemas: &[Node<'a>], opposite: &[Node<'a>]) -> &'m Resolver<'a> {
        match (schemas.first(), opposite.first()) {
            (Some(&schema), _) => self.sides.of(schema),
            (None, Some(&other)) if is_old(other) => self.sides.new,
            (None, _) => self.sides.old,
        }
    }

    pub(super) fn sender_sampler(&self, pair: &Pair<'a>) -> Sampler<'m, 'a> {
        Sampler::new(self.sending_side(pair), pair.channel.direction)
    }

    pub(super) fn receiver_sampler(&self, pair: &Pair<'a>) -> Sampler<'m, 'a> {
        Sampler::new(self.receiving_side(pair), pair.channel.direction)
    }

    /// `None` when a side has too many.
    pub(super) fn alternatives(&self, pair: &Pair<'a>) -> Option<Alternatives<'a>> {
        Some(Alternatives {
            senders: self.variants(self.sending_side(pair), &pair.sender)?,
            receivers: self.variants(self.receiving_side(pair), &pair.receiver)?,
        })
    }

    fn variants(&self, resolver: &Resolver<'a>, schemas: &[Node<'a>]) -> Option<Variants<'a>> {
        let mut known = self.variants.borrow_mut();
        let entry = known.entry(schemas.to_vec());
        entry
            .or_insert_with(|| alternatives::variants(resolver, schemas))
            .clone()
    }

    pub(super) fn inclusion(&self, pair: &Pair<'a>) -> Rc<Inclusion<'a>> {
        if let Some(known) = self.inclusions.borrow().get(pair) {
            return known.clone();
        }
        // A trial that comes back to this pair may assume that it holds.
        self.remember(pair, Rc::default());
        let found = Rc::new((self.decide)(self, pair));
        self.remember(pair, found.clone());
        found
    }

    fn remember(&self, pair: &Pair<'a>, inclusion: Rc<Inclusion<'a>>) {
        self.inclusions.borrow_mut().insert(pair.clone(), inclusion);
    }

    pub(super) fn is_in_trial(&self) -> bool {
        self.trial_depth.get() > 0
    }

    /// Runs `trial` one level deeper. `None` if that is too deep.
    fn nested<T>(&self, trial: impl FnOnce() -> T) -> Option<T> {
        let depth = self.trial_depth.get();
        if depth >= MAX_TRIAL_DEPTH {
            return None;
        }
        self.trial_depth.set(depth + 1);
        let result = trial();
        self.trial_depth.set(depth);
        Some(result)
    }

    /// Whether it is proved that no gap that `counts` keeps `sender` from fitting `receiver`.
    pub(super) fn is_within(
        &self,
        sender: &[Node<'a>],
        receiver: &[Node<'a>],
        channel: Channel,
        counts: &dyn Fn(&Gap<'a>) -> bool,
    ) -> bool {
        let Some(pair) = self.pair(sender, receiver, channel) else {
            return true;
        };
        match self.nested(|| self.inclusion(&pair)) {
            Some(start) => self.has_no_gap(start, counts),
            None => false,
        }
    }

    /// The gaps at any depth in which `receiver` accepts a value but does not understand it.
    pub(super) fn misunderstandings(
        &self,
        sender: &[Node<'a>],
        receiver: &[Node<'a>],
        channel: Channel,
    ) -> Vec<Gap<'a>> {
        let found = RefCell::new(Vec::new());
        self.is_within(sender, receiver, channel, &|gap| {
            if !gap.rejects() {
                found.borrow_mut().push(gap.clone());
            }
            false
        });
        found.into_inner()
    }

    /// Whether no gap that `counts` lies in `start` or behind its edges. A search that is too long
    /// proves nothing, and gives `false`.
    pub(super) fn has_no_gap(
        &self,
        start: Rc<Inclusion<'a>>,
        counts: &dyn Fn(&Gap<'a>) -> bool,
    ) -> bool {
        let search = || {
            let mut pending = vec![start];
            let mut seen = FxHashSet::default();
            while let Some(inclusion) = pending.pop() {
                if inclusion.gaps.iter().any(counts) || seen.len() >= MAX_TRIAL_PAIRS {
                    return false;
                }
                for edge in &inclusion.edges {
                    if let Some(pair) = self.pair(&edge.sender, &edge.receiver, edge.channel)
                        && seen.insert(pair.clone())
                    {
                        pending.push(self.inclusion(&pair));
                    }
                }
            }
            true
        };
        self.nested(search).unwrap_or(false)
    }

    /// Values of `sender` that may not fit `receiver`, made from the gaps that lie up to `levels`
    /// properties or items deep. They are not checked.
    pub(super) fn candidates(
        &self,
        sender: &[Node<'a>],
        receiver: &[Node<'a>],
        channel: Channel,
        levels: usize,
    ) -> Vec<Value> {
        let Some(pair) = self.pair(sender, receiver, channel) else {
            return Vec::new();
        };
        let Some(inclusion) = self.nested(|| self.inclusion(&pair)) else {
            return Vec::new();
        };
        let sampler = self.sender_sampler(&pair);
        let gaps = inclusion.gaps.iter();
        let own = gaps.flat_map(|gap| sampler.make_each(&gap.sender, &gap.recipes));
        let edge_count = if levels > 0 { MAX_CANDIDATE_EDGES } else { 0 };
        let deeper = inclusion.edges.iter().take(edge_count).flat_map(|edge| {
            let inner = self.candidates(&edge.sender, &edge.receiver, edge.channel, levels - 1);
            let inner = inner.into_iter();
            inner.filter_map(|value| sampler.wrap(&edge.owner, &edge.step, value))
        });
        own.chain(deeper).take(MAX_CANDIDATES).collect()
    }

    /// The first of `values` that the sender accepts and the receiver rejects, beyond doubt.
    pub(super) fn counterexample(
        &self,
        pair: &Pair<'a>,
        values: impl IntoIterator<Item = Value>,
    ) -> Option<Value> {
        let sender = self.sender_sampler(pair);
        let receiver = self.receiver_sampler(pair);
        values.into_iter().find(|value| {
            sender.accepts(&pair.sender, value) == Some(true)
                && receiver.accepts(&pair.receiver, value) == Some(false)
        })
    }
}
