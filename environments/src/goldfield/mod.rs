//! A field of trees and gold, in which miners carry gold to a depot. It follows the Jason book's section 9.1.

mod picture;
mod setup;
mod terrain;

use std::sync::Arc;

use conatus_kr_prolog::{Random, Symbol, Term};
use conatus_mas::{Effects, Environment, OrderedMap, PerceptStore, Picture, Refusal};
use conatus_source::excerpt;
use serde_json::{Value, json};

use self::terrain::{Ground, Terrain, neighbours};
use crate::Cell;

pub(crate) const ACTIONS: [(&str, usize); 9] = [
    ("up", 0),
    ("down", 0),
    ("left", 0),
    ("right", 0),
    ("skip", 0),
    ("pick", 0),
    ("drop", 0),
    ("direction", 2),
    ("distance", 2),
];

#[derive(Clone, Debug)]
pub(crate) struct Goldfield {
    terrain: Terrain,
    depot: Cell,
    /// The cells from which the depot could be reached at the start.
    starts: Arc<[Cell]>,
    random: Random,
    sight: i64,
    /// The agents that get no body.
    observers: Vec<Symbol>,
    stops_when_clear: bool,
    miners: OrderedMap<Symbol, Miner>,
    /// Pieces that lie about or are carried.
    outstanding: u64,
    delivered: u64,
    percepts: PerceptStore,
}

#[derive(Clone, Copy, Debug)]
struct Miner {
    cell: Cell,
    is_carrying: bool,
}

impl Goldfield {
    fn perform(&mut self, miner: &mut Miner, action: &Term) -> Result<Term, Refusal> {
        let (name, arguments) = action.parts().unwrap_or((Symbol::NIL, &[]));
        let (name, ground) = (name.text(), self.terrain.at(miner.cell));
        match (&*name, arguments) {
            ("direction", &[Term::Integer(x), Term::Integer(y)]) => {
                return Ok(Term::atom(self.terrain.way(miner.cell, Cell { x, y }).map_or("skip", |(name, _)| name)));
            }
            ("distance", &[Term::Integer(x), Term::Integer(y)]) => {
                let found = self.terrain.spread(Cell { x, y }).find(|&(cell, _)| cell == miner.cell);
                return found.map(|(_, steps)| steps.into()).ok_or("there is no way there".into());
            }
            ("direction" | "distance", [_, _]) => return Err("a cell is given by two whole numbers".into()),
            ("skip", []) => {}
            ("pick", []) if miner.is_carrying => return Err("the miner carries gold already".into()),
            ("pick", []) if ground != Some(Ground::Gold) => return Err("there is no gold here".into()),
            ("pick", []) => {
                miner.is_carrying = true;
                self.change(miner.cell, Ground::Bare);
            }
            ("drop", []) if !miner.is_carrying => return Err("the miner carries no gold".into()),
            ("drop", []) if ground == Some(Ground::Gold) => return Err("gold lies here already".into()),
            ("drop", []) if ground == Some(Ground::Depot) => {
                (miner.is_carrying, self.outstanding, self.delivered) =
                    (false, self.outstanding - 1, self.delivered + 1);
            }
            ("drop", []) => {
                miner.is_carrying = false;
                self.change(miner.cell, Ground::Gold);
            }
            _ => match neighbours(miner.cell).find(|(way, _)| *way == name && arguments.is_empty()) {
                Some((_, next)) if self.terrain.is_passable(next) => miner.cell = next,
                Some(_) => return Err("a tree or the edge of the field is in the way".into()),
                None => return Err(format!("there is no action `{}`", excerpt(&action.written().abridged(200))).into()),
            },
        }
        Ok(Term::TRUE)
    }

    /// Changes a cell, and what those who can see it perceive.
    fn change(&mut self, cell: Cell, ground: Ground) {
        self.terrain.set(cell, ground);
        let sees = |miner: &Miner| (miner.cell.x - cell.x).abs().max((miner.cell.y - cell.y).abs()) <= self.sight;
        let witnesses: Vec<_> = self.miners.iter().filter(|(_, it)| sees(it)).map(|(name, it)| (*name, *it)).collect();
        witnesses.into_iter().for_each(|(name, miner)| self.place(name, miner));
    }

    /// Records a miner's state, and what it perceives there.
    fn place(&mut self, name: Symbol, miner: Miner) {
        let (Cell { x, y }, sight) = (miner.cell, self.sight);
        let around = (y - sight..=y + sight).flat_map(|y| (x - sight..=x + sight).map(move |x| Cell { x, y }));
        let seen = around.filter_map(|cell| {
            let thing = match self.terrain.at(cell)? {
                Ground::Gold => "gold",
                Ground::Tree => "obstacle",
                Ground::Bare | Ground::Depot => return None,
            };
            Some(Term::structure("cell", [cell.x.into(), cell.y.into(), Term::atom(thing)]))
        });
        let own = [Term::structure("pos", [x.into(), y.into()])].into_iter();
        let own = own.chain(miner.is_carrying.then(|| Term::atom("carrying_gold")));
        self.percepts.replace(Some(name), own.chain(seen));
        self.miners.insert(name, miner);
    }
}

impl Environment for Goldfield {
    fn act(&mut self, actor: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        let mut miner = *self.miners.get(&actor).ok_or("it has no miner in the field")?;
        let before = (miner.cell, miner.is_carrying);
        let result = self.perform(&mut miner, action)?;
        if before != (miner.cell, miner.is_carrying) {
            self.place(actor, miner);
            effects.changed = true;
        }
        Ok(result)
    }

    fn attach(&mut self, actor: Symbol) {
        self.percepts.attach(actor);
        if !self.observers.contains(&actor) {
            let drawn = self.starts[self.random.below(self.starts.len() as u64) as usize];
            let cell = if self.terrain.is_passable(drawn) { drawn } else { self.depot };
            self.place(actor, Miner { cell, is_carrying: false });
        }
    }

    /// What a miner carries is lost with it.
    fn detach(&mut self, actor: Symbol) {
        self.percepts.detach(actor);
        self.outstanding -= u64::from(self.miners.swap_remove(&actor).is_some_and(|miner| miner.is_carrying));
    }

    fn end_round(&mut self, _: u64, effects: &mut Effects) {
        self.percepts.publish(effects);
    }

    fn is_finished(&self) -> bool {
        self.stops_when_clear && self.outstanding == 0
    }

    /// `place(gold, X, Y)`, `place(tree, X, Y)` or `clear(X, Y)`.
    fn intervene(&mut self, action: &Term, _: &mut Effects) -> Result<(), Refusal> {
        const USAGE: &str = "goldfield takes `place(gold, X, Y)`, `place(tree, X, Y)` and `clear(X, Y)`";
        let (name, arguments) = action.parts().unwrap_or((Symbol::NIL, &[]));
        let (ground, cell) = match (&*name.text(), arguments) {
            ("place", &[Term::Atom(thing), Term::Integer(x), Term::Integer(y)]) => match &*thing.text() {
                "gold" => (Ground::Gold, Cell { x, y }),
                "tree" => (Ground::Tree, Cell { x, y }),
                _ => return Err(USAGE.into()),
            },
            ("clear", &[Term::Integer(x), Term::Integer(y)]) => (Ground::Bare, Cell { x, y }),
            _ => return Err(USAGE.into()),
        };
        let before = self.terrain.at(cell).ok_or("the cell is off the field")?;
        match (before, ground) {
            (Ground::Depot, _) => return Err("the depot is there".into()),
            (Ground::Bare, Ground::Bare) => return Err("the cell is empty".into()),
            (_, Ground::Tree) if self.miners.values().any(|miner| miner.cell == cell) => {
                return Err("a miner stands on the cell".into());
            }
            (Ground::Bare, _) | (_, Ground::Bare) => self.change(cell, ground),
            _ => return Err("the cell is taken".into()),
        }
        self.outstanding = self.outstanding + u64::from(ground == Ground::Gold) - u64::from(before == Ground::Gold);
        Ok(())
    }

    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        Some(Box::new(self.clone()))
    }

    fn picture(&self, most: usize) -> Option<Picture> {
        Some(picture::of(self, most))
    }

    fn state(&self) -> Value {
        let cells = |ground| self.terrain.all(ground).map(|cell| json!([cell.x, cell.y])).collect::<Value>();
        let miners = self.miners.iter().map(|(name, Miner { cell, is_carrying })| {
            (name.to_string(), json!({ "at": [cell.x, cell.y], "carrying": is_carrying }))
        });
        json!({
            "width": self.terrain.width,
            "height": self.terrain.height,
            "depot": [self.depot.x, self.depot.y],
            "gold": cells(Ground::Gold),
            "trees": cells(Ground::Tree),
            "miners": miners.collect::<Value>(),
            "delivered": self.delivered,
        })
    }
}
