//! The standard order of terms, and sorting by it.

use std::cmp::Ordering;

use super::Definitions;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::{Error, Result, Symbol};

pub(super) const DEFINITIONS: Definitions = &[
    ("==", 2, |machine| Ok(order(machine).is_eq())),
    ("\\==", 2, |machine| Ok(order(machine).is_ne())),
    ("@<", 2, |machine| Ok(order(machine).is_lt())),
    ("@>", 2, |machine| Ok(order(machine).is_gt())),
    ("@=<", 2, |machine| Ok(order(machine).is_le())),
    ("@>=", 2, |machine| Ok(order(machine).is_ge())),
    ("=@=", 2, are_variants),
    ("\\=@=", 2, |machine| are_variants(machine).map(|alike| !alike)),
    ("compare", 3, compare),
    ("sort", 2, |machine| sort(machine, 0, Ordering::Less, true)),
    ("msort", 2, |machine| sort(machine, 0, Ordering::Less, false)),
    ("sort", 4, sort_on_key),
    ("keysort", 2, keysort),
];

/// An item after its key.
type Keyed<'a> = (Cell<'a>, Cell<'a>);

fn order(machine: &mut Machine<'_>) -> Ordering {
    machine.heap.compare(machine.arguments[0], machine.arguments[1])
}

fn are_variants(machine: &mut Machine<'_>) -> Result<bool> {
    Ok(machine.whole_term(machine.arguments[0])?.normalised() == machine.whole_term(machine.arguments[1])?.normalised())
}

fn compare(machine: &mut Machine<'_>) -> Result<bool> {
    let (given, names) = (machine.arguments[0], [Symbol::LESS, Symbol::UNIFY, Symbol::GREATER]);
    if !given.is_variable() && !names.contains(&machine.atom(given)?) {
        return Err(machine.outside_domain("order", given));
    }
    let order = machine.heap.compare(machine.arguments[1], machine.arguments[2]);
    machine.give(0, Cell::Atom(names[(order as i8 + 1) as usize]))
}

fn sort_on_key(machine: &mut Machine<'_>) -> Result<bool> {
    let (key, order) = (machine.natural(machine.arguments[0])?, machine.arguments[1]);
    let (first, distinct) = match &*machine.atom(order)?.text() {
        "@<" => (Ordering::Less, true),
        "@=<" => (Ordering::Less, false),
        "@>" => (Ordering::Greater, true),
        "@>=" => (Ordering::Greater, false),
        _ => return Err(machine.outside_domain("order", order)),
    };
    machine.arguments.drain(..2);
    sort(machine, key, first, distinct)
}

/// Sorts on the argument at `key`, or on the whole item if that is zero.
fn sort(machine: &mut Machine<'_>, key: usize, first: Ordering, distinct: bool) -> Result<bool> {
    let mut keyed = Vec::new();
    for item in machine.list(machine.arguments[0])? {
        keyed.push(match machine.heap.open(item).filter(|(functor, _)| functor.arity > 0) {
            _ if key == 0 => (item, item),
            Some((functor, arguments)) if key <= functor.arity => (machine.heap.argument(arguments, key - 1), item),
            Some(_) => return Err(Error::missing_argument(key, machine.whole_term(item)?)),
            None => return Err(machine.wrong_type("compound", item)),
        });
    }
    machine.partial_list(machine.arguments[1])?;
    let mut keyed = sorted(machine, keyed, first)?;
    if distinct {
        keyed.dedup_by(|one, other| machine.heap.compare(one.0, other.0).is_eq());
    }
    machine.give_list(1, keyed.into_iter().map(|(_, item)| item).collect())
}

fn keysort(machine: &mut Machine<'_>) -> Result<bool> {
    let (items, given) = (machine.list(machine.arguments[0])?, machine.partial_list(machine.arguments[1])?);
    for item in items.into_iter().chain(given.into_iter().filter(|item| !item.is_variable())) {
        machine.heap.pair(item, Symbol::MINUS).ok_or_else(|| machine.wrong_type("pair", item))?;
    }
    sort(machine, 1, Ordering::Less, false)
}

/// A stable merge sort. The standard one may panic if the order is inconsistent, as it is once the allowance is spent.
fn sorted<'a>(machine: &mut Machine<'a>, mut items: Vec<Keyed<'a>>, first: Ordering) -> Result<Vec<Keyed<'a>>> {
    let (mut merged, mut width) = (Vec::with_capacity(items.len()), 1);
    while width < items.len() {
        for run in items.chunks(2 * width) {
            let (mut left, mut right) = run.split_at(width.min(run.len()));
            while let ([one, ..], [other, ..]) = (left, right) {
                let earlier = if machine.heap.compare(other.0, one.0) == first { &mut right } else { &mut left };
                merged.extend(earlier.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        machine.check_limits()?;
        std::mem::swap(&mut items, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(items)
}
