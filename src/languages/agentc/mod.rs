//! AgentC.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use conatus_agentc::{DIALECT, Loader, Setup, notation};
use conatus_kr_prolog::Symbol;
use conatus_mas::{Absent, Agent};
use conatus_source::{Diagnostic, Files, Limits, SharedSources};

use super::{Findings, Kind, Language, Loading, Member, Notation, Team};

pub(super) const LANGUAGE: Language = Language {
    name: "AgentC",
    suffixes: &[("ac", Kind::Program)],
    load_entry: None,
    load_members,
    parse,
    format: None,
    notation: Notation {
        dialect: Some(DIALECT),
        read: notation::read,
        write: notation::write,
        from_common: notation::from_common,
        to_common: notation::to_common,
        literals: notation::literals,
        matches: notation::matches,
    },
    #[cfg(feature = "cli")]
    in_editor,
};

/// The environments that direct their agents, each with its part of their programs.
const PRELUDES: [(&str, &str); 1] = [("haplomacy", include_str!("haplomacy.ac"))];

struct Compiled(std::vec::IntoIter<(Symbol, Setup)>);

fn load_members(loading: &mut Loading<'_>, members: &[Member]) -> Option<Box<dyn Team>> {
    let mut loader = Loader::new(loading.files.clone(), loading.sources.clone(), loading.options.settings.limits);
    let (mut programs, mut agents) = (HashMap::new(), Vec::new());
    for Member { name, file, span, environments } in members {
        let (director, prelude) = environments.iter().find_map(|&it| Some((it, prelude_of(loading, it)?))).unzip();
        let load = || loader.load(&loading.folder, &file.text(), *span, prelude.unwrap_or_default()).map(Arc::new);
        let program = programs.entry((*file, director)).or_insert_with(load).clone();
        agents.extend(program.map(|program| (*name, Setup { program, environments: environments.clone(), director })));
    }
    loading.diagnostics.extend(loader.finish());
    (agents.len() == members.len()).then(|| Box::new(Compiled(agents.into_iter())) as _)
}

fn prelude_of(loading: &Loading<'_>, environment: Symbol) -> Option<&'static str> {
    let request = loading.environments.iter().find(|request| request.name == environment)?;
    let is_built_in = !loading.options.supplied.serves(request);
    let name = conatus_environments::built_in_name(&request.implementation);
    PRELUDES.into_iter().find(|(known, _)| is_built_in && *known == name).map(|(_, prelude)| prelude)
}

fn parse(files: Arc<dyn Files>, path: &Path, limits: Limits) -> Findings {
    let sources = SharedSources::default();
    let mut loader = Loader::new(files, sources.clone(), limits);
    loader.check_syntax(path);
    Findings { diagnostics: loader.finish(), sources: sources.copy() }
}

/// The language in an editor, with the same checks as `conatus check`.
#[cfg(feature = "cli")]
fn in_editor() -> conatus_lsp::Language {
    conatus_lsp::plain::language(&[("ac", conatus_lsp::Kind::Program)], |files, path| {
        let check = |path: &Path| {
            super::load(files.clone(), path, &crate::Options::new()).map_or_else(|it| it, super::Loaded::check)
        };
        // A system beside the program may give it the symbols of an environment.
        let (folder, identity) = (path.parent().unwrap_or(Path::new("")), files.identify(path).ok());
        let mut systems: Vec<_> = files.list(folder).into_iter().flatten().map(|name| folder.join(name)).collect();
        systems.retain(|system| super::kind_of(system) == Some(Kind::System));
        systems.sort();
        let reaches =
            |found: &Findings| found.sources.ids().any(|it| files.identify(found.sources.path(it)).ok() == identity);
        let Findings { mut diagnostics, sources } =
            systems.iter().map(|system| check(system)).find(reaches).unwrap_or_else(|| check(path));
        diagnostics.retain(|it| it.span.is_none_or(|span| super::suffix_of(sources.path(span.file)) == "ac"));
        (diagnostics, sources)
    })
}

impl Team for Compiled {
    fn next_agent(&mut self, seed: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>> {
        self.0.next().map(|(name, setup)| Ok(conatus_agentc::agent(name, &setup, seed)))
    }

    fn next_absent(&mut self) -> Option<Absent> {
        self.0.next().map(|(name, setup)| Absent::new(name, None, setup.environments))
    }

    fn count(&self) -> usize {
        self.0.len()
    }
}
