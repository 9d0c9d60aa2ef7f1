//! Matches the alternatives of one schema with those of another: by name or text, then by meaning, then by similarity.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::gap::{Gap, Inclusion, Kind, Match};
use super::inclusion::{Comparer, Key};
use super::shape::{Variant, is_named};
use super::{is_old, likeness};
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

const MAX_TRIALS_PER_BRANCH: usize = 8;
const MAX_RIVALS: usize = 100;

/// How surely two branches are the same one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kinship {
    None,
    /// Both are written out, at the same position of their lists.
    Position,
    /// The same name in another file.
    Name,
    Sure,
}

/// The alternatives among which a counterpart is sought.
struct Field<'b, 'a> {
    /// A named type that both sides have as a branch. Only its alternatives take part.
    anchor: Option<Node<'a>>,
    container: Types,
    options: Vec<usize>,
    /// The senders that have no counterpart yet.
    rivals: Vec<&'b Variant<'a>>,
}

pub(super) struct Branches<'b, 'm, 'a> {
    comparer: &'b Comparer<'m, 'a>,
    key: &'b Key<'a>,
    senders: &'b [Rc<Variant<'a>>],
    receivers: &'b [Rc<Variant<'a>>],
    /// Per sender: the receiver that is the same alternative.
    pub kin: Vec<Option<usize>>,
    /// Per receiver: whether it is some sender's kin.
    is_taken: Vec<bool>,
    /// Of each branch in its choice.
    positions: FxHashMap<Node<'a>, usize>,
    outlines: RefCell<FxHashMap<Node<'a>, u64>>,
}

impl<'b, 'm, 'a> Branches<'b, 'm, 'a> {
    pub fn new(
        comparer: &'b Comparer<'m, 'a>,
        key: &'b Key<'a>,
        senders: &'b [Rc<Variant<'a>>],
        receivers: &'b [Rc<Variant<'a>>],
    ) -> Self {
        let taken = senders
            .iter()
            .chain(receivers)
            .flat_map(|variant| &variant.branches);
        let choices: FxHashSet<Node> = taken.filter_map(|branch| branch.parent()).collect();
        let positions = choices
            .into_iter()
            .flat_map(|choice| choice.children().zip(0..))
            .collect();
        let (kin, is_taken, outlines) =
            (Vec::new(), vec![false; receivers.len()], RefCell::default());
        let mut branches = Branches {
            comparer,
            key,
            senders,
            receivers,
            kin,
            is_taken,
            positions,
            outlines,
        };
        let mut next = 0;
        for sender in senders {
            // Alternatives mostly keep their order, so the search starts after the last find.
            let mut best = None;
            for at in (next..receivers.len()).chain(0..next) {
                let (last, weakest, total) = branches.kinship(sender, &receivers[at]);
                if last >= Kinship::Name
                    && (weakest > Kinship::None || last == Kinship::Sure)
                    && best.is_none_or(|(known, _)| (last, total) > known)
                {
                    best = Some(((last, total), at));
                    if last == Kinship::Sure && weakest > Kinship::None {
                        break;
                    }
                }
            }
            next = best.map_or(next, |(_, at)| at + 1);
            branches.kin.push(best.map(|(_, at)| at));
            best.into_iter()
                .for_each(|(_, at)| branches.is_taken[at] = true);
        }
        branches
    }

    fn of_branches(&self, a: Node<'a>, b: Node<'a>) -> Kinship {
        let (own, other) = (self.comparer.resolved(a), self.comparer.resolved(b));
        let position = |branch: Node<'a>| self.positions.get(&branch).copied().unwrap_or(0);
        match (is_named(own), is_named(other)) {
            (true, true) if self.comparer.is_same_type(own, other) => Kinship::Sure,
            (true, true) if own.key() == other.key() && !own.key().is_empty() => Kinship::Name,
            // Two types that look alike may still be two alternatives.
            (true, true) => Kinship::None,
            _ if self.outline(own) == self.outline(other) && self.comparer.is_same(own, other) => {
                Kinship::Sure
            }
            (false, false) if position(a) == position(b) => Kinship::Position,
            _ => Kinship::None,
        }
    }

    /// That of the last branches taken, the weakest of all, and a sum.
    fn kinship(&self, sender: &Variant<'a>, receiver: &Variant<'a>) -> (Kinship, Kinship, usize) {
        if sender.branches.is_empty() && receiver.branches.is_empty() {
            return (Kinship::Sure, Kinship::Sure, 0);
        }
        let last =
            |variant: &Variant<'a>| variant.branches.last().or(variant.parts.first()).copied();
        let last = last(sender)
            .zip(last(receiver))
            .map_or(Kinship::None, |(a, b)| self.of_branches(a, b));
        let outer = sender
            .branches
            .iter()
            .rev()
            .zip(receiver.branches.iter().rev())
            .skip(1)
            .filter(|_| last > Kinship::None);
        let (weakest, total) = outer
            .map(|(a, b)| self.of_branches(*a, *b))
            .fold((last, 0), |(weakest, total), next| {
                (weakest.min(next), total + next as usize)
            });
        (last, weakest, total)
    }

    /// The receiver to compare a sender's arrays or objects with.
    pub fn receiver_of(&self, sender: usize, container: Types) -> Option<usize> {
        let from = &self.senders[sender];
        if let Some(kin) =
            self.kin[sender].filter(|&kin| self.receivers[kin].types.meets(container))
        {
            return Some(kin);
        }
        let everyone = || self.field(None, container);
        let anchor = from
            .branches
            .iter()
            .rev()
            .map(|&branch| self.comparer.resolved(branch))
            .find(|&it| is_named(it));
        let family = anchor
            .map(|anchor| self.field(Some(anchor), container))
            .filter(|it| !it.options.is_empty());
        match family {
            Some(family) => self
                .choose(from, &family)
                .or_else(|| self.covering(from, &everyone())),
            None => self.choose(from, &everyone()),
        }
    }

    fn field(&self, anchor: Option<Node<'a>>, container: Types) -> Field<'b, 'a> {
        let mut field = Field {
            anchor,
            container,
            options: Vec::new(),
            rivals: Vec::new(),
        };
        let takes_part = |variant: &Variant<'a>| {
            variant.types.meets(container) && self.taken(variant, anchor).is_some()
        };
        field.options = (0..self.receivers.len())
            .filter(|&at| takes_part(&self.receivers[at]))
            .collect();
        let unmatched = self
            .senders
            .iter()
            .zip(&self.kin)
            .filter(|(rival, kin)| kin.is_none() && takes_part(rival));
        field.rivals = unmatched
            .map(|(rival, _)| &**rival)
            .take(MAX_RIVALS)
            .collect();
        field
    }

    /// The branches that a variant took inside the anchor. `None` if it is not one of the anchor's.
    fn taken<'v>(
        &self,
        variant: &'v Variant<'a>,
        anchor: Option<Node<'a>>,
    ) -> Option<&'v [Node<'a>]> {
        let Some(anchor) = anchor else {
            return Some(&variant.branches);
        };
        let is_anchor = |&branch: &Node<'a>| {
            let schema = self.comparer.resolved(branch);
            schema == anchor
                || is_old(schema) != is_old(anchor) && self.comparer.is_same_type(schema, anchor)
        };
        variant
            .branches
            .iter()
            .rposition(is_anchor)
            .map(|at| &variant.branches[at + 1..])
    }

    /// A receiver from the same inner choice as the sender, which is where a lost alternative is missed.
    pub fn sibling_of(&self, sender: usize) -> Option<usize> {
        let mut anchors = self
            .comparer
            .outer_choices(&self.senders[sender])
            .into_iter();
        anchors.find_map(|anchor| {
            self.receivers
                .iter()
                .position(|receiver| self.taken(receiver, Some(anchor)).is_some())
        })
    }

    fn outline(&self, schema: Node<'a>) -> u64 {
        *self
            .outlines
            .borrow_mut()
            .entry(schema)
            .or_insert_with(|| likeness::outline(schema))
    }

    fn is_free(&self, option: usize) -> bool {
        !self.is_taken[option]
    }

    /// The name of the type that is the variant's last branch.
    fn name(&self, variant: &Variant<'a>) -> Option<&'a str> {
        Some(self.comparer.resolved(*variant.branches.last()?))
            .filter(|&schema| is_named(schema))
            .map(Node::key)
    }

    fn choose(&self, from: &Rc<Variant<'a>>, field: &Field<'b, 'a>) -> Option<usize> {
        let is_whole = |variant: &Variant<'a>| {
            self.taken(variant, field.anchor)
                .is_some_and(<[_]>::is_empty)
        };
        if let [only] = field.options[..] {
            let to = &self.receivers[only];
            let is_last_left =
                self.is_free(only) && field.rivals.len() <= 1 && (is_whole(from) || is_whole(to));
            // Branches that spell out the cases of what is one plain object on the other side.
            let is_case = is_whole(to)
                && !is_whole(from)
                && self.name(from).is_none()
                && shared(from, to) > 0;
            if is_last_left || is_case {
                return Some(only);
            }
        }
        // One schema that became several branches is like none of them alone.
        let has_all = |&&option: &&usize| {
            self.is_free(option) && shared(from, &self.receivers[option]) == from.properties().len()
        };
        let is_split = || is_whole(from) && field.options.iter().filter(has_all).count() > 1;
        self.covering(from, field)
            .or_else(|| self.most_alike(from, field).filter(|_| !is_split()))
    }

    /// A receiver that accepts every value of the sender and knows every property in it.
    fn covering(&self, from: &Rc<Variant<'a>>, field: &Field<'b, 'a>) -> Option<usize> {
        // To an old object that names no properties, new ones are not another alternative.
        let is_new = from.parts.first().is_some_and(|&part| !is_old(part));
        let ignores_names = |to: &Variant<'a>| is_new && to.keyword("properties").is_none();
        let counts = |gap: &Gap<'a>| {
            gap.rejects() || matches!(gap.kind, Kind::Member(_)) && !ignores_names(&gap.to)
        };
        let declared = from.properties().len();
        let may_cover = |&option: &usize| {
            ignores_names(&self.receivers[option])
                || shared(from, &self.receivers[option]) == declared
        };
        let mut options: Vec<usize> = field.options.iter().copied().filter(may_cover).collect();
        let outline = |variant: &Variant<'a>| {
            variant
                .branches
                .last()
                .map(|&it| self.outline(self.comparer.resolved(it)))
        };
        options.sort_by_cached_key(|&option| {
            let to = &self.receivers[option];
            let (last, _, total) = self.kinship(from, to);
            (
                outline(from) != outline(to),
                !self.is_free(option),
                Reverse((total, last)),
            )
        });
        options
            .into_iter()
            .take(MAX_TRIALS_PER_BRANCH)
            .find(|&option| {
                let mut trial = Inclusion::default();
                let mut pair = Match {
                    from,
                    to: &self.receivers[option],
                    found: &mut trial,
                };
                self.comparer
                    .compare_containers(self.key, &mut pair, field.container);
                self.comparer
                    .has_no_gap(Rc::new(trial), self.key.2, &counts)
            })
    }

    /// The receiver without a counterpart that the sender has become, unless a rival is more like it.
    fn most_alike(&self, from: &Variant<'a>, field: &Field<'b, 'a>) -> Option<usize> {
        let likeness = |sender: &Variant<'a>, to: &Variant<'a>| {
            let (last, _, total) = self.kinship(sender, to);
            (
                last == Kinship::Name,
                self.comparer.resemblance(sender, to),
                total,
                last,
            )
        };
        let free = field
            .options
            .iter()
            .copied()
            .filter(|&option| self.is_free(option))
            .take(MAX_RIVALS);
        let (best, Reverse(option)) = free
            .map(|option| (likeness(from, &self.receivers[option]), Reverse(option)))
            .max()?;
        let to = &self.receivers[option];
        let is_alike = match self.name(from).zip(self.name(to)) {
            Some((own, other)) => own == other || best.1.is_strong(),
            None => {
                shared(from, to) > 0
                    || from.keyword("properties").is_none()
                    || to.keyword("properties").is_none()
            }
        };
        (is_alike && field.rivals.iter().all(|rival| likeness(rival, to) <= best)).then_some(option)
    }
}

fn shared(from: &Variant, to: &Variant) -> usize {
    from.properties()
        .iter()
        .filter(|property| to.declares(property.key()))
        .count()
}
