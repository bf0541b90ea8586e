//! One picture for `--watch`, as lines that fit the screen.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use conatus_environments::blockworld::{Blockworld, Body, Cell, Object};
use conatus_mas::{Environment, Figure, Picture, Shape};
use conatus_source::printable;
use crossterm::style::{Color, StyledContent, Stylize};

/// The blank line, the two borders and the two lines under the grid.
const FRAME_ROWS: usize = 5;
/// What a tall grid leaves for printed lines.
const FEWEST_PRINTED_ROWS: usize = 2;
/// Enough for every cell of the largest gold field.
const MOST_FIGURES: usize = 1 << 16;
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
        world: Option<&dyn Environment>,
        printed: &VecDeque<String>,
        (columns, rows): (usize, usize),
    ) -> Vec<String> {
        let mut lines = vec![String::new()];
        if let Some(world) = world.and_then(Blockworld::of) {
            lines.extend(self.blockworld(world, (columns, rows)));
        } else if let Some(picture) = world.and_then(|world| world.picture(MOST_FIGURES)) {
            lines.extend(self.picture(&picture, (columns, rows)));
        } else {
            lines.push(cut("This process has no grid, so here is only what its agents print.", columns));
        }
        let room = rows.saturating_sub(lines.len());
        lines.extend(printed.iter().skip(printed.len().saturating_sub(room)).map(|line| cut(line, columns)));
        lines.truncate(rows);
        lines
    }

    fn blockworld(&mut self, world: &Blockworld, screen: (usize, usize)) -> Vec<String> {
        let (grid, followed) = (world.grid(), world.bodies().next().map(|body| body.cell));
        let (lying, carried, disposed) = (grid.count(Object::Bomb), world.carried(), world.disposed());
        let status = format!("bombs: {lying} lying, {carried} carried, {disposed} disposed of");
        let mut lines = self.grid((grid.width(), grid.height()), followed, status, screen, |cell| look(world, cell));
        lines.push(cut(LEGEND, screen.0));
        lines
    }

    fn picture(&mut self, picture: &Picture, screen: (usize, usize)) -> Vec<String> {
        let (mut looks, mut legend, mut followed) = (HashMap::new(), Vec::new(), None);
        for Figure { x, y, shape, name, .. } in &picture.figures {
            let cell = Cell { x: *x, y: *y };
            let look = match shape {
                Shape::Block => String::from("##").stylize(),
                Shape::Ring => String::from("()").yellow().bold(),
                Shape::Disc => String::from("<>").red().bold(),
                Shape::Actor => label(name, false).white().on(Color::AnsiValue(26)).bold(),
                Shape::Badge => {
                    let under = looks.remove(&cell).unwrap_or_else(floor);
                    StyledContent::new(*under.style(), label(under.content().trim(), true))
                }
            };
            let entry = format!("{} {name}", if *shape == Shape::Badge { "*" } else { look.content() });
            match shape {
                Shape::Actor => followed = followed.or(Some(cell)),
                _ if legend.contains(&entry) => {}
                _ => legend.push(entry),
            }
            looks.insert(cell, look);
        }
        let look = |cell| looks.get(&cell).cloned().unwrap_or_else(floor);
        let mut lines = self.grid((picture.width, picture.height), followed, picture.caption.clone(), screen, look);
        lines.push(cut(&legend.join("   "), screen.0));
        lines
    }

    /// As much of a grid as fits, in a border, and a line of status.
    fn grid(
        &mut self,
        (width, height): (i64, i64),
        followed: Option<Cell>,
        mut status: String,
        (columns, rows): (usize, usize),
        look: impl Fn(Cell) -> StyledContent<String>,
    ) -> Vec<String> {
        let across = window(self.corner.x, columns.saturating_sub(2) / 2, width, followed.map(|cell| cell.x));
        let room = rows.saturating_sub(FRAME_ROWS + FEWEST_PRINTED_ROWS);
        let down = window(self.corner.y, room, height, followed.map(|cell| cell.y));
        self.corner = Cell { x: across.start, y: down.start };

        let border = "──".repeat(across.clone().count());
        let text = |look: StyledContent<String>| if self.colour { look.to_string() } else { look.content().clone() };
        let row = |y| across.clone().map(|x| text(look(Cell { x, y }))).collect::<String>();
        let mut lines = vec![format!("┌{border}┐")];
        lines.extend(down.clone().map(|y| format!("│{}│", row(y))));
        lines.push(format!("└{border}┘"));

        if (across.end - across.start, down.end - down.start) != (width, height) {
            let (west, east, north, south) = (across.start, across.end - 1, down.start, down.end - 1);
            status += &format!("   showing [{west},{north}] to [{east},{south}]");
        }
        lines.push(cut(&status, columns));
        lines
    }
}

/// Two columns, which make a cell about square.
fn look(world: &Blockworld, cell: Cell) -> StyledContent<String> {
    match (world.body_at(cell), world.grid().object_at(cell)) {
        (Some(body), _) => robot(body),
        (None, Some(Object::Bomb)) => String::from("<>").red().bold(),
        (None, Some(Object::Trap)) => String::from("()").yellow().bold(),
        (None, Some(Object::Stone)) => String::from("##").stylize(),
        (None, None) => floor(),
    }
}

fn floor() -> StyledContent<String> {
    String::from(" .").dark_grey()
}

/// The first and last letters of a name, which tell `w1` from `w2`.
fn label(name: &str, is_carrying: bool) -> String {
    // Other letters may be wider than a column.
    let mut letters = name.chars().map(|letter| if letter.is_ascii_graphic() { letter } else { '@' });
    let (first, last) = (letters.next().unwrap_or('@'), letters.next_back());
    match (is_carrying, last) {
        (true, Some(last)) if last.is_ascii_digit() => format!("*{last}"),
        (true, _) => format!("*{first}"),
        (false, _) => format!("{first}{}", last.unwrap_or(' ')),
    }
}

fn robot(body: &Body) -> StyledContent<String> {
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
    label(&body.name.text(), body.bomb.is_some()).white().on(Color::AnsiValue(shade)).bold()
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
    use conatus_mas::Effects;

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
    fn any_other_world_is_drawn_from_its_picture() {
        let parameters = vec![Parameter { key: "size".into(), value: "3".into(), span: None }];
        let (name, implementation) = ("house".into(), "house".into());
        let request = Request { name, implementation, span: None, parameters, seed: 0, wraps_results: false };
        let house = conatus_environments::make(&request).unwrap();
        let lines = Painter::new(false).frame(Some(&*house), &VecDeque::new(), (80, 12));
        assert_eq!(lines[2..5], ["│*# . .│", "│ .rt .│", "│ . .or│"]);
        assert_eq!(lines[7], "## closed fridge   * beer");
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
