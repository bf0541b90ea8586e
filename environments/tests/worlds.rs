//! The house and the gold field, through the scheduler's interface.

#![cfg(test)]

use conatus_environments::{Parameter, Request, make};
use conatus_kr_prolog::Variables;
use conatus_kr_prolog::syntax::read_term;
use conatus_mas::{Effects, Environment};
use conatus_source::{FileId, Limits};
use serde_json::json;

struct World(Box<dyn Environment>);

fn request(name: &str, seed: u64, parameters: &[(&str, &str)]) -> Request {
    let parameter = |&(key, value): &(&str, &str)| Parameter { key: key.into(), value: value.into(), span: None };
    let parameters = parameters.iter().map(parameter).collect();
    Request { name: name.into(), implementation: name.into(), span: None, parameters, seed, wraps_results: false }
}

fn term(text: &str) -> conatus_kr_prolog::Term {
    Variables::default().lower(&read_term(text, FileId::default(), &Limits::default()).0.unwrap())
}

impl World {
    fn new(request: &Request, actors: &[&str]) -> World {
        let mut world = make(request).unwrap();
        actors.iter().for_each(|&actor| world.attach(actor.into()));
        World(world)
    }

    /// The result, or the refusal.
    fn act(&mut self, actor: &str, action: &str) -> String {
        let outcome = self.0.act(actor.into(), &term(action), &mut Effects::default());
        outcome.map_or_else(String::from, |result| result.to_string())
    }

    fn news(&mut self) -> Vec<String> {
        let mut effects = Effects::default();
        self.0.end_round(0, &mut effects);
        let texts = |terms: &[_]| terms.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ");
        effects.percepts.iter().map(|(actor, terms)| format!("{actor}: {}", texts(terms))).collect()
    }

    fn walk(&mut self, x: i64, y: i64) {
        for _ in 0..self.act("m", &format!("distance({x}, {y})")).parse().unwrap() {
            let way = self.act("m", &format!("direction({x}, {y})"));
            assert_eq!(self.act("m", &way), "true");
        }
        assert_eq!(self.0.state()["miners"]["m"]["at"], json!([x, y]));
    }
}

#[test]
fn the_house_sends_percepts_only_to_those_whose_set_has_changed() {
    let parameters = [("size", "3"), ("sips", "1"), ("", "gui")];
    let mut house = World::new(&request("HouseEnv", 0, &parameters), &["robot", "owner", "shop"]);
    assert!(house.news().is_empty());
    assert_eq!(house.act("robot", "get(beer)"), "the fridge is closed");
    for action in ["move_towards(fridge)", "open(fridge)", "get(beer)"] {
        assert_eq!(house.act("robot", action), "true");
    }
    assert_eq!(house.news(), ["robot: at(robot, fridge); stock(beer, 1)"]);
    house.act("robot", "close(fridge)");
    house.act("robot", "open(fridge)");
    assert!(house.news().is_empty());
    for action in ["close(fridge)", "move_towards(owner)", "hand_in(beer)"] {
        house.act("robot", action);
    }
    assert_eq!(house.news(), ["robot: has(owner, beer)", "owner: has(owner, beer)"]);
    house.act("owner", "sip(beer)");
    assert_eq!(house.news(), ["robot: ", "owner: "]);
    assert_eq!(house.act("owner", "sip(beer)"), "the owner has no beer");
    assert_eq!(house.act("shop", "deliver(beer, -1)"), "the house has no action `deliver(beer, -1)`");
}

#[test]
fn all_gold_can_be_carried_to_the_depot_by_the_ways_that_the_field_gives() {
    for seed in 0..20 {
        let parameters = [("width", "9"), ("height", "7"), ("trees", "25"), ("gold", "4"), ("stopWhenClear", "true")];
        let mut field = World::new(&request("goldfield", seed, &parameters), &["m"]);
        for cell in field.0.state()["gold"].as_array().unwrap() {
            assert!(!field.0.is_finished());
            field.walk(cell[0].as_i64().unwrap(), cell[1].as_i64().unwrap());
            assert_eq!(field.act("m", "pick"), "true");
            field.walk(4, 3);
            assert_eq!(field.act("m", "drop"), "true");
        }
        assert!(field.0.is_finished());
        assert_eq!(field.0.state()["delivered"], 4);
    }
}

#[test]
fn miners_see_the_cells_around_them_and_observers_only_the_field() {
    let parameters = [("width", "3"), ("height", "1"), ("gold", "0")];
    let mut field = World::new(&request("goldfield", 0, &parameters), &["leader", "m"]);
    field.walk(1, 0);
    let common = "gsize(1, 3, 1); depot(1, 1, 0)";
    assert_eq!(field.news(), [format!("leader: {common}"), format!("m: {common}; pos(1, 0)")]);
    for action in ["place(gold, 0, 0)", "place(tree, 2, 0)"] {
        field.0.intervene(&term(action), &mut Effects::default()).unwrap();
    }
    assert_eq!(field.news(), [format!("m: {common}; pos(1, 0); cell(0, 0, gold); cell(2, 0, obstacle)")]);
    assert_eq!(field.act("m", "right"), "a tree or the edge of the field is in the way");
    assert_eq!(field.act("m", "direction(2, 0)"), "skip");
    assert_eq!(field.act("m", "distance(9223372036854775807, 0)"), "there is no way there");
    assert_eq!(field.act("leader", "left"), "it has no miner in the field");
}

#[test]
fn bad_parameters_are_named() {
    let message = |name, key, value| make(&request(name, 0, &[(key, value)])).err().unwrap().remove(0).message;
    assert_eq!(message("goldfield", "gold", "400"), "goldfield's `gold` is 400, but only 399 cells are free");
    assert_eq!(message("house", "size", "1"), "house's `size` is `1`, but must be a whole number from 2 to 1000000");
    assert_eq!(message("goldfield", "", "3"), "goldfield takes its parameters by name, and `3` has none");
}
