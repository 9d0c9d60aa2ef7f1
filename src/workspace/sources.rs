//! Turns the paths and revisions on the command line into places to read from.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::config::ConfigError;
use crate::source::{self, Disk, GitError, GitTree, Repository, Store, paths};

/// One side of a run.
pub struct Source {
    pub store: Box<dyn Store>,
    /// The files and folders that the user named, absolute.
    pub paths: Vec<PathBuf>,
    /// What file keys are relative to.
    pub root: PathBuf,
    pub repository: Option<Repository>,
    /// The other side, where it lies inside this one.
    pub skipped: Vec<PathBuf>,
    pub is_single_file: bool,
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
    #[error(transparent)]
    Git(#[from] GitError),
    #[error(transparent)]
    Config(#[from] ConfigError),
}

/// Finds the commit that a revision stands for.
type Resolver = fn(&Repository, &str) -> Result<String, GitError>;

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
        Ok(Source {
            store: Box::new(Disk::new(&bounds)),
            root: root.to_owned(),
            repository: paths
                .first()
                .and_then(|first| Repository::discover(folder(first))),
            is_single_file: matches!(&paths[..], [only] if only.is_file()),
            skipped: Vec::new(),
            paths,
        })
    }

    /// The same paths in another store.
    fn with_store(&self, store: GitTree) -> Source {
        Source {
            store: Box::new(store),
            paths: self.paths.clone(),
            root: self.root.clone(),
            repository: self.repository.clone(),
            skipped: Vec::new(),
            is_single_file: false,
        }
    }

    pub fn staged(&self) -> Result<Source, SourceError> {
        let repository = self.repository.as_ref().ok_or(SourceError::NoIndex)?;
        let mut staged = self.with_store(GitTree::index(repository)?);
        staged.skipped = self.skipped.clone();
        Ok(staged)
    }

    /// Before the first commit there is nothing in it.
    pub fn last_commit(&self) -> Result<Source, SourceError> {
        let repository = self.repository.as_ref().ok_or(SourceError::NoIndex)?;
        let tree = match repository.head() {
            Some(head) => GitTree::commit(repository, &head)?,
            None => GitTree::empty(repository),
        };
        Ok(self.with_store(tree))
    }

    pub fn at_revision(&self, revision: &str, resolve: Resolver) -> Result<Source, SourceError> {
        let Some(repository) = &self.repository else {
            return Err(SourceError::NoRevisions(revision.to_owned()));
        };
        let commit = resolve(repository, revision)?;
        let tree = GitTree::commit(repository, &commit)?;
        Ok(self.with_store(tree))
    }

    /// `--base`: a path, or else where HEAD left a revision.
    pub fn base(&mut self, base: &str, working_folder: &Path) -> Result<Source, SourceError> {
        if !is_path(base, working_folder) {
            return self.at_revision(base, Repository::merge_base);
        }
        let mut source = Source::on_disk(&[base.into()], working_folder)?;
        if !source.is_single_file && (self.is_single_file || self.paths.len() > 1) {
            // Only the counterparts of the named paths take part, or the rest of the base would
            // seem to be gone.
            let counterparts = self
                .paths
                .iter()
                .filter_map(|path| self.counterpart(path, &source.root));
            source.paths = counterparts.collect();
        }
        self.keep_apart(&mut source);
        Ok(source)
    }

    /// What `path` is in a base folder: the same path from the root, or else the same name.
    fn counterpart(&self, path: &Path, base_root: &Path) -> Option<PathBuf> {
        [&self.root, paths::folder_of(path)]
            .into_iter()
            .map(|from| paths::normalize(&base_root.join(paths::relative(path, from))))
            .find(|candidate| candidate.starts_with(base_root) && candidate.exists())
    }

    /// The two arguments of `diff`, each a path or a revision.
    pub fn pair(
        old: &str,
        new: &str,
        working_folder: &Path,
    ) -> Result<(Source, Source), SourceError> {
        // A revision is read at the path that the other argument names.
        let named_path = [new, old]
            .into_iter()
            .find(|named| is_path(named, working_folder));
        let around = Source::on_disk(&[named_path.unwrap_or(".").into()], working_folder)?;
        let open = |named: &str| {
            if is_path(named, working_folder) {
                Source::on_disk(&[named.into()], working_folder)
            } else {
                around.at_revision(named, Repository::commit)
            }
        };
        let mut old = open(old)?;
        let mut new = open(new)?;
        new.keep_apart(&mut old);
        Ok((old, new))
    }

    fn keep_apart(&mut self, other: &mut Source) {
        self.skipped = other.folders_inside(self);
        other.skipped = self.folders_inside(other);
    }

    fn folders_inside(&self, outer: &Source) -> Vec<PathBuf> {
        let is_inside = |path: &Path| {
            outer
                .paths
                .iter()
                .any(|around| path.starts_with(around) && path != around)
        };
        self.paths
            .iter()
            .filter(|path| path.is_dir() && is_inside(path))
            .cloned()
            .collect()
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

fn is_path(named: &str, working_folder: &Path) -> bool {
    !named.is_empty() && working_folder.join(named).exists()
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
