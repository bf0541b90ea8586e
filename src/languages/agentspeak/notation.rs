//! AgentSpeak's formulas, as people put them to its agents.

use conatus_agentspeak::common::{formula_from_common, to_common};
use conatus_agentspeak::term::{Literal, Mark, items};
use conatus_agentspeak::{syntax, write};
use conatus_kr_prolog::{Bindings, Symbol, Term};
use conatus_mas::Formula;
use conatus_source::Limits;

use crate::languages::Notation;

impl Notation {
    pub(crate) const AGENTSPEAK: Notation = Notation {
        dialect: Some("agentspeak"),
        read,
        write: write::abridged,
        from_common: formula_from_common,
        to_common,
        literals,
        matches,
    };
}

/// A rule is a term and no formula, and people may want an agent to believe one.
fn read(text: &str, limits: &Limits) -> Result<Formula, String> {
    let clause = syntax::read_formula(text, limits).or_else(|error| syntax::read_term(text, limits).or(Err(error)));
    let is_goal = text.trim_start().trim_start_matches('+').starts_with('!');
    let advice = if is_goal { "; write the goal without its `!`" } else { "" };
    clause.map(|it| Formula { term: it.term, names: it.names.into() }).map_err(|error| error.message + advice)
}

fn literals(formula: &Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![formula]);
    while let Some(term) = pending.pop() {
        match (Mark::of(term), Literal::of(term)) {
            (Some((Mark::And | Mark::Or | Mark::Not, operands)), _) => pending.extend(operands.iter().rev()),
            (_, Some(Literal { predicate: Term::Atom(Symbol::TRUE | Symbol::FALSE), .. })) => {}
            (_, literal) => found.extend(literal.map(|literal| literal.predicate.clone())),
        }
    }
    found
}

/// As in a query, the wanted annotations must be among those that are found.
fn matches(wanted: &Formula, found: &Formula) -> bool {
    let mut bindings = Bindings::new(wanted.names.len());
    let (wanted, found) = (Literal::split(&wanted.term), Literal::split(&found.term));
    found.bare.functor().is_some()
        && bindings.unifies_with_foreign(wanted.bare, found.bare)
        && items(wanted.annotations)
            .all(|annotation| items(found.annotations).any(|other| bindings.unifies_with_foreign(annotation, other)))
}
