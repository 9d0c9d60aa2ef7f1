//! Matches the alternatives of one schema with those of another: by name or text, then by meaning, then by similarity.

use std::cmp::Reverse;
use std::rc::Rc;

use super::gap::{Inclusion, Match};
use super::inclusion::{Comparer, Key};
use super::shape::{Variant, is_named};
use crate::syntax::tree::Node;
use crate::validate::keywords::Types;

const MAX_TRIALS_PER_BRANCH: usize = 8;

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

pub(super) struct Branches<'b, 'm, 'a> {
    comparer: &'b Comparer<'m, 'a>,
    key: &'b Key<'a>,
    senders: &'b [Rc<Variant<'a>>],
    receivers: &'b [Rc<Variant<'a>>],
    /// Per sender: the receiver that is the same alternative.
    pub kin: Vec<Option<usize>>,
}

impl<'b, 'm, 'a> Branches<'b, 'm, 'a> {
    pub fn new(
        comparer: &'b Comparer<'m, 'a>,
        key: &'b Key<'a>,
        senders: &'b [Rc<Variant<'a>>],
        receivers: &'b [Rc<Variant<'a>>],
    ) -> Self {
        let mut branches = Branches { comparer, key, senders, receivers, kin: Vec::new() };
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
        }
        branches
    }

    fn of_branches(&self, a: Node<'a>, b: Node<'a>) -> Kinship {
        let (own, other, sides) = (self.comparer.resolved(a), self.comparer.resolved(b), self.comparer.sides);
        let position = |branch: Node| {
            branch.parent().map(|choice| choice.children().take_while(|earlier| *earlier != branch).count())
        };
        match (is_named(own), is_named(other)) {
            (true, true) if own.key() == other.key() && sides.is_same_file(own, other) => Kinship::Sure,
            (true, true) if own.key() == other.key() && !own.key().is_empty() => Kinship::Name,
            // Two types that look alike may still be two alternatives.
            (true, true) => Kinship::None,
            _ if own.subtree().len() == other.subtree().len() && self.comparer.is_same(own, other) => Kinship::Sure,
            (false, false) if position(a) == position(b) => Kinship::Position,
            _ => Kinship::None,
        }
    }

    /// That of the last branches taken, the weakest of all, and a sum.
    fn kinship(&self, sender: &Variant<'a>, receiver: &Variant<'a>) -> (Kinship, Kinship, usize) {
        if sender.branches.is_empty() && receiver.branches.is_empty() {
            return (Kinship::Sure, Kinship::Sure, 0);
        }
        let last = |variant: &Variant<'a>| variant.branches.last().or(variant.parts.first()).copied();
        let last = last(sender).zip(last(receiver)).map_or(Kinship::None, |(a, b)| self.of_branches(a, b));
        let outer =
            sender.branches.iter().rev().zip(receiver.branches.iter().rev()).skip(1).filter(|_| last > Kinship::None);
        let (weakest, total) = outer
            .map(|(a, b)| self.of_branches(*a, *b))
            .fold((last, 0), |(weakest, total), next| (weakest.min(next), total + next as usize));
        (last, weakest, total)
    }

    /// The receiver to compare a sender's arrays or objects with.
    pub fn receiver_of(&self, sender: usize, container: Types) -> Option<usize> {
        let (from, receivers) = (&self.senders[sender], self.receivers);
        let mut options: Vec<usize> = (0..receivers.len()).filter(|&at| receivers[at].types.meets(container)).collect();
        let is_within = |option: usize| {
            let mut trial = Inclusion::default();
            self.comparer.compare_containers(
                self.key,
                &mut Match { from, to: &receivers[option], found: &mut trial },
                container,
            );
            self.comparer.holds_throughout(Rc::new(trial), self.key.2)
        };
        if let Some(kin) = self.kin[sender].filter(|kin| options.contains(kin)) {
            return Some(kin);
        }
        let is_free = |option: usize| !self.kin.contains(&Some(option));
        let rivals: Vec<&Variant> = self
            .senders
            .iter()
            .zip(&self.kin)
            .filter(|(rival, kin)| kin.is_none() && rival.types.meets(container))
            .map(|(rival, _)| &**rival)
            .collect();
        if let [only] = options[..]
            && is_free(only)
            && rivals.len() <= 1
            && (from.branches.is_empty() || receivers[only].branches.is_empty())
        {
            return Some(only);
        }
        let declared = from.properties().len();
        // Branches that spell out the cases of what is one plain object on the other side.
        if let [only] = options[..]
            && receivers[only].branches.is_empty()
            && from.branches.last().is_some_and(|&branch| !is_named(self.comparer.resolved(branch)))
            && from.properties().iter().any(|property| receivers[only].declares(property.key()))
        {
            return Some(only);
        }
        let shared = |sender: &Variant<'a>, option: usize| {
            sender.properties().iter().filter(|property| receivers[option].declares(property.key())).count()
        };
        let likeness = |sender: &Variant<'a>, option: usize| {
            let (last, _, total) = self.kinship(sender, &receivers[option]);
            (shared(sender, option), total, last)
        };
        options.sort_by_cached_key(|&option| (!is_free(option), Reverse(likeness(from, option))));
        let holds = |option: &usize| {
            // An object that names other properties is another alternative, even if nothing rejects it.
            let is_wanted = is_free(*option)
                && rivals.iter().take(200).all(|rival| shared(rival, *option) <= shared(from, *option));
            if receivers[*option].keyword("properties").is_some()
                && shared(from, *option) < if is_wanted { declared.min(1) } else { declared }
            {
                return false;
            }
            is_within(*option)
        };
        let is_similar = |&option: &usize| {
            let is_renamed = [from, &receivers[option]]
                .iter()
                .all(|variant| variant.branches.last().is_some_and(|&branch| is_named(self.comparer.resolved(branch))));
            let enough =
                if is_renamed { declared.max(receivers[option].properties().len()) / 2 + 1 } else { declared.min(1) };
            is_free(option)
                && shared(from, option) >= enough.min(declared)
                && rivals.iter().take(200).all(|rival| likeness(rival, option) <= likeness(from, option))
        };
        // One schema that became several branches is like none of them alone.
        let is_split = from.branches.is_empty()
            && options.iter().filter(|&&option| is_free(option) && shared(from, option) == declared).count() > 1;
        options
            .iter()
            .copied()
            .take(MAX_TRIALS_PER_BRANCH)
            .find(holds)
            .or(options.first().copied().filter(|best| !is_split && is_similar(best)))
    }
}
