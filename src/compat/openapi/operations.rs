//! Pairs the operations of two documents: those under `paths`, their callbacks, and webhooks.

use rustc_hash::FxHashSet;

use super::matching::match_up;
use super::urls::{self, Endpoint};
use super::walk::{Edition, Walk};
use super::{requests, responses, security};
use crate::compat::api::Api;
use crate::compat::changes::Entry;
use crate::diagnostic::{Rule, Span};
use crate::json_schema::compare::Direction;
use crate::model::openapi::Operation;
use crate::syntax::tree::Node;
use crate::syntax::url;

/// Limits for callbacks that hold callbacks.
const MOST_OPERATIONS: usize = 100_000;
const LONGEST_NAME: usize = 2000;

/// The old and new operations that have been compared. A callback may lead back to itself.
type Visited<'a> = FxHashSet<(Node<'a>, Node<'a>, Direction)>;

pub(super) fn compare(walk: &mut Walk, api: &Api) {
    let mut visited = Visited::default();
    compare_paths(walk, api, &mut visited);
    compare_webhooks(walk, &mut visited);
}

fn compare_paths<'a>(walk: &mut Walk<'_, 'a>, api: &Api, visited: &mut Visited<'a>) {
    let unchanged = unchanged_paths(walk, api);
    let olds = endpoints(walk.old, &unchanged);
    let news = endpoints(walk.new, &unchanged);
    let key = |endpoint: &Endpoint, url: String| format!("{} {url}", endpoint.operation.method);
    let matching = match_up(
        &olds,
        &news,
        &[
            &|endpoint| key(endpoint, endpoint.url()),
            &|endpoint| key(endpoint, endpoint.own_path()),
            &|endpoint| key(endpoint, endpoint.url_without_version()),
        ],
    );
    for (old, partner) in matching.olds {
        let Some(new) = partner else {
            if !(api.is_unknown && leads_nowhere(walk.new, old.operation.path.key())) {
                report_removed(walk, &old.operation);
            }
            continue;
        };
        urls::compare(walk, api, old, new);
        let (old, new) = (&old.operation, &new.operation);
        walk.name = new.name();
        compare_operation(walk, old, new, Direction::Request, visited);
        let old_security = old.security(walk.old.document);
        let new_security = new.security(walk.new.document);
        security::compare(walk, old_security, new_security, new.node);
        walk.name.clear();
    }
    for Endpoint { operation, .. } in matching.added {
        if !leads_nowhere(walk.old, operation.path.key()) {
            let message = format!("added the operation `{}`", operation.name());
            walk.add(Entry::compatible(operation.node.name_span(), message));
        }
    }
}

/// Most APIs only inherit a change, in a few of their paths. Reading the operations of the other
/// paths would be costly.
fn unchanged_paths<'a>(walk: &Walk<'_, 'a>, api: &Api) -> FxHashSet<&'a str> {
    let (old, new) = (walk.old.document, walk.new.document);
    let schemes = [old, new].map(|side| side.components("securitySchemes", "securityDefinitions"));
    let has_same_schemes = match schemes {
        [Some(was), Some(now)] => walk.comparer.is_written_alike(was, now),
        _ => true,
    };
    if !api.is_own_text_same || !has_same_schemes {
        return FxHashSet::default();
    }
    std::iter::zip(old.paths(), new.paths())
        .filter(|&(was, now)| walk.comparer.is_written_alike(was, now))
        .map(|(path, _)| path.key())
        .collect()
}

fn endpoints<'a>(edition: Edition<'_, 'a>, skipped: &FxHashSet<&str>) -> Vec<Endpoint<'a>> {
    let paths = edition.document.paths();
    paths
        .filter(|path| !skipped.contains(path.key()))
        .flat_map(|path| edition.operations_at(path))
        .map(|operation| Endpoint::new(operation, edition.document))
        .collect()
}

/// Whether the path is a reference that cannot be followed, so that its operations are not known.
fn leads_nowhere(edition: Edition, path: &str) -> bool {
    let paths = edition.document.root.get("paths");
    let Some(item) = paths.and_then(|paths| paths.get(path)) else {
        return false;
    };
    edition.model.link(item).is_some() && edition.model.resolve_object(item).is_none()
}

fn report_removed(walk: &mut Walk, old: &Operation) {
    let root = walk.new.document.root;
    let owner = match root.get("paths") {
        Some(paths) => paths.get(old.path.key()).unwrap_or(paths),
        None => root,
    };
    let name = old.name();
    let message = format!("the operation `{name}` is gone");
    let finding = walk.finding(Rule::OperationRemoved, &name, owner.name_span(), message);
    walk.add(Entry::removal(finding, old.node.name_span()));
}

/// `direction` is that of the operation's request.
fn compare_operation<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
    visited: &mut Visited<'a>,
) {
    if is_unchanged(walk, old, new) || !visited.insert((old.node, new.node, direction)) {
        return;
    }
    requests::compare(walk, old, new, direction);
    responses::compare(walk, old, new, direction.swapped());

    let mut sites = new.node.each("callbacks");
    let are_callbacks_known = sites.all(|site| walk.new.model.resolve_object(site).is_some());
    if are_callbacks_known && visited.len() < MOST_OPERATIONS && walk.name.len() < LONGEST_NAME {
        let sides = [callbacks(walk.old, old), callbacks(walk.new, new)];
        let owner = new.node.get("callbacks").unwrap_or(new.node).name_span();
        compare_notifications(walk, sides, owner, direction.swapped(), visited);
    }
}

/// Whether the Path Items of the two operations say the same, and say all.
fn is_unchanged<'a>(walk: &Walk<'_, 'a>, old: &Operation<'a>, new: &Operation<'a>) -> bool {
    // Parameters may also stand beside the `$ref` that leads to the item.
    let is_whole = |operation: &Operation| {
        operation.item == operation.path || operation.path.children().count() == 1
    };
    // Swagger may have the media types at the top of the document.
    !walk.new.is_swagger()
        && old.path.key() == new.path.key()
        && is_whole(old)
        && is_whole(new)
        && walk.comparer.is_written_alike(old.item, new.item)
}

/// An operation that the API calls, and the client serves.
struct Notification<'a> {
    /// The name of the callback, which is not on the wire. `None` for a webhook.
    callback: Option<&'a str>,
    operation: Operation<'a>,
}

impl Notification<'_> {
    /// `caller` is the operation that has the callback.
    fn name(&self, caller: &str) -> String {
        match self.callback {
            Some(callback) => format!("{caller} callback {callback}"),
            None => format!("webhook {}", self.operation.name()),
        }
    }

    /// A callback is known by its name even if its URL changes. A webhook has only a name.
    fn name_and_method(&self) -> String {
        let name = self.callback.unwrap_or(self.operation.path.key());
        format!("{name} {}", self.operation.method)
    }
}

fn callbacks<'a>(edition: Edition<'_, 'a>, caller: &Operation<'a>) -> Vec<Notification<'a>> {
    let mut callbacks = Vec::new();
    for (name, path) in edition.model.callback_paths(caller) {
        for operation in edition.operations_at(path) {
            callbacks.push(Notification {
                callback: Some(name),
                operation,
            });
        }
    }
    callbacks
}

fn webhooks<'a>(edition: Edition<'_, 'a>) -> Vec<Notification<'a>> {
    let paths = edition.document.root.each("webhooks");
    let operations = paths.flat_map(|path| edition.operations_at(path));
    let webhook = |operation| Notification {
        callback: None,
        operation,
    };
    operations.map(webhook).collect()
}

fn compare_webhooks<'a>(walk: &mut Walk<'_, 'a>, visited: &mut Visited<'a>) {
    let sides = [webhooks(walk.old), webhooks(walk.new)];
    let root = walk.new.document.root;
    let owner = root.get("webhooks").unwrap_or(root).name_span();
    compare_notifications(walk, sides, owner, Direction::Response, visited);
}

/// `owner` is where the head has them. `direction` is that of their requests.
fn compare_notifications<'a>(
    walk: &mut Walk<'_, 'a>,
    [olds, news]: [Vec<Notification<'a>>; 2],
    owner: Span,
    direction: Direction,
    visited: &mut Visited<'a>,
) {
    let caller = std::mem::take(&mut walk.name);
    if olds.is_empty() && news.is_empty() {
        return;
    }
    let matching = match_up(
        &olds,
        &news,
        &[
            &|it| format!("{:?} {}", it.callback, it.operation.name()),
            &|it| it.operation.name(),
            &Notification::name_and_method,
        ],
    );
    for (old, partner) in matching.olds {
        walk.name = old.name(&caller);
        let old = &old.operation;
        let Some(Notification { operation: new, .. }) = partner else {
            let message = format!("`{}` is gone", walk.name);
            let finding = walk.finding(Rule::MemberRemoved, "", owner, message);
            walk.add(Entry::removal(finding, old.node.name_span()));
            continue;
        };
        compare_callback_urls(walk, old.path, new.path);
        compare_operation(walk, old, new, direction, visited);
        // The security of the document is for calls to the API, not for those that it makes.
        let (was, now) = (old.node.get("security"), new.node.get("security"));
        security::compare(walk, was, now, new.node);
    }
    for new in matching.added {
        let message = format!("added `{}`", new.name(&caller));
        walk.add(Entry::compatible(new.operation.node.name_span(), message));
    }
    walk.name = caller;
}

fn compare_callback_urls(walk: &mut Walk, old: Node, new: Node) {
    let (before, after) = (old.key(), new.key());
    if url::anonymous(before) == url::anonymous(after) {
        return;
    }
    let name = &walk.name;
    let message = format!("the URL of `{name}` changed from `{before}` to `{after}`");
    let places = [old.name_span(), new.name_span()];
    walk.report_change(Rule::WireFormatChanged, "URL", places, message);
}
