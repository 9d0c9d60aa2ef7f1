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
    pub item: Node<'a>,
    pub node: Node<'a>,
    /// Those of the operation, and those of the path that it does not override.
    pub parameters: Vec<Parameter<'a>>,
    pub body: Option<Body<'a>>,
    pub responses: Vec<Response<'a>>,
    /// A parameter or the body is a reference that leads nowhere, so the lists above may lack something.
    pub is_incomplete: bool,
}

/// A parameter or a response header.
#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    pub name: &'a str,
    pub location: &'a str,
    pub required: bool,
    /// Where it is listed, perhaps as a reference.
    pub site: Node<'a>,
    pub node: Node<'a>,
    pub schema: Option<Node<'a>>,
}

pub struct Body<'a> {
    pub node: Node<'a>,
    pub required: bool,
    pub media: Vec<Media<'a>>,
}

pub struct Media<'a> {
    /// In lower case and without `charset`.
    pub name: String,
    /// Where the media type is named.
    pub site: Node<'a>,
    /// What holds the schema and the examples.
    pub node: Node<'a>,
    pub schema: Option<Node<'a>>,
}

impl Media<'_> {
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
    pub fn name(&self) -> String {
        format!("{} {}", self.method, self.path.key())
    }

    pub fn servers(&self, document: &Document<'a>) -> Vec<Server<'a>> {
        let own = [self.node, self.item]
            .into_iter()
            .map(Server::listed_in)
            .find(|servers| !servers.is_empty());
        own.unwrap_or_else(|| document.servers())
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

impl<'a> OpenApi<'a> {
    /// The operations under an entry of `paths`, `webhooks` or a callback.
    pub fn operations_at(&self, path: Node<'a>, document: &Document<'a>) -> Vec<Operation<'a>> {
        let referred = self.link(path).and_then(|_| self.resolve_object(path));
        let items: Vec<Node<'a>> = [path].into_iter().chain(referred).collect();
        let mut operations = Vec::new();
        for &item in &items {
            let methods = item
                .children()
                .filter(|field| METHODS.contains(&field.key()))
                .chain(item.each("additionalOperations"));
            for site in methods {
                let Some(node) = self.resolve_object(site) else {
                    continue;
                };
                let listed = node
                    .each("parameters")
                    .chain(items.iter().flat_map(|item| item.each("parameters")));
                let mut operation = Operation {
                    method: site.key().to_uppercase(),
                    responses: self.responses(node),
                    parameters: Vec::new(),
                    body: None,
                    is_incomplete: false,
                    path,
                    item,
                    node,
                };
                self.add_inputs(&mut operation, listed, document);
                operations.push(operation);
            }
        }
        operations
    }

    /// The entries of an operation's callbacks, each with the name of its callback.
    pub fn callback_paths(&self, operation: &Operation<'a>) -> Vec<(&'a str, Node<'a>)> {
        let callbacks = operation
            .node
            .each("callbacks")
            .filter_map(|site| Some((site.key(), self.resolve_object(site)?)));
        callbacks
            .flat_map(|(name, callback)| {
                callback
                    .children()
                    .filter(|path| !path.key().starts_with("x-"))
                    .map(move |path| (name, path))
            })
            .collect()
    }

    fn responses(&self, operation: Node<'a>) -> Vec<Response<'a>> {
        let entries = operation
            .each("responses")
            .filter(|site| !site.key().starts_with("x-"));
        entries
            .map(|site| Response {
                site,
                node: self.resolve_object(site),
            })
            .collect()
    }

    fn add_inputs(
        &self,
        operation: &mut Operation<'a>,
        listed: impl Iterator<Item = Node<'a>>,
        document: &Document<'a>,
    ) {
        for site in listed {
            let Some(node) = self.resolve_object(site) else {
                operation.is_incomplete = true;
                continue;
            };
            let parameter = self.parameter(node.text_of("name"), node.text_of("in"), site, node);
            if parameter.location == "body" {
                let media = || self.swagger_media("consumes", node, operation.node, document);
                operation.body.get_or_insert_with(|| Body {
                    node,
                    required: parameter.required,
                    media: media(),
                });
            } else if !operation
                .parameters
                .iter()
                .any(|known| known.name == parameter.name && known.location == parameter.location)
            {
                operation.parameters.push(parameter);
            }
        }
        if let Some(site) = operation.node.get("requestBody") {
            operation.body = self.resolve_object(site).map(|node| Body {
                node,
                required: node.flag("required"),
                media: self.content(node),
            });
            operation.is_incomplete |= operation.body.is_none();
        }
    }

    fn parameter(
        &self,
        name: &'a str,
        location: &'a str,
        site: Node<'a>,
        node: Node<'a>,
    ) -> Parameter<'a> {
        let in_content = || node.each("content").next()?.get("schema");
        // A Swagger parameter carries the keywords of its schema itself.
        let schema = node
            .get("schema")
            .or_else(in_content)
            .or(node.get("type").map(|_| node));
        Parameter {
            name,
            location,
            required: node.flag("required"),
            site,
            node,
            schema,
        }
    }

    pub fn headers(&self, response: Node<'a>) -> Vec<Parameter<'a>> {
        let header = |site: Node<'a>| {
            self.parameter(
                site.key(),
                "header",
                site,
                self.resolve_object(site).unwrap_or(site),
            )
        };
        response.each("headers").map(header).collect()
    }

    pub fn response_media(
        &self,
        response: Node<'a>,
        operation: &Operation<'a>,
        document: &Document<'a>,
    ) -> Vec<Media<'a>> {
        match (document.dialect, response.get("schema")) {
            (Dialect::V20, Some(_)) => {
                self.swagger_media("produces", response, operation.node, document)
            }
            _ => self.content(response),
        }
    }

    fn content(&self, owner: Node<'a>) -> Vec<Media<'a>> {
        let media = |site: Node<'a>| {
            let node = self.resolve_object(site).unwrap_or(site);
            Media {
                name: media_name(site.key()),
                site,
                node,
                schema: node.get("schema"),
            }
        };
        owner.each("content").map(media).collect()
    }

    fn swagger_media(
        &self,
        key: &str,
        node: Node<'a>,
        operation: Node<'a>,
        document: &Document<'a>,
    ) -> Vec<Media<'a>> {
        let schema = node.get("schema");
        match operation
            .get(key)
            .or_else(|| document.root.get(key))
            .filter(|list| list.children().next().is_some())
        {
            Some(list) => list
                .children()
                .map(|site| Media {
                    name: media_name(site.text()),
                    site,
                    node,
                    schema,
                })
                .collect(),
            None => vec![Media {
                name: "application/json".to_owned(),
                site: schema.unwrap_or(node),
                node,
                schema,
            }],
        }
    }
}

fn media_name(written: &str) -> String {
    let parts = written.split(';').map(|part| part.trim().to_lowercase());
    parts
        .filter(|part| !part.is_empty() && !part.starts_with("charset"))
        .collect::<Vec<_>>()
        .join(";")
}
