//! `conatus doc`.

use std::sync::Arc;

use conatus_source::Disk;

use super::{Status, arguments, console};
use crate::Diagnostic;
use crate::languages::{self, Findings};

pub(super) fn doc(arguments: &arguments::Doc) -> anyhow::Result<Status> {
    let loaded = match languages::load(Arc::new(Disk), &arguments.file, &arguments.loading.options()) {
        Ok(loaded) => loaded,
        Err(Findings { diagnostics, sources }) => {
            console::report(&Diagnostic::all(diagnostics, sources));
            return Ok(Status::Failure);
        }
    };
    console::report(&Diagnostic::all(loaded.warnings, loaded.programs.sources()));
    let title = arguments.file.file_name().unwrap_or_default().to_string_lossy();
    console::answer(&loaded.programs.interface_page(&title))?;
    Ok(Status::Success)
}
