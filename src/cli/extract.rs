//! `extract`: writes the specs that Word documents hold or change as files.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::arguments::Extract;
use super::error::{Error, Outcome};
use super::terminal;
use crate::analysis::Analysis;
use crate::config::Config;
use crate::diagnostic::{Rule, Severity, list};
use crate::report::{self, Format, plain};
use crate::source::paths;
use crate::workspace::{DerivedSpec, Head, Lints, Operand, ReleaseChoice, Sides, Workspace};

#[derive(Debug, thiserror::Error)]
pub(super) enum ExtractError {
    #[error("no OpenAPI annex, XML schema or change of one was found in {0}")]
    NoSpecs(String),
    #[error("nothing was written, since `{0}` and `{1}` differ; extract them one at a time")]
    SameName(String, String),
    #[error("nothing was written, since this would replace {0}; `--force` allows it")]
    Exists(String),
    #[error("`{0}` was not written: {1}")]
    Unwritable(String, io::Error),
}

pub(super) fn extract(arguments: &Extract, working_folder: PathBuf) -> Result<Outcome, Error> {
    let base = match &arguments.base {
        Some(name) => Some(Operand::parse(name, &working_folder)?),
        None => None,
    };
    let sides = Sides::for_check(
        &arguments.documents,
        Head::WorkingTree,
        base,
        &working_folder,
    )?;
    let config = Config::load(arguments.config.as_deref(), &[], &working_folder)?;
    let mut workspace = Workspace::new(working_folder, config, sides.head, sides.base);
    workspace.options.lints = Lints::UnreadableFiles;
    workspace.options.release = ReleaseChoice::Ignore;
    let mut analysis = terminal::with_progress(&mut workspace, Workspace::analyze)?;

    let is_complete = !report_obstacles(&mut analysis)?;
    let specs = workspace.derived_specs();
    if specs.is_empty() && is_complete {
        let named = arguments.documents.iter().map(|it| it.to_string_lossy());
        return Err(ExtractError::NoSpecs(list(named)).into());
    }
    let files = by_name(specs, &workspace.working_folder)?;
    write(&files, arguments)?;
    if is_complete && specs.iter().all(|spec| spec.is_complete) {
        Ok(Outcome::Passed)
    } else {
        Ok(Outcome::Failed)
    }
}

/// Prints what kept a document from being read or applied. What is wrong inside a spec is for
/// `check` to say.
fn report_obstacles(analysis: &mut Analysis) -> Result<bool, Error> {
    analysis.apis.clear();
    analysis.findings.retain(|entry| {
        let is_unreadable = entry.rule.rule == Rule::Syntax
            && entry.location.is_in_head()
            && entry.location.content.text.is_empty();
        let is_unapplied = [Rule::ExcerptMismatch, Rule::ChangeClash, Rule::BaseMissing];
        entry.severity > Severity::Note
            && (is_unreadable || is_unapplied.contains(&entry.rule.rule))
    });
    if analysis.findings.is_empty() {
        return Ok(false);
    }
    terminal::print(&report::render(analysis, Format::Text, terminal::style()))?;
    Ok(true)
}

/// A name is a single component of a path, so no file can land outside the folder.
fn by_name<'s>(
    specs: &'s [DerivedSpec],
    working_folder: &Path,
) -> Result<BTreeMap<&'s Path, &'s DerivedSpec>, ExtractError> {
    let shown = |spec: &DerivedSpec| paths::relative(&spec.path, working_folder);
    let mut files: BTreeMap<&Path, &DerivedSpec> = BTreeMap::new();
    for spec in specs {
        if !spec.is_complete {
            let remark = format!(
                "`{}` was left out, since a change to it is missing",
                shown(spec)
            );
            terminal::remark(&remark);
        } else if let Some(other) = files.insert(Path::new(&spec.name), spec)
            && other.file.content.text != spec.file.content.text
        {
            return Err(ExtractError::SameName(shown(other), shown(spec)));
        }
    }
    Ok(files)
}

fn write(files: &BTreeMap<&Path, &DerivedSpec>, arguments: &Extract) -> Result<(), Error> {
    let shown = |name: &Path| arguments.out.join(name).to_string_lossy().into_owned();
    let exists = |name: &&&Path| arguments.out.join(name).symlink_metadata().is_ok();
    let existing: Vec<String> = files.keys().filter(exists).map(|it| shown(it)).collect();
    if !existing.is_empty() && !arguments.force {
        return Err(ExtractError::Exists(list(existing)).into());
    }
    for (name, spec) in files {
        let content = &spec.file.content;
        let bytes = content.encoding.encode(&content.text).ok_or_else(|| {
            io::Error::other("the encoding of the base's file lacks a character of the change")
        });
        bytes
            .and_then(|bytes| replace(&arguments.out, name, &bytes))
            .map_err(|error| ExtractError::Unwritable(shown(name), error))?;
        terminal::print(&format!("wrote {}\n", plain(&shown(name))))?;
    }
    Ok(())
}

/// In one step. A link of that name is replaced and not followed, since it may lead anywhere.
fn replace(folder: &Path, name: &Path, bytes: &[u8]) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut temporary = tempfile::Builder::new().make_in(folder, create)?;
    temporary.write_all(bytes)?;
    temporary.persist(folder.join(name))?;
    Ok(())
}
