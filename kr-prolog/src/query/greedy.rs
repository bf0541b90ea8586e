//! The first solution of a query, when it needs no backtracking.
//!
//! Most guards and tests succeed or fail on the first fact that each literal matches. This finds that out in one pass,
//! and gives up as soon as anything more is needed.

use super::{Goal, Literal};
use crate::native::relate;
use crate::store::Table;
use crate::{Bindings, Context, Functor, Key, Knowledge, Native, Term};

/// What a literal's first match leaves open.
#[derive(Clone, Copy)]
enum Found {
    Nothing,
    Only,
    First,
}

/// `None` if a search has to decide. Unless the answer is yes, the caller undoes the bindings.
#[inline(always)]
pub(super) fn solve(
    goals: &[Goal],
    bindings: &mut Bindings,
    knowledge: &impl Knowledge,
    context: &mut Context,
) -> Option<bool> {
    let mut could_backtrack = false;
    for goal in goals {
        let holds = match goal {
            Goal::Facts(predicate, arguments, literal) => {
                match first_fact(*predicate, arguments, literal, bindings, knowledge)? {
                    Found::Nothing => false,
                    found => {
                        could_backtrack |= matches!(found, Found::First);
                        context.inferences += 1;
                        true
                    }
                }
            }
            Goal::Compare(_, comparison, [left, right]) => {
                let number = |slot| bindings.number(slot);
                comparison.holds(left.value(&number)?, right.value(&number)?)
            }
            Goal::Is(literal, expression) => {
                let value = expression.value(&|slot| bindings.number(slot))?;
                bindings.match_ground(&literal.term.arguments()[0], &value.into())
            }
            Goal::Not(inner) => !has_fact(inner, bindings, knowledge)?,
            Goal::Literal(_) | Goal::Unify(_) | Goal::Or(_) => return None,
        };
        if !holds {
            return (!could_backtrack).then_some(false);
        }
    }
    Some(true)
}

/// Whether a lone literal matches a fact. Nothing stays bound.
#[inline(never)]
fn has_fact(goals: &[Goal], bindings: &mut Bindings, knowledge: &impl Knowledge) -> Option<bool> {
    let [Goal::Facts(predicate, arguments, literal)] = goals else { return None };
    let mark = bindings.mark();
    let found = first_fact(*predicate, arguments, literal, bindings, knowledge)?;
    bindings.undo(mark);
    Some(!matches!(found, Found::Nothing))
}

#[inline(always)]
fn first_fact(
    predicate: Functor,
    arguments: &[Term],
    literal: &Literal,
    bindings: &mut Bindings,
    knowledge: &impl Knowledge,
) -> Option<Found> {
    let own = match knowledge.own().table(predicate) {
        Some(table) if let Some(fact) = table.only_fact() => {
            let mark = bindings.mark();
            if bindings.match_arguments(arguments, fact.arguments()) {
                Found::Only
            } else {
                bindings.undo(mark);
                Found::Nothing
            }
        }
        Some(table) if table.is_empty() => Found::Nothing,
        Some(table) => first_in(table, arguments, bindings, |_| true)?,
        None if literal.provided => return None,
        None => match knowledge.own().native(predicate) {
            Some(native) => return first_native(native, arguments, bindings),
            None => Found::Nothing,
        },
    };
    match own {
        _ if !knowledge.imports(predicate) => Some(own),
        Found::Nothing => first_imported(predicate, arguments, bindings, knowledge),
        _ => Some(Found::First),
    }
}

fn first_native(native: Native, arguments: &[Term], bindings: &mut Bindings) -> Option<Found> {
    let Native::Relation(relation) = native else { return None };
    Some(if relate(relation, arguments, bindings) { Found::Only } else { Found::Nothing })
}

/// No own fact has matched, so the first imported one repeats nothing.
#[inline(never)]
fn first_imported(
    predicate: Functor,
    arguments: &[Term],
    bindings: &mut Bindings,
    knowledge: &impl Knowledge,
) -> Option<Found> {
    let mut sources = knowledge.exporters(predicate)?.sources;
    while let [source, later @ ..] = sources {
        if let Some(table) = knowledge.base(*source).table(predicate).filter(|_| *source != knowledge.asker()) {
            match first_in(table, arguments, bindings, |fact| knowledge.admits(*source, fact))? {
                Found::Nothing => {}
                found => return Some(if later.is_empty() { found } else { Found::First }),
            }
        }
        sources = later;
    }
    Some(Found::Nothing)
}

#[inline(never)]
fn first_in(
    table: &Table,
    arguments: &[Term],
    bindings: &mut Bindings,
    admits: impl Fn(&Term) -> bool,
) -> Option<Found> {
    if !table.is_plain() {
        return None;
    }
    let mut cursor = table.candidates(if table.is_large() { bindings.key(arguments) } else { Key::ANY });
    let mark = bindings.mark();
    while let Some(row) = table.advance(&mut cursor) {
        let fact = table.entry(row).head();
        if bindings.match_arguments(arguments, fact.arguments()) && admits(fact) {
            return Some(if cursor.is_spent() { Found::Only } else { Found::First });
        }
        bindings.undo(mark);
    }
    Some(Found::Nothing)
}
