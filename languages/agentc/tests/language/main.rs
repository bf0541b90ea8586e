//! AgentC programs from their text to what they print.

#![cfg(test)]

mod diagnostics;
mod semantics;

use std::path::Path;
use std::sync::Arc;

use conatus_agentc::{Loader, Setup, agent};
use conatus_mas::{Round, Settings, System};
use conatus_source::{Limits, MemoryFiles, SharedSources};

/// Loads `main.ac` and runs it for a while. Gives what it has printed, and the diagnostics as people see them.
fn run(files: &[(&str, &str)], prelude: &str) -> (String, String) {
    let limits = Limits { plan_depth: 2_000, inferences: 50_000, term_size: 10_000, ..Limits::default() };
    let (files, sources) = (files.iter().copied().collect::<MemoryFiles>(), SharedSources::default());
    let mut loader = Loader::new(Arc::new(files), sources.clone(), limits);
    let program = loader.load(Path::new(""), "main.ac", None, prelude);
    let (mut diagnostics, mut system) = (loader.finish(), System::new(Settings { limits, ..Settings::default() }));
    if let Some(program) = program {
        let setup = Setup { program: Arc::new(program), environments: Arc::default(), director: None };
        system.add_agent(agent("main".into(), &setup, 0));
        (0..100).find(|_| system.round() == Round::Idle);
    }
    diagnostics.append(system.diagnostics());
    let sources = sources.copy();
    let shown = diagnostics.iter().map(|diagnostic| sources.render(diagnostic, false) + "\n").collect();
    (system.output().replace("[main] ", ""), shown)
}
