//! What one body can do.

use conatus_kr_prolog::{Functor, Symbol, Term};
use conatus_mas::{Effects, Refusal};
use conatus_source::{did_you_mean, excerpt};

use super::{Blockworld, Body, COLOURS, Cell, Object};

/// Each action with its number of arguments, for telling a program what it got wrong.
pub(crate) const ACTIONS: [(&str, usize); 23] = [
    ("enter", 3),
    ("north", 0),
    ("south", 0),
    ("east", 0),
    ("west", 0),
    ("pickup", 0),
    ("drop", 0),
    ("sensePosition", 0),
    ("senseBombs", 0),
    ("senseStones", 0),
    ("senseTraps", 0),
    ("senseAgent", 0),
    ("senseAllBombs", 0),
    ("senseAllStones", 0),
    ("senseAllTraps", 0),
    ("senseAllAgent", 0),
    ("getSenseRange", 0),
    ("getWorldSize", 0),
    ("getFreeEntities", 0),
    ("getAllEntities", 0),
    ("getAllPercepts", 0),
    ("associateWith", 1),
    ("disassociateFrom", 1),
];

impl Blockworld {
    pub(super) fn perform(&mut self, body: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        let functor = action.functor().ok_or("an action must be a name or a structure")?;
        match (&*functor.name.text(), action.arguments()) {
            ("enter", [x, y, colour]) => self.enter(body, Cell { x: coordinate(x)?, y: coordinate(y)? }, colour)?,
            ("north", []) => self.step(body, (0, -1))?,
            ("south", []) => self.step(body, (0, 1))?,
            ("east", []) => self.step(body, (1, 0))?,
            ("west", []) => self.step(body, (-1, 0))?,
            ("pickup", []) => self.pick_up(body, effects)?,
            ("drop", []) => self.put_down(body, effects)?,
            _ => return self.sense(body, functor),
        }
        effects.changed = true;
        Ok(Term::list([Term::TRUE]))
    }

    fn sense(&self, body: Symbol, action: Functor) -> Result<Term, Refusal> {
        let here = || self.entered(body).map(|body| body.cell);
        let near = |object| Ok::<_, Refusal>(sightings(self.grid.layer(object).within(here()?, self.sense_range)));
        let anywhere = |object| sightings(self.grid.layer(object).iter());
        let is_another = |&(_, name): &(Cell, Symbol)| name != body;
        Ok(match (&*action.name.text(), action.arity) {
            ("sensePosition", 0) => here().map(|cell| Term::list([cell.x.into(), cell.y.into()]))?,
            ("senseBombs", 0) => near(Object::Bomb)?,
            ("senseStones", 0) => near(Object::Stone)?,
            ("senseTraps", 0) => near(Object::Trap)?,
            ("senseAgent", 0) => {
                sightings(self.standing.within(here()?, self.sense_range).into_iter().filter(is_another))
            }
            ("senseAllBombs", 0) => anywhere(Object::Bomb),
            ("senseAllStones", 0) => anywhere(Object::Stone),
            ("senseAllTraps", 0) => anywhere(Object::Trap),
            ("senseAllAgent", 0) => sightings(self.standing.iter().filter(is_another)),
            ("getSenseRange", 0) => Term::list([self.sense_range.into()]),
            ("getWorldSize", 0) => Term::list([self.grid.width().into(), self.grid.height().into()]),
            _ => return Err(unknown_action(action).into()),
        })
    }

    fn enter(&mut self, name: Symbol, cell: Cell, colour: &Term) -> Result<(), Refusal> {
        if self.bodies.contains_key(&name) {
            return Err("the agent has entered already".into());
        }
        self.admit(cell)?;
        let written = colour.as_atom().map(Symbol::text);
        let colour = COLOURS.into_iter().find(|&known| written.as_deref() == Some(known)).unwrap_or("red");
        self.standing.insert(cell, name);
        self.bodies.insert(name, Body { name, cell, colour, bomb: None });
        Ok(())
    }

    fn step(&mut self, name: Symbol, direction: (i64, i64)) -> Result<(), Refusal> {
        let body = self.entered(name)?;
        let cell = body.cell.moved(direction);
        self.admit(cell)?;
        self.standing.shift(body.cell, cell);
        self.bodies.insert(name, Body { cell, ..body });
        Ok(())
    }

    fn pick_up(&mut self, name: Symbol, effects: &mut Effects) -> Result<(), Refusal> {
        let body = self.entered(name)?;
        if body.bomb.is_some() {
            return Err("the agent carries a bomb already".into());
        }
        let bomb = self.remove(Object::Bomb, body.cell, effects).ok_or("there is no bomb on this cell")?;
        self.bodies.insert(name, Body { bomb: Some(bomb), ..body });
        self.carried += 1;
        Ok(())
    }

    fn put_down(&mut self, name: Symbol, effects: &mut Effects) -> Result<(), Refusal> {
        let body = self.entered(name)?;
        let bomb = body.bomb.ok_or("the agent carries no bomb")?;
        match self.grid.layer(Object::Trap).get(body.cell) {
            Some(trap) if trap == bomb => self.disposed += 1,
            Some(_) => return Err("the trap is for another type of bomb".into()),
            None => self.place(Object::Bomb, bomb, body.cell, effects)?,
        }
        self.bodies.insert(name, Body { bomb: None, ..body });
        self.carried -= 1;
        Ok(())
    }

    fn entered(&self, name: Symbol) -> Result<Body, Refusal> {
        self.bodies.get(&name).copied().ok_or("the agent has not entered".into())
    }

    /// Whether a body may come onto a cell.
    fn admit(&self, cell: Cell) -> Result<(), Refusal> {
        if !self.grid.contains(cell) {
            Err("the cell is off the grid".into())
        } else if self.grid.layer(Object::Stone).get(cell).is_some() {
            Err("a stone is in the way".into())
        } else if self.standing.get(cell).is_some() {
            Err("another agent is in the way".into())
        } else {
            Ok(())
        }
    }
}

fn coordinate(term: &Term) -> Result<i64, Refusal> {
    Ok(term.to_float().ok_or("a coordinate must be a number")? as i64)
}

/// `[[Name,X,Y], ..]`, where the name is a body's own or an object's type.
fn sightings(seen: impl IntoIterator<Item = (Cell, Symbol), IntoIter: DoubleEndedIterator>) -> Term {
    Term::list(seen.into_iter().map(|(cell, name)| Term::list([name.into(), cell.x.into(), cell.y.into()])))
}

fn unknown_action(action: Functor) -> String {
    let name = action.name.text();
    if let Some((_, arity)) = ACTIONS.into_iter().find(|&(known, _)| known == name) {
        return format!("blockworld has `{name}/{arity}`, but not `{action}`");
    }
    let near = did_you_mean(&name, ACTIONS.map(|(known, _)| known));
    let guess = near.map(|near| format!(" (did you mean `{near}`?)")).unwrap_or_default();
    format!("blockworld has no action `{}`{guess}", excerpt(&name))
}
