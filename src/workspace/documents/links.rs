//! Finds the files that derived texts refer to.
//!
//! An annex names the files of other specifications as if they lay beside it. They are sought among
//! the annexes of its own document, beside the document, among the other paths, then in the base.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::catalogue::{BaseSpec, Catalogue, Holder, as_supplied};
use super::sides::{HeadSpec, Sides};
use super::{Scene, file_name};
use crate::model;
use crate::snapshot::{Content, Snapshot, Supplies, is_document};
use crate::source::paths;
use crate::word::Identity;

type Links = FxHashMap<String, PathBuf>;

struct Linker<'l> {
    scene: &'l Scene<'l>,
    catalogue: &'l Catalogue,
    specs: &'l [HeadSpec],
}

pub(super) fn link(scene: &Scene, catalogue: &Catalogue, sides: &mut Sides) {
    let linker = Linker {
        scene,
        catalogue,
        specs: &sides.annexes,
    };
    for spec in &catalogue.specs {
        if spec.holder != Holder::File {
            let links = links_of(&spec.file.content, |it| linker.old_target(spec, it));
            if let Holder::HeadDocument(_) = spec.holder {
                linker.lend_to_base(&links, &mut sides.base);
            }
            let path = &spec.path;
            sides
                .head
                .redirects
                .links
                .insert(path.clone(), links.clone());
            sides.base.redirects.links.insert(path.clone(), links);
        }
    }
    for spec in &sides.annexes {
        let links = links_of(&spec.file.content, |it| linker.new_target(spec, it));
        if scene.base.is_none() && !spec.is_patched {
            sides
                .base
                .redirects
                .links
                .insert(spec.path.clone(), links.clone());
        }
        // What lies beside the document comes before the same path at a revision.
        if spec.annex.is_some() {
            for target in links.values() {
                if let Ok(beside) = scene.neighbours.at(target)
                    && let Some(borrowed) = sides.head.files.get_mut(target)
                {
                    borrowed.content = beside.content.clone();
                }
            }
        }
        sides.head.redirects.links.insert(spec.path.clone(), links);
    }
    for (path, position) in &sides.copies {
        let spec = &catalogue.specs[*position];
        let links = links_of(&spec.file.content, |it| linker.old_target(spec, it));
        sides.base.redirects.links.insert(path.clone(), links);
    }
}

fn links_of(content: &Content, target: impl Fn(&str) -> Option<PathBuf>) -> Links {
    model::references_in(content)
        .filter(|reference| !paths::is_url(reference))
        .filter_map(|reference| Some((reference.to_owned(), target(reference)?)))
        .collect()
}

fn name_in(reference: &str) -> &str {
    reference.rsplit(['/', '\\']).next().unwrap_or(reference)
}

/// The path with the name that a reference spells. An annex whose document does not tell the number
/// of its specification answers to any number.
fn with_name<'p>(
    paths: impl Iterator<Item = &'p PathBuf>,
    reference: &str,
    near: &Path,
) -> Option<PathBuf> {
    let name = name_in(reference);
    let wanted = Identity::of_name(name);
    let is_meant = |path: &&PathBuf| {
        let own = file_name(path);
        let is_unnumbered_annex = !own.starts_with("TS") && is_document(paths::folder_of(path));
        own == name || is_unnumbered_annex && Identity::of_name(own).has_name_of(&wanted)
    };
    let found = paths.filter(is_meant);
    found
        .min_by_key(|path| paths::distance(path, near))
        .cloned()
}

impl Linker<'_> {
    fn new_target(&self, spec: &HeadSpec, reference: &str) -> Option<PathBuf> {
        // A file that is changed by excerpts stays among its neighbours.
        if let (None, Some(partner)) = (spec.annex, spec.partner)
            && let Some(target) = self.in_base(&self.catalogue.specs[partner], reference)
        {
            return Some(target);
        }
        let document = &self.scene.shelf.documents[spec.document].path;
        let among_specs = |is_eligible: &dyn Fn(&HeadSpec) -> bool| {
            let eligible = self.specs.iter().filter(|other| is_eligible(other));
            with_name(eligible.map(|other| &other.path), reference, document)
        };
        // Change requests that are checked together see each other's changes.
        among_specs(&|other| other.document == spec.document)
            .or_else(|| among_specs(&|other| other.is_patched))
            .or_else(|| self.beside(document, reference))
            .or_else(|| among_specs(&|_| true))
            .or_else(|| self.among_other_paths(document, reference))
            .or_else(|| self.anywhere_in_base(document, reference))
    }

    fn old_target(&self, spec: &BaseSpec, reference: &str) -> Option<PathBuf> {
        let Holder::HeadDocument(document) = spec.holder else {
            return self.in_base(spec, reference);
        };
        // The rejected text sees what the accepted one sees, as it was before the changes.
        let accepted = self.specs.iter().find(|it| it.path == spec.path);
        let Some(accepted) = accepted else {
            return self.beside(&self.scene.shelf.documents[document].path, reference);
        };
        let target = self.new_target(accepted, reference)?;
        match self.specs.iter().find(|other| other.path == target) {
            Some(HeadSpec {
                partner: Some(partner),
                ..
            }) => Some(self.catalogue.specs[*partner].path.clone()),
            _ => Some(target),
        }
    }

    fn in_base(&self, from: &BaseSpec, reference: &str) -> Option<PathBuf> {
        if from.holder == Holder::File {
            let target = paths::resolve(&from.path, reference);
            return self.scene.base?.store.is_file(&target).then_some(target);
        }
        let siblings = self
            .catalogue
            .specs
            .iter()
            .filter(|it| it.holder == from.holder);
        let document = paths::folder_of(&from.path);
        let beside = paths::resolve(document, reference);
        let base = self.scene.base?;
        with_name(siblings.map(|it| &it.path), reference, document)
            .or_else(|| base.store.is_file(&beside).then_some(beside))
            .or_else(|| self.anywhere_in_base(document, reference))
    }

    fn beside(&self, document: &Path, reference: &str) -> Option<PathBuf> {
        let spelt = paths::resolve(document, reference);
        let by_name = paths::resolve(document, name_in(reference));
        let mut candidates = [spelt, by_name].into_iter();
        candidates.find(|path| self.scene.head.store.is_file(path))
    }

    fn among_other_paths(&self, document: &Path, reference: &str) -> Option<PathBuf> {
        let files = self.scene.head.snapshot.files.iter();
        with_name(files.map(|file| &file.path), reference, document)
    }

    fn anywhere_in_base(&self, document: &Path, reference: &str) -> Option<PathBuf> {
        let files = self.catalogue.whole.iter().flat_map(|whole| &whole.files);
        let annexes = self.catalogue.specs.iter();
        let annexes = annexes.filter(|it| matches!(it.holder, Holder::BaseDocument(_)));
        with_name(files.map(|file| &file.path), reference, document)
            .or_else(|| with_name(annexes.map(|it| &it.path), reference, document))
    }

    /// A base that lies elsewhere cannot read the files of the head which a rejected text needs.
    fn lend_to_base(&self, links: &Links, supplies: &mut Supplies) {
        let Some(base) = self.scene.base else { return };
        let mut due: Vec<PathBuf> = links.values().cloned().collect();
        while let Some(path) = due.pop() {
            if supplies.files.contains_key(&path) || base.snapshot.at(&path).is_ok() {
                continue;
            }
            if let Some(spec) = self.specs.iter().find(|spec| spec.path == path) {
                let links = links_of(&spec.file.content, |it| self.new_target(spec, it));
                due.extend(links.values().cloned());
                let mut file = spec.file.clone();
                file.is_named = false;
                supplies.redirects.links.insert(path.clone(), links);
                supplies.files.insert(path, file);
                continue;
            }
            let snapshots: [&Snapshot; 2] = [self.scene.head.snapshot, self.scene.neighbours];
            if let Some(file) = snapshots.iter().find_map(|it| it.at(&path).ok()) {
                let links = links_of(&file.content, |it| Some(paths::resolve(&path, it)));
                due.extend(links.into_values());
                supplies.files.insert(path, as_supplied(file, false));
            }
        }
    }
}
