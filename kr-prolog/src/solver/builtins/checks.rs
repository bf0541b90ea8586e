//! The standard errors for arguments of the wrong type.

use super::Definitions;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::{Error, Result, Symbol};

pub(super) const DEFINITIONS: Definitions =
    &[("$must_be", 2, |machine| check(machine, false)), ("$may_be", 2, |machine| check(machine, true))];

/// `'$must_be'(Type, Value)` for the library. With `may_be_unbound`, the value need only be able to become one.
fn check(machine: &mut Machine<'_>, may_be_unbound: bool) -> Result<bool> {
    let (Cell::Atom(kind), value) = (machine.arguments[0], machine.arguments[1]) else { return Ok(false) };
    if may_be_unbound && value.is_variable() {
        return Ok(true);
    }
    let checked = match &*kind.text() {
        "natural" => machine.natural(value).map(drop),
        "list" if may_be_unbound => machine.partial_list(value).map(drop),
        "list" => machine.list(value).map(drop),
        "integer" if value.is_integer() => Ok(()),
        "number" if value.is_number() => Ok(()),
        "atom" => machine.atom(value).map(drop),
        "callable" if machine.heap.open(value).is_some() => Ok(()),
        "indicator" if machine.heap.pair(value, Symbol::DIVIDE).is_some() => Ok(()),
        "indicator" => Err(machine.wrong_type("predicate_indicator", value)),
        kind => Err(machine.wrong_type(kind, value)),
    };
    checked.map(|()| true).map_err(|error| match machine.caller.head.functor() {
        Some(predicate) => error.raised_by(predicate),
        None => error,
    })
}

impl<'a> Machine<'a> {
    /// The error for an argument of the right type and the wrong value.
    #[cold]
    pub(super) fn outside_domain(&mut self, expected: &str, found: Cell<'a>) -> Error {
        self.heap
            .snapshot(found, &self.context.limits)
            .map_or_else(|error| error, |found| Error::domain(expected, found))
    }

    pub(super) fn natural(&mut self, cell: Cell<'a>) -> Result<usize> {
        usize::try_from(self.integer(cell)?).map_err(|_| self.outside_domain("not_less_than_zero", cell))
    }

    pub(super) fn atom(&mut self, cell: Cell<'a>) -> Result<Symbol> {
        match cell {
            Cell::Atom(name) => Ok(name),
            other => Err(self.wrong_type("atom", other)),
        }
    }

    /// The items at the front of a list that may end in a variable.
    pub(super) fn partial_list(&mut self, list: Cell<'a>) -> Result<Vec<Cell<'a>>> {
        let mut items = Vec::new();
        match self.heap.walk_list(list, |item| items.push(item)) {
            Cell::Atom(Symbol::NIL) | Cell::Variable(_) => Ok(items),
            _ => Err(self.wrong_type("list", list)),
        }
    }

    /// The standard has a whole body rejected, before any of it runs, if a number stands for one of its goals.
    pub(in crate::solver) fn check_body(&mut self, body: Cell<'a>) -> Result<()> {
        let mut pending: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![body];
        while let Some(goal) = pending.pop() {
            match self.heap.open(goal) {
                None if goal.is_number() => return Err(self.wrong_type("callable", body)),
                Some((functor, arguments))
                    if functor.arity == 2
                        && matches!(
                            functor.name,
                            Symbol::COMMA | Symbol::SEMICOLON | Symbol::ARROW | Symbol::SOFT_ARROW
                        ) =>
                {
                    if !self.heap.may_go_on(pending.len()) {
                        self.check_limits()?;
                    }
                    pending.extend([1, 0].map(|position| self.heap.argument(arguments, position)));
                }
                _ => {}
            }
        }
        Ok(())
    }
}
