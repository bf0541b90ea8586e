//! `conatus graph`.

use std::sync::Arc;

use conatus_source::Disk;

use super::arguments::{self, GraphFormat};
use super::{Status, console};
use crate::Diagnostic;
use crate::languages::{self, Findings};

pub(super) fn graph(arguments: &arguments::Graph) -> anyhow::Result<Status> {
    let loaded = match languages::load(Arc::new(Disk), &arguments.file, &arguments.loading.options()) {
        Ok(loaded) => loaded,
        Err(Findings { diagnostics, sources }) => {
            console::report(&Diagnostic::all(diagnostics, sources));
            return Ok(Status::Failure);
        }
    };
    console::report(&Diagnostic::all(loaded.warnings, loaded.programs.sources()));
    let graph = loaded.programs.graph();
    console::answer(&match arguments.format {
        GraphFormat::Dot => graph.to_dot(),
        GraphFormat::Mermaid => graph.to_mermaid(),
    })?;
    Ok(Status::Success)
}
