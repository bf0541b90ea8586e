//! Putting the first objects on the grid.

use std::collections::VecDeque;

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Random, Symbol};
use conatus_source::Diagnostic;

use super::parameters::{DEFAULT_TYPE, Parameters, Placing};
use super::{Cell, Grid, Object};

/// Listed objects come first, so that seeded ones keep clear of them.
pub(super) fn furnish(parameters: &Parameters, mut random: Random) -> Result<Grid, Diagnostic> {
    let mut grid = Grid::new(parameters.width, parameters.height);
    let requests = || Object::ALL.into_iter().zip(&parameters.objects);
    for (object, (placing, span)) in requests() {
        if let Placing::Listed(cells) = placing {
            place_listed(&mut grid, object, cells).map_err(|error| error.at(*span))?;
        }
    }
    for (object, (placing, span)) in requests() {
        if let Placing::Seeded(count @ 1..) = *placing {
            place_seeded(&mut grid, object, count as usize, &mut random).map_err(|error| error.at(*span))?;
        }
    }
    Ok(grid)
}

fn place_listed(grid: &mut Grid, object: Object, cells: &[(Cell, Symbol)]) -> Result<(), Diagnostic> {
    for &(cell, kind) in cells {
        let error = |fault: &str| {
            Diagnostic::error("bad-parameter", format!("the {} at [{},{}] {fault}", object.name(), cell.x, cell.y))
        };
        if !grid.contains(cell) {
            let corner = format!("[{},{}]", grid.width() - 1, grid.height() - 1);
            return Err(error("is off the grid").hint(format!("cells run from [0,0] to {corner}")));
        }
        if let Some(other) = grid.object_at(cell) {
            return Err(error(&format!("shares its cell with a {}", other.name()))
                .hint("a cell holds one object, and [0,0] holds a trap unless `traps` says otherwise"));
        }
        grid.layer_mut(object).insert(cell, kind);
    }
    Ok(())
}

fn place_seeded(grid: &mut Grid, object: Object, count: usize, random: &mut Random) -> Result<(), Diagnostic> {
    let (name, width, height) = (object.name(), grid.width(), grid.height());
    let too_many = |reason: String| {
        Diagnostic::error(
            "bad-parameter",
            format!("{count} {name}s do not fit on the {width} by {height} grid{reason}"),
        )
        .hint("ask for fewer, or raise `gridWidth` and `gridHeight`")
    };
    let free = width * height - Object::ALL.into_iter().map(|object| grid.count(object) as i64).sum::<i64>();
    if count as i64 > free {
        return Err(too_many(format!(": the number of free cells is {free}")));
    }
    let mut cells = shuffled_cells(width, height, random);
    if object == Object::Stone {
        let missing = place_stones(grid, count, &mut cells);
        return if missing == 0 { Ok(()) } else { Err(too_many(" without walling a part of it off".into())) };
    }
    let chosen: Vec<_> = cells.filter(|&cell| grid.object_at(cell).is_none()).take(count).collect();
    let kind = Symbol::new(DEFAULT_TYPE);
    chosen.into_iter().for_each(|cell| grid.layer_mut(object).insert(cell, kind));
    Ok(())
}

/// A Fisher-Yates shuffle that stores only its swaps, so that it costs in proportion to the cells drawn.
fn shuffled_cells(width: i64, height: i64, random: &mut Random) -> impl Iterator<Item = Cell> {
    let mut swapped = FastMap::default();
    (0..width * height).rev().map(move |last| {
        let drawn = random.below(last as u64 + 1) as i64;
        let replacement = swapped.get(&last).copied().unwrap_or(last);
        let index = swapped.insert(drawn, replacement).unwrap_or(drawn);
        Cell { x: index % width, y: index / width }
    })
}

/// Places stones where they cut no cell off from another, and says how many found no such place.
fn place_stones(grid: &mut Grid, mut missing: usize, cells: &mut impl Iterator<Item = Cell>) -> usize {
    let kind = Symbol::new(DEFAULT_TYPE);
    let mut walls = Walls { parents: vec![EDGE], stones: FastMap::default() };
    grid.layer(Object::Stone).iter().for_each(|(cell, _)| walls.add(grid, cell));
    // A cell that was passed over can become safe only when a stone comes next to it.
    let mut second_chances = VecDeque::new();
    while missing > 0 {
        let Some(cell) = cells.next().or_else(|| second_chances.pop_front()) else { break };
        if grid.object_at(cell).is_none() && !walls.would_close(grid, cell) {
            walls.add(grid, cell);
            grid.layer_mut(Object::Stone).insert(cell, kind);
            second_chances.extend(RING.map(|step| cell.moved(step)).into_iter().filter(|&near| grid.contains(near)));
            missing -= 1;
        }
    }
    missing
}

/// Disjoint sets of stones that touch, also at a corner. The edge of the grid is one wall.
struct Walls {
    parents: Vec<usize>,
    stones: FastMap<Cell, usize>,
}

const EDGE: usize = 0;
/// Clockwise from the north, so the even positions are the four sides.
const RING: [(i64, i64); 8] = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1)];

impl Walls {
    fn add(&mut self, grid: &Grid, cell: Cell) {
        let stone = self.parents.len();
        let touched = self.around(grid, cell);
        let root = touched.into_iter().flatten().min().unwrap_or(stone);
        touched.into_iter().flatten().for_each(|wall| self.parents[wall] = root);
        self.parents.push(root);
        self.stones.insert(cell, stone);
    }

    /// Whether a stone here would touch one wall on two separate sides, and so enclose something.
    fn would_close(&mut self, grid: &Grid, cell: Cell) -> bool {
        let ring = self.around(grid, cell);
        let is_open = |position: usize| ring[position % 8].is_none();
        // A free corner between two blocked sides is no opening.
        let follows_opening = |at: usize| is_open(at + 7) && (at % 2 == 1 || is_open(at + 6));
        let walls: Vec<_> = (0..8).filter(|&at| follows_opening(at)).filter_map(|at| ring[at]).collect();
        (1..walls.len()).any(|later| walls[..later].contains(&walls[later]))
    }

    /// The wall that each neighbouring cell belongs to.
    fn around(&mut self, grid: &Grid, cell: Cell) -> [Option<usize>; 8] {
        RING.map(|step| cell.moved(step)).map(|near| {
            let mut wall = if grid.contains(near) { *self.stones.get(&near)? } else { EDGE };
            while self.parents[wall] != wall {
                self.parents[wall] = self.parents[self.parents[wall]];
                wall = self.parents[wall];
            }
            Some(wall)
        })
    }
}
