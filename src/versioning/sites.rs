//! The places where a version shows on the wire: URLs and namespace names.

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
    let is_early = |offset: usize| {
        template[..offset].matches('/').count() <= 2 && !template[..offset].contains('{')
    };
    let fixed = url::version_segment(template)
        .filter(|(offset, segment)| segment.starts_with(['v', 'V']) || is_early(*offset));
    let open = || {
        version_variable(template).map(|_| UrlVersion {
            segment: None,
            span: path.name_span(),
            url: template,
            is_in_path: true,
        })
    };
    fixed
        .map(|found| UrlVersion {
            is_in_path: true,
            ..located(file, template, path.name_span(), found)
        })
        .or_else(open)
}

/// A URN split before the version at its end. Only OMA's own form makes `:1:2` one version.
pub fn split_namespace(namespace: &str, is_oma: bool) -> Option<(&str, &str, VersionSegment<'_>)> {
    namespace
        .get(..4)
        .filter(|scheme| scheme.eq_ignore_ascii_case("urn:"))?;
    let (mut stem, last) = namespace.rsplit_once(':')?;
    let mut version = VersionSegment::parse(last)?;
    while let Some((before, part)) = stem.rsplit_once(':').filter(|_| is_oma)
        && let Some(major) = VersionSegment::parse(part)
    {
        (stem, version) = (before, major);
    }
    Some((stem, &namespace[stem.len() + 1..], version))
}

/// Rewrites a namespace name wherever a spec of the repository uses it, so that imports and examples stay valid.
/// `None` when the name belongs to several versions that lie side by side.
pub fn rename_namespace(model: &Model, old: &str, new: &str) -> Option<Fix> {
    let versions = model
        .xsd
        .sets
        .iter()
        .filter(|set| set.namespace == old && model.snapshot.file(set.root.file).is_named)
        .map(|set| set.root.element.value("version"));
    (versions.collect::<rustc_hash::FxHashSet<_>>().len() <= 1).then_some(())?;
    let mut edits = Vec::new();
    // A file that was not named may be another version, or the base. Only a part of a named schema is edited too.
    let named_sets = model
        .xsd
        .sets
        .iter()
        .filter(|set| model.snapshot.file(set.root.file).is_named);
    let parts: Vec<_> = named_sets
        .flat_map(|set| &set.own_documents)
        .map(|&document| model.xsd.documents[document].file)
        .collect();
    for file in model
        .snapshot
        .files
        .iter()
        .filter(|file| model.is_spec(file.id) && (file.is_named || parts.contains(&file.id)))
    {
        let is_edge = |character: char| character.is_whitespace() || "\"'".contains(character);
        let stands_alone = |at: &usize| {
            file.text()[..*at].ends_with(is_edge)
                && file.text()[at + old.len()..].starts_with(is_edge)
        };
        let uses = file
            .text()
            .match_indices(old)
            .map(|(at, _)| at)
            .filter(stands_alone);
        edits.extend(uses.map(|at| Edit {
            span: file.id.span(at..at + old.len()),
            text: new.to_owned(),
        }));
    }
    (!edits.is_empty()).then_some(Fix {
        edits,
        changes_wire: true,
    })
}
