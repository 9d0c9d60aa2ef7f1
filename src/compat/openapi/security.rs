//! The ways to authenticate.
//!
//! `security: [{key: []}, {login: [read]}]` offers two ways, each a set of credentials that are
//! sent together. A client of the base uses one of its ways, so the head must accept each of them:
//! it needs a way that demands no credential, and no scope, that this client lacks. Credentials
//! are compared by what is sent, since the name of a scheme is not on the wire.

use super::walk::{Edition, Walk};
use crate::diagnostic::{Rule, list};
use crate::syntax::tree::Node;
use crate::syntax::url;

const THING: &str = "security";

/// One scheme of a security requirement.
struct Credential<'a> {
    /// The entry whose key names the scheme, and whose items are the scopes.
    requirement: Node<'a>,
    /// `None` if the document does not define it.
    scheme: Option<Node<'a>>,
    /// What a client sends, in the terms of OpenAPI 3.
    kind: String,
    /// How a client may get a token.
    flows: Vec<String>,
}

impl<'a> Credential<'a> {
    fn new(edition: Edition<'_, 'a>, requirement: Node<'a>) -> Self {
        let site = edition.document.security_scheme(requirement.key());
        let scheme = site.and_then(|site| edition.model.resolve_object(site));
        let kind = scheme.and_then(kind_of);
        Credential {
            requirement,
            scheme,
            kind: kind.unwrap_or_else(|| requirement.key().to_owned()),
            flows: scheme.map(flows_of).unwrap_or_default(),
        }
    }

    fn name(&self) -> &'a str {
        self.requirement.key()
    }

    fn scopes(&self) -> impl Iterator<Item = &'a str> {
        self.requirement.children().map(Node::text)
    }

    fn is_of_scheme(&self, demanded: &Credential) -> bool {
        let is_one_undefined = self.scheme.is_none() || demanded.scheme.is_none();
        if is_one_undefined && self.name() == demanded.name() {
            return true;
        }
        self.kind == demanded.kind && self.flows.iter().all(|flow| demanded.flows.contains(flow))
    }

    fn satisfies(&self, demanded: &Credential) -> bool {
        let holds = |scope: &str| self.scopes().any(|held| held == scope);
        self.is_of_scheme(demanded) && demanded.scopes().all(holds)
    }

    /// The name and the scopes.
    fn described(&self) -> String {
        let mut words = vec![self.name()];
        words.extend(self.scopes());
        words.join(" ")
    }
}

fn kind_of(scheme: Node) -> Option<String> {
    let (location, name) = (scheme.text_of("in"), scheme.text_of("name"));
    Some(match scheme.text_of("type") {
        "" => return None,
        "basic" => "http basic".to_owned(),
        "http" => format!("http {}", scheme.text_of("scheme").to_lowercase()),
        "apiKey" if location == "header" => format!("header {}", name.to_lowercase()),
        "apiKey" => format!("{location} {name}"),
        other => other.to_owned(),
    })
}

fn flows_of(scheme: Node) -> Vec<String> {
    let listed = scheme.each("flows");
    let mut flows: Vec<String> = listed.map(|flow| flow_of(flow.key(), flow)).collect();
    // A Swagger scheme is one flow, and has other names for two of them.
    match scheme.text_of("flow") {
        "" => {}
        "application" => flows.push(flow_of("clientCredentials", scheme)),
        "accessCode" => flows.push(flow_of("authorizationCode", scheme)),
        name => flows.push(flow_of(name, scheme)),
    }
    flows
}

/// The host of an authorisation server belongs to the deployment, as that of the API does.
fn flow_of(name: &str, flow: Node) -> String {
    let path = |key| {
        let url = flow.text_of(key);
        &url[url::path_range(url)]
    };
    format!("{name} {} {}", path("authorizationUrl"), path("tokenUrl"))
}

/// Credentials that are sent together. With none, anyone may call.
#[derive(Default)]
struct Way<'a> {
    credentials: Vec<Credential<'a>>,
}

impl<'a> Way<'a> {
    /// Never empty: without requirements, the one way is to send nothing.
    fn all(edition: Edition<'_, 'a>, security: Option<Node<'a>>) -> Vec<Self> {
        let mut ways = Vec::new();
        for entry in security.into_iter().flat_map(Node::children) {
            let credential = |requirement| Credential::new(edition, requirement);
            ways.push(Way {
                credentials: entry.children().map(credential).collect(),
            });
        }
        if ways.is_empty() {
            ways.push(Way::default());
        }
        ways
    }

    fn satisfies(&self, demanded: &Way) -> bool {
        let holds = |wanted: &Credential| self.credentials.iter().any(|it| it.satisfies(wanted));
        demanded.credentials.iter().all(holds)
    }

    fn is_same_as(&self, other: &Way) -> bool {
        self.satisfies(other) && other.satisfies(self)
    }

    fn described(&self) -> String {
        if self.credentials.is_empty() {
            return "without credentials".to_owned();
        }
        let credentials = self.credentials.iter().map(Credential::described);
        format!("with {}", list(credentials))
    }
}

/// `old` and `new` are the lists of requirements that apply, and `operation` is that of the head.
pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    old: Option<Node<'a>>,
    new: Option<Node<'a>>,
    operation: Node<'a>,
) {
    let olds = Way::all(walk.old, old);
    let news = Way::all(walk.new, new);
    let span = new.unwrap_or(operation).name_span();
    let owner = match new {
        Some(security) if !operation.contains(security) => "the API".to_owned(),
        _ => format!("`{}`", walk.name),
    };

    let is_lost = |way: &&Way| !news.iter().any(|demanded| way.satisfies(demanded));
    let is_gained = |way: &&Way| !olds.iter().any(|known| way.is_same_as(known));
    if let Some(lost) = olds.iter().find(is_lost) {
        if report_redefined_scheme(walk, lost, &news) {
            return;
        }
        let message = format!("{owner} can no longer be called {}", lost.described());
        let mut finding = walk.finding(Rule::SecurityTightened, THING, span, message);
        if let Some(old) = old {
            finding = finding.related(old.name_span(), "before");
        }
        walk.report(THING, finding);
    } else if let Some(gained) = news.iter().find(is_gained) {
        let message = format!("{owner} can now be called {}", gained.described());
        walk.list(THING, span, message);
    }
}

/// If the way is lost because one of its schemes now means something else, that scheme is at
/// fault, not the operations that name it. Returns whether that is so.
fn report_redefined_scheme(walk: &mut Walk, lost: &Way, news: &[Way]) -> bool {
    for held in &lost.credentials {
        let mut demanded = news.iter().flat_map(|way| &way.credentials);
        let namesake = demanded.find(|it| it.name() == held.name() && !held.is_of_scheme(it));
        if let (Some(was), Some(now)) = (held.scheme, namesake.and_then(|it| it.scheme)) {
            let message = format!("the security scheme `{}` changed", held.name());
            let places = [was.name_span(), now.name_span()];
            walk.report_change(Rule::SecurityTightened, THING, places, message);
            return true;
        }
    }
    false
}
