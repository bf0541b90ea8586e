//! Which test files to run, given files and folders.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use conatus_source::Diagnostic;

use crate::cli::folders;
use crate::cli::paths::{TEST_SUFFIX, is_test, unfit_as_test};

/// Each test file once, and each path that gives none with the reason.
pub(super) fn test_files(paths: &[PathBuf]) -> Vec<(PathBuf, Option<Diagnostic>)> {
    let mut found = Vec::new();
    for path in paths {
        if path.is_dir() {
            found.extend(search(path));
        } else {
            found.push((path.clone(), unfit_as_test(path)));
        }
    }
    let mut seen = HashSet::new();
    found.retain(|(path, _)| seen.insert(folders::identity(path)));
    found
}

fn search(top: &Path) -> Vec<(PathBuf, Option<Diagnostic>)> {
    let (files, failures) = folders::walk(top, is_test);
    let failures = failures.into_iter().map(|(folder, error)| (folder, Some(error)));
    let mut found: Vec<_> = files.into_iter().map(|file| (file, None)).chain(failures).collect();
    if found.is_empty() {
        let error = Diagnostic::error("no-tests", format!("the folder `{}` holds no tests", top.display()));
        found
            .push((top.to_owned(), Some(error.hint(format!("tests are in files whose names end in `{TEST_SUFFIX}`")))));
    }
    found.sort_by(|left, right| left.0.cmp(&right.0));
    found
}
