//! The syntax tree of generated programs.

use crate::term::Term;

/// A multi-agent system.
#[derive(Clone, Debug)]
pub struct Program {
    /// The name of each agent and of its main specification.
    pub agents: Vec<(&'static str, &'static str)>,
    pub specifications: Vec<Specification>,
    pub has_blockworld: bool,
}

#[derive(Clone, Debug)]
pub struct Specification {
    pub name: &'static str,
    pub entries: Vec<Entry>,
}

/// One item of a section.
#[derive(Clone, Debug)]
pub enum Entry {
    Include(&'static str),
    Interface(Term),
    /// The guard is the precondition, and the body is the postcondition.
    Update(Rule<Term, Vec<Term>>),
    Belief(Clause),
    Goal(Term),
    Plan(Vec<Step>),
    GoalRule(Rule<Option<Term>>),
    ProcedureRule(Rule<Term>),
    RepairRule(Rule<Vec<Step>>),
}

/// A fact, if the body is empty.
#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Term,
    pub body: Vec<Term>,
}

#[derive(Clone, Debug)]
pub struct Rule<Head, Body = Vec<Step>> {
    pub head: Head,
    pub guard: Term,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Step {
    Action(Term),
    If(Term, Vec<Step>, Vec<Step>),
    While(Term, Vec<Step>),
    Atomic(Vec<Step>),
    /// A plan variable of a PR-rule.
    Variable(&'static str),
}

/// The steps, with each of their terms changed.
pub fn map_terms(steps: &[Step], change: &mut impl FnMut(&Term) -> Term) -> Vec<Step> {
    let changed = steps.iter().map(|step| match step {
        Step::Action(action) => Step::Action(change(action)),
        Step::If(test, then, otherwise) => {
            Step::If(change(test), map_terms(then, change), map_terms(otherwise, change))
        }
        Step::While(test, body) => Step::While(change(test), map_terms(body, change)),
        Step::Atomic(steps) => Step::Atomic(map_terms(steps, change)),
        Step::Variable(name) => Step::Variable(name),
    });
    changed.collect()
}

impl Entry {
    /// The plan, or the body of the rule.
    pub fn steps_mut(&mut self) -> Option<&mut Vec<Step>> {
        match self {
            Entry::Plan(body)
            | Entry::GoalRule(Rule { body, .. })
            | Entry::ProcedureRule(Rule { body, .. })
            | Entry::RepairRule(Rule { body, .. }) => Some(body),
            _ => None,
        }
    }
}
