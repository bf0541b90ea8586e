//! Several nodes never change a run, and no frame makes one panic.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex};

use conatus::{Options, System};
use serde_json::{Value, json};

use crate::campaign::{Failure, check_seed, dump, load, require_equal, seeds};
use crate::generator::Language;
use crate::generator::dice::Dice;
use crate::invariance::{MOST_OUTPUT, options};
use crate::tree::Program;

const SEEDS: u64 = 40;
const MUTATIONS: usize = 2;
/// The first byte of a frame is its kind, from `Hello` to `End`.
const KINDS_OF_FRAME: usize = 9;

type Load<'a> = &'a dyn Fn(&Options) -> Result<System, Failure>;

#[test]
fn nodes_change_nothing() {
    let mut kinds = BTreeSet::new();
    for seed in seeds(SEEDS) {
        let frames = check_seed(seed, Language::Whole, |program| {
            let program = crowded(program);
            compare(&|options| load(&program, options), &options(seed), seed)
        });
        kinds.extend(frames.iter().map(|frame| frame[0]));
    }
    assert!(kinds.len() == KINDS_OF_FRAME || seeds(SEEDS).count() < SEEDS as usize, "only {kinds:?} were sent");
}

/// The languages that no generator writes.
#[test]
fn nodes_change_nothing_in_other_languages() {
    let systems =
        ["cases/agentc/broadcast/main.mas", "cases/mst/messages/main.mas", "../examples/seller-and-buyer/shop.mas"];
    for (seed, system) in seeds(2).flat_map(|seed| systems.map(|system| (seed, system))) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(system);
        let load = |options: &Options| System::load(&path, options).map_err(Failure::Load);
        compare(&load, &Options::new().seed(seed).max_cycles(100), seed).unwrap();
    }
}

#[test]
fn a_message_keeps_its_variables_however_many_its_plan_has() {
    let program = |plan| {
        let rest = "Goal Planning Rule Base: Plan Revision Rule Base:";
        format!("Name: A Belief Base: p(1,2,3,4,5,6,7,8,9). Goal Base: Capability Base: Plan Base: {{ {plan} }} {rest}")
    };
    let sender = program("p(A,B,C,D,E,F,G,H,I)?; Send(inform, b, Y, f(Z, Y));");
    let receiver = program("received(inform, a, 1, f(2, Y))?; write(Y)?;");
    let files = [("m.mas", "a : a.3apl  b : b.3apl"), ("a.3apl", &sender), ("b.3apl", &receiver)];
    let load = |options: &Options| System::from_texts("m.mas", files, options).map_err(Failure::Load);
    compare(&load, &Options::new().max_cycles(50), 0).unwrap();
    let mut system = load(&Options::new()).unwrap();
    system.run();
    assert_eq!(system.take_output(), "[b] 1\n");
}

/// Agents with one program use the same names of instances, and so take them from each other.
fn crowded(program: &Program) -> Program {
    let mut program = program.clone();
    let main = program.agents[0].1;
    program.agents.extend([("dee", main), ("eve", main)]);
    program
}

/// Gives the frames of a run.
pub fn compare(load: Load<'_>, options: &Options, seed: u64) -> Result<Vec<Vec<u8>>, Failure> {
    let (mut probe, mut printed) = (load(options)?, 0);
    while printed <= MOST_OUTPUT && probe.step().is_none() {
        printed += probe.take_output().len();
    }
    let options = &if printed > MOST_OUTPUT { options.clone().max_cycles(probe.cycles()) } else { options.clone() };
    let mut alone = load(options)?;
    alone.run();
    let (expected, frames) = (transcript(vec![(alone, None)]), Arc::new(Mutex::new(Vec::new())));
    for (count, threads) in [(2, 2), (3, 1)] {
        let options = options.clone().threads(threads).always_parallel(threads > 1).trace(threads > 1);
        let seen = frames.clone();
        seen.lock().unwrap().clear();
        let tap = Box::new(move |frame: &mut Vec<u8>| seen.lock().unwrap().push(frame.clone()));
        let actual = transcript(System::run_on_nodes(load, &options, count, tap)?);
        require_equal(&format!("{count} nodes against one process"), &expected, &actual)?;
    }
    let frames = frames.lock().unwrap().clone();
    mutate(load, options, &frames, &Dice::new(seed))?;
    Ok(frames)
}

/// Damages one frame in each run. It takes a long one, since those hold most of what there is to get wrong.
fn mutate(load: Load<'_>, options: &Options, frames: &[Vec<u8>], dice: &Dice) -> Result<(), Failure> {
    for _ in 0..MUTATIONS {
        let some = std::iter::repeat_with(|| &frames[dice.below(frames.len())]).take(8);
        let victim = some.max_by_key(|frame| frame.len()).unwrap().clone();
        let (mut damaged, position) = (victim.clone(), dice.below(victim.len()));
        damaged[position] =
            dice.pick(&[0, 1, 2, 127, victim[position].wrapping_add(1), victim[position].wrapping_sub(1)]);
        let mut damaged = Some(damaged);
        let tap = Box::new(move |frame: &mut Vec<u8>| {
            if let Some(damaged) = damaged.take_if(|_| *frame == victim) {
                *frame = damaged;
            }
        });
        transcript(System::run_on_nodes(load, options, 3, tap)?);
    }
    Ok(())
}

/// All that users can see of a run, apart from which node shows it.
fn transcript(nodes: Vec<(System, Option<String>)>) -> String {
    let (mut lines, mut facts) = (BTreeMap::<String, Vec<String>>::new(), BTreeSet::new());
    for (mut system, fault) in nodes {
        for line in system.take_output().lines() {
            lines.entry(line.split(']').next().unwrap().into()).or_default().push(line.into());
        }
        let dump: Value = serde_json::from_str(&dump(&system)).unwrap();
        facts.insert(json!([fault, dump["cycles"], dump["ended"], system.exit_status()]).to_string());
        let named = ["agents", "environments"].into_iter().flat_map(|part| dump[part].as_object().unwrap());
        facts.extend(named.map(|(name, state)| format!("{name}: {state}")));
        facts.extend(dump["inactive"].as_array().unwrap().iter().map(Value::to_string));
        facts.extend(system.take_diagnostics().iter().map(|diagnostic| diagnostic.code().into()));
    }
    lines.into_values().flatten().chain(facts).collect::<Vec<_>>().join("\n")
}
