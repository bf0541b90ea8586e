//! The editor's buffers laid over the disk.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::SystemTime;
use std::{fs, io};

use conatus_source::{Disk, Files, decode, lock};
use lsp_types::Uri;

/// By the identity of the file.
pub(crate) type Buffers = BTreeMap<PathBuf, Buffer>;

#[derive(Clone, Debug)]
pub(crate) struct Buffer {
    /// As the editor spells it.
    pub(crate) uri: Uri,
    pub(crate) version: i32,
    pub(crate) text: Arc<str>,
}

/// The files as one analysis sees them. It records what was looked at, which tells when that analysis is out of date.
#[derive(Debug)]
pub(crate) struct Overlay {
    /// By the identity of the file.
    texts: HashMap<PathBuf, Arc<str>>,
    seen: Mutex<HashMap<PathBuf, Seen>>,
}

#[derive(Debug)]
struct Seen {
    identity: PathBuf,
    state: State,
    /// What was read from the disk, if it was.
    bytes: Vec<u8>,
}

#[derive(Debug, PartialEq)]
enum State {
    Open(Arc<str>),
    Saved(Option<SystemTime>, u64),
    Missing,
}

impl Overlay {
    pub(crate) fn new(buffers: &Buffers) -> Self {
        let texts = buffers.iter().map(|(path, buffer)| (path.clone(), buffer.text.clone())).collect();
        Overlay { texts, seen: Mutex::default() }
    }

    pub(crate) fn is_current(&self, buffers: &Buffers) -> bool {
        let text = |seen: &Seen| buffers.get(&seen.identity).map(|buffer| &buffer.text);
        self.seen().iter().all(|(path, seen)| state(path, text(seen)) == seen.state)
    }

    /// The text of a file that was read, as an editor shows it. An editor hides the byte-order mark of a saved file.
    pub(crate) fn shown(&self, path: &Path) -> Arc<str> {
        match self.seen().get(path) {
            Some(Seen { state: State::Open(text), .. }) => text.clone(),
            Some(Seen { bytes, .. }) => match str::from_utf8(bytes) {
                Ok(text) if !text.contains('\0') => text.strip_prefix('\u{FEFF}').unwrap_or(text).into(),
                _ => decode(bytes).unwrap_or_default().into(),
            },
            None => "".into(),
        }
    }

    /// Records the state of a path, and gives its identity and its buffer.
    fn look(&self, path: &Path) -> (PathBuf, Option<&Arc<str>>) {
        let mut seen = self.seen();
        let seen = seen.entry(path.to_owned()).or_insert_with(|| {
            let identity = identity(path);
            Seen { state: state(path, self.texts.get(&identity)), identity, bytes: vec![] }
        });
        (seen.identity.clone(), self.texts.get(&seen.identity))
    }

    fn seen(&self) -> MutexGuard<'_, HashMap<PathBuf, Seen>> {
        lock(&self.seen)
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        match self.look(path).1 {
            Some(text) if text.len() as u64 > most => Err(io::ErrorKind::FileTooLarge.into()),
            Some(text) => Ok(text.as_bytes().to_vec()),
            None => Disk.read(path, most).inspect(|bytes| {
                self.seen().entry(path.to_owned()).and_modify(|seen| seen.bytes.clone_from(bytes));
            }),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        Ok(names_in(&self.look(folder).0, self.texts.keys()))
    }

    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        match self.look(path) {
            (identity, Some(_)) => Ok(identity),
            (identity, None) => fs::metadata(path).map(|_| identity),
        }
    }
}

/// A path that is the same for all ways of naming a file, also if it has never been saved.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let unsaved = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(unsaved).unwrap_or_else(|| path.to_owned())
}

/// The names in a folder, saved or only open, in order.
pub(crate) fn names_in<'a>(folder: &Path, open: impl Iterator<Item = &'a PathBuf>) -> Vec<OsString> {
    let mut names = Disk.list(folder).unwrap_or_default();
    names.extend(open.filter(|path| path.parent() == Some(folder)).filter_map(|path| Some(path.file_name()?.into())));
    names.sort();
    names.dedup();
    names
}

fn state(path: &Path, buffer: Option<&Arc<str>>) -> State {
    match buffer {
        Some(text) => State::Open(text.clone()),
        None => fs::metadata(path).map_or(State::Missing, |it| State::Saved(it.modified().ok(), it.len())),
    }
}
