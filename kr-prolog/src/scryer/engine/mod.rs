//! Searches in Scryer, whose answers are fetched in growing batches.
//!
//! A machine serves many bases, so no search stays open in it. A later batch runs the goal again on the same clauses
//! and passes over what was seen. Effects come back among the answers, for the solver to carry out in their turn.

mod machine;
mod prelude;
mod wire;
mod worker;

use std::collections::VecDeque;
use std::sync::Arc;

use conatus_source::Limits;
pub(super) use worker::Engine;

use super::goals::Use;
use super::{Library, Reach};
use crate::{Base, Context, Error, Functor, Random, Result, Term};

/// The present clauses of one predicate.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Listed {
    pub(crate) own: Vec<Term>,
    pub(crate) imported: Vec<Term>,
}

/// Everything that the course of a search depends on.
#[derive(Debug)]
struct Problem {
    goal: Term,
    clauses: Vec<(Functor, Listed)>,
    /// Whether the goal may call any predicate, so that the machine must have no others.
    is_open: bool,
    dialect: Dialect,
    /// Its inferences are those that the query has left.
    limits: Limits,
    random: Random,
    microseconds: u64,
}

/// What the translation of a clause depends on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Dialect {
    /// The program's own predicates that hide built-in ones.
    hiding: Vec<Functor>,
    tabled: Vec<Functor>,
    changing: Vec<Functor>,
}

/// Something that happened in a search.
#[derive(Debug)]
pub(crate) enum Event {
    /// An instance of the goal.
    Answer(Term),
    /// A goal that makes the same change to the real base.
    Change(Term),
    Output(String),
    /// It drew on chance or the clock.
    Volatile,
    Failed(Error),
    Exhausted,
}

#[derive(Debug)]
pub(crate) struct Search {
    engine: Arc<Engine>,
    problem: Arc<Problem>,
    /// Each with the inferences from the start of the search up to it.
    fetched: VecDeque<(Event, u64)>,
    taken: usize,
    answers_wanted: u64,
    inferences: u64,
}

/// How many times more answers each batch asks for. It bounds the share of the work that is done twice.
const GROWTH: u64 = 8;

impl Search {
    pub(crate) fn new(
        goal: &Term,
        base: &Base,
        reach: &Reach,
        clauses: Vec<(Functor, Listed)>,
        inferences: u64,
        context: &Context,
    ) -> Search {
        let foreign = base.foreign();
        let engine = foreign.engine.get_or_init(|| {
            let tabling = Library::named("tabling").filter(|_| !foreign.tabled.is_empty());
            Engine::with(foreign.libraries.iter().copied().chain(tabling).collect())
        });
        let hides = |&predicate: &Functor| !matches!(foreign.resolve(predicate, &|_| false).0, Use::Belief(_));
        let problem = Problem {
            goal: goal.normalised(),
            clauses,
            is_open: reach.is_open,
            dialect: Dialect {
                hiding: base.predicates().filter(hides).collect(),
                tabled: foreign.tabled.clone(),
                changing: foreign.changing.clone(),
            },
            limits: Limits { inferences, ..context.limits },
            random: Random::derived({ context.random }.next_word(), "scryer"),
            microseconds: context.microseconds,
        };
        let (engine, problem) = (engine.clone(), Arc::new(problem));
        Search { engine, problem, fetched: VecDeque::new(), taken: 0, answers_wanted: 0, inferences: 0 }
    }

    /// The next event, and the inferences that led to it from the one before.
    pub(crate) fn advance(&mut self) -> Result<(Event, u64)> {
        if self.fetched.is_empty() {
            self.answers_wanted = self.answers_wanted.saturating_mul(GROWTH).max(1);
            let events = self.engine.run(self.problem.clone(), self.answers_wanted)?;
            self.fetched.extend(events.into_iter().skip(self.taken));
        }
        let (event, inferences) = self.fetched.pop_front().ok_or_else(broken)?;
        self.taken += 1;
        let before = std::mem::replace(&mut self.inferences, inferences);
        Ok((event, inferences.saturating_sub(before)))
    }
}

fn broken() -> Error {
    Error::system("Scryer Prolog could not finish this query")
}
