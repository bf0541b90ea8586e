//! One picture for `--watch`, as lines that fit the screen.

use std::collections::VecDeque;
use std::ops::Range;

use conatus_environments::blockworld::{Blockworld, Body, Cell, Object};
use conatus_source::printable;
use crossterm::style::{Color, StyledContent, Stylize};

/// The blank line, the two borders and the two lines under the grid.
const FRAME_ROWS: usize = 5;
/// What a tall grid leaves for printed lines.
const FEWEST_PRINTED_ROWS: usize = 2;
const LEGEND: &str = "<> bomb   () trap   ## stone   * beside a robot: it carries a bomb";

#[derive(Debug)]
pub(super) struct Painter {
    colour: bool,
    /// The north-west cell of the part that is shown.
    corner: Cell,
}

impl Painter {
    pub(super) fn new(colour: bool) -> Painter {
        Painter { colour, corner: Cell { x: 0, y: 0 } }
    }

    pub(super) fn frame(
        &mut self,
        world: Option<&Blockworld>,
        printed: &VecDeque<String>,
        (columns, rows): (usize, usize),
    ) -> Vec<String> {
        let mut lines = vec![String::new()];
        match world {
            Some(world) => lines.extend(self.grid(world, columns, rows)),
            None => lines.push(cut("This system has no grid, so here is only what its agents print.", columns)),
        }
        let room = rows.saturating_sub(lines.len());
        lines.extend(printed.iter().skip(printed.len().saturating_sub(room)).map(|line| cut(line, columns)));
        lines.truncate(rows);
        lines
    }

    fn grid(&mut self, world: &Blockworld, columns: usize, rows: usize) -> Vec<String> {
        let grid = world.grid();
        let followed = world.bodies().next().map(|body| body.cell);
        let across = window(self.corner.x, columns.saturating_sub(2) / 2, grid.width(), followed.map(|cell| cell.x));
        let room = rows.saturating_sub(FRAME_ROWS + FEWEST_PRINTED_ROWS);
        let down = window(self.corner.y, room, grid.height(), followed.map(|cell| cell.y));
        self.corner = Cell { x: across.start, y: down.start };

        let border = "──".repeat(across.clone().count());
        let row = |y| across.clone().map(|x| self.cell(world, Cell { x, y })).collect::<String>();
        let mut lines = vec![format!("┌{border}┐")];
        lines.extend(down.clone().map(|y| format!("│{}│", row(y))));
        lines.push(format!("└{border}┘"));

        let (lying, carried, disposed) = (grid.count(Object::Bomb), world.carried(), world.disposed());
        let mut status = format!("bombs: {lying} lying, {carried} carried, {disposed} disposed of");
        if (across.end - across.start, down.end - down.start) != (grid.width(), grid.height()) {
            let (west, east, north, south) = (across.start, across.end - 1, down.start, down.end - 1);
            status += &format!("   showing [{west},{north}] to [{east},{south}]");
        }
        lines.extend([cut(&status, columns), cut(LEGEND, columns)]);
        lines
    }

    /// Two columns, which make a cell about square.
    fn cell(&self, world: &Blockworld, cell: Cell) -> String {
        let look = match (world.body_at(cell), world.grid().object_at(cell)) {
            (Some(body), _) => robot(body),
            (None, Some(Object::Bomb)) => String::from("<>").red().bold(),
            (None, Some(Object::Trap)) => String::from("()").yellow().bold(),
            (None, Some(Object::Stone)) => String::from("##").stylize(),
            (None, None) => String::from(" .").dark_grey(),
        };
        if self.colour { look.to_string() } else { look.content().clone() }
    }
}

/// The first and last letters of its name, which tell `w1` from `w2`.
fn robot(body: &Body) -> StyledContent<String> {
    let name = body.name.text();
    // Other letters may be wider than a column.
    let mut letters = name.chars().map(|letter| if letter.is_ascii_graphic() { letter } else { '@' });
    let (first, last) = (letters.next().unwrap_or('@'), letters.next_back());
    let label = match (body.bomb, last) {
        (Some(_), Some(last)) if last.is_ascii_digit() => format!("*{last}"),
        (Some(_), _) => format!("*{first}"),
        (None, _) => format!("{first}{}", last.unwrap_or(' ')),
    };
    let shade = match body.colour {
        "army" => 58,
        "blue" => 26,
        "gray" => 242,
        "green" => 28,
        "orange" => 166,
        "pink" => 168,
        "purple" => 91,
        "teal" => 30,
        "yellow" => 136,
        _ => 124,
    };
    label.white().on(Color::AnsiValue(shade)).bold()
}

/// The part of one axis to show. It stays where it was until the followed robot nears its edge.
fn window(start: i64, room: usize, length: i64, followed: Option<i64>) -> Range<i64> {
    let size = (room as i64).clamp(1, length);
    let inner = start + size / 5..start + size - size / 5;
    let start = followed.filter(|at| !inner.contains(at)).map_or(start, |at| at - size / 2);
    let start = start.clamp(0, length - size);
    start..start + size
}

fn cut(line: &str, columns: usize) -> String {
    printable(line).chars().take(columns).collect()
}

#[cfg(test)]
mod tests {
    use conatus_environments::{Parameter, Request};
    use conatus_kr_prolog::Term;
    use conatus_mas::{Effects, Environment};

    use super::*;

    fn world(width: &str, height: &str, (x, y): (i64, i64)) -> Blockworld {
        let parameters = [("gridWidth", width), ("gridHeight", height), ("bombs", "[[2,0]]"), ("stones", "[[0,1]]")];
        let parameters = parameters.map(|(key, value)| Parameter { key: key.into(), value: value.into(), span: None });
        let (name, implementation, parameters) = ("world".into(), "blockworld".into(), parameters.into());
        let request = Request { name, implementation, span: None, parameters, seed: 0, wraps_results: false };
        let mut world = Blockworld::new(&request).unwrap();
        let enter = Term::structure("enter", [x.into(), y.into(), Term::atom("blue")]);
        world.act("w1".into(), &enter, &mut Effects::default()).unwrap();
        world
    }

    #[test]
    fn a_small_grid_is_drawn_whole_above_the_latest_lines() {
        let printed = ["one", "two", "three"].map(String::from).into();
        let lines = Painter::new(false).frame(Some(&world("3", "2", (1, 1))), &printed, (80, 9));
        assert_eq!(lines[1..5], ["┌──────┐", "│() .<>│", "│##w1 .│", "└──────┘"]);
        assert_eq!(lines[7..], ["two", "three"]);
    }

    #[test]
    fn a_large_grid_is_shown_around_the_first_robot_on_any_screen() {
        let world = world("1000", "1000", (990, 500));
        for size in [(80, 23), (20, 10), (4, 3), (1, 0)] {
            let lines = Painter::new(false).frame(Some(&world), &VecDeque::new(), size);
            assert!(lines.len() <= size.1 && lines.iter().all(|line| line.chars().count() <= size.0));
            assert_eq!(lines.concat().contains("w1"), size.1 > 0);
        }
    }
}
