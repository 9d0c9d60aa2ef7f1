//! Compares one operation with its counterpart, and goes on into its callbacks.

use rustc_hash::FxHashSet;

use super::notifications::Notifications;
use super::walk::{Walk, place_of};
use super::{fields, requests, responses, security, unfollowed};
use crate::compat::changes::Entry;
use crate::diagnostic::Rule;
use crate::json_schema::compare::Direction;
use crate::model::openapi::{Object, OpenApi, Operation};
use crate::syntax::tree::Node;
use crate::syntax::url;

/// Limits for callbacks that hold callbacks.
const MOST_OPERATIONS: usize = 100_000;
const LONGEST_NAME: usize = 2000;

/// The old and new operations whose callbacks have been compared. One may lead back to itself.
pub(super) type Visited<'a> = FxHashSet<(Node<'a>, Node<'a>, Direction)>;

/// `direction` is that of the operation's request.
pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
    visited: &mut Visited<'a>,
) {
    if !walk.is_unchanged(old, new) {
        requests::compare(walk, old, new, direction);
        responses::compare(walk, old, new, direction.swapped());
        list_operation_id(walk, old.node, new.node);
        fields::compare(walk, Object::Operation, "", [old.node, new.node]);
        fields::compare(walk, Object::PathItem, "the path", [old.item, new.item]);
        if old.path != old.item && new.path != new.item {
            fields::compare(walk, Object::PathItem, "the path", [old.path, new.path]);
        }
    }

    // Even callbacks that read as before may name a security scheme that changed.
    let has_callbacks = old.node.get("callbacks").or(new.node.get("callbacks"));
    if has_callbacks.is_none() || !visited.insert((old.node, new.node, direction)) {
        return;
    }
    if visited.len() < MOST_OPERATIONS && walk.name.len() < LONGEST_NAME {
        let olds = Notifications::callbacks(walk.old, old);
        let news = Notifications::callbacks(walk.new, new);
        compare_notifications(walk, &olds, &news, direction.swapped(), visited);
    } else if !walk.is_unchanged(old, new) {
        let message = "callbacks are nested too deeply to be compared".to_owned();
        let span = place_of(new.node, &["callbacks"]);
        let finding = walk.finding(Rule::CompatUndecided, "callbacks", span, message);
        walk.report("callbacks", finding);
    }
}

/// It is not on the wire, but generated code takes its names from it.
fn list_operation_id(walk: &mut Walk, old: Node, new: Node) {
    const KEY: &str = "operationId";
    let name = &walk.name;
    let message = match (old.text_of(KEY), new.text_of(KEY)) {
        (before, after) if before == after => return,
        ("", after) => format!("`{name}` now has the `{KEY}` `{after}`"),
        (before, "") => format!("`{name}` no longer has the `{KEY}` `{before}`"),
        (before, after) => format!("the `{KEY}` of `{name}` changed from `{before}` to `{after}`"),
    };
    walk.list(KEY, place_of(new, &[KEY]), message);
}

pub(super) fn compare_webhooks(walk: &mut Walk) {
    let olds = Notifications::webhooks(walk.old);
    let news = Notifications::webhooks(walk.new);
    let mut visited = Visited::default();
    compare_notifications(walk, &olds, &news, Direction::Response, &mut visited);
}

/// `direction` is that of their requests.
fn compare_notifications<'a>(
    walk: &mut Walk<'_, 'a>,
    olds: &Notifications<'a>,
    news: &Notifications<'a>,
    direction: Direction,
    visited: &mut Visited<'a>,
) {
    let caller = walk.name.clone();
    let thing = if caller.is_empty() {
        "`webhooks`"
    } else {
        "`callbacks`"
    };
    let (old_sites, new_sites) = (olds.sites.iter().copied(), news.sites.iter().copied());
    let unfollowed = unfollowed::compare(walk, thing, old_sites, new_sites, news.owner);
    let matching = olds.match_with(news);
    for (notification, partner) in matching.olds {
        let old = &notification.operation;
        walk.in_operation(notification.name(&caller), old, |walk| match partner {
            Some(partner) => {
                let new = &partner.operation;
                compare_callback_urls(walk, old.path, new.path, news.owner);
                compare(walk, old, new, direction, visited);
                security::compare_of_notification(walk, old, new, direction);
            }
            None if notification.may_be_behind(&unfollowed.only_new) => {}
            None => {
                let message = format!("`{}` is gone", walk.name);
                let finding =
                    walk.finding(Rule::MemberRemoved, "", news.owner.name_span(), message);
                walk.add(Entry::removal(finding, old.node.name_span()));
            }
        });
    }
    for new in matching.added {
        if !new.may_be_behind(&unfollowed.only_old) {
            let message = format!("added `{}`", new.name(&caller));
            walk.add(Entry::compatible(new.operation.node.name_span(), message));
        }
    }
}

/// The braces of a callback's URL hold an expression, which names the property or parameter in
/// which the client gave the address. `callbacks` is their mapping in the head.
fn compare_callback_urls<'a>(walk: &mut Walk<'_, 'a>, old: Node, new: Node, callbacks: Node<'a>) {
    let (before, after) = (old.key(), new.key());
    if before == after {
        return;
    }
    let name = &walk.name;
    let message = format!("the URL of `{name}` changed from `{before}` to `{after}`");
    // If requests do not have the old name, it was mistyped here, or its removal is reported.
    let passes_over_address = source_name(before) != source_name(after)
        && request_has(walk.new.model, callbacks, source_name(before));
    if passes_over_address || url::anonymous(before) != url::anonymous(after) {
        let places = [old.name_span(), new.name_span()];
        walk.report_change(Rule::WireFormatChanged, "URL", places, message);
    } else {
        walk.list("URL", new.name_span(), message);
    }
}

/// `notifyUri` for `{$request.body#/notifyUri}/events`.
fn source_name(callback_url: &str) -> &str {
    let expression = callback_url.split('}').next().unwrap_or(callback_url);
    let mut steps = expression.rsplit(['/', '.', '#', '{', '$']);
    steps.next().unwrap_or(expression)
}

/// Whether the operation that holds `callbacks` has a parameter or a property of this name.
fn request_has<'a>(model: &OpenApi<'a>, callbacks: Node<'a>, name: &str) -> bool {
    let Some(operation) = callbacks.parent() else {
        return false;
    };
    let inputs = ["parameters", "requestBody"].map(|key| operation.get(key));
    let reached = model.reach(inputs.into_iter().flatten()).nodes;
    let mut nodes = reached.into_iter().flat_map(Node::descendants);
    nodes.any(|node| node.key() == name || node.key() == "name" && node.text() == name)
}
