//! A program as the loader leaves it: includes spliced in, namespaces given and patterns expanded.

use conatus_kr_prolog::{Symbol, Term};
use conatus_source::Span;

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Literals and rules, in written order. They have no `source(self)` yet, and their arithmetic is not done.
    pub beliefs: Vec<Clause>,
    /// Literals, without the `!`.
    pub goals: Vec<Clause>,
    /// No two have the same label. One that was written without has none yet.
    pub plans: Vec<Clause>,
    pub functions: Vec<RuleFunction>,
}

/// A term with variables of its own, numbered from zero. A plan shares them with its sub-plans and brace terms.
#[derive(Clone, Debug)]
pub struct Clause {
    pub term: Term,
    /// One for each variable. Each `_` is a variable without a name.
    pub names: Box<[Option<Symbol>]>,
    pub span: Option<Span>,
}

/// What `register_function` declares. Its uses are [`Mark::Call`](crate::term::Mark::Call) terms.
#[derive(Clone, Debug)]
pub struct RuleFunction {
    pub name: Symbol,
    pub arity: usize,
    /// A literal without arguments, perhaps in a namespace. The rule has one more argument, for the result.
    pub rule: Term,
}
