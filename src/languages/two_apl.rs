//! 2APL and its `.mas` files.

use std::path::Path;
use std::sync::Arc;

use conatus_deliberation::Runtime;
use conatus_environments::{Parameter, Request};
use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::syntax::{Dialect, Reader, read_term, term};
use conatus_kr_prolog::{Bindings, Symbol, Term, Variables, is_provided};
use conatus_lang::Loader;
use conatus_lang::graph::Graph;
use conatus_lang::system::{AgentDeclaration, EnvironmentDeclaration, Guest, Semantics, System};
use conatus_lang::system_file::AgentEntry;
use conatus_lang::tree::Name;
use conatus_mas::{Absent, Agent, Courier, Formula, ModuleState};
use conatus_source::{Diagnostic, FileId, Files, Limits, Sources};

use super::joining::Recruited;
use super::{Declared, Findings, Kind, Language, Loading, Member, Newcomer, Notation, Reading, Team};

pub(super) const LANGUAGE: Language = Language {
    name: "2APL",
    suffixes: &[("mas", Kind::System), ("2apl", Kind::Program), ("pl", Kind::Part)],
    load_entry: Some(load_entry),
    load_members,
    parse,
    format: Some(format),
    notation: Notation {
        dialect: None,
        read: read_formula,
        write: |term, names, longest| term.written().named(names).abridged(longest),
        from_common: Term::clone,
        to_common: Term::clone,
        literals,
        matches,
    },
    #[cfg(feature = "cli")]
    in_editor,
};

struct Compiled {
    runtime: Arc<Runtime>,
    system: System,
    made: usize,
}

fn load_entry(loading: &mut Loading<'_>, path: &Path) -> Declared {
    let mut loader = loader(loading);
    let system = loader.load_system(path, chosen_semantics(loading));
    declare(loading, loader, system)
}

fn load_members(loading: &mut Loading<'_>, members: &[Member]) -> Option<Box<dyn Team>> {
    let entry = |member: &Member| {
        let name = |symbol| Name { symbol, span: member.span.unwrap_or_default() };
        let environments = member.environments.iter().copied().map(name).collect();
        AgentEntry { name: name(member.name), file: name(member.file), count: None, environments, beliefs: vec![] }
    };
    let mut loader = loader(loading);
    let system = match members {
        // No file names the first 2APL agent to join a run, which is then recruited as the later ones are.
        [Member { file, span: None, .. }] => {
            loader.load_system(&loading.folder.join(&*file.text()), chosen_semantics(loading))
        }
        _ => loader.load_entries(&loading.folder, members.iter().map(entry).collect(), chosen_semantics(loading)),
    };
    compile(loading, loader, system)
}

fn loader(loading: &Loading<'_>) -> Loader {
    Loader::new(loading.files.clone(), loading.options.settings.limits).with_sources(loading.sources.clone())
}

fn chosen_semantics(loading: &Loading<'_>) -> Option<Semantics> {
    loading.options.semantics.map(|semantics| match semantics {
        crate::Semantics::Thesis => Semantics::Thesis,
        crate::Semantics::Platform => Semantics::Platform,
    })
}

fn declare(loading: &mut Loading<'_>, loader: Loader, mut system: System) -> Declared {
    let member = |Guest { position, name, file, environments }| {
        (position, Member { name, file: file.symbol, span: Some(file.span), environments })
    };
    let request =
        |declared: &EnvironmentDeclaration| request(declared.clone(), loading.options.seed, system.wraps_results);
    let environments = system.environments.iter().map(request).collect();
    let guests = std::mem::take(&mut system.guests).into_iter().map(member).collect();
    Declared { team: compile(loading, loader, system), guests, environments, ..Declared::default() }
}

fn compile(loading: &mut Loading<'_>, mut loader: Loader, system: System) -> Option<Box<dyn Team>> {
    loading.diagnostics.extend(loader.take_diagnostics());
    if loading.has_errors() || system.agents.is_empty() {
        return None;
    }
    let exhaustive = loading.options.settings.exhaustive;
    let (runtime, found) = Runtime::new(loader, system.specifications.clone(), system.semantics, exhaustive);
    loading.diagnostics.extend(found);
    Some(Box::new(Compiled { runtime, system, made: 0 }))
}

/// The language in an editor, with the same checks as `conatus check`.
#[cfg(feature = "cli")]
fn in_editor() -> conatus_lsp::Language {
    let check = |loader: Loader, system| {
        let (known, options) = (loader.sources().clone(), crate::Options::default());
        let (files, sources, folder) = loader.surroundings();
        let storage = Arc::new(conatus_source::NoStorage);
        let mut loading = Loading {
            files,
            storage,
            sources,
            options: &options,
            folder,
            diagnostics: Vec::new(),
            environments: Vec::new(),
        };
        let declared = declare(&mut loading, loader, system);
        let mut found = loading.complete(&LANGUAGE, declared).map_or_else(|it| it, super::Loaded::check).diagnostics;
        // The editor has the files of other languages analysed by those.
        found.retain(|diagnostic| diagnostic.span.is_none_or(|span| known.contains(span.file)));
        found
    };
    let (environments, actions) = (&conatus_environments::BUILT_IN, conatus_environments::actions);
    conatus_lsp::two_apl::language(conatus_lsp::two_apl::Host { check, environments, actions })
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

/// Reads a query as a program would write it, with `and` and `or`, or else as Prolog.
fn read_formula(text: &str, limits: &Limits) -> Result<Formula, String> {
    let file = FileId::default();
    let reader = Reader::new(text, file, limits);
    let whole = term::term(reader.start(Dialect::Agent)).ok().filter(|(rest, _)| rest.ends_section());
    let (node, faults) = whole.map_or_else(|| read_term(text, file, limits), |(_, node)| (Some(node), Vec::new()));
    let node = node.ok_or_else(|| faults.first().map_or("it is empty", |fault| &fault.message))?;
    let mut variables = Variables::default();
    Ok(Formula { term: variables.lower(&node), names: variables.names().to_vec() })
}

fn literals(formula: &Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![formula]);
    while let Some(term) = pending.pop() {
        let Some(predicate) = term.functor() else { continue };
        if matches!(&*predicate.name.text(), "," | ";" | "->" | "not" | "\\+") {
            pending.extend(term.arguments().iter().rev());
        } else if !is_provided(predicate) {
            found.push(term.clone());
        }
    }
    found
}

/// A goal is a conjunction, which must have a match for each wanted conjunct.
fn matches(wanted: &Formula, found: &Formula) -> bool {
    let (atoms, mut bindings) = (operands(&found.term, Symbol::COMMA), Bindings::new(wanted.names.len()));
    operands(&wanted.term, Symbol::COMMA).iter().all(|conjunct| {
        conjunct.functor().is_some()
            && atoms.iter().any(|atom| atom.functor().is_some() && bindings.unifies_with_foreign(conjunct, atom))
    })
}

impl Compiled {
    fn next<T>(&mut self, make: impl FnOnce(&Arc<Runtime>, &AgentDeclaration) -> T) -> Option<T> {
        let made = make(&self.runtime, self.system.agents.get(self.made)?);
        self.made += 1;
        if self.made == self.system.agents.len() {
            self.system.agents = Vec::new();
        }
        Some(made)
    }
}

impl Team for Compiled {
    fn next_agent(&mut self, seed: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>> {
        Some(self.next(|runtime, declaration| runtime.agent(declaration, seed))?.map_err(|error| vec![error]))
    }

    fn next_absent(&mut self) -> Option<Absent> {
        self.next(|runtime, declaration| runtime.absent(declaration))
    }

    fn count(&self) -> usize {
        self.system.agents.len()
    }

    fn courier(&self, tracing: bool) -> Option<Box<dyn Courier>> {
        Some(conatus_deliberation::courier(self.runtime.clone(), tracing))
    }

    fn recruit(&self, newcomer: &Newcomer<'_>, seed: u64, system: &mut conatus_mas::System) -> Option<Recruited> {
        Some(self.runtime.recruit(newcomer.name, newcomer.path, newcomer.environments.clone(), seed, system))
    }

    fn check(&self) -> Vec<Diagnostic> {
        // The agents of one line differ only in name, so the first stands for all.
        let lines = self.system.agents.chunk_by(|left, right| left.name.span == right.name.span);
        let unmade = lines.filter_map(|agents| self.runtime.agent(agents.first()?, 0).err());
        unmade.chain(conatus_lang::check(&self.system, conatus_environments::actions)).collect()
    }

    fn reading(&self) -> Option<Reading> {
        let semantics = match self.system.semantics {
            Semantics::Thesis => "thesis",
            Semantics::Platform => "platform",
        };
        Some(Reading { semantics, reason: self.system.semantics_reason.text, span: self.system.semantics_reason.span })
    }

    fn graph(&self) -> Option<Graph> {
        Some(Graph::new(&self.system))
    }

    fn interface_page(&self, title: &str) -> Option<String> {
        Some(conatus_lang::interface_page(title, &self.system, &self.runtime.with_sources(Sources::clone)))
    }

    fn inactive_instances(&self, system: &conatus_mas::System) -> Vec<ModuleState> {
        conatus_deliberation::inactive_instances(system)
    }
}
