//! Finding source files in folders.

use std::path::{Path, PathBuf};
use std::{fs, io};

use conatus_source::Diagnostic;

use crate::languages::{Kind, kind_of};

/// The files of the wanted kinds under a folder, in order, and the folders that gave an error.
///
/// It skips hidden names, and links to folders, which may loop.
pub(super) fn search(top: &Path, is_wanted: fn(Kind) -> bool) -> (Vec<PathBuf>, Vec<(PathBuf, Diagnostic)>) {
    let (mut found, mut failures, mut folders) = (Vec::new(), Vec::new(), vec![top.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>).unwrap_or_else(|error| {
            let message = format!("cannot read the folder `{}`: {error}", folder.display());
            failures.push((folder.clone(), Diagnostic::error("unreadable-file", message)));
            Vec::new()
        });
        for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if kind_of(&entry.path()).is_some_and(is_wanted) {
                found.push(entry.path());
            }
        }
    }
    found.sort();
    if found.is_empty() && failures.is_empty() {
        let message = format!("the folder `{}` holds no system and no program", top.display());
        failures.push((top.to_owned(), Diagnostic::error("no-programs", message)));
    }
    (found, failures)
}

/// A path that is the same for all ways of naming a file.
pub(super) fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}
