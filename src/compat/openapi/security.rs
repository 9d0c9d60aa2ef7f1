//! The ways to authenticate.
//!
//! `security: [{key: []}, {login: [read]}]` offers two ways, each a set of credentials that are
//! sent together. A client of the base uses one of its ways, so the head must accept each of them:
//! it needs a way that demands no credential, and no scope, that this client lacks. Credentials
//! are compared by what is sent, since the name of a scheme is not on the wire.

use super::walk::{Edition, Walk};
use super::{fields, unfollowed};
use crate::diagnostic::{Finding, Rule, Span, list};
use crate::json_schema::compare::Direction;
use crate::json_schema::keywords::is_annotation;
use crate::model::openapi::{Object, Operation};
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
    /// The places where a client may get a token.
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
    let mut flows = Vec::new();
    for flow in scheme.each("flows") {
        if !flow.key().starts_with("x-") {
            flows.push(flow_of(flow.key(), flow));
        }
        if flow.get("refreshUrl").is_some() {
            flows.push(format!("refresh {}", path_of(flow, "refreshUrl")));
        }
    }
    // A Swagger scheme is one flow, and has other names for two of them.
    match scheme.text_of("flow") {
        "" => {}
        "application" => flows.push(flow_of("clientCredentials", scheme)),
        "accessCode" => flows.push(flow_of("authorizationCode", scheme)),
        name => flows.push(flow_of(name, scheme)),
    }
    // What comes before `/.well-known/` names the issuer, which belongs to the deployment.
    if scheme.get("openIdConnectUrl").is_some() {
        let path = path_of(scheme, "openIdConnectUrl");
        let document = path.rsplit("/.well-known/").next().unwrap_or(path);
        flows.push(format!("discovery {document}"));
    }
    flows
}

fn flow_of(name: &str, flow: Node) -> String {
    let [authorization, token] = ["authorizationUrl", "tokenUrl"].map(|key| path_of(flow, key));
    format!("{name} {authorization} {token}")
}

/// The host of an authorisation server belongs to the deployment, as that of the API does.
fn path_of<'a>(object: Node<'a>, key: &str) -> &'a str {
    let url = object.text_of(key);
    &url[url::path_range(url)]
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

/// The security of one operation on both sides.
struct Guard<'a> {
    /// The old and the new operation.
    operations: [Node<'a>; 2],
    /// The lists of requirements that apply: the operation's own, or those of the document.
    requirements: [Option<Node<'a>>; 2],
    /// That of the operation's request.
    direction: Direction,
    /// Whether release 0.1 left the operation's name out of the subject of its finding.
    was_nameless: bool,
}

impl<'a> Guard<'a> {
    /// With only the requirements that the operations state themselves.
    fn new(
        walk: &Walk<'_, 'a>,
        old: &Operation<'a>,
        new: &Operation<'a>,
        direction: Direction,
    ) -> Self {
        let operations = [old.node, new.node];
        let has_callbacks = |operation: &Node| operation.each("callbacks").next().is_some();
        Guard {
            operations,
            requirements: operations.map(|operation| operation.get("security")),
            direction,
            was_nameless: !operations.iter().any(has_callbacks) && !walk.is_unchanged(old, new),
        }
    }

    /// Whether neither side of the operation has a say of its own, so the change is the document's.
    fn is_inherited(&self) -> bool {
        let has_own = |operation: &Node| operation.get("security").is_some();
        self.requirements[1].is_some() && !self.operations.iter().any(has_own)
    }

    fn span(&self) -> Span {
        let [_, operation] = self.operations;
        let own = operation.get("security");
        match self.requirements[1] {
            Some(inherited) if self.is_inherited() => inherited.name_span(),
            _ => own.unwrap_or(operation).name_span(),
        }
    }

    /// Keeps the waivers and baselines valid that were written for release 0.1.
    fn with_former_name(&self, walk: &Walk, finding: Finding, span: Span) -> Finding {
        let subject = match self.was_nameless {
            true => THING.to_owned(),
            false => format!("{} {THING}", walk.name),
        };
        if subject == finding.subject {
            return finding;
        }
        finding.formerly(Rule::SecurityTightened, span, subject)
    }
}

pub(super) fn compare_of_path<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
) {
    let guard = Guard {
        requirements: [
            old.security(walk.old.document),
            new.security(walk.new.document),
        ],
        ..Guard::new(walk, old, new, Direction::Request)
    };
    compare(walk, &guard);
}

/// The security of the document is for calls to the API, not for those that it makes.
pub(super) fn compare_of_notification<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
) {
    let guard = Guard::new(walk, old, new, direction);
    compare(walk, &guard);
}

fn compare<'a>(walk: &mut Walk<'_, 'a>, guard: &Guard<'a>) {
    let [old, new] = guard.requirements;
    let olds = Way::all(walk.old, old);
    let news = Way::all(walk.new, new);
    let owner = match guard.is_inherited() {
        true => "the API".to_owned(),
        false => walk.described(""),
    };
    let is_accepted = |way: &Way, by: &[Way]| by.iter().any(|demanded| way.satisfies(demanded));

    if let Some(lost) = olds.iter().find(|way| !is_accepted(way, &news)) {
        if !report_redefined_scheme(walk, guard, lost, &news) {
            let message = format!("{owner} can no longer be called {}", lost.described());
            report_lost_way(walk, guard, message);
        }
        return;
    }
    // A callback is called by the API, and it is the client that checks the credentials.
    if guard.direction == Direction::Response && !news.iter().any(|way| is_accepted(way, &olds)) {
        let message = format!("{owner} is no longer called {}", olds[0].described());
        return report_lost_way(walk, guard, message);
    }
    report_undefined_schemes(walk, &news);
    let is_known = |way: &Way, among: &[Way]| among.iter().any(|known| way.is_same_as(known));
    if let Some(gained) = news.iter().find(|way| !is_known(way, &olds)) {
        let message = format!("{owner} can now be called {}", gained.described());
        walk.list(THING, guard.span(), message);
    }
}

/// A requirement that outlives its scheme no longer says what a client must send.
fn report_undefined_schemes(walk: &mut Walk, news: &[Way]) {
    for credential in news.iter().flat_map(|way| &way.credentials) {
        let name = credential.name();
        let is_defined = |side: Edition| side.document.security_scheme(name).is_some();
        if is_defined(walk.old) && !is_defined(walk.new) {
            let thing = scheme_thing(name);
            let message = format!("{thing} is still demanded, but no longer defined");
            let span = credential.requirement.name_span();
            let finding = Finding::new(Rule::CompatUndecided, span, &thing, message);
            walk.report(&thing, finding);
        }
    }
}

fn report_lost_way(walk: &mut Walk, guard: &Guard, message: String) {
    let [old, new] = guard.requirements;
    let mut finding = walk.finding(Rule::SecurityTightened, THING, guard.span(), message);
    if guard.is_inherited() {
        finding.subject = format!("API {THING}");
    }
    if let Some(old) = old {
        finding = finding.related(old.name_span(), "before");
    }
    let former_span = new.unwrap_or(guard.operations[1]).name_span();
    let finding = guard.with_former_name(walk, finding, former_span);
    walk.report(THING, finding);
}

/// If the way is lost because one of its schemes now means something else, that scheme is at
/// fault, not the operations that name it. Returns whether that is so.
fn report_redefined_scheme(walk: &mut Walk, guard: &Guard, lost: &Way, news: &[Way]) -> bool {
    for held in &lost.credentials {
        let mut demanded = news.iter().flat_map(|way| &way.credentials);
        let Some(namesake) = demanded.find(|it| it.name() == held.name() && !held.is_of_scheme(it))
        else {
            continue;
        };
        let (Some(was), Some(now)) = (held.scheme, namesake.scheme) else {
            continue;
        };
        let subject = scheme_thing(held.name());
        let message = if held.kind == namesake.kind {
            format!("{subject} lost a flow, or one of its URLs changed")
        } else {
            format!(
                "{subject} changed from `{}` to `{}`",
                held.kind, namesake.kind
            )
        };
        let finding = Finding::new(Rule::SecurityTightened, now.name_span(), subject, message)
            .related(was.name_span(), "before");
        let finding = guard.with_former_name(walk, finding, now.name_span());
        walk.report(THING, finding);
        return true;
    }
    false
}

fn scheme_thing(name: &str) -> String {
    format!("the security scheme `{name}`")
}

/// Whether requirements that are written alike on both sides also mean the same.
pub(super) fn has_same_schemes(walk: &Walk) -> bool {
    let schemes = [walk.old, walk.new].map(|side| {
        side.document
            .components("securitySchemes", "securityDefinitions")
    });
    match schemes {
        // As a key of a requirement, a name such as `x-key` would pass for an annotation.
        [Some(old), Some(new)] => {
            walk.comparer.is_written_alike(old, new)
                && !old.children().any(|scheme| is_annotation(scheme.key()))
        }
        [old, _] => old.is_none(),
    }
}

/// Accounts for what [`compare`] does not read in the schemes that both sides define.
pub(super) fn compare_definitions(walk: &mut Walk) {
    let (base, head) = (walk.old, walk.new);
    let schemes = base
        .document
        .components("securitySchemes", "securityDefinitions");
    for old_site in schemes.into_iter().flat_map(Node::children) {
        let Some(new_site) = head.document.security_scheme(old_site.key()) else {
            continue;
        };
        let thing = scheme_thing(old_site.key());
        unfollowed::compare(walk, &thing, [old_site], [new_site], new_site);
        let old = base.model.resolve_object(old_site);
        let Some((old, new)) = old.zip(head.model.resolve_object(new_site)) else {
            continue;
        };
        fields::compare(walk, Object::SecurityScheme, &thing, [old, new]);
        for was in old.each("flows").filter(|it| !it.key().starts_with("x-")) {
            if let Some(now) = new.get("flows").and_then(|flows| flows.get(was.key())) {
                fields::compare(walk, Object::Flow, &thing, [was, now]);
            }
        }
    }
}
