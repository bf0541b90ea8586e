//! Which files to check, given files and folders.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use conatus_source::{Diagnostic, Sources};

use super::Checked;
use crate::cli::folders::{identity, search};
use crate::cli::paths::{plain, unfit_as_program};
use crate::languages::{Findings, Kind, kind_of};

/// Examines each named file, each system in a folder, and each program in a folder that none of the others reaches.
pub(super) fn check_all(paths: &[PathBuf], examine: impl Fn(&Path) -> Checked) -> Vec<Checked> {
    let (mut all, mut found) = (Vec::new(), Vec::new());
    for path in paths {
        if path.is_dir() {
            let (files, failures) = search(path, |kind| kind != Kind::Part);
            found.extend(files);
            all.extend(failures.into_iter().map(|(folder, error)| failure(&folder, error)));
        } else {
            all.push(unfit_as_program(path).map_or_else(|| examine(path), |error| failure(path, error)));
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
        (paths.iter().position(|path| plain(&checked.path).starts_with(plain(path))), checked.path.clone())
    });
    all
}

fn reach(checked: &Checked) -> impl Iterator<Item = PathBuf> {
    let sources = &checked.findings.sources;
    sources.ids().map(|file| identity(sources.path(file)))
}

fn failure(path: &Path, error: Diagnostic) -> Checked {
    let findings = Findings { diagnostics: vec![error], sources: Sources::new() };
    Checked { path: path.to_owned(), findings, reading: None }
}
