//! Gives findings their severity, fingerprint and place, and drops those that are off or waived.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::{Job, Mode};
use crate::compat::{Comparison, Effect};
use crate::diagnostic::{FileId, Finding, Profile, Rule, Severity, Span, WitnessSchema};
use crate::model::Model;
use crate::report::{self, ApiRow, Entry, Location, Related, Report};
use crate::snapshot::File;
use crate::source::paths;
use crate::versioning::Assessment;
use crate::waivers::{Fingerprints, Identity, Waivers};

pub(super) struct Assembler<'r, 'a> {
    job: &'r Job,
    head: &'r Model<'a>,
    /// By snapshot number.
    models: &'r [Option<&'r Model<'a>>],
    waivers: Waivers<'r>,
    fingerprints: Fingerprints,
    report: Report,
}

impl<'r, 'a> Assembler<'r, 'a> {
    pub fn new(
        job: &'r Job,
        head: &'r Model<'a>,
        models: &'r [Option<&'r Model<'a>>],
        waivers: Waivers<'r>,
    ) -> Self {
        let checked = head
            .checked_files()
            .map(|file| paths::relative(&file.path, &job.working_folder))
            .collect();
        let skipped = head
            .snapshot
            .files
            .iter()
            .filter(|file| job.head.paths.contains(&file.path) && !head.is_spec(file.id));
        let skipped = skipped
            .map(|file| paths::relative(&file.path, &job.working_folder))
            .collect();
        let report = Report {
            checked,
            skipped,
            is_diff: job.mode == Mode::Diff,
            ..Report::default()
        };
        Assembler {
            job,
            head,
            models,
            waivers,
            fingerprints: Fingerprints::default(),
            report,
        }
    }

    fn model(&self, file: FileId) -> &'r Model<'a> {
        self.models[file.snapshot as usize].unwrap_or(self.head)
    }

    fn file(&self, file: FileId) -> &'a File {
        self.model(file).snapshot.file(file)
    }

    fn shown(&self, file: FileId) -> String {
        paths::relative(&self.file(file).path, &self.job.working_folder)
    }

    /// The same from whichever folder speclint is run.
    fn stable_path(&self, path: &std::path::Path) -> String {
        paths::relative(
            path,
            self.job
                .head
                .repository
                .as_ref()
                .map_or(&self.job.config.folder, |repository| &repository.root),
        )
    }

    fn locate(&self, span: Span) -> Location {
        Location::new(
            span.file.side(),
            self.shown(span.file),
            self.file(span.file),
            span.range(),
        )
    }

    fn severity(&self, rule: Rule, file: FileId) -> Severity {
        self.job
            .config
            .severity(rule, &self.file(file).path, self.model(file).profile(file))
    }

    /// `None` when the finding is waived.
    pub fn identify(&mut self, finding: &Finding) -> Option<Identity> {
        let file = self.file(finding.span.file);
        let identity =
            self.fingerprints
                .next(finding.rule, self.stable_path(&file.path), &finding.subject);
        let is_off = self.severity(finding.rule, file.id) == Severity::Off;
        (is_off && self.waivers.recorded.is_some()
            || !self.waivers.waives(finding, file, &identity))
        .then_some(identity)
    }

    pub fn unwaived(&mut self, mut findings: Vec<Finding>) -> Vec<(Finding, Identity)> {
        findings.retain(|finding| self.severity(finding.rule, finding.span.file) != Severity::Off);
        findings
            .into_iter()
            .filter_map(|finding| self.identify(&finding).map(|identity| (finding, identity)))
            .collect()
    }

    /// A waived change still needs a new version, but no longer a major one. Returns the identities of the others.
    pub fn waive_changes(&mut self, comparison: &mut Comparison) -> Vec<Option<Identity>> {
        let waive = |change: &mut crate::compat::Change| {
            let finding = change.finding()?;
            let identity = self.identify(finding);
            if identity.is_none() {
                change.effect =
                    Effect::Compatible(finding.span, format!("{} (waived)", finding.message));
            }
            identity
        };
        comparison.changes.iter_mut().map(waive).collect()
    }

    pub fn add(&mut self, findings: impl IntoIterator<Item = (Finding, Identity)>) {
        for (finding, identity) in findings {
            let severity = self
                .severity(finding.rule, finding.span.file)
                .min(finding.ceiling);
            if severity != Severity::Off {
                let entry = self.entry(finding, severity, identity.fingerprint);
                self.report.findings.push(entry);
            }
        }
    }

    pub fn has(&self, finding: &Finding, severity: Severity) -> bool {
        let location = self.locate(finding.span);
        self.report.findings.iter().any(|known| {
            known.rule == finding.rule
                && known.severity >= severity
                && known.subject == finding.subject
                && known.location.path == location.path
        })
    }

    fn entry(&self, finding: Finding, severity: Severity, fingerprint: String) -> Entry {
        let schema = |schema: WitnessSchema| {
            self.shown(schema.file)
                + &schema.pointer.map_or(String::new(), |pointer| {
                    format!("#{}", pointer.replace('%', "%25"))
                })
        };
        let edit = |edit: crate::diagnostic::Edit| report::Edit {
            path: self.file(edit.span.file).path.clone(),
            content: self.file(edit.span.file).content.clone(),
            range: edit.range(),
            text: edit.text,
        };
        Entry {
            rule: finding.rule,
            severity,
            breaking: finding.rule.facts().breaking,
            message: finding.message,
            subject: finding.subject,
            fingerprint,
            location: self.locate(finding.span),
            related: finding
                .related
                .into_iter()
                .map(|(span, message)| Related {
                    message,
                    location: self.locate(span),
                })
                .collect(),
            notes: finding.notes,
            help: finding
                .help
                .unwrap_or_else(|| finding.rule.facts().help.clone()),
            witness: finding.witness.map(|witness| report::Witness {
                media_type: witness.media_type,
                body: witness.body,
                valid_in: witness.valid_in.name(),
                schemas: report::Schemas {
                    base: schema(witness.base),
                    head: schema(witness.head),
                },
            }),
            fix: finding.fix.map(|fix| report::Fix {
                is_unsafe: fix.changes_wire,
                edits: fix.edits.into_iter().map(edit).collect(),
            }),
        }
    }

    /// Locating the changes one by one would do this on a single thread.
    fn index_lines(&self, comparison: &Comparison) {
        let related = comparison
            .changes
            .iter()
            .filter_map(|change| change.finding())
            .flat_map(|found| &found.related);
        let spans = comparison
            .changes
            .iter()
            .map(|change| change.effect.span())
            .chain(related.map(|(span, _)| *span));
        let ids: BTreeSet<FileId> = spans.map(|span| span.file).collect();
        Vec::from_iter(ids.into_iter().map(|id| self.file(id)))
            .into_par_iter()
            .for_each(|file| _ = file.content.lines());
    }

    pub fn add_comparison(
        &mut self,
        comparison: Comparison,
        identities: Vec<Option<Identity>>,
        mut assessments: Vec<Assessment>,
    ) {
        self.index_lines(&comparison);
        let mut rows: Vec<ApiRow> = Vec::new();
        for (api, assessment) in comparison.apis.iter().zip(&assessments) {
            let Some(spec) = api.head.as_ref().or(api.base.as_ref()) else {
                continue;
            };
            let version = |spec: &Option<crate::compat::Spec>| {
                spec.as_ref()
                    .and_then(|spec| spec.version_text())
                    .map(str::to_owned)
            };
            let (path, required_version) = (
                self.shown(spec.file),
                assessment.required.as_ref().map(ToString::to_string),
            );
            let (base_version, version) = (version(&api.base), version(&api.head));
            rows.push(ApiRow {
                path,
                profile: spec.profile.name(),
                base_version,
                version,
                change: assessment.verdict,
                required_version,
                changes: Vec::new(),
                inherits_from: BTreeSet::new(),
            });
        }
        for (change, identity) in comparison.changes.into_iter().zip(identities) {
            let file = change.effect.span().file;
            let shown = self.shown(file);
            // A change is listed under the API of its own file. The others name that file.
            let owner = change.apis.iter().copied().find(|&api| {
                comparison.apis[api]
                    .head
                    .as_ref()
                    .is_some_and(|spec| spec.file == file)
            });
            for &api in change
                .apis
                .iter()
                .filter(|&&api| owner.is_some_and(|owner| owner != api))
            {
                if !rows[api].inherits_from.contains(&shown) {
                    rows[api].inherits_from.insert(shown.clone());
                }
            }
            let listed = report::Change {
                message: change.effect.message().to_owned(),
                rule: change.finding().map(|finding| finding.rule),
                breaking: change.is_breaking(),
                location: self.locate(change.effect.span()),
            };
            change
                .apis
                .iter()
                .filter(|&&api| owner.is_none_or(|owner| owner == api))
                .for_each(|&api| rows[api].changes.push(listed.clone()));
            let (Effect::Finding(mut finding), Some(identity)) = (change.effect, identity) else {
                continue;
            };
            let verdicts: Vec<bool> = change
                .apis
                .iter()
                .filter_map(|&api| assessments[api].allows_breaking)
                .collect();
            let unmet = change
                .apis
                .iter()
                .filter(|&&api| assessments[api].allows_breaking == Some(false))
                .filter_map(|&api| assessments[api].required.as_ref());
            if finding.rule.is_breaking() && !verdicts.is_empty() && !verdicts.contains(&false) {
                (finding.ceiling, finding.help) = (
                    Severity::Note,
                    Some("the new version allows this; tell users in the release notes".to_owned()),
                );
            } else if finding.rule.is_breaking() {
                let release = if let [required] = unmet.collect::<Vec<_>>()[..] {
                    format!("as {required}")
                } else {
                    "under a new major version".to_owned()
                };
                finding.help = Some(format!(
                    "{}, or release this {release}",
                    finding.help.as_ref().unwrap_or(&finding.rule.facts().help)
                ));
            }
            self.add([(*finding, identity)]);
        }
        let versions = self.unwaived(
            assessments
                .iter_mut()
                .filter_map(|assessment| assessment.finding.take())
                .collect(),
        );
        self.add(versions);
        rows.sort_by(|a, b| a.path.cmp(&b.path));
        self.report.apis = rows;
    }

    fn add_unused_waivers(&mut self) {
        let (job, head) = (self.job, self.head);
        let has_run = |rule: Rule, file: &File| {
            let needs_base =
                rule.facts().breaking.is_some() || rule.id().starts_with("version-bump");
            (job.base.is_some() || !needs_base) && self.severity(rule, file.id) != Severity::Off
        };
        let in_comments = self.waivers.comment_findings(head, &has_run);
        let by_path: rustc_hash::FxHashMap<String, &File> = head
            .checked_files()
            .filter(|_| job.baseline.is_some())
            .map(|file| (self.stable_path(&file.path), file))
            .collect();
        let is_whole = job
            .head
            .paths
            .iter()
            .any(|path| job.config.folder.starts_with(path));
        let ran_anywhere = |rule| head.checked_files().any(|file| has_run(rule, file));
        let elsewhere = self.waivers.unused(is_whole, &ran_anywhere, &|rule, path| {
            by_path
                .get(path)
                .map_or(is_whole && ran_anywhere(rule), |file| has_run(rule, file))
        });
        let mut in_comments = self.unwaived(in_comments);
        in_comments.dedup_by_key(|(finding, _)| finding.span);
        self.add(in_comments);
        for unused in elsewhere {
            let (rule, start) = (
                Rule::UnusedWaiver,
                unused.text.find(&unused.landmark).unwrap_or(0),
            );
            let severity = job.config.severity(
                rule,
                unused.path,
                job.config.profile(unused.path).unwrap_or(Profile::Generic),
            );
            let location = Location::in_text(
                paths::relative(unused.path, &job.working_folder),
                unused.text,
                start..start + unused.landmark.len(),
            );
            let fingerprint = self
                .fingerprints
                .next(rule, self.stable_path(unused.path), &unused.landmark)
                .fingerprint;
            let (message, subject, help) =
                (unused.message, unused.landmark, rule.facts().help.clone());
            let entry = Entry {
                rule,
                severity,
                breaking: None,
                message,
                subject,
                fingerprint,
                location,
                related: Vec::new(),
                notes: Vec::new(),
                help,
                witness: None,
                fix: None,
            };
            self.report
                .findings
                .extend((severity != Severity::Off).then_some(entry));
        }
    }

    pub fn finish(mut self) -> Report {
        if self.job.mode != Mode::Diff {
            self.add_unused_waivers();
        }
        self.report.findings.sort_by(|a, b| {
            (&a.location.path, a.location.line, a.location.column, a.rule).cmp(&(
                &b.location.path,
                b.location.line,
                b.location.column,
                b.rule,
            ))
        });
        Report {
            waived: self.waivers.count,
            recorded: self.waivers.recorded.unwrap_or_default(),
            ..self.report
        }
    }
}
