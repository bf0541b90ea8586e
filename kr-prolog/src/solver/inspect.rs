//! Looking at terms on the heap: their order, their variables, and their types as built-in predicates need them.

use std::cmp::Ordering;

use super::Machine;
use super::heap::{Cell, Heap};
use crate::{Error, Result, SmallMap, Symbol};

impl<'a> Heap<'a> {
    /// The standard order: variables, numbers, atoms, then structures by arity, name and arguments.
    pub(super) fn compare(&mut self, left: Cell<'a>, right: Cell<'a>) -> Ordering {
        self.pending.clear();
        let mut next = Some((self.walk(left), self.walk(right)));
        while let Some((left, right)) = next {
            let order = match (left, right) {
                (Cell::Variable(one), Cell::Variable(other)) => one.cmp(&other),
                (Cell::Built(one), Cell::Built(other)) if one == other => Ordering::Equal,
                (Cell::Big(one), Cell::Big(other)) => {
                    self.work += u64::from(one.size() / 8);
                    one.compare(other)
                }
                (Cell::Big(big), Cell::Integer(_) | Cell::Float(_)) => big.sign(),
                (Cell::Integer(_) | Cell::Float(_), Cell::Big(big)) => big.sign().reverse(),
                _ => match (left.as_number(), right.as_number(), self.open(left), self.open(right)) {
                    (Some(one), Some(other), ..) => one.compare(other),
                    (.., Some((one, left)), Some((other, right))) if one == other => {
                        if !self.may_go_on(self.pending.len()) {
                            return Ordering::Equal;
                        }
                        for position in (0..one.arity).rev() {
                            self.pending.push((self.argument(left, position), self.argument(right, position)));
                        }
                        Ordering::Equal
                    }
                    (.., Some((one, _)), Some((other, _))) => {
                        one.arity.cmp(&other.arity).then_with(|| one.name.text().cmp(&other.name.text()))
                    }
                    _ => rank(left).cmp(&rank(right)),
                },
            };
            if order.is_ne() {
                return order;
            }
            next = self.pending.pop();
        }
        Ordering::Equal
    }

    /// The addresses of the first `most` distinct variables of a term, from left to right.
    pub(super) fn variables(&mut self, term: Cell<'a>, most: usize) -> SmallMap<usize, ()> {
        let (mut found, mut pending) = (SmallMap::default(), vec![self.walk(term)]);
        while let Some(cell) = pending.pop().filter(|_| found.len() < most) {
            match (cell, self.open(cell)) {
                (Cell::Variable(address), _) => drop(found.insert_new(address, ())),
                (Cell::Built(_), Some((functor, arguments))) if self.may_go_on(pending.len()) => {
                    pending.extend((0..functor.arity).rev().map(|position| self.argument(arguments, position)));
                }
                _ => {}
            }
        }
        found
    }

    /// Visits the items at the front of a list, and returns what follows them.
    pub(super) fn walk_list(&mut self, list: Cell<'a>, mut visit: impl FnMut(Cell<'a>)) -> Cell<'a> {
        let (mut rest, mut built) = (self.walk(list), 0);
        while let Some((item, tail)) = self.pair(rest, Symbol::CONS) {
            built += usize::from(matches!(rest, Cell::Built(_)));
            if built > self.cells.len() {
                break;
            }
            self.work += 1;
            visit(item);
            rest = tail;
        }
        rest
    }
}

fn rank(cell: Cell<'_>) -> u8 {
    match cell {
        Cell::Variable(_) => 0,
        _ if cell.is_number() => 1,
        _ => 2,
    }
}

impl<'a> Machine<'a> {
    /// The error for an argument of the wrong type, or for an unbound one.
    #[cold]
    pub(super) fn wrong_type(&mut self, expected: &str, found: Cell<'a>) -> Error {
        match self.heap.snapshot(found, &self.context.limits) {
            Ok(crate::Term::Variable(_)) => Error::instantiation(),
            Ok(found) => Error::wrong_type(expected, found),
            Err(error) => error,
        }
    }

    /// A count or a position. A big integer is out of every range, as the nearest small one is.
    pub(super) fn integer(&mut self, cell: Cell<'a>) -> Result<i64> {
        match cell {
            Cell::Big(big) => Ok(if big.is_negative() { i64::MIN } else { i64::MAX }),
            Cell::Integer(value) => Ok(value),
            other => Err(self.wrong_type("integer", other)),
        }
    }

    pub(super) fn list(&mut self, list: Cell<'a>) -> Result<Vec<Cell<'a>>> {
        let mut items = Vec::new();
        match self.heap.walk_list(list, |item| items.push(item)) {
            Cell::Atom(Symbol::NIL) => Ok(items),
            Cell::Variable(_) => Err(Error::instantiation()),
            _ => Err(self.wrong_type("list", list)),
        }
    }

    pub(super) fn give_list(&mut self, position: usize, items: Vec<Cell<'a>>) -> Result<bool> {
        self.heap.work += items.len() as u64;
        let list = self.heap.build_list(items.into_iter());
        self.give(position, list)
    }

    /// Unifies an argument of the running built-in predicate with its result.
    pub(super) fn give(&mut self, position: usize, result: Cell<'a>) -> Result<bool> {
        Ok(self.heap.unify(self.arguments[position], result))
    }
}
