//! `check --accept`: records each breaking error as a waiver in the config.

use std::path::{Path, PathBuf};

use super::error::Error;
use super::terminal;
use crate::analysis::{Analysis, Entry};
use crate::config::{self, NewWaiver};
use crate::diagnostic::{Severity, count};
use crate::source::{self, Encoding, paths, write_atomically};
use crate::workspace::Workspace;

pub(super) fn accept(
    workspace: &Workspace,
    analysis: &Analysis,
    reason: &str,
) -> Result<(), Error> {
    let path = config_file(workspace);
    let mut waivers = Vec::new();
    for entry in &analysis.findings {
        if entry.severity == Severity::Error && entry.breaking == Some(true) {
            let waiver = waiver_for(entry, reason, workspace, paths::folder_of(&path));
            if !waivers.contains(&waiver) {
                waivers.push(waiver);
            }
        }
    }
    if waivers.is_empty() {
        terminal::remark("there is no breaking error to accept");
        return Ok(());
    }

    let shown = paths::relative(&path, &workspace.working_folder);
    let refusal = |cause: &str| Error::Accept {
        path: shown.clone(),
        cause: cause.to_owned(),
    };
    let (text, encoding) = match std::fs::read(&path) {
        Ok(bytes) => {
            let decoded = source::decode(bytes);
            (decoded.text, decoded.encoding)
        }
        Err(_) => (String::new(), Encoding::PLAIN),
    };
    if text != workspace.config.text {
        return Err(refusal("it changed during the run"));
    }
    let edited = config::with_waivers(&text, &waivers)
        .ok_or_else(|| refusal("write `waivers` as a plain list first"))?;
    let bytes = encoding
        .encode(&edited)
        .ok_or_else(|| refusal("its encoding lacks a character; save it as UTF-8"))?;
    write_atomically(&path, &bytes).map_err(|error| refusal(&error.to_string()))?;
    terminal::remark(&format!(
        "wrote {} to {shown}",
        count(waivers.len(), "waiver")
    ));
    Ok(())
}

/// A new config goes to the root of the repository, where CI finds it too.
fn config_file(workspace: &Workspace) -> PathBuf {
    if let Some(path) = &workspace.config.path {
        return path.clone();
    }
    let folder = match &workspace.head.repository {
        Some(repository) if workspace.working_folder.starts_with(&repository.root) => {
            &repository.root
        }
        _ => &workspace.working_folder,
    };
    folder.join(config::FILE_NAME)
}

fn waiver_for(
    entry: &Entry,
    reason: &str,
    workspace: &Workspace,
    config_folder: &Path,
) -> NewWaiver {
    let file = paths::normalize(&workspace.working_folder.join(&entry.location.spec_path));
    NewWaiver {
        rule: entry.rule.id.clone(),
        // The subject of a file that is gone is its path, which depends on the folder that is checked.
        subject: entry.location.is_in_head().then(|| entry.subject.clone()),
        path: paths::relative(&file, config_folder),
        reason: reason.trim().to_owned(),
    }
}
