//! Paths that belong to another command, each with the way to the right one.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use conatus_source::{Diagnostic, Disk, missing_file};

use crate::languages::{Kind, kind_of};

pub(super) const TEST_SUFFIX: &str = ".test.toml";

/// How many of a folder's files a hint offers.
const MOST_OFFERED: usize = 3;

/// Why a path cannot be a system or a program, if that can be told better than loading would tell it.
pub(super) fn unfit_as_program(path: &Path) -> Option<Diagnostic> {
    if path.is_dir() {
        return Some(folder(path));
    }
    // A program may start with anything.
    let is_foreign = kind_of(path).is_none() && path.is_file();
    is_foreign.then(|| misdirected(path, "a system or a program"))?
}

pub(super) fn unfit_as_test(path: &Path) -> Option<Diagnostic> {
    absent(path).or_else(|| (!is_test(path)).then(|| misdirected(path, "a test file"))?)
}

pub(super) fn absent(path: &Path) -> Option<Diagnostic> {
    matches!(path.try_exists(), Ok(false)).then(|| missing_file(&Disk, &[Path::new("")], &path.to_string_lossy()))
}

pub(super) fn is_test(path: &Path) -> bool {
    path.to_string_lossy().to_lowercase().ends_with(TEST_SUFFIX)
}

/// A trace may have any name, so it is known by how it starts. A dump starts with its format too.
pub(super) fn is_trace(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = path.is_file() && File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)).is_ok();
    let start = String::from_utf8_lossy(&start);
    is_read && start.trim_start_matches('\u{feff}').starts_with("{\"format\"") && !start.contains("\"cycles\"")
}

fn misdirected(path: &Path, wanted: &str) -> Option<Diagnostic> {
    let shown = path.display();
    let (what, hint) = match kind_of(path) {
        Some(kind) => (
            if kind == Kind::System { "a system" } else { "a program" },
            format!("tests are in files whose names end in `{TEST_SUFFIX}`; name one, or its folder"),
        ),
        None if is_test(path) => ("a test file", format!("`conatus test {shown}` runs it")),
        None if is_trace(path) => ("a trace", "`conatus inspect`, `why` and `why-not` read it".into()),
        None => return None,
    };
    Some(Diagnostic::error("wrong-kind-of-file", format!("`{shown}` is {what}, not {wanted}")).hint(hint))
}

fn folder(path: &Path) -> Diagnostic {
    let mut files: Vec<PathBuf> = fs::read_dir(path).into_iter().flatten().flatten().map(|it| it.path()).collect();
    files.sort();
    let offer = |kind| {
        let fitting = files.iter().filter(|file| kind_of(file) == Some(kind)).take(MOST_OFFERED);
        let names: Vec<_> = fitting.map(|file| format!("`{}`", plain(file).display())).collect();
        (!names.is_empty()).then(|| format!("did you mean {}?", names.join(" or ")))
    };
    let hint = offer(Kind::System).or_else(|| offer(Kind::Program));
    Diagnostic::error("unreadable-file", format!("cannot read `{}`: it is a folder", path.display()))
        .hint(hint.unwrap_or_else(|| "name a system or a program; there is none directly inside it".into()))
}

/// Without a leading `./`.
pub(super) fn plain(path: &Path) -> &Path {
    path.strip_prefix(".").unwrap_or(path)
}
