//! Which test files to run, given files and folders.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use conatus_source::Diagnostic;

use crate::languages::kind_of;

const SUFFIX: &str = ".test.toml";

/// Each test file once, and each path that gives none with the reason.
pub(super) fn test_files(paths: &[PathBuf]) -> Vec<(PathBuf, Option<Diagnostic>)> {
    let mut found = Vec::new();
    for path in paths {
        if path.is_dir() {
            found.extend(search(path));
        } else {
            let message = format!("`{}` is a program, not a test file", path.display());
            found.push((path.clone(), kind_of(path).map(|_| no_tests(message))));
        }
    }
    let mut seen = HashSet::new();
    found.retain(|(path, _)| seen.insert(fs::canonicalize(path).unwrap_or_else(|_| path.clone())));
    found
}

/// It skips hidden names, and links to folders, which may loop.
fn search(top: &Path) -> Vec<(PathBuf, Option<Diagnostic>)> {
    let (mut found, mut folders) = (Vec::new(), vec![top.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>).unwrap_or_else(|error| {
            let message = format!("cannot read the folder `{}`: {error}", folder.display());
            found.push((folder, Some(Diagnostic::error("unreadable-file", message))));
            Vec::new()
        });
        for entry in entries {
            let (name, path) = (entry.file_name().to_string_lossy().to_lowercase(), entry.path());
            if name.starts_with('.') {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(path);
            } else if name.ends_with(SUFFIX) {
                found.push((path.strip_prefix(".").unwrap_or(&path).to_owned(), None));
            }
        }
    }
    if found.is_empty() {
        found.push((top.to_owned(), Some(no_tests(format!("the folder `{}` holds no tests", top.display())))));
    }
    found.sort_by(|left, right| left.0.cmp(&right.0));
    found
}

fn no_tests(message: String) -> Diagnostic {
    Diagnostic::error("no-tests", message).hint(format!("tests are in files whose names end in `{SUFFIX}`"))
}
