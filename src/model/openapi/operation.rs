//! Operations as a client sees them, the same for every dialect.

use super::grammar::METHODS;
use super::{Dialect, Document, OpenApi, Server};
use crate::diagnostic::Span;
use crate::syntax::tree::Node;

pub struct Operation<'a> {
    /// In upper case.
    pub method: String,
    /// The entry whose key is the path, the callback expression or the webhook's name.
    pub path: Node<'a>,
    /// The Path Item that holds the operation: `path`, or what that refers to.
    pub item: Node<'a>,
    /// The Operation Object.
    pub node: Node<'a>,
    /// Those of the operation, and those of the path that it does not override.
    pub parameters: Vec<Parameter<'a>>,
    pub body: Option<Body<'a>>,
    pub responses: Vec<Response<'a>>,
    /// The items of `parameters` that are references which lead nowhere.
    pub unresolved_parameters: Vec<Node<'a>>,
    /// A parameter or the body is a reference that leads nowhere, so something may be missing.
    pub is_incomplete: bool,
}

/// A parameter or a response header.
#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    pub name: &'a str,
    /// The value of `in`.
    pub location: &'a str,
    pub required: bool,
    /// Where it is listed, perhaps as a reference.
    pub site: Node<'a>,
    /// Its definition.
    pub node: Node<'a>,
    pub schema: Option<Node<'a>>,
}

/// A `requestBody`, or Swagger's parameter `in: body`.
pub struct Body<'a> {
    pub node: Node<'a>,
    pub required: bool,
    pub media: Vec<Media<'a>>,
}

#[derive(Clone)]
pub struct Media<'a> {
    /// In lower case and without `charset`.
    pub name: String,
    /// In lower case.
    pub charset: Option<String>,
    /// Where the media type is named.
    pub site: Node<'a>,
    /// What holds the schema and the examples.
    pub node: Node<'a>,
    pub schema: Option<Node<'a>>,
}

impl<'a> Media<'a> {
    fn new(written_name: &str, site: Node<'a>, node: Node<'a>) -> Self {
        let written_name = written_name.to_lowercase();
        let mut parts = Vec::new();
        let mut charset = None;
        for part in written_name.split(';').map(str::trim) {
            match part.strip_prefix("charset") {
                Some(value) => charset = Some(value.trim_matches([' ', '=', '"']).to_owned()),
                None if part.is_empty() => {}
                None => parts.push(part),
            }
        }
        Media {
            name: parts.join(";"),
            charset,
            site,
            node,
            schema: node.get("schema"),
        }
    }

    /// The name, which is a key under `content` and a list item in Swagger 2.0.
    pub fn span(&self) -> Span {
        if self.site.text().is_empty() {
            self.site.name_span()
        } else {
            self.site.span()
        }
    }
}

pub struct Response<'a> {
    /// The entry whose key is the status.
    pub site: Node<'a>,
    /// `None` when the reference leads nowhere.
    pub node: Option<Node<'a>>,
}

impl<'a> Operation<'a> {
    /// `POST /orders`.
    pub fn name(&self) -> String {
        format!("{} {}", self.method, self.path.key())
    }

    /// Those of the operation, or else of its path, or else of the document.
    pub fn servers(&self, document: &Document<'a>) -> Vec<Server<'a>> {
        for owner in [self.node, self.item] {
            let servers = Server::listed_in(owner);
            if !servers.is_empty() {
                return servers;
            }
        }
        document.servers()
    }

    /// What Swagger's `consumes` names for this operation, with no default.
    pub fn consumed_media(&self, document: &Document<'a>) -> Vec<Media<'a>> {
        listed_media("consumes", self.node, self.node, document)
    }

    /// The list of ways to authenticate that applies.
    pub fn security(&self, document: &Document<'a>) -> Option<Node<'a>> {
        self.node
            .get("security")
            .or_else(|| document.root.get("security"))
    }
}

impl<'a> Response<'a> {
    pub fn status(&self) -> &'a str {
        self.site.key()
    }

    pub fn is_success(&self) -> bool {
        self.status().starts_with('2')
    }
}

impl<'a> Parameter<'a> {
    /// `site` is the Parameter Object `node`, or refers to it.
    pub fn of(site: Node<'a>, node: Node<'a>) -> Self {
        Parameter::new(node.text_of("name"), node.text_of("in"), site, node)
    }

    fn new(name: &'a str, location: &'a str, site: Node<'a>, node: Node<'a>) -> Self {
        Parameter {
            name,
            location,
            required: node.flag("required"),
            site,
            node,
            schema: schema_of_parameter(node),
        }
    }
}

fn schema_of_parameter(parameter: Node) -> Option<Node> {
    let media = parameter.each("content").next();
    let in_content = media.and_then(|media| media.get("schema"));
    match parameter.get("schema").or(in_content) {
        // A Swagger parameter carries the keywords of its schema itself.
        None if parameter.get("type").is_some() => Some(parameter),
        schema => schema,
    }
}

impl<'a> OpenApi<'a> {
    /// The entries of `paths`, which many tools let be a reference to another file.
    pub fn paths_of(&self, document: &Document<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let own = document.root.get("paths");
        let referred = own.and_then(|paths| self.resolve_object(self.target(paths)?));
        let entries = own.into_iter().chain(referred).flat_map(Node::children);
        entries.filter(|path| path.key().starts_with('/'))
    }

    /// The operations under an entry of `paths`, `webhooks` or a callback.
    pub fn operations_at(&self, path: Node<'a>, document: &Document<'a>) -> Vec<Operation<'a>> {
        // A Path Item may have fields of its own beside a `$ref` to more.
        let mut items = vec![path];
        if self.link(path).is_some() {
            items.extend(self.resolve_object(path));
        }

        let mut operations = Vec::new();
        for &item in &items {
            let usual = item
                .children()
                .filter(|field| METHODS.contains(&field.key()));
            for site in usual.chain(item.each("additionalOperations")) {
                let Some(node) = self.resolve_object(site) else {
                    continue;
                };
                let mut operation = Operation {
                    method: site.key().to_uppercase(),
                    path,
                    item,
                    node,
                    parameters: Vec::new(),
                    body: None,
                    responses: self.responses(node),
                    unresolved_parameters: Vec::new(),
                    is_incomplete: false,
                };
                for owner in std::iter::once(&node).chain(&items) {
                    for parameter in owner.each("parameters") {
                        self.add_parameter(&mut operation, parameter, document);
                    }
                }
                self.add_request_body(&mut operation);
                operations.push(operation);
            }
        }
        operations
    }

    /// The entries of an operation's callbacks, each with the name of its callback.
    pub fn callback_paths(&self, operation: &Operation<'a>) -> Vec<(&'a str, Node<'a>)> {
        let mut paths = Vec::new();
        for site in operation.node.each("callbacks") {
            if let Some(callback) = self.resolve_object(site) {
                paths.extend(without_extensions(callback).map(|path| (site.key(), path)));
            }
        }
        paths
    }

    fn responses(&self, operation: Node<'a>) -> Vec<Response<'a>> {
        let Some(responses) = operation.get("responses") else {
            return Vec::new();
        };
        let response = |site| Response {
            site,
            node: self.resolve_object(site),
        };
        // The whole mapping may be a reference, as `paths` may.
        let referred = self
            .target(responses)
            .and_then(|it| self.resolve_object(it));
        let entries = std::iter::once(responses)
            .chain(referred)
            .flat_map(without_extensions);
        entries
            .filter(|site| site.key() != "$ref")
            .map(response)
            .collect()
    }

    /// Of two definitions of one parameter, the one that is added first holds.
    fn add_parameter(
        &self,
        operation: &mut Operation<'a>,
        site: Node<'a>,
        document: &Document<'a>,
    ) {
        let Some(node) = self.resolve_object(site) else {
            operation.unresolved_parameters.push(site);
            operation.is_incomplete = true;
            return;
        };
        let parameter = Parameter::of(site, node);
        if parameter.location == "body" {
            operation.body.get_or_insert_with(|| Body {
                node,
                required: parameter.required,
                media: swagger_media("consumes", node, operation.node, document),
            });
            return;
        }
        let is_overridden = operation
            .parameters
            .iter()
            .any(|known| known.name == parameter.name && known.location == parameter.location);
        if !is_overridden {
            operation.parameters.push(parameter);
        }
    }

    fn add_request_body(&self, operation: &mut Operation<'a>) {
        let Some(site) = operation.node.get("requestBody") else {
            return;
        };
        operation.body = self.resolve_object(site).map(|node| Body {
            node,
            required: node.flag("required"),
            media: self.content(node),
        });
        operation.is_incomplete |= operation.body.is_none();
    }

    /// A `requestBody` or a parameter `in: body` that belongs to no operation.
    pub fn shared_body(&self, node: Node<'a>, document: &Document<'a>) -> Body<'a> {
        let media = match document.dialect {
            Dialect::V20 => swagger_media("consumes", node, document.root, document),
            _ => self.content(node),
        };
        Body {
            node,
            required: node.flag("required"),
            media,
        }
    }

    /// Of a response, or of the encoding of a part.
    pub fn headers(&self, owner: Node<'a>) -> Vec<Parameter<'a>> {
        owner
            .each("headers")
            .map(|site| self.header(site))
            .collect()
    }

    pub fn header(&self, site: Node<'a>) -> Parameter<'a> {
        let node = self.resolve_object(site).unwrap_or(site);
        Parameter::new(site.key(), "header", site, node)
    }

    pub fn response_media(
        &self,
        response: Node<'a>,
        operation: &Operation<'a>,
        document: &Document<'a>,
    ) -> Vec<Media<'a>> {
        self.produced_media(response, operation.node, document)
    }

    /// For a response that belongs to no operation.
    pub fn shared_response_media(
        &self,
        response: Node<'a>,
        document: &Document<'a>,
    ) -> Vec<Media<'a>> {
        self.produced_media(response, document.root, document)
    }

    fn produced_media(
        &self,
        response: Node<'a>,
        owner: Node<'a>,
        document: &Document<'a>,
    ) -> Vec<Media<'a>> {
        if document.dialect == Dialect::V20 && response.get("schema").is_some() {
            swagger_media("produces", response, owner, document)
        } else {
            self.content(response)
        }
    }

    fn content(&self, owner: Node<'a>) -> Vec<Media<'a>> {
        let media = |site: Node<'a>| {
            let node = self.resolve_object(site).unwrap_or(site);
            Media::new(site.key(), site, node)
        };
        owner.each("content").map(media).collect()
    }
}

fn without_extensions(object: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let fields = object.children();
    fields.filter(|field| !field.key().starts_with("x-"))
}

/// The media types of a body or response in Swagger. Without a list it is taken for JSON.
fn swagger_media<'a>(
    list_key: &str,
    message: Node<'a>,
    operation: Node<'a>,
    document: &Document<'a>,
) -> Vec<Media<'a>> {
    let mut media = listed_media(list_key, message, operation, document);
    if media.is_empty() {
        let site = message.get("schema").unwrap_or(message);
        media.push(Media::new("application/json", site, message));
    }
    media
}

/// `list_key` is `consumes` or `produces`. The list of the operation overrides the document's.
fn listed_media<'a>(
    list_key: &str,
    message: Node<'a>,
    operation: Node<'a>,
    document: &Document<'a>,
) -> Vec<Media<'a>> {
    let owner = match operation.get(list_key) {
        Some(_) => operation,
        None => document.root,
    };
    let names = owner.each(list_key);
    names
        .map(|site| Media::new(site.text(), site, message))
        .collect()
}
