//! Holds an annex against the published file of the same API beside its document.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;

use super::catalogue::as_supplied;
use super::remarks::{self, Difference};
use super::shelf::Shelf;
use super::sides::HeadSpec;
use super::{Documents, PlainSide, Scene};
use crate::compat::{self, Scope};
use crate::model::{self, Model, Models};
use crate::snapshot::{File, Format, Snapshot, SuppliedFile, Supplies};
use crate::source::paths;
use crate::word::{Identity, Version};
use crate::workspace::{Lints, Workspace};

/// The files beside a document that is named are not under check, and so not loaded yet.
pub(super) fn load_neighbours(workspace: &Workspace, head: PlainSide, shelf: &Shelf) -> Snapshot {
    let mut files = BTreeSet::new();
    for opened in &shelf.documents {
        if !opened.is_named || opened.document.annexes.is_empty() {
            continue;
        }
        // A store lists all that is below a folder, and this may be a folder of downloads.
        let entries = std::fs::read_dir(paths::folder_of(&opened.path));
        for entry in entries.into_iter().flatten().flatten() {
            let path = entry.path();
            let may_be_spec = !matches!(
                Format::of(&path),
                None | Some(Format::Markdown | Format::Text)
            );
            if may_be_spec && head.store.is_file(&path) {
                files.insert(path);
            }
        }
    }
    let files = Vec::from_iter(files);
    workspace.load_with(Models::HEAD, head, &files, &Supplies::default())
}

pub(super) fn compare(scene: &Scene, specs: &[HeadSpec], documents: &mut Documents) {
    for (index, opened) in scene.shelf.documents.iter().enumerate() {
        if opened.document.annexes.is_empty() {
            continue;
        }
        let beside = specs_beside(scene, &opened.path);
        let identities: Vec<Identity> = beside
            .par_iter()
            .map(|file| Identity::of(file.name(), file.text()))
            .collect();
        let identities: Vec<&Identity> = identities.iter().collect();
        for spec in specs.iter().filter(|spec| spec.document == index) {
            let Some(annex) = spec.annex else { continue };
            let [twin] = opened.same_api(annex, &identities)[..] else {
                continue;
            };
            let twin = beside[twin];
            let annex = &opened.document.annexes[annex];
            let mut differences = differences(scene, twin, &spec.file);
            // The published file may be from before the tracked changes.
            if !differences.is_empty() && opened.document.is_changed(&annex.rows) {
                let (_, old) = opened.annex_file(annex, Version::Old);
                if self::differences(scene, twin, &old).is_empty() {
                    differences.clear();
                }
            }
            if differences.is_empty() {
                let mut pair = (twin.path.clone(), spec.path.clone());
                if opened.is_named || spec.is_patched {
                    pair = (pair.1, pair.0);
                }
                documents.twins.push(pair);
            } else if is_worth_saying(scene, twin) {
                let remark = remarks::annex_mismatch(&annex.name, twin.name(), &differences);
                documents.remarks.push(remark);
            }
        }
    }
}

fn specs_beside<'s>(scene: &Scene<'s>, document: &Path) -> Vec<&'s File> {
    let folder = paths::folder_of(document);
    let mut files: Vec<&File> = [scene.head.snapshot, scene.neighbours]
        .into_iter()
        .flat_map(|snapshot| &snapshot.files)
        .filter(|file| paths::folder_of(&file.path) == folder && model::holds_spec(file))
        .collect();
    files.sort_by_key(|file| &file.path);
    files.dedup_by_key(|file| &file.path);
    files
}

/// Not in a diff, nor if that very file is the base, since the comparison tells the differences.
fn is_worth_saying(scene: &Scene, twin: &File) -> bool {
    let is_base = scene.base.is_some_and(|base| {
        let source = base.source;
        let folder = paths::folder_of(&twin.path);
        !source.is_in_git
            && (source.paths.contains(&twin.path)
                || !source.is_single_file && folder.starts_with(&source.root))
    });
    !is_base && scene.workspace.options.lints != Lints::UnreadableFiles
}

/// What the comparers find between the file and the annex. The annex is put in the file's place
/// for this, so that both refer to the same other files.
fn differences(scene: &Scene, twin: &File, annex: &SuppliedFile) -> Vec<Difference> {
    let visible_lines = |text: &str| {
        let lines = text
            .lines()
            .map(|line| line.trim_end().replace('\u{a0}', " "));
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>()
    };
    let Some(origin) = &annex.origin else {
        return Vec::new();
    };
    if visible_lines(twin.text()) == visible_lines(&annex.content.text) {
        return Vec::new();
    }
    let named = [twin.path.clone()];
    let load = |number: u32, file: SuppliedFile| {
        let mut supplies = Supplies::default();
        supplies.files.insert(twin.path.clone(), file);
        let side = PlainSide {
            snapshot: scene.loaded_with(&twin.path),
            ..scene.head
        };
        scene.workspace.load_with(number, side, &named, &supplies)
    };
    let old = load(Models::BASE, as_supplied(twin, true));
    let new = load(Models::HEAD, annex.clone());
    let scope = Scope {
        is_single_pair: true,
        ..Scope::default()
    };
    let (old_model, new_model) = (Model::new(&old, &|_| None), Model::new(&new, &|_| None));
    let comparison = compat::compare(&old_model, &new_model, scope);

    let difference = |span: crate::diagnostic::Span, message: &str| {
        let is_in_annex = new.at(&twin.path).is_ok_and(|file| file.id == span.file);
        let offset = if is_in_annex { span.start as usize } else { 0 };
        Difference {
            place: origin
                .of_line(annex.content.lines().line_of(offset))
                .clone(),
            message: message.to_owned(),
        }
    };
    let mut differences = Vec::new();
    for change in &comparison.changes {
        differences.push(difference(change.effect.span(), change.effect.message()));
    }
    for api in &comparison.apis {
        if let (Some(old), Some(new)) = (&api.base, &api.head)
            && let (Some(published), Some(own)) = (&old.version, &new.version)
            && published.text != own.text
        {
            let message = format!("the version is {}, not {}", own.text, published.text);
            differences.push(difference(own.span, &message));
        }
    }
    differences
}

impl Scene<'_> {
    /// The snapshot that has this file and, parsed already, all that it refers to.
    fn loaded_with(&self, path: &Path) -> &Snapshot {
        match self.neighbours.at(path) {
            Ok(_) => self.neighbours,
            Err(_) => self.head.snapshot,
        }
    }
}
