//! Splits the URL of a server into where the API is deployed and the base path, which clients have
//! built in.
//!
//! A variable in the host, or in place of scheme and host, stands for the deployment, whatever its
//! default. But one whose value starts with `/` is part of the path wherever it stands, as in
//! `https://example.com{prefix}`.

use crate::model::openapi::Server;
use crate::syntax::tree::Node;
use crate::syntax::url;

pub(super) struct BasePath<'a> {
    /// Scheme and host, as they are written.
    pub origin: String,
    pub path: String,
    pub server_url: Node<'a>,
}

/// The base path with all defaults, then one for each other value that a variable lists.
pub(super) fn base_paths<'a>(server: &Server<'a>) -> Vec<BasePath<'a>> {
    let mut found = vec![base_path(server, None)];
    for variable in server.variables.into_iter().flat_map(Node::children) {
        for value in variable.each("enum") {
            found.push(base_path(server, Some((variable.key(), value.text()))));
        }
    }
    found
}

/// `chosen` is a variable with the value that it has instead of its default.
fn base_path<'a>(server: &Server<'a>, chosen: Option<(&str, &'a str)>) -> BasePath<'a> {
    let value_of = |name: &str| match chosen {
        Some((variable, value)) if variable == name => Some(value),
        _ => server.default_of(name).map(Node::text),
    };
    let written = server.url.text().trim();
    let url = filled(written, |name| {
        value_of(name).filter(|it| it.starts_with('/'))
    });
    let range = url::path_range(&url);
    let origin = url[..range.start].to_owned();
    let mut path = filled(&url[range], value_of);
    if path.is_empty() {
        // A variable may also stand for the whole URL. A version shows that its path is the API's.
        let whole = filled(written, value_of);
        if url::version_segment(&whole).is_some() {
            path = whole[url::path_range(&whole)].to_owned();
        }
    }
    BasePath {
        origin,
        path: path.trim_end_matches('/').to_owned(),
        server_url: server.url,
    }
}

fn filled<'v>(template: &str, value_of: impl Fn(&str) -> Option<&'v str>) -> String {
    let mut text = template.to_owned();
    for name in url::template(template).variables.into_iter().rev() {
        if let Some(value) = value_of(&template[name.clone()]) {
            text.replace_range(name.start - 1..name.end + 1, value);
        }
    }
    text
}
