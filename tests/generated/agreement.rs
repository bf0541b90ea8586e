//! The product does what the model does, round for round.

use std::collections::{BTreeMap, BTreeSet};

use conatus::{Options, Semantics, System};
use serde_json::Value;

use crate::campaign::{Failure, check_seed, dump, load, require_equal, seeds};
use crate::generator::Language;
use crate::model::Model;
use crate::text::list;
use crate::tree::Program;

const SEEDS: u64 = 100;
const ROUNDS: u64 = 20;

/// Each must occur in at least one run in two hundred.
#[rustfmt::skip]
const TRANSITIONS: &[&str] = &[
    "PG-rule", "PG-rule without a head", "goal left to its pursuer",
    "plan ends with its head believed", "plan ends with its goal gone",
    "belief imported", "goal imported", "imported goal hidden", "goal achieved", "goal achieved by another instance",
    "B", "B fails", "G", "G fails", "&", "& fails", "+", "-", "Put", "Put fails",
    "adopta", "adopta fails", "adoptz", "dropgoal", "dropsubgoals", "dropsupergoals", "goal dropped",
    "call", "call fails", "then", "else", "loop entered", "loop left",
    "atomic plan", "atomic plan fails", "atomic plan fails midway", "atomic plan cut short",
    "repair", "repair of brackets", "repair in brackets",
    "send fails", "message to nobody", "message to another agent", "message within an agent",
    "message to an inactive instance", "message handled", "message handled by another", "message dropped",
    "create", "create fails", "release", "release fails", "child survives release",
    "include", "include fails", "seclude", "seclude fails", "exclude", "exclude fails",
    "stopping condition", "child taken from an inactive parent",
    "m.B", "m.B fails", "m.G", "m.updateBB", "m.updateBB fails", "m.adopta", "m.adopta fails", "m.dropgoal",
    "compared to the end",
];

#[test]
fn the_product_agrees_with_the_model() {
    let mut runs_with = BTreeMap::<String, u64>::new();
    for seed in seeds(SEEDS) {
        for transition in check_seed(seed, Language::Modelled, compare) {
            *runs_with.entry(transition).or_default() += 1;
        }
    }
    let (runs, count) = (seeds(SEEDS).count() as u64, |name: &str| runs_with.get(name).copied().unwrap_or(0));
    println!("of {runs} runs: {runs_with:?}");
    if runs >= SEEDS {
        let rare: Vec<_> = TRANSITIONS.iter().filter(|name| count(name) < runs.div_ceil(200)).collect();
        assert!(rare.is_empty(), "the generator hardly exercises {rare:?}");
        assert!(count("compared to the end") > runs * 2 / 3, "the model gives up on too many runs");
    }
}

/// Gives the kinds of transition that were compared.
fn compare(program: &Program) -> Result<BTreeSet<String>, Failure> {
    let mut system = load(program, &Options::new().semantics(Semantics::Thesis))?;
    let (mut model, mut compared) = (Model::new(program), BTreeSet::new());
    for round in 1..=ROUNDS {
        let goes_on = model.round();
        if model.is_undefined.get() {
            return Ok(compared);
        }
        system.step();
        let output = std::mem::take(&mut model.output);
        require_equal(&format!("output of round {round}"), &plain(&output), &plain(&system.take_output()))?;
        require_equal(&format!("state after round {round}"), &state_of_model(&model), &state_of_product(&system))?;
        require_equal("rounds", &(round - u64::from(!goes_on)).to_string(), &system.cycles().to_string())?;
        compared.append(model.transitions.get_mut());
        if !goes_on {
            break;
        }
    }
    compared.insert("compared to the end".into());
    Ok(compared)
}

/// The agents' instances breadth first, and then the inactive ones in alphabetical order.
fn state_of_model(model: &Model) -> String {
    let describe = |id: usize| {
        let instance = &model.instances[id];
        let link = if instance.is_secluded { "secluded" } else { "included" };
        let parent = instance.parent.map(|parent| (model.instances[parent].name.as_str(), link));
        let facts = instance.beliefs.iter().filter(|clause| clause.body.is_empty()).map(ToString::to_string);
        let goals = instance.goals.iter().map(|goal| list(goal, " and "));
        description(&instance.name, parent, facts.collect(), goals.collect(), instance.plans.len())
    };
    let active: Vec<_> = model.agents.iter().flat_map(|agent| model.breadth_first(*agent)).collect();
    let inactive = (0..model.instances.len()).filter(|id| !active.contains(id) && !model.instances[*id].is_released);
    state(active.iter().copied().map(describe).collect(), inactive.map(describe).collect())
}

fn state_of_product(system: &System) -> String {
    let dump: Value = serde_json::from_str(&dump(system)).unwrap();
    let describe = |name: &str, instance: &Value| {
        let texts = |key| instance[key].as_array().unwrap().iter().map(|text| text.as_str().unwrap().to_string());
        let (parent, facts) = (instance["parent"].as_str(), texts("beliefs").filter(|text| !text.contains(":-")));
        let parent = parent.zip(instance["link"].as_str());
        description(name, parent, facts.collect(), texts("goals").collect(), texts("plans").count())
    };
    let describe_all = |modules: &Value| -> Vec<String> {
        modules.as_array().unwrap().iter().map(|module| describe(module["name"].as_str().unwrap(), module)).collect()
    };
    let agents = dump["agents"].as_object().unwrap().iter();
    let active =
        agents.flat_map(|(name, agent)| [vec![describe(name, agent)], describe_all(&agent["modules"])].concat());
    state(active.collect(), describe_all(&dump["inactive"]))
}

fn state(active: Vec<String>, mut inactive: Vec<String>) -> String {
    inactive.sort();
    format!("{}inactive:\n{}", active.concat(), inactive.concat())
}

fn description(
    name: &str,
    parent: Option<(&str, &str)>,
    mut facts: Vec<String>,
    goals: Vec<String>,
    plans: usize,
) -> String {
    // Only the order within a predicate has a meaning.
    facts.sort_by(|left, right| left.split('(').next().cmp(&right.split('(').next()));
    let place = parent.map(|(parent, link)| format!(" {link} by {parent}")).unwrap_or_default();
    let (facts, goals) = (plain(&facts.join("; ")), plain(&goals.join("; ")));
    format!("{name}{place} believes [{facts}], wants [{goals}], has {plans} plans\n")
}

/// The text without spaces and quotes, and with `_` for each variable.
fn plain(text: &str) -> String {
    let (mut plain, mut is_in_variable) = (String::with_capacity(text.len()), false);
    for character in text.chars() {
        if is_in_variable && (character.is_ascii_alphanumeric() || character == '_') {
            continue;
        }
        is_in_variable = character.is_ascii_uppercase() || character == '_';
        match character {
            ' ' | '\'' => {}
            _ => plain.push(if is_in_variable { '_' } else { character }),
        }
    }
    plain
}
