//! Reading and changing the clauses of the base that a query runs in.

use super::Definitions;
use crate::solver::Machine;
use crate::solver::call::Purpose;
use crate::solver::heap::Cell;
use crate::store::{End, Entry, changeable, split_clause};
use crate::{Error, Result, Symbol};

pub(super) const DEFINITIONS: Definitions = &[
    ("assert", 1, |machine| assert(machine, End::Back)),
    ("assertz", 1, |machine| assert(machine, End::Back)),
    ("asserta", 1, |machine| assert(machine, End::Front)),
    ("clause", 2, |machine| match_clauses(machine, machine.arguments[0], machine.arguments[1], Purpose::Inspect)),
    ("retract", 1, retract),
];

fn assert(machine: &mut Machine<'_>, end: End) -> Result<bool> {
    let clause = machine.heap.snapshot(machine.arguments[0], &machine.context.limits)?;
    let (head, body) = split_clause(&clause);
    let (predicate, entry) = (changeable(head)?, Entry::new(head, &body, None)?);
    machine.context.note_volatile();
    machine.context.journal.assert(machine.source, predicate, entry, end);
    Ok(true)
}

fn retract(machine: &mut Machine<'_>) -> Result<bool> {
    let clause = machine.arguments[0];
    let (head, body) = machine.heap.pair(clause, Symbol::NECK).unwrap_or((clause, Cell::Atom(Symbol::TRUE)));
    match_clauses(machine, head, body, Purpose::Retract)
}

fn match_clauses<'a>(machine: &mut Machine<'a>, head: Cell<'a>, body: Cell<'a>, purpose: Purpose) -> Result<bool> {
    let (predicate, arguments) = machine.heap.open(head).ok_or_else(|| machine.wrong_type("callable", head))?;
    if super::is_protected(predicate) {
        return Err(Error::protected(predicate));
    }
    machine.arguments.clear();
    machine.arguments.extend((0..predicate.arity).map(|position| machine.heap.argument(arguments, position)));
    machine.arguments.push(body);
    let Some((table, key)) = machine.look_up(predicate) else { return Ok(false) };
    Ok(machine.start_clauses(table, key, purpose, machine.choices.len()))
}
