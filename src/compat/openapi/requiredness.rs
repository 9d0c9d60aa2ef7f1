//! Whether a parameter, header or body must be sent.

use super::walk::{Walk, place_of};
use crate::diagnostic::{Rule, Span};
use crate::json_schema::compare::Direction;
use crate::syntax::tree::Node;

/// `old` and `new` are objects that may have `required: true`.
pub(super) fn compare(walk: &mut Walk, thing: &str, old: Node, new: Node, direction: Direction) {
    let flags = [old, new].map(|object| object.flag("required"));
    let places = [old, new].map(|object| place_of(object, &["required"]));
    compare_flags(walk, thing, flags, places, direction);
}

pub(super) fn compare_flags(
    walk: &mut Walk,
    thing: &str,
    flags: [bool; 2],
    places: [Span; 2],
    direction: Direction,
) {
    let (state, breaks, rule) = match flags {
        [false, true] => ("now", Direction::Request, Rule::BecameRequired),
        [true, false] => ("no longer", Direction::Response, Rule::ResponseWidened),
        _ => return,
    };
    let message = format!("{} is {state} required", walk.described(thing));
    if direction == breaks {
        walk.report_change(rule, thing, places, message);
    } else {
        walk.list(thing, places[1], message);
    }
}

/// Something new breaks only the clients that must send it.
pub(super) fn report_added(
    walk: &mut Walk,
    thing: &str,
    span: Span,
    is_required: bool,
    direction: Direction,
) {
    if is_required && direction == Direction::Request {
        let message = format!("{} is new and required", walk.described(thing));
        let finding = walk.finding(Rule::RequiredAdded, thing, span, message);
        walk.report(thing, finding);
    } else {
        walk.list_added(thing, span);
    }
}
