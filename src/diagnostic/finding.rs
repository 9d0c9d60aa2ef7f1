//! What a rule reports.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::{FileId, Rule, Severity, Side, Span};

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Rule,
    pub span: Span,
    /// Names the thing without a line number. Waivers and fingerprints are made from it, so a
    /// change of its form calls for [`Finding::formerly`].
    pub subject: String,
    pub message: String,
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub fix: Option<Fix>,
    pub witness: Option<Box<Witness>>,
    /// Stands in for the rule's default, which the overrides of a ruleset vary from place to place.
    pub own_severity: Option<Severity>,
    /// Set when circumstances make this finding milder than its rule.
    pub ceiling: Severity,
    /// The same, but only where the config gives the rule no severity.
    pub default_ceiling: Severity,
    /// For a finding of a comparison: the root files of the APIs that it concerns.
    pub apis: Vec<FileId>,
    /// The operations or root elements that reach it.
    pub users: Option<Arc<BTreeSet<String>>>,
    /// See [`Finding::excused`].
    pub is_excused: bool,
    pub former_names: Vec<FormerName>,
    /// See [`Finding::same_cause`].
    pub cause: Option<String>,
    /// Given by triage, once it has found that no waiver covers the finding.
    pub fingerprint: Option<String>,
}

/// How an earlier release of speclint reported a finding.
#[derive(Clone, Debug)]
pub struct FormerName {
    pub rule: Rule,
    pub span: Span,
    pub subject: String,
}

impl Finding {
    pub fn new(
        rule: Rule,
        span: Span,
        subject: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        Finding {
            rule,
            span,
            subject: subject.into(),
            message: message.into(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
            witness: None,
            own_severity: None,
            ceiling: Severity::Error,
            default_ceiling: Severity::Error,
            apis: Vec::new(),
            users: None,
            is_excused: false,
            former_names: Vec::new(),
            cause: None,
            fingerprint: None,
        }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push((span, message.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn fix(mut self, fix: impl Into<Option<Fix>>) -> Self {
        self.fix = fix.into();
        self
    }

    pub fn at_most(mut self, ceiling: Severity) -> Self {
        self.ceiling = ceiling;
        self
    }

    pub fn by_default(mut self, ceiling: Severity) -> Self {
        self.default_ceiling = ceiling;
        self
    }

    /// A break that was announced, or that the standard allows. It is a note, and counts as a
    /// compatible change.
    pub fn excused(mut self, reason: impl Into<String>) -> Self {
        self.is_excused = true;
        self.at_most(Severity::Note).note(reason)
    }

    pub fn is_breaking(&self) -> bool {
        self.rule.is_breaking() && !self.is_excused
    }

    /// Waivers and baselines that were written for this rule, place and subject still match.
    pub fn formerly(mut self, rule: Rule, span: Span, subject: impl Into<String>) -> Self {
        self.former_names.push(FormerName {
            rule,
            span,
            subject: subject.into(),
        });
        self
    }

    /// Findings with one rule and one `cause` are shown as one: the first, with the others as its
    /// related places. Each keeps its own fingerprint, and is waived before they are merged.
    pub fn same_cause(mut self, cause: impl Into<String>) -> Self {
        self.cause = Some(cause.into());
        self
    }
}

/// Edits that are applied together or not at all.
#[derive(Clone, Debug)]
pub struct Fix {
    pub edits: Vec<Edit>,
    /// Such a fix needs `--unsafe-fixes`.
    pub changes_wire: bool,
}

impl Fix {
    pub fn safe(span: Span, text: impl Into<String>) -> Self {
        Fix {
            edits: vec![Edit {
                span,
                text: text.into(),
            }],
            changes_wire: false,
        }
    }

    pub fn on_the_wire(span: Span, text: impl Into<String>) -> Self {
        Fix {
            changes_wire: true,
            ..Fix::safe(span, text)
        }
    }

    pub fn and(mut self, span: Span, text: impl Into<String>) -> Self {
        self.edits.push(Edit {
            span,
            text: text.into(),
        });
        self
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn range(&self) -> Range<usize> {
        self.span.range()
    }
}

/// A message that one side accepts and the other rejects.
#[derive(Clone, Debug)]
pub struct Witness {
    pub media_type: &'static str,
    pub body: String,
    pub valid_in: Side,
    pub base: WitnessSchema,
    pub head: WitnessSchema,
}

#[derive(Clone, Debug)]
pub struct WitnessSchema {
    pub file: FileId,
    /// The JSON pointer of a Schema Object. An XML schema is named by its file alone.
    pub pointer: Option<String>,
}
