//! Turns the paths and revisions on the command line into a head and a base.

use std::path::{Path, PathBuf};

use super::sources::{Source, SourceError};
use crate::source::{Extent, GitTree, Repository, RevisionRange, paths};

pub struct Sides {
    pub head: Source,
    pub base: Option<Source>,
    pub merge: Option<Merge>,
    /// The head is every tracked file, because nothing was staged.
    pub is_all_files: bool,
}

/// The further bases of a staged merge. The first is HEAD.
pub struct Merge {
    pub(super) other_parents: Vec<Source>,
    pub(super) ancestor: Source,
}

/// What `check` looks at.
#[derive(Clone, Copy, PartialEq)]
pub enum Head<'h> {
    WorkingTree,
    Index,
    /// The index, or if it holds no change, the tracked files of the working tree.
    IndexOrAllFiles,
    Revision(&'h str),
}

/// What the user can name as a side.
#[derive(Clone, Copy)]
pub enum Operand<'o> {
    Path(&'o str),
    Revision(&'o str),
    Range(RevisionRange<'o>),
}

impl<'o> Operand<'o> {
    /// Like git, this refuses a name that is both a path and a revision.
    pub fn parse(name: &'o str, working_folder: &Path) -> Result<Self, SourceError> {
        if name.is_empty() || !working_folder.join(name).exists() {
            return Ok(RevisionRange::parse(name).map_or(Operand::Revision(name), Operand::Range));
        }
        if let Some(repository) = Repository::discover(working_folder)
            && let Some(revision) = repository.revision_called(name)
        {
            let name = name.to_owned();
            return Err(SourceError::Ambiguous { name, revision });
        }
        Ok(Operand::Path(name))
    }
}

impl Sides {
    fn new(head: Source, base: Option<Source>) -> Sides {
        Sides {
            head,
            base,
            merge: None,
            is_all_files: false,
        }
    }

    /// A revision as the base stands for the commit where the head left it. A range gives the head
    /// too. Without a base, the index is compared with HEAD.
    pub fn for_check(
        named: &[PathBuf],
        head: Head,
        base: Option<Operand>,
        working_folder: &Path,
    ) -> Result<Sides, SourceError> {
        let on_disk = Source::on_disk(named, working_folder)?;
        match (base, head) {
            (None, Head::WorkingTree) => Ok(Sides::new(on_disk, None)),
            (None, Head::Revision(revision)) => {
                Ok(Sides::new(on_disk.at_revision(revision)?, None))
            }
            (None, Head::Index | Head::IndexOrAllFiles) => against_last_commit(on_disk, head),
            (Some(Operand::Path(base)), _) => against_path(on_disk, head, base, working_folder),
            (Some(Operand::Range(range)), _) => of_range(&on_disk, range),
            (Some(Operand::Revision(from)), Head::Revision(to)) => {
                let starts_at_merge_base = true;
                of_range(
                    &on_disk,
                    RevisionRange {
                        from,
                        to,
                        starts_at_merge_base,
                    },
                )
            }
            (Some(Operand::Revision(revision)), _) => {
                let repository = on_disk.history(Some(revision))?.clone();
                let base = GitTree::commit(&repository, &repository.fork_point(revision)?)?;
                if head == Head::WorkingTree {
                    return working_tree_against(on_disk, &repository, base, Extent::Whole);
                }
                let index = GitTree::index(&repository)?;
                index_against(on_disk, &repository, head, index, base)
            }
        }
    }

    /// Two paths or revisions, as they are. A revision is read at the path that the other names.
    pub fn for_diff(
        old: Operand,
        new: Operand,
        working_folder: &Path,
    ) -> Result<Sides, SourceError> {
        let on_disk = |path: &str| Source::on_disk(&[path.into()], working_folder);
        match (old, new) {
            (Operand::Range(_), _) | (_, Operand::Range(_)) => Err(SourceError::RangeAsSide),
            (Operand::Path(old), Operand::Path(new)) => {
                let mut old = on_disk(old)?;
                let mut new = on_disk(new)?;
                keep_apart(&mut new, &mut old);
                Ok(Sides::new(new, Some(old)))
            }
            (Operand::Revision(from), Operand::Revision(to)) => {
                let starts_at_merge_base = false;
                of_range(
                    &on_disk(".")?,
                    RevisionRange {
                        from,
                        to,
                        starts_at_merge_base,
                    },
                )
            }
            (Operand::Revision(old), Operand::Path(new)) => {
                let new = on_disk(new)?;
                let repository = new.history(Some(old))?.clone();
                let old = GitTree::commit(&repository, &repository.commit(old)?)?;
                working_tree_against(new, &repository, old, Extent::Whole)
            }
            (Operand::Path(_), Operand::Revision(_)) => {
                let Sides { head, base, .. } = Sides::for_diff(new, old, working_folder)?;
                let mut revision = base.expect("a diff has two sides");
                revision.moves_within = None;
                Ok(Sides::new(revision, Some(head)))
            }
        }
    }
}

fn base_in(on_disk: &Source, repository: &Repository, tree: GitTree) -> Source {
    let mut base = on_disk.in_tree(tree);
    base.moves_within = Some(repository.root.clone());
    base
}

fn of_range(on_disk: &Source, range: RevisionRange) -> Result<Sides, SourceError> {
    let repository = on_disk.history(Some(range.from))?;
    let new_commit = repository.commit(range.to)?;
    let old_commit = if range.starts_at_merge_base {
        repository.merge_base(range.from, &[&new_commit])?
    } else {
        repository.commit(range.from)?
    };
    let (old, new) = rayon::join(
        || GitTree::commit(repository, &old_commit),
        || GitTree::commit(repository, &new_commit),
    );
    let mut sides = of_trees(on_disk, repository, new?, old?);
    sides.head.revision = Some(range.to.to_owned());
    Ok(sides)
}

fn of_trees(
    on_disk: &Source,
    repository: &Repository,
    mut head: GitTree,
    mut base: GitTree,
) -> Sides {
    base.insist_as_base_of(&head);
    head.insist_as_head_of(&[&base]);
    Sides::new(
        on_disk.in_tree(head),
        Some(base_in(on_disk, repository, base)),
    )
}

fn working_tree_against(
    mut on_disk: Source,
    repository: &Repository,
    mut base: GitTree,
    extent: Extent,
) -> Result<Sides, SourceError> {
    let is_plain = !base.has_submodules()
        && !repository.may_be_sparse()
        && !repository.root.join(".gitmodules").exists();
    let mut absent = if is_plain {
        GitTree::empty(repository)
    } else {
        GitTree::not_checked_out(repository)?
    };
    base.insist_as_base_of(&absent);
    absent.insist_as_head_of(&[&base]);
    on_disk.see_beyond_disk(absent, extent);
    let base = base_in(&on_disk, repository, base);
    Ok(Sides::new(on_disk, Some(base)))
}

fn index_against(
    on_disk: Source,
    repository: &Repository,
    head: Head,
    index: GitTree,
    base: GitTree,
) -> Result<Sides, SourceError> {
    if head == Head::IndexOrAllFiles && index.is_same_as(&base) {
        let tracked = Extent::Tracked(Box::new(index));
        let mut sides = working_tree_against(on_disk, repository, base, tracked)?;
        sides.is_all_files = true;
        return Ok(sides);
    }
    Ok(of_trees(&on_disk, repository, index, base))
}

fn against_last_commit(on_disk: Source, head: Head) -> Result<Sides, SourceError> {
    let repository = &on_disk.history(None)?.clone();
    // Each waits for git, so they wait together.
    let (index, last_commit) = rayon::join(
        || GitTree::index(repository),
        || GitTree::last_commit(repository),
    );
    let merged = repository.merge_heads();
    if merged.is_empty() {
        index_against(on_disk, repository, head, index?, last_commit?)
    } else {
        of_merge(&on_disk, repository, index?, last_commit?, &merged)
    }
}

fn of_merge(
    on_disk: &Source,
    repository: &Repository,
    mut index: GitTree,
    last_commit: GitTree,
    merged: &[String],
) -> Result<Sides, SourceError> {
    let mut others = Vec::new();
    for commit in merged {
        others.push(GitTree::commit(repository, commit)?);
    }
    let ancestor = match repository.common_ancestor(merged) {
        Some(commit) => GitTree::commit(repository, &commit)?,
        None => GitTree::empty(repository),
    };
    index.insist_as_head_of(&Vec::from_iter(others.iter().chain([&last_commit])));

    let as_base = |tree| base_in(on_disk, repository, tree);
    let mut sides = Sides::new(on_disk.in_tree(index), Some(as_base(last_commit)));
    sides.merge = Some(Merge {
        other_parents: others.into_iter().map(as_base).collect(),
        ancestor: as_base(ancestor),
    });
    Ok(sides)
}

fn against_path(
    on_disk: Source,
    head: Head,
    base: &str,
    working_folder: &Path,
) -> Result<Sides, SourceError> {
    let mut base = Source::on_disk(&[base.into()], working_folder)?;
    if !base.is_single_file && (on_disk.is_single_file || on_disk.paths.len() > 1) {
        // Only the counterparts of the named paths take part, or the rest of the base would seem
        // to be gone.
        let counterpart = |path: &PathBuf| counterpart(path, &on_disk.root, &base.root);
        base.paths = on_disk.paths.iter().filter_map(counterpart).collect();
    }
    let mut head = match head {
        Head::WorkingTree => on_disk,
        Head::Index | Head::IndexOrAllFiles => {
            on_disk.in_tree(GitTree::index(on_disk.history(None)?)?)
        }
        Head::Revision(revision) => on_disk.at_revision(revision)?,
    };
    keep_apart(&mut head, &mut base);
    Ok(Sides::new(head, Some(base)))
}

/// What `path` is in a base folder: the same path from the root, or else the same name.
fn counterpart(path: &Path, head_root: &Path, base_root: &Path) -> Option<PathBuf> {
    [head_root, paths::folder_of(path)]
        .into_iter()
        .map(|from| paths::normalize(&base_root.join(paths::relative(path, from))))
        .find(|candidate| candidate.starts_with(base_root) && candidate.exists())
}

/// A side that lies inside the other is no part of it.
fn keep_apart(one: &mut Source, other: &mut Source) {
    one.skipped = folders_inside(other, one);
    other.skipped = folders_inside(one, other);
}

fn folders_inside(inner: &Source, outer: &Source) -> Vec<PathBuf> {
    let is_inside = |path: &Path| {
        let mut around = outer.paths.iter();
        around.any(|around| path.starts_with(around) && path != around)
    };
    let mut folders = inner.paths.clone();
    folders.retain(|path| path.is_dir() && is_inside(path));
    folders
}
