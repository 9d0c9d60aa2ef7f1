//! Pairs the operations under `paths` by their method and URL.

use rustc_hash::FxHashSet;

use super::matching::match_up;
use super::operations::{self, Visited};
use super::unfollowed::{self, Unfollowed};
use super::urls::{self, Endpoint};
use super::walk::{Edition, Walk};
use super::{fields, security};
use crate::compat::api::Api;
use crate::compat::changes::Entry;
use crate::diagnostic::Rule;
use crate::json_schema::compare::Direction;
use crate::model::openapi::{Object, Operation};
use crate::syntax::tree::Node;

pub(super) fn compare(walk: &mut Walk, api: &Api) {
    let unchanged = unchanged_paths(walk, api);
    let unfollowed = compare_references(walk, &unchanged);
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

    let mut visited = Visited::default();
    for (old, partner) in matching.olds {
        let operation = &old.operation;
        match partner {
            Some(new) => {
                walk.within_operation(operation, |walk| urls::compare(walk, api, old, new));
                let (new, direction) = (&new.operation, Direction::Request);
                walk.in_operation(new.name(), operation, |walk| {
                    operations::compare(walk, operation, new, direction, &mut visited);
                    security::compare_of_path(walk, operation, new);
                });
            }
            None if may_hold(&unfollowed.only_new, operation) => {}
            None => walk.within_operation(operation, |walk| {
                let name = operation.name();
                let what = format!("the operation `{name}`");
                report_removed(walk, &name, &what, operation.path, operation.node);
            }),
        }
    }
    for Endpoint { operation, .. } in matching.added {
        if !may_hold(&unfollowed.only_old, operation) {
            let message = format!("added the operation `{}`", operation.name());
            walk.add(Entry::compatible(operation.node.name_span(), message));
        }
    }
    if let (Some(was), Some(now)) = (path_map(walk.old), path_map(walk.new)) {
        fields::compare(walk, Object::Paths, "`paths`", [was, now]);
    }
}

fn path_map<'a>(edition: Edition<'_, 'a>) -> Option<Node<'a>> {
    let site = edition.document.root.get("paths")?;
    edition.model.resolve_object(site)
}

/// Most APIs only inherit a change, in a few of their paths. Reading the operations of the other
/// paths would be costly.
fn unchanged_paths<'a>(walk: &Walk<'_, 'a>, api: &Api) -> FxHashSet<&'a str> {
    if !api.is_own_text_same || !security::has_same_schemes(walk) {
        return FxHashSet::default();
    }
    std::iter::zip(walk.old.paths(), walk.new.paths())
        .filter(|&(was, now)| was.key() == now.key() && walk.comparer.is_written_alike(was, now))
        .map(|(path, _)| path.key())
        .collect()
}

fn endpoints<'a>(edition: Edition<'_, 'a>, skipped: &FxHashSet<&str>) -> Vec<Endpoint<'a>> {
    let paths = edition.paths();
    paths
        .filter(|path| !skipped.contains(path.key()))
        .flat_map(|path| edition.operations_at(path))
        .map(|operation| Endpoint::new(operation, edition.document))
        .collect()
}

/// `paths` itself, a path or an operation may be a reference that cannot be followed.
fn compare_references<'a>(walk: &mut Walk<'_, 'a>, skipped: &FxHashSet<&str>) -> Unfollowed<'a> {
    let sites = |edition: Edition<'_, 'a>| {
        let mut sites = Vec::from_iter(edition.document.root.get("paths"));
        for path in edition.paths().filter(|it| !skipped.contains(it.key())) {
            sites.push(path);
            sites.extend(path.children());
        }
        sites.retain(|&site| unfollowed::leads_nowhere(edition.model, site));
        sites
    };
    let (mut olds, mut news) = (sites(walk.old), sites(walk.new));
    // A whole path that comes or goes needs no look inside.
    let is_missing_in = |edition: Edition<'_, 'a>, site: &Node| {
        let is_path = site.key().starts_with('/');
        is_path && path_map(edition).is_some_and(|paths| paths.get(site.key()).is_none())
    };
    let (base, head) = (walk.old, walk.new);
    for path in olds.extract_if(.., |site| is_missing_in(head, site)) {
        let what = format!("the path `{}`", path.key());
        walk.within(path, |walk| {
            report_removed(walk, path.key(), &what, path, path)
        });
    }
    for path in news.extract_if(.., |site| is_missing_in(base, site)) {
        let message = format!("added the path `{}`", path.key());
        walk.add(Entry::compatible(path.name_span(), message));
    }
    let root = head.document.root;
    unfollowed::compare(
        walk,
        "`paths`",
        olds,
        news,
        root.get("paths").unwrap_or(root),
    )
}

/// Whether one of the references of the other side stands where the operation would.
fn may_hold(references: &[Node], operation: &Operation) -> bool {
    let path = operation.path.key();
    references.iter().any(|site| {
        let is_in_path = site.parent().is_some_and(|item| item.key() == path);
        let is_the_operation = is_in_path && site.key().eq_ignore_ascii_case(&operation.method);
        site.key() == "paths" || site.key() == path || is_the_operation
    })
}

/// `old` is the operation, or the whole `path`.
fn report_removed(walk: &mut Walk, subject: &str, what: &str, path: Node, old: Node) {
    let root = walk.new.document.root;
    let kept_path = path_map(walk.new).and_then(|paths| paths.get(path.key()));
    let owner = kept_path.or(root.get("paths")).unwrap_or(root).name_span();
    let finding = walk.finding(
        Rule::OperationRemoved,
        subject,
        owner,
        format!("{what} is gone"),
    );
    walk.add(Entry::removal(finding, old.name_span()));
}
