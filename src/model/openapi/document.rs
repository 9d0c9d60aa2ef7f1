//! One OpenAPI document: its dialect, profile and servers.

use crate::diagnostic::{FileId, Profile};
use crate::json_schema::Draft;
use crate::model::examples;
use crate::snapshot::File;
use crate::syntax::tree::Node;
use crate::syntax::url;

/// The version of a 3GPP file that is only a part of other APIs.
pub const FRAGMENT: &str = "-";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dialect {
    V20,
    V30,
    V31,
    V32,
}

impl Dialect {
    pub fn of(root: Node) -> Option<Dialect> {
        let key = root
            .get("openapi")
            .or_else(|| root.get("swagger"))
            .filter(|key| !key.is_map() && !key.is_list())?;
        let has_api = root.get("info").is_some() || root.get("paths").is_some();
        match key.text().split('.').collect::<Vec<_>>()[..] {
            _ if !has_api && !key.text().starts_with(['2', '3']) => None,
            _ if key.key() == "swagger" => Some(Dialect::V20),
            ["3", "1", ..] => Some(Dialect::V31),
            ["3", minor, ..] if minor != "0" => Some(Dialect::V32),
            _ => Some(Dialect::V30),
        }
    }

    /// From 3.1 on a Schema Object is JSON Schema 2020-12.
    pub fn is_json_schema(self) -> bool {
        self >= Dialect::V31
    }

    pub fn draft(self) -> Draft {
        match self {
            Dialect::V20 => Draft::Swagger,
            Dialect::V30 => Draft::OpenApi30,
            Dialect::V31 | Dialect::V32 => Draft::V2020,
        }
    }

    pub fn name(self) -> &'static str {
        ["Swagger 2.0", "OpenAPI 3.0", "OpenAPI 3.1", "OpenAPI 3.2"][self as usize]
    }
}

pub struct Document<'a> {
    pub file: FileId,
    pub root: Node<'a>,
    pub dialect: Dialect,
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
        let dialect = Dialect::of(root)?;
        let about = || {
            ["info", "externalDocs"]
                .into_iter()
                .filter_map(|key| root.get(key))
                .flat_map(Node::descendants)
        };
        let profile = if root
            .get("info")
            .is_some_and(|info| info.get("x-camara-commonalities").is_some())
        {
            Profile::Camara
        } else if about().any(|node| node.text().contains("3GPP")) {
            Profile::ThreeGpp
        } else if examples::mentions_oma(file.text()) {
            Profile::Oma
        } else {
            Profile::Generic
        };
        Some(Document {
            file: file.id,
            root,
            dialect,
            profile,
        })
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
        match self.dialect {
            Dialect::V20 => self
                .root
                .get("basePath")
                .map(|url| Server {
                    url,
                    variables: None,
                })
                .into_iter()
                .collect(),
            _ => Server::listed_in(self.root),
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

    /// What the spec fixes of the path. A leading variable stands for the deployment, whatever its default.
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
