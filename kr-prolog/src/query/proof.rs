//! Why a goal holds: the clauses and facts of its first solution. It is worked out afterwards, so solving pays nothing.

use conatus_source::Span;

use super::operands;
use crate::{Base, Bindings, Context, Knowledge, Renaming, Source, Symbol, Term, is_provided, solver};

#[derive(Debug)]
pub struct Proof {
    pub conclusion: Term,
    /// The base in which it holds.
    pub source: Source,
    pub basis: Basis,
    pub premises: Vec<Proof>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Fact,
    /// A clause, which has no place if a query asserted it.
    Rule(Option<Span>),
    /// A built-in predicate, or a negation.
    BuiltIn,
    /// The proof is too large to show whole, or drew on chance and cannot be repeated.
    NotShown,
}

const DEEPEST: usize = 16;
const LARGEST: usize = 200;

/// The proofs of the conjuncts of a formula's first solution, if it has one.
pub fn prove(formula: &Term, knowledge: &dyn Knowledge, context: &mut Context) -> Option<Vec<Proof>> {
    let solution = solution(formula, knowledge, context)?;
    let (mut prover, mut proofs) = (Prover { context, path: Vec::new(), room: LARGEST, circles: 0 }, Vec::new());
    prover.formula(&solution, knowledge, &mut proofs);
    Some(proofs)
}

struct Prover<'a> {
    context: &'a mut Context,
    path: Vec<(Source, Term)>,
    room: usize,
    /// How often a proof has come back to a goal that it was for.
    circles: usize,
}

/// An exporter, which sees no imports.
struct Alone<'a>(Source, &'a dyn Knowledge);

impl Knowledge for Alone<'_> {
    fn asker(&self) -> Source {
        self.0
    }

    fn base(&self, source: Source) -> &Base {
        self.1.base(source)
    }
}

impl Prover<'_> {
    /// The formula is known to hold.
    fn formula(&mut self, formula: &Term, knowledge: &dyn Knowledge, proofs: &mut Vec<Proof>) {
        let mut pending: Vec<&Term> = vec![formula];
        while let Some(term) = pending.pop() {
            match term.parts() {
                Some((Symbol::TRUE | Symbol::CUT, [])) => {}
                Some((Symbol::COMMA | Symbol::ARROW | Symbol::SOFT_ARROW, [first, second])) => {
                    pending.extend([second, first])
                }
                Some((Symbol::SEMICOLON, [_, _])) => {
                    let mut branches = operands(term, Symbol::SEMICOLON).into_iter();
                    pending.extend(branches.find(|branch| solution(branch, knowledge, self.context).is_some()));
                }
                _ if self.room == 0 => return proofs.push(leaf(term, knowledge, Basis::NotShown)),
                _ => {
                    self.room -= 1;
                    proofs
                        .push(self.literal(term, knowledge).unwrap_or_else(|| leaf(term, knowledge, Basis::NotShown)));
                }
            }
        }
    }

    fn literal(&mut self, goal: &Term, knowledge: &dyn Knowledge) -> Option<Proof> {
        let (predicate, step) = (goal.functor()?, (knowledge.asker(), goal.normalised()));
        let (own, mut circular) = (knowledge.own(), None);
        let table = own.table(predicate);
        if table.is_none()
            && (is_provided(predicate) || own.native(predicate).is_some() || own.foreign().supplies(predicate))
        {
            return Some(leaf(goal, knowledge, Basis::BuiltIn));
        }
        let is_circle = self.path.contains(&step);
        if self.path.len() >= DEEPEST || is_circle {
            self.circles += usize::from(is_circle);
            return None;
        }
        for entry in table.into_iter().flat_map(|table| table.matching(crate::Key::of(goal))) {
            let (mut bindings, mut renaming) = (Bindings::default(), Renaming::default());
            let (head, body) =
                (bindings.import(entry.head(), &mut renaming), bindings.import(entry.body(), &mut renaming));
            let wanted = bindings.import(goal, &mut Renaming::default());
            if bindings.unify(&head, &wanted) && holds(&body, &mut bindings, knowledge, self.context) {
                let basis = if entry.is_fact() { Basis::Fact } else { Basis::Rule(entry.span()) };
                let mut proof = leaf(&bindings.resolve(&head), knowledge, basis);
                let circles = self.circles;
                self.path.push(step.clone());
                self.formula(&bindings.resolve(&body), knowledge, &mut proof.premises);
                self.path.pop();
                if self.circles == circles {
                    return Some(proof);
                }
                // Under tabling a clause may hold only because a later one does.
                self.circles = circles;
                circular = circular.or(Some(proof));
            }
        }
        if circular.is_some() {
            self.circles += 1;
            return circular;
        }
        let mut exporters = knowledge.exporters(predicate)?.sources.iter().copied();
        exporters.find_map(|source| {
            let may_export = source != knowledge.asker() && knowledge.admits(source, goal);
            may_export.then(|| self.literal(goal, &Alone(source, knowledge))).flatten()
        })
    }
}

fn leaf(conclusion: &Term, knowledge: &dyn Knowledge, basis: Basis) -> Proof {
    Proof { conclusion: conclusion.normalised(), source: knowledge.asker(), basis, premises: Vec::new() }
}

fn solution(formula: &Term, knowledge: &dyn Knowledge, context: &mut Context) -> Option<Term> {
    let mut bindings = Bindings::default();
    let formula = bindings.import(formula, &mut Renaming::default());
    holds(&formula, &mut bindings, knowledge, context).then(|| bindings.resolve(&formula))
}

/// An explanation changes nothing, so whatever the goal asserts is forgotten. All its goals share one allowance.
fn holds(goal: &Term, bindings: &mut Bindings, knowledge: &dyn Knowledge, context: &mut Context) -> bool {
    let outcome = solver::solve(goal, bindings, knowledge, context, &mut |_, _| Ok(true));
    context.journal = Default::default();
    matches!(outcome, Ok(true))
}
