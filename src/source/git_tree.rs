//! The files of a commit or of the index, read without a checkout.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read as _, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use rayon::prelude::*;
use sha1::{Digest, Sha1};

use super::{Disk, GitError, Listing, MAX_FILE_BYTES, Read, ReadError, Repository, Store, paths};

const MAX_LINKS_FOLLOWED: usize = 8;

pub struct GitTree {
    repository: Repository,
    blobs: BTreeMap<PathBuf, String>,
    links: BTreeMap<PathBuf, String>,
    submodules: Vec<PathBuf>,
    working_tree: Disk,
    is_index: bool,
}

impl GitTree {
    pub fn empty(repository: &Repository) -> Self {
        GitTree {
            repository: repository.clone(),
            blobs: BTreeMap::new(),
            links: BTreeMap::new(),
            submodules: Vec::new(),
            working_tree: Disk::new(std::slice::from_ref(&repository.root)),
            is_index: false,
        }
    }

    pub fn commit(repository: &Repository, commit: &str) -> Result<Self, GitError> {
        Ok(Self::from_listing(
            repository,
            &repository.output(&["ls-tree", "-r", "-z", "--full-tree", commit])?,
        ))
    }

    pub fn index(repository: &Repository) -> Result<Self, GitError> {
        let listing = repository.output(&["ls-files", "--stage", "-z", "--full-name", ":/"])?;
        Ok(GitTree {
            is_index: true,
            ..Self::from_listing(repository, &listing)
        })
    }

    /// Entries are `mode type id<TAB>path` for a commit and `mode id stage<TAB>path` for the index.
    fn from_listing(repository: &Repository, listing: &[u8]) -> Self {
        let mut tree = Self::empty(repository);
        for entry in String::from_utf8_lossy(listing).split('\0') {
            let Some((fields, name)) = entry.split_once('\t') else {
                continue;
            };
            let Some(id) = fields.split(' ').find(|field| field.len() >= 40) else {
                continue;
            };
            let path = paths::normalize(&repository.root.join(name));
            match &fields[..2] {
                "12" => drop(tree.links.insert(path, id.to_owned())),
                "16" => tree.submodules.push(path),
                _ => drop(tree.blobs.insert(path, id.to_owned())),
            }
        }
        tree
    }

    /// The path of the blob, after any symbolic links.
    fn follow(&self, path: &Path) -> Result<PathBuf, ReadError> {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS_FOLLOWED {
            if !path.starts_with(&self.repository.root) {
                return Err(ReadError::Outside);
            }
            if self.blobs.contains_key(&path) || self.in_submodule(&path) {
                return Ok(path);
            }
            let (link, id) = path
                .ancestors()
                .find_map(|part| self.links.get_key_value(part))
                .ok_or(ReadError::Missing)?;
            let target = self
                .repository
                .output(&["cat-file", "blob", id])
                .map_err(|error| ReadError::Unreadable(error.to_string()))?;
            let rest = path.strip_prefix(link).unwrap_or(&path);
            path = paths::normalize(
                &paths::folder_of(link)
                    .join(&*String::from_utf8_lossy(&target))
                    .join(rest),
            );
        }
        Err(ReadError::Unreadable(
            "too many levels of symbolic links".to_owned(),
        ))
    }

    fn in_submodule(&self, path: &Path) -> bool {
        self.submodules
            .iter()
            .any(|submodule| path.starts_with(submodule))
    }

    /// The file, or else the id of the blob to ask git for.
    fn read_without_git(&self, path: &Path) -> Result<Read, &str> {
        let path = match self.follow(path) {
            Ok(path) => path,
            Err(error) => return Ok(Err(error)),
        };
        // The history of a submodule is another repository's, so its checkout stands in for it.
        let Some(id) = self.blobs.get(&path) else {
            return Ok(self.working_tree.read(&path));
        };
        // Most staged files are as in the working tree, and hashing one is much faster than inflating it.
        let on_disk = self
            .is_index
            .then(|| self.working_tree.read(&path).ok())
            .flatten();
        on_disk
            .filter(|bytes| blob_id(bytes) == *id)
            .map(Ok)
            .ok_or(id)
    }

    fn read_blobs(&self, wanted: &[(usize, &str)], consume: &(dyn Fn(usize, Read) + Sync)) {
        let mut command = self
            .repository
            .command(&["cat-file", "--batch", "--buffer"]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .ok();
        let input = child.as_mut().and_then(|child| child.stdin.take());
        let mut output = child
            .as_mut()
            .and_then(|child| child.stdout.take())
            .map(BufReader::new);
        let requests: String = wanted.iter().flat_map(|(_, id)| [id, "\n"]).collect();
        std::thread::scope(|scope| {
            // Git answers while it is still being asked, so one thread must not do both.
            scope.spawn(|| input.map(|mut input| input.write_all(requests.as_bytes())));
            let answers = wanted.iter().map(|&(index, id)| {
                let answer = output.as_mut().and_then(|output| next_blob(output).ok());
                (
                    index,
                    answer.unwrap_or_else(|| {
                        Err(ReadError::Unreadable(format!(
                            "git could not supply blob {id}"
                        )))
                    }),
                )
            });
            answers
                .par_bridge()
                .for_each(|(index, answer)| consume(index, answer));
            drop(output);
        });
        child.map(|mut child| child.wait());
    }
}

fn blob_id(bytes: &[u8]) -> String {
    let digest = Sha1::new()
        .chain_update(format!("blob {}\0", bytes.len()))
        .chain_update(bytes)
        .finalize();
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn next_blob(output: &mut impl BufRead) -> io::Result<Read> {
    let mut header = String::new();
    output.read_line(&mut header)?;
    let size: u64 = header
        .split_whitespace()
        .nth(2)
        .and_then(|size| size.parse().ok())
        .ok_or(io::ErrorKind::NotFound)?;
    let kept = if size > MAX_FILE_BYTES { 1 << 16 } else { size };
    let mut bytes = vec![0; kept as usize];
    output.read_exact(&mut bytes)?;
    io::copy(&mut output.take(size - kept + 1), &mut io::sink())?;
    Ok(if kept < size {
        Err(ReadError::TooLarge(bytes))
    } else {
        Ok(bytes)
    })
}

impl Store for GitTree {
    fn list(&self, path: &Path) -> Listing {
        let below = self
            .blobs
            .range(path.to_owned()..)
            .map(|(file, _)| file)
            .take_while(|file| file.starts_with(path));
        let is_distinct = |link: &&PathBuf| {
            self.follow(link)
                .is_ok_and(|target| !target.starts_with(path))
        };
        let links = self
            .links
            .keys()
            .filter(|link| link.starts_with(path))
            .filter(is_distinct);
        let mut files: Vec<PathBuf> = below.chain(links).cloned().collect();
        for submodule in self
            .submodules
            .iter()
            .filter(|submodule| submodule.starts_with(path))
        {
            files.extend(self.working_tree.list(submodule).files);
        }
        Listing {
            files,
            ..Listing::default()
        }
    }

    fn is_file(&self, path: &Path) -> bool {
        self.follow(path)
            .is_ok_and(|path| self.blobs.contains_key(&path) || path.is_file())
    }

    fn read_each(&self, paths: &[PathBuf], consume: &(dyn Fn(usize, Read) + Sync)) {
        let try_disk = |(index, path): (usize, &PathBuf)| {
            self.read_without_git(path)
                .map(|read| consume(index, read))
                .err()
                .map(|id| (index, id))
        };
        let wanted: Vec<(usize, &str)> = paths
            .par_iter()
            .with_max_len(1)
            .enumerate()
            .filter_map(try_disk)
            .collect();
        if !wanted.is_empty() {
            self.read_blobs(&wanted, consume);
        }
    }

    fn is_known_to_hold(&self, path: &Path, bytes: &[u8]) -> bool {
        self.blobs.get(path).is_some_and(|id| *id == blob_id(bytes))
    }

    fn content_id(&self, path: &Path) -> Option<&str> {
        self.blobs.get(path).map(String::as_str)
    }
}
