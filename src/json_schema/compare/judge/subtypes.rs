//! Differences in a discriminator, its subtypes and their tags.

use super::difference::Shift::{Narrowed, Widened};
use super::difference::{Difference, FormerName, SCHEMA};
use super::revision::Revision;
use crate::diagnostic::{Rule, list};
use crate::json_schema::compare::channel::Direction::{Request, Response};
use crate::json_schema::compare::gap::Selector;
use crate::json_schema::compare::hierarchy::{Subtype, tag_property};
use crate::json_schema::compare::tags::are_disjoint;
use crate::syntax::tree::Node;

/// `sent` is a discriminator that the other side lacks, or has on another property.
pub(super) fn discriminator_changed<'a>(
    revision: &Revision<'_, 'a>,
    sent: Node<'a>,
) -> Difference<'a> {
    let mut difference = revision.keywords(&["discriminator"], "changed");
    if revision.shift == Widened {
        return difference;
    }
    difference.rule = Some(Rule::WireFormatChanged);
    let before = tag_property(sent);
    if let Some(after) = revision.new.keyword("discriminator").map(tag_property) {
        difference.message =
            format!("the discriminator of {SCHEMA} changed from `{before}` to `{after}`");
    }
    difference
}

/// A new subtype in a response is valid by the old schema, like a new value of an enumeration
/// that clients may have closed. So it is only a warning.
pub(super) fn subtype_changed<'a>(
    revision: &Revision<'_, 'a>,
    discriminator: Node<'a>,
    subtype: Subtype<'a>,
) -> Difference<'a> {
    let mut difference = Difference {
        rule: match (revision.shift, revision.direction) {
            (Narrowed, Request) => Some(Rule::MemberRemoved),
            (Widened, Response) => Some(Rule::ClosedEnumExtended),
            (Narrowed, Response) | (Widened, Request) => None,
        },
        aspect: subtype.tag.to_owned(),
        message: format!(
            "{SCHEMA} {} the subtype `{}`",
            revision.shift.verb(),
            subtype.tag
        ),
        former_names: vec![former_name(revision)],
        ..Difference::default()
    };
    match revision.shift {
        Narrowed => {
            difference.place = revision.new.keyword("discriminator");
            difference.was = Some(subtype.schema);
        }
        Widened => difference.place = Some(discriminator),
    }
    difference
}

/// The sender has a tag for a subtype that the receiver does not.
pub(super) fn retagged<'a>(
    revision: &Revision<'_, 'a>,
    [sent, received]: &[Selector<'a>; 2],
) -> Option<Difference<'a>> {
    let (old, new) = revision.old_and_new(sent, received);
    let property = tag_property(new.discriminator);
    let name = revision.sides.host.full_label(new.schema);
    let mut difference = Difference {
        place: Some(new.source),
        was: Some(old.source),
        aspect: "tag".to_owned(),
        former_names: vec![former_name(revision)],
        ..Difference::default()
    };
    if are_disjoint(&old.tags, &new.tags) {
        // This is found both ways, and told once.
        if revision.shift == Widened {
            return None;
        }
        let (before, after) = (list(&old.tags), list(&new.tags));
        difference.rule = Some(Rule::WireFormatChanged);
        difference.message =
            format!("the `{property}` that selects `{name}` changed from {before} to {after}");
        difference.help = Some(format!(
            "map {before} to it in the discriminator's `mapping`"
        ));
        return Some(difference);
    }
    let verb = revision.shift.verb();
    let tags = list(sent.tags.iter().filter(|tag| !received.tags.contains(tag)));
    difference.rule = match (revision.shift, revision.direction) {
        (Narrowed, Request) => Some(Rule::WireFormatChanged),
        (Widened, Response) => Some(Rule::ClosedEnumExtended),
        (Narrowed, Response) | (Widened, Request) => None,
    };
    difference.aspect = format!("tag {verb}");
    difference.message = format!("the `{property}` that selects `{name}` {verb} the value {tags}");
    Some(difference)
}

/// Every change to a mapping was once reported as one to the discriminator.
fn former_name<'a>(revision: &Revision<'_, 'a>) -> FormerName<'a> {
    FormerName {
        rule: Some(Rule::WireFormatChanged),
        place: revision.keywords(&["discriminator"], "").place,
        aspect: "discriminator".to_owned(),
    }
}
