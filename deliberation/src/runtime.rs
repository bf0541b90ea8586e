//! What all the 2APL agents of a system share: compiled specifications, and the way to load more.

use std::cell::Cell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use conatus_kr_prolog::syntax::Node;
use conatus_kr_prolog::{Base, Bindings, Program, Random, Symbol};
use conatus_lang::Loader;
use conatus_lang::system::{AgentDeclaration, Semantics, SpecificationId, Specifications};
use conatus_mas::Absent;
use conatus_modules::{Instance, Link, Subtree};
use conatus_source::{Diagnostic, FileId, Sources, Span, lock};
use serde::{Deserialize, Serialize};

use crate::agent::Agent;
use crate::mind::Mind;
use crate::plan::Plan;
use crate::program::{Specification, own_names};

pub struct Runtime {
    /// The empty specification, then those that were loaded with the system.
    specifications: Box<[Specification]>,
    /// Those loaded since. Threads read it without a lock while it grows.
    later: boxcar::Vec<Specification>,
    loading: Mutex<Loading>,
    pub(crate) semantics: Semantics,
    unindexed: bool,
    /// Counts the names generated while agents are made, which is in declaration order.
    generated: AtomicU64,
}

/// An agent with the warnings about its files, or the errors.
type Recruited = Result<(Box<dyn conatus_mas::Agent>, Vec<Diagnostic>), Vec<Diagnostic>>;

struct Loading {
    loader: Loader,
    loaded: Specifications,
    /// Programs with extra beliefs, by specification and by the address of the clauses.
    extended: HashMap<(SpecificationId, usize), Extension>,
}

/// Counts the names generated for agents that join a run. It lies in the commons, so a snapshot takes it back too.
#[derive(Clone, Debug, Default)]
struct NamesOfRecruits(u64);

struct Extension {
    /// Held so that no other clauses get their address.
    _clauses: Arc<[Node]>,
    program: Arc<Program>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SpecificationKey(u32);

impl SpecificationKey {
    pub(crate) const EMPTY: SpecificationKey = SpecificationKey(0);
}

impl From<SpecificationId> for SpecificationKey {
    fn from(id: SpecificationId) -> Self {
        SpecificationKey(id.0 + 1)
    }
}

impl Runtime {
    /// Compiles the specifications. Nothing may run if the diagnostics include an error.
    pub fn new(
        loader: Loader,
        specifications: Specifications,
        semantics: Semantics,
        exhaustive: bool,
    ) -> (Arc<Runtime>, Vec<Diagnostic>) {
        let mut diagnostics = Vec::new();
        let supplied = own_names::supplied(&specifications);
        let compiled = specifications
            .all
            .iter()
            .map(|source| Specification::compile(source, &supplied, exhaustive, &mut diagnostics));
        let runtime = Runtime {
            specifications: std::iter::once(Specification::empty(exhaustive)).chain(compiled).collect(),
            later: boxcar::Vec::new(),
            loading: Mutex::new(Loading { loader, loaded: specifications, extended: HashMap::new() }),
            semantics,
            unindexed: exhaustive,
            generated: AtomicU64::new(0),
        };
        diagnostics.extend(crate::program::listing::check(&runtime.specifications));
        (Arc::new(runtime), diagnostics)
    }

    pub fn agent(
        self: &Arc<Self>,
        declaration: &AgentDeclaration,
        seed: u64,
    ) -> Result<Box<dyn conatus_mas::Agent>, Diagnostic> {
        let name = declaration.name.symbol;
        let beliefs =
            declaration.extra_beliefs.as_ref().map(|extra| self.with_beliefs(declaration.specification, extra));
        let tree = self.instantiate(declaration.specification.into(), name, beliefs.transpose()?, |key, owner| {
            self.initial_name(key, owner)
        });
        let random = Random::derived(seed, &name.text());
        Ok(Box::new(Agent::new(self.clone(), tree, declaration.environments.clone(), random)))
    }

    /// In place of [`Self::agent`], for one that runs on another node. It uses up the same generated names.
    pub fn absent(&self, declaration: &AgentDeclaration) -> Absent {
        let name = declaration.name.symbol;
        let (mut tree, mut visited) = (vec![(SpecificationKey::from(declaration.specification), name)], 0);
        while let Some(&(key, owner)) = tree.get(visited) {
            let included = self.specification(key).includes.iter().map(|&id| SpecificationKey::from(id));
            tree.extend(included.map(|key| (key, self.initial_name(key, owner))));
            visited += 1;
        }
        let aliases = tree[1..].iter().map(|&(_, name)| name).collect();
        Absent { aliases, ..Absent::new(name, None, declaration.environments.clone()) }
    }

    /// Makes an agent that joins a running system, and gives the warnings about any files that are new.
    pub fn recruit(
        self: &Arc<Self>,
        name: Symbol,
        path: &Path,
        environments: Arc<[Symbol]>,
        seed: u64,
        system: &mut conatus_mas::System,
    ) -> Recruited {
        let (found, mut diagnostics) = {
            let Loading { loader, loaded, .. } = &mut *self.loading();
            let (found, mut diagnostics) = (loader.load_newcomer(loaded, path), loader.take_diagnostics());
            self.compile_new(loaded, &mut diagnostics);
            (found.map(SpecificationKey::from), diagnostics)
        };
        let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
        let Some(key) = found.filter(|&key| is_sound && self.specification(key).is_valid) else {
            let message = format!("`{}` has errors, which were reported when it was first read", path.display());
            diagnostics.extend(is_sound.then(|| Diagnostic::error("not-a-specification", message)));
            return Err(diagnostics);
        };
        let count = Cell::new(system.commons().get::<NamesOfRecruits>().map_or(self.names_generated(), |it| it.0));
        let tree = self.instantiate(key, name, None, |key, owner| {
            loop {
                count.set(count.get() + 1);
                let (_, full) = self.generated_name(key, owner, count.get());
                if full != name && !system.knows(full) {
                    break full;
                }
            }
        });
        system.commons_mut().get_or_default::<NamesOfRecruits>().0 = count.get();
        let random = Random::derived(seed, &name.text());
        Ok((Box::new(Agent::new(self.clone(), tree, environments, random)), diagnostics))
    }

    /// The files read so far. There may be more after each round.
    pub fn with_sources<T>(&self, read: impl FnOnce(&Sources) -> T) -> T {
        read(self.loading().loader.sources())
    }

    #[inline(always)]
    pub(crate) fn specification(&self, key: SpecificationKey) -> &Specification {
        let position = key.0 as usize;
        self.specifications.get(position).unwrap_or_else(|| self.loaded_later(position))
    }

    #[inline(never)]
    fn loaded_later(&self, position: usize) -> &Specification {
        &self.later[position - self.specifications.len()]
    }

    /// For a key that may be malformed.
    pub(crate) fn has(&self, key: SpecificationKey) -> bool {
        (key.0 as usize) < self.specifications.len() + self.later.count()
    }

    /// The specification that `create` means by a name that only the run has shown, or else what stood in the way.
    /// It comes with the texts of the files that had to be read.
    pub(crate) fn seek(
        &self,
        name: Symbol,
        from: SpecificationKey,
        at: Span,
    ) -> (Result<SpecificationKey, Vec<Diagnostic>>, Vec<String>) {
        let Loading { loader, loaded, .. } = &mut *self.loading();
        let (_, sources, _) = loader.surroundings();
        let known = sources.with(|sources| sources.ids().len());
        let found = loader.load_specification(loaded, name, SpecificationId(from.0.saturating_sub(1)), at);
        let mut diagnostics = loader.take_diagnostics();
        self.compile_new(loaded, &mut diagnostics);
        let texts =
            sources.with(|it| (known as u32..it.ids().len() as u32).map(|id| it.text(FileId(id)).into()).collect());
        (found.map(SpecificationKey::from).filter(|&key| self.specification(key).is_valid).ok_or(diagnostics), texts)
    }

    /// An instance of a specification, with those that its `Include:` sections make.
    pub(crate) fn instantiate(
        &self,
        key: SpecificationKey,
        name: Symbol,
        beliefs: Option<Arc<Program>>,
        generate_name: impl Fn(SpecificationKey, Symbol) -> Symbol,
    ) -> Subtree<Mind> {
        let (mut tree, mut parent) = (Subtree::new(self.instance(key, name, beliefs)), 0);
        while let Some((key, owner)) = tree.get(parent).map(|instance| (instance.mind.specification, instance.name)) {
            for &included in &self.specification(key).includes {
                let name = generate_name(included.into(), owner);
                tree.push(self.instance(included.into(), name, None), parent, Link::Declared);
            }
            parent += 1;
        }
        tree
    }

    /// Definition 5's `genid`: a new name, as its owner writes it and in full.
    pub(crate) fn generated_name(&self, key: SpecificationKey, owner: Symbol, number: u64) -> (Symbol, Symbol) {
        let name = self.specification(key).name_stem.numbered(number);
        (name, self.full_name(owner, name))
    }

    pub(crate) fn names_generated(&self) -> u64 {
        self.generated.load(Ordering::Relaxed)
    }

    /// The name that an instance means by `name`.
    #[inline]
    pub(crate) fn full_name(&self, owner: Symbol, name: Symbol) -> Symbol {
        match self.semantics {
            Semantics::Thesis => name,
            Semantics::Platform => Symbol::new(&format!("{owner}.{name}")),
        }
    }

    fn initial_name(&self, key: SpecificationKey, owner: Symbol) -> Symbol {
        self.generated_name(key, owner, self.generated.fetch_add(1, Ordering::Relaxed) + 1).1
    }

    fn instance(&self, key: SpecificationKey, name: Symbol, beliefs: Option<Arc<Program>>) -> Instance<Mind> {
        let specification = self.specification(key);
        let mut mind = Mind::new(key, specification.goal_rules.len());
        for &body in &specification.plans {
            let mut plan = Box::<Plan>::default();
            plan.bindings = Bindings::new(specification.code.block(body).names.len());
            plan.start(&specification.code, body);
            mind.add_plan(plan);
        }
        let beliefs = Base::new(beliefs.unwrap_or_else(|| specification.beliefs.clone()));
        let mut instance = Instance::new(name, specification.interface.clone(), beliefs, mind);
        specification.goals.iter().for_each(|(atoms, span)| instance.add_initial_goal(atoms.clone(), *span));
        instance
    }

    fn with_beliefs(&self, id: SpecificationId, extra: &Arc<[Node]>) -> Result<Arc<Program>, Diagnostic> {
        let (mut loading, key) = (self.loading(), (id, extra.as_ptr() as usize));
        if let Some(Extension { program, .. }) = loading.extended.get(&key) {
            return Ok(program.clone());
        }
        let mut program = Program::clone(&self.specification(id.into()).beliefs);
        let faults: Vec<_> = extra.iter().filter_map(|clause| program.load(clause).err()).collect();
        if let Some(error) = faults.into_iter().chain(program.link()).find(Diagnostic::is_error) {
            return Err(error);
        }
        Ok(loading
            .extended
            .entry(key)
            .or_insert(Extension { _clauses: extra.clone(), program: Arc::new(program) })
            .program
            .clone())
    }

    fn compile_new(&self, loaded: &Specifications, diagnostics: &mut Vec<Diagnostic>) {
        let mut supplied = None;
        for source in loaded.all.iter().skip(self.specifications.len() - 1 + self.later.count()) {
            let supplied = supplied.get_or_insert_with(|| own_names::supplied(loaded));
            self.later.push(Specification::compile(source, supplied, self.unindexed, diagnostics));
        }
    }

    fn loading(&self) -> MutexGuard<'_, Loading> {
        lock(&self.loading)
    }
}

impl std::fmt::Debug for Runtime {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Runtime").field("semantics", &self.semantics).finish_non_exhaustive()
    }
}
