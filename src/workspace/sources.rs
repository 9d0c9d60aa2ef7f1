//! One side of a run: the paths that the user named, and the store in which they are read.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::config::ConfigError;
use crate::source::{
    self, Checkout, Disk, Extent, GitError, GitTree, Repository, Store, paths, repository_root,
};

pub struct Source {
    pub store: Box<dyn Store>,
    /// The files and folders that the user named, absolute.
    pub paths: Vec<PathBuf>,
    /// Further files that count as found under `paths`, since they were moved there.
    pub joined: Vec<PathBuf>,
    /// What file keys are relative to.
    pub root: PathBuf,
    /// The innermost repository around the first path.
    pub repository: Option<Repository>,
    /// The other side, where it lies inside this one.
    pub skipped: Vec<PathBuf>,
    pub is_single_file: bool,
    /// Read from a commit or the index, and not from the disk.
    pub is_in_git: bool,
    /// For a head that is a commit: its name as the user wrote it.
    pub revision: Option<String>,
    /// For a base from git that has not been searched for moved specs yet: its repository's root.
    pub(super) moves_within: Option<PathBuf>,
    disk: Disk,
    /// The repository in which speclint was started, if `repository` lies inside it.
    outer_repository: Option<Repository>,
}

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error("there is no file or folder `{0}`")]
    Missing(PathBuf),
    #[error("`{0}` cannot be read: {1}")]
    Unreadable(PathBuf, io::Error),
    #[error("`{0}` is a link that leads outside the repository")]
    LinkLeadsOutside(PathBuf),
    #[error("`--staged` reads the index, and this is not a git repository")]
    NoIndex,
    #[error("`{0}` is not a path, and this is not a git repository")]
    NoRevisions(String),
    #[error("`{0}` is not in the repository of the first path; check each repository by itself")]
    OtherRepository(PathBuf),
    #[error("`{name}` is both a path and a revision; write `./{name}` or `{revision}`")]
    Ambiguous { name: String, revision: String },
    #[error("a range names both sides; give it alone")]
    RangeAsSide,
    #[error(transparent)]
    Git(#[from] GitError),
    #[error(transparent)]
    Config(#[from] ConfigError),
}

impl Source {
    pub fn on_disk(named: &[PathBuf], working_folder: &Path) -> Result<Source, SourceError> {
        let mut paths = Vec::new();
        let mut bounds = Vec::new();
        for path in named {
            let path = locate(path, working_folder)?;
            match Repository::discover(folder(&path)) {
                Some(repository) => bounds.push(repository.root),
                None => bounds.extend([working_folder.to_owned(), folder(&path).to_owned()]),
            }
            paths.push(path);
        }
        let root = match &paths[..] {
            [only] => folder(only),
            _ => working_folder,
        };
        let repository = paths
            .first()
            .and_then(|it| Repository::discover(folder(it)));
        let disk = Disk::new(&bounds);
        let mut source = Source {
            store: Box::new(disk.clone()),
            root: root.to_owned(),
            joined: Vec::new(),
            skipped: Vec::new(),
            is_single_file: matches!(&paths[..], [only] if only.is_file()),
            is_in_git: false,
            revision: None,
            moves_within: None,
            disk,
            outer_repository: repository
                .as_ref()
                .and_then(|it| around(it, working_folder)),
            repository,
            paths,
        };
        // A spec inside a sparse checkout may refer to one outside it.
        if let Some(repository) = &source.repository
            && repository.may_be_sparse()
            && let Ok(absent) = GitTree::not_checked_out(repository)
        {
            source.see_beyond_disk(absent, Extent::CheckedOut);
        }
        Ok(source)
    }

    pub(super) fn see_beyond_disk(&mut self, not_checked_out: GitTree, extent: Extent) {
        self.store = Box::new(Checkout {
            disk: self.disk.clone(),
            not_checked_out,
            extent,
        });
    }

    /// The same paths in a commit or in the index.
    pub(super) fn in_tree(&self, tree: GitTree) -> Source {
        Source {
            store: Box::new(tree),
            paths: self.paths.clone(),
            root: self.root.clone(),
            repository: self.repository.clone(),
            joined: Vec::new(),
            skipped: Vec::new(),
            is_single_file: false,
            is_in_git: true,
            revision: None,
            moves_within: None,
            disk: self.disk.clone(),
            outer_repository: self.outer_repository.clone(),
        }
    }

    /// The repository whose index and revisions are meant. As in git, a path in a submodule is read
    /// through the repository in which the command runs, unless only the submodule knows `revision`.
    pub(super) fn history(&self, revision: Option<&str>) -> Result<&Repository, SourceError> {
        let Some(mut repository) = self.repository.as_ref() else {
            return Err(match revision {
                Some(revision) => SourceError::NoRevisions(revision.to_owned()),
                None => SourceError::NoIndex,
            });
        };
        if let Some(outer) = &self.outer_repository
            && outer.has_submodule_around(&repository.root)
            && revision.is_none_or(|it| outer.commit(it).is_ok() || repository.commit(it).is_err())
        {
            repository = outer;
        }
        match self
            .paths
            .iter()
            .find(|it| !it.starts_with(&repository.root))
        {
            Some(stray) => Err(SourceError::OtherRepository(stray.clone())),
            None => Ok(repository),
        }
    }

    pub fn at_revision(&self, revision: &str) -> Result<Source, SourceError> {
        let repository = self.history(Some(revision))?;
        let commit = repository.commit(revision)?;
        Ok(self.in_tree(GitTree::commit(repository, &commit)?))
    }

    /// Whether `--fix` may write the file: not if it is outside a sparse checkout, nor if it belongs
    /// to a submodule that the user did not name.
    pub fn may_edit(&self, file: &Path) -> bool {
        let owner = repository_root(file);
        let is_owner_named = |named: &PathBuf| match repository_root(named) {
            Some(root) => owner == Some(root),
            None => true,
        };
        file.is_file() && self.paths.iter().any(is_owner_named)
    }

    /// The decoded text of one file.
    pub fn text_of(&self, path: &Path) -> Option<String> {
        let text = OnceLock::new();
        self.store.read_each(&[path.to_owned()], &|_, read| {
            if let Ok(bytes) = read {
                text.get_or_init(|| source::decode(bytes).text);
            }
        });
        text.into_inner()
    }
}

/// The repository of the working folder, if `inner` is another one inside it.
fn around(inner: &Repository, working_folder: &Path) -> Option<Repository> {
    let outer = Repository::discover(working_folder)?;
    (inner.root.starts_with(&outer.root) && inner.root != outer.root).then_some(outer)
}

/// Absolute, with links resolved. A link that is part of a repository cannot lead out of it.
fn locate(named: &Path, working_folder: &Path) -> Result<PathBuf, SourceError> {
    let joined = working_folder.join(named);
    let real = paths::real(&joined).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => SourceError::Missing(named.to_owned()),
        _ => SourceError::Unreadable(named.to_owned(), error),
    })?;
    if let Some(repository) = Repository::discover(working_folder)
        && paths::normalize(&joined).starts_with(&repository.root)
        && !real.starts_with(&repository.root)
    {
        return Err(SourceError::LinkLeadsOutside(named.to_owned()));
    }
    Ok(real)
}

fn folder(path: &Path) -> &Path {
    if path.is_dir() {
        path
    } else {
        paths::folder_of(path)
    }
}
