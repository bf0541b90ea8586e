//! Blockworld, driven through the interface that the scheduler uses.

#![cfg(test)]

use std::collections::HashSet;

use conatus_environments::blockworld::{Blockworld, Cell, Object};
use conatus_environments::{Parameter, Request, make};
use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Effects, Environment};
use serde_json::json;

/// Parameters are written `key=value`, with spaces between them.
fn request(parameters: &str, seed: u64) -> Request {
    let pairs = parameters.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    Request {
        name: Symbol::new("blockworld"),
        implementation: "blockworld".into(),
        span: None,
        parameters: pairs.map(|(key, value)| Parameter { key: key.into(), value: value.into(), span: None }).collect(),
        seed,
        wraps_results: false,
    }
}

fn world(parameters: &str) -> Blockworld {
    Blockworld::new(&request(parameters, 0)).unwrap()
}

fn complaint(request: &Request) -> String {
    let error = make(request).err().unwrap().remove(0);
    format!("{} / {}", error.message, error.hints.join(" / "))
}

fn events(effects: Effects) -> String {
    effects.events.iter().map(|(agent, event)| format!(" {agent}:{}", event.written()).replace(", ", ",")).collect()
}

/// Each line is `ACTOR ACTION ARGUMENT.. => RESULT`, and the result is followed by the events.
fn play(world: &mut Blockworld, script: &str) {
    for line in script.trim().lines() {
        let (call, expected) = line.split_once(" => ").unwrap();
        let words: Vec<_> = call.split_whitespace().collect();
        let argument =
            |word: &&str| word.parse().map_or(Term::atom(word), |x| conatus_kr_prolog::Number::from_float(x).into());
        let action = Term::structure(words[1], words[2..].iter().map(argument).collect::<Vec<_>>());
        let mut effects = Effects::default();
        let result = world.act(Symbol::new(words[0]), &action, &mut effects);
        let result = result.map_or_else(String::from, |value| value.written().to_string());
        assert_eq!(result + &events(effects), expected, "after {call}");
    }
}

#[test]
fn entering_and_moving() {
    let script = "
        a north => the agent has not entered
        a sensePosition => the agent has not entered
        a enter 3 0 blue => the cell is off the grid
        a enter 1 0 blue => a stone is in the way
        a enter x 0 blue => a coordinate must be a number
        a enter 0.9 1.5 blue => [true]
        a enter 2 2 blue => the agent has entered already
        b enter 0 1 mauve => another agent is in the way
        b enter 1 1 mauve => [true]
        a east => another agent is in the way
        a west => the cell is off the grid
        b north => a stone is in the way
        a north => [true]
        a sensePosition => [0,0]
        b west => [true]
        b south => [true]
        b east => [true]
        b sensePosition => [1,2]";
    let mut world = world("gridWidth=3 stones=[[1,0]]");
    play(&mut world, script);
    assert_eq!(world.bodies().map(|body| body.colour).collect::<Vec<_>>(), ["blue", "red"]);
}

#[test]
fn carrying_a_bomb_to_the_trap_clears_the_world() {
    let mut world = world("bombs=[[1,0],[2,0]] stopWhenClear=true");
    let script = "
        far enter 15 15 red => [true]
        a enter 2 0 red => [true]
        a drop => the agent carries no bomb
        a pickup => [true] a:bombRemovedAt(2,0)
        a west => [true]
        a pickup => the agent carries a bomb already
        a drop => the cell holds a bomb
        a west => [true]
        a drop => [true]
        a pickup => there is no bomb on this cell
        a east => [true]
        a pickup => [true] a:bombRemovedAt(1,0)
        a drop => [true] a:bombAt(1,0)
        a pickup => [true] a:bombRemovedAt(1,0)
        a west => [true]";
    play(&mut world, script);
    assert!(!world.is_finished());
    play(&mut world, "a drop => [true]");
    assert!(world.is_finished());
    assert_eq!((&world.state()["bombs"], &world.state()["disposed"]), (&json!([]), &json!(2)));
}

#[test]
fn a_trap_takes_only_bombs_of_its_type() {
    let script = "
        a enter 1 0 red => [true]
        a pickup => [true] a:bombRemovedAt(1,0)
        a west => [true]
        a drop => the trap is for another type of bomb";
    play(&mut world("bombs=[[gas,1,0]]"), script);
}

#[test]
fn sensing_reaches_a_euclidean_distance_and_keeps_the_order_of_creation() {
    let script = "
        a senseAllBombs => [[default,4,4],[default,3,4],[default,1,1]]
        a senseBombs => the agent has not entered
        a getWorldSize => [16,9]
        a getSenseRange => [5]
        c enter 9 8 red => [true]
        b enter 0 5 red => [true]
        a enter 0 0 red => [true]
        a senseBombs => [[default,3,4],[default,1,1]]
        a senseStones => [[default,5,0]]
        a senseAllStones => [[default,6,0],[default,5,0]]
        a senseTraps => [[default,0,0]]
        c senseTraps => []
        c senseAllTraps => [[default,0,0]]
        a senseAgent => [[b,0,5]]
        c north => [true]
        a senseAllAgent => [[c,9,7],[b,0,5]]";
    play(&mut world("gridHeight=9 bombs=[[4,4],[3,4],[1,1]] stones=[[6,0],[5,0]]"), script);
}

#[test]
fn sensing_is_the_same_on_a_crowded_grid() {
    let far: String = (0..16).map(|x| format!("[{x},15],")).collect();
    let script = "
        a enter 2 2 red => [true]
        a senseBombs => [[default,3,2],[default,1,2]]";
    play(&mut world(&format!("senseRange=1 bombs=[{far}[3,2],[3,3],[1,2]]")), script);
}

#[test]
fn objects_that_come_and_go_are_announced() {
    let mut world = world("");
    play(&mut world, "a enter 2 2 red => [true]");
    let (cell, kind, mut effects) = (Cell { x: 3, y: 2 }, Symbol::new("default"), Effects::default());
    for object in [Object::Stone, Object::Trap] {
        assert_eq!(world.remove(object, cell, &mut effects), None);
        world.place(object, kind, cell, &mut effects).unwrap();
        assert_eq!(world.remove(object, cell, &mut effects), Some(kind));
    }
    assert!(world.place(Object::Stone, kind, Cell { x: 2, y: 2 }, &mut effects).is_err());
    assert_eq!(events(effects), " a:wallAt(3,2) a:wallRemovedAt(3,2) a:trapAt(3,2) a:trapRemovedAt(3,2)");
}

#[test]
fn entities_are_taken_over_and_given_up() {
    let script = "
        a getAllEntities => [robot0,robot1,robot2]
        a associateWith robot1 => success
        a getFreeEntities => [robot0,robot2]
        b associateWith robot1 => `a` controls `robot1`
        b associateWith robot3 => there is no entity `robot3`
        b disassociateFrom robot1 => the agent does not control `robot1`
        a enter 1 1 red => [actionresult([true])]
        b enter 2 2 red => [actionresult([true])]
        b senseAgent => [actionresult([[robot1,1,1]])]
        a pickup => [actionresult([true])] a:bombRemovedAt(1,1) b:bombRemovedAt(1,1)
        a associateWith robot0 => success
        a enter 5 5 red => [actionresult([true])]
        a sensePosition => [actionresult([1,1]),actionresult([5,5])]
        a getAllPercepts => []
        a disassociateFrom robot0 => success
        a disassociateFrom robot1 => success
        a north => the agent has given up all its entities
        c associateWith robot1 => success
        c drop => [actionresult([true])] c:bombAt(1,1) b:bombAt(1,1)";
    play(&mut world("entities=2 results=wrapped bombs=[[1,1]]"), script);
}

#[test]
fn without_the_parameter_robots_are_made_on_request() {
    let script = "
        a associateWith robot1 => success
        a associateWith lift => there is no entity `lift`
        a getAllEntities => [robot0,robot1]";
    play(&mut world(""), script);
}

#[test]
fn the_parameter_overrides_the_systems_form_of_results() {
    let wrapping = |parameters| Blockworld::new(&Request { wraps_results: true, ..request(parameters, 0) }).unwrap();
    play(&mut wrapping(""), "a getSenseRange => [actionresult([5])]");
    play(&mut wrapping("results=plain"), "a getSenseRange => [5]");
}

#[test]
fn unknown_actions_are_refused_with_a_guess() {
    let script = "
        a pickUp => blockworld has no action `pickUp` (did you mean `pickup`?)
        a north 2 => blockworld has `north/0`, but not `north/1`";
    play(&mut world(""), script);
}

#[test]
fn the_seed_decides_the_places() {
    let state = |seed| Blockworld::new(&request("bombs=9 stones=9 traps=2", seed)).unwrap().state();
    assert_eq!(state(1), state(1));
    assert_ne!(state(1), state(2));
}

#[test]
fn seeded_objects_can_fill_every_free_cell() {
    for object in [Object::Bomb, Object::Stone] {
        let world = world(&format!("{}s=255", object.name()));
        assert_eq!(world.grid().count(object), 255);
        assert_eq!(world.grid().object_at(Cell { x: 0, y: 0 }), Some(Object::Trap));
    }
}

#[test]
fn seeded_stones_wall_nothing_off() {
    for seed in 0..60 {
        let stones = 4 * seed as usize;
        let world = Blockworld::new(&request(&format!("bombs=12 stones={stones}"), seed)).unwrap();
        let (grid, mut reached, mut open) = (world.grid(), HashSet::new(), vec![(0, 0)]);
        while let Some((x, y)) = open.pop() {
            let cell = Cell { x, y };
            if grid.contains(cell) && grid.object_at(cell) != Some(Object::Stone) && reached.insert(cell) {
                open.extend([(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]);
            }
        }
        assert_eq!((reached.len(), grid.count(Object::Bomb)), (256 - stones, 12), "under seed {seed}");
    }
}

#[test]
fn a_huge_grid_costs_only_its_objects() {
    let mut world = world("gridWidth=1000000 gridHeight=1000000 senseRange=1000000 bombs=3 stones=3");
    play(&mut world, "a enter 0 1 red => [true]\na senseTraps => [[default,0,0]]");
}

#[test]
fn bad_parameters_are_explained() {
    for (parameters, expected) in [
        ("bomb=3", "no parameter `bomb` / did you mean `bombs`?"),
        ("gui=", "its parameters are gridWidth, "),
        ("gridWidth=0", "`gridWidth` is `0`, but must be a whole number from 1 to 1000000"),
        ("gridHeight=99999999999999999999", "must be a whole number"),
        ("senseRange=", "`senseRange` has no value"),
        ("bombs=-1", "or a list of cells"),
        ("bombs=[[1,2],]", "or a list of cells"),
        ("stones=[1,2]", "or a list of cells"),
        ("results=yes", "must be `wrapped` or `plain`"),
        ("bombs=[[16,0]]", "the bomb at [16,0] is off the grid / cells run from [0,0] to [15,15]"),
        ("bombs=[[0,0]]", "the bomb at [0,0] shares its cell with a trap"),
        ("bombs=250 stones=6", "250 bombs do not fit on the 16 by 16 grid: the number of free cells is 249"),
        ("gridHeight=1 traps=[[0,0],[15,0]] stones=1", "without walling a part of it off"),
    ] {
        let complaint = complaint(&request(parameters, 0));
        assert!(complaint.contains(expected), "{parameters} gave: {complaint}");
    }
}

#[test]
fn only_blockworld_stands_in_for_an_archive() {
    let named = |implementation: &str| Request { implementation: implementation.into(), ..request("", 0) };
    for name in ["blockworld", "blockworld.jar", "../lib/BlockWorld.JAR", "lib\\blockworld.jar"] {
        assert!(Blockworld::of(make(&named(name)).unwrap().as_ref()).is_some());
    }
    assert!(complaint(&named("lift.jar")).starts_with("the environment `lift.jar` is a Java archive"));
    assert!(complaint(&named("blokworld")).ends_with("did you mean `blockworld`?"));
}
