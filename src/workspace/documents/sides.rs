//! Turns a plan into the files that each side is supplied with.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::catalogue::{BaseSpec, Catalogue, Holder, as_supplied};
use super::changes::{Plan, PlannedPatch};
use super::shelf::{self, Opened};
use super::{DerivedSpec, Documents, Scene, file_name};
use crate::model;
use crate::snapshot::{File, Format, Origin, Parsed, Place, Provenance, SuppliedFile, Supplies};
use crate::source::{self, paths};
use crate::word::{Identity, LineSource, Version};

#[derive(Default)]
pub(super) struct Sides {
    pub head: Supplies,
    pub base: Supplies,
    /// Every spec that the documents of the head yield.
    pub annexes: Vec<HeadSpec>,
    /// Specs of the base that stand there a second time, each with its place in the catalogue.
    pub copies: Vec<(PathBuf, usize)>,
    pub has_tracked_changes: bool,
    pub documents: Documents,
}

pub(super) struct HeadSpec {
    pub path: PathBuf,
    pub file: SuppliedFile,
    pub document: usize,
    /// `None` if the document shows only excerpts of it.
    pub annex: Option<usize>,
    /// Its place in the catalogue.
    pub partner: Option<usize>,
    pub is_patched: bool,
}

struct Supplier<'s> {
    scene: &'s Scene<'s>,
    catalogue: &'s Catalogue,
    sides: Sides,
    /// The specs of the base that a spec of the head is paired with.
    taken: FxHashSet<usize>,
}

pub(super) fn supply(scene: &Scene, catalogue: &Catalogue, plan: Plan) -> Sides {
    let mut supplier = Supplier {
        scene,
        catalogue,
        sides: Sides::default(),
        taken: FxHashSet::default(),
    };
    supplier.add_base(&plan);
    for (&spec, planned) in &plan.patches {
        supplier.add_patched(spec, planned, !plan.unjudged.contains(&spec));
    }
    let annexes = plan.annexes.par_iter().map(|whole| {
        let opened = &scene.shelf.documents[whole.document];
        let (path, file) = opened.annex_file(&opened.document.annexes[whole.annex], Version::New);
        HeadSpec {
            path,
            file,
            document: whole.document,
            annex: Some(whole.annex),
            partner: whole.partner,
            is_patched: false,
        }
    });
    for spec in annexes.collect::<Vec<_>>() {
        supplier.add_annex(spec);
    }
    supplier.add_documents();

    let mut sides = supplier.sides;
    let unjudged = plan.unjudged.iter().map(|&at| &catalogue.specs[at].path);
    sides.documents.unjudged.extend(unjudged.cloned());
    sides.documents.remarks = plan.remarks;
    sides.documents.is_own_base = scene.base.is_none();
    sides.documents.is_present = true;
    sides
}

impl Scene<'_> {
    pub fn shown(&self, path: &Path) -> String {
        paths::relative(path, &self.workspace.working_folder)
    }

    /// Where each line of a spec of the base stands, counted from zero.
    fn place_of_line<'b>(&self, spec: &'b BaseSpec) -> impl Fn(usize) -> Place + use<'b> {
        let shown: std::sync::Arc<str> = self.shown(&spec.path).into();
        move |line| match &spec.file.origin {
            Some(origin) => origin.of_line(line).clone(),
            None => Place {
                path: shown.clone(),
                line: line + 1,
                column: 0,
                clause: None,
                provenance: Provenance::Base,
            },
        }
    }

    /// Whether the base would have this file or document even if the head had no document.
    fn is_compared_anyway(&self, path: &Path) -> bool {
        self.base.is_some_and(|base| {
            let snapshot = base.snapshot;
            snapshot.at(path).is_ok_and(|file| file.is_named)
                || snapshot.documents.iter().any(|it| path.starts_with(it))
        })
    }

    fn own_file_with_key(&self, key: &str) -> Option<&File> {
        let mut files = self.head.snapshot.files.iter();
        files.find(|file| file.is_named && file.key == key)
    }
}

impl Supplier<'_> {
    /// A folder that holds only documents does not stand for the specs of a base folder.
    fn borrows_everything(&self) -> bool {
        let scene = self.scene;
        let mut own_files = scene.head.snapshot.files.iter();
        scene.base.is_some_and(|base| !base.source.is_in_git)
            && scene.shelf.documents.iter().any(Opened::has_specs)
            && !own_files.any(|file| file.is_named && model::holds_spec(file))
            && self.catalogue.counterparts.iter().all(Option::is_none)
    }

    /// Gives the base its annexes, and both sides the specs that the head leaves as they are.
    fn add_base(&mut self, plan: &Plan) {
        let (scene, catalogue) = (self.scene, self.catalogue);
        let is_own = |spec: &BaseSpec| match spec.holder {
            Holder::HeadDocument(_) => true,
            Holder::BaseDocument(document) => catalogue.is_counterpart(document),
            Holder::File => false,
        };
        let partners = plan.annexes.iter().filter_map(|annex| annex.partner);
        let mut touched = partners.chain(plan.patches.keys().chain(&plan.unjudged).copied());
        // Otherwise the rest of the base is only there to be referred to.
        let is_rest_reached = touched.any(|at| !is_own(&catalogue.specs[at]));
        let borrows_everything = self.borrows_everything();

        let others = catalogue.whole.iter().flat_map(|whole| &whole.files);
        for file in others.filter(|file| !matches!(file.parsed(), Parsed::Prose(_))) {
            if !scene.is_compared_anyway(&file.path) {
                self.borrow(&file.path, as_supplied(file, false));
            } else if !borrows_everything {
                self.lend_for_references(file);
            } else {
                let copy = as_supplied(file, false);
                self.sides.head.files.insert(file.path.clone(), copy);
            }
        }
        for spec in &catalogue.specs {
            let is_compared = is_own(spec) || scene.is_compared_anyway(&spec.path);
            let mut file = spec.file.clone();
            file.is_named = if is_compared {
                self.is_meant(spec)
            } else {
                is_rest_reached
            };
            if !is_own(spec) && (!is_compared || borrows_everything) {
                self.borrow(&spec.path, file);
            } else {
                self.sides.base.files.insert(spec.path.clone(), file);
            }
        }
    }

    /// One file against a document is compared with the annex of its API, not with all of them.
    fn is_meant(&self, spec: &BaseSpec) -> bool {
        let scene = self.scene;
        if self.is_outlived_by_its_file(spec) {
            return false;
        }
        if !scene.is_single_pair() || !scene.head.snapshot.documents.is_empty() {
            return true;
        }
        let Some(named) = scene.head.snapshot.files.first() else {
            return true;
        };
        let identities = self.catalogue.specs.iter().map(|it| &it.identity);
        let found = Identity::of(named.name(), named.text()).find_among(identities);
        found.is_empty()
            || found
                .iter()
                .any(|&at| self.catalogue.specs[at].path == spec.path)
    }

    /// An API is not gone with its document while the file that lay beside that stays.
    fn is_outlived_by_its_file(&self, spec: &BaseSpec) -> bool {
        let (Holder::BaseDocument(document), Some(base)) = (spec.holder, self.scene.base) else {
            return false;
        };
        if self.catalogue.is_counterpart(document) {
            return false;
        }
        let folder = paths::folder_of(&self.catalogue.shelf.documents[document].path);
        let mut beside = Vec::new();
        for file in &base.snapshot.files {
            if file.is_named && paths::folder_of(&file.path) == folder && model::holds_spec(file) {
                beside.push(Identity::of(file.name(), file.text()));
            }
        }
        !spec.identity.find_among(beside.iter()).is_empty()
    }

    fn borrow(&mut self, path: &Path, file: SuppliedFile) {
        self.sides.base.files.insert(path.to_owned(), file.clone());
        // What the named files refer to is read from the head, as in any other run.
        let file = match self.scene.head.snapshot.by_path.get(path) {
            Some(Ok(index)) => {
                let own = &self.scene.head.snapshot.files[*index];
                if own.is_named {
                    self.sides.base.files.remove(path);
                    return;
                }
                as_supplied(own, file.is_named)
            }
            _ => file,
        };
        self.sides.head.files.insert(path.to_owned(), file);
        self.sides.documents.borrowed.insert(path.to_owned());
    }

    /// A patched file refers to its neighbours in the base folder, and should get the head's.
    fn lend_for_references(&mut self, file: &File) {
        if self.scene.base.is_some_and(|base| base.source.is_in_git) {
            return;
        }
        let head = &mut self.sides.head;
        match self.scene.own_file_with_key(&file.key) {
            Some(own) if own.path == file.path => {}
            Some(own) => {
                let replaced = &mut head.redirects.replaced;
                replaced.insert(file.path.clone(), own.path.clone());
            }
            None => {
                _ = head
                    .files
                    .insert(file.path.clone(), as_supplied(file, false))
            }
        }
    }

    fn add_patched(&mut self, position: usize, planned: &PlannedPatch, is_complete: bool) {
        let (shelf, spec) = (self.scene.shelf, &self.catalogue.specs[position]);
        let unshown = self.scene.place_of_line(spec);
        let old_lines = 0..source::lines(&spec.file.content.text).count();
        let old_places = old_lines.map(|line| match planned.patch.row_of(line) {
            Some(row) => shelf.place(row, Provenance::Shown),
            None => unshown(line),
        });
        let old = SuppliedFile {
            origin: Origin::new(old_places.collect()),
            ..spec.file.clone()
        };
        self.sides.base.files.insert(spec.path.clone(), old);

        let patched = planned.patch.apply(&spec.file.content.text);
        let places = patched.sources.iter().map(|source| match *source {
            LineSource::File(line) => unshown(line),
            LineSource::Context(row) => shelf.place(row, Provenance::Shown),
            LineSource::Change(row) => shelf.place(row, Provenance::Changed),
        });
        let (path, key) = self.free_address(planned.document, spec);
        let content = shelf::parse(&path, patched.text, spec.file.content.encoding);
        let patched = HeadSpec {
            path,
            file: shelf::supplied(key, content, places.collect()),
            document: planned.document,
            annex: planned.annex,
            partner: Some(position),
            is_patched: true,
        };
        self.sides.has_tracked_changes = true;
        self.add_spec(patched, is_complete);
    }

    /// One document may change two files of one name, or hold an annex of that name too.
    fn free_address(&self, document: usize, spec: &BaseSpec) -> (PathBuf, String) {
        let opened = &self.scene.shelf.documents[document];
        let name = file_name(&spec.path);
        let address = opened.address_of(name);
        if !self.sides.head.files.contains_key(&address.0) {
            return address;
        }
        opened.address_of(&format!("{}/{name}", self.sides.annexes.len()))
    }

    fn add_annex(&mut self, spec: HeadSpec) {
        let opened = &self.scene.shelf.documents[spec.document];
        let annex = spec.annex.map(|at| &opened.document.annexes[at]);
        let is_new = annex.is_some_and(|it| !opened.document.has_text(&it.rows, Version::Old));
        self.sides.has_tracked_changes |= is_new;
        // Where tracked changes make the base, an annex without any is in it as it is.
        if self.scene.base.is_none() && !is_new {
            let same = spec.file.clone();
            self.sides.base.files.insert(spec.path.clone(), same);
        }
        self.add_spec(spec, true);
    }

    fn add_spec(&mut self, mut spec: HeadSpec, is_complete: bool) {
        if let Some(partner) = spec.partner {
            self.pair(&mut spec, partner);
        }
        if spec.file.content.text.trim().is_empty() {
            return;
        }
        let head = &mut self.sides.head;
        head.files.insert(spec.path.clone(), spec.file.clone());
        // An annex in YAML cannot take the name of a file in JSON.
        let published = spec.partner.map(|at| &self.catalogue.specs[at].path);
        let published = published.filter(|it| Format::of(it) == Format::of(&spec.path));
        self.sides.documents.specs.push(DerivedSpec {
            name: file_name(published.unwrap_or(&spec.path)).to_owned(),
            path: spec.path.clone(),
            file: spec.file.clone(),
            is_complete,
        });
        self.sides.annexes.push(spec);
    }

    /// The spec takes the place of its partner, so that every API which refers to that is reached.
    /// If the head has a version of its own there, the base gets a second copy to compare with.
    fn pair(&mut self, spec: &mut HeadSpec, position: usize) {
        let partner = &self.catalogue.specs[position];
        let own = self.scene.own_file_with_key(&partner.file.key);
        let is_own_in_the_way =
            own.is_some_and(|own| !spec.is_patched || own.text() != partner.file.content.text);
        if is_own_in_the_way || !self.taken.insert(position) {
            let old = self.sides.base.files.get(&partner.path);
            let mut copy = SuppliedFile {
                key: spec.file.key.clone(),
                is_named: true,
                ..old.unwrap_or(&partner.file).clone()
            };
            // A reader finds the copy's lines where the original lies.
            if copy.origin.is_none() {
                let lines = 0..source::lines(&copy.content.text).count();
                copy.origin = Origin::new(lines.map(self.scene.place_of_line(partner)).collect());
            }
            self.sides.base.files.insert(spec.path.clone(), copy);
            self.sides.copies.push((spec.path.clone(), position));
            return;
        }
        spec.file.key = partner.file.key.clone();
        let head = &mut self.sides.head;
        head.files.remove(&partner.path);
        for replaced in own.map(|own| &own.path).into_iter().chain([&partner.path]) {
            if *replaced != spec.path {
                let redirects = &mut head.redirects.replaced;
                redirects.insert(replaced.clone(), spec.path.clone());
            }
        }
        if own.is_none() && spec.is_patched {
            self.sides.documents.borrowed.insert(spec.path.clone());
        }
    }

    /// What stands at the path of each document itself.
    fn add_documents(&mut self) {
        let (scene, catalogue, sides) = (self.scene, self.catalogue, &mut self.sides);
        let origins = sides
            .annexes
            .iter()
            .filter_map(|it| it.file.origin.as_ref());
        let held: FxHashSet<(&str, usize, usize)> = origins
            .flat_map(|origin| origin.places())
            .map(|place| (&*place.path, place.line, place.column))
            .collect();
        for (index, opened) in scene.shelf.documents.iter().enumerate() {
            let holds = |row: usize| {
                let row = &opened.document.rows[row];
                held.contains(&(&*opened.shown, row.paragraph, row.column))
            };
            let new = opened.own_file(Version::New, holds);
            let has_changes = opened.document.changed_code().next().is_some();
            if let Some(old) = catalogue.counterpart_of(index) {
                let mut file = old.own_file(Version::New, |_| true);
                file.key = opened.key.clone();
                sides.base.files.insert(old.path.clone(), file);
            } else if has_changes {
                let old = opened.own_file(Version::Old, |_| true);
                sides.base.files.insert(opened.path.clone(), old);
                sides.has_tracked_changes |= opened.document.changes.is_empty();
            }
            sides.head.files.insert(opened.path.clone(), new);
            if opened.has_specs() {
                sides.documents.with_specs.push(opened.path.clone());
            }
            if has_changes && opened.has_only_stray_marks {
                sides.documents.with_stray_marks.push(opened.path.clone());
            }
        }
        sides
            .head
            .files
            .extend(scene.shelf.unreadable.iter().cloned());
        let unreadable = catalogue.shelf.unreadable.iter();
        let compared = unreadable.filter(|(path, _)| scene.is_compared_anyway(path));
        sides.base.files.extend(compared.cloned());
    }
}
