//! The names of built-in predicates that programs use for beliefs and goals of their own.
//!
//! They are declared from the start, so that a goal such as `print(report)` is not achieved by running it.

use conatus_kr_prolog::syntax::Node;
use conatus_kr_prolog::{Functor, is_provided, is_term_test};
use conatus_lang::system::{Specification, Specifications};
use conatus_lang::tree::{Block, Contents, Step, StepKind};

/// Those that a module has for goals, adopts, or has PG-rules for.
pub(super) fn of_goals(source: &Specification) -> Vec<Functor> {
    let mut atoms = Vec::new();
    for contents in source.contents() {
        match contents {
            Contents::Goals(goals) => atoms.extend(goals.iter().flat_map(|goal| &goal.atoms)),
            Contents::GoalRules(rules) => atoms.extend(rules.iter().flat_map(|rule| rule.head.atoms())),
            _ => {}
        }
    }
    for step in steps(source) {
        if let StepKind::Goal { instance: None, goal, .. } = &step.kind {
            atoms.extend(&goal.atoms);
        }
    }
    atoms.into_iter().filter_map(built_in_name).collect()
}

/// Those that any module gives to another. Which one that is shows only in a run, so they hold for all.
pub(crate) fn supplied(specifications: &Specifications) -> Vec<Functor> {
    let mut atoms = Vec::new();
    for step in specifications.all.iter().flat_map(steps) {
        match &step.kind {
            StepKind::Goal { instance: Some(_), goal, .. } => atoms.extend(&goal.atoms),
            StepKind::UpdateInstance { literals, .. } => atoms.extend(literals.iter().map(|literal| &literal.atom)),
            _ => {}
        }
    }
    atoms.into_iter().filter_map(built_in_name).collect()
}

fn steps(source: &Specification) -> impl Iterator<Item = &Step> {
    source.contents().flat_map(Contents::plans).flat_map(Block::all_steps)
}

/// A test such as `member/2` has its meaning in the head of a PG-rule too, so it is left as it is.
fn built_in_name(atom: &Node) -> Option<Functor> {
    let (name, arguments) = atom.functor()?;
    Some(Functor::new(name, arguments.len())).filter(|&predicate| is_provided(predicate) && !is_term_test(predicate))
}
