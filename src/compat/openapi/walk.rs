//! Where the comparison of one API stands, and how it reports what it finds there.
//!
//! A *thing* is a part of an operation in words, such as "the parameter `page`". The subject of a
//! finding is the name of the operation and the thing, so the wording of a thing must not change.

use super::schemas::ApiUsage;
use crate::compat::changes::{Changes, Entry};
use crate::diagnostic::{Finding, Rule, Span};
use crate::json_schema::compare::{Carrier, Comparer, Direction, Usage};
use crate::model::openapi::{Dialect, Document, OpenApi, Operation};
use crate::syntax::tree::Node;

/// A document of the base or of the head, with the model that follows its references.
#[derive(Clone, Copy)]
pub(super) struct Edition<'m, 'a> {
    pub model: &'m OpenApi<'a>,
    pub document: &'m Document<'a>,
}

impl<'a> Edition<'_, 'a> {
    pub fn operations_at(&self, path: Node<'a>) -> Vec<Operation<'a>> {
        self.model.operations_at(path, self.document)
    }

    pub fn is_swagger(&self) -> bool {
        self.document.dialect == Dialect::V20
    }
}

pub(super) struct Walk<'w, 'a> {
    pub comparer: &'w Comparer<'w, 'a>,
    pub old: Edition<'w, 'a>,
    pub new: Edition<'w, 'a>,
    /// The operation at hand, such as `POST /orders`. Empty between operations.
    pub name: String,
    api: usize,
    changes: &'w mut Changes,
    usages: &'w mut Vec<ApiUsage<'a>>,
    /// The old and the new reference that are blamed for all that is found behind them.
    retargeted: Option<[Node<'a>; 2]>,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(
        comparer: &'w Comparer<'w, 'a>,
        api: usize,
        [old, new]: [Edition<'w, 'a>; 2],
        changes: &'w mut Changes,
        usages: &'w mut Vec<ApiUsage<'a>>,
    ) -> Self {
        Walk {
            comparer,
            old,
            new,
            name: String::new(),
            api,
            changes,
            usages,
            retargeted: None,
        }
    }

    /// Runs `compare` for the old and new `objects`, which the two `sites` are or refer to.
    ///
    /// If a `$ref` went from the shared response `Long` to `Short`, which was there before, `Short`
    /// has not changed. What differs between the two is then reported at the `$ref`.
    pub fn through(
        &mut self,
        sites: [Node<'a>; 2],
        objects: [Node<'a>; 2],
        compare: impl FnOnce(&mut Self),
    ) {
        let [old, new] = objects;
        let is_reference = sites[1] != new;
        let outer = self.retargeted;
        if outer.is_none()
            && is_reference
            && let Some(earlier) = self.comparer.sides.earlier(new)
            && earlier != old
        {
            self.retargeted = Some(sites);
        }
        compare(self);
        self.retargeted = outer;
    }

    /// Leaves an old and a new schema to be compared later, together with those of all APIs.
    /// `owners` are blamed in place of a schema that is missing.
    pub fn use_schemas(
        &mut self,
        schemas: [Option<Node<'a>>; 2],
        owners: [Node<'a>; 2],
        direction: Direction,
    ) {
        let own_places = [
            schemas[0].unwrap_or(owners[0]),
            schemas[1].unwrap_or(owners[1]),
        ];
        self.usages.push(ApiUsage {
            api: self.api,
            operation: self.name.clone(),
            usage: Usage {
                direction,
                carrier: Carrier::Json,
                schemas,
                places: self.retargeted.unwrap_or(own_places),
            },
        });
    }

    pub fn finding(&self, rule: Rule, thing: &str, span: Span, message: String) -> Finding {
        let subject = format!("{} {thing}", self.name);
        Finding::new(rule, span, subject.trim(), message)
    }

    /// Operations that share the thing, as when they refer to one parameter, share the finding.
    pub fn report(&mut self, thing: &str, finding: Finding) {
        self.add(Entry {
            aspect: thing.to_owned(),
            ..Entry::of(finding)
        });
    }

    /// Reports a break of a thing that both sides have, at its old and its new place.
    pub fn report_change(&mut self, rule: Rule, thing: &str, places: [Span; 2], message: String) {
        let [was, now] = places;
        let finding = self.finding(rule, thing, now, message);
        self.report(thing, finding.related(was, "before"));
    }

    /// `owner` is where the head would have the thing.
    pub fn report_removed(&mut self, thing: &str, was: Span, owner: Span) {
        let message = format!("{thing} of `{}` is gone", self.name);
        let finding = self.finding(Rule::MemberRemoved, thing, owner, message);
        self.add(Entry::removal(finding, was));
    }

    /// Lists a change that breaks nobody.
    pub fn list(&mut self, thing: &str, span: Span, message: String) {
        self.add(Entry {
            aspect: thing.to_owned(),
            ..Entry::compatible(span, message)
        });
    }

    pub fn list_added(&mut self, thing: &str, span: Span) {
        self.list(thing, span, format!("added {thing} to `{}`", self.name));
    }

    pub fn add(&mut self, mut entry: Entry) {
        if let Some([_, reference]) = self.retargeted {
            entry = entry.moved_to(reference.name_span());
        }
        let operation = Some(self.name.clone()).filter(|name| !name.is_empty());
        self.changes.add(entry, [self.api], operation, None);
    }
}

/// Where the first of `keys` stands in an object, or else the object itself.
pub(super) fn place_of(object: Node, keys: &[&str]) -> Span {
    match keys.iter().find_map(|key| object.get(key)) {
        Some(field) => field.entry_span(),
        None => object.name_span(),
    }
}
