//! Decides one level of "every value of the sender fits the receiver".
//!
//! Both are split into variants, which `level` compares. What lies inside their objects and arrays
//! is not compared here, but returned as edges.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::alternatives::{self, CHOICE_KEYWORDS, Variants};
use super::comparer::{Alternatives, Comparer};
use super::gap::{Cause, Gap, Inclusion, Keywords, Pair};
use super::level::Level;
use super::likeness::Likenesses;
use super::overlap;
use super::sides::{Sides, is_old};
use super::variant::Variant;
use crate::syntax::tree::Node;

impl<'m, 'a> Comparer<'m, 'a> {
    pub fn new(sides: &'m Sides<'m, 'a>, likenesses: Likenesses<'a>) -> Self {
        Comparer::deciding_by(decide, sides, likenesses)
    }
}

fn decide<'a>(comparer: &Comparer<'_, 'a>, pair: &Pair<'a>) -> Inclusion<'a> {
    let alternatives = comparer.alternatives(pair);
    let Some(alternatives) = alternatives.or_else(|| without_shared_choices(comparer, pair)) else {
        let sender = Rc::new(Variant::bare(&pair.sender));
        let receiver = Rc::new(Variant::bare(&pair.receiver));
        return undecided(sender, receiver, &["allOf", "anyOf", "oneOf"]);
    };
    let Alternatives { senders, receivers } = &alternatives;
    if senders.is_empty() {
        return Inclusion::default();
    }
    if receivers.is_empty() {
        let receiver = Rc::new(Variant::bare(&pair.receiver));
        return undecided(senders[0].clone(), receiver, CHOICE_KEYWORDS);
    }
    let mut variants = senders.iter().chain(receivers);
    if variants.any(|variant| !variant.unresolved.is_empty()) {
        return decide_with_unresolved(comparer, pair, &alternatives);
    }
    let mut found = compare_alternatives(comparer, pair, &alternatives);
    let is_new_branch = |gap: &Gap| matches!(gap.cause, Cause::Alternative);
    if found.gaps.iter().any(is_new_branch) && is_only_narrowed(comparer, pair) {
        found.gaps.retain(|gap| !is_new_branch(gap));
    }
    found
        .gaps
        .extend(overlap::find(comparer, pair, &alternatives));
    found
}

/// Whether one of several new schemas fits the receiver by itself. The others can only narrow it,
/// although their branches, combined with its own, look like new alternatives.
fn is_only_narrowed<'a>(comparer: &Comparer<'_, 'a>, pair: &Pair<'a>) -> bool {
    let fits = |&schema: &Node<'a>| {
        !is_old(schema)
            && comparer.is_within(&[schema], &pair.receiver, pair.channel, &Gap::rejects)
    };
    pair.sender.len() > 1 && pair.sender.iter().any(fits)
}

fn compare_alternatives<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
    alternatives: &Alternatives<'a>,
) -> Inclusion<'a> {
    let level = Level::new(comparer, pair, alternatives);
    let mut found = Inclusion::default();
    for index in 0..alternatives.senders.len() {
        found.append(level.compare_sender(index));
    }
    found
        .gaps
        .retain(|gap| !is_in_another_branch(gap, &alternatives.receivers));
    found
}

/// Nothing is known of a reference that is remote or leads nowhere, except that it equals itself.
/// So variants are compared in groups that have the same such references, and a remote branch
/// neither hides nor stands in for the branches beside it.
fn decide_with_unresolved<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
    alternatives: &Alternatives<'a>,
) -> Inclusion<'a> {
    let sent = by_unresolved_references(&alternatives.senders);
    let mut received = by_unresolved_references(&alternatives.receivers);
    let has_new_reference = received
        .keys()
        .any(|it| !it.is_empty() && !sent.contains_key(it));
    let mut found = Inclusion::default();
    let mut is_undecided = false;
    for (references, senders) in sent {
        let Some(receivers) = received.remove(&references) else {
            is_undecided = true;
            continue;
        };
        let mut group = compare_alternatives(comparer, pair, &Alternatives { senders, receivers });
        // What seems lost may have moved behind the new reference.
        if has_new_reference && group.gaps.iter().any(Gap::rejects) {
            is_undecided = true;
            group.gaps.retain(|gap| !gap.rejects());
        }
        found.append(group);
    }
    // A file that cannot be read is reported as such, and makes its APIs `unknown`.
    if is_undecided && !meets_unreadable_file(comparer.sides, alternatives) {
        let Alternatives { senders, receivers } = alternatives;
        found.append(undecided(
            senders[0].clone(),
            receivers[0].clone(),
            &["$ref"],
        ));
    }
    found
}

fn undecided<'a>(
    sender: Rc<Variant<'a>>,
    receiver: Rc<Variant<'a>>,
    keywords: Keywords,
) -> Inclusion<'a> {
    let gap = Gap {
        cause: Cause::Undecided(keywords),
        sender,
        receiver,
        recipes: Vec::new(),
    };
    Inclusion {
        gaps: vec![gap],
        ..Inclusion::default()
    }
}

/// For schemas with too many alternatives. A choice that both sides have cannot tell them apart,
/// and leaving it out keeps the product of the choices small.
fn without_shared_choices<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
) -> Option<Alternatives<'a>> {
    let sending = comparer.sending_side(pair);
    let receiving = comparer.receiving_side(pair);
    let mut choices = Vec::new();
    for (resolver, schemas) in [(sending, &pair.sender), (receiving, &pair.receiver)] {
        let common = alternatives::common_part(resolver, schemas)?;
        for key in CHOICE_KEYWORDS {
            choices.extend(common.keywords(key));
        }
    }
    let is_shared = |choice: Node<'a>| {
        choices.iter().any(|&other| {
            is_old(other) != is_old(choice)
                && other.key() == choice.key()
                && comparer.is_same(choice, other)
        })
    };
    Some(Alternatives {
        senders: alternatives::variants_without(sending, &pair.sender, &is_shared)?,
        receivers: alternatives::variants_without(receiving, &pair.receiver, &is_shared)?,
    })
}

fn by_unresolved_references<'a>(
    variants: &Variants<'a>,
) -> BTreeMap<BTreeSet<&'a str>, Variants<'a>> {
    let mut groups: BTreeMap<_, Variants> = BTreeMap::new();
    for variant in variants {
        let references = variant.unresolved.iter().map(|it| it.text_of("$ref"));
        groups
            .entry(references.collect())
            .or_default()
            .push(variant.clone());
    }
    groups
}

fn meets_unreadable_file<'a>(sides: &Sides<'_, 'a>, alternatives: &Alternatives<'a>) -> bool {
    let variants = alternatives.senders.iter().chain(&alternatives.receivers);
    let mut schemas = variants.flat_map(|variant| &variant.unresolved);
    schemas.any(|&schema| sides.of(schema).reach([schema]).meets_unreadable_file)
}

/// When one schema is split into branches, a property is not gone as long as some branch has it.
/// Nor is one under a condition, whose branch was taken for a sibling without any condition.
fn is_in_another_branch(gap: &Gap, receivers: &[Rc<Variant>]) -> bool {
    let Cause::Undeclared(property) = gap.cause else {
        return false;
    };
    let name = property.key();
    if !gap.sender.branches.is_empty() {
        let has_it_under_condition =
            |it: &Rc<Variant>| !it.conditional_declarations(name).is_empty();
        return !gap.sender.declares(name)
            && gap.receiver.constraints.is_empty()
            && receivers.iter().any(has_it_under_condition);
    }
    !gap.receiver.declares(name) && receivers.iter().any(|receiver| receiver.may_declare(name))
}
