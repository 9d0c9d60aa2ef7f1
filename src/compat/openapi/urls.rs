//! The URL of an operation: the base path of its server, and its own path.
//!
//! Scheme and host belong to a deployment, not to the API, and the names of path variables are not
//! on the wire. So `https://a.example/v1` with `/loans/{id}` is the same URL as `https://b.example`
//! with `/v1/loans/{loanId}`: both are `/v1/loans/{}`.

use super::walk::Walk;
use crate::compat::api::Api;
use crate::diagnostic::Rule;
use crate::model::openapi::{Document, Operation};
use crate::syntax::tree::Node;
use crate::syntax::url;

/// An operation with the places where it is served.
pub(super) struct Endpoint<'a> {
    pub operation: Operation<'a>,
    /// Empty if the document names no server.
    base_paths: Vec<BasePath<'a>>,
}

struct BasePath<'a> {
    path: String,
    server_url: Node<'a>,
}

impl<'a> Endpoint<'a> {
    pub fn new(operation: Operation<'a>, document: &Document<'a>) -> Self {
        let mut base_paths = Vec::new();
        for server in operation.servers(document) {
            base_paths.push(BasePath {
                path: server.base_path(),
                server_url: server.url,
            });
        }
        Endpoint {
            operation,
            base_paths,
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
    let (old_url, new_url) = (old.url(), new.url());
    if old_url == new_url {
        return;
    }
    if api.starts_new_line() && old.url_without_version() == new.url_without_version() {
        return;
    }
    if old.own_path() == new.own_path() {
        return compare_base_paths(walk, old, new);
    }
    let (was, now) = (old.operation.path, new.operation.path);
    walk.report_change(
        Rule::WireFormatChanged,
        now.key(),
        [was.name_span(), now.name_span()],
        format!("the URL `{old_url}` became `{new_url}`"),
    );
}

fn compare_base_paths(walk: &mut Walk, old: &Endpoint, new: &Endpoint) {
    // A document without servers says nothing about its base path.
    let (Some(was), Some(now)) = (old.base_paths.first(), new.base_paths.first()) else {
        return;
    };
    if old.base_paths.iter().any(|base| new.is_served_at(base)) {
        return;
    }
    walk.report_change(
        Rule::WireFormatChanged,
        "base path",
        [was.server_url.entry_span(), now.server_url.entry_span()],
        format!(
            "the base path changed from `{}` to `{}`",
            was.path, now.path
        ),
    );
}
