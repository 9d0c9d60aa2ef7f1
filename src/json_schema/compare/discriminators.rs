//! Compares discriminators: the property that holds the tag, and what each tag selects.
//!
//! A subtype that is a branch of a choice is a variant, and only its tags are compared here. One
//! that merely extends the discriminator's schema is reached through no reference at all, so it is
//! paired here and returned as an edge.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::alternatives::common_part;
use super::comparer::Comparer;
use super::gap::{Cause, Selector};
use super::hierarchy::{Subtype, tag_property};
use super::matchup::Matchup;
use super::recipe::Step;
use super::resemblance::resemblance;
use super::sides::is_named;
use super::tags::{self, are_disjoint, pinned_tag};
use super::variant::Variant;
use crate::json_schema::{Link, mapping_targets};
use crate::syntax::tree::Node;

const MAX_RENAMED_SUBTYPES: usize = 100;

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        comparer,
        sender,
        receiver,
        ..
    } = *matchup;
    for sent in sender.keywords("discriminator") {
        let property = tag_property(sent);
        let on_property = |&it: &Node| tag_property(it) == property;
        let mut candidates: Vec<Node> = receiver
            .keywords("discriminator")
            .filter(on_property)
            .collect();
        candidates.sort_by_key(|&it| owner_name(it) != owner_name(sent));
        let Some(&received) = candidates.first() else {
            // A branch that pins its tag is told apart without a discriminator.
            if !receiver.has("discriminator")
                && pinned_tag(comparer.sides, sender, property).is_some()
            {
                matchup.gap(Cause::Harmless(&["discriminator"]), []);
            } else {
                matchup.gap(Cause::Discriminator(sent), []);
            }
            continue;
        };
        compare_own_tags(matchup, property);
        compare_subtypes(matchup, sent, received);
        compare_remote_targets(matchup, sent, received);
    }
}

fn owner_name(discriminator: Node<'_>) -> &str {
    discriminator.parent().map_or("", Node::key)
}

fn compare_own_tags(matchup: &mut Matchup, property: &str) {
    let Matchup {
        comparer,
        sender,
        receiver,
        ..
    } = *matchup;
    // A changed constant is reported as that.
    if let Some(sent) = pinned_tag(comparer.sides, sender, property)
        && pinned_tag(comparer.sides, receiver, property).is_some_and(|received| received != sent)
    {
        return;
    }
    if let Some(sent) = tags::selector(comparer, sender, property)
        && let Some(received) = tags::selector(comparer, receiver, property)
    {
        compare_selectors(matchup, sent, received);
    }
}

fn compare_selectors<'a>(
    matchup: &mut Matchup<'_, 'a>,
    sent: Selector<'a>,
    received: Selector<'a>,
) {
    if sent.tags.iter().any(|tag| !received.tags.contains(tag)) {
        matchup.gap(Cause::Retagged(Box::new([sent, received])), []);
    }
}

/// A mapping that leads to another server cannot be followed, so its text has to stay.
fn compare_remote_targets<'a>(matchup: &mut Matchup<'_, 'a>, sent: Node<'a>, received: Node<'a>) {
    let sides = matchup.comparer.sides;
    let remote = |discriminator: Node<'a>| -> Vec<(&str, &str)> {
        let is_remote = |&entry: &Node<'a>| sides.of(entry).other_link(entry) == Some(Link::Remote);
        let entries = mapping_targets(discriminator).filter(is_remote);
        entries.map(|entry| (entry.key(), entry.text())).collect()
    };
    let kept = remote(received);
    if remote(sent).iter().any(|entry| !kept.contains(entry)) {
        matchup.gap(Cause::Undecided(&["discriminator"]), []);
    }
}

/// One subtype with all its tags.
struct Tagged<'a> {
    subtype: Subtype<'a>,
    selector: Selector<'a>,
    variant: Rc<Variant<'a>>,
}

fn compare_subtypes<'a>(matchup: &mut Matchup<'_, 'a>, sent: Node<'a>, received: Node<'a>) {
    let Matchup {
        comparer,
        sender,
        receiver,
        ..
    } = *matchup;
    let senders = tagged(comparer, sent, subtypes_of(comparer, sender, sent));
    if senders.is_empty() {
        return;
    }
    let mut known = subtypes_of(comparer, receiver, received);
    if sender.branches.is_empty() != receiver.branches.is_empty()
        || sent.parent() == sender.parts.first().copied()
    {
        let all = comparer
            .hierarchy
            .subtypes(comparer.sides.of(received), received);
        known.extend(all.iter().filter(|it| it.is_branch));
    }
    let receivers = tagged(comparer, received, known);

    let counterparts = pair_subtypes(comparer, &senders, &receivers);
    for (own, counterpart) in senders.into_iter().zip(counterparts) {
        let Some(position) = counterpart else {
            if !is_mapped_to_unreadable_file(comparer, received, own.subtype.tag) {
                matchup.gap(Cause::Subtype(sent, own.subtype), []);
            }
            continue;
        };
        let other = &receivers[position];
        matchup.edge(
            Step::Same,
            vec![own.subtype.schema],
            vec![other.subtype.schema],
        );
        let is_pinned =
            |it: &Tagged<'a>| pinned_tag(comparer.sides, &it.variant, tag_property(sent)).is_some();
        let has_mapping = own.subtype.entry.is_some() || other.subtype.entry.is_some();
        if has_mapping || !is_pinned(&own) || !is_pinned(other) {
            compare_selectors(matchup, own.selector, other.selector.clone());
        }
    }
}

/// The subtypes, other than branches, that a value of the variant may turn out to be.
fn subtypes_of<'a>(
    comparer: &Comparer<'_, 'a>,
    variant: &Variant<'a>,
    discriminator: Node<'a>,
) -> Vec<Subtype<'a>> {
    let owner = discriminator.parent();
    // Of a choice beside the discriminator, the first branch answers for the whole.
    let opens_choice = |branch: &Node<'a>| {
        let choice = branch.parent().filter(|choice| choice.parent() == owner);
        choice.is_some_and(|choice| choice.children().next() == Some(*branch))
    };
    let schema = if variant.branches.iter().any(opens_choice) {
        owner
    } else {
        // An unnamed schema without properties only wraps the next.
        let mut parts = tags::innermost_parts(comparer.sides, variant)
            .iter()
            .copied();
        parts
            .find(|&part| Some(part) == owner || is_named(part) || part.get("properties").is_some())
    };
    let resolver = comparer.sides.of(discriminator);
    match schema {
        Some(schema) => comparer
            .hierarchy
            .subtypes_below(resolver, discriminator, schema),
        None => Vec::new(),
    }
}

fn tagged<'a>(
    comparer: &Comparer<'_, 'a>,
    discriminator: Node<'a>,
    mut subtypes: Vec<Subtype<'a>>,
) -> Vec<Tagged<'a>> {
    subtypes.sort_by_key(|it| (it.schema.file.index, it.schema.index));
    let mut all = Vec::new();
    for own in subtypes.chunk_by(|a, b| a.schema == b.schema) {
        let schemas = [own[0].schema];
        let variant = common_part(comparer.sides.of(discriminator), &schemas);
        let variant = variant.unwrap_or_else(|| Rc::new(Variant::bare(&schemas)));
        let pinned = || pinned_tag(comparer.sides, &variant, tag_property(discriminator));
        all.push(Tagged {
            subtype: own[0],
            selector: tags::selector_of(discriminator, own, pinned),
            variant,
        });
    }
    all
}

/// For each sender, the position of the receiver that has its tag, or else its name, or else
/// looks like it.
fn pair_subtypes<'a>(
    comparer: &Comparer<'_, 'a>,
    senders: &[Tagged<'a>],
    receivers: &[Tagged<'a>],
) -> Vec<Option<usize>> {
    let mut by_tag = FxHashMap::default();
    let mut by_name = FxHashMap::default();
    for (position, receiver) in receivers.iter().enumerate() {
        by_tag.extend(receiver.selector.tags.iter().map(|tag| (tag, position)));
        by_name.insert(receiver.subtype.schema.key(), position);
    }
    by_name.remove("");

    let mut counterparts = Vec::new();
    for sender in senders {
        let same_tag = sender
            .selector
            .tags
            .iter()
            .find_map(|tag| by_tag.get(tag))
            .copied();
        let same_name = by_name.get(sender.subtype.schema.key()).copied();
        // A mapping that gives the old schema another tag has moved the tag, not edited the schema.
        // And a namesake that has the tag comes before another schema that claims it too.
        let is_namesake_meant = same_name.is_some_and(|position| {
            let namesake = &receivers[position];
            namesake.subtype.entry.is_some()
                || !are_disjoint(&namesake.selector.tags, &sender.selector.tags)
        });
        counterparts.push(if is_namesake_meant {
            same_name
        } else {
            same_tag.or(same_name)
        });
    }

    let mut free: Vec<usize> = (0..receivers.len()).collect();
    free.retain(|&position| !counterparts.contains(&Some(position)));
    free.truncate(MAX_RENAMED_SUBTYPES);
    for (sender, counterpart) in senders.iter().zip(&mut counterparts) {
        let is_renamed = |&position: &usize| {
            resemblance(comparer, &sender.variant, &receivers[position].variant).is_close()
        };
        if counterpart.is_none()
            && let Some(index) = free.iter().position(is_renamed)
        {
            *counterpart = Some(free.remove(index));
        }
    }
    counterparts
}

/// Whether the tag leads to a file that cannot be read, which is said elsewhere.
fn is_mapped_to_unreadable_file<'a>(
    comparer: &Comparer<'_, 'a>,
    discriminator: Node<'a>,
    tag: &str,
) -> bool {
    let entry = discriminator.get("mapping").and_then(|it| it.get(tag));
    let link = entry.and_then(|entry| comparer.sides.of(entry).other_link(entry));
    link == Some(Link::Unreadable)
}
