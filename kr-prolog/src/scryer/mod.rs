//! Scryer Prolog, for what the solver leaves out: constraints, tabling and Scryer's libraries.
//!
//! A predicate is *foreign* if it is tabled, uses such a library, or calls a foreign one: a constraint has to last from
//! one goal of a clause to the next. The solver hands a call of it to Scryer, with the clauses that it can reach.

#[cfg(feature = "scryer")]
mod engine;
mod goals;
mod libraries;
mod link;
mod listing;

use std::sync::LazyLock;

use conatus_source::Span;
#[cfg(feature = "scryer")]
pub(crate) use engine::{Event, Listed, Search};
pub(crate) use goals::Reach;
use goals::Use;
pub use libraries::Library;

use crate::{Base, Functor, Symbol, Term, deep};

/// What a program asks of Scryer. For most programs this is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Foreign {
    libraries: Vec<&'static Library>,
    tabled: Vec<Functor>,
    /// The predicates that its clauses assert or retract.
    changing: Vec<Functor>,
    /// The first directive that only Scryer can carry out.
    directive: Option<Span>,
    /// Whether any of its goals may leave a constraint.
    pub(crate) constrains: bool,
    #[cfg(feature = "scryer")]
    engine: std::sync::OnceLock<std::sync::Arc<engine::Engine>>,
}

/// The one library predicate that needs no directive.
pub(crate) static DIF: LazyLock<Functor> = LazyLock::new(|| Functor::new(Symbol::new("dif"), 2));

pub(crate) const ABSENT: &str = "this needs Scryer Prolog, which this build of conatus leaves out";
pub(crate) const HOW_TO_ENABLE: &str = "build conatus with `--features scryer`, or with its default features";

impl Foreign {
    /// Whether a library has a predicate for this program, which neither the program nor the solver defines.
    pub(crate) fn supplies(&self, predicate: Functor) -> bool {
        predicate == *DIF
            || !self.libraries.is_empty() && matches!(self.resolve(predicate, &|_| false).0, Use::Library(_))
    }
}

/// Whether a goal may leave a constraint, so that Scryer has to run the goals after it too.
pub(crate) fn constrains(goal: &Term, base: &Base) -> bool {
    let foreign = base.foreign();
    foreign.uses(goal, &|predicate| base.table(predicate).is_some()).into_iter().any(|used| match used {
        Use::Library(library) => library.constrains || foreign.constrains,
        Use::Belief(predicate) => foreign.constrains && base.table(predicate).is_some_and(|table| table.is_foreign),
        _ => false,
    })
}

/// Whether a predicate is in one of the libraries, which a program may or may not have imported.
pub(crate) fn is_exported(predicate: Functor) -> bool {
    libraries::export(predicate).is_some()
}

/// Whether the name `dif` occurs anywhere in a term, since any part of it may be called in the end.
pub(crate) fn mentions_dif(term: &Term) -> bool {
    term.parts().is_some_and(|(name, arguments)| name == DIF.name || deep(|| arguments.iter().any(mentions_dif)))
}
