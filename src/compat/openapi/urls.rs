//! The URL of an operation: the base path of its server, and its own path.
//!
//! Scheme and host belong to a deployment, not to the API, and the names of path variables are not
//! on the wire. So `https://a.example/v1` with `/loans/{id}` is the same URL as `https://b.example`
//! with `/v1/loans/{loanId}`: both are `/v1/loans/{}`.

use super::servers::{self, BasePath};
use super::walk::Walk;
use crate::compat::api::Api;
use crate::diagnostic::{Rule, list};
use crate::model::openapi::{Document, Operation};
use crate::syntax::tree::Node;
use crate::syntax::url;

/// An operation with the places where it is served.
pub(super) struct Endpoint<'a> {
    pub operation: Operation<'a>,
    /// The first is the default. Empty if the document names no server.
    base_paths: Vec<BasePath<'a>>,
    /// Swagger's list of protocols.
    schemes: Option<Node<'a>>,
}

impl<'a> Endpoint<'a> {
    pub fn new(operation: Operation<'a>, document: &Document<'a>) -> Self {
        let servers = operation.servers(document);
        let own_schemes = operation.node.get("schemes");
        Endpoint {
            base_paths: servers.iter().flat_map(servers::base_paths).collect(),
            schemes: own_schemes.or(document.root.get("schemes")),
            operation,
        }
    }

    /// Without the base path.
    pub fn own_path(&self) -> String {
        url::anonymous(self.operation.path.key())
    }

    /// At the first server.
    pub fn url(&self) -> String {
        let base_path = self.base_paths.first().map_or("", |base| &base.path);
        url::anonymous(&format!("{base_path}{}", self.operation.path.key()))
    }

    pub fn url_without_version(&self) -> String {
        let mut url = self.url();
        if let Some((start, segment)) = url::version_segment(&url) {
            // A bare number further down the path is more likely an identifier.
            let is_near_root = url[..start].matches('/').count() <= 2;
            if segment.starts_with('v') || is_near_root {
                url.replace_range(start.saturating_sub(1)..start + segment.len(), "");
            }
        }
        url
    }

    fn is_served_at(&self, base_path: &BasePath) -> bool {
        self.base_paths.iter().any(|own| own.path == base_path.path)
    }
}

pub(super) fn compare(walk: &mut Walk, api: &Api, old: &Endpoint, new: &Endpoint) {
    if let (Some(was), Some(now)) = (old.schemes, new.schemes) {
        compare_schemes(walk, was, now);
    }
    let (old_url, new_url) = (old.url(), new.url());
    if old_url != new_url
        && api.starts_new_line()
        && old.url_without_version() == new.url_without_version()
    {
        return;
    }
    if old.own_path() == new.own_path() {
        return compare_base_paths(walk, api, old, new);
    }
    if old_url == new_url {
        return;
    }
    let (was, now) = (old.operation.path, new.operation.path);
    walk.report_change(
        Rule::WireFormatChanged,
        now.key(),
        [was.name_span(), now.name_span()],
        format!("the URL `{old_url}` became `{new_url}`"),
    );
}

fn compare_base_paths(walk: &mut Walk, api: &Api, old: &Endpoint, new: &Endpoint) {
    let (was, now) = match (old.base_paths.first(), new.base_paths.first()) {
        (Some(was), Some(now)) => (was, now),
        // A document without servers says nothing about its base path.
        (Some(was), None) if !was.path.is_empty() => {
            let message = format!("the base path `{}` is no longer stated", was.path);
            return walk.list("base path", walk.new.document.root.name_span(), message);
        }
        (None, Some(now)) if !now.path.is_empty() => {
            let message = format!("the base path is now stated as `{}`", now.path);
            return walk.list("base path", now.server_url.entry_span(), message);
        }
        _ => return,
    };
    let mut report = |was: &BasePath, now: &BasePath, message| {
        let places = [was.server_url.entry_span(), now.server_url.entry_span()];
        walk.report_change(Rule::WireFormatChanged, "base path", places, message);
    };
    if !old.base_paths.iter().any(|base| new.is_served_at(base)) {
        let (before, after) = (&was.path, &now.path);
        let message = format!("the base path changed from `{before}` to `{after}`");
        return report(was, now, message);
    }
    if api.starts_new_line() {
        return;
    }
    // A deployment may be closed. One that stays must keep all its base paths.
    for lost in old.base_paths.iter().filter(|base| !new.is_served_at(base)) {
        if let Some(kept) = new.base_paths.iter().find(|it| it.origin == lost.origin) {
            return report(lost, kept, format!("the base path `{}` is gone", lost.path));
        }
    }
}

fn compare_schemes(walk: &mut Walk, old: Node, new: Node) {
    let only_in = |own: Node, other: Node| {
        let names = own.children().map(Node::text);
        list(names.filter(|name| other.children().all(|known| known.text() != *name)))
    };
    let (lost, gained) = (only_in(old, new), only_in(new, old));
    if !lost.is_empty() {
        let message = format!("the API can no longer be called by {lost}");
        let places = [old.name_span(), new.name_span()];
        walk.report_change(Rule::WireFormatChanged, "schemes", places, message);
    } else if !gained.is_empty() {
        let message = format!("the API can now be called by {gained}");
        walk.list("schemes", new.name_span(), message);
    }
}
