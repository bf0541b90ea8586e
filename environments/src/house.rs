//! The house of the domestic robot, with the actions and percepts of the Jason book's section 5.2.

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Effects, Environment, Figure, PerceptStore, Picture, Refusal, Shape, Tool};
use conatus_source::{Diagnostic, excerpt};
use serde_json::{Value, json};

use crate::parameters::read_all;
use crate::{Cell, Request};

pub(crate) const ACTIONS: [(&str, usize); 7] =
    [("move_towards", 1), ("open", 1), ("close", 1), ("get", 1), ("hand_in", 1), ("sip", 1), ("deliver", 2)];

const LARGEST: i64 = 1_000_000;
const FRIDGE: Cell = Cell { x: 0, y: 0 };

#[derive(Clone, Debug)]
pub(crate) struct House {
    size: i64,
    robot: Cell,
    is_open: bool,
    stock: i64,
    is_carrying: bool,
    sips_per_beer: i64,
    sips_left: i64,
    served: u64,
    /// In milliseconds.
    action_time: i64,
    percepts: PerceptStore,
}

impl House {
    pub(crate) fn new(request: &Request) -> Result<House, Vec<Diagnostic>> {
        let (mut size, mut stock, mut sips_per_beer) = (7, 2, 10);
        // Programs for the book's class count on its slow actions, to tell one beer from the next by the clock.
        let mut action_time = if request.implementation.ends_with("HouseEnv") { 100 } else { 0 };
        read_all("house", request, |setting| {
            match (setting.key(), setting.value()) {
                ("size", _) => size = setting.number(2..=LARGEST)?,
                ("beers", _) => stock = setting.number(0..=LARGEST)?,
                ("actionTime", _) => action_time = setting.number(0..=LARGEST)?,
                ("sips", _) => sips_per_beer = setting.number(1..=LARGEST)?,
                // Projects written for Jason say whether to open a window.
                ("", "gui" | "nogui") => {}
                _ => return Err(setting.unknown(&["size", "beers", "sips", "actionTime"])),
            }
            Ok(())
        })?;
        let (robot, percepts) = (Cell { x: size / 2, y: size / 2 }, PerceptStore::default());
        let (is_open, is_carrying) = (false, false);
        Ok(House {
            size,
            robot,
            is_open,
            stock,
            is_carrying,
            sips_per_beer,
            sips_left: 0,
            served: 0,
            action_time,
            percepts,
        })
    }

    fn owner(&self) -> Cell {
        Cell { x: self.size - 1, y: self.size - 1 }
    }

    /// As in the book, it does not matter who acts, nor where the robot stands.
    fn perform(&mut self, action: &Term) -> Result<(), Refusal> {
        let (name, arguments) = action.parts().unwrap_or((Symbol::NIL, &[]));
        let object = arguments.first().and_then(Term::as_atom).map(Symbol::text).unwrap_or_default();
        match (&*name.text(), &*object, arguments) {
            ("move_towards", "fridge", [_]) => self.move_towards(FRIDGE),
            ("move_towards", "owner", [_]) => self.move_towards(self.owner()),
            ("open", "fridge", [_]) if self.is_open => return Err("the fridge is open already".into()),
            ("close", "fridge", [_]) | ("get", "beer", [_]) if !self.is_open => {
                return Err("the fridge is closed".into());
            }
            ("open" | "close", "fridge", [_]) => self.is_open = !self.is_open,
            ("get", "beer", [_]) if self.stock == 0 => return Err("the fridge is empty".into()),
            ("get", "beer", [_]) if self.is_carrying => return Err("the robot carries a beer already".into()),
            ("get", "beer", [_]) => (self.stock, self.is_carrying) = (self.stock - 1, true),
            ("hand_in", "beer", [_]) if !self.is_carrying => return Err("the robot carries no beer".into()),
            ("hand_in", "beer", [_]) => {
                (self.is_carrying, self.sips_left, self.served) = (false, self.sips_per_beer, self.served + 1);
            }
            ("sip", "beer", [_]) if self.sips_left == 0 => return Err("the owner has no beer".into()),
            ("sip", "beer", [_]) => self.sips_left -= 1,
            ("deliver", "beer", &[_, Term::Integer(count @ 0..)]) => self.stock = self.stock.saturating_add(count),
            _ => return Err(format!("the house has no action `{}`", excerpt(&action.written().abridged(200))).into()),
        }
        self.update_percepts();
        Ok(())
    }

    fn move_towards(&mut self, Cell { x, y }: Cell) {
        self.robot.x += (x - self.robot.x).signum();
        self.robot.y += (y - self.robot.y).signum();
    }

    fn update_percepts(&mut self) {
        let fact = |name: &str, first: &str, second: Term| Term::structure(name, [Term::atom(first), second]);
        let places = [("fridge", FRIDGE), ("owner", self.owner())];
        let place = places.into_iter().find(|&(_, cell)| cell == self.robot);
        let at = place.map(|(name, _)| fact("at", "robot", Term::atom(name)));
        let stock = self.is_open.then(|| fact("stock", "beer", self.stock.into()));
        let has = (self.sips_left > 0).then(|| fact("has", "owner", Term::atom("beer")));
        self.percepts.replace(Some("robot".into()), [at, stock, has.clone()].into_iter().flatten());
        self.percepts.replace(Some("owner".into()), has);
    }
}

impl Environment for House {
    fn action_time(&self) -> f64 {
        self.action_time as f64
    }

    fn act(&mut self, _: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        self.perform(action)?;
        effects.changed = true;
        Ok(Term::TRUE)
    }

    fn attach(&mut self, actor: Symbol) {
        self.percepts.attach(actor);
        self.update_percepts();
    }

    fn detach(&mut self, actor: Symbol) {
        self.percepts.detach(actor);
    }

    fn end_round(&mut self, _: u64, effects: &mut Effects) {
        self.percepts.publish(effects);
    }

    fn intervene(&mut self, action: &Term, _: &mut Effects) -> Result<(), Refusal> {
        self.perform(action)
    }

    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        Some(Box::new(self.clone()))
    }

    fn picture(&self, _: usize) -> Option<Picture> {
        let figure = |Cell { x, y }, shape, colour, name: &str| Figure { x, y, shape, colour, name: name.into() };
        let beer = |cell| figure(cell, Shape::Badge, Some("goldenrod"), "beer");
        // The robot is drawn beside a place that it visits, so as not to cover it.
        let robot = match self.robot {
            FRIDGE => Cell { x: 1, y: 0 },
            cell if cell == self.owner() => Cell { x: cell.x - 1, ..cell },
            cell => cell,
        };
        let (door, shade) = if self.is_open { ("open", "lightskyblue") } else { ("closed", "slategray") };
        let mut figures = vec![
            figure(FRIDGE, Shape::Block, Some(shade), &format!("{door} fridge")),
            figure(self.owner(), Shape::Actor, Some("green"), "owner"),
            figure(robot, Shape::Actor, None, "robot"),
        ];
        let holders = [(self.stock > 0, FRIDGE), (self.sips_left > 0, self.owner()), (self.is_carrying, robot)];
        figures.extend(holders.into_iter().filter(|(has_beer, _)| *has_beer).map(|(_, cell)| beer(cell)));
        let House { stock, served, sips_left, .. } = self;
        let caption = format!("Beers: {stock} in stock, {served} served. Sips left: {sips_left}");
        let tools = vec![Tool { name: "add a beer", shape: None, action: "deliver(beer, 1)" }];
        Some(Picture { width: self.size, height: self.size, figures, tools, caption })
    }

    fn state(&self) -> Value {
        json!({
            "robot": [self.robot.x, self.robot.y],
            "open": self.is_open,
            "stock": self.stock,
            "carrying": self.is_carrying,
            "sips": self.sips_left,
            "served": self.served,
        })
    }
}
