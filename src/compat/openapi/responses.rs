//! The responses of an operation, by status.

use super::parameters::{self, ParameterList, Role};
use super::walk::Walk;
use super::{fields, media, unfollowed};
use crate::diagnostic::{Profile, Rule};
use crate::json_schema::compare::Direction;
use crate::model::openapi::{Media, Object, Operation, Response};
use crate::syntax::tree::Node;

pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
) {
    // The whole mapping may be a reference, though OpenAPI does not provide for that.
    let [old_site, new_site] = [old, new].map(|operation| operation.node.get("responses"));
    let unfollowed = unfollowed::compare(walk, "the response list", old_site, new_site, new.node);
    for was in &old.responses {
        match counterpart(was, &new.responses) {
            Some(now) => compare_response(walk, [old, new], was, now, direction),
            None if unfollowed.may_hold_removed() => {}
            None => report_removed(walk, was, new.node),
        }
    }
    for now in &new.responses {
        let mut olds = old.responses.iter();
        if olds.clone().any(|was| was.status() == now.status()) {
            continue;
        }
        if let Some(range) = olds.find(|was| is_in_range(now.status(), was.status())) {
            // Old clients read it as they read the range.
            compare_response(walk, [old, new], range, now, direction);
        }
        if !unfollowed.may_have_held_added() {
            report_added(walk, now, direction);
        }
    }
}

fn thing(response: &Response) -> String {
    format!("the {} response", response.status())
}

/// The response with the same status, or else one of which the other is the range.
fn counterpart<'r, 'a>(old: &Response, news: &'r [Response<'a>]) -> Option<&'r Response<'a>> {
    let status = old.status();
    if let Some(namesake) = news.iter().find(|new| new.status() == status) {
        return Some(namesake);
    }
    news.iter()
        .find(|new| is_in_range(status, new.status()) || is_in_range(new.status(), status))
}

/// `404` is in `4XX`.
fn is_in_range(status: &str, range: &str) -> bool {
    range.to_uppercase().ends_with("XX") && range.get(..1) == status.get(..1)
}

fn report_removed<'a>(walk: &mut Walk<'_, 'a>, old: &Response<'a>, operation: Node) {
    let thing = thing(old);
    let owner = operation.get("responses").unwrap_or(operation).name_span();
    if old.is_success() {
        let definition = old.node.unwrap_or(old.site);
        walk.report_removed(&thing, definition, old.site.name_span(), owner);
    } else {
        let message = format!("removed {thing} from `{}`", walk.name);
        walk.list(&thing, owner, message);
    }
}

fn report_added(walk: &mut Walk, new: &Response, direction: Direction) {
    let (thing, span) = (thing(new), new.site.name_span());
    // CAMARA's guidelines count a new error as a break.
    let is_camara = walk.new.profile == Profile::Camara;
    if is_camara && direction == Direction::Response && !new.is_success() {
        let message = format!("added {thing} to `{}`", walk.name);
        let finding = walk.finding(Rule::ResponseWidened, &thing, span, message);
        walk.report(&thing, finding);
    } else {
        walk.list_added(&thing, span);
    }
}

fn compare_response<'a>(
    walk: &mut Walk<'_, 'a>,
    [old_operation, new_operation]: [&Operation<'a>; 2],
    old: &Response<'a>,
    new: &Response<'a>,
    direction: Direction,
) {
    let (Some(was), Some(now)) = (old.node, new.node) else {
        unfollowed::compare(walk, &thing(old), [old.site], [new.site], new.site);
        return;
    };
    // Swagger has the media types outside the response.
    if !walk.new.is_swagger() && walk.comparer.is_same(was, now) {
        return;
    }
    let (base, head) = (walk.old, walk.new);
    let old_media = base.model.response_media(was, old_operation, base.document);
    let new_media = head.model.response_media(now, new_operation, head.document);
    walk.through([old.site, new.site], [was, now], |walk| {
        let media = [&old_media[..], &new_media[..]];
        compare_contents(walk, &thing(old), [was, now], media, direction);
    });
}

/// Compares two Response Objects, given their media types.
pub(super) fn compare_contents<'a>(
    walk: &mut Walk<'_, 'a>,
    thing: &str,
    [old, new]: [Node<'a>; 2],
    media: [&[Media<'a>]; 2],
    direction: Direction,
) {
    let old_headers = ParameterList::headers_of(walk.old, old);
    let new_headers = ParameterList::headers_of(walk.new, new);
    let role = Role::ResponseHeader;
    parameters::compare(walk, role, &old_headers, &new_headers, direction);
    media::compare(walk, thing, media, new, direction);
    list_links(walk, thing, old, new);
    fields::compare(walk, Object::Response, thing, [old, new]);
}

/// A link is advice on what to call next. It is in no message, so it cannot break one.
fn list_links<'a>(walk: &mut Walk<'_, 'a>, response: &str, old: Node<'a>, new: Node<'a>) {
    let namesake = |owner: Node<'a>, link: Node| owner.get("links")?.get(link.key());
    let mut edits = Vec::new();
    for was in old.each("links") {
        match namesake(new, was) {
            Some(now) if walk.says_the_same(was, now) => {}
            Some(now) => edits.push(("changed", was.key(), now)),
            None => edits.push(("removed", was.key(), new)),
        }
    }
    for now in new.each("links") {
        if namesake(old, now).is_none() {
            edits.push(("added", now.key(), now));
        }
    }
    for (verb, name, place) in edits {
        let thing = format!("the link `{name}` in {response}");
        let message = format!("{verb} {}", walk.described(&thing));
        walk.list(&thing, place.name_span(), message);
    }
}
