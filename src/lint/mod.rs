//! Rules over one snapshot.

mod examples;
mod http;
mod openapi;
mod reading;
mod ts29501;
mod urls;
mod wsdl;
mod xsd;

use rayon::prelude::*;

pub use self::openapi::grammar_only::grammar_faults;
use crate::diagnostic::{Finding, Profile, Rule, Span};
use crate::model::Model;
use crate::snapshot::{File, FileFilter};

/// What the config says about one file.
#[derive(Clone)]
pub struct Settings {
    /// Indexed by rule. It only lets a check skip costly work; findings are filtered later.
    pub enabled: Vec<bool>,
    pub options: Options,
    pub is_excluded: bool,
}

#[derive(Clone)]
pub struct Options {
    pub allowed_hosts: Vec<String>,
    pub max_url_bytes: usize,
    pub wants_version_prefix: bool,
    pub wildcards_in_all_types: bool,
    pub any_attribute_in_all_types: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            allowed_hosts: Vec::new(),
            max_url_bytes: 4000,
            wants_version_prefix: true,
            wildcards_in_all_types: false,
            any_attribute_in_all_types: false,
        }
    }
}

/// The file being checked, and the findings so far.
struct Context<'m, 'a> {
    model: &'m Model<'a>,
    file: &'a File,
    profile: Profile,
    settings: Settings,
    findings: Vec<Finding>,
}

impl<'a> Context<'_, 'a> {
    fn wants(&self, rule: Rule) -> bool {
        self.settings.enabled[rule.index()]
    }

    fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    fn file_of(&self, span: Span) -> &'a File {
        self.model.snapshot.file(span.file)
    }

    fn text(&self, span: Span) -> &'a str {
        self.file_of(span).text().get(span.range()).unwrap_or("")
    }
}

/// Text from a spec with its place, which may also hold quotes, escapes or markup.
#[derive(Clone, Copy)]
struct Located<'t> {
    text: &'t str,
    span: Span,
}

impl<'t> Located<'t> {
    fn in_file(file: &'t File, range: std::ops::Range<usize>) -> Self {
        Located {
            text: &file.text()[range.clone()],
            span: file.id.span(range),
        }
    }

    /// Where a part of the text stands, if the file spells it the same way.
    fn exactly(self, context: &Context, part: std::ops::Range<usize>) -> Option<Span> {
        let file = context.file_of(self.span);
        match file.find_exactly(self.span, self.text) {
            Some(whole) => Some(
                file.id
                    .span(whole.start as usize + part.start..whole.start as usize + part.end),
            ),
            None => {
                let earlier = self.text[..part.start]
                    .matches(&self.text[part.clone()])
                    .count();
                let (at, found) = context
                    .text(self.span)
                    .match_indices(&self.text[part])
                    .nth(earlier)?;
                Some(file.id.span(
                    self.span.start as usize + at..self.span.start as usize + at + found.len(),
                ))
            }
        }
    }

    fn part(self, context: &Context, part: std::ops::Range<usize>) -> Span {
        self.exactly(context, part).unwrap_or(self.span)
    }
}

/// Whether the file is no spec of its own, but holds a piece of one that the user named.
fn is_part_of_named(model: &Model, file: &File) -> bool {
    let owner = model.openapi.document_of(file.id);
    owner.is_some_and(|document| model.snapshot.file(document.file).is_named)
}

/// The findings in the files that the user named, and in their parts.
pub fn check<'a>(
    model: &Model<'a>,
    is_linted: FileFilter,
    settings: &(dyn Fn(&File) -> Settings + Sync),
) -> Vec<Finding> {
    let unrelated = xsd::broken_files_of_neighbours(model);
    let is_concerned = |file: &&File| {
        file.is_named
            || is_part_of_named(model, file) && !settings(file).is_excluded
            || file.is_broken_spec() && file.is_wanted && !unrelated.contains(&file.id)
    };
    let check_file = |file: &'a File| {
        let mut context = Context {
            model,
            file,
            profile: model.profile(file.id),
            settings: settings(file),
            findings: Vec::new(),
        };
        reading::check(&mut context);
        openapi::check(&mut context);
        ts29501::check(&mut context);
        xsd::check(&mut context);
        wsdl::check(&mut context);
        examples::check(&mut context);
        // Findings need their lines. Counted here, in parallel, they do not hold up the report.
        if context.findings.iter().any(|it| context.wants(it.rule)) {
            file.content.lines();
        }
        context.findings
    };
    let has_set = |file: &File| model.xsd.sets.iter().any(|set| set.root.file == file.id);
    let files = model
        .snapshot
        .files
        .par_iter()
        .with_max_len(1)
        .filter(|file| is_concerned(file) && is_linted(file) || has_set(file));
    let mut findings: Vec<Finding> = files.flat_map_iter(check_file).collect();
    findings.retain(|finding| is_concerned(&model.snapshot.file(finding.span.file)));
    // `--fix` writes only where it was told to.
    for finding in &mut findings {
        if !model.snapshot.file(finding.span.file).is_named {
            finding.fix = None;
        }
    }
    // Aliases, shared definitions and files in several schema sets are met more than once.
    findings.sort_by_cached_key(|finding| (finding.span, finding.rule));
    findings.dedup_by(|a, b| {
        (a.span, a.rule) == (b.span, b.rule)
            && (a.rule != Rule::InvalidStructure || a.message == b.message)
    });
    findings
}
