//! The responses of an operation, by status.

use super::media;
use super::parameters::{self, ParameterList, Role};
use super::walk::{Edition, Walk};
use crate::diagnostic::{Profile, Rule};
use crate::json_schema::compare::Direction;
use crate::model::openapi::{Operation, Response};
use crate::syntax::tree::Node;

pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
) {
    for was in &old.responses {
        match counterpart(was, &new.responses) {
            Some(now) => compare_response(walk, [old, new], was, now, direction),
            None => report_removed(walk, was, new.node),
        }
    }
    for now in &new.responses {
        if old.responses.iter().all(|was| was.status() != now.status()) {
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

fn report_removed(walk: &mut Walk, old: &Response, operation: Node) {
    let thing = thing(old);
    let owner = operation.get("responses").unwrap_or(operation).name_span();
    if old.is_success() {
        walk.report_removed(&thing, old.site.name_span(), owner);
    } else {
        let message = format!("removed {thing} from `{}`", walk.name);
        walk.list(&thing, owner, message);
    }
}

fn report_added(walk: &mut Walk, new: &Response, direction: Direction) {
    let (thing, span) = (thing(new), new.site.name_span());
    // CAMARA's guidelines count a new error as a break.
    let is_camara = walk.new.document.profile == Profile::Camara;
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
        return;
    };
    // Swagger has the media types outside the response.
    if !walk.new.is_swagger() && walk.comparer.is_same(was, now) {
        return;
    }
    let (base, head) = (walk.old, walk.new);
    let (old_headers, new_headers) = (headers(base, was), headers(head, now));
    let old_media = base.model.response_media(was, old_operation, base.document);
    let new_media = head.model.response_media(now, new_operation, head.document);
    walk.through([old.site, new.site], [was, now], |walk| {
        let role = Role::ResponseHeader;
        parameters::compare(walk, role, &old_headers, &new_headers, direction);
        media::compare(walk, &thing(old), [&old_media, &new_media], now, direction);
    });
}

fn headers<'a>(edition: Edition<'_, 'a>, response: Node<'a>) -> ParameterList<'a> {
    ParameterList {
        parameters: edition.model.headers(response),
        path: "",
        owner: response,
        is_incomplete: false,
    }
}
