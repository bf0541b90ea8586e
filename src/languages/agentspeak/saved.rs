//! Keeping saved beliefs for a trace, whose replay must start from them whatever the run has saved since.

use std::collections::HashSet;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use conatus_source::{Files, SharedSources, decode, lock};

/// Files that remember each `.bb` file as it was when it was first asked for.
pub(super) struct SavedFiles {
    files: Arc<dyn Files>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Also those that did not exist, and so must be absent from the trace.
    seen: HashSet<PathBuf>,
    /// They cannot join the sources at once, since those may be locked during a read.
    unlisted: Vec<(PathBuf, String)>,
}

pub(crate) fn holds_beliefs(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix == "bb")
}

impl SavedFiles {
    pub(super) fn new(files: Arc<dyn Files>) -> SavedFiles {
        SavedFiles { files, state: Mutex::default() }
    }

    pub(super) fn move_into(&self, sources: &SharedSources) {
        let unlisted = std::mem::take(&mut self.state().unlisted);
        unlisted.into_iter().for_each(|(path, text)| _ = sources.with(|sources| sources.add(path, text)));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }
}

impl Files for SavedFiles {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let outcome = self.files.read(path, most);
        let is_known = outcome.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::NotFound);
        if is_known && holds_beliefs(path) && self.state().seen.insert(path.into()) {
            let text = outcome.as_ref().ok().and_then(|bytes| decode(bytes).ok());
            self.state().unlisted.extend(text.map(|text| (path.into(), text)));
        }
        outcome
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        self.files.list(folder)
    }

    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        self.files.identify(path)
    }
}
