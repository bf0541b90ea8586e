//! The ground of a gold field, and ways across it.

use std::collections::VecDeque;

use crate::Cell;

/// With the names of the actions that move that way.
const DIRECTIONS: [(&str, i64, i64); 4] = [("up", 0, -1), ("down", 0, 1), ("left", -1, 0), ("right", 1, 0)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ground {
    Bare,
    Tree,
    Gold,
    Depot,
}

#[derive(Clone, Debug)]
pub(super) struct Terrain {
    pub(super) width: i64,
    pub(super) height: i64,
    cells: Vec<Ground>,
}

impl Terrain {
    pub(super) fn new(width: i64, height: i64) -> Terrain {
        Terrain { width, height, cells: vec![Ground::Bare; (width * height) as usize] }
    }

    /// `None` off the field.
    pub(super) fn at(&self, cell: Cell) -> Option<Ground> {
        self.index(cell).map(|index| self.cells[index])
    }

    pub(super) fn set(&mut self, cell: Cell, ground: Ground) {
        if let Some(index) = self.index(cell) {
            self.cells[index] = ground;
        }
    }

    pub(super) fn is_passable(&self, cell: Cell) -> bool {
        self.at(cell).is_some_and(|ground| ground != Ground::Tree)
    }

    /// Row by row.
    pub(super) fn all(&self, ground: Ground) -> impl Iterator<Item = Cell> {
        let found = (0..).zip(&self.cells).filter(move |(_, held)| **held == ground);
        found.map(|(index, _)| Cell { x: index % self.width, y: index / self.width })
    }

    /// The cells that can be reached from `start`, nearest first, each with its number of steps.
    pub(super) fn spread(&self, start: Cell) -> impl Iterator<Item = (Cell, i64)> {
        let mut seen = vec![false; self.cells.len()];
        let mut is_new = move |cell| {
            self.is_passable(cell) && self.index(cell).is_some_and(|index| !std::mem::replace(&mut seen[index], true))
        };
        let mut queue: VecDeque<_> = is_new(start).then_some((start, 0)).into_iter().collect();
        std::iter::from_fn(move || {
            let (cell, steps) = queue.pop_front()?;
            queue.extend(neighbours(cell).filter(|&(_, next)| is_new(next)).map(|(_, next)| (next, steps + 1)));
            Some((cell, steps))
        })
    }

    /// The first move of a shortest way, with the length of the way. `None` if there is no way, or no need of one.
    pub(super) fn way(&self, from: Cell, to: Cell) -> Option<(&'static str, i64)> {
        let towards =
            |(cell, steps)| neighbours(from).find(|&(_, next)| next == cell).map(|(name, _)| (name, steps + 1));
        self.spread(to).filter(|_| from != to).find_map(towards)
    }

    fn index(&self, Cell { x, y }: Cell) -> Option<usize> {
        ((0..self.width).contains(&x) && (0..self.height).contains(&y)).then(|| (y * self.width + x) as usize)
    }
}

pub(super) fn neighbours(Cell { x, y }: Cell) -> impl Iterator<Item = (&'static str, Cell)> {
    DIRECTIONS.into_iter().map(move |(name, across, down)| (name, Cell { x: x + across, y: y + down }))
}
