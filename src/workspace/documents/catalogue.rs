//! Every spec of the base that a document may speak of: files, and the annexes of its documents.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rayon::prelude::*;

use super::shelf::{Opened, Shelf};
use super::{PlainSide, Scene, file_name};
use crate::model::{self, Models};
use crate::snapshot::{File, Snapshot, SuppliedFile, Supplies};
use crate::word::{Identity, Target, Version};

#[derive(Default)]
pub(super) struct Catalogue {
    pub specs: Vec<BaseSpec>,
    /// All files of the base, also those beyond the counterparts of the named paths.
    pub whole: Option<Snapshot>,
    pub shelf: Shelf,
    /// For each document of the head: the one of the base that is its earlier self.
    pub counterparts: Vec<Option<usize>>,
}

pub(super) struct BaseSpec {
    pub path: PathBuf,
    pub file: SuppliedFile,
    pub identity: Identity,
    pub holder: Holder,
    target: OnceLock<Target>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holder {
    File,
    /// An annex of this document of the base.
    BaseDocument(usize),
    /// An annex of this document of the head, with its tracked changes rejected.
    HeadDocument(usize),
}

impl BaseSpec {
    pub fn new(path: PathBuf, file: SuppliedFile, holder: Holder) -> BaseSpec {
        BaseSpec {
            identity: Identity::of(file_name(&path), &file.content.text),
            path,
            file,
            holder,
            target: OnceLock::new(),
        }
    }

    pub fn target(&self) -> &Target {
        self.target
            .get_or_init(|| Target::new(&self.file.content.text))
    }
}

pub(super) fn as_supplied(file: &File, is_named: bool) -> SuppliedFile {
    SuppliedFile {
        key: file.key.clone(),
        content: file.content.clone(),
        origin: None,
        is_named,
    }
}

impl Catalogue {
    pub fn of_base(scene: &Scene) -> Catalogue {
        let mut catalogue = Catalogue {
            counterparts: vec![None; scene.shelf.documents.len()],
            ..Catalogue::default()
        };
        let Some(base) = scene.base else {
            return catalogue;
        };
        let mut found = base.snapshot.documents.clone();
        if scene.shelf.documents.iter().any(Opened::has_specs) {
            let extent = [extent_of(base).to_owned()];
            let workspace = scene.workspace;
            let whole = workspace.load_with(Models::BASE, base, &extent, &Supplies::default());
            let files = whole
                .files
                .par_iter()
                .filter(|file| file.is_named && model::holds_spec(file));
            catalogue.specs = files
                .map(|file| BaseSpec::new(file.path.clone(), as_supplied(file, true), Holder::File))
                .collect();
            found.extend(whole.documents.iter().cloned());
            catalogue.whole = Some(whole);
        }
        found.sort();
        found.dedup();
        if !base.source.is_in_git && !base.source.is_single_file {
            // A base folder may hold the very document that is checked.
            found.retain(|path| !scene.head.snapshot.documents.contains(path));
        }
        catalogue.shelf = Shelf::open(&found, base, &scene.workspace.working_folder);
        catalogue.add_documents(scene);
        catalogue
    }

    fn add_documents(&mut self, scene: &Scene) {
        for old in &mut self.shelf.documents {
            old.is_in_base = true;
        }
        for (new, counterpart) in scene.shelf.documents.iter().zip(&mut self.counterparts) {
            let olds = || self.shelf.documents.iter();
            *counterpart = olds()
                .position(|old| old.key == new.key && is_earlier_self(scene, old, new))
                .or_else(|| olds().position(|old| is_earlier_self(scene, old, new)));
        }
        for (index, old) in self.shelf.documents.iter().enumerate() {
            if !self.is_part_of_base(index) {
                continue;
            }
            let annexes = old.document.annexes.par_iter();
            let annexes = annexes.filter(|it| old.document.has_text(&it.rows, Version::New));
            self.specs.par_extend(annexes.map(|annex| {
                let (path, file) = old.annex_file(annex, Version::New);
                BaseSpec::new(path, file, Holder::BaseDocument(index))
            }));
        }
    }

    /// A change request that lies in the base is no spec, unless the head has revised it.
    pub fn is_part_of_base(&self, document: usize) -> bool {
        let old = &self.shelf.documents[document];
        self.is_counterpart(document) || !old.changes_specs || old.document.cover.is_title_page
    }

    pub fn is_counterpart(&self, document: usize) -> bool {
        self.counterparts.contains(&Some(document))
    }

    pub fn counterpart_of(&self, document: usize) -> Option<&Opened> {
        Some(&self.shelf.documents[self.counterparts[document]?])
    }

    /// Of those that are there both as a file and as an annex, keeps the file.
    pub fn prefer_files(&self, found: &mut Vec<usize>) {
        let is_file = |at: &usize| self.specs[*at].holder == Holder::File;
        if found.iter().any(is_file) {
            found.retain(is_file);
        }
    }
}

/// The file or folder that was named as the base, or the whole repository at a revision.
fn extent_of<'s>(base: PlainSide<'s>) -> &'s Path {
    let source = base.source;
    match &source.repository {
        _ if source.is_single_file => &source.paths[0],
        Some(repository) if source.is_in_git => &repository.root,
        _ => &source.root,
    }
}

/// If so, the two are compared as they stand, with all tracked changes accepted.
fn is_earlier_self(scene: &Scene, old: &Opened, new: &Opened) -> bool {
    if scene.is_single_pair() {
        return old.changes_specs || !new.changes_specs;
    }
    if old.key == new.key {
        // Whoever names a change request asks about its changes, even if it is committed.
        return !(new.is_named && old.changes_specs);
    }
    let (old, new) = (&old.document.cover, &new.document.cover);
    old.is_title_page
        && new.is_title_page
        && old.specification.is_some()
        && old.specification == new.specification
}

impl Scene<'_> {
    pub fn is_single_pair(&self) -> bool {
        self.head.source.is_single_file && self.base.is_some_and(|it| it.source.is_single_file)
    }
}
