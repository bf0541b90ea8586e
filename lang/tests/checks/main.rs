//! The static checks and the graph, through their public entry points.

#![cfg(test)]

mod damaged;
mod findings;
mod graph;
mod scale;
mod silence;
#[path = "../shared/wording.rs"]
mod wording;

use std::path::Path;
use std::sync::Arc;

use conatus_lang::system::System;
use conatus_lang::{Loader, check};
use conatus_source::{Diagnostic, Limits, MemoryFiles};

/// Loads the first of the files, which must be sound.
fn load(files: &[(&str, &str)]) -> (Loader, System) {
    let mut loader = Loader::new(Arc::new(MemoryFiles::from_iter(files.iter().copied())), Limits::default());
    let system = loader.load_system(Path::new(files[0].0), None);
    assert_eq!(loader.take_diagnostics(), []);
    (loader, system)
}

fn findings(system: &System) -> Vec<Diagnostic> {
    check(system, |name| (name == "grid").then_some(&[("north", 0), ("enter", 2)]))
}

fn codes(files: &[(&str, &str)]) -> Vec<&'static str> {
    findings(&load(files).1).iter().map(|finding| finding.code).collect()
}
