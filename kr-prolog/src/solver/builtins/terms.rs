//! Type tests, the order of terms, and building and taking apart terms.

use std::cmp::Ordering;

use super::Definitions;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::{Error, Functor, Result, Symbol};

pub(super) const DEFINITIONS: Definitions = &[
    ("=", 2, |machine| machine.give(0, machine.arguments[1])),
    ("\\=", 2, |machine| Ok(!machine.heap.unifiable(machine.arguments[0], machine.arguments[1]))),
    ("var", 1, |machine| Ok(machine.arguments[0].is_variable())),
    ("nonvar", 1, |machine| Ok(!machine.arguments[0].is_variable())),
    ("atom", 1, |machine| Ok(matches!(machine.arguments[0], Cell::Atom(_)))),
    ("number", 1, |machine| Ok(machine.arguments[0].as_number().is_some())),
    ("integer", 1, |machine| Ok(matches!(machine.arguments[0], Cell::Integer(_)))),
    ("float", 1, |machine| Ok(matches!(machine.arguments[0], Cell::Float(_)))),
    ("atomic", 1, |machine| Ok(is_atomic(machine.arguments[0]))),
    ("compound", 1, |machine| Ok(matches!(machine.arguments[0], Cell::Ground(_) | Cell::Built(_)))),
    ("callable", 1, |machine| Ok(machine.heap.open(machine.arguments[0]).is_some())),
    ("ground", 1, |machine| Ok(machine.heap.variables(machine.arguments[0], 1).is_empty())),
    ("is_list", 1, |machine| Ok(matches!(machine.heap.walk_list(machine.arguments[0], drop), Cell::Atom(Symbol::NIL)))),
    ("==", 2, |machine| Ok(order(machine).is_eq())),
    ("\\==", 2, |machine| Ok(order(machine).is_ne())),
    ("@<", 2, |machine| Ok(order(machine).is_lt())),
    ("@>", 2, |machine| Ok(order(machine).is_gt())),
    ("@=<", 2, |machine| Ok(order(machine).is_le())),
    ("@>=", 2, |machine| Ok(order(machine).is_ge())),
    ("functor", 3, functor),
    ("arg", 3, argument),
    ("=..", 2, univ),
    ("copy_term", 2, copy_term),
    ("term_variables", 2, term_variables),
    ("$skip_list", 3, skip_list),
    ("sort", 2, |machine| sort(machine, true)),
    ("msort", 2, |machine| sort(machine, false)),
    ("keysort", 2, keysort),
];

const MOST_ARGUMENTS: usize = 65_535;

fn is_atomic(cell: Cell<'_>) -> bool {
    matches!(cell, Cell::Atom(_) | Cell::Integer(_) | Cell::Float(_))
}

fn order(machine: &mut Machine<'_>) -> Ordering {
    machine.heap.compare(machine.arguments[0], machine.arguments[1])
}

fn functor(machine: &mut Machine<'_>) -> Result<bool> {
    let (term, name) = (machine.arguments[0], machine.arguments[1]);
    if !term.is_variable() {
        let (name, arity) = machine.heap.open(term).map_or((term, 0), |(own, _)| (Cell::Atom(own.name), own.arity));
        return Ok(machine.give(1, name)? && machine.give(2, Cell::Integer(arity as i64))?);
    }
    let arity = machine.integer(machine.arguments[2])?;
    let arity = usize::try_from(arity).map_err(|_| Error::domain("not_less_than_zero", arity.into()))?;
    let built = match structure_name(machine, name, arity)? {
        Some(name) => Cell::Built(machine.heap.allocate(Functor::new(name, arity))),
        None => name,
    };
    machine.heap.work += arity as u64;
    machine.give(0, built)
}

/// The name for a new structure, or `None` if the term is to be `name` itself.
fn structure_name<'a>(machine: &mut Machine<'a>, name: Cell<'a>, arity: usize) -> Result<Option<Symbol>> {
    match name {
        _ if !is_atomic(name) => Err(machine.wrong_type("atomic", name)),
        _ if arity == 0 => Ok(None),
        _ if arity > MOST_ARGUMENTS => Err(Error::representation("max_arity")),
        Cell::Atom(name) => Ok(Some(name)),
        _ => Err(machine.wrong_type("atom", name)),
    }
}

fn argument(machine: &mut Machine<'_>) -> Result<bool> {
    let (number, term) = (machine.integer(machine.arguments[0])?, machine.arguments[1]);
    match machine.heap.open(term).filter(|(functor, _)| functor.arity > 0) {
        None => Err(machine.wrong_type("compound", term)),
        Some((functor, _)) if number < 1 || number > functor.arity as i64 => Ok(false),
        Some((_, arguments)) => machine.give(2, machine.heap.argument(arguments, number as usize - 1)),
    }
}

fn univ(machine: &mut Machine<'_>) -> Result<bool> {
    let term = machine.arguments[0];
    if term.is_variable() {
        let items = machine.list(machine.arguments[1])?;
        let (&name, arguments) =
            items.split_first().ok_or_else(|| Error::domain("non_empty_list", crate::Term::NIL))?;
        let built =
            structure_name(machine, name, arguments.len())?.map_or(name, |name| machine.heap.build(name, arguments));
        return machine.give(0, built);
    }
    let mut items = vec![term];
    if let Some((functor, arguments)) = machine.heap.open(term) {
        items[0] = Cell::Atom(functor.name);
        items.extend((0..functor.arity).map(|position| machine.heap.argument(arguments, position)));
    }
    give_list(machine, items)
}

fn copy_term(machine: &mut Machine<'_>) -> Result<bool> {
    let root = machine.heap.copy(machine.arguments[0], &machine.context.limits)?;
    machine.give(1, Cell::Variable(root))
}

fn term_variables(machine: &mut Machine<'_>) -> Result<bool> {
    let variables = machine.heap.variables(machine.arguments[0], usize::MAX);
    give_list(machine, variables.entries().iter().map(|&(address, ())| Cell::Variable(address)).collect())
}

/// `'$skip_list'(List, Count, Rest)`: `List` has `Count` items before `Rest`.
fn skip_list(machine: &mut Machine<'_>) -> Result<bool> {
    let mut count = 0;
    let rest = machine.heap.walk_list(machine.arguments[0], |_| count += 1);
    Ok(machine.give(1, Cell::Integer(count))? && machine.give(2, rest)?)
}

fn sort(machine: &mut Machine<'_>, distinct: bool) -> Result<bool> {
    let items = machine.list(machine.arguments[0])?;
    let mut items = sorted_by_key(machine, items.into_iter().map(|item| (item, item)).collect())?;
    if distinct {
        items.dedup_by(|one, other| machine.heap.compare(*one, *other).is_eq());
    }
    give_list(machine, items)
}

fn keysort(machine: &mut Machine<'_>) -> Result<bool> {
    let mut keyed = Vec::new();
    for item in machine.list(machine.arguments[0])? {
        let (key, _) = machine.heap.pair(item, Symbol::MINUS).ok_or_else(|| machine.wrong_type("pair", item))?;
        keyed.push((key, item));
    }
    let items = sorted_by_key(machine, keyed)?;
    give_list(machine, items)
}

/// A stable merge sort. The standard one may panic if the order is inconsistent, as it is once the allowance is spent.
fn sorted_by_key<'a>(machine: &mut Machine<'a>, mut items: Vec<(Cell<'a>, Cell<'a>)>) -> Result<Vec<Cell<'a>>> {
    let (mut merged, mut width) = (Vec::with_capacity(items.len()), 1);
    while width < items.len() {
        for run in items.chunks(2 * width) {
            let (mut left, mut right) = run.split_at(width.min(run.len()));
            while let ([one, ..], [other, ..]) = (left, right) {
                let smaller = if machine.heap.compare(other.0, one.0).is_lt() { &mut right } else { &mut left };
                merged.extend(smaller.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        machine.check_limits()?;
        std::mem::swap(&mut items, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(items.into_iter().map(|(_, item)| item).collect())
}

/// Unifies the second argument with a list.
fn give_list<'a>(machine: &mut Machine<'a>, items: Vec<Cell<'a>>) -> Result<bool> {
    machine.heap.work += items.len() as u64;
    let list = machine.heap.build_list(items.into_iter());
    machine.give(1, list)
}
