//! The board as the inspector draws it.

use conatus_mas::{Figure, Picture, Shape};

use super::board::{Order, PLAYERS, Province, SIDE, centres, name};
use super::{COLOURS, Haplomacy, Phase};

const UNIT_SHADES: [&str; PLAYERS] = ["firebrick", "royalblue", "seagreen", "darkgoldenrod"];
const CENTRE_SHADES: [&str; PLAYERS] = ["lightpink", "lightskyblue", "lightgreen", "khaki"];

pub(super) fn of(world: &Haplomacy) -> Picture {
    let figure = |at: Province, shape, colour, name| Figure {
        x: (at % SIDE) as i64,
        y: (at / SIDE) as i64,
        shape,
        colour: Some(colour),
        name,
    };
    let (board, turn) = (&world.game.board, world.game.turn);
    let centre = |at: Province| match board.owners[at] {
        Some(owner) => figure(at, Shape::Block, CENTRE_SHADES[owner], format!("{} centre", COLOURS[owner])),
        None => figure(at, Shape::Block, "silver", "neutral centre".into()),
    };
    let mut figures: Vec<_> = centres().map(centre).collect();
    for unit in &board.units {
        let order = match unit.order {
            Order::Hold => "holding".into(),
            Order::Move(to) => format!("moving to {}", name(to)),
            Order::Support(leader) => format!("supporting {}", name(board.units[leader].at)),
        };
        figures.push(figure(
            unit.at,
            Shape::Disc,
            UNIT_SHADES[unit.owner],
            format!("{} unit, {order}", COLOURS[unit.owner]),
        ));
    }
    for unit in board.units.iter().filter(|unit| unit.target() != unit.at) {
        let text = format!("{} move from {}", COLOURS[unit.owner], name(unit.at));
        figures.push(figure(unit.target(), Shape::Badge, UNIT_SHADES[unit.owner], text));
    }
    let phase = match (world.phase, world.game.winner()) {
        (_, Some(winner)) => format!("{} has won", COLOURS[winner]),
        (Phase::Over, _) => "undecided".into(),
        (Phase::Negotiation, _) => "negotiation".into(),
        (Phase::Orders, _) => "orders".into(),
        (Phase::Unstarted | Phase::Status, _) => "news".into(),
    };
    let held: Vec<_> = (0..PLAYERS).map(|player| format!("{} {}", COLOURS[player], board.centres_of(player))).collect();
    let (game, season) = (world.games.min(world.played.games + 1), if turn % 2 == 0 { "spring" } else { "fall" });
    let caption = format!("Game {game}, turn {turn} ({season}): {phase}. Centres: {}", held.join(", "));
    Picture { width: SIDE as i64, height: SIDE as i64, figures, tools: Vec::new(), caption }
}
