//! `conatus graph`.

use super::arguments::{self, GraphFormat};
use super::{Status, about_modules, console, load_programs};

pub(super) fn graph(arguments: &arguments::Graph) -> anyhow::Result<Status> {
    let options = arguments.processes.offer(arguments.loading.options());
    let Some(programs) = load_programs(&arguments.file, &options) else { return Ok(Status::Failure) };
    let graph = about_modules(programs.graph(), "graph")?;
    console::answer(&match arguments.format {
        GraphFormat::Dot => graph.to_dot(),
        GraphFormat::Mermaid => graph.to_mermaid(),
    })?;
    Ok(Status::Success)
}
