//! AgentSpeak and its `.mas2j` files.

mod classes;
mod notation;
pub(super) mod saved;
mod team;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use conatus_agentspeak::loader::Loader;
use conatus_agentspeak::project::{AgentEntry, Project, Word};
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, Files, Limits, SharedSources};

use self::team::Recruiter;
use super::{Declared, Findings, Kind, Language, Loading, Member, Notation, Team, language_of};
use crate::placement::Hosts;

pub(super) const LANGUAGE: Language = Language {
    name: "AgentSpeak",
    suffixes: &[("mas2j", Kind::System), ("asl", Kind::Program)],
    load_entry: Some(load_entry),
    load_members,
    parse,
    format: None,
    notation: Notation::AGENTSPEAK,
    #[cfg(feature = "cli")]
    in_editor,
};

fn load_entry(loading: &mut Loading<'_>, path: &Path) -> Declared {
    let mut recruiter = Recruiter::new(loading);
    if super::kind_of(path) == Some(Kind::Program) {
        recruiter.add_lone(loading, path);
        return Declared { team: recruiter.finish(loading, None), ..Declared::default() };
    }
    let read = recruiter.loader.project(path);
    let Some(project) = loading.take(read) else { return Declared::default() };
    let hosts = hosts(&project);
    let has_environment_here = hosts.distant_environments(loading.options.seat).is_none();
    loading.diagnostics.extend(classes::check(&project, has_environment_here, loading.options));
    let environment = classes::environment(&project, loading.options);
    let environments: Arc<[Symbol]> = environment.iter().map(|request| request.name).collect();
    let (mut guests, mut own) = (Vec::new(), 0);
    for entry in &project.agents {
        let Word { text: file, span } = entry.source();
        if entry.file.is_some() && language_of(Path::new(file)).is_some_and(|(it, _)| it.name != LANGUAGE.name) {
            loading.diagnostics.extend(unusable_settings(entry));
            let member =
                |name| Member { name, file: Symbol::new(file), span: Some(*span), environments: environments.clone() };
            guests.extend(entry.names().map(|name| (own, member(name))));
        } else {
            recruiter.add_entry(loading, entry, &environments);
            own += entry.count as usize;
        }
    }
    let names = distinct_names(&project, &mut loading.diagnostics);
    let team = recruiter.finish(loading, guests.is_empty().then_some(names));
    Declared { team, guests, environments: environment.into_iter().collect(), hosts }
}

fn hosts(project: &Project) -> Hosts {
    let host = |host: &Option<Word>| host.as_ref().map(|word| Symbol::new(&word.text));
    Hosts {
        agents: project.agents.iter().map(|entry| (host(&entry.host), entry.count as usize)).collect(),
        environment: project.environment.as_ref().and_then(|class| host(&class.host)),
    }
}

fn load_members(loading: &mut Loading<'_>, members: &[Member]) -> Option<Box<dyn Team>> {
    let mut recruiter = Recruiter::new(loading);
    members.chunk_by(|left, right| left.span == right.span).for_each(|line| recruiter.add_members(loading, line));
    recruiter.finish(loading, None)
}

fn distinct_names(project: &Project, diagnostics: &mut Vec<Diagnostic>) -> Vec<Symbol> {
    let (mut names, mut places) = (Vec::new(), HashMap::new());
    for entry in &project.agents {
        let span = entry.name.span;
        for name in entry.names() {
            if let Some(first) = places.insert(name, span) {
                let error = Diagnostic::error("duplicate-agent", format!("two agents are called `{name}`"));
                diagnostics.push(error.at(span).label(first, "the first is declared here"));
                break;
            }
            names.push(name);
        }
    }
    if names.is_empty() {
        let error = Diagnostic::error("no-agents", "this system has no agents").at(project.name.span);
        diagnostics.push(error.hint("add a section such as `agents: worker;`"));
    }
    names
}

fn unusable_settings(entry: &AgentEntry) -> Option<Diagnostic> {
    let has_contents = !entry.options.beliefs.is_empty() || !entry.options.goals.is_empty();
    (has_contents || entry.agent_class.is_some() || entry.belief_base_class.is_some()).then(|| {
        let message = "only an AgentSpeak agent can be given beliefs, goals or classes here";
        Diagnostic::error("agent-option", message).at(entry.span).hint("write its beliefs and goals in its program")
    })
}

fn parse(files: Arc<dyn Files>, path: &Path, limits: Limits) -> Findings {
    let sources = SharedSources::default();
    let diagnostics = Loader::new(files, sources.clone(), limits).check_syntax(path);
    Findings { diagnostics, sources: sources.copy() }
}

/// The language in an editor, with the same checks as `conatus check`.
#[cfg(feature = "cli")]
fn in_editor() -> conatus_lsp::Language {
    conatus_lsp::agentspeak::language(super::check_for_editor)
}
