//! Turns spans, which only mean something beside the models, into paths and lines.

use std::path::Path;

use super::{Entry, FileEdit, FileFix, Location, Reach, Related, ShownWitness, WitnessSchemas};
use crate::diagnostic::{FileId, Finding, Fix, Registry, Severity, Span, Witness, WitnessSchema};
use crate::model::Models;
use crate::source::paths;

#[derive(Clone, Copy)]
pub struct Locator<'l, 'a> {
    pub models: &'l Models<'a>,
    pub registry: &'l Registry,
    /// Paths are shown as seen from here.
    pub working_folder: &'l Path,
}

impl Locator<'_, '_> {
    pub fn shown_path(&self, file: FileId) -> String {
        paths::relative(&self.models.file(file).path, self.working_folder)
    }

    pub fn locate(&self, span: Span) -> Location {
        let file = self.models.file(span.file);
        let location = Location::new(
            span.file.side(),
            self.shown_path(span.file),
            &file.content,
            span.range(),
        );
        match &file.origin {
            Some(origin) => location.traced_to(origin),
            None => location,
        }
    }

    pub fn entry(&self, finding: Finding, severity: Severity) -> Entry {
        let rule = self.registry.info(finding.rule);
        let breaking = rule.breaking.map(|_| finding.is_breaking());
        let mut related = Vec::new();
        for (span, message) in finding.related {
            related.push(Related {
                message,
                location: self.locate(span),
            });
        }
        Entry {
            rule: rule.clone(),
            severity,
            breaking,
            message: finding.message,
            subject: finding.subject,
            fingerprint: finding.fingerprint.unwrap_or_default(),
            location: self.locate(finding.span),
            related,
            notes: finding.notes,
            help: finding.help.unwrap_or_else(|| rule.help.clone()),
            witness: finding
                .witness
                .map(|witness| Box::new(self.shown_witness(*witness))),
            fix: finding.fix.map(|fix| self.file_fix(fix)),
            reach: Reach {
                apis: finding
                    .apis
                    .iter()
                    .map(|&api| self.shown_path(api).into())
                    .collect(),
                users: finding.users.unwrap_or_default(),
            },
            is_echo: false,
        }
    }

    fn shown_witness(&self, witness: Witness) -> ShownWitness {
        ShownWitness {
            media_type: witness.media_type,
            body: witness.body,
            valid_in: witness.valid_in.name(),
            schemas: WitnessSchemas {
                base: self.schema_reference(&witness.base),
                head: self.schema_reference(&witness.head),
            },
        }
    }

    fn schema_reference(&self, schema: &WitnessSchema) -> String {
        let path = self.shown_path(schema.file);
        match &schema.pointer {
            Some(pointer) => format!("{path}#{}", pointer.replace('%', "%25")),
            None => path,
        }
    }

    fn file_fix(&self, fix: Fix) -> FileFix {
        let mut edits = Vec::new();
        for edit in fix.edits {
            let file = self.models.file(edit.span.file);
            edits.push(FileEdit {
                path: file.path.clone(),
                content: file.content.clone(),
                range: edit.range(),
                text: edit.text,
            });
        }
        FileFix {
            is_unsafe: fix.changes_wire,
            edits,
        }
    }
}
