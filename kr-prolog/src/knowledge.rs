//! The seam through which sharing enters the solver.

use std::sync::LazyLock;

use crate::{Base, Context, Functor, Result, Term};

/// Identifies a base among those that a query may consult.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Source(pub u64);

/// The bases that may have further answers for a predicate.
#[derive(Clone, Copy, Debug)]
pub struct Exporters<'a> {
    /// In order. The asker may be among them, and is passed over.
    pub sources: &'a [Source],
    /// What a query has read by consulting this list, so that it runs again when the list changes.
    pub list: Source,
}

/// What a query runs against: the asker's base, and further sources of answers for some predicates.
///
/// An exporter answers from its own base alone. Its answer counts if it is ground and admitted, unless it equals an
/// earlier imported answer or a fact that the asker holds.
pub trait Knowledge {
    fn asker(&self) -> Source;

    fn base(&self, source: Source) -> &Base;

    #[inline]
    fn own(&self) -> &Base {
        self.base(self.asker())
    }

    /// Whether the asker imports any predicate at all.
    fn shares(&self) -> bool {
        false
    }

    #[inline]
    fn imports(&self, predicate: Functor) -> bool {
        self.exporters(predicate).is_some()
    }

    /// `None` if the asker does not import the predicate.
    fn exporters(&self, _predicate: Functor) -> Option<Exporters<'_>> {
        None
    }

    fn admits(&self, _exporter: Source, _answer: &Term) -> bool {
        true
    }

    /// Whether every answer of this exporter for the predicate is admitted.
    fn admits_all(&self, _exporter: Source, _predicate: Functor) -> bool {
        false
    }

    /// What carries out the predicates that a language adds to Prolog.
    fn performer(&self) -> Option<&dyn Performer> {
        None
    }
}

/// Predicates that reach outside the solver. They hide built-in ones, and a program's own clauses hide them.
pub trait Performer {
    fn performs(&self, predicate: Functor) -> bool;

    fn perform(&self, goal: &Term, context: &mut Context) -> Result<Performed>;
}

#[derive(Clone, Debug)]
pub enum Performed {
    Failed,
    Succeeded,
    /// A value to unify with the last argument.
    Gave(Term),
}

impl Knowledge for Base {
    fn asker(&self) -> Source {
        Source::default()
    }

    fn base(&self, _: Source) -> &Base {
        self
    }
}

/// A base in which only the built-in predicates hold.
pub(crate) static NOTHING: LazyLock<Base> = LazyLock::new(Base::default);
