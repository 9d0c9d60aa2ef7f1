//! Compares discriminators: the property that names a value's subtype, and what each name means.

use super::gap::Cause;
use super::matchup::Matchup;
use super::recipe::Step;
use super::sides::Sides;
use super::variant::Variant;
use crate::syntax::tree::Node;

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    let sides = matchup.comparer.sides;
    let Some(sent) = sender.keyword("discriminator") else {
        return;
    };
    let Some(received) = receiver.keyword("discriminator") else {
        matchup.gap(Cause::Discriminator, []);
        return;
    };
    // A schema that extends the parent inherits the discriminator, but not the other subtypes.
    let is_parent = sender.branches.is_empty() && sender.parts.first().copied() == sent.parent();
    let known = sides.of(received).subtypes(received);
    let mut is_changed = property_name(sent) != property_name(received);
    for (tag, subtype) in sides.of(sent).subtypes(sent) {
        let name = subtype.key();
        let Some(&(_, counterpart)) = known.iter().find(|(known_tag, _)| *known_tag == tag) else {
            // A tag that went with its branch is told as the removal of that branch.
            let is_retagged = tag != name && has_branch_named(sides, receiver, name);
            is_changed |= is_retagged || !has_branch_named(sides, sender, name);
            continue;
        };
        let is_still_mapped = known.iter().any(|(_, kept)| kept.key() == name);
        if counterpart.key() != name && is_still_mapped {
            is_changed = true;
        } else if is_parent {
            matchup.edge(Step::Same, vec![subtype], vec![counterpart]);
        }
    }
    if is_changed {
        matchup.gap(Cause::Discriminator, []);
    }
}

/// In Swagger the discriminator is nothing but this name.
fn property_name(discriminator: Node<'_>) -> &str {
    let name = discriminator.get("propertyName");
    name.unwrap_or(discriminator).text()
}

/// Whether one of the choices that the variant made offers a schema of this name.
fn has_branch_named<'a>(sides: &Sides<'_, 'a>, variant: &Variant<'a>, name: &str) -> bool {
    let choices = variant.branches.iter().filter_map(|branch| branch.parent());
    let mut offered = choices.flat_map(Node::children);
    offered.any(|branch| sides.resolved(branch).key() == name)
}
