//! Collecting solutions across backtracking, for `findall/3` and what is built on it.

use super::Definitions;
use crate::Result;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::solver::transfer::moved;

pub(super) const DEFINITIONS: Definitions = &[("$open_bag", 0, open), ("$bag", 1, add), ("$close_bag", 1, close)];

/// Copies of solutions, addressed from the start of `cells`.
#[derive(Debug, Default)]
pub(crate) struct Bag<'a> {
    cells: Vec<Cell<'a>>,
    roots: Vec<usize>,
    /// The cells of the bags that this one is nested in.
    outer: usize,
}

impl Bag<'_> {
    pub(crate) fn cells_held(&self) -> usize {
        self.outer + self.cells.len() + self.roots.len() + size_of::<Self>() / size_of::<Cell<'_>>()
    }
}

fn open(machine: &mut Machine<'_>) -> Result<bool> {
    let outer = machine.bags.last().map_or(0, Bag::cells_held);
    machine.bags.push(Bag { outer, ..Bag::default() });
    Ok(true)
}

fn add(machine: &mut Machine<'_>) -> Result<bool> {
    let root = machine.heap.copy(machine.arguments[0], &machine.context.limits)?;
    let Some(bag) = machine.bags.last_mut() else { return Ok(false) };
    let start = bag.cells.len();
    bag.roots.push(start);
    bag.cells.extend(machine.heap.cells.drain(root..).map(|cell| moved(cell, root, start)));
    Ok(true)
}

fn close(machine: &mut Machine<'_>) -> Result<bool> {
    let Some(bag) = machine.bags.pop() else { return Ok(false) };
    let start = machine.heap.cells.len();
    machine.heap.cells.extend(bag.cells.iter().map(|&cell| moved(cell, 0, start)));
    let list = machine.heap.build_list(bag.roots.iter().map(|&root| moved(bag.cells[root], 0, start)));
    machine.give(0, list)
}
