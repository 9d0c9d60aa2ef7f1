//! Reads blobs, many with one git process.

use std::io::{self, BufRead, BufReader, Read as _, Write};
use std::process::Stdio;
use std::{env, fs};

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sha1::{Digest, Sha1};

use super::lfs::Lfs;
use super::repository::{GitError, Repository};
use crate::source::{BYTES_OF_LARGE_FILE, MAX_FILE_BYTES, Read, ReadError};

/// The blobs of one commit, or of the index, of one repository.
pub(super) struct Objects {
    pub repository: Repository,
    /// `None` for the index.
    commit: Option<String>,
    lfs: Lfs,
}

/// The position under which a blob is handed on, and its id.
pub(super) type Request<'r> = (usize, &'r str);

impl Objects {
    pub fn new(repository: &Repository, commit: Option<&str>) -> Objects {
        Objects {
            repository: repository.clone(),
            commit: commit.map(str::to_owned),
            lfs: Lfs::default(),
        }
    }

    pub fn is_index(&self) -> bool {
        self.commit.is_none()
    }

    pub fn resolve_lfs(&self, blob: Vec<u8>) -> Vec<u8> {
        self.lfs.resolve(&self.repository, blob)
    }

    pub fn read(&self, mut wanted: Vec<Request>, consume: &(dyn Fn(usize, Read) + Sync)) {
        if wanted.is_empty() {
            return;
        }
        let absent = self.left_on_server(&wanted);
        if !absent.is_empty()
            && let Err(cause) = self.fetch(&absent)
        {
            let problem = format!(
                "this partial clone lacks it, and the fetch failed ({cause}); restore access to \
                 the remote, or clone without `--filter`"
            );
            for (position, _) in wanted.extract_if(.., |(_, id)| absent.contains(id)) {
                consume(position, Err(ReadError::Unavailable(problem.clone())));
            }
        }
        if let Err(cause) = self.read_batch(&wanted, consume) {
            for (position, _) in wanted {
                consume(position, Err(ReadError::Unavailable(cause.to_string())));
            }
        }
    }

    fn read_batch(
        &self,
        wanted: &[Request],
        consume: &(dyn Fn(usize, Read) + Sync),
    ) -> Result<(), GitError> {
        let mut child = self
            .repository
            .command(&["cat-file", "--batch", "--buffer"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let mut input = child.stdin.take().expect("the input is piped");
        let mut output = BufReader::new(child.stdout.take().expect("the output is piped"));
        let question: String = wanted.iter().flat_map(|(_, id)| [id, "\n"]).collect();
        std::thread::scope(|scope| {
            // Git answers while it is still being asked, so one thread must not do both.
            scope.spawn(move || input.write_all(question.as_bytes()));
            let answers = wanted.iter().map(move |&(position, id)| {
                (
                    position,
                    next_blob(&mut output).unwrap_or_else(|_| lost(id)),
                )
            });
            answers.par_bridge().for_each(|(position, answer)| {
                consume(position, answer.map(|blob| self.resolve_lfs(blob)));
            });
        });
        // Each blob has been answered for, so how git ended adds nothing.
        _ = child.wait();
        Ok(())
    }

    /// Those of the blobs that a partial clone has not fetched yet. Left to itself, git would make
    /// one fetch for each.
    fn left_on_server<'r>(&self, wanted: &[Request<'r>]) -> FxHashSet<&'r str> {
        if !self.is_partial_clone() || env::var_os("GIT_NO_LAZY_FETCH").is_some_and(|it| it != "0")
        {
            return FxHashSet::default();
        }
        let start = self.commit.as_deref().unwrap_or("--indexed-objects");
        let list = [
            "rev-list",
            "--objects",
            "--no-walk",
            "--quiet",
            "--missing=print",
            start,
            "--",
        ];
        let listing = self.repository.text(&list).unwrap_or_default();
        let absent: FxHashSet<&str> = listing
            .lines()
            .filter_map(|it| it.strip_prefix('?'))
            .collect();
        let ids = wanted.iter().map(|(_, id)| *id);
        ids.filter(|id| absent.contains(id)).collect()
    }

    fn is_partial_clone(&self) -> bool {
        let Ok(packs) = fs::read_dir(self.repository.common_folder().join("objects/pack")) else {
            return false;
        };
        let mut names = packs.flatten().map(|pack| pack.file_name());
        names.any(|name| name.as_encoded_bytes().ends_with(b".promisor"))
    }

    /// Tries each remote that has promised to supply what the clone lacks.
    fn fetch(&self, ids: &FxHashSet<&str>) -> Result<(), GitError> {
        let keys = r"^(remote\..*\.promisor|extensions\.partialclone)$";
        let settings = self.repository.text(&["config", "--get-regexp", keys]);
        let settings = settings.unwrap_or_default();
        let question: String = ids.iter().flat_map(|id| [id, "\n"]).collect();
        let mut failure = GitError::Refused("no remote promises it".to_owned());
        for remote in settings.lines().filter_map(promisor_remote) {
            let fetch = [
                "-c",
                "fetch.negotiationAlgorithm=noop",
                "fetch",
                "--quiet",
                "--no-auto-gc",
                "--no-tags",
                "--no-write-fetch-head",
                "--recurse-submodules=no",
                "--filter=blob:none",
                "--stdin",
                "--",
                remote,
            ];
            match self.repository.output_for(&fetch, question.as_bytes()) {
                Ok(_) => return Ok(()),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }
}

/// From `remote.NAME.promisor true` or `extensions.partialclone NAME`.
fn promisor_remote(setting: &str) -> Option<&str> {
    match setting.strip_prefix("remote.") {
        Some(rest) => rest.strip_suffix(".promisor true"),
        None => setting.strip_prefix("extensions.partialclone "),
    }
}

fn lost(id: &str) -> Read {
    Err(ReadError::Unavailable(format!(
        "its object {id} is missing or damaged; get it again with `git fetch --refetch origin`"
    )))
}

/// An answer is `id blob size`, the bytes and a line end; or only `id missing`.
fn next_blob(output: &mut impl BufRead) -> io::Result<Read> {
    let mut header = String::new();
    output.read_line(&mut header)?;
    let size = header.split_whitespace().nth(2);
    let Some(Ok(size)) = size.map(str::parse::<u64>) else {
        return Err(io::ErrorKind::NotFound.into());
    };
    let is_too_large = size > MAX_FILE_BYTES;
    let kept = if is_too_large {
        BYTES_OF_LARGE_FILE
    } else {
        size
    };
    let mut bytes = vec![0; kept as usize];
    output.read_exact(&mut bytes)?;
    io::copy(&mut output.take(size - kept + 1), &mut io::sink())?;
    if is_too_large {
        return Ok(Err(ReadError::TooLarge(bytes)));
    }
    Ok(Ok(bytes))
}

/// The id that git gives these bytes, in a repository that uses SHA-1.
pub(super) fn blob_id(bytes: &[u8]) -> String {
    let digest = Sha1::new()
        .chain_update(format!("blob {}\0", bytes.len()))
        .chain_update(bytes)
        .finalize();
    hex::encode(digest)
}
