//! `--fix`: applies fixes in memory until none is left, keeps only those that leave the specs valid, and then writes.

mod overlay;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use self::overlay::Overlay;
use crate::report::{Edit, Entry, Report, plain};
use crate::run::Job;
use crate::source::{Encoding, paths, write_atomically};

/// One fix can uncover another, and a spoiling one is found by halving, so a few dozen runs are plenty.
const MAX_RUNS: usize = 100;

#[derive(Clone)]
struct Revision {
    original: String,
    text: String,
    encoding: Encoding,
}

pub struct Fixed {
    pub before: Report,
    /// `None` when nothing could be fixed.
    pub after: Option<Report>,
    pub count: usize,
    files: BTreeMap<PathBuf, Revision>,
}

pub fn fix(job: &Job, allows_unsafe: bool) -> Result<Fixed, String> {
    let mut fixed = Fixed {
        before: job.run(&*job.head.store)?,
        after: None,
        count: 0,
        files: BTreeMap::new(),
    };
    let (mut refused, mut most) = (BTreeSet::<String>::new(), usize::MAX);
    for _ in 0..MAX_RUNS {
        let current = fixed.after.as_ref().unwrap_or(&fixed.before);
        let is_wanted = |entry: &&Entry| {
            entry
                .fix
                .as_ref()
                .is_some_and(|fix| allows_unsafe || !fix.is_unsafe)
                && !refused.contains(&entry.fingerprint)
        };
        let batch = independent(current.findings.iter().filter(is_wanted).take(most));
        let Some(first) = batch.first() else { break };
        let files = applied(&fixed.files, &batch);
        let encoded: Option<_> = files
            .iter()
            .map(|(path, file)| Some((path.clone(), file.encoding.encode(&file.text)?)))
            .collect();
        let trial = encoded
            .map(|files| {
                job.run(&Overlay {
                    inner: &*job.head.store,
                    files,
                })
            })
            .transpose()?;
        match trial.filter(|trial| trial.invalid <= current.invalid) {
            Some(trial) => {
                (fixed.count, fixed.files, fixed.after, most) = (
                    fixed.count
                        + batch
                            .len()
                            .max(current.findings.len().saturating_sub(trial.findings.len())),
                    files,
                    Some(trial),
                    most.saturating_mul(2),
                )
            }
            None if batch.len() == 1 => drop(refused.insert(first.fingerprint.clone())),
            None => most = batch.len() / 2,
        }
    }
    Ok(fixed)
}

fn edits(entry: &Entry) -> &[Edit] {
    entry.fix.as_ref().map_or(&[], |fix| &fix.edits)
}

/// Those that touch no text that an earlier one does. The others get their turn in the next run.
fn independent<'r>(entries: impl Iterator<Item = &'r Entry>) -> Vec<&'r Entry> {
    let mut taken: BTreeMap<(&Path, usize), usize> = BTreeMap::new();
    let mut claim = |entry: &&'r Entry| {
        let touches = |edit: &'r Edit| {
            taken
                .range((&*edit.path, 0)..=(&*edit.path, edit.range.end))
                .next_back()
                .is_some_and(|(_, &end)| end >= edit.range.start)
        };
        let is_free = !edits(entry).iter().any(touches);
        taken.extend(
            edits(entry)
                .iter()
                .filter(|_| is_free)
                .map(|edit| ((&*edit.path, edit.range.start), edit.range.end)),
        );
        is_free
    };
    entries.filter(&mut claim).collect()
}

fn applied(files: &BTreeMap<PathBuf, Revision>, batch: &[&Entry]) -> BTreeMap<PathBuf, Revision> {
    let mut all: Vec<&Edit> = batch.iter().flat_map(|entry| edits(entry)).collect();
    all.sort_by_key(|edit| (&edit.path, edit.range.start));
    all.dedup_by_key(|edit| (&edit.path, edit.range.clone(), &edit.text));
    let mut files = files.clone();
    for in_file in all.chunk_by(|a, b| a.path == b.path) {
        let (content, mut text, mut done) = (&in_file[0].content, String::new(), 0);
        for edit in in_file {
            text.extend([&content.text[done..edit.range.start.max(done)], &edit.text]);
            done = edit.range.end.max(done);
        }
        let fresh = || Revision {
            original: content.text.clone(),
            text: String::new(),
            encoding: content.encoding,
        };
        files
            .entry(in_file[0].path.clone())
            .or_insert_with(fresh)
            .text = text + &content.text[done..];
    }
    files
}

impl Fixed {
    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    /// Nothing is written unless every file is still as it was read, and can be written back byte for byte.
    pub fn write(&self, working_folder: &Path) -> Result<(), String> {
        let failure = |path: &Path, cause: &str| {
            format!(
                "`{}` was not fixed: {cause}",
                paths::relative(path, working_folder)
            )
        };
        for (path, file) in &self.files {
            if std::fs::metadata(path).is_ok_and(|metadata| metadata.permissions().readonly()) {
                return Err(failure(path, "it is read-only"));
            }
            if std::fs::read(path).ok() != file.encoding.encode(&file.original) {
                return Err(failure(
                    path,
                    "it changed during the run, or its encoding cannot be written back exactly",
                ));
            }
        }
        for (path, file) in &self.files {
            let bytes = file
                .encoding
                .encode(&file.text)
                .ok_or_else(|| failure(path, "its encoding lacks a character"))?;
            write_atomically(path, &bytes).map_err(|error| failure(path, &error.to_string()))?;
        }
        Ok(())
    }

    pub fn diff(&self, working_folder: &Path) -> String {
        let of_file = |(path, file): (&PathBuf, &Revision)| {
            let name = plain(&paths::relative(path, working_folder));
            similar::TextDiff::from_lines(&file.original, &file.text)
                .unified_diff()
                .header(&format!("a/{name}"), &format!("b/{name}"))
                .to_string()
        };
        let patch: String = self.files.iter().map(of_file).collect();
        let harmless = |line: &str| line.split('\t').map(plain).collect::<Vec<_>>().join("\t");
        let with_end = |(start, line): (usize, &str)| {
            harmless(line)
                + if patch[start + line.len()..].starts_with("\r\n") {
                    "\r\n"
                } else {
                    "\n"
                }
        };
        crate::source::lines(&patch)
            .filter(|(_, line)| !line.is_empty())
            .map(with_end)
            .collect()
    }
}
