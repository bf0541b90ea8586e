//! A compiled program, which all its agents share.

use std::ops::Deref;
use std::sync::Arc;

use conatus_kr_prolog::{Functor, Query, SmallMap, Symbol, Term, deep};
use conatus_source::Span;

/// The number of `_` among a program's variables. Each occurrence is a variable of its own.
pub(crate) const ANONYMOUS: usize = 0;

#[derive(Debug, Default)]
pub struct Program {
    /// A variable has one number in the whole program, because revision joins the steps of several rules by name.
    pub(crate) names: Vec<Option<Symbol>>,
    pub(crate) beliefs: Arc<conatus_kr_prolog::Program>,
    pub(crate) goals: Vec<(Term, Span)>,
    pub(crate) capabilities: Vec<Capability>,
    /// The position of the first capability with each name and arity.
    pub(crate) callable: SmallMap<Functor, usize>,
    pub(crate) plans: Vec<Block>,
    pub(crate) goal_rules: Vec<GoalRule>,
    pub(crate) revision_rules: Vec<RevisionRule>,
}

/// A term in two numberings: the program's, and a dense one in which it is solved.
#[derive(Debug)]
pub(crate) struct Template {
    pub(crate) written: Term,
    pub(crate) local: Term,
    /// The program's number for each local one.
    pub(crate) variables: Vec<usize>,
}

/// Its terms have the local numbers of `variables`.
#[derive(Debug)]
pub(crate) struct Capability {
    pub(crate) head: Term,
    pub(crate) precondition: Term,
    pub(crate) query: Query,
    pub(crate) postcondition: Vec<Literal>,
    pub(crate) variables: Vec<usize>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Literal {
    pub(crate) adds: bool,
    pub(crate) fact: Term,
    pub(crate) span: Span,
}

/// Its head and its guard have the local numbers of `variables`.
#[derive(Debug)]
pub(crate) struct GoalRule {
    pub(crate) head: Vec<Term>,
    pub(crate) guard: Term,
    pub(crate) query: Query,
    pub(crate) variables: Vec<usize>,
    pub(crate) body: Block,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct RevisionRule {
    pub(crate) head: Block,
    pub(crate) guard: Template,
    pub(crate) query: Query,
    pub(crate) body: Block,
    pub(crate) span: Span,
}

pub(crate) type Block = Arc<[Step]>;

/// A step of a plan. Two are equal if they are written alike, names of variables included (B.2).
#[derive(Clone, Debug)]
pub(crate) struct Step {
    code: Arc<Code>,
    /// The two branches of an `if`, or the body of a `while`.
    pub(crate) blocks: Vec<Block>,
    /// The number of steps, with those inside it.
    size: u64,
}

/// The part of a step that no revision changes.
#[derive(Debug)]
pub(crate) struct Code {
    pub(crate) action: Action,
    /// The query, the call, or a structure of the arguments of `Send` or `Env`.
    pub(crate) operand: Template,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Action {
    Test(Query),
    /// With the position of its capability. Without one it is an abstract action.
    Call(Option<usize>),
    Send,
    Environment,
    If(Query),
    While(Query),
}

impl Program {
    pub(crate) fn local_names(&self, variables: &[usize]) -> Vec<Option<Symbol>> {
        variables.iter().map(|&variable| self.names[variable]).collect()
    }
}

/// Gives the variables of one clause, rule or step dense numbers.
#[derive(Default)]
pub(crate) struct Numbering {
    slots: SmallMap<usize, usize>,
    pub(crate) variables: Vec<usize>,
}

impl Numbering {
    pub(crate) fn local(&mut self, written: &Term) -> Term {
        written.map_variables(&mut |variable| {
            let mut fresh = || {
                self.variables.push(variable);
                self.variables.len() - 1
            };
            Term::Variable(if variable == ANONYMOUS {
                fresh()
            } else {
                *self.slots.get_or_insert_with(variable, fresh)
            })
        })
    }
}

impl Template {
    pub(crate) fn new(written: Term) -> Template {
        let mut numbering = Numbering::default();
        Template { local: numbering.local(&written), written, variables: numbering.variables }
    }
}

impl Step {
    pub(crate) fn new(code: Code, blocks: Vec<Block>) -> Step {
        Step::sharing(Arc::new(code), blocks)
    }

    pub(crate) fn with_blocks(&self, blocks: Vec<Block>) -> Step {
        Step::sharing(self.code.clone(), blocks)
    }

    fn sharing(code: Arc<Code>, blocks: Vec<Block>) -> Step {
        Step { size: blocks.iter().map(|block| size(block)).fold(1, u64::saturating_add), code, blocks }
    }

    pub(crate) fn is_loop(&self) -> bool {
        matches!(self.action, Action::While(_))
    }
}

/// The number of steps at any depth.
pub(crate) fn size(steps: &[Step]) -> u64 {
    steps.iter().map(|step| step.size).fold(0, u64::saturating_add)
}

/// The steps at any depth, in the order of the text.
pub(crate) fn descendants(steps: &[Step]) -> impl Iterator<Item = &Step> {
    let mut pending: Vec<_> = steps.iter().rev().collect();
    std::iter::from_fn(move || {
        let step = pending.pop()?;
        pending.extend(step.blocks.iter().flat_map(|block| block.iter()).rev());
        Some(step)
    })
}

impl Deref for Step {
    type Target = Code;

    #[inline]
    fn deref(&self) -> &Code {
        &self.code
    }
}

impl PartialEq for Step {
    fn eq(&self, other: &Step) -> bool {
        self.size == other.size
            && std::mem::discriminant(&self.action) == std::mem::discriminant(&other.action)
            && self.operand.written == other.operand.written
            && (self.size == 1 || deep(|| self.blocks == other.blocks))
    }
}

/// Revision can nest blocks to any depth.
impl Drop for Step {
    fn drop(&mut self) {
        if !self.blocks.is_empty() {
            deep(|| self.blocks.clear());
        }
    }
}
