//! The parser and the loader, through their public entry points.

mod diagnostics;
mod formatting;
mod loading;
mod outline;
mod programs;
mod robustness;
#[path = "../shared/wording.rs"]
mod wording;

use std::path::Path;
use std::sync::Arc;

use conatus_lang::Loader;
use conatus_lang::system::System;
use conatus_source::{Limits, MemoryFiles};

/// Loads the first of the files.
fn load(files: &[(&str, &str)]) -> (Loader, System) {
    let mut loader = Loader::new(Arc::new(MemoryFiles::from_iter(files.iter().copied())), Limits::default());
    let system = loader.load_system(Path::new(files[0].0), None);
    (loader, system)
}

fn codes(loader: &mut Loader) -> Vec<&'static str> {
    loader.take_diagnostics().iter().map(|diagnostic| diagnostic.code).collect()
}
