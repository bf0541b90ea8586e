//! Finding source files in folders.

use std::path::{Path, PathBuf};
use std::{fs, io};

use conatus_source::{Diagnostic, reason};

use super::paths::plain;
use crate::languages::{Kind, kind_of};

/// Files in order, and the folders that gave an error.
type Found = (Vec<PathBuf>, Vec<(PathBuf, Diagnostic)>);

/// The source files of the wanted kinds under a folder. It is an error if there are none.
pub(super) fn search(top: &Path, is_wanted: fn(Kind) -> bool) -> Found {
    let (found, mut failures) = walk(top, |path| kind_of(path).is_some_and(is_wanted));
    if found.is_empty() && failures.is_empty() {
        let message = format!("the folder `{}` holds no system and no program", top.display());
        let error = Diagnostic::error("no-programs", message).hint("`conatus new NAME` starts a project");
        failures.push((top.to_owned(), error));
    }
    (found, failures)
}

/// It skips hidden names, and links to folders, which may loop.
pub(super) fn walk(top: &Path, is_wanted: impl Fn(&Path) -> bool) -> Found {
    let (mut found, mut failures, mut folders) = (Vec::new(), Vec::new(), vec![top.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>).unwrap_or_else(|error| {
            let message = format!("cannot read the folder `{}`: {}", folder.display(), reason(&error));
            failures.push((folder.clone(), Diagnostic::error("unreadable-file", message)));
            Vec::new()
        });
        for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if is_wanted(&entry.path()) {
                found.push(plain(&entry.path()).to_owned());
            }
        }
    }
    found.sort();
    (found, failures)
}

/// A path that is the same for all ways of naming a file.
pub(super) fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}
