//! The one way to the files of a program.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

/// Where source files come from. The core crates read through this trait alone.
pub trait Files: Send + Sync {
    /// The bytes of a file, or [`ErrorKind::FileTooLarge`] if it has more than `most`.
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>>;

    /// The names in a folder, in any order. The empty path is the current folder.
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>>;

    /// A path that is equal for all ways of naming one file, or an error if there is no such file.
    fn identify(&self, path: &Path) -> io::Result<PathBuf>;
}

/// Files held in memory, for tests and for hosts that have no disk.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryFiles {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.files.insert(normalise(path.as_ref()), bytes.into());
    }

    pub fn with(mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Self {
        self.insert(path, bytes);
        self
    }
}

impl<P: AsRef<Path>, B: Into<Vec<u8>>> FromIterator<(P, B)> for MemoryFiles {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        files.into_iter().fold(Self::new(), |all, (path, bytes)| all.with(path, bytes))
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let bytes = self.files.get(&normalise(path)).ok_or(ErrorKind::NotFound)?;
        if bytes.len() as u64 > most { Err(ErrorKind::FileTooLarge.into()) } else { Ok(bytes.clone()) }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let folder = normalise(folder);
        let names: BTreeSet<_> =
            self.files.keys().filter_map(|path| path.strip_prefix(&folder).ok()?.iter().next()).collect();
        Ok(names.into_iter().map(OsString::from).collect())
    }

    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        let path = normalise(path);
        if self.files.contains_key(&path) { Ok(path) } else { Err(ErrorKind::NotFound.into()) }
    }
}

fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            other => normal.push(other),
        }
    }
    normal
}
