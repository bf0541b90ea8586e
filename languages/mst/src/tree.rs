//! A program as it is written.

use conatus_kr_prolog::syntax::Node;
use conatus_kr_prolog::{Symbol, Term, deep};
use conatus_source::Span;

#[derive(Debug, Default)]
pub(crate) struct Tree {
    /// The clauses of all `init` blocks.
    pub(crate) clauses: Vec<Node>,
    pub(crate) init_blocks: Vec<Span>,
    pub(crate) items: Vec<Item>,
}

/// A definition, or a transformer at the top of the program. Either is a scope of variables.
#[derive(Debug)]
pub(crate) struct Item {
    pub(crate) head: Option<Name>,
    pub(crate) body: Body,
    /// By slot. The parameters come first.
    pub(crate) variables: Vec<Option<Symbol>>,
    pub(crate) uses: Vec<Name>,
    /// The Prolog goals of its queries.
    pub(crate) goals: Vec<(Term, Span)>,
}

#[derive(Debug)]
pub(crate) enum Body {
    Transformer(Transformer),
    Queries(Queries),
}

/// A name where it is defined or used.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub(crate) symbol: Symbol,
    pub(crate) arity: usize,
    pub(crate) is_query: bool,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Transformer {
    /// `nop` has no goal.
    Update(Option<Term>, Span),
    Block(Nested<Transformer>),
    Use(Name, Vec<Term>),
    When {
        queries: Queries,
        span: Span,
        then: Nested<Transformer>,
        otherwise: Nested<Transformer>,
    },
}

#[derive(Debug)]
pub(crate) enum Queries {
    Constant(bool),
    Goal(Term),
    /// Not all of these hold.
    Not(Nested<Queries>),
    All(Nested<Queries>),
    Any(Nested<Queries>),
    Use(Name, Vec<Term>),
}

/// Parts that are freed on a stack that can grow, since the nesting limit can be raised.
#[derive(Debug)]
pub(crate) struct Nested<T>(pub(crate) Vec<T>);

impl<T> Drop for Nested<T> {
    fn drop(&mut self) {
        deep(|| self.0.clear());
    }
}
