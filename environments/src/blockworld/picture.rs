//! Blockworld as the inspector draws it.

use conatus_mas::{Figure, Picture, Shape, Tool};

use super::{Blockworld, Cell, Object};

const OBJECTS: [(Object, Shape, &str); 3] = [
    (Object::Bomb, Shape::Disc, "place(bomb, X, Y)"),
    (Object::Stone, Shape::Block, "place(stone, X, Y)"),
    (Object::Trap, Shape::Ring, "place(trap, X, Y)"),
];

/// `most` bounds the figures of each kind.
pub(super) fn of(world: &Blockworld, most: usize) -> Picture {
    let figure = |Cell { x, y }, shape, name: &str| Figure { x, y, shape, colour: None, name: name.into() };
    let (mut figures, mut tools) = (Vec::new(), Vec::new());
    for (object, shape, action) in OBJECTS {
        figures.extend(world.grid.layer(object).iter().take(most).map(|(cell, _)| figure(cell, shape, object.name())));
        tools.push(Tool { name: object.name(), shape: Some(shape), action });
    }
    tools.push(Tool { name: "clear", shape: None, action: "clear(X, Y)" });
    for body in world.bodies().take(most) {
        let colour = Some(if body.colour == "army" { "olive" } else { body.colour });
        figures.push(Figure { colour, ..figure(body.cell, Shape::Actor, &body.name.text()) });
        figures.extend(body.bomb.map(|_| figure(body.cell, Shape::Badge, "carried bomb")));
    }
    let lying = world.grid.count(Object::Bomb);
    let mut caption = format!("Bombs: {lying} lying, {} carried, {} disposed of", world.carried, world.disposed);
    if world.bodies.len() > most || OBJECTS.iter().any(|&(object, ..)| world.grid.count(object) > most) {
        caption += &format!(". At most {most} things of a kind are drawn");
    }
    Picture { width: world.grid.width(), height: world.grid.height(), figures, tools, caption }
}
