//! Queries in rules and plans, compiled once and run on the caller's bindings.
//!
//! Most guards and tests look up facts and compare numbers. Those are answered here, with no machine to set up. Any
//! literal that needs more goes to the solver.

mod greedy;
mod proof;
mod search;

pub use proof::{Basis, Proof, prove};
use search::Search;

use crate::arithmetic::{Comparison, Expression, Function};
use crate::knowledge::NOTHING;
use crate::solver::is_term_test;
use crate::{Bindings, Context, Functor, Knowledge, Result, Symbol, Term, deep, scryer, solver};

/// Takes a solution, or declines it and so asks for the next.
pub type Accept<'a> = &'a mut dyn FnMut(&mut Bindings, &mut Context) -> Result<bool>;

/// A formula of literals joined by `,`, `;` and `not`.
#[derive(Debug)]
pub struct Query {
    goals: Box<[Goal]>,
    /// The literals with arithmetic in their arguments, which is computed before the search starts.
    computed: Box<[Term]>,
    /// Whether the search may recurse deep enough to need more stack.
    large: bool,
}

#[derive(Debug)]
#[repr(u8)]
enum Goal {
    /// A literal that a look-up of facts may answer, with its predicate and arguments at hand.
    Facts(Functor, Box<[Term]>, Literal),
    Literal(Literal),
    Compare(Literal, Comparison, [Expression; 2]),
    Is(Literal, Expression),
    Unify(Literal),
    Not(Box<[Goal]>),
    Or(Box<[Box<[Goal]>]>),
}

#[derive(Debug)]
struct Literal {
    term: Term,
    /// `None` for a variable or a number, which the solver has to judge.
    predicate: Option<Functor>,
    provided: bool,
    /// Whether it is built in even among goals or plans.
    tests_terms: bool,
    mentions_dif: bool,
    /// Its place among the computed literals.
    computed: Option<usize>,
}

const LARGE: u32 = 200;

impl Query {
    pub fn compile(formula: &Term) -> Query {
        Query::with(formula, Some(Vec::new()))
    }

    /// Like [`Self::compile`], but arithmetic in an argument stays a structure, as it does in Prolog.
    pub fn compile_uncomputed(formula: &Term) -> Query {
        Query::with(formula, None)
    }

    fn with(formula: &Term, mut computed: Option<Vec<Term>>) -> Query {
        let goals = conjunction(formula, &mut computed);
        Query { goals, computed: computed.unwrap_or_default().into(), large: formula.size() > LARGE }
    }

    #[inline]
    pub fn is_true(&self) -> bool {
        self.goals.is_empty()
    }

    /// Finds the first solution and leaves it in the bindings. Otherwise they stay as they were.
    #[inline(always)]
    pub fn first(&self, bindings: &mut Bindings, knowledge: &impl Knowledge, context: &mut Context) -> Result<bool> {
        context.begin_query();
        self.holds(bindings, knowledge, context)
    }

    /// Like [`Self::first`], as part of a query that the caller has begun.
    #[inline(always)]
    pub fn holds(&self, bindings: &mut Bindings, knowledge: &impl Knowledge, context: &mut Context) -> Result<bool> {
        match self.holds_at_once(bindings, knowledge, context) {
            Some(holds) => Ok(holds),
            None => self.holds_by_search(bindings, knowledge, context),
        }
    }

    #[inline]
    fn holds_at_once(
        &self,
        bindings: &mut Bindings,
        knowledge: &impl Knowledge,
        context: &mut Context,
    ) -> Option<bool> {
        if context.is_recording() | !context.journal.is_empty() {
            return None;
        }
        let mark = bindings.mark();
        let holds = greedy::solve(&self.goals, bindings, knowledge, context);
        if holds != Some(true) {
            bindings.undo(mark);
        }
        holds
    }

    #[inline(never)]
    fn holds_by_search(
        &self,
        bindings: &mut Bindings,
        knowledge: &impl Knowledge,
        context: &mut Context,
    ) -> Result<bool> {
        Search::run(self, knowledge, None, bindings, context, None)
    }

    /// Offers solutions until one is accepted. This is part of a query that the caller has begun.
    pub fn search(
        &self,
        bindings: &mut Bindings,
        knowledge: &impl Knowledge,
        context: &mut Context,
        accept: Accept<'_>,
    ) -> Result<bool> {
        Search::run(self, knowledge, None, bindings, context, Some(accept))
    }

    /// Like [`Self::search`], with the given ground atoms as the only facts.
    #[inline]
    pub fn search_among(
        &self,
        facts: &[Term],
        bindings: &mut Bindings,
        context: &mut Context,
        accept: Accept<'_>,
    ) -> Result<bool> {
        Search::run(self, &*NOTHING, Some(facts), bindings, context, Some(accept))
    }

    /// The literal that is all there is to the query, if only a fact can satisfy it.
    pub fn lone_literal(&self) -> Option<&Term> {
        self.required_literal().filter(|_| self.goals.len() == 1)
    }

    /// A literal that only a fact can satisfy in [`Self::search_among`] and that every solution needs, if there is one.
    pub fn required_literal(&self) -> Option<&Term> {
        self.goals.iter().find_map(|goal| match goal {
            Goal::Facts(_, _, Literal { term, tests_terms: false, .. }) => Some(term),
            _ => None,
        })
    }
}

/// Runs any Prolog goal to its first solution, which stays in the bindings. The caller has begun the query.
pub fn once(goal: &Term, bindings: &mut Bindings, knowledge: &dyn Knowledge, context: &mut Context) -> Result<bool> {
    solver::solve(goal, bindings, knowledge, context, &mut |_, _| Ok(true))
}

/// Whether a term follows from the knowledge. Nothing stays bound.
#[inline]
pub fn follows(
    term: &Term,
    bindings: &mut Bindings,
    knowledge: &impl Knowledge,
    context: &mut Context,
) -> Result<bool> {
    let predicate = term.functor();
    let own = predicate.and_then(|predicate| knowledge.base(knowledge.asker()).table(predicate));
    let provided = own.is_none() && predicate.is_some_and(is_provided);
    let literal =
        Literal { term: term.clone(), predicate, provided, tests_terms: false, mentions_dif: false, computed: None };
    Search::follows(&literal, knowledge, bindings, context)
}

/// Whether a predicate may have a meaning in a base with no clauses for it.
fn is_provided(predicate: Functor) -> bool {
    solver::is_provided(predicate) || scryer::is_exported(predicate)
}

fn conjunction(formula: &Term, computed: &mut Option<Vec<Term>>) -> Box<[Goal]> {
    let conjuncts = operands(formula, Symbol::COMMA).into_iter().filter(|&conjunct| *conjunct != Term::TRUE);
    deep(|| conjuncts.map(|conjunct| goal(conjunct, computed)).collect())
}

fn goal(term: &Term, computed: &mut Option<Vec<Term>>) -> Goal {
    let predicate = term.functor();
    let is_formula = matches!(term.parts(), Some((Symbol::NOT, [_]) | (Symbol::SEMICOLON, [_, _])));
    let mut literal = Literal {
        term: term.clone(),
        predicate,
        provided: predicate.is_some_and(is_provided),
        tests_terms: predicate.is_some_and(is_term_test),
        mentions_dif: !is_formula && scryer::mentions_dif(term),
        computed: None,
    };
    match term.parts() {
        Some((Symbol::NOT, [inner])) => return Goal::Not(conjunction(inner, computed)),
        Some((Symbol::SEMICOLON, [_, _])) => {
            let branches = operands(term, Symbol::SEMICOLON);
            return Goal::Or(branches.into_iter().map(|branch| conjunction(branch, computed)).collect());
        }
        Some((Symbol::IS, [_, value])) => {
            return match Expression::compile(value) {
                Some(value) => Goal::Is(literal, value),
                None => Goal::Literal(literal),
            };
        }
        Some((name, [left, right])) if let Some(comparison) = Comparison::named(name) => {
            return match (Expression::compile(left), Expression::compile(right)) {
                (Some(left), Some(right)) => Goal::Compare(literal, comparison, [left, right]),
                _ => Goal::Literal(literal),
            };
        }
        _ => {}
    }
    if let Some(computed) = computed
        && term.arguments().iter().any(mentions_arithmetic)
    {
        literal.computed = Some(computed.len());
        computed.push(term.clone());
    }
    match (predicate, literal.computed) {
        (Some(Functor { name: Symbol::UNIFY, arity: 2 }), _) => Goal::Unify(literal),
        (Some(predicate), None) => Goal::Facts(predicate, term.arguments().into(), literal),
        _ => Goal::Literal(literal),
    }
}

/// The operands of a chain of one operator, however it is bracketed.
pub fn operands(term: &Term, operator: Symbol) -> Vec<&Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.parts() {
            Some((name, [left, right])) if name == operator => pending.extend([right, left]),
            _ => found.push(term),
        }
    }
    found
}

/// Whether instantiating the term as an argument could compute something.
pub fn mentions_arithmetic(term: &Term) -> bool {
    match term {
        // A nested goal that evaluates its arguments raises its own errors, where a `catch/3` can take them.
        Term::Compound(goal) if goal.name() == Symbol::IS || Comparison::named(goal.name()).is_some() => false,
        Term::Compound(compound) if compound.is_ground() => compound.has_arithmetic() || term.is_reducible(),
        Term::Compound(compound) => {
            compound.arguments().len() == 2 && Function::operator(compound.name()).is_some()
                || deep(|| compound.arguments().iter().any(mentions_arithmetic))
        }
        _ => false,
    }
}
