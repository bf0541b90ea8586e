//! 2APL and its `.mas` files.

use std::path::Path;
use std::sync::Arc;

use conatus_deliberation::Runtime;
use conatus_environments::{Parameter, Request};
use conatus_lang::Loader;
use conatus_lang::graph::Graph;
use conatus_lang::system::{EnvironmentDeclaration, Semantics, System};
use conatus_mas::{Agent, ModuleState};
use conatus_source::{Diagnostic, FileId, Files, Limits, Sources};

use super::{Findings, Kind, Language, Loaded, Programs, Reading};
use crate::Options;

pub(super) const LANGUAGE: Language =
    Language { suffixes: &[("mas", Kind::System), ("2apl", Kind::Program), ("pl", Kind::Part)], load, parse, format };

struct Compiled {
    runtime: Arc<Runtime>,
    system: System,
}

fn load(files: Arc<dyn Files>, path: &Path, options: &Options) -> Result<Loaded, Findings> {
    let mut loader = Loader::new(files, options.settings.limits);
    let chosen = options.semantics.map(|semantics| match semantics {
        crate::Semantics::Thesis => Semantics::Thesis,
        crate::Semantics::Platform => Semantics::Platform,
    });
    let system = loader.load_system(path, chosen);
    compile(loader, system, options)
}

/// The language in an editor, with the same checks as `conatus check`.
#[cfg(feature = "cli")]
pub(super) fn in_editor() -> conatus_lsp::Language {
    let check = |loader, system| match compile(loader, system, &Options::default()) {
        Ok(loaded) => loaded.check().diagnostics,
        Err(findings) => findings.diagnostics,
    };
    let (environments, actions) = (&conatus_environments::BUILT_IN, conatus_environments::actions);
    conatus_lsp::two_apl::language(conatus_lsp::two_apl::Host { check, environments, actions })
}

fn compile(mut loader: Loader, system: System, options: &Options) -> Result<Loaded, Findings> {
    let mut diagnostics = loader.take_diagnostics();
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(Findings { diagnostics, sources: loader.sources().clone() });
    }
    let (runtime, found) =
        Runtime::new(loader, system.specifications.clone(), system.semantics, options.settings.exhaustive);
    diagnostics.extend(found);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(Findings { diagnostics, sources: runtime.with_sources(Sources::clone) });
    }
    let environments = system.environments.iter().cloned().map(|it| request(it, options.seed, system.wraps_results));
    let semantics = match system.semantics {
        Semantics::Thesis => "thesis",
        Semantics::Platform => "platform",
    };
    Ok(Loaded {
        environments: environments.collect(),
        reading: Some(Reading { semantics, reason: system.semantics_reason.text, span: system.semantics_reason.span }),
        warnings: diagnostics,
        programs: Box::new(Compiled { runtime, system }),
    })
}

fn format(kind: Kind, text: &str, file: FileId, limits: &Limits) -> Result<String, Vec<Diagnostic>> {
    match kind {
        Kind::System => conatus_lang::format::system_file(text, file, limits),
        Kind::Program => conatus_lang::format::program(text, file, limits),
        Kind::Part => conatus_lang::format::beliefs(text, file, limits),
    }
}

fn parse(files: Arc<dyn Files>, path: &Path, limits: Limits) -> Findings {
    let mut loader = Loader::new(files, limits);
    loader.parse_only(path);
    Findings { diagnostics: loader.take_diagnostics(), sources: loader.sources().clone() }
}

fn request(declared: EnvironmentDeclaration, seed: u64, wraps_results: bool) -> Request {
    let parameters = declared.parameters.into_iter();
    Request {
        name: declared.name.symbol,
        implementation: declared.implementation.symbol.to_string(),
        span: Some(declared.implementation.span),
        parameters: parameters.map(|it| Parameter { key: it.key, value: it.value, span: Some(it.span) }).collect(),
        seed,
        wraps_results,
    }
}

impl Programs for Compiled {
    fn sources(&self) -> Sources {
        self.runtime.with_sources(Sources::clone)
    }

    fn file_count(&self) -> usize {
        self.runtime.with_sources(|sources| sources.ids().len())
    }

    fn make_agents(&mut self, seed: u64, add: &mut dyn FnMut(Box<dyn Agent>)) -> Result<(), Diagnostic> {
        std::mem::take(&mut self.system.agents)
            .iter()
            .try_for_each(|agent| self.runtime.agent(agent, seed).map(&mut *add))
    }

    fn check(&self) -> Vec<Diagnostic> {
        // The agents of one line differ only in name, so the first stands for all.
        let lines = self.system.agents.chunk_by(|left, right| left.name.span == right.name.span);
        let unmade = lines.filter_map(|agents| self.runtime.agent(agents.first()?, 0).err());
        unmade.chain(conatus_lang::check(&self.system, conatus_environments::actions)).collect()
    }

    fn graph(&self) -> Graph {
        Graph::new(&self.system)
    }

    fn interface_page(&self, title: &str) -> String {
        conatus_lang::interface_page(title, &self.system, &self.sources())
    }

    fn inactive_instances(&self, system: &conatus_mas::System) -> Vec<ModuleState> {
        conatus_deliberation::inactive_instances(system)
    }
}
