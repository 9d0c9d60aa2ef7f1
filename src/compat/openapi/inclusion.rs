//! Decides one level of "every value of this schema fits that one", and matches up their alternatives.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::branches::Branches;
use super::gap::{Gap, Inclusion, Kind, Match, Recipe, Step};
use super::likeness::{Likeness, Likenesses};
use super::sample::Sampler;
use super::shape::{self, Variant};
use super::{Direction, Sides, arrays, conditionals, is_old, objects, scalars};
use crate::json_schema::keywords::Types;
use crate::model::openapi::OpenApi;
use crate::syntax::tree::Node;

/// Trials nest when alternatives hold alternatives.
const MAX_TRIAL_DEPTH: usize = 12;
const MAX_TRIAL_PAIRS: usize = 300;
const CHOICES: &[&str] = &["anyOf", "oneOf"];

/// The resolved schemas of both sides.
pub(super) type Key<'a> = (Vec<Node<'a>>, Vec<Node<'a>>, Direction);
type Variants<'a> = Vec<Rc<Variant<'a>>>;

pub(super) struct Comparer<'m, 'a> {
    pub sides: &'m Sides<'m, 'a>,
    likenesses: RefCell<Likenesses<'a>>,
    known: RefCell<FxHashMap<Key<'a>, Rc<Inclusion<'a>>>>,
    variants: RefCell<FxHashMap<Vec<Node<'a>>, Option<Variants<'a>>>>,
    trial_depth: Cell<usize>,
}

impl<'m, 'a> Comparer<'m, 'a> {
    pub fn new(sides: &'m Sides<'m, 'a>, likenesses: Likenesses<'a>) -> Self {
        let (known, variants) = Default::default();
        Comparer {
            sides,
            likenesses: likenesses.into(),
            known,
            variants,
            trial_depth: Cell::new(0),
        }
    }

    pub fn into_likenesses(self) -> Likenesses<'a> {
        self.likenesses.into_inner()
    }

    pub fn likeness(&self, a: Node<'a>, b: Node<'a>) -> Likeness {
        let (old, new) = if is_old(a) { (a, b) } else { (b, a) };
        self.likenesses.borrow_mut().of(self.sides, old, new)
    }

    /// As they stand, so that what is written beside a reference counts.
    pub fn is_written_alike(&self, a: Node<'a>, b: Node<'a>) -> bool {
        self.likeness(a, b) != Likeness::Different
    }

    pub fn is_same(&self, a: Node<'a>, b: Node<'a>) -> bool {
        self.is_written_alike(self.resolved(a), self.resolved(b))
    }

    /// Whether two schemas of different sides have one name in one file.
    pub fn is_same_type(&self, a: Node<'a>, b: Node<'a>) -> bool {
        a.key() == b.key()
            && shape::is_named(a)
            && shape::is_named(b)
            && self.sides.is_same_file(a, b)
    }

    /// The named types among the branches that lead to a variant's last one, innermost first.
    pub fn outer_choices(&self, variant: &Variant<'a>) -> Vec<Node<'a>> {
        let outer = variant
            .branches
            .iter()
            .rev()
            .skip(1)
            .map(|&branch| self.resolved(branch));
        outer.filter(|&schema| shape::is_named(schema)).collect()
    }

    pub fn resolved(&self, site: Node<'a>) -> Node<'a> {
        self.sides.of(site).resolve(site).unwrap_or(site)
    }

    /// `None` when the two say the same, so that there is nothing to compare.
    pub fn key(&self, from: &[Node<'a>], to: &[Node<'a>], direction: Direction) -> Option<Key<'a>> {
        let resolved = |sites: &[Node<'a>]| {
            let mut seen = FxHashSet::default();
            sites
                .iter()
                .map(|&site| self.resolved(site))
                .filter(|&schema| sites.len() == 1 || seen.insert(schema))
                .collect::<Vec<_>>()
        };
        let (from, to) = (resolved(from), resolved(to));
        let is_same = from.len() == to.len()
            && from
                .iter()
                .zip(&to)
                .all(|(&a, &b)| self.is_written_alike(a, b));
        (!is_same).then_some((from, to, direction))
    }

    /// The side that `of` is on. An empty list of schemas is on the side that `other` is not.
    pub fn model(&self, of: &[Node<'a>], other: &[Node<'a>]) -> &'m OpenApi<'a> {
        let is_base = of.first().map_or_else(
            || !other.first().is_some_and(|&node| is_old(node)),
            |&node| is_old(node),
        );
        if is_base {
            self.sides.old
        } else {
            self.sides.new
        }
    }

    pub fn sampler(
        &self,
        of: &[Node<'a>],
        other: &[Node<'a>],
        direction: Direction,
    ) -> Sampler<'m, 'a> {
        Sampler::new(self.model(of, other), direction)
    }

    pub fn inclusion(&self, key: &Key<'a>) -> Rc<Inclusion<'a>> {
        if let Some(known) = self.known.borrow().get(key) {
            return known.clone();
        }
        // A trial that comes back to this pair may assume that it holds.
        self.known.borrow_mut().insert(key.clone(), Rc::default());
        let found = Rc::new(self.decide(key));
        self.known.borrow_mut().insert(key.clone(), found.clone());
        found
    }

    /// Whether no gap that `counts` lies in `start` or behind its edges. Too long a search gives `false`.
    pub fn has_no_gap(
        &self,
        start: Rc<Inclusion<'a>>,
        direction: Direction,
        counts: &dyn Fn(&Gap<'a>) -> bool,
    ) -> bool {
        let depth = self.trial_depth.replace(self.trial_depth.get() + 1);
        let (mut pending, mut seen) = (vec![start], FxHashSet::default());
        let mut holds = depth < MAX_TRIAL_DEPTH;
        while let Some(inclusion) = pending.pop().filter(|_| holds) {
            holds = !inclusion.gaps.iter().any(counts) && seen.len() < MAX_TRIAL_PAIRS;
            let keys = inclusion
                .edges
                .iter()
                .filter(|_| holds)
                .filter_map(|edge| self.key(&edge.from, &edge.to, direction));
            pending.extend(
                keys.filter(|key| seen.insert(key.clone()))
                    .map(|key| self.inclusion(&key)),
            );
        }
        self.trial_depth.set(depth);
        holds
    }

    pub fn is_within(&self, from: &[Node<'a>], to: &[Node<'a>], direction: Direction) -> bool {
        self.trial_depth.get() < MAX_TRIAL_DEPTH
            && self
                .nested(from, to, direction)
                .is_none_or(|start| self.has_no_gap(start, direction, &Gap::rejects))
    }

    /// The inclusion of a pair that is only asked about on the way.
    fn nested(
        &self,
        from: &[Node<'a>],
        to: &[Node<'a>],
        direction: Direction,
    ) -> Option<Rc<Inclusion<'a>>> {
        let depth = self.trial_depth.replace(self.trial_depth.get() + 1);
        let found = self
            .key(from, to, direction)
            .filter(|_| depth < MAX_TRIAL_DEPTH)
            .map(|key| self.inclusion(&key));
        self.trial_depth.set(depth);
        found
    }

    /// Values of `from` that may not fit `to`. They are not checked.
    pub fn suspects(
        &self,
        from: &[Node<'a>],
        to: &[Node<'a>],
        direction: Direction,
        levels: usize,
    ) -> Vec<Value> {
        let Some(inclusion) = self.nested(from, to, direction) else {
            return Vec::new();
        };
        let sampler = self.sampler(from, to, direction);
        let own = inclusion.gaps.iter().flat_map(|gap| {
            gap.recipes
                .iter()
                .flat_map(|recipe| sampler.make(&gap.from, recipe))
        });
        let deeper = inclusion
            .edges
            .iter()
            .filter(|_| levels > 0)
            .take(32)
            .flat_map(|edge| {
                let inner = self.suspects(&edge.from, &edge.to, direction, levels - 1);
                inner.into_iter().flat_map(|value| {
                    sampler.make(
                        &edge.owner,
                        &Recipe::Holding(edge.step.clone(), Some(value)),
                    )
                })
            });
        own.chain(deeper).take(16).collect()
    }

    /// The first of `values` that `from` accepts and `to` rejects, beyond doubt.
    pub fn separating(
        &self,
        (from, to, direction): &Key<'a>,
        values: impl IntoIterator<Item = Value>,
    ) -> Option<Value> {
        let (sender, receiver) = (
            self.sampler(from, to, *direction),
            self.sampler(to, from, *direction),
        );
        values.into_iter().find(|value| {
            sender.accepts(from, value) == Some(true) && receiver.accepts(to, value) == Some(false)
        })
    }

    fn shapes(
        &self,
        (from, to, _): &Key<'a>,
        skips: &dyn Fn(Node<'a>) -> bool,
    ) -> Option<(Variants<'a>, Variants<'a>)> {
        let shape = |own: &[Node<'a>], other: &[Node<'a>]| {
            shape::variants(self.model(own, other), own, skips)
        };
        Some((shape(from, to)?, shape(to, from)?))
    }

    /// A pair is decided both ways, and one schema takes part in many pairs.
    pub fn whole_shapes(&self, (from, to, _): &Key<'a>) -> Option<(Variants<'a>, Variants<'a>)> {
        let shape = |own: &[Node<'a>], other: &[Node<'a>]| {
            let mut known = self.variants.borrow_mut();
            known
                .entry(own.to_vec())
                .or_insert_with(|| shape::variants(self.model(own, other), own, &|_| false))
                .clone()
        };
        Some((shape(from, to)?, shape(to, from)?))
    }

    fn decide(&self, key: &Key<'a>) -> Inclusion<'a> {
        let mut found = Inclusion::default();
        let Some((senders, receivers)) = self
            .whole_shapes(key)
            .or_else(|| self.shapes_without_shared_choices(key))
        else {
            let bare = |sites: &[Node<'a>]| Rc::new(Variant::bare(sites));
            Match {
                from: &bare(&key.0),
                to: &bare(&key.1),
                found: &mut found,
            }
            .gap(Kind::Undecided(&["allOf", "anyOf", "oneOf"]), []);
            return found;
        };
        let Some(first) = receivers.first() else {
            return found;
        };
        if let Some(sender) = senders
            .first()
            .filter(|_| !self.have_same_unknowns(&senders, &receivers))
        {
            let is_unreadable =
                |site: &Node<'a>| self.sides.of(*site).reach([*site]).meets_unreadable_file;
            if !senders
                .iter()
                .chain(&receivers)
                .flat_map(|variant| &variant.unresolved)
                .any(is_unreadable)
            {
                Match {
                    from: sender,
                    to: first,
                    found: &mut found,
                }
                .gap(Kind::Undecided(&["$ref"]), []);
            }
            return found;
        }
        let branches = Branches::new(self, key, &senders, &receivers);
        let kin = &branches.kin;
        let all_types = |variants: &Variants| {
            variants
                .iter()
                .map(|variant| variant.sent_types())
                .fold(Types::NONE, Types::or)
        };
        let types = (all_types(&senders), all_types(&receivers));
        let accepted = receivers
            .iter()
            .map(|receiver| receiver.types)
            .fold(Types::NONE, Types::or);
        let listing = scalars::Listing::new(&receivers);
        for (index, from) in senders.iter().enumerate() {
            let sent = from.intended_types();
            let fitting = || {
                receivers.iter().find(|receiver| {
                    receiver.types.meets(sent.without(Types::NULL))
                        && receiver.is_listed() == from.is_listed()
                })
            };
            let mut pair = Match {
                from,
                to: kin[index]
                    .map(|kin| &receivers[kin])
                    .or_else(fitting)
                    .unwrap_or(first),
                found: &mut found,
            };
            let lost = from.sent_types().without(accepted);
            if lost != Types::NONE {
                let is_branch = !from.branches.is_empty()
                    && types.0.without(Types::NULL).meets(accepted)
                    && !sent.without(Types::NULL).meets(accepted)
                    && kin[index].is_none()
                    && lost != Types::NULL;
                pair.gap(
                    if is_branch {
                        Kind::Alternative
                    } else {
                        Kind::Type(types.0, types.1)
                    },
                    [Recipe::OfTypes(lost)],
                );
            }
            if from.is_listed() {
                scalars::compare_listed(self, key, &mut pair, &listing, accepted);
            } else {
                scalars::compare_ranges(&mut pair, &receivers, sent.and(accepted));
                for container in [Types::ARRAY, Types::OBJECT]
                    .into_iter()
                    .filter(|container| sent.and(accepted).meets(*container))
                {
                    match branches.receiver_of(index, container) {
                        Some(chosen) => {
                            pair.to = &receivers[chosen];
                            self.compare_containers(key, &mut pair, container);
                        }
                        None => {
                            pair.to = branches
                                .sibling_of(index)
                                .map_or(pair.to, |sibling| &receivers[sibling]);
                            self.report_unmatched(key, &mut pair, container);
                        }
                    }
                }
            }
            if sent.meets(accepted) {
                conditionals::compare(self, key, &mut pair);
                self.compare_wire(&mut pair);
            }
        }
        // A property that one branch lacks is not gone while the schema is only split up and another branch has it.
        let is_kept = |gap: &Gap<'a>| matches!(gap.kind, Kind::Member(property) if gap.from.branches.is_empty() && !gap.to.declares(property.key()) && receivers.iter().any(|receiver| receiver.declares(property.key())));
        found.gaps.retain(|gap| !is_kept(gap));
        conditionals::find_overlap(self, key, &senders, &receivers, &mut found);
        found
    }

    /// A choice that both sides have cannot tell them apart, and leaving it out keeps the product small.
    fn shapes_without_shared_choices(&self, key: &Key<'a>) -> Option<(Variants<'a>, Variants<'a>)> {
        let (from, to) = self.shapes(key, &|_| true)?;
        let choices = |bare: &Variants<'a>| {
            bare.iter()
                .flat_map(|variant| CHOICES.iter().flat_map(|key| variant.keywords(key)))
                .collect::<Vec<_>>()
        };
        let (own, others) = (choices(&from), choices(&to));
        let is_shared = |choice: Node<'a>| {
            own.iter().chain(&others).any(|&other| {
                is_old(other) != is_old(choice)
                    && other.key() == choice.key()
                    && self.is_same(choice, other)
            })
        };
        self.shapes(key, &is_shared)
    }

    fn have_same_unknowns(&self, senders: &Variants<'a>, receivers: &Variants<'a>) -> bool {
        let unknowns = |variants: &Variants<'a>| {
            variants
                .iter()
                .flat_map(|variant| &variant.unresolved)
                .map(|site| site.text_of("$ref"))
                .collect::<FxHashSet<_>>()
        };
        unknowns(senders) == unknowns(receivers)
    }

    pub fn compare_containers(&self, key: &Key<'a>, pair: &mut Match<'_, 'a>, container: Types) {
        if pair.to.is_listed() {
            pair.gap(
                Kind::Keywords(&["enum", "const"]),
                [Recipe::OfTypes(container)],
            );
        } else if container == Types::ARRAY {
            arrays::compare(pair);
        } else {
            objects::compare(self, key, pair);
        }
    }

    fn report_unmatched(&self, key: &Key<'a>, pair: &mut Match<'_, 'a>, container: Types) {
        let sampler = self.sampler(&key.0, &key.1, key.2);
        let with_each = pair
            .from
            .properties()
            .into_iter()
            .take(16)
            .map(|property| Recipe::Holding(Step::Property(property.key().to_owned()), None));
        let with_item = (container == Types::ARRAY).then_some(Recipe::Holding(Step::Item(0), None));
        let recipes: Vec<Recipe> = [Recipe::OfTypes(container)]
            .into_iter()
            .chain(with_each)
            .chain(with_item)
            .collect();
        if !pair.from.branches.is_empty() {
            return pair.gap(Kind::Alternative, recipes);
        }
        // Several branches may share the values of one schema between them, which only a counterexample can refute.
        let samples = recipes
            .iter()
            .flat_map(|recipe| sampler.make(pair.from, recipe));
        match self.separating(
            key,
            samples.chain(self.suspects(&pair.from.parts, &pair.to.branches, key.2, 2)),
        ) {
            Some(value) => pair.gap(Kind::Keywords(CHOICES), [Recipe::Value(value)]),
            None => pair.gap(Kind::Undecided(CHOICES), []),
        }
    }
}
