//! Turns a gap into a difference: which rule it breaks, at which node, and in what words.
//!
//! The rule follows from the cause of the gap, the shift and the direction. A narrowed request and
//! a widened response harm peers; a widened request and a narrowed response are only listed.

mod difference;
mod members;
mod revision;
mod subtypes;
mod values;

pub(super) use self::difference::{Difference, SCHEMA, Shift};
pub(super) use self::members::merge_alternatives;

use self::difference::Shift::{Narrowed, Widened};
use self::revision::Revision;
use super::channel::Direction;
use super::gap::{Cause, Gap};
use super::sides::Sides;

/// `None` for a gap that another one tells better.
pub(super) fn judge<'a>(
    sides: &Sides<'_, 'a>,
    gap: &Gap<'a>,
    shift: Shift,
    direction: Direction,
) -> Option<Difference<'a>> {
    let (old, new) = match shift {
        Narrowed => (&gap.sender, &gap.receiver),
        Widened => (&gap.receiver, &gap.sender),
    };
    let revision = &Revision {
        sides,
        old,
        new,
        shift,
        direction,
    };
    let difference = match (&gap.cause, shift) {
        (&Cause::Type { sent, received }, _) => values::type_changed(revision, sent, received),
        (&Cause::Stricter(keywords), _) => values::limit_changed(revision, keywords),
        (Cause::Constraint(keywords, expectation), _) => {
            values::constraint_changed(revision, keywords, expectation.as_deref())
        }
        (&Cause::Undecided(keywords), _) => values::undecided(revision, keywords),
        (Cause::Unlisted(values, enumeration), _) => {
            values::enumeration_changed(revision, values, *enumeration)
        }
        (Cause::Forbidden(name), _) => values::property_forbidden(revision, name),
        (&Cause::Unread(keyword), _) => values::unread(revision, keyword)?,
        (&Cause::Harmless(keywords), _) => revision.keywords(keywords, "changed"),
        (&Cause::Overlap(choice), _) => values::branches_overlap(revision, choice),

        (Cause::Alternative, _) => members::alternative_changed(revision, &gap.sender)?,
        (&Cause::Undeclared(property), Narrowed) => members::property_removed(revision, property),
        (&Cause::Undeclared(property), Widened) => members::property_added(revision, property)?,
        (&Cause::Required(entry), Narrowed) => members::now_required(revision, entry)?,
        (&Cause::Required(entry), Widened) => members::no_longer_required(revision, entry)?,
        (&Cause::Condition(keyword), Narrowed) => members::condition_tightened(revision, keyword),
        (&Cause::Condition(keyword), Widened) => members::condition_loosened(revision, keyword),

        (Cause::Default, Narrowed) => values::default_changed(revision),
        (&Cause::Encoding(keywords), Narrowed) => values::encoding_changed(revision, keywords),
        // Each of these is found both ways, and told once.
        (Cause::Default | Cause::Encoding(_), Widened) => return None,

        (&Cause::Discriminator(sent), _) => subtypes::discriminator_changed(revision, sent),
        (&Cause::Subtype(discriminator, subtype), _) => {
            subtypes::subtype_changed(revision, discriminator, subtype)
        }
        (Cause::Retagged(selectors), _) => subtypes::retagged(revision, selectors)?,
    };
    Some(difference)
}
