//! Where each module defines and uses its predicates, procedures and belief updates.

mod beliefs;
mod pattern;
mod sections;

use std::sync::Arc;

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::syntax::Node;
use conatus_kr_prolog::{Symbol, Term};
use conatus_source::Span;

pub(crate) use self::beliefs::{clause_parts, goals};
pub(crate) use self::pattern::{pattern, variables};
use crate::system::{Specification, System};
use crate::tree::{BeliefUpdate, Block, Contents, Query, Step};

/// The definitions and uses of a whole system. It can be built from one that loaded with errors.
#[derive(Debug)]
pub struct Index<'a> {
    /// One for each specification, in their order, and then the empty one that `create(m)` instantiates.
    pub modules: Vec<Module<'a>>,
}

/// A position in [`Index::modules`].
pub type ModuleId = usize;

#[derive(Debug)]
pub struct Module<'a> {
    pub name: Symbol,
    pub specification: Option<&'a Specification>,
    pub occurrences: Vec<Occurrence<'a>>,
    pub bodies: Vec<Body<'a>>,
}

/// One mention of a predicate, a procedure or a belief update.
#[derive(Clone, Debug)]
pub struct Occurrence<'a> {
    pub role: Role,
    /// Arithmetic in it is a variable, since it may be evaluated. A bare variable may stand for any predicate.
    pub pattern: Term,
    pub span: Span,
    pub origin: Origin<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    InterfaceEntry,
    /// A fact, the head of a rule, a `dynamic` declaration or an addition.
    BeliefSupplied,
    /// An addition by a belief update whose precondition needs a belief of the same predicate.
    BeliefRenewed,
    BeliefRemoved,
    BeliefTested,
    GoalAdopted,
    GoalDropped,
    GoalTested,
    /// In the head of a PG-rule.
    GoalPursued,
    UpdateDefined,
    UpdateCalled,
    ProcedureDefined,
    ProcedureCalled,
    /// In the pattern of a PR-rule.
    Repaired,
}

/// What an occurrence is a part of.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin<'a> {
    /// A position in [`Module::bodies`].
    pub body: Option<usize>,
    pub step: Option<&'a Step>,
    /// The instance that it is about, if that is not the module's own.
    pub instance: Option<&'a Node>,
    /// The belief update in whose postcondition it stands.
    pub update: Option<&'a BeliefUpdate>,
    /// The span of the conjunction of which it is one goal atom.
    pub goal: Option<Span>,
    /// Whether its step cannot succeed unless it holds.
    pub is_awaited: bool,
}

/// An initial plan or the plan of a rule, with what binds its variables before it starts.
#[derive(Debug)]
pub struct Body<'a> {
    /// The terms of the rule's head or pattern.
    pub given: Vec<&'a Node>,
    pub guard: Option<&'a Query>,
    pub plan: &'a Block,
}

impl<'a> Index<'a> {
    pub fn new(system: &'a System) -> Self {
        let module = |name, specification| Module { name, specification, occurrences: vec![], bodies: vec![] };
        let mut modules: Vec<_> = system.specifications.all.iter().map(|it| module(it.name, Some(it))).collect();
        for module in &mut modules {
            module.contents().for_each(|contents| module.add_section(contents));
        }
        let mut seen = FastSet::default();
        for agent in &system.agents {
            let Some(clauses) = &agent.extra_beliefs else { continue };
            if seen.insert((agent.specification, Arc::as_ptr(clauses).addr())) {
                clauses.iter().for_each(|clause| modules[agent.specification.0 as usize].add_clause(clause));
            }
        }
        modules.push(module(Symbol::new("(empty)"), None));
        Index { modules }
    }

    /// Every occurrence, with the module in whose text it stands.
    pub fn occurrences(&self) -> impl Iterator<Item = (ModuleId, &Occurrence<'a>)> {
        self.modules.iter().enumerate().flat_map(|(id, module)| module.occurrences.iter().map(move |it| (id, it)))
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = (ModuleId, &Occurrence<'a>)> {
        self.occurrences().filter(move |(_, occurrence)| occurrence.role == role)
    }

    /// Every step of every plan, with its module and its position in that module's bodies.
    pub fn steps(&self) -> impl Iterator<Item = (ModuleId, usize, &'a Step)> {
        self.modules.iter().enumerate().flat_map(|(id, module)| {
            let bodies = module.bodies.iter().enumerate();
            bodies.flat_map(move |(body, it)| it.plan.all_steps().map(move |step| (id, body, step)))
        })
    }
}

impl<'a> Module<'a> {
    pub fn contents(&self) -> impl Iterator<Item = &'a Contents> + use<'a> {
        self.specification.into_iter().flat_map(Specification::contents)
    }

    fn add(&mut self, role: Role, node: &Node, origin: Origin<'a>) {
        self.occurrences.push(Occurrence {
            role,
            pattern: pattern(node, &mut Default::default()),
            span: node.span,
            origin,
        });
    }
}
