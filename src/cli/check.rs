//! `check` and `diff`.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::arguments::{Check, Common, Diff, Threshold};
use super::{Outcome, terminal};
use crate::config::{Chosen, Config};
use crate::diagnostic::{Severity, count};
use crate::fix;
use crate::report::{self, Format, Report};
use crate::run::{Job, Mode, Source};
use crate::source::{self, Repository, paths};
use crate::waivers::Baseline;

fn job(
    mode: Mode,
    common: &Common,
    working_folder: PathBuf,
    head: Source,
    base: Option<Source>,
) -> Result<Job, String> {
    let chosen = Chosen {
        profile: common.profile,
        select: common.select.clone(),
        ignore: common.ignore.clone(),
    };
    let config = Config::load(common.config.as_deref(), &working_folder, chosen)?;
    let files_read = Default::default();
    Ok(Job {
        mode,
        working_folder,
        config,
        head,
        base,
        base_name: None,
        release: None,
        is_staged: false,
        is_new_only: false,
        baseline: None,
        records_baseline: false,
        files_read,
    })
}

pub(super) fn diff(arguments: Diff, working_folder: PathBuf) -> Outcome {
    let (old, new) = Source::pair(&arguments.old, &arguments.new, &working_folder)?;
    let job = job(
        Mode::Diff,
        &arguments.common,
        working_folder,
        new,
        Some(old),
    )?;
    show(
        &terminal::with_progress(&job.files_read, || job.run(&*job.head.store))?,
        &arguments.common,
    )
}

pub(super) fn check(arguments: Check, working_folder: PathBuf) -> Outcome {
    let mut head = Source::on_disk(&arguments.paths, &working_folder)?;
    let mut base = arguments
        .base
        .as_ref()
        .map(|base| head.base(base, &working_folder))
        .transpose()?;
    if arguments.staged {
        let (staged, committed) = rayon::join(
            || head.staged(),
            || base.take().map_or_else(|| head.last_commit(), Ok),
        );
        (head, base) = (
            Source {
                skipped: head.skipped,
                ..staged?
            },
            Some(committed?),
        );
    }
    let mut job = job(
        if arguments.fix {
            Mode::Fix
        } else {
            Mode::Check
        },
        &arguments.common,
        working_folder,
        head,
        base,
    )?;
    let absolute = |path: &PathBuf| paths::normalize(&job.working_folder.join(path));
    let (to_read, to_write) = (
        arguments
            .baseline
            .as_ref()
            .map(absolute)
            .or(job.config.baseline()?),
        arguments.write_baseline.as_ref().map(absolute),
    );
    job.baseline = to_read
        .filter(|_| to_write.is_none())
        .map(|path| Baseline::read(&path, &job.working_folder))
        .transpose()?;
    (job.base_name, job.release) = (arguments.base.clone(), arguments.release.clone());
    (job.is_staged, job.is_new_only, job.records_baseline) =
        (arguments.staged, arguments.new_only, to_write.is_some());
    if arguments.new_only && job.base.is_none() {
        terminal::remark("`--new-only` hides nothing, since there is no base");
    }
    if arguments.fix {
        return check_and_fix(&job, &arguments);
    }
    let mut report = terminal::with_progress(&job.files_read, || job.run(&*job.head.store))?;
    if let Some(path) = to_write {
        let number = report.recorded.len();
        Baseline::write(
            &path,
            &job.working_folder,
            std::mem::take(&mut report.recorded),
        )?;
        terminal::remark(&format!(
            "wrote {} to {}",
            count(number, "finding"),
            paths::relative(&path, &job.working_folder)
        ));
    }
    if let Some(revision) = &arguments.lines_of {
        let other = job.head.at_revision(revision, Repository::commit)?;
        report::move_to_lines_of(&mut report, &|shown| {
            let path = paths::normalize(&job.working_folder.join(shown));
            text_of(&job.head, &path).zip(text_of(&other, &path))
        });
    }
    show(&report, &arguments.common)
}

fn text_of(source: &Source, path: &Path) -> Option<String> {
    let text = OnceLock::new();
    source.store.read_each(&[path.to_owned()], &|_, read| {
        drop(read.map(|bytes| text.set(source::decode(bytes).text)))
    });
    text.into_inner()
}

fn check_and_fix(job: &Job, arguments: &Check) -> Outcome {
    let fixed = terminal::with_progress(&job.files_read, || fix::fix(job, arguments.unsafe_fixes))?;
    let amount = format!(
        "{} in {}",
        count(fixed.count, "finding"),
        count(fixed.file_count(), "file")
    );
    if arguments.dry_run {
        terminal::print(&fixed.diff(&job.working_folder))?;
        terminal::remark(&format!("would fix {amount}"));
        terminal::remark(&fixed.before.closing_line());
        return Ok(passes(&fixed.before, arguments.common.fail_on));
    }
    fixed.write(&job.working_folder)?;
    terminal::remark(&format!("fixed {amount}"));
    show(
        fixed.after.as_ref().unwrap_or(&fixed.before),
        &arguments.common,
    )
}

fn show(report: &Report, common: &Common) -> Outcome {
    report.skipped.iter().for_each(|path| {
        terminal::remark(&format!(
            "skipped `{path}`: it is not a spec, or an example of one"
        ))
    });
    terminal::print(&report.render(common.format, terminal::has_colour()))?;
    if !matches!(common.format, Format::Text | Format::Concise) {
        terminal::remark(&report.closing_line());
    }
    Ok(passes(report, common.fail_on))
}

fn passes(report: &Report, threshold: Threshold) -> bool {
    match threshold {
        Threshold::Never => true,
        Threshold::Error => report.count(Severity::Error) == 0,
        Threshold::Warning => report.count(Severity::Error) + report.count(Severity::Warning) == 0,
    }
}
