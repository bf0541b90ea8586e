//! Finds the imports that cannot be listed in advance, as those of a rule that Scryer runs must be.

use conatus_source::Span;

use super::link::{Rule, reached_from};
use crate::arithmetic::{Comparison, Function};
use crate::hashing::FastSet;
use crate::query::operands;
use crate::{Functor, Program, Symbol, Term, deep};

impl Program {
    /// The predicates that rules run by Scryer use, each with the first such rule.
    pub fn listed_for_scryer(&self) -> Vec<(Functor, Span)> {
        let mut foreign = self.tables().filter(|(_, table)| table.is_foreign).map(|it| it.0).peekable();
        if foreign.peek().is_none() {
            return Vec::new();
        }
        let (rules, mut seen) = (self.rules(), FastSet::default());
        let reached = reached_from(foreign, &rules);
        let rules = rules.iter().filter(|rule| reached.contains(&rule.predicate));
        let uses = rules.flat_map(|rule| rule.beliefs().filter_map(|used| Some((used, rule.entry.span()?))));
        uses.filter(|(used, _)| seen.insert(*used)).collect()
    }

    /// A clause that keeps the answers of a predicate from being listed, and how it does.
    pub fn obstacle_to_listing(&self, predicate: Functor) -> Option<(Span, &'static str)> {
        let mut own = self.table(predicate)?.entries();
        if let Some(entry) = own.find(|entry| needs_arguments(entry.head(), entry.body())) {
            return Some((entry.span()?, "this clause needs an argument to be bound"));
        }
        let rules = self.rules();
        let reached = reached_from(std::iter::once(predicate), &rules);
        rules.iter().filter(|rule| reached.contains(&rule.predicate)).find_map(|rule| {
            if is_volatile(rule.entry.body()) {
                return Some((rule.entry.span()?, "this clause draws on chance or the clock"));
            }
            let is_endless = rule.predicate == predicate && grows(rule);
            rule.entry.span().filter(|_| is_endless).map(|span| (span, "this clause has answers without end"))
        })
    }
}

/// Whether a variable of the head is tested before any goal could bind it, or is never bound.
fn needs_arguments(head: &Term, body: &Term) -> bool {
    let mut unbound = FastSet::default();
    head.each_variable(&mut |slot| _ = unbound.insert(slot));
    for goal in operands(body, Symbol::COMMA) {
        let tested = match goal.parts() {
            Some((Symbol::IS, [_, value])) => value,
            Some((Symbol::NOT_UNIFY | Symbol::NOT_IDENTICAL | Symbol::IDENTICAL, [_, _])) => goal,
            Some((Symbol::NOT | Symbol::NOT_PROVABLE, [_])) => goal,
            Some((name, [_, _])) if Comparison::named(name).is_some() => goal,
            _ => &Term::NIL,
        };
        let mut is_early = false;
        tested.each_variable(&mut |slot| is_early |= unbound.contains(&slot));
        if is_early {
            return true;
        }
        goal.each_variable(&mut |slot| _ = unbound.remove(&slot));
    }
    !unbound.is_empty()
}

fn is_volatile(term: &Term) -> bool {
    matches!(term.functor().and_then(Function::named), Some(Function::Volatile(_)))
        || deep(|| term.arguments().iter().any(is_volatile))
}

/// Whether a rule makes a new answer from each earlier one, with no goal that could stop it.
fn grows(rule: &Rule<'_>) -> bool {
    let goals = operands(rule.entry.body(), Symbol::COMMA);
    let recurs = |goal: &&Term| goal.functor() == Some(rule.predicate);
    let computes = |goal: &&Term| matches!(goal.parts(), Some((Symbol::IS | Symbol::UNIFY, [_, _])));
    let builds = rule.entry.head().arguments().iter().any(|it| matches!(it, Term::Compound(_)) && !it.is_ground());
    goals.iter().any(recurs)
        && goals.iter().all(|goal| recurs(goal) || computes(goal))
        && (builds || goals.iter().any(computes))
}
