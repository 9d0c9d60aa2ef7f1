//! The ways to authenticate.

use super::operations::Walk;
use crate::diagnostic::{Rule, list};
use crate::model::openapi::{Document, OpenApi};
use crate::syntax::tree::Node;
use crate::syntax::url;

/// One scheme of a security requirement.
struct Credential<'a> {
    requirement: Node<'a>,
    definition: Option<Node<'a>>,
    /// What a client sends, in the terms of OpenAPI 3.
    kind: String,
    flows: Vec<String>,
}

type Way<'a> = Vec<Credential<'a>>;

impl<'a> Credential<'a> {
    fn new(api: &OpenApi<'a>, document: &Document<'a>, requirement: Node<'a>) -> Self {
        let definition = document
            .security_scheme(requirement.key())
            .and_then(|site| api.resolve_object(site));
        let field = |key| definition.map_or("", |definition| definition.text_of(key));
        let kind = match field("type") {
            "" => requirement.key().to_owned(),
            "basic" => "http basic".to_owned(),
            "http" => format!("http {}", field("scheme").to_lowercase()),
            "apiKey" if field("in") == "header" => {
                format!("header {}", field("name").to_lowercase())
            }
            "apiKey" => format!("{} {}", field("in"), field("name")),
            other => other.to_owned(),
        };
        let flow = |name: &str, node: Node| {
            let name = match name {
                "application" => "clientCredentials",
                "accessCode" => "authorizationCode",
                modern => modern,
            };
            // The host of an authorisation server belongs to the deployment, as that of the API does.
            let [authorization, token] = ["authorizationUrl", "tokenUrl"]
                .map(|key| &node.text_of(key)[url::path_range(node.text_of(key))]);
            format!("{name} {authorization} {token}")
        };
        let listed = definition
            .into_iter()
            .flat_map(|definition| definition.each("flows"))
            .map(|node| flow(node.key(), node));
        let flows = listed
            .chain(
                definition
                    .filter(|_| !field("flow").is_empty())
                    .map(|node| flow(field("flow"), node)),
            )
            .collect();
        Credential {
            requirement,
            definition,
            kind,
            flows,
        }
    }

    fn is_of_scheme(&self, demanded: &Credential) -> bool {
        let is_named_alike = (self.definition.is_none() || demanded.definition.is_none())
            && self.requirement.key() == demanded.requirement.key();
        is_named_alike
            || self.kind == demanded.kind
                && self.flows.iter().all(|flow| demanded.flows.contains(flow))
    }

    fn satisfies(&self, demanded: &Credential) -> bool {
        self.is_of_scheme(demanded)
            && demanded.requirement.children().all(|scope| {
                self.requirement
                    .children()
                    .any(|held| held.text() == scope.text())
            })
    }
}

fn ways<'a>(
    api: &OpenApi<'a>,
    document: &Document<'a>,
    security: Option<Node<'a>>,
) -> Vec<Way<'a>> {
    let way = |entry: Node<'a>| {
        entry
            .children()
            .map(|requirement| Credential::new(api, document, requirement))
            .collect()
    };
    let ways: Vec<Way> = security
        .into_iter()
        .flat_map(Node::children)
        .map(way)
        .collect();
    if ways.is_empty() {
        vec![Vec::new()]
    } else {
        ways
    }
}

fn is_accepted(held: &Way, accepted: &[Way]) -> bool {
    accepted.iter().any(|way| {
        way.iter()
            .all(|demanded| held.iter().any(|credential| credential.satisfies(demanded)))
    })
}

fn described(way: &Way) -> String {
    let with_scopes = |credential: &Credential| {
        [credential.requirement.key()]
            .into_iter()
            .chain(credential.requirement.children().map(Node::text))
            .collect::<Vec<_>>()
            .join(" ")
    };
    if way.is_empty() {
        "without credentials".to_owned()
    } else {
        format!("with {}", list(way.iter().map(with_scopes)))
    }
}

impl<'a> Walk<'_, '_, 'a> {
    pub(super) fn security(
        &mut self,
        old: Option<Node<'a>>,
        new: Option<Node<'a>>,
        operation: Node<'a>,
    ) {
        let (olds, news) = (
            ways(self.old_model, self.old_document, old),
            ways(self.new_model, self.new_document, new),
        );
        let span = new.unwrap_or(operation).name_span();
        let owner = if new.is_some_and(|new| !operation.contains(new)) {
            "the API".to_owned()
        } else {
            format!("`{}`", self.name)
        };
        if let Some(lost) = olds.iter().find(|way| !is_accepted(way, &news)) {
            let redefined = |held: &Credential<'a>| {
                let namesake = news.iter().flatten().find(|demanded| {
                    demanded.requirement.key() == held.requirement.key()
                        && !held.is_of_scheme(demanded)
                })?;
                namesake
                    .definition
                    .zip(held.definition)
                    .map(|(now, was)| (held.requirement.key(), now, was))
            };
            let (span, was, message) = match lost.iter().find_map(redefined) {
                Some((name, now, was)) => (
                    now.name_span(),
                    Some(was),
                    format!("the security scheme `{name}` changed"),
                ),
                None => (
                    span,
                    old,
                    format!("{owner} can no longer be called {}", described(lost)),
                ),
            };
            self.report(
                Some(Rule::SecurityTightened),
                span,
                was.map(Node::name_span),
                "security",
                message,
            );
        } else if let Some(gained) = news.iter().find(|way| {
            !olds.iter().any(|known| {
                is_accepted(way, std::slice::from_ref(known))
                    && is_accepted(known, std::slice::from_ref(way))
            })
        }) {
            self.report(
                None,
                span,
                None,
                "security",
                format!("{owner} can now be called {}", described(gained)),
            );
        }
    }
}
