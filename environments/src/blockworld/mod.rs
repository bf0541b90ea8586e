//! Blockworld: a grid of stones, bombs and traps, on which agents move robots.

mod actions;
mod entities;
mod grid;
mod parameters;
mod picture;
mod placement;

use std::any::Any;

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::{Random, Symbol, Term};
use conatus_mas::{Effects, Environment, Picture, Refusal};
use conatus_source::Diagnostic;
use serde_json::{Value, json};

pub(crate) use self::actions::ACTIONS;
use self::entities::Entities;
use self::grid::Layer;
pub use self::grid::{Cell, Grid, Object};
use self::parameters::Parameters;
use crate::Request;

#[derive(Clone, Debug)]
pub struct Blockworld {
    grid: Grid,
    /// The name of the body on each cell, in order of entering.
    standing: Layer,
    /// Those that have entered.
    bodies: FastMap<Symbol, Body>,
    entities: Entities,
    carried: usize,
    disposed: u64,
    sense_range: i64,
    stops_when_clear: bool,
    /// The name of the structure around each result, if results are wrapped.
    wrapper: Option<Symbol>,
}

/// A robot on the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Body {
    pub name: Symbol,
    pub cell: Cell,
    /// One of [`COLOURS`].
    pub colour: &'static str,
    /// The type of the bomb that it carries.
    pub bomb: Option<Symbol>,
}

pub const COLOURS: [&str; 10] = ["army", "blue", "gray", "green", "orange", "pink", "purple", "red", "teal", "yellow"];

impl Blockworld {
    pub fn new(request: &Request) -> Result<Blockworld, Vec<Diagnostic>> {
        let parameters = Parameters::read(request)?;
        let random = Random::derived(request.seed, &request.name.text());
        Ok(Blockworld {
            grid: placement::furnish(&parameters, random).map_err(|error| vec![error])?,
            standing: Layer::default(),
            bodies: FastMap::default(),
            entities: Entities::new(parameters.entities),
            carried: 0,
            disposed: 0,
            sense_range: parameters.sense_range,
            stops_when_clear: parameters.stops_when_clear,
            wrapper: parameters.wraps_results.then(|| Symbol::new("actionresult")),
        })
    }

    /// The blockworld that an environment is, if it is one.
    pub fn of(environment: &dyn Environment) -> Option<&Blockworld> {
        (environment as &dyn Any).downcast_ref()
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// In order of entering.
    pub fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.standing.iter().filter_map(|(_, name)| self.bodies.get(&name))
    }

    pub fn body_at(&self, cell: Cell) -> Option<&Body> {
        self.bodies.get(&self.standing.get(cell)?)
    }

    pub fn carried(&self) -> usize {
        self.carried
    }

    pub fn disposed(&self) -> u64 {
        self.disposed
    }

    /// Puts an object of some type on an empty cell, and tells the agents in range.
    pub fn place(&mut self, object: Object, kind: Symbol, cell: Cell, effects: &mut Effects) -> Result<(), Refusal> {
        if !self.grid.contains(cell) {
            return Err("the cell is off the grid".into());
        }
        if let Some(other) = self.grid.object_at(cell) {
            return Err(format!("the cell holds a {}", other.name()).into());
        }
        if object == Object::Stone && self.standing.get(cell).is_some() {
            return Err("an agent stands on the cell".into());
        }
        self.grid.layer_mut(object).insert(cell, kind);
        self.announce(object.events().0, cell, effects);
        Ok(())
    }

    /// Takes an object off a cell, tells the agents in range, and gives the object's type.
    pub fn remove(&mut self, object: Object, cell: Cell, effects: &mut Effects) -> Option<Symbol> {
        let kind = self.grid.layer_mut(object).remove(cell)?;
        self.announce(object.events().1, cell, effects);
        Some(kind)
    }

    fn announce(&self, name: &str, cell: Cell, effects: &mut Effects) {
        let event = Term::structure(name, [cell.x.into(), cell.y.into()]);
        let bodies = self.standing.within(cell, self.sense_range);
        let listeners = bodies.into_iter().filter_map(|(_, body)| self.entities.listener(body));
        let mut told = FastSet::default();
        effects.events.extend(listeners.filter(|&agent| told.insert(agent)).map(|agent| (agent, event.clone())));
        effects.changed = true;
    }

    /// Gives one result for what all the bodies of an actor did. It is a refusal only if each was refused.
    fn act_through(&mut self, bodies: &[Symbol], action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        let (mut values, mut refusal) = (Vec::new(), None);
        for &body in bodies {
            match self.perform(body, action, effects) {
                Ok(value) => values.push(value),
                Err(reason) => _ = refusal.get_or_insert(reason),
            }
        }
        match self.wrapper {
            _ if values.is_empty() => Err(refusal.unwrap_or("the agent has given up all its entities".into())),
            Some(wrapper) => Ok(Term::list(values.into_iter().map(|value| Term::structure(wrapper, [value])))),
            None => Ok(values.swap_remove(0)),
        }
    }
}

impl Environment for Blockworld {
    fn act(&mut self, actor: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        if let Some(result) = self.entities.perform(actor, action, effects) {
            return result;
        }
        match self.entities.controlled_by(actor)? {
            Some(entities) => self.act_through(&entities, action, effects),
            None => self.act_through(&[actor], action, effects),
        }
    }

    /// `place(Object, X, Y)` or `clear(X, Y)`.
    fn intervene(&mut self, action: &Term, effects: &mut Effects) -> Result<(), Refusal> {
        const OBJECTS: [Object; 3] = [Object::Bomb, Object::Stone, Object::Trap];
        let (name, arguments) = action.parts().unwrap_or((Symbol::NIL, &[]));
        match (&*name.text(), arguments) {
            ("place", &[Term::Atom(object), Term::Integer(x), Term::Integer(y)]) => {
                let object = OBJECTS.into_iter().find(|known| known.name() == object.text());
                self.place(
                    object.ok_or("only a bomb, a stone or a trap can be placed")?,
                    "default".into(),
                    Cell { x, y },
                    effects,
                )
            }
            ("clear", &[Term::Integer(x), Term::Integer(y)]) => {
                let removed = OBJECTS.into_iter().find_map(|object| self.remove(object, Cell { x, y }, effects));
                removed.map(drop).ok_or("the cell is empty".into())
            }
            _ => Err("blockworld takes `place(Object, X, Y)` and `clear(X, Y)`".into()),
        }
    }

    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        Some(Box::new(self.clone()))
    }

    fn is_finished(&self) -> bool {
        self.stops_when_clear && self.carried == 0 && self.grid.count(Object::Bomb) == 0
    }

    fn picture(&self, most: usize) -> Option<Picture> {
        Some(picture::of(self, most))
    }

    fn state(&self) -> Value {
        let cells = |object| self.grid.layer(object).iter().map(|(cell, _)| json!([cell.x, cell.y])).collect::<Value>();
        let bodies = self.bodies().map(|Body { name, cell, colour, bomb }| {
            (name.to_string(), json!({ "at": [cell.x, cell.y], "colour": colour, "carrying": bomb.is_some() }))
        });
        json!({
            "width": self.grid.width(),
            "height": self.grid.height(),
            "bombs": cells(Object::Bomb),
            "stones": cells(Object::Stone),
            "traps": cells(Object::Trap),
            "bodies": bodies.collect::<Value>(),
            "disposed": self.disposed,
        })
    }
}
