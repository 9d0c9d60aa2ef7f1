//! A file that can be read on its own, with its profile, version and servers.

use super::dialect::Dialect;
use super::grammar::Grammar;
use crate::diagnostic::{FileId, Profile};
use crate::json_schema::Draft;
use crate::model::examples;
use crate::snapshot::File;
use crate::syntax::tree::Node;
use crate::syntax::url;

/// The version of a 3GPP file that is only a part of other APIs.
pub const FRAGMENT: &str = "-";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DocumentKind {
    /// It has a key `openapi` or `swagger`.
    Api,
    /// Its `$schema` names a draft of JSON Schema, and its root is a schema.
    Schema,
    /// It holds only `components`, and the user named it.
    Components,
}

pub struct Document<'a> {
    pub kind: DocumentKind,
    pub file: FileId,
    pub root: Node<'a>,
    pub dialect: Dialect,
    pub draft: Draft,
    pub profile: Profile,
}

#[derive(Clone, Copy)]
pub struct Server<'a> {
    /// `url`, or Swagger's `basePath`.
    pub url: Node<'a>,
    pub variables: Option<Node<'a>>,
}

impl<'a> Document<'a> {
    pub(super) fn new(file: &File, root: Node<'a>) -> Option<Self> {
        let (kind, dialect, draft) = if let Some(dialect) = Dialect::of(root) {
            let chosen = Draft::named(root.text_of("jsonSchemaDialect"));
            (
                DocumentKind::Api,
                dialect,
                chosen.unwrap_or(dialect.draft()),
            )
        } else if let Some(draft) = Draft::declared_by(root) {
            (DocumentKind::Schema, Dialect::V31, draft)
        } else if file.is_named && file.is_wanted && holds_only_components(root) {
            let dialect = Dialect::guess(root);
            (DocumentKind::Components, dialect, dialect.draft())
        } else {
            return None;
        };
        Some(Document {
            kind,
            file: file.id,
            root,
            dialect,
            draft,
            profile: detect_profile(file, root),
        })
    }

    pub fn grammar(&self) -> Grammar {
        Grammar {
            dialect: self.dialect,
            draft: self.draft,
        }
    }

    pub fn version(&self) -> Option<Node<'a>> {
        self.root
            .get("info")?
            .get("version")
            .filter(|version| !version.text().is_empty())
    }

    pub fn is_fragment(&self) -> bool {
        self.version()
            .is_some_and(|version| version.text() == FRAGMENT)
    }

    pub fn title(&self) -> &'a str {
        self.root
            .get("info")
            .map_or("", |info| info.text_of("title"))
    }

    pub fn paths(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.root
            .each("paths")
            .filter(|path| path.key().starts_with('/'))
    }

    pub fn servers(&self) -> Vec<Server<'a>> {
        if self.dialect != Dialect::V20 {
            return Server::listed_in(self.root);
        }
        match self.root.get("basePath") {
            Some(url) => vec![Server {
                url,
                variables: None,
            }],
            None => Vec::new(),
        }
    }

    /// The definitions of one kind, by their name in `components` and in Swagger.
    pub fn components(&self, modern: &str, swagger: &str) -> Option<Node<'a>> {
        if self.dialect == Dialect::V20 {
            self.root.get(swagger)
        } else {
            self.root.get("components")?.get(modern)
        }
    }

    pub fn security_scheme(&self, name: &str) -> Option<Node<'a>> {
        self.components("securitySchemes", "securityDefinitions")?
            .get(name)
    }
}

fn holds_only_components(root: Node) -> bool {
    let is_other = |field: Node| field.key() != "components" && !field.key().starts_with("x-");
    root.get("components").is_some_and(Node::is_map) && !root.children().any(is_other)
}

fn detect_profile(file: &File, root: Node) -> Profile {
    let info = root.get("info");
    let names_3gpp = |about: Node| about.descendants().any(|node| node.text().contains("3GPP"));
    if info.is_some_and(|info| info.get("x-camara-commonalities").is_some()) {
        Profile::Camara
    } else if info.is_some_and(names_3gpp) || root.get("externalDocs").is_some_and(names_3gpp) {
        Profile::ThreeGpp
    } else if examples::mentions_oma(file.text()) {
        Profile::Oma
    } else {
        Profile::Generic
    }
}

impl<'a> Server<'a> {
    pub fn of(object: Node<'a>) -> Option<Self> {
        Some(Server {
            url: object.get("url")?,
            variables: object.get("variables"),
        })
    }

    pub fn listed_in(owner: Node<'a>) -> Vec<Self> {
        owner.each("servers").filter_map(Server::of).collect()
    }

    pub fn default_of(&self, variable: &str) -> Option<Node<'a>> {
        self.variables?.get(variable)?.get("default")
    }

    /// What the spec fixes of the path. A leading variable stands for the deployment, whatever
    /// its default.
    pub fn base_path(&self) -> String {
        let url = self.url.text().trim();
        self.with_defaults(&url[url::path_range(url)])
            .trim_end_matches('/')
            .to_owned()
    }

    fn with_defaults(&self, template: &str) -> String {
        let mut text = template.to_owned();
        for name in url::template(template).variables.into_iter().rev() {
            if let Some(default) = self.default_of(&template[name.clone()]) {
                text.replace_range(name.start - 1..name.end + 1, default.text());
            }
        }
        text
    }
}
