//! Turns the paths and revisions on the command line into places to read from.

use std::path::{Path, PathBuf};

use crate::source::{Disk, GitTree, Repository, Store, paths};

pub struct Source {
    pub store: Box<dyn Store>,
    pub paths: Vec<PathBuf>,
    /// What file keys are relative to.
    pub root: PathBuf,
    pub repository: Option<Repository>,
    /// The other side, where it lies inside this one.
    pub skipped: Vec<PathBuf>,
    pub is_single_file: bool,
}

/// Absolute, with links resolved. A link that is part of a repository cannot lead out of it.
fn locate(named: &Path, working_folder: &Path) -> Result<PathBuf, String> {
    let written = paths::normalize(&working_folder.join(named));
    let real = paths::real(&working_folder.join(named)).map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => format!("there is no file or folder `{}`", named.display()),
        _ => format!("`{}` cannot be read: {error}", named.display()),
    })?;
    match Repository::discover(working_folder).filter(|repository| {
        written.starts_with(&repository.root) && !real.starts_with(&repository.root)
    }) {
        Some(_) => Err(format!(
            "`{}` is a link that leads outside the repository",
            named.display()
        )),
        None => Ok(real),
    }
}

fn folder(path: &Path) -> &Path {
    if path.is_dir() {
        path
    } else {
        paths::folder_of(path)
    }
}

impl Source {
    pub fn on_disk(named: &[PathBuf], working_folder: &Path) -> Result<Source, String> {
        let paths: Vec<PathBuf> = named
            .iter()
            .map(|path| locate(path, working_folder))
            .collect::<Result<_, _>>()?;
        let bounds = paths
            .iter()
            .flat_map(|path| match Repository::discover(folder(path)) {
                Some(repository) => vec![repository.root],
                None => vec![working_folder.to_owned(), folder(path).to_owned()],
            });
        Ok(Source {
            store: Box::new(Disk::new(&bounds.collect::<Vec<_>>())),
            root: if let [only] = &paths[..] {
                folder(only).to_owned()
            } else {
                working_folder.to_owned()
            },
            repository: paths
                .first()
                .and_then(|first| Repository::discover(folder(first))),
            is_single_file: matches!(&paths[..], [only] if only.is_file()),
            skipped: Vec::new(),
            paths,
        })
    }

    pub fn repository(&self, purpose: &str) -> Result<&Repository, String> {
        self.repository
            .as_ref()
            .ok_or_else(|| format!("{purpose}, and this is not a git repository"))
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

    pub fn staged(&self) -> Result<Source, String> {
        Ok(self.with_store(GitTree::index(
            self.repository("`--staged` reads the index")?,
        )?))
    }

    /// Before the first commit there is nothing in it.
    pub fn last_commit(&self) -> Result<Source, String> {
        let repository = self.repository("`--staged` reads the index")?;
        Ok(self.with_store(
            repository
                .head()
                .map_or(Ok(GitTree::empty(repository)), |head| {
                    GitTree::commit(repository, &head)
                })?,
        ))
    }

    pub fn at_revision(
        &self,
        revision: &str,
        resolve: fn(&Repository, &str) -> Result<String, String>,
    ) -> Result<Source, String> {
        let repository = self.repository(&format!("`{revision}` is not a path"))?;
        Ok(self.with_store(GitTree::commit(
            repository,
            &resolve(repository, revision)?,
        )?))
    }

    /// `--base`: a path, or else where HEAD left a revision.
    pub fn base(&mut self, base: &str, working_folder: &Path) -> Result<Source, String> {
        if base.is_empty() || !working_folder.join(base).exists() {
            return self.at_revision(base, Repository::merge_base);
        }
        let mut source = Source::on_disk(&[base.into()], working_folder)?;
        if !source.is_single_file && (self.is_single_file || self.paths.len() > 1) {
            // Only the counterparts of the named paths take part, or the rest of the base would seem to be gone.
            let counterpart = |path: &PathBuf| {
                let candidates = [
                    paths::relative(path, &self.root),
                    paths::relative(path, paths::folder_of(path)),
                ]
                .map(|relative| source.root.join(relative));
                candidates
                    .into_iter()
                    .map(|candidate| paths::normalize(&candidate))
                    .find(|candidate| candidate.starts_with(&source.root) && candidate.exists())
            };
            source.paths = self.paths.iter().filter_map(counterpart).collect();
        }
        self.keep_apart(&mut source);
        Ok(source)
    }

    /// The two arguments of `diff`, each a path or a revision.
    pub fn pair(old: &str, new: &str, working_folder: &Path) -> Result<(Source, Source), String> {
        let is_path = |named: &&str| !named.is_empty() && working_folder.join(named).exists();
        let around = Source::on_disk(
            &[[new, old].into_iter().find(is_path).unwrap_or(".").into()],
            working_folder,
        )?;
        let open = |named: &str| {
            if is_path(&named) {
                Source::on_disk(&[named.into()], working_folder)
            } else {
                around.at_revision(named, Repository::commit)
            }
        };
        let (mut old, mut new) = (open(old)?, open(new)?);
        new.keep_apart(&mut old);
        Ok((old, new))
    }

    fn keep_apart(&mut self, other: &mut Source) {
        let inside = |inner: &Source, outer: &Source| {
            inner
                .paths
                .iter()
                .filter(|path| {
                    path.is_dir()
                        && outer
                            .paths
                            .iter()
                            .any(|around| path.starts_with(around) && *path != around)
                })
                .cloned()
                .collect()
        };
        (self.skipped, other.skipped) = (inside(other, self), inside(self, other));
    }
}
