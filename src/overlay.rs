//! Texts that a host lays over the files of a system.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use conatus_source::{Files, MemoryFiles, lock};

pub(crate) struct Overlay {
    texts: Mutex<MemoryFiles>,
    under: Arc<dyn Files>,
}

impl Overlay {
    pub(crate) fn new(texts: MemoryFiles, under: Arc<dyn Files>) -> Overlay {
        Overlay { texts: Mutex::new(texts), under }
    }

    pub(crate) fn texts(&self) -> MutexGuard<'_, MemoryFiles> {
        lock(&self.texts)
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let laid = self.texts().read(path, most);
        match laid {
            Err(error) if error.kind() == ErrorKind::NotFound => self.under.read(path, most),
            laid => laid,
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let mut names = self.texts().list(folder)?;
        if names.is_empty() {
            return self.under.list(folder);
        }
        names.extend(self.under.list(folder).unwrap_or_default());
        names.sort();
        names.dedup();
        Ok(names)
    }

    /// A file keeps its identity when a text is laid over it.
    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        self.under.identify(path).or_else(|error| self.texts().identify(path).or(Err(error)))
    }
}
