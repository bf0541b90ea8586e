//! Telling and avoiding cyclic terms.

use super::Definitions;
use crate::Result;
use crate::hashing::FastMap;
use crate::solver::Machine;
use crate::solver::heap::Cell;

pub(super) const DEFINITIONS: Definitions =
    &[("acyclic_term", 1, is_acyclic), ("unify_with_occurs_check", 2, unify_with_occurs_check)];

/// A search in depth, which meets a structure that it is still inside only on a cycle.
fn is_acyclic(machine: &mut Machine<'_>) -> Result<bool> {
    let (mut is_inside, mut pending) = (FastMap::default(), vec![(machine.arguments[0], true)]);
    while let Some((cell, enters)) = pending.pop() {
        let (Cell::Built(structure), Some((functor, arguments))) = (cell, machine.heap.open(cell)) else { continue };
        match (enters, is_inside.get(&structure)) {
            (true, Some(true)) => return Ok(false),
            (true, Some(false)) => continue,
            (true, None) => {
                machine.count_inference()?;
                pending.push((cell, false));
                pending.extend((0..functor.arity).map(|position| (machine.heap.argument(arguments, position), true)));
            }
            (false, _) => {}
        }
        is_inside.insert(structure, enters);
    }
    Ok(true)
}

fn unify_with_occurs_check(machine: &mut Machine<'_>) -> Result<bool> {
    let mut pending = vec![(machine.arguments[0], machine.arguments[1])];
    while let Some((left, right)) = pending.pop() {
        if !machine.heap.may_go_on(pending.len()) {
            machine.check_limits()?;
        }
        let heap = &mut machine.heap;
        let (left, right) = (heap.walk(left), heap.walk(right));
        match (left, right, heap.open(left), heap.open(right)) {
            (Cell::Variable(address), value @ Cell::Built(_), ..)
            | (value @ Cell::Built(_), Cell::Variable(address), ..)
                if heap.variables(value, usize::MAX).contains(&address) =>
            {
                return Ok(false);
            }
            (Cell::Built(_), Cell::Built(_), Some((one, left)), Some((other, right))) if one == other => {
                pending.extend((0..one.arity).map(|at| (heap.argument(left, at), heap.argument(right, at))));
            }
            _ if heap.unify(left, right) => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
