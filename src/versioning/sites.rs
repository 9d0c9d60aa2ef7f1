//! The places where a version shows on the wire: URLs and namespace names.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Edit, Fix, Span};
use crate::model::Model;
use crate::model::openapi::{Document, Server};
use crate::snapshot::{File, Snapshot};
use crate::syntax::tree::Node;
use crate::syntax::url::{self, VersionSegment};

pub struct UrlVersion<'a> {
    /// `None` for a variable that leaves the version open.
    pub segment: Option<&'a str>,
    pub span: Span,
    /// The URL or path that it stands in.
    pub url: &'a str,
    pub is_in_path: bool,
}

/// A segment such as `{apiVersion}`.
pub fn version_variable(template: &str) -> Option<&str> {
    let is_variable =
        |segment: &&str| segment.contains(['{', '}', '<']) || segment.starts_with(':');
    url::segments(template)
        .map(|(_, segment)| segment)
        .filter(is_variable)
        .find(|segment| segment.to_lowercase().contains("version"))
}

/// The version segments of the servers or, if they have none, of the paths.
pub fn url_versions<'a>(snapshot: &Snapshot, document: &Document<'a>) -> Vec<UrlVersion<'a>> {
    let file = snapshot.file(document.file);
    let in_servers: Vec<UrlVersion> = servers(document)
        .iter()
        .filter_map(|server| in_server(file, server))
        .collect();
    if in_servers.is_empty() {
        document
            .paths()
            .filter_map(|path| in_path(file, path))
            .collect()
    } else {
        in_servers
    }
}

/// Those of the document, of its paths and of their operations.
pub fn servers<'a>(document: &Document<'a>) -> Vec<Server<'a>> {
    let owners = document
        .paths()
        .flat_map(|path| path.children().chain([path]));
    document
        .servers()
        .into_iter()
        .chain(owners.flat_map(Server::listed_in))
        .collect()
}

fn located<'a>(
    file: &File,
    text: &'a str,
    whole: Span,
    (offset, segment): (usize, &'a str),
) -> UrlVersion<'a> {
    let start = file
        .find_exactly(whole, text)
        .map(|found| found.start as usize + offset);
    let span = start.map_or(whole, |start| file.id.span(start..start + segment.len()));
    UrlVersion {
        segment: Some(segment),
        span,
        url: text,
        is_in_path: false,
    }
}

fn in_server<'a>(file: &File, server: &Server<'a>) -> Option<UrlVersion<'a>> {
    let template = server.url.text();
    let in_node = |node: Node<'a>| {
        Some(located(
            file,
            node.text(),
            node.span(),
            url::version_segment(node.text())?,
        ))
    };
    if let Some(variable) = version_variable(template) {
        let default = server
            .default_of(variable.trim_matches(['{', '}']))
            .and_then(in_node);
        return default.or(Some(UrlVersion {
            segment: None,
            span: server.url.span(),
            url: template,
            is_in_path: false,
        }));
    }
    let defaults = url::template(template)
        .variables
        .into_iter()
        .filter_map(|name| server.default_of(&template[name]));
    // A default that is only a number is a port or an identifier.
    in_node(server.url).or_else(|| {
        defaults
            .filter(|default| default.text().contains(['/', 'v']))
            .find_map(in_node)
    })
}

fn in_path<'a>(file: &File, path: Node<'a>) -> Option<UrlVersion<'a>> {
    let template = path.key();
    if let Some((offset, segment)) = url::version_segment(template) {
        // Further down a path, a bare number is more likely an identifier.
        let before = &template[..offset];
        let is_early = before.matches('/').count() <= 2 && !before.contains('{');
        if is_early || segment.starts_with(['v', 'V']) {
            let site = located(file, template, path.name_span(), (offset, segment));
            return Some(UrlVersion {
                is_in_path: true,
                ..site
            });
        }
    }
    version_variable(template)?;
    Some(UrlVersion {
        segment: None,
        span: path.name_span(),
        url: template,
        is_in_path: true,
    })
}

/// A URN split before the version at its end. Only OMA's own form makes `:1:2` one version.
pub fn split_namespace(namespace: &str, is_oma: bool) -> Option<(&str, &str, VersionSegment<'_>)> {
    if !namespace.get(..4)?.eq_ignore_ascii_case("urn:") {
        return None;
    }
    let (mut stem, last) = namespace.rsplit_once(':')?;
    let mut version = VersionSegment::parse(last)?;
    while is_oma
        && let Some((before, part)) = stem.rsplit_once(':')
        && let Some(major) = VersionSegment::parse(part)
    {
        stem = before;
        version = major;
    }
    Some((stem, &namespace[stem.len() + 1..], version))
}

/// Rewrites a namespace name wherever a spec of the repository uses it, so that imports and examples
/// stay valid. `None` when the name belongs to several versions that lie side by side.
pub fn rename_namespace(model: &Model, old: &str, new: &str) -> Option<Fix> {
    let mut versions = FxHashSet::default();
    let mut parts_of_named = FxHashSet::default();
    for set in &model.xsd.sets {
        if !model.snapshot.file(set.root.file).is_named {
            continue;
        }
        if set.namespace == old {
            versions.insert(set.root.element.value("version"));
        }
        parts_of_named.extend(
            set.own_documents
                .iter()
                .map(|&part| model.xsd.documents[part].file),
        );
    }
    if versions.len() > 1 {
        return None;
    }

    let mut edits = Vec::new();
    for file in &model.snapshot.files {
        // Any other file may be another version, or the base.
        if model.is_spec(file.id) && (file.is_named || parts_of_named.contains(&file.id)) {
            edits.extend(uses_of(old, file).map(|span| Edit {
                span,
                text: new.to_owned(),
            }));
        }
    }
    if edits.is_empty() {
        return None;
    }
    Some(Fix {
        edits,
        changes_wire: true,
    })
}

/// Where the name stands alone, and not as the start of a longer one.
fn uses_of(namespace: &str, file: &File) -> impl Iterator<Item = Span> {
    let text = file.text();
    let is_edge = |character: char| character.is_whitespace() || matches!(character, '"' | '\'');
    text.match_indices(namespace)
        .map(|(start, found)| start..start + found.len())
        .filter(move |at| {
            text[..at.start].ends_with(is_edge) && text[at.end..].starts_with(is_edge)
        })
        .map(|at| file.id.span(at))
}
