//! The operators that a query reads and writes with.

use super::Definitions;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::syntax::{Associativity, Operator, Operators};
use crate::{Error, Result, Symbol};

pub(super) const DEFINITIONS: Definitions = &[("op", 3, define), ("$operators", 4, list)];

impl Machine<'_> {
    pub(super) fn operators(&self) -> &Operators {
        self.operators.as_deref().unwrap_or_else(|| self.knowledge.base(self.source).operators())
    }
}

/// The program has been read by now, so as a goal this holds for the rest of the query.
fn define(machine: &mut Machine<'_>) -> Result<bool> {
    let (level, kind, names) = (machine.arguments[0], machine.arguments[1], machine.arguments[2]);
    machine.integer(level)?;
    machine.atom(kind)?;
    let operator = Operator { priority: priority(machine, level)?, associativity: associativity(machine, kind)? };
    let is_one = matches!(names, Cell::Atom(name) if name != Symbol::NIL);
    for name in if is_one { vec![names] } else { machine.list(names)? } {
        let name = machine.atom(name)?;
        if let Some(action) = machine.operators().refuses(name, operator) {
            return Err(Error::permission(action, "operator", name.into()));
        }
        let mut operators = machine.operators.take().unwrap_or_else(|| Box::new(machine.operators().clone()));
        operators.define(name, operator);
        machine.operators = Some(operators);
    }
    Ok(true)
}

/// `'$operators'(Priority, Type, Name, All)` checks the arguments of `current_op/3` and gives its candidates.
fn list(machine: &mut Machine<'_>) -> Result<bool> {
    let (level, kind, name) = (machine.arguments[0], machine.arguments[1], machine.arguments[2]);
    (!level.is_variable()).then(|| priority(machine, level)).transpose()?;
    (!kind.is_variable()).then(|| associativity(machine, kind)).transpose()?;
    let wanted = (!name.is_variable()).then(|| machine.atom(name)).transpose()?;
    let all = machine.operators().all();
    machine.heap.work += all.len() as u64;
    let rows =
        all.into_iter().filter(|(name, _)| wanted.is_none_or(|wanted| wanted == *name)).map(|(name, operator)| {
            let kind = Cell::Atom(Symbol::new(operator.associativity.name()));
            machine.heap.build(Symbol::new("op"), &[Cell::Integer(operator.priority.into()), kind, Cell::Atom(name)])
        });
    let rows = rows.collect();
    machine.give_list(3, rows)
}

fn priority<'a>(machine: &mut Machine<'a>, cell: Cell<'a>) -> Result<u16> {
    match cell {
        Cell::Integer(priority @ 0..=1200) => Ok(priority as u16),
        _ => Err(machine.outside_domain("operator_priority", cell)),
    }
}

fn associativity<'a>(machine: &mut Machine<'a>, cell: Cell<'a>) -> Result<Associativity> {
    match cell {
        Cell::Atom(name) if let Some(associativity) = Associativity::from_name(&name.text()) => Ok(associativity),
        _ => Err(machine.outside_domain("operator_specifier", cell)),
    }
}
