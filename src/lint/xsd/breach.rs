//! A broken rule of XML Schema, on its way to becoming a finding.

use crate::diagnostic::{Finding, Rule, Span};
use crate::lint::Context;
use crate::model::xsd::Place;
use crate::syntax::xml::Element;

/// The checks stop at the first breach in one construct, since the next often follows from it.
pub type Checked<'a> = Result<(), Box<Breach<'a>>>;

pub struct Breach<'a> {
    /// Its label is the subject of the finding.
    owner: Place<'a>,
    span: Span,
    message: String,
    /// What would be valid.
    help: String,
    related: Option<(Span, &'static str)>,
    former_span: Option<Span>,
}

impl<'a> Breach<'a> {
    pub fn new(culprit: Place<'a>, message: impl Into<String>, help: impl Into<String>) -> Self {
        Breach {
            owner: culprit,
            span: culprit.span(),
            message: message.into(),
            help: help.into(),
            related: None,
            former_span: None,
        }
    }

    /// Points at an attribute of the culprit.
    pub fn at_attribute(self, name: &str) -> Self {
        let span = self.owner.attribute_span(name);
        self.at_span(span)
    }

    pub fn at_child(self, child: &'a Element) -> Self {
        let span = self.owner.at(child).span();
        self.at_span(span)
    }

    pub fn at_span(mut self, span: Span) -> Self {
        self.span = span;
        self
    }

    /// A built-in type has no place to show.
    pub fn related<'p>(mut self, place: impl Into<Option<Place<'p>>>, what: &'static str) -> Self {
        self.related = place.into().map(|place| (place.span(), what));
        self
    }

    /// Where an earlier release reported this, and so where a waiver may stand.
    pub fn formerly_at(mut self, place: Place) -> Self {
        self.former_span = Some(place.span());
        self
    }

    pub fn fail(self) -> Checked<'a> {
        Err(Box::new(self))
    }
}

impl Context<'_, '_> {
    /// A finding whose subject is the label of `place`.
    pub(super) fn at(
        &self,
        rule: Rule,
        place: Place,
        span: Span,
        message: impl Into<String>,
    ) -> Finding {
        Finding::new(rule, span, place.label(self.model.snapshot), message)
    }

    pub(super) fn report_breach(&mut self, checked: Checked) {
        let Err(breach) = checked else {
            return;
        };
        let rule = Rule::InvalidStructure;
        let mut finding = self.at(rule, breach.owner, breach.span, breach.message);
        if let Some((span, what)) = breach.related {
            finding = finding.related(span, what);
        }
        if let Some(span) = breach.former_span {
            let subject = finding.subject.clone();
            finding = finding.formerly(rule, span, subject);
        }
        self.report(finding.help(breach.help));
    }
}

/// "`a`, `b` or `c`", from words with spaces between them.
pub fn alternatives(words: &str) -> String {
    match words.rsplit_once(' ') {
        Some((others, last)) => format!("`{}` or `{last}`", others.replace(' ', "`, `")),
        None => format!("`{words}`"),
    }
}

pub fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Ends the help for a rule that XSD 1.1 dropped.
pub const OR_USE_1_1: &str = "or declare XSD 1.1 with vc:minVersion=\"1.1\"";
