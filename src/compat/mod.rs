//! Compares two snapshots by meaning.
//!
//! `pairing` tells which spec of the base became which of the head. Each pair goes to the comparer
//! for its kind, and `changes` collects what those find.

mod api;
mod candidates;
mod changes;
mod openapi;
mod pairing;
mod wsdl;
pub mod xsd;

pub use api::{Api, Spec};
pub use candidates::Scope;
pub use changes::{Change, Effect};

use self::candidates::{Parts, SpecModel};
use self::changes::{Changes, Entry};
use self::openapi::Excuses;
use self::pairing::{Pairing, SpecPair};
use crate::diagnostic::{Finding, Rule};
use crate::model::Model;

pub struct Comparison {
    pub apis: Vec<Api>,
    /// In the order of their places.
    pub changes: Vec<Change>,
}

/// Only tells which spec of the base is which of the head.
pub fn pair<'a>(base: &Model<'a>, head: &Model<'a>, scope: Scope) -> Vec<Api> {
    with_pairing(base, head, scope, |pairing| pairing.apis)
}

pub fn compare<'a>(base: &Model<'a>, head: &Model<'a>, scope: Scope) -> Comparison {
    with_pairing(base, head, scope, |pairing| {
        let mut apis = pairing.apis;
        let mut changes = Changes::default();
        compare_pairs(base, head, pairing.pairs, &mut apis, &mut changes);
        report_lost_specs(base, &apis, &mut changes);
        wsdl::report_lost_schemas(base, &pairing.lost_schemas, &apis, &mut changes);
        let changes = changes.finish(&apis, head);
        Comparison { apis, changes }
    })
}

/// A pairing borrows schemas that are compiled only for it, so it cannot be returned.
fn with_pairing<'a, T>(
    base: &Model<'a>,
    head: &Model<'a>,
    scope: Scope,
    work: impl FnOnce(Pairing<'_, 'a>) -> T,
) -> T {
    let parts_of_base = Parts::new(base, head, scope);
    let parts_of_head = Parts::new(head, base, scope);
    let old_services = wsdl::named_descriptions(base);
    let new_services = wsdl::named_descriptions(head);
    let olds = candidates::list(base, &parts_of_base, &old_services, scope);
    let news = candidates::list(head, &parts_of_head, &new_services, scope);
    work(Pairing::new(&olds, &news))
}

fn compare_pairs<'a>(
    base: &Model<'a>,
    head: &Model<'a>,
    pairs: Vec<SpecPair<'_, 'a>>,
    apis: &mut [Api],
    changes: &mut Changes,
) {
    let mut documents = Vec::new();
    let mut schema_sets = Vec::new();
    let mut services = Vec::new();
    for SpecPair { api, old, new } in pairs {
        match (old, new) {
            (SpecModel::OpenApi(old), SpecModel::OpenApi(new)) => documents.push((api, old, new)),
            (SpecModel::XmlSchema(old), SpecModel::XmlSchema(new))
                if !old.has_unreadable_part && !new.has_unreadable_part =>
            {
                schema_sets.push((api, old, new));
            }
            (SpecModel::Wsdl(old), SpecModel::Wsdl(new))
                if !old.has_unreadable_part && !new.has_unreadable_part =>
            {
                services.push((api, old, new));
            }
            _ => apis[api].is_unknown = true,
        }
    }
    xsd::compare(base, head, &schema_sets, apis, changes);
    wsdl::compare(base, head, &services, apis, changes);
    openapi::compare(base, head, &documents, apis, changes);
}

fn report_lost_specs(base: &Model, apis: &[Api], changes: &mut Changes) {
    let excuses = Excuses::new(&base.openapi);
    for (index, api) in apis.iter().enumerate() {
        let (Some(lost), None) = (&api.base, &api.head) else {
            continue;
        };
        if api.is_unknown {
            continue;
        }
        let key = &base.snapshot.file(lost.file).key;
        let message = format!("the spec `{key}` is gone");
        let mut finding = Finding::new(Rule::DefinitionRemoved, lost.span, key, message);
        if let Some(root) = base.openapi.root(lost.file) {
            finding = excuses.apply(finding, root);
        }
        changes.add(Entry::of(finding), [index], [], None);
    }
}
