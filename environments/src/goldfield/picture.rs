//! A gold field as the inspector draws it.

use conatus_mas::{Figure, Picture, Shape, Tool};

use super::Goldfield;
use super::terrain::Ground;
use crate::Cell;

const GOLD: &str = "goldenrod";
const THINGS: [(Ground, Shape, &str, &str); 3] = [
    (Ground::Tree, Shape::Block, "seagreen", "tree"),
    (Ground::Gold, Shape::Disc, GOLD, "gold"),
    (Ground::Depot, Shape::Ring, "sienna", "depot"),
];

/// `most` bounds the figures of each kind.
pub(super) fn of(field: &Goldfield, most: usize) -> Picture {
    let figure = |Cell { x, y }, shape, colour, name: &str| Figure { x, y, shape, colour, name: name.into() };
    let mut figures = Vec::new();
    for (ground, shape, colour, name) in THINGS {
        figures.extend(field.terrain.all(ground).take(most).map(|cell| figure(cell, shape, Some(colour), name)));
    }
    for (name, miner) in field.miners.iter().take(most) {
        figures.push(figure(miner.cell, Shape::Actor, None, &name.text()));
        figures.extend(miner.is_carrying.then(|| figure(miner.cell, Shape::Badge, Some(GOLD), "carried gold")));
    }
    let carried = field.miners.values().filter(|miner| miner.is_carrying).count() as u64;
    let (lying, delivered) = (field.outstanding - carried, field.delivered);
    let mut caption = format!("Gold: {lying} lying, {carried} carried, {delivered} delivered");
    if field.miners.len() > most || THINGS.iter().any(|&(ground, ..)| field.terrain.all(ground).nth(most).is_some()) {
        caption += &format!(". At most {most} things of a kind are drawn");
    }
    let tool = |name, action| Tool { name, shape: None, action };
    let tools =
        vec![tool("gold", "place(gold, X, Y)"), tool("tree", "place(tree, X, Y)"), tool("clear", "clear(X, Y)")];
    Picture { width: field.terrain.width, height: field.terrain.height, figures, tools, caption }
}
