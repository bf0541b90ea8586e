//! Reading and changing the clauses of the base that a query runs in.

use super::Definitions;
use crate::solver::Machine;
use crate::solver::call::Purpose;
use crate::solver::heap::Cell;
use crate::store::{End, Entry, changeable, split_clause};
use crate::{Error, Functor, Key, Result, Symbol};

pub(super) const DEFINITIONS: Definitions = &[
    ("assert", 1, |machine| assert(machine, End::Back)),
    ("assertz", 1, |machine| assert(machine, End::Back)),
    ("asserta", 1, |machine| assert(machine, End::Front)),
    ("clause", 2, |machine| match_clauses(machine, machine.arguments[0], machine.arguments[1], Purpose::Inspect)),
    ("retract", 1, retract),
    ("$predicates", 3, predicates),
];

fn assert(machine: &mut Machine<'_>, end: End) -> Result<bool> {
    let clause = machine.heap.snapshot(machine.arguments[0], &machine.context.limits)?;
    let (head, body) = split_clause(&clause);
    let predicate = changeable(head)?;
    if let Some((_, body)) = machine.heap.pair(machine.arguments[0], Symbol::NECK) {
        machine.check_body(body)?;
    }
    let entry = Entry::new(head, &body, None)?;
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
        return Err(match purpose {
            Purpose::Inspect => Error::permission("access", "private_procedure", predicate.indicator()),
            _ => Error::protected(predicate),
        });
    }
    if purpose == Purpose::Inspect && body.is_number() {
        return Err(machine.wrong_type("callable", body));
    }
    machine.arguments.clear();
    machine.arguments.extend((0..predicate.arity).map(|position| machine.heap.argument(arguments, position)));
    machine.arguments.push(body);
    let Some((table, key)) = machine.look_up(predicate) else { return Ok(false) };
    Ok(machine.start_clauses(table, key, purpose, machine.choices.len()))
}

/// `'$predicates'(Name, Arity, All)` lists the indicators of those that have clauses and might be the one asked for.
fn predicates(machine: &mut Machine<'_>) -> Result<bool> {
    let (source, base) = (machine.source, machine.knowledge.base(machine.source));
    let candidates: Vec<_> = if let [Cell::Atom(name), Cell::Integer(arity), _] = machine.arguments[..] {
        machine.context.note_read(source, Functor::new(name, arity as usize), Key::ANY);
        vec![Functor::new(name, arity as usize)]
    } else {
        machine.context.note_unwatched();
        let added = machine.context.journal.predicates(source).filter(|&predicate| base.table(predicate).is_none());
        base.predicates().chain(added).collect()
    };
    let mut indicators = Vec::new();
    for predicate in candidates {
        machine.count_inference()?;
        let changed = machine.context.journal.table(source, predicate, base.table(predicate));
        if changed.as_deref().or(base.table(predicate)).is_some_and(|table| !table.is_empty()) {
            let parts = [Cell::Atom(predicate.name), Cell::Integer(predicate.arity as i64)];
            indicators.push(machine.heap.build(Symbol::DIVIDE, &parts));
        }
    }
    machine.give_list(2, indicators)
}
