//! What the steps of the comparison record.

use super::instance::Variation;
use crate::diagnostic::{Rule, Span};
use crate::model::xsd::Place;

/// One change, before it is known which root elements reach it.
pub(super) struct Difference<'a> {
    /// `None` for a compatible change, which only goes into the change history.
    pub rule: Option<Rule>,
    pub place: Place<'a>,
    pub span: Span,
    /// The place in the old schema.
    pub was: Option<Place<'a>>,
    /// What about the place changed. It ends the subject of the finding.
    pub aspect: String,
    pub message: String,
    pub help: Option<String>,
    /// Candidates for the witness. The first that both schemas bear out is taken.
    pub variations: Vec<Variation<'a>>,
    /// Why it is only a note, although its rule is about breaks.
    pub excuse: Option<&'static str>,
    /// Differences with one cause are shown as one finding.
    pub cause: Option<String>,
    /// The places and aspects under which an earlier release reported it.
    pub former_names: Vec<(Place<'a>, String)>,
}

impl<'a> Difference<'a> {
    pub fn new(rule: Rule, place: Place<'a>, aspect: &str, message: String) -> Self {
        Difference {
            rule: Some(rule),
            ..Difference::compatible(place, aspect, message)
        }
    }

    pub fn compatible(place: Place<'a>, aspect: &str, message: String) -> Self {
        Difference {
            rule: None,
            place,
            span: place.span(),
            was: None,
            aspect: aspect.to_owned(),
            message,
            help: None,
            variations: Vec::new(),
            excuse: None,
            cause: None,
            former_names: Vec::new(),
        }
    }

    /// Points at one attribute of the place, if that is written.
    pub fn at_attribute(mut self, name: &str) -> Self {
        self.span = self.place.attribute_span(name);
        self
    }

    pub fn was(mut self, was: impl Into<Option<Place<'a>>>) -> Self {
        self.was = was.into();
        self
    }

    pub fn help(mut self, help: &str) -> Self {
        self.help = Some(help.to_owned());
        self
    }

    pub fn formerly(mut self, place: Place<'a>, aspect: &str) -> Self {
        self.former_names.push((place, aspect.to_owned()));
        self
    }

    pub fn shown_by(mut self, variations: impl IntoIterator<Item = Variation<'a>>) -> Self {
        self.variations.extend(variations);
        self
    }
}
