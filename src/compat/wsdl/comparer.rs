//! The state that all steps of one comparison share, and the kinds of change that they record.

use crate::compat::changes::Entry;
use crate::compat::xsd::{UsedDefinition, UsedSets};
use crate::diagnostic::{Finding, Rule, Side, Span};
use crate::model::Model;
use crate::model::wsdl::Description;
use crate::model::xsd::{Place, SchemaSet};
use crate::syntax::url;

pub(super) struct WsdlComparer<'d, 'm, 'a> {
    pub base: &'m Model<'a>,
    pub head: &'m Model<'a>,
    pub old: &'d Description<'m, 'a>,
    pub new: &'d Description<'m, 'a>,
    pub starts_new_line: bool,
    /// The operation under comparison.
    pub operation: Option<&'a str>,
    /// Each with the operation that reaches it.
    pub found: Vec<(Entry, Option<&'a str>)>,
    /// What is left for the comparer of XML Schema.
    pub used: Vec<UsedSets<'m, 'a>>,
}

/// A value that goes over the wire, and the element that has or would have it as an attribute.
#[derive(Clone, Copy)]
pub(super) struct WireSetting<'a> {
    pub place: Place<'a>,
    pub attribute: &'static str,
    pub value: &'a str,
}

impl<'a> WireSetting<'a> {
    pub fn at(place: Place<'a>, attribute: &'static str, default: &'a str) -> Self {
        let value = place.element.value(attribute).unwrap_or(default);
        WireSetting {
            place,
            attribute,
            value,
        }
    }

    fn span(self) -> Span {
        self.place.attribute_span(self.attribute)
    }

    fn shown(self) -> String {
        match self.value {
            "" => "none".to_owned(),
            value => format!("`{value}`"),
        }
    }
}

impl<'d, 'm, 'a> WsdlComparer<'d, 'm, 'a> {
    pub fn new(
        base: &'m Model<'a>,
        head: &'m Model<'a>,
        old: &'d Description<'m, 'a>,
        new: &'d Description<'m, 'a>,
        starts_new_line: bool,
    ) -> Self {
        WsdlComparer {
            base,
            head,
            old,
            new,
            starts_new_line,
            operation: None,
            found: Vec::new(),
            used: Vec::new(),
        }
    }

    /// Names a place of either side by the definitions around it: `Loans/renew`.
    pub fn label(&self, place: Place) -> String {
        let snapshot = match place.file.side() {
            Side::Base => self.base.snapshot,
            Side::Head => self.head.snapshot,
        };
        let around = place.ancestors(snapshot).into_iter();
        let names: Vec<&str> = around.filter_map(|element| element.value("name")).collect();
        if names.is_empty() {
            return "definitions".to_owned();
        }
        names.join("/")
    }

    /// Whether a namespace, action or path is as before, or only follows a new major version.
    pub fn is_as_before(&self, old: &str, new: &str) -> bool {
        old == new || self.starts_new_line && url::without_version(old) == url::without_version(new)
    }

    /// `aspect` is what about the place changed. It ends the subject.
    pub fn finding(&self, rule: Rule, place: Place, aspect: &str, message: String) -> Finding {
        let subject = format!("{}/{aspect}", self.label(place));
        Finding::new(rule, place.span(), subject, message)
    }

    pub fn record(&mut self, finding: Finding) {
        self.found.push((Entry::of(finding), self.operation));
    }

    pub fn record_change(&mut self, finding: Finding, was: Place) {
        self.record(finding.related(was.span(), "before"));
    }

    pub fn record_removal(&mut self, finding: Finding, was: Place) {
        // The rule's own help speaks of `deprecated`, which WSDL does not have.
        let finding = finding.help("keep it");
        self.found
            .push((Entry::removal(finding, was.span()), self.operation));
    }

    pub fn record_compatible(&mut self, place: Place, message: String) {
        self.found
            .push((Entry::compatible(place.span(), message), None));
    }

    /// `noun` is what a reader calls the setting.
    pub fn compare_setting(&mut self, noun: &str, old: WireSetting<'a>, new: WireSetting<'a>) {
        if self.is_as_before(old.value, new.value) {
            return;
        }
        let change = format!("changed from {} to {}", old.shown(), new.shown());
        let message = format!("the {noun} of `{}` {change}", self.label(new.place));
        let mut finding = self.finding(Rule::WireFormatChanged, new.place, new.attribute, message);
        finding.span = new.span();
        // One decision, such as another namespace, is written in every operation.
        let cause = format!("{noun} {change} in {:?}", new.place.file);
        self.record(finding.related(old.span(), "before").same_cause(cause));
    }

    pub fn leave_to_schemas(
        &mut self,
        old: &'m SchemaSet<'a>,
        new: &'m SchemaSet<'a>,
        definition: UsedDefinition<'a>,
    ) {
        let mut known = self.used.iter_mut();
        match known.find(|used| used.old.root == old.root && used.new.root == new.root) {
            Some(used) => used.definitions.push(definition),
            None => self.used.push(UsedSets {
                old,
                new,
                definitions: vec![definition],
            }),
        }
    }
}
