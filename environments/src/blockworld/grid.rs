//! The grid and what lies on it. Only occupied cells take memory.

use std::collections::BTreeMap;

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::hashing::FastMap;

#[derive(Clone, Debug)]
pub struct Grid {
    width: i64,
    height: i64,
    layers: [Layer; 3],
}

/// `x` grows to the east and `y` to the south.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub x: i64,
    pub y: i64,
}

/// A cell holds at most one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    Trap,
    Stone,
    Bomb,
}

/// At most one name on each cell, remembered in order of creation.
#[derive(Clone, Debug, Default)]
pub(super) struct Layer {
    by_age: BTreeMap<u64, (Cell, Symbol)>,
    by_cell: FastMap<Cell, (u64, Symbol)>,
    created: u64,
}

impl Grid {
    pub(super) fn new(width: i64, height: i64) -> Grid {
        Grid { width, height, layers: Default::default() }
    }

    pub fn width(&self) -> i64 {
        self.width
    }

    pub fn height(&self) -> i64 {
        self.height
    }

    pub fn contains(&self, cell: Cell) -> bool {
        (0..self.width).contains(&cell.x) && (0..self.height).contains(&cell.y)
    }

    pub fn object_at(&self, cell: Cell) -> Option<Object> {
        Object::ALL.into_iter().find(|&object| self.layer(object).get(cell).is_some())
    }

    pub fn count(&self, object: Object) -> usize {
        self.layer(object).by_cell.len()
    }

    pub(super) fn layer(&self, object: Object) -> &Layer {
        &self.layers[object as usize]
    }

    pub(super) fn layer_mut(&mut self, object: Object) -> &mut Layer {
        &mut self.layers[object as usize]
    }
}

impl Cell {
    pub(super) fn moved(self, (east, south): (i64, i64)) -> Cell {
        Cell { x: self.x + east, y: self.y + south }
    }
}

impl Object {
    pub const ALL: [Object; 3] = [Object::Trap, Object::Stone, Object::Bomb];

    pub fn name(self) -> &'static str {
        match self {
            Object::Trap => "trap",
            Object::Stone => "stone",
            Object::Bomb => "bomb",
        }
    }

    /// The events for its coming and its going.
    pub(super) fn events(self) -> (&'static str, &'static str) {
        match self {
            Object::Trap => ("trapAt", "trapRemovedAt"),
            Object::Stone => ("wallAt", "wallRemovedAt"),
            Object::Bomb => ("bombAt", "bombRemovedAt"),
        }
    }
}

impl Layer {
    pub(super) fn get(&self, cell: Cell) -> Option<Symbol> {
        self.by_cell.get(&cell).map(|&(_, name)| name)
    }

    /// The caller has made sure that the cell is free.
    pub(super) fn insert(&mut self, cell: Cell, name: Symbol) {
        self.created += 1;
        self.by_age.insert(self.created, (cell, name));
        self.by_cell.insert(cell, (self.created, name));
    }

    pub(super) fn remove(&mut self, cell: Cell) -> Option<Symbol> {
        let (age, name) = self.by_cell.remove(&cell)?;
        self.by_age.remove(&age);
        Some(name)
    }

    /// Moves a name to a free cell. It keeps its place in the order.
    pub(super) fn shift(&mut self, from: Cell, to: Cell) {
        if let Some((age, name)) = self.by_cell.remove(&from) {
            self.by_age.insert(age, (to, name));
            self.by_cell.insert(to, (age, name));
        }
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (Cell, Symbol)> {
        self.by_age.values().copied()
    }

    /// What lies at a Euclidean distance of at most `range`, in order of creation.
    pub(super) fn within(&self, centre: Cell, range: i64) -> Vec<(Cell, Symbol)> {
        let is_near = |cell: Cell| (cell.x - centre.x).pow(2) + (cell.y - centre.y).pow(2) <= range.pow(2);
        if (self.by_cell.len() as i64) < (2 * range + 1).pow(2) {
            return self.iter().filter(|&(cell, _)| is_near(cell)).collect();
        }
        // On a crowded grid it is cheaper to look at the cells around the centre.
        let square = (-range..=range).flat_map(|east| (-range..=range).map(move |south| centre.moved((east, south))));
        let mut found: Vec<_> =
            square.filter(|&cell| is_near(cell)).filter_map(|cell| Some((cell, *self.by_cell.get(&cell)?))).collect();
        found.sort_unstable_by_key(|&(_, (age, _))| age);
        found.into_iter().map(|(cell, (_, name))| (cell, name)).collect()
    }
}
