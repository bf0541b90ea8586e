//! From a path to a [`System`]: finds, reads and parses every file that it reaches.

mod agents;
mod cache;
mod includes;
mod semantics;
mod specifications;

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ahash::RandomState;
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, FileId, Files, Limits, Located, SharedSources, Sources, Span, locate, missing_file};

use self::cache::Grammar;
pub use self::cache::ParseCache;
use crate::names::has_suffix;
use crate::system::{Reason, Semantics, SpecificationId, Specifications, System};
use crate::system_file::{AgentEntry, SystemFile, parse_system_file};
use crate::tree::{Name, Program};
use crate::{parse_beliefs, parse_program};

type Map<K, V> = HashMap<K, V, RandomState>;

/// Past this many errors the loader follows no more references.
const MOST_ERRORS: usize = 200;

/// Loads a system, and later the specifications that its programs name at run time.
pub struct Loader {
    files: Arc<dyn Files>,
    limits: Limits,
    shared: SharedSources,
    /// The shared ones as they were when this loader last read a file.
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    /// The errors of the load in progress.
    errors: usize,
    known: Known,
    cache: Option<ParseCache>,
}

/// What has been found out about the system that was loaded last.
#[derive(Default)]
struct Known {
    /// Where the system file lies.
    folder: PathBuf,
    /// By the identity of the file. One that cannot be read is `None`, so that it is reported once.
    programs: Map<PathBuf, Option<Parsed>>,
    /// By the identity of the file.
    specifications: Map<PathBuf, SpecificationId>,
    at_run_time: Map<(Symbol, SpecificationId, Span), Result<SpecificationId, Vec<Diagnostic>>>,
}

#[derive(Clone)]
struct Parsed {
    file: FileId,
    program: Arc<Program>,
}

impl Loader {
    pub fn new(files: Arc<dyn Files>, limits: Limits) -> Self {
        Self {
            files,
            limits,
            shared: SharedSources::default(),
            sources: Sources::new(),
            diagnostics: vec![],
            errors: 0,
            known: Known::default(),
            cache: None,
        }
    }

    pub fn with_cache(self, cache: ParseCache) -> Self {
        Self { cache: Some(cache), ..self }
    }

    /// Numbers its files among those of a system that other loaders add to.
    pub fn with_sources(self, shared: SharedSources) -> Self {
        Self { sources: shared.copy(), shared, ..self }
    }

    /// What a loader of the system's guests needs: the files, their numbering, and the system file's folder.
    pub fn surroundings(&self) -> (Arc<dyn Files>, SharedSources, PathBuf) {
        (self.files.clone(), self.shared.clone(), self.known.folder.clone())
    }

    /// Loads a system file, or one program as one agent. The system may run only if no diagnostic is an error.
    pub fn load_system(&mut self, path: &Path, semantics: Option<Semantics>) -> System {
        self.errors = 0;
        self.known = Known { folder: folder_of(path).to_owned(), ..Known::default() };
        let mut system = System::default();
        let from_file = if is_system_file(path) {
            self.load_system_file(path, &mut system)
        } else {
            self.load_single_agent(path, &mut system);
            None
        };
        self.conclude(system, semantics, from_file)
    }

    /// Loads the agents that a system file of another language, in this folder, declares.
    pub fn load_entries(&mut self, folder: &Path, agents: Vec<AgentEntry>, semantics: Option<Semantics>) -> System {
        self.errors = 0;
        self.known = Known { folder: folder.to_owned(), ..Known::default() };
        let (mut system, file) = (System::default(), agents.first().map(|it| it.file.span.file).unwrap_or_default());
        self.load_agents(&SystemFile { agents, ..SystemFile::default() }, file, &mut system);
        self.conclude(system, semantics, None)
    }

    fn conclude(&self, mut system: System, semantics: Option<Semantics>, from_file: Option<Reason>) -> System {
        (system.semantics, system.semantics_reason) = match semantics {
            Some(chosen) => (chosen, Reason { text: "it was asked for", span: None }),
            None => semantics::infer(&system.specifications, from_file),
        };
        let mut programs = self.known.programs.values().flatten();
        system.wraps_results = programs.any(|it| semantics::mentions_results(self.sources.text(it.file), &it.program));
        system
    }

    /// Finds the specification that a `create` at `at`, in the specification `from`, names at run time.
    ///
    /// On failure `specifications` is as it was, and there are diagnostics to take.
    pub fn load_specification(
        &mut self,
        specifications: &mut Specifications,
        name: Symbol,
        from: SpecificationId,
        at: Span,
    ) -> Option<SpecificationId> {
        match self.known.at_run_time.get(&(name, from, at)) {
            Some(Ok(id)) => return Some(*id),
            Some(Err(diagnostics)) => {
                if !self.diagnostics.ends_with(diagnostics) {
                    self.diagnostics.extend_from_slice(diagnostics);
                }
                return None;
            }
            None => self.errors = 0,
        }
        let reported = self.diagnostics.len();
        let owner = specifications.all.get(from.0 as usize).map_or(at.file, |owner| owner.file);
        let id = self
            .extend(specifications, |loader, all| loader.specification(all, Name { symbol: name, span: at }, owner));
        self.known.at_run_time.insert((name, from, at), id.ok_or_else(|| self.diagnostics[reported..].to_vec()));
        id
    }

    /// Like [`Self::load_specification`], for the file of an agent that joins the run.
    pub fn load_newcomer(&mut self, specifications: &mut Specifications, path: &Path) -> Option<SpecificationId> {
        self.errors = 0;
        let identity = self.files.identify(path).unwrap_or_else(|_| path.to_owned());
        let located = Located { path: path.to_owned(), identity, warning: None };
        self.extend(specifications, |loader, all| loader.specification_in(all, &located, None))
    }

    /// Adds a specification with all that it reaches, or else nothing.
    fn extend(
        &mut self,
        specifications: &mut Specifications,
        add: impl FnOnce(&mut Loader, &mut Specifications) -> Option<SpecificationId>,
    ) -> Option<SpecificationId> {
        let (first, files) = (specifications.all.len(), self.sources.ids().len());
        let id = add(self, specifications);
        self.complete(specifications, first);
        let id = id.filter(|_| self.errors == 0);
        if id.is_none() {
            specifications.all.truncate(first);
            self.known.specifications.retain(|_, id| (id.0 as usize) < first);
            // A broken file that stayed known would pass for sound when another specification reaches it.
            self.known.programs.retain(|_, parsed| parsed.as_ref().is_some_and(|it| (it.file.0 as usize) < files));
        }
        id
    }

    /// Parses one program, system file or Prolog file, and follows none of its references.
    pub fn parse_only(&mut self, path: &Path) {
        self.errors = 0;
        if !is_system_file(path) {
            self.parse(path, None);
        } else if let Some(file) = self.read(path, None) {
            let (_, diagnostics) = parse_system_file(self.sources.text(file), file, &self.limits);
            self.report_all(diagnostics);
        }
    }

    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.diagnostics)
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The program in a file, which is parsed only once.
    fn program(&mut self, located: &Located, at: Option<Span>) -> Option<Parsed> {
        if let Some(parsed) = self.known.programs.get(&located.identity) {
            return parsed.clone();
        }
        let parsed = self.parse(&located.path, at);
        self.known.programs.insert(located.identity.clone(), parsed.clone());
        parsed
    }

    fn parse(&mut self, path: &Path, at: Option<Span>) -> Option<Parsed> {
        let file = self.read(path, at)?;
        let name = path.to_string_lossy();
        // Of the files that another one names, only those of `<beliefs>` can have any suffix.
        let is_prolog = has_suffix(&name, ".pl") || at.is_some() && !has_suffix(&name, ".2apl");
        let parse = if is_prolog { parse_beliefs } else { parse_program };
        let grammar = if is_prolog { Grammar::Prolog } else { Grammar::Program };
        let text = self.sources.text(file);
        let afresh = || {
            let (program, diagnostics) = parse(text, file, &self.limits);
            (Arc::new(program), diagnostics)
        };
        let (program, diagnostics) = match &self.cache {
            Some(cache) => cache.get_or_parse((path, file, grammar), text, afresh),
            None => afresh(),
        };
        self.report_all(diagnostics);
        Some(Parsed { file, program })
    }

    fn read(&mut self, path: &Path, at: Option<Span>) -> Option<FileId> {
        let read = self
            .shared
            .with(|shared| shared.load(&*self.files, path, &self.limits).inspect(|_| self.sources.catch_up(shared)));
        read.map_err(|error| self.report(error.at(at))).ok()
    }

    /// Looks for a file beside the one that names it at `at`, then beside `owner`, then beside the system file.
    fn search(&self, name: &str, at: Span, owner: FileId) -> Result<Located, Diagnostic> {
        let beside = |file| folder_of(self.sources.path(file));
        let mut folders = vec![beside(at.file), beside(owner), &self.known.folder];
        folders.dedup();
        locate(&*self.files, &folders, name).ok_or_else(|| missing_file(&*self.files, &folders, name).at(at))
    }

    /// Like [`Self::search`], and reports what there is to say.
    fn find(&mut self, name: &str, at: Span, owner: FileId) -> Option<Located> {
        if self.has_given_up() {
            return None;
        }
        let mut located = self.search(name, at, owner).map_err(|error| self.report(error)).ok()?;
        self.report_all(located.warning.take().map(|warning| warning.at(at)));
        Some(located)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.has_given_up() {
            return;
        }
        self.errors += usize::from(diagnostic.is_error());
        let last = Diagnostic::error("too-many-errors", "further errors are not shown");
        self.diagnostics.push(if self.has_given_up() { last } else { diagnostic });
    }

    fn report_all(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
    }

    fn has_given_up(&self) -> bool {
        self.errors > MOST_ERRORS
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Loader").field("folder", &self.known.folder).finish_non_exhaustive()
    }
}

fn is_system_file(path: &Path) -> bool {
    [".mas", ".xml"].iter().any(|suffix| has_suffix(&path.to_string_lossy(), suffix))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}
