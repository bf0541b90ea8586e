//! Type tests, and building and taking apart terms.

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
    ("number", 1, |machine| Ok(machine.arguments[0].is_number())),
    ("integer", 1, |machine| Ok(machine.arguments[0].is_integer())),
    ("float", 1, |machine| Ok(matches!(machine.arguments[0], Cell::Float(_)))),
    ("atomic", 1, |machine| Ok(machine.arguments[0].is_atomic())),
    ("compound", 1, |machine| Ok(matches!(machine.arguments[0], Cell::Ground(_) | Cell::Built(_)))),
    ("callable", 1, |machine| Ok(machine.heap.open(machine.arguments[0]).is_some())),
    ("ground", 1, |machine| Ok(machine.heap.variables(machine.arguments[0], 1).is_empty())),
    ("is_list", 1, |machine| Ok(matches!(machine.heap.walk_list(machine.arguments[0], drop), Cell::Atom(Symbol::NIL)))),
    ("functor", 3, functor),
    ("arg", 3, argument),
    ("=..", 2, univ),
    ("copy_term", 2, copy_term),
    ("term_variables", 2, term_variables),
    ("$skip_list", 3, skip_list),
];

const MOST_ARGUMENTS: usize = 65_535;

fn functor(machine: &mut Machine<'_>) -> Result<bool> {
    let (term, name) = (machine.arguments[0], machine.arguments[1]);
    if !term.is_variable() {
        let (name, arity) = machine.heap.open(term).map_or((term, 0), |(own, _)| (Cell::Atom(own.name), own.arity));
        return Ok(machine.give(1, name)? && machine.give(2, Cell::Integer(arity as i64))?);
    }
    if name.is_variable() {
        return Err(Error::instantiation());
    }
    let arity = machine.natural(machine.arguments[2])?;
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
        _ if !name.is_atomic() => Err(machine.wrong_type("atomic", name)),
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
        Some(_) if number < 0 => Err(machine.outside_domain("not_less_than_zero", machine.arguments[0])),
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
    machine.partial_list(machine.arguments[1])?;
    let mut items = vec![term];
    if let Some((functor, arguments)) = machine.heap.open(term) {
        items[0] = Cell::Atom(functor.name);
        items.extend((0..functor.arity).map(|position| machine.heap.argument(arguments, position)));
    }
    machine.give_list(1, items)
}

fn copy_term(machine: &mut Machine<'_>) -> Result<bool> {
    let root = machine.heap.copy(machine.arguments[0], &machine.context.limits)?;
    machine.give(1, Cell::Variable(root))
}

fn term_variables(machine: &mut Machine<'_>) -> Result<bool> {
    machine.partial_list(machine.arguments[1])?;
    let variables = machine.heap.variables(machine.arguments[0], usize::MAX);
    machine.give_list(1, variables.entries().iter().map(|&(address, ())| Cell::Variable(address)).collect())
}

/// `'$skip_list'(List, Count, Rest)`: `List` has `Count` items before `Rest`.
fn skip_list(machine: &mut Machine<'_>) -> Result<bool> {
    let mut count = 0;
    let rest = machine.heap.walk_list(machine.arguments[0], |_| count += 1);
    Ok(machine.give(1, Cell::Integer(count))? && machine.give(2, rest)?)
}
