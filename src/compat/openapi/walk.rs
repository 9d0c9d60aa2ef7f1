//! Where the comparison of one API stands, and how it reports what it finds there.
//!
//! A *thing* is a part of an operation in words, such as "the parameter `page`". The subject of a
//! finding is the name of the operation and the thing, so the wording of a thing must not change.

use super::excuses::Excuses;
use super::lifecycle::{self, Stability};
use super::schemas::ApiUsage;
use crate::compat::changes::{Changes, Entry};
use crate::diagnostic::{Finding, Profile, Rule, Side, Span};
use crate::json_schema::compare::{Carrier, Comparer, Direction, Usage};
use crate::model::Model;
use crate::model::openapi::{Dialect, Document, OpenApi, Operation};
use crate::syntax::tree::Node;

/// A document of the base or of the head, with the model that follows its references.
#[derive(Clone, Copy)]
pub(super) struct Edition<'m, 'a> {
    pub model: &'m OpenApi<'a>,
    pub document: &'m Document<'a>,
    /// As the user chose it, or else as the document shows it.
    pub profile: Profile,
}

impl<'m, 'a> Edition<'m, 'a> {
    pub fn new(side: &'m Model<'a>, document: &'m Document<'a>) -> Self {
        Edition {
            model: &side.openapi,
            document,
            profile: side.profile(document.file),
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.model.paths_of(self.document)
    }

    pub fn operations_at(&self, path: Node<'a>) -> Vec<Operation<'a>> {
        self.model.operations_at(path, self.document)
    }

    pub fn is_swagger(&self) -> bool {
        self.document.dialect == Dialect::V20
    }

    pub fn is_head(&self) -> bool {
        self.document.file.side() == Side::Head
    }
}

/// What the walks over all APIs add to.
pub(super) struct Harvest<'h, 'a> {
    pub changes: &'h mut Changes,
    /// The schemas that are still to be compared.
    pub usages: Vec<ApiUsage<'a>>,
}

pub(super) struct Walk<'w, 'a> {
    pub comparer: &'w Comparer<'w, 'a>,
    pub old: Edition<'w, 'a>,
    pub new: Edition<'w, 'a>,
    /// The operation at hand, such as `POST /orders`, or the shared definition. Else empty.
    pub name: String,
    is_in_operation: bool,
    api: usize,
    excuses: &'w Excuses<'w, 'a>,
    changes: &'w mut Changes,
    usages: &'w mut Vec<ApiUsage<'a>>,
    /// The objects of the base through which the walk has come, outermost first. Their marks may
    /// excuse what is found.
    trail: Vec<Node<'a>>,
    /// The old and the new reference that are blamed for all that is found behind them.
    retargeted: Option<[Node<'a>; 2]>,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(
        comparer: &'w Comparer<'w, 'a>,
        excuses: &'w Excuses<'w, 'a>,
        api: usize,
        [old, new]: [Edition<'w, 'a>; 2],
        harvest: &'w mut Harvest<'_, 'a>,
    ) -> Self {
        Walk {
            comparer,
            old,
            new,
            name: String::new(),
            is_in_operation: false,
            api,
            excuses,
            changes: harvest.changes,
            usages: &mut harvest.usages,
            trail: Vec::new(),
            retargeted: None,
        }
    }

    /// Runs `compare` with an operation at hand. `old` is that of the base.
    pub fn in_operation(
        &mut self,
        name: String,
        old: &Operation<'a>,
        compare: impl FnOnce(&mut Self),
    ) {
        let was_in_operation = std::mem::replace(&mut self.is_in_operation, true);
        self.in_definition(name, marked_object(old), compare);
        self.is_in_operation = was_in_operation;
    }

    /// Like [`Self::within`], for findings that do not carry the operation's name.
    pub fn within_operation(&mut self, old: &Operation<'a>, compare: impl FnOnce(&mut Self)) {
        self.within(marked_object(old), compare);
    }

    /// Runs `compare` with a definition at hand that no operation reaches.
    pub fn in_definition(&mut self, name: String, old: Node<'a>, compare: impl FnOnce(&mut Self)) {
        let outer_name = std::mem::replace(&mut self.name, name);
        self.within(old, compare);
        self.name = outer_name;
    }

    /// Runs `compare` for what lies in an object of the base, or for its removal.
    pub fn within(&mut self, old: Node<'a>, compare: impl FnOnce(&mut Self)) {
        self.trail.push(old);
        compare(self);
        self.trail.pop();
    }

    /// "the body of `POST /orders`".
    pub fn described(&self, thing: &str) -> String {
        match (thing, self.name.as_str()) {
            (_, "") => thing.to_owned(),
            ("", name) => format!("`{name}`"),
            (_, name) => format!("{thing} of `{name}`"),
        }
    }

    /// Whether the Path Items of the two operations say the same, and say all.
    pub fn is_unchanged(&self, old: &Operation<'a>, new: &Operation<'a>) -> bool {
        // Parameters may also stand beside the `$ref` that leads to the item.
        let is_whole = |it: &Operation| it.item == it.path || it.path.children().count() == 1;
        // Swagger may have the media types at the top of the document.
        !self.new.is_swagger()
            && old.path.key() == new.path.key()
            && is_whole(old)
            && is_whole(new)
            && self.comparer.is_written_alike(old.item, new.item)
    }

    /// Whether two nodes differ at most in annotations, even across versions of OpenAPI.
    pub fn says_the_same(&self, old: Node<'a>, new: Node<'a>) -> bool {
        let old = self.old.model.resolve_object(old).unwrap_or(old);
        let new = self.new.model.resolve_object(new).unwrap_or(new);
        let has_references = !old.reference_positions().is_empty();
        self.comparer.is_written_alike(old, new)
            || !has_references && old.to_json() == new.to_json()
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
        self.within(old, compare);
        self.retargeted = outer;
    }

    /// Leaves an old and a new schema to be compared later, together with those of all APIs.
    /// `owners` are blamed in place of a schema that is missing.
    pub fn use_schemas(
        &mut self,
        schemas: [Option<Node<'a>>; 2],
        owners: [Node<'a>; 2],
        direction: Direction,
        carrier: Carrier,
    ) {
        if schemas == [None, None] {
            return;
        }
        let own_places = [
            schemas[0].unwrap_or(owners[0]),
            schemas[1].unwrap_or(owners[1]),
        ];
        self.usages.push(ApiUsage {
            api: self.api,
            operation: self.operation(),
            origin: self.origin(),
            usage: Usage {
                direction,
                carrier,
                schemas,
                places: self.retargeted.unwrap_or(own_places),
            },
        });
    }

    fn operation(&self) -> Option<String> {
        self.is_in_operation.then(|| self.name.clone())
    }

    /// The object of the base that decides whether what is found here lies in a draft.
    fn origin(&self) -> Node<'a> {
        let mut trail = self.trail.iter().copied();
        let draft = trail.find(|&old| lifecycle::stability(old) == Some(Stability::Draft));
        let innermost = self.trail.last().copied();
        draft.or(innermost).unwrap_or(self.old.document.root)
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

    /// `old` is the thing's definition and `was` where it was listed. `owner` is where the head
    /// would have it.
    pub fn report_removed(&mut self, thing: &str, old: Node<'a>, was: Span, owner: Span) {
        let message = format!("{} is gone", self.described(thing));
        let finding = self.finding(Rule::MemberRemoved, thing, owner, message);
        self.within(old, |walk| walk.add(Entry::removal(finding, was)));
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
        let entry = entry.map_finding(|finding| self.excuses.apply(finding, self.origin()));
        self.changes.add(entry, [self.api], self.operation(), None);
    }
}

/// An operation in another file has the marks of its path, unless it has some of its own.
fn marked_object<'a>(operation: &Operation<'a>) -> Node<'a> {
    if operation.path.contains(operation.node) || lifecycle::is_marked(operation.node) {
        operation.node
    } else {
        operation.path
    }
}

/// Where the first of `keys` stands in an object, or else the object itself.
pub(super) fn place_of(object: Node, keys: &[&str]) -> Span {
    match keys.iter().find_map(|key| object.get(key)) {
        Some(field) => field.entry_span(),
        None => object.name_span(),
    }
}
