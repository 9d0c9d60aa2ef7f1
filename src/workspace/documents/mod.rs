//! Joins Word documents with the other files of a run, so that no rule need know of Word.
//!
//! If loading met a document, both sides are loaded again with texts that are derived from it:
//!
//! | In a document of the head  | The head gets               | It is compared with              |
//! |----------------------------|-----------------------------|----------------------------------|
//! | an annex                   | its text                    | the same API in the base, if any |
//! | an annex, tracked changes  | its text with them accepted | its text with them rejected      |
//! | excerpts                   | the base's file, patched    | that file                        |
//!
//! What a document does not mention is unchanged, so the head borrows the other specs of the base.

mod catalogue;
mod changes;
mod links;
mod remarks;
mod shelf;
mod sides;
mod sifting;
mod twins;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use self::catalogue::Catalogue;
use self::changes::Plan;
use self::remarks::Remark;
use self::shelf::Shelf;
use super::{Lints, LoadError, Source, Workspace};
use crate::model::Models;
use crate::snapshot::{Snapshot, SuppliedFile, Supplies};
use crate::source::Store;

/// What the stages after loading must know of the documents. Empty in a run without one.
#[derive(Default)]
pub(super) struct Documents {
    remarks: Vec<Remark>,
    /// The documents that hold a spec or a change of one.
    with_specs: Vec<PathBuf>,
    /// Specs of the head that the user did not name: those of the base, patched or not.
    borrowed: FxHashSet<PathBuf>,
    /// Specs of the base to which some change could not be applied.
    unjudged: FxHashSet<PathBuf>,
    /// An annex and a file that agree: the one whose findings are shown, then the other.
    twins: Vec<(PathBuf, PathBuf)>,
    /// Published specifications whose few tracked changes were left in by mistake.
    with_stray_marks: Vec<PathBuf>,
    specs: Vec<DerivedSpec>,
    /// There is no base but the one that tracked changes make.
    is_own_base: bool,
    /// Otherwise what Word did to the text is only named as the cause of an error.
    wants_typography: bool,
    is_present: bool,
}

/// A spec as the documents make it.
#[derive(Clone)]
pub struct DerivedSpec {
    /// Below its document.
    pub path: PathBuf,
    /// That of the same API in the base, or else the one that the document suggests.
    pub name: String,
    pub file: SuppliedFile,
    /// False if some change to it could not be applied.
    pub is_complete: bool,
}

/// One side as it was loaded without its documents.
#[derive(Clone, Copy)]
struct PlainSide<'s> {
    source: &'s Source,
    store: &'s dyn Store,
    snapshot: &'s Snapshot,
}

/// What every step of the join looks at.
struct Scene<'s> {
    workspace: &'s Workspace,
    head: PlainSide<'s>,
    base: Option<PlainSide<'s>>,
    shelf: &'s Shelf,
    /// The specs beside the documents that were named.
    neighbours: &'s Snapshot,
}

impl Workspace {
    /// Replaces `head` and `base` if either met a document. Tracked changes make a base of their own.
    pub(super) fn join_documents(
        &self,
        store: &dyn Store,
        head: &mut Snapshot,
        base: &mut Option<Snapshot>,
    ) -> Result<Documents, LoadError> {
        if head.documents.is_empty() && base.iter().all(|base| base.documents.is_empty()) {
            return Ok(Documents::default());
        }
        let plain_head = PlainSide {
            source: &self.head,
            store,
            snapshot: head,
        };
        let plain_base = self.base.as_ref().zip(base.as_ref());
        let plain_base = plain_base.map(|(source, snapshot)| PlainSide {
            source,
            store: &*source.store,
            snapshot,
        });
        let shelf = Shelf::open(&head.documents, plain_head, &self.working_folder);
        let neighbours = twins::load_neighbours(self, plain_head, &shelf);
        let scene = Scene {
            workspace: self,
            head: plain_head,
            base: plain_base,
            shelf: &shelf,
            neighbours: &neighbours,
        };

        let mut catalogue = Catalogue::of_base(&scene);
        let plan = Plan::new(&scene, &mut catalogue);
        let mut sides = sides::supply(&scene, &catalogue, plan);
        links::link(&scene, &catalogue, &mut sides);
        let mut documents = sides.documents;
        twins::compare(&scene, &sides.annexes, &mut documents);
        let typography = remarks::on_typography(&scene, &catalogue);
        documents.remarks.extend(typography);
        documents.wants_typography = self.options.lints != Lints::UnreadableFiles;

        let new_head = self.load_with(Models::HEAD, plain_head, &self.head.paths, &sides.head);
        if plain_base.is_some() || sides.has_tracked_changes {
            let side = plain_base.unwrap_or(plain_head);
            let new_base = self.load_with(Models::BASE, side, &side.source.paths, &sides.base);
            self.require_all_of(Models::BASE, &new_base)?;
            *base = Some(new_base);
        }
        self.require_all_of(Models::HEAD, &new_head)?;
        *head = new_head;
        Ok(documents)
    }

    fn load_with(
        &self,
        number: u32,
        side: PlainSide,
        paths: &[PathBuf],
        supplies: &Supplies,
    ) -> Snapshot {
        self.load_paths(
            number,
            side.source,
            side.store,
            Some(side.snapshot),
            paths,
            supplies,
        )
    }

    /// The specs that the documents of the last analysis hold or change.
    pub fn derived_specs(&self) -> &[DerivedSpec] {
        match &self.parsed {
            Some(snapshots) => &snapshots.documents.specs,
            None => &[],
        }
    }
}

fn file_name(path: &Path) -> &str {
    path.file_name()
        .and_then(|name| name.to_str())
        .unwrap_or("")
}
