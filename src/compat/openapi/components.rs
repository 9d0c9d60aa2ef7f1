//! The shared definitions that no operation reaches. Who uses them is not known, so they are
//! compared by name, and a type as a request.

use rustc_hash::FxHashSet;

use super::parameters::{self, Role};
use super::walk::Walk;
use super::{requests, responses, unfollowed};
use crate::compat::changes::Entry;
use crate::diagnostic::{Finding, Rule};
use crate::json_schema::compare::{Carrier, Direction, Hierarchy};
use crate::model::openapi::{Document, DocumentKind, OpenApi, Parameter};
use crate::syntax::tree::Node;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Types,
    Parameters,
    Headers,
    Bodies,
    Responses,
    Callbacks,
    PathItems,
    MediaTypes,
    Links,
}

/// Each with its key under `components`, its key in Swagger, and the word for one of its entries.
const SECTIONS: [(Section, &str, &str, &str); 9] = [
    (Section::Types, "schemas", "definitions", "type"),
    (Section::Parameters, "parameters", "parameters", "parameter"),
    (Section::Headers, "headers", "", "header"),
    (Section::Bodies, "requestBodies", "", "body"),
    (Section::Responses, "responses", "responses", "response"),
    (Section::Callbacks, "callbacks", "", "callback"),
    (Section::PathItems, "pathItems", "", "path item"),
    (Section::MediaTypes, "mediaTypes", "", "media type"),
    (Section::Links, "links", "", "link"),
];

/// A document that has only definitions for others to refer to.
pub(super) fn is_library<'a>(model: &OpenApi<'a>, document: &Document<'a>) -> bool {
    document.kind != DocumentKind::Api
        || model.paths_of(document).next().is_none() && document.root.get("webhooks").is_none()
}

/// The targets of all references that lead on from an operation, and the subtypes of those.
pub(super) fn reached<'a>(model: &OpenApi<'a>) -> FxHashSet<Node<'a>> {
    let mut starts = Vec::new();
    for document in &model.documents {
        starts.extend(document.root.get("paths"));
        starts.extend(document.root.get("webhooks"));
    }
    Hierarchy::reach(model, starts)
}

/// The mapping of the definitions of one kind.
fn definitions<'a>(document: &Document<'a>, key: &str, swagger_key: &str) -> Option<Node<'a>> {
    match document.kind {
        DocumentKind::Schema if key == "schemas" => {
            let root = document.root;
            root.get("$defs").or(root.get("definitions"))
        }
        DocumentKind::Schema => None,
        DocumentKind::Api | DocumentKind::Components => document.components(key, swagger_key),
    }
}

pub(super) fn compare<'a>(walk: &mut Walk<'_, 'a>, reached: &FxHashSet<Node<'a>>) {
    let (old_document, new_document) = (walk.old.document, walk.new.document);
    // The definitions of an API that nothing uses concern nobody.
    let is_library = is_library(walk.new.model, new_document);
    let mut in_use = FxHashSet::default();
    if old_document.kind == DocumentKind::Schema {
        let roots = [old_document.root, new_document.root];
        walk.use_schemas(roots.map(Some), roots, Direction::Request, Carrier::Json);
        in_use = used_by_root(walk.old.model, old_document.root);
    }
    for (section, key, swagger_key, word) in SECTIONS {
        let olds = definitions(old_document, key, swagger_key);
        let news = definitions(new_document, key, swagger_key);
        for new in news.into_iter().flat_map(Node::children) {
            let thing = format!("the {word} `{}`", new.key());
            match olds.and_then(|olds| olds.get(new.key())) {
                Some(old) if reached.contains(&old) || in_use.contains(&old) => {}
                Some(old) if !is_library && only_names_reached(walk, [old, new], reached) => {}
                Some(old) if section == Section::Types => walk.within(old, |walk| {
                    let schemas = [old, new];
                    walk.use_schemas(
                        schemas.map(Some),
                        schemas,
                        Direction::Request,
                        Carrier::Json,
                    );
                }),
                Some(old) if walk.says_the_same(old, new) => {}
                Some(old) if is_library => walk.in_definition(new.key().to_owned(), old, |walk| {
                    compare_definition(walk, section, &thing, [old, new]);
                }),
                Some(old) => list_unused_edit(walk, &thing, old, new),
                None if is_library && new_document.kind != DocumentKind::Schema => {
                    walk.list(&thing, new.name_span(), format!("added {thing}"));
                }
                None => {}
            }
        }
        for old in olds.into_iter().flat_map(Node::children) {
            let is_kept = news.is_some_and(|news| news.get(old.key()).is_some());
            if is_library && !is_kept && !reached.contains(&old) && !in_use.contains(&old) {
                let thing = format!("the {word} `{}`", old.key());
                report_removed(walk, &thing, old, news.unwrap_or(new_document.root));
            }
        }
    }
}

/// An API that is split into files lists `Loan: {$ref: loan.yaml}`, while its operations refer to
/// that file directly. They tell how it is used.
fn only_names_reached<'a>(
    walk: &Walk<'_, 'a>,
    [old, new]: [Node<'a>; 2],
    reached: &FxHashSet<Node<'a>>,
) -> bool {
    let target = walk.old.model.resolve(old);
    target.is_some_and(|it| reached.contains(&it)) && old.to_json() == new.to_json()
}

/// What a schema on its own refers to, apart from what only its definitions do.
fn used_by_root<'a>(model: &OpenApi<'a>, root: Node<'a>) -> FxHashSet<Node<'a>> {
    let mut starts: Vec<Node> = root.children().collect();
    starts.retain(|keyword| !matches!(keyword.key(), "$defs" | "definitions"));
    model.reach(starts).nodes.into_iter().collect()
}

/// A change to a type that it refers to is reported with that type.
fn list_unused_edit<'a>(walk: &mut Walk<'_, 'a>, thing: &str, old: Node<'a>, new: Node<'a>) {
    let is_rewritten = walk.old.document.dialect != walk.new.document.dialect;
    if !is_rewritten && old.to_json() != new.to_json() {
        let message = format!("changed {thing}, which no operation uses");
        walk.list(thing, new.name_span(), message);
    }
}

/// The name of a definition is not on the wire, and references to it in the repository are checked.
/// But a file that is no API is there for others to refer to, by the names at which they enter it.
fn report_removed<'a>(walk: &mut Walk<'_, 'a>, thing: &str, old: Node<'a>, owner: Node) {
    let base = walk.old.model;
    let is_entry = || {
        let mut sites = base.visits(old.file).map(|(site, _)| site);
        !sites.any(|site| !old.contains(site) && base.target(site) == Some(old))
    };
    if walk.old.document.kind == DocumentKind::Components && is_entry() {
        let (span, message) = (owner.name_span(), format!("{thing} is gone"));
        let finding = Finding::new(Rule::DefinitionRemoved, span, old.key(), message);
        walk.within(old, |walk| {
            walk.add(Entry::removal(finding, old.name_span()));
        });
    } else {
        let message = format!("removed {thing}, which no operation used");
        walk.list(thing, owner.name_span(), message);
    }
}

fn compare_definition<'a>(
    walk: &mut Walk<'_, 'a>,
    section: Section,
    thing: &str,
    sites: [Node<'a>; 2],
) {
    if !unfollowed::are_known(walk, "", sites) {
        return;
    }
    let (base, head) = (walk.old, walk.new);
    let [old_site, new_site] = sites;
    let old = base.model.resolve_object(old_site).unwrap_or(old_site);
    let new = head.model.resolve_object(new_site).unwrap_or(new_site);
    let span = new_site.name_span();
    match section {
        Section::Parameters if old.text_of("in") != "body" => {
            let (was, now) = (Parameter::of(old_site, old), Parameter::of(new_site, new));
            parameters::compare_shared(walk, &was, &now);
        }
        Section::Headers => {
            let (was, now) = (base.model.header(old_site), head.model.header(new_site));
            let role = Role::ResponseHeader;
            parameters::compare_parameter(walk, role, &was, &now, Direction::Response);
        }
        Section::Parameters | Section::Bodies => {
            let was = base.model.shared_body(old, base.document);
            let now = head.model.shared_body(new, head.document);
            requests::compare_body(walk, &was, &now, Direction::Request);
        }
        Section::Responses => {
            let was = base.model.shared_response_media(old, base.document);
            let now = head.model.shared_response_media(new, head.document);
            let direction = Direction::Response;
            responses::compare_contents(walk, "the response", [old, new], [&was, &now], direction);
        }
        Section::Links => walk.list(thing, span, format!("changed {thing}")),
        // Who calls whom depends on where these are used.
        Section::Callbacks | Section::PathItems | Section::MediaTypes | Section::Types => {
            let message = format!("{thing} changed, and no operation shows how it is used");
            let finding = Finding::new(Rule::CompatUndecided, span, new_site.key(), message);
            walk.report(thing, finding);
        }
    }
}
