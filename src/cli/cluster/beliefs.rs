//! The persistent beliefs of a node's agents.
//!
//! A node that is started again must find them as the run did, so nothing is saved until all agree that it has ended.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::Context;
use conatus_source::{Disk, Files, Storage, lock};

use crate::languages::holds_beliefs;

/// The disk, but for files of beliefs.
#[derive(Default)]
pub(in crate::cli) struct HeldBeliefs {
    /// As they were on the disk, by name.
    found: Mutex<BTreeMap<String, String>>,
    saved: Mutex<BTreeMap<PathBuf, Vec<u8>>>,
}

impl HeldBeliefs {
    /// All that has been read so far.
    pub(super) fn past(&self) -> String {
        serde_json::to_string(&*lock(&self.found)).unwrap_or_default()
    }

    /// Tries every file, and gives the first failure.
    pub(super) fn commit(&self) -> anyhow::Result<()> {
        let save = |(path, bytes): (&PathBuf, &Vec<u8>)| {
            Disk.save(path, bytes).with_context(|| format!("cannot write `{}`", path.display()))
        };
        lock(&self.saved).iter().map(save).fold(Ok(()), Result::and)
    }
}

impl Files for HeldBeliefs {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        if let Some(bytes) = lock(&self.saved).get(path) {
            return Ok(bytes.clone());
        }
        let bytes = Disk.read(path, most)?;
        if let Some(name) = path.file_name().filter(|_| holds_beliefs(path)) {
            lock(&self.found).insert(name.to_string_lossy().into(), String::from_utf8_lossy(&bytes).into());
        }
        Ok(bytes)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        Disk.list(folder)
    }

    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        Disk.identify(path).or_else(|error| lock(&self.saved).contains_key(path).then(|| path.into()).ok_or(error))
    }
}

impl Storage for HeldBeliefs {
    fn save(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        if !holds_beliefs(path) {
            return Disk.save(path, bytes);
        }
        lock(&self.saved).insert(path.into(), bytes.into());
        Ok(())
    }
}
