//! Findings that cite their clause.

use crate::diagnostic::{Finding, Rule, Span};
use crate::lint::Context;
use crate::syntax::tree::Node;

/// One convention of TS 29.501.
#[derive(Clone, Copy)]
pub struct Convention {
    pub rule: Rule,
    pub clause: &'static str,
    /// Tells it from the others of its rule in subjects, and so must never change.
    pub tag: &'static str,
}

impl Convention {
    pub const fn new(rule: Rule, clause: &'static str, tag: &'static str) -> Self {
        Convention { rule, clause, tag }
    }

    /// A finding whose subject is the label of `node`.
    pub fn broken_at(self, context: &Context, node: Node, span: Span, problem: &str) -> Finding {
        self.broken(&context.model.openapi.label(node), span, problem)
    }

    pub fn broken(self, subject: &str, span: Span, problem: &str) -> Finding {
        let subject = format!("{subject} {}", self.tag);
        let message = format!("{problem} (TS 29.501 {})", self.clause);
        Finding::new(self.rule, span, subject.trim_start(), message)
    }

    /// Reports a habit: all its places in the file are shown as one finding.
    pub fn report_for_file(self, context: &mut Context, finding: Finding) {
        context.report_habit(finding, self.tag);
    }
}
