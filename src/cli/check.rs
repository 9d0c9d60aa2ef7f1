//! `check` and `diff`: each sets up a workspace, asks it, and prints the answer.

use std::path::{Path, PathBuf};

use super::annotate::Annotation;
use super::arguments::{Check, Common, Diff, Threshold};
use super::error::{Error, Outcome};
use super::sides::{self, Occasion};
use super::{accept, terminal};
use crate::analysis::Analysis;
use crate::config::Config;
use crate::diagnostic::{Severity, count, list};
use crate::fix::{self, Fixes};
use crate::report::{self, Format, Style};
use crate::snapshot::is_document;
use crate::source::paths;
use crate::triage::{Baseline, BaselineUse};
use crate::workspace::{Lints, ReleaseChoice, Workspace};

pub(super) fn diff(arguments: &Diff, working_folder: PathBuf) -> Result<Outcome, Error> {
    let sides = sides::of_diff(arguments, &working_folder)?;
    let config = load_config(&arguments.common, &[], &working_folder)?;
    let mut workspace = Workspace::new(working_folder, config, sides.head, sides.base);
    workspace.options.lints = Lints::UnreadableFiles;
    workspace.options.release = ReleaseChoice::Ignore;

    let analysis = terminal::with_progress(&mut workspace, Workspace::analyze)?;
    require_specs(&analysis, &workspace)?;
    let style = Style {
        lists_changes: true,
        ..terminal::style()
    };
    let outcome = show(&analysis, &arguments.common, style);
    leave_to_exit((workspace, analysis));
    outcome
}

pub(super) fn check(arguments: &Check, working_folder: PathBuf) -> Result<Outcome, Error> {
    let mut workspace = workspace_to_check(arguments, working_folder)?;
    // The tracked changes of a document are a base of their own.
    let has_base = workspace.base.is_some() || arguments.paths.iter().any(|it| is_document(it));
    if arguments.new_only && !has_base {
        terminal::remark("`--new-only` hides nothing, since there is no base");
    }
    match &arguments.accept {
        Some(_) if !has_base => {
            return Err(Error::Usage(
                "`--accept` needs a base: add `--base` or `--staged`".to_owned(),
            ));
        }
        Some(reason) if reason.trim().is_empty() => {
            return Err(Error::Usage(
                "`--accept` needs a reason, such as the number of the change request".to_owned(),
            ));
        }
        _ => {}
    }
    if arguments.fix {
        return check_and_fix(&mut workspace, arguments);
    }
    let copy = arguments.annotate.as_ref();
    let annotation = copy.map(|it| Annotation::new(it, &workspace)).transpose()?;

    let mut analysis = terminal::with_progress(&mut workspace, Workspace::analyze)?;
    // A hook runs on every commit, also before the first spec is there.
    if !arguments.staged {
        require_specs(&analysis, &workspace)?;
    }
    if let Some(reason) = &arguments.accept {
        accept::accept(&workspace, &analysis, reason)?;
        workspace.config = load_config(
            &arguments.common,
            &arguments.rulesets.files,
            &workspace.working_folder,
        )?;
        analysis = terminal::with_progress(&mut workspace, Workspace::analyze)?;
    }
    if let Some(named) = &arguments.write_baseline {
        write_baseline(named, &analysis, &workspace.working_folder)?;
    }
    if let Some(annotation) = annotation {
        annotation.write(&analysis, &workspace)?;
    }
    if let Some(revision) = &arguments.lines_of {
        let annotated = workspace.head.at_revision(revision)?;
        report::move_to_lines_of(&mut analysis, &|shown| {
            let path = paths::normalize(&workspace.working_folder.join(shown));
            workspace.head.text_of(&path).zip(annotated.text_of(&path))
        });
    }
    let outcome = show(&analysis, &arguments.common, terminal::style());
    leave_to_exit((workspace, analysis));
    outcome
}

/// The process ends next, and freeing every node takes longer than checking it did.
fn leave_to_exit<T>(memory: T) {
    std::mem::forget(memory);
}

fn load_config(
    common: &Common,
    rulesets: &[PathBuf],
    working_folder: &Path,
) -> Result<Config, Error> {
    let mut config = Config::load(common.config.as_deref(), rulesets, working_folder)?;
    config.flags.profile = common.profile;
    for id in &common.select {
        config
            .flags
            .select
            .insert(config.registry.find(id.trim())?.rule);
    }
    for id in &common.ignore {
        config
            .flags
            .ignore
            .insert(config.registry.find(id.trim())?.rule);
    }
    Ok(config)
}

fn workspace_to_check(arguments: &Check, working_folder: PathBuf) -> Result<Workspace, Error> {
    let sides = sides::of_check(arguments, &working_folder)?;
    let config = load_config(
        &arguments.common,
        &arguments.rulesets.files,
        &working_folder,
    )?;
    let baseline = baseline_use(arguments, &config, &working_folder)?;
    let mut workspace = Workspace::new(working_folder, config, sides.head, sides.base);
    workspace.merge = sides.merge;
    workspace.options.baseline = baseline;
    if sides.is_all_files {
        terminal::remark(
            "nothing is staged, so all findings in the tracked files are shown; to compare \
             commits, give pre-commit `--from-ref` and `--to-ref`",
        );
    } else if arguments.new_only {
        workspace.options.lints = Lints::NewOnly;
        workspace.options.reports_old_syntax_errors =
            Occasion::of(arguments) == Some(Occasion::Run);
    }
    workspace.options.release = match &arguments.release {
        Some(name) => ReleaseChoice::Named(name.clone()),
        None => ReleaseChoice::Detect {
            base_name: sides::base_name(arguments),
        },
    };
    Ok(workspace)
}

fn baseline_use(
    arguments: &Check,
    config: &Config,
    working_folder: &Path,
) -> Result<BaselineUse, Error> {
    let configured = config.baseline()?;
    if arguments.write_baseline.is_some() {
        return Ok(BaselineUse::Record);
    }
    let named = arguments
        .baseline
        .as_ref()
        .map(|named| paths::normalize(&working_folder.join(named)));
    Ok(match named.or(configured) {
        Some(path) => BaselineUse::Apply(Baseline::read(&path, working_folder)?),
        None => BaselineUse::None,
    })
}

fn write_baseline(named: &Path, analysis: &Analysis, working_folder: &Path) -> Result<(), Error> {
    let path = paths::normalize(&working_folder.join(named));
    Baseline::write(&path, working_folder, analysis.recorded.clone())?;
    let findings = count(analysis.recorded.len(), "finding");
    let shown = paths::relative(&path, working_folder);
    terminal::remark(&format!("wrote {findings} to {shown}"));
    Ok(())
}

/// A run that found nothing to check must not pass for a clean one.
fn require_specs(analysis: &Analysis, workspace: &Workspace) -> Result<(), Error> {
    if analysis.has_specs {
        return Ok(());
    }
    let mut named = Vec::new();
    for path in &workspace.head.paths {
        let shown = paths::relative(path, &workspace.working_folder);
        named.push(if shown.is_empty() {
            ".".to_owned()
        } else {
            shown
        });
    }
    mention_lfs_pointers(analysis);
    if workspace.head.paths.iter().any(|path| is_document(path)) {
        terminal::remark(
            "in a Word document, a part of a spec is checked only if it has tracked changes",
        );
    }
    Err(Error::NoSpecs(list(named)))
}

fn check_and_fix(workspace: &mut Workspace, arguments: &Check) -> Result<Outcome, Error> {
    let fixes = if arguments.unsafe_fixes {
        Fixes::All
    } else {
        Fixes::Safe
    };
    let fixed = terminal::with_progress(workspace, |workspace| fix::fix(workspace, fixes))?;
    require_specs(&fixed.before, workspace)?;
    let findings = count(fixed.count, "finding");
    let files = count(fixed.drafts.file_count(), "file");
    if arguments.dry_run {
        terminal::print(&fixed.drafts.diff(&workspace.working_folder))?;
        terminal::remark(&format!("would fix {findings} in {files}"));
        terminal::remark(&report::closing_line(&fixed.before));
        return Ok(outcome(&fixed.before, arguments.common.fail_on));
    }
    fixed.drafts.write(&workspace.working_folder)?;
    terminal::remark(&format!("fixed {findings} in {files}"));
    let remaining = fixed.after.as_ref().unwrap_or(&fixed.before);
    show(remaining, &arguments.common, terminal::style())
}

fn show(analysis: &Analysis, common: &Common, style: Style) -> Result<Outcome, Error> {
    mention_lfs_pointers(analysis);
    for path in &analysis.skipped {
        terminal::remark(&format!(
            "skipped `{path}`: it is not a spec, or an example of one"
        ));
    }
    terminal::print(&report::render(analysis, common.format, style))?;
    if !matches!(common.format, Format::Text | Format::Concise) {
        terminal::remark(&report::closing_line(analysis));
    }
    Ok(outcome(analysis, common.fail_on))
}

fn mention_lfs_pointers(analysis: &Analysis) {
    if !analysis.lfs_pointers.is_empty() {
        let files = list(&analysis.lfs_pointers);
        terminal::remark(&format!(
            "skipped {files}: only a Git LFS pointer is there; run `git lfs pull`"
        ));
    }
}

fn outcome(analysis: &Analysis, threshold: Threshold) -> Outcome {
    let failures = match threshold {
        Threshold::Never => 0,
        Threshold::Error => analysis.count(Severity::Error),
        Threshold::Warning => analysis.count(Severity::Error) + analysis.count(Severity::Warning),
    };
    if failures == 0 {
        Outcome::Passed
    } else {
        Outcome::Failed
    }
}
