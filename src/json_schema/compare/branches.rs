//! Tells which alternative of the sender became which of the receiver.
//!
//! Four ways are tried in turn. Between `oneOf: [Book, Film, Map]` and `oneOf: [Book, Media,
//! Atlas]`:
//!
//! 1. by name or text (`identity`): `Book` is `Book`, whatever changed inside;
//! 2. by tag (`tags`): the branch with `kind: film` is the one with `kind: film`;
//! 3. by meaning: `Film` goes to `Media` if that accepts every film and knows all its properties;
//! 4. by the properties that they share (`resemblance`): `Map` may have become `Atlas`.
//!
//! An alternative that finds no receiver is lost.

use std::cmp::Reverse;
use std::rc::Rc;

use super::comparer::{Alternatives, Comparer};
use super::containers;
use super::gap::{Cause, Gap, Pair};
use super::identity::{Evidence, Identifier, branch_name, enclosing_types};
use super::matchup::Matchup;
use super::resemblance::{Resemblance, resemblance, shared_properties};
use super::sides::{is_named, is_old};
use super::tags::{Agreement, TagTable};
use super::variant::Variant;
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

const MAX_TRIALS_PER_BRANCH: usize = 8;
const MAX_RANKED_BRANCHES: usize = 100;

pub(super) struct Branches<'c, 'a> {
    comparer: &'c Comparer<'c, 'a>,
    pair: &'c Pair<'a>,
    senders: &'c [Rc<Variant<'a>>],
    receivers: &'c [Rc<Variant<'a>>],
    identifier: Identifier<'c, 'a>,
    /// Per sender: the position of the receiver that has its name, text or tag.
    counterparts: Vec<Option<usize>>,
    /// Per receiver: whether it is no sender's counterpart.
    is_free: Vec<bool>,
    /// `None` if no sender needed it.
    tags: Option<TagTable<'a>>,
}

/// The alternatives among which a receiver is sought.
struct Scope<'c, 'a> {
    /// A named type that is a branch on both sides. Only the alternatives inside it take part.
    enclosing_type: Option<Node<'a>>,
    /// Arrays or objects.
    container: Types,
    /// The positions of the receivers.
    candidates: Vec<usize>,
    /// The senders without a counterpart, which compete for the candidates.
    unmatched_senders: Vec<&'c Variant<'a>>,
}

/// How much speaks for a receiver being what a sender became. Earlier fields weigh more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    has_same_name: bool,
    resemblance: Resemblance,
    outer_score: usize,
    evidence: Evidence,
}

impl<'c, 'a> Branches<'c, 'a> {
    pub fn new(
        comparer: &'c Comparer<'c, 'a>,
        pair: &'c Pair<'a>,
        alternatives: &'c Alternatives<'a>,
    ) -> Self {
        let mut branches = Branches {
            comparer,
            pair,
            senders: &alternatives.senders,
            receivers: &alternatives.receivers,
            identifier: Identifier::new(comparer, alternatives),
            counterparts: Vec::new(),
            is_free: vec![true; alternatives.receivers.len()],
            tags: None,
        };
        // Alternatives mostly keep their order, so each search starts after the last find.
        let mut start = 0;
        for sender in &alternatives.senders {
            let counterpart = branches.find_counterpart(sender, start);
            if let Some(position) = counterpart {
                branches.is_free[position] = false;
                start = position + 1;
            }
            branches.counterparts.push(counterpart);
        }
        if branches.has_unmatched_objects() {
            let tags = TagTable::new(comparer, alternatives);
            branches.pair_by_tag(&tags);
            branches.tags = Some(tags);
        }
        branches
    }

    fn has_unmatched_objects(&self) -> bool {
        let mut senders = self.senders.iter().zip(&self.counterparts);
        senders
            .any(|(sender, counterpart)| counterpart.is_none() && !sender.properties().is_empty())
    }

    /// Pairs each sender that has the tag of just one free receiver, unless another sender that
    /// its tags do not tell apart has the same claim.
    fn pair_by_tag(&mut self, tags: &TagTable<'a>) {
        let mut claims = Vec::new();
        for sender in (0..self.senders.len()).filter(|&it| self.counterparts[it].is_none()) {
            let mut receivers = (0..self.receivers.len())
                .filter(|&it| self.is_free[it] && tags.agreement(sender, it) == Agreement::Same);
            if let (Some(receiver), None) = (receivers.next(), receivers.next()) {
                claims.push((sender, receiver));
            }
        }
        for &(sender, receiver) in &claims {
            let is_disputed = claims.iter().any(|&(other, claimed)| {
                other != sender && claimed == receiver && !tags.tells_senders_apart(sender, other)
            });
            if !is_disputed {
                self.counterparts[sender] = Some(receiver);
                self.is_free[receiver] = false;
            }
        }
    }

    fn agreement(&self, sender: usize, receiver: usize) -> Agreement {
        match &self.tags {
            Some(tags) => tags.agreement(sender, receiver),
            None => Agreement::Unknown,
        }
    }

    /// A receiver with another tag is another alternative, unless little but the tag differs.
    fn may_become(&self, index: usize, position: usize) -> bool {
        let (sender, receiver) = (&self.senders[index], &self.receivers[position]);
        self.agreement(index, position) != Agreement::Conflict
            || self.is_free[position] && resemblance(self.comparer, sender, receiver).is_close()
    }

    fn find_counterpart(&self, sender: &Variant<'a>, start: usize) -> Option<usize> {
        let mut best = None;
        let mut best_score = None;
        for position in (start..self.receivers.len()).chain(0..start) {
            let identity = self.identifier.identity(sender, &self.receivers[position]);
            let outer_branches_agree = identity.weakest > Evidence::None;
            let is_same = match identity.innermost {
                Evidence::Sure => true,
                Evidence::Name => outer_branches_agree,
                Evidence::Position | Evidence::None => false,
            };
            let score = Some((identity.innermost, identity.outer_score));
            if is_same && score > best_score {
                best = Some(position);
                best_score = score;
                if identity.innermost == Evidence::Sure && outer_branches_agree {
                    break;
                }
            }
        }
        best
    }

    /// The receiver that has the name, text or tag of the sender at `index`.
    pub fn counterpart(&self, index: usize) -> Option<&'c Rc<Variant<'a>>> {
        self.counterparts[index].map(|position| &self.receivers[position])
    }

    /// The receiver with which to compare the arrays or objects of the sender at `index`.
    pub fn receiver_for(&self, index: usize, container: Types) -> Option<&'c Rc<Variant<'a>>> {
        if let Some(counterpart) = self.counterpart(index)
            && counterpart.types.meets(container)
        {
            return Some(counterpart);
        }
        let sender = &self.senders[index];
        let open_to_sender = |mut scope: Scope<'c, 'a>| {
            scope
                .candidates
                .retain(|&position| self.may_become(index, position));
            scope
        };
        let everywhere = || open_to_sender(self.scope(None, container));
        let position = match self.inner_scope(sender, container) {
            Some(inner) => self
                .choose(sender, &open_to_sender(inner))
                .or_else(|| self.covering(sender, &everywhere())),
            None => self.choose(sender, &everywhere()),
        };
        Some(&self.receivers[position?])
    }

    /// A receiver from the same inner choice as the sender, which is where it is missed.
    pub fn sibling(&self, index: usize) -> Option<&'c Rc<Variant<'a>>> {
        for enclosing in enclosing_types(self.comparer.sides, &self.senders[index]) {
            for receiver in self.receivers {
                if self.branches_inside(receiver, Some(enclosing)).is_some() {
                    return Some(receiver);
                }
            }
        }
        None
    }

    /// The innermost named type around the sender, if the receiver has alternatives in it too.
    fn inner_scope(&self, sender: &Variant<'a>, container: Types) -> Option<Scope<'c, 'a>> {
        let outwards = sender.branches.iter().rev();
        let mut schemas = outwards.map(|&branch| self.comparer.sides.resolved(branch));
        let enclosing = schemas.find(|&schema| is_named(schema))?;
        let scope = self.scope(Some(enclosing), container);
        if scope.candidates.is_empty() {
            return None;
        }
        Some(scope)
    }

    fn scope(&self, enclosing_type: Option<Node<'a>>, container: Types) -> Scope<'c, 'a> {
        let takes_part = |variant: &Variant<'a>| {
            variant.types.meets(container)
                && self.branches_inside(variant, enclosing_type).is_some()
        };
        let mut candidates: Vec<usize> = (0..self.receivers.len()).collect();
        candidates.retain(|&position| takes_part(&self.receivers[position]));
        let mut unmatched_senders = Vec::new();
        for (sender, counterpart) in self.senders.iter().zip(&self.counterparts) {
            let has_room = unmatched_senders.len() < MAX_RANKED_BRANCHES;
            if has_room && counterpart.is_none() && takes_part(sender) {
                unmatched_senders.push(sender.as_ref());
            }
        }
        Scope {
            enclosing_type,
            container,
            candidates,
            unmatched_senders,
        }
    }

    /// The branches that a variant took inside a named type. `None` if it is not in that type.
    fn branches_inside<'v>(
        &self,
        variant: &'v Variant<'a>,
        enclosing_type: Option<Node<'a>>,
    ) -> Option<&'v [Node<'a>]> {
        let Some(enclosing) = enclosing_type else {
            return Some(&variant.branches);
        };
        let sides = self.comparer.sides;
        let position = variant.branches.iter().rposition(|&branch| {
            let schema = sides.resolved(branch);
            if is_old(schema) == is_old(enclosing) {
                schema == enclosing
            } else {
                sides.is_same_type(schema, enclosing)
            }
        })?;
        Some(&variant.branches[position + 1..])
    }

    /// Whether the variant is all there is in the scope, rather than one branch of a choice.
    fn is_whole(&self, variant: &Variant<'a>, scope: &Scope<'c, 'a>) -> bool {
        let branches = self.branches_inside(variant, scope.enclosing_type);
        branches.is_some_and(|branches| branches.is_empty())
    }

    fn choose(&self, sender: &Rc<Variant<'a>>, scope: &Scope<'c, 'a>) -> Option<usize> {
        if let [only] = scope.candidates[..]
            && self.is_evident(sender, only, scope)
        {
            return Some(only);
        }
        if let Some(covering) = self.covering(sender, scope) {
            return Some(covering);
        }
        if self.is_split(sender, scope) {
            return None;
        }
        self.most_alike(sender, scope)
    }

    /// Whether the only candidate stands for the sender, however unlike the two are.
    fn is_evident(&self, sender: &Variant<'a>, only: usize, scope: &Scope<'c, 'a>) -> bool {
        let receiver = &self.receivers[only];
        let are_last_left = self.is_free[only] && scope.unmatched_senders.len() <= 1;
        match (self.is_whole(sender, scope), self.is_whole(receiver, scope)) {
            (false, false) => false,
            (true, _) => are_last_left,
            // Unnamed branches may spell out the cases of what is one plain object opposite.
            (false, true) => {
                let is_unnamed = branch_name(self.comparer.sides, sender).is_none();
                are_last_left || is_unnamed && shared_properties(sender, receiver) > 0
            }
        }
    }

    /// One schema that became several branches is like none of them alone.
    fn is_split(&self, sender: &Variant<'a>, scope: &Scope<'c, 'a>) -> bool {
        let is_piece = |position: usize| {
            self.is_free[position] && declares_all(&self.receivers[position], sender)
        };
        let pieces = scope.candidates.iter().filter(|&&it| is_piece(it));
        self.is_whole(sender, scope) && pieces.count() > 1
    }

    /// A receiver that accepts every value of the sender and knows every property in it.
    fn covering(&self, sender: &Rc<Variant<'a>>, scope: &Scope<'c, 'a>) -> Option<usize> {
        // To an old object that names no properties, new ones are not another alternative.
        let is_sender_new = sender.parts.first().is_some_and(|&part| !is_old(part));
        let takes_any_name = |receiver: &Variant| is_sender_new && !receiver.has("properties");
        let disqualifies = |gap: &Gap<'a>| match gap.cause {
            Cause::Undeclared(_) => !takes_any_name(&gap.receiver),
            _ => gap.rejects(),
        };

        let mut candidates = scope.candidates.clone();
        candidates.retain(|&position| {
            let receiver = &self.receivers[position];
            takes_any_name(receiver) || declares_all(receiver, sender)
        });
        // Trials are dear, so only the most promising are made.
        candidates.sort_by_cached_key(|&position| {
            let receiver = &self.receivers[position];
            let identity = self.identifier.identity(sender, receiver);
            Reverse((
                self.identifier.have_same_outline(sender, receiver),
                self.is_free[position],
                identity.outer_score,
                identity.innermost,
            ))
        });
        candidates.truncate(MAX_TRIALS_PER_BRANCH);
        candidates.into_iter().find(|&position| {
            let receiver = &self.receivers[position];
            let mut trial = Matchup::new(self.comparer, self.pair, sender, receiver);
            containers::compare(&mut trial, scope.container);
            self.comparer
                .has_no_gap(Rc::new(trial.found), &disqualifies)
        })
    }

    /// The free receiver that is most like the sender, unless another sender is more like it.
    fn most_alike(&self, sender: &Variant<'a>, scope: &Scope<'c, 'a>) -> Option<usize> {
        let free = scope.candidates.iter().filter(|&&it| self.is_free[it]);
        let (best_rank, Reverse(best)) = free
            .take(MAX_RANKED_BRANCHES)
            .map(|&it| (self.rank(sender, &self.receivers[it]), Reverse(it)))
            .max()?;
        let receiver = &self.receivers[best];

        let sides = self.comparer.sides;
        let is_alike = match (branch_name(sides, sender), branch_name(sides, receiver)) {
            (Some(sent), Some(received)) => sent == received || best_rank.resemblance.is_strong(),
            _ if sender.has("properties") && receiver.has("properties") => {
                shared_properties(sender, receiver) > 0
            }
            _ => true,
        };
        let mut competitors = scope.unmatched_senders.iter();
        if !is_alike || competitors.any(|other| self.rank(other, receiver) > best_rank) {
            return None;
        }
        Some(best)
    }

    fn rank(&self, sender: &Variant<'a>, receiver: &Variant<'a>) -> Rank {
        let identity = self.identifier.identity(sender, receiver);
        Rank {
            has_same_name: identity.innermost == Evidence::Name,
            resemblance: resemblance(self.comparer, sender, receiver),
            outer_score: identity.outer_score,
            evidence: identity.innermost,
        }
    }
}

fn declares_all(receiver: &Variant, sender: &Variant) -> bool {
    sender.property_names().all(|name| receiver.declares(name))
}
