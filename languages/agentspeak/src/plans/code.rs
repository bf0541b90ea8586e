//! A body as a table of steps, each of which knows its successors.

use conatus_kr_prolog::{Term, deep};
use conatus_source::Span;

use crate::beliefs::Predicate;
use crate::library::{self, Action};
use crate::term::{EMPTY_BODY, Mark, StepKind, steps};

/// The position after the last step.
pub(crate) const END: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Step {
    pub(crate) operation: Operation,
    pub(crate) kind: StepKind,
    /// For a control statement, its formula.
    pub(crate) content: Term,
    /// That of a literal in the default namespace that has no annotations.
    pub(crate) predicate: Option<Predicate>,
    /// For `if`, where a false condition leads. For a loop, where its end does.
    pub(crate) next: u32,
    pub(crate) span: Option<Span>,
    /// Its block, from this step on.
    pub(crate) rest: Term,
}

#[derive(Debug)]
pub(crate) enum Operation {
    /// What its kind says.
    Plain,
    Standard(&'static Action),
    /// `.send`, which has a short cut.
    Send,
    /// The first step of its block, or what follows if that is empty.
    Enter(u32),
    /// The first step of each branch.
    Fork(Box<[u32]>),
}

/// The steps, and the position of the first.
pub(super) fn compile(body: &Term) -> (Box<[Step]>, u32) {
    let mut code = Vec::new();
    let entry = block(body, END, &mut code);
    (code.into(), entry)
}

fn block(body: &Term, after: u32, code: &mut Vec<Step>) -> u32 {
    let (mut all, mut written) = (steps(body), Vec::new());
    while let (rest, Some(step)) = (all.rest, all.next()) {
        written.push((step, rest));
    }
    if *all.rest != EMPTY_BODY && *all.rest != Term::TRUE {
        written.push(((StepKind::Action, all.rest, None), all.rest));
    }
    written.into_iter().rfold(after, |next, ((kind, content, span), rest)| {
        let position = code.len();
        let predicate = Mark::of(content).map_or_else(|| Predicate::of(content), |_| None);
        let (content, rest) = (content.clone(), rest.clone());
        code.push(Step { operation: Operation::Plain, kind, content: content.clone(), predicate, next, span, rest });
        let mut inner = |body: &Term, after| deep(|| block(body, after, code));
        let (operation, formula, next) = match (kind, Mark::of(&content)) {
            (StepKind::If, Some((Mark::Parts, [formula, then, otherwise]))) => {
                (Operation::Enter(inner(then, next)), formula, inner(otherwise, next))
            }
            (StepKind::For | StepKind::While, Some((Mark::Parts, [formula, body]))) => {
                (Operation::Enter(inner(body, position as u32)), formula, next)
            }
            (StepKind::ForkAll | StepKind::ForkAny, Some((Mark::Parts, branches))) => {
                // Joining takes each branch a turn.
                let join = inner(&crate::term::body([(StepKind::Action, EMPTY_BODY, span)]), END);
                (Operation::Fork(branches.iter().map(|branch| inner(branch, join)).collect()), &content, next)
            }
            (StepKind::Action, Some((Mark::Call, [call]))) => {
                let action = call.functor().and_then(|functor| library::action(functor.name));
                let operation = |action: &'static Action| {
                    if action.name == ".send" { Operation::Send } else { Operation::Standard(action) }
                };
                (action.map_or(Operation::Plain, operation), &content, next)
            }
            _ => (Operation::Plain, &content, next),
        };
        let step = &mut code[position];
        (step.operation, step.content, step.next) = (operation, formula.clone(), next);
        position as u32
    })
}
