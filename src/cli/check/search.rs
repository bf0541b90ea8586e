//! Which files to check, given files and folders.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use conatus_source::{Diagnostic, Sources};

use super::Checked;
use crate::languages::{Findings, Kind, kind_of};

/// Examines each named file, each system in a folder, and each program in a folder that none of the others reaches.
pub(super) fn check_all(paths: &[PathBuf], examine: impl Fn(&Path) -> Checked) -> Vec<Checked> {
    let (mut all, mut found) = (Vec::new(), Vec::new());
    for path in paths {
        if path.is_dir() {
            search(path, &mut found, &mut all);
        } else {
            all.push(examine(path));
        }
    }
    let (systems, programs): (Vec<_>, _) = found.into_iter().partition(|path| kind_of(path) == Some(Kind::System));
    let mut reached: HashSet<_> = all.iter().flat_map(reach).collect();
    for files in [systems, programs] {
        let unreached = files.iter().filter(|path| !reached.contains(&identity(path)));
        let mut candidates: Vec<_> = unreached.map(|path| examine(path)).collect();
        // A program reaches more than any that it includes, so it comes before them.
        candidates.sort_by_key(|checked| Reverse(checked.findings.sources.ids().len()));
        for checked in candidates {
            if reached.insert(identity(&checked.path)) {
                reached.extend(reach(&checked));
                all.push(checked);
            }
        }
    }
    all.sort_by_cached_key(|checked| {
        (paths.iter().position(|path| checked.path.starts_with(path)), checked.path.clone())
    });
    all
}

/// A path that is the same for all ways of naming a file.
pub(super) fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn reach(checked: &Checked) -> impl Iterator<Item = PathBuf> {
    let sources = &checked.findings.sources;
    sources.ids().map(|file| identity(sources.path(file)))
}

/// Finds the systems and programs under a folder. It skips hidden names, and links to folders, which may loop.
fn search(top: &Path, found: &mut Vec<PathBuf>, failures: &mut Vec<Checked>) {
    let (before, mut folders) = ((found.len(), failures.len()), vec![top.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>).unwrap_or_else(|error| {
            let message = format!("cannot read the folder `{}`: {error}", folder.display());
            failures.push(failure(&folder, Diagnostic::error("unreadable-file", message)));
            Vec::new()
        });
        for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if matches!(kind_of(&entry.path()), Some(Kind::System | Kind::Program)) {
                found.push(entry.path());
            }
        }
    }
    found[before.0..].sort();
    if before == (found.len(), failures.len()) {
        let message = format!("the folder `{}` holds no system and no program", top.display());
        failures.push(failure(top, Diagnostic::error("no-programs", message)));
    }
}

fn failure(folder: &Path, error: Diagnostic) -> Checked {
    let findings = Findings { diagnostics: vec![error], sources: Sources::new() };
    Checked { path: folder.to_owned(), findings, reading: None }
}
