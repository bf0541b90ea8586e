//! Calls, cuts, exceptions and arithmetic.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Definitions;
use crate::error::Cause;
use crate::solver::Machine;
use crate::solver::call::Alternative;
use crate::solver::heap::Cell;
use crate::store::{Entry, Grammar};
use crate::{Error, Result, SmallMap, Term};

pub(super) const DEFINITIONS: Definitions = &[
    ("true", 0, |_| Ok(true)),
    ("fail", 0, |_| Ok(false)),
    ("false", 0, |_| Ok(false)),
    ("call", 1, call),
    ("call", 2, call),
    ("call", 3, call),
    ("call", 4, call),
    ("call", 5, call),
    ("call", 6, call),
    ("call", 7, call),
    ("call", 8, call),
    ("$cut", 1, cut),
    ("throw", 1, throw),
    ("$enter_catch", 1, enter_catch),
    ("$leave_catch", 1, leave_catch),
    ("$caught", 1, caught),
    ("is", 2, is),
    ("<", 2, |machine| compare_values(machine).map(Ordering::is_lt)),
    (">", 2, |machine| compare_values(machine).map(Ordering::is_gt)),
    ("=<", 2, |machine| compare_values(machine).map(Ordering::is_le)),
    (">=", 2, |machine| compare_values(machine).map(Ordering::is_ge)),
    ("=:=", 2, |machine| compare_values(machine).map(Ordering::is_eq)),
    ("=\\=", 2, |machine| compare_values(machine).map(Ordering::is_ne)),
    ("$grammar_goal", 4, grammar_goal),
];

fn call(machine: &mut Machine<'_>) -> Result<bool> {
    let further = SmallVec::<[_; 7]>::from_slice(&machine.arguments[1..]);
    machine.call_goal(machine.arguments[0], &further).map(|()| true)
}

fn cut(machine: &mut Machine<'_>) -> Result<bool> {
    let barrier = machine.integer(machine.arguments[0])?;
    machine.cut(barrier as usize);
    Ok(true)
}

fn throw(machine: &mut Machine<'_>) -> Result<bool> {
    if machine.arguments[0].is_variable() {
        return Err(Error::instantiation());
    }
    Err(Error::new(Cause::Thrown(machine.heap.snapshot(machine.arguments[0], &machine.context.limits)?)))
}

fn enter_catch(machine: &mut Machine<'_>) -> Result<bool> {
    machine.push_choice(Alternative::Catch { exited: machine.arguments[0], bags: machine.bags.len() });
    Ok(true)
}

/// The mark is trailed, so backtracking into the goal makes the catch active again.
fn leave_catch(machine: &mut Machine<'_>) -> Result<bool> {
    let newest = machine.choices.last().map(|choice| &choice.alternative);
    if let (Some(&Alternative::Catch { exited, .. }), Cell::Variable(own)) = (newest, machine.arguments[0])
        && matches!(machine.heap.walk(exited), Cell::Variable(address) if address == own)
    {
        // The goal left no choice point, so the mark and the branch to the recovery can both go.
        machine.cut(machine.choices.len() - 2);
    }
    machine.give(0, Cell::NIL)
}

fn caught(machine: &mut Machine<'_>) -> Result<bool> {
    let Some(ball) = machine.ball.take() else { return Ok(false) };
    let ball = machine.load_owned(ball);
    machine.give(0, ball)
}

fn is(machine: &mut Machine<'_>) -> Result<bool> {
    let value = machine.evaluate(machine.arguments[1])?;
    let value = machine.number(&value);
    machine.give(0, value)
}

fn compare_values(machine: &mut Machine<'_>) -> Result<Ordering> {
    Ok(machine.evaluate(machine.arguments[0])?.compare(&machine.evaluate(machine.arguments[1])?))
}

/// `'$grammar_goal'(Body, List, Rest, Goal)` translates the body of a grammar rule, for `phrase/3`.
fn grammar_goal(machine: &mut Machine<'_>) -> Result<bool> {
    let body = machine.whole_term(machine.arguments[0])?;
    // The body's variables are numbered by their addresses, so new ones are numbered from the top of the heap.
    let (mut variables, top) = (SmallMap::default(), machine.heap.cells.len());
    body.each_variable(&mut |address| _ = variables.insert_new(address, address));
    let goal = Grammar { variables: top + 2 }.body(&body, &Term::Variable(top), &Term::Variable(top + 1))?;
    for position in [1, 2] {
        variables.insert_new(machine.heap.cells.len(), machine.heap.cells.len());
        machine.heap.cells.push(machine.arguments[position]);
    }
    machine.made += u64::from(goal.size()) * size_of::<Term>() as u64;
    let goal = machine.keep(Entry::Fact(goal)).head();
    let goal = machine.heap.load(goal, &mut variables);
    machine.give(3, goal)
}
