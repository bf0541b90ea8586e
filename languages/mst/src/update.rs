//! Updates: Prolog goals that are run once.
//!
//! Most start with steps that leave no choice, such as retracting the one fact that matches. Nothing can backtrack into
//! those, so they work on the mental state directly, and the solver gets the rest from the first step that needs it.

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Base, Bindings, Context, End, Query, Result, Symbol, Term, changeable};

#[derive(Debug)]
pub(crate) struct Update {
    /// Each with the goal that starts at it.
    steps: Vec<(Step, Term)>,
    /// Whether it has `fail` as a conjunct, as a loop by backtracking does.
    pub(crate) is_meant_to_fail: bool,
}

#[derive(Debug)]
enum Step {
    Assert(Term, End),
    /// The second part says whether a later failure could ask for another match.
    Retract(Term, bool),
    RetractAll(Term),
    Arithmetic(Query),
    Other,
}

/// How far the direct steps came.
pub(crate) enum Progress<'a> {
    Ended { succeeded: bool },
    Remains(&'a Term),
}

/// Hears of each clause that comes, with `true`, or goes.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Term, bool);

impl Update {
    pub(crate) fn compile(goal: &Term, state: &Base) -> Update {
        let mut steps = Vec::<(Step, Term)>::new();
        for conjunct in operands(goal, Symbol::COMMA).into_iter().rev() {
            let later = steps.last().map(|(_, later)| later.clone());
            let step = Step::compile(conjunct, later.is_some(), state);
            let rest =
                later.map_or(conjunct.clone(), |later| Term::structure(Symbol::COMMA, [conjunct.clone(), later]));
            if matches!(step, Step::Other) {
                steps.clear();
            }
            steps.push((step, rest));
        }
        steps.reverse();
        let is_failure = |it: &&Term| it.as_atom().is_some_and(|name| matches!(&*name.text(), "fail" | "false"));
        Update { steps, is_meant_to_fail: operands(goal, Symbol::COMMA).iter().any(is_failure) }
    }

    #[inline]
    pub(crate) fn begin(
        &self,
        state: &mut Base,
        bindings: &mut Bindings,
        context: &mut Context,
        observer: Observer<'_>,
    ) -> Result<Progress<'_>> {
        for (step, rest) in &self.steps {
            let outcome = if context.exhaustive { None } else { step.take(state, bindings, context, observer)? };
            match outcome {
                Some(true) => context.inferences += 1,
                Some(false) => return Ok(Progress::Ended { succeeded: false }),
                None => return Ok(Progress::Remains(rest)),
            }
        }
        Ok(Progress::Ended { succeeded: true })
    }
}

impl Step {
    fn compile(goal: &Term, has_more: bool, state: &Base) -> Step {
        let is_built_in = goal.functor().is_some_and(|predicate| state.table(predicate).is_none());
        let Some((name, arguments)) = goal.parts().filter(|_| is_built_in) else { return Step::Other };
        match (&*name.text(), arguments) {
            ("assert" | "assertz", [fact]) => Step::Assert(fact.clone(), End::Back),
            ("asserta", [fact]) => Step::Assert(fact.clone(), End::Front),
            ("retract", [pattern]) => Step::Retract(pattern.clone(), has_more),
            ("retractall", [pattern]) => Step::RetractAll(pattern.clone()),
            ("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=", [_, _]) => {
                Step::Arithmetic(Query::compile_uncomputed(goal))
            }
            _ => Step::Other,
        }
    }

    /// Whether it succeeded. `None` if it has done nothing, and leaves the step to the solver.
    #[inline]
    fn take(
        &self,
        state: &mut Base,
        bindings: &mut Bindings,
        context: &mut Context,
        observer: Observer<'_>,
    ) -> Result<Option<bool>> {
        Ok(match self {
            Step::Assert(fact, end) => {
                let fact = bindings.resolve(fact);
                let is_simple = fact.is_ground() && u64::from(fact.size()) <= context.limits.term_size;
                changeable(&fact).ok().filter(|_| is_simple).map(|predicate| {
                    observer(&fact, true);
                    state.assert_fact(predicate, fact, *end);
                    true
                })
            }
            Step::Retract(pattern, has_more) => retract(pattern, *has_more, state, bindings, observer),
            Step::RetractAll(pattern) => retract_all(pattern, state, bindings, observer),
            Step::Arithmetic(query) => Some(query.holds(bindings, state, context)?),
            Step::Other => None,
        })
    }
}

#[inline]
fn retract(
    pattern: &Term,
    has_more: bool,
    state: &mut Base,
    bindings: &mut Bindings,
    observer: Observer<'_>,
) -> Option<bool> {
    let predicate = changeable(pattern).ok()?;
    match state.places_of(predicate, pattern, if has_more { 2 } else { 1 }, bindings)?[..] {
        [] => Some(false),
        [place] => {
            let entry = state.erase(predicate, place)?;
            observer(entry.head(), false);
            Some(bindings.match_arguments(pattern.arguments(), entry.head().arguments()))
        }
        _ => None,
    }
}

fn retract_all(pattern: &Term, state: &mut Base, bindings: &mut Bindings, observer: Observer<'_>) -> Option<bool> {
    let predicate = changeable(pattern).ok()?;
    for place in state.places_of(predicate, pattern, usize::MAX, bindings)? {
        state.erase(predicate, place).iter().for_each(|entry| observer(entry.head(), false));
    }
    Some(true)
}
