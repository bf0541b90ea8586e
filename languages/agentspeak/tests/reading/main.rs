//! Reading, loading and checking programs and projects.

#![cfg(test)]

mod checks;
mod diagnostics;
mod loading;
mod patterns;
mod projects;
mod robustness;
mod terms;
#[path = "../../../../lang/tests/shared/wording.rs"]
mod wording;

use std::path::Path;
use std::sync::Arc;

use conatus_agentspeak::check::{Checked, Setting, check};
use conatus_agentspeak::loader::Loader;
use conatus_agentspeak::project::AgentEntry;
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, Limits, MemoryFiles, SharedSources, Sources};

fn loader(files: &[(&str, &str)]) -> (Loader, SharedSources) {
    let (files, sources) = (files.iter().copied().collect::<MemoryFiles>(), SharedSources::default());
    (Loader::new(Arc::new(files), sources.clone(), Limits::default()), sources)
}

/// All that loading and checking say about the first file, which is a program or a project.
fn examine(files: &[(&str, &str)]) -> (Vec<Diagnostic>, Sources) {
    let ((mut loader, sources), path) = (loader(files), Path::new(files[0].0));
    let (mut found, mut setting, mut agents) = (Vec::new(), Setting::default(), Vec::new());
    let loaded = if files[0].0.ends_with(".asl") {
        vec![loader.program_at(path)]
    } else {
        match loader.project(path) {
            Ok((project, warnings)) => {
                setting.agents = Some(project.agents.iter().flat_map(AgentEntry::names).collect());
                setting.has_environment = project.environment.is_some();
                (agents, found) = (project.agents, warnings);
            }
            Err(errors) => found = errors,
        }
        let names = agents.iter().map(AgentEntry::source);
        names.map(|name| loader.program(&name.text, Some(name.span), Symbol::DEFAULT)).collect()
    };
    let mut programs = Vec::new();
    for (index, result) in loaded.iter().enumerate() {
        let (Ok((_, diagnostics)) | Err(diagnostics)) = result;
        found.extend_from_slice(diagnostics);
        let options = agents.get(index).iter().map(|agent| &agent.options).collect();
        programs.extend(result.as_ref().ok().map(|(program, _)| Checked { program, options }));
    }
    if !found.iter().any(Diagnostic::is_error) {
        found.extend(check(&programs, &setting, &sources.copy()));
    }
    (found, sources.copy())
}

fn shown(files: &[(&str, &str)]) -> String {
    let (diagnostics, sources) = examine(files);
    wording::beside(files, &sources, &diagnostics)
}

fn codes(files: &[(&str, &str)]) -> Vec<&'static str> {
    examine(files).0.iter().map(|diagnostic| diagnostic.code).collect()
}
