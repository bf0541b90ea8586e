//! Well-formed programs from a seed. The vocabulary is small, so that the parts of a program keep meeting.

mod beyond;
pub mod dice;
mod plans;
mod queries;
mod rules;

use dice::Dice;
use queries::Known;

use crate::term::{Term, joined, structure, variable};
use crate::tree::{Clause, Entry, Program, Specification};

pub const PROCEDURES: [&str; 3] = ["fetch", "work", "count"];

/// A rule for one of these uses only those before it, so every query ends.
const PREDICATES: [(&str, usize); 6] = [("a", 0), ("p", 1), ("r", 2), ("b", 0), ("q", 1), ("d", 1)];
const UPDATES: [(&str, usize); 3] = [("Put", 1), ("Take", 1), ("Flip", 0)];
const AGENTS: [(&str, &str); 3] = [("ann", "first"), ("bob", "second"), ("cyd", "third")];
/// Each includes and creates only those after it.
const MODULES: [&str; 3] = ["upper", "middle", "lower"];
const INSTANCES: [&str; 3] = ["i", "j", "k"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    /// What the model can run.
    Modelled,
    /// Also blockworld, chance, side effects, errors, cuts and the actions of the Java platform.
    Whole,
}

struct Generator {
    dice: Dice,
    language: Language,
    agents: Vec<(&'static str, &'static str)>,
    predicates: Vec<(&'static str, usize)>,
    /// Whether there are enough facts and goals for the product to index them.
    is_large: bool,
    /// How many steps in a hundred are about instances.
    instance_share: usize,
    /// The modules that the specification in the making may instantiate.
    modules: &'static [&'static str],
}

pub fn generate(seed: u64, language: Language) -> Program {
    let dice = Dice::new(seed);
    let mut agents = AGENTS[..dice.pick(&[1, 1, 1, 2, 2, 3])].to_vec();
    if dice.percent(20) {
        agents.iter_mut().for_each(|agent| agent.1 = AGENTS[0].1);
    }
    let predicates = PREDICATES.into_iter().filter(|(name, _)| *name == "p" || dice.percent(65)).collect();
    let (is_large, instance_share) = (dice.percent(10), dice.pick(&[0, 10, 25, 25, 50]));
    let mut generator = Generator { dice, language, agents, predicates, is_large, instance_share, modules: &MODULES };
    let mains = AGENTS.iter().filter(|(_, main)| generator.agents.iter().any(|agent| agent.1 == *main));
    let mut specifications: Vec<_> = mains.map(|(_, main)| generator.specification(main)).collect();
    for (position, name) in MODULES.into_iter().enumerate() {
        generator.modules = &MODULES[position + 1..];
        specifications.push(generator.specification(name));
    }
    Program { agents: generator.agents, specifications, has_blockworld: language == Language::Whole }
}

impl Generator {
    fn specification(&self, name: &'static str) -> Specification {
        let dice = &self.dice;
        let included = self.modules.iter().filter(|_| dice.percent(30));
        let mut entries: Vec<_> = included.map(|module| Entry::Include(module)).collect();
        entries.extend(self.predicates.iter().flat_map(|predicate| self.interface(*predicate)));
        entries.extend(UPDATES.iter().flat_map(|update| dice.several(1..=2, || self.belief_update(*update))));
        entries.extend(dice.several(if self.is_large { 0..=45 } else { 0..=5 }, || self.belief()));
        if self.language == Language::Whole {
            entries.extend(self.impure_beliefs());
        }
        let goal = || joined("and", dice.several(1..=dice.pick(&[1, 1, 2, 3]), || self.fact()));
        entries.extend(dice.several(if self.is_large { 0..=30 } else { 0..=3 }, || Entry::Goal(goal())));
        entries.extend(dice.several(1..=2, || Entry::Plan(self.steps(2..=7, 2, &mut Known::default()))));
        if MODULES.contains(&name) && dice.percent(self.instance_share) {
            entries.push(Entry::Plan(self.prompt_child()));
        }
        if self.language == Language::Whole && dice.percent(70) {
            entries.push(Entry::Plan(self.walk()));
        }
        entries.extend(dice.several(0..=3, || self.goal_rule()));
        entries.extend(self.procedure_rules());
        let plans: Vec<_> = entries.iter_mut().filter_map(|entry| entry.steps_mut().cloned()).collect();
        entries.extend(dice.several(0..=3, || self.repair_rule(&dice.pick(&plans))));
        entries.extend(dice.percent(70).then(|| self.skipping_rule()));
        Specification { name, entries }
    }

    fn interface(&self, (name, arity): (&str, usize)) -> Vec<Entry> {
        let specific = || match self.dice.below(3) {
            0 => variable("X"),
            _ => self.value(),
        };
        let entries = match self.dice.below(10) {
            0 | 1 => Vec::new(),
            2 | 3 => self.dice.several(1..=2, || structure(name, (0..arity).map(|_| specific()))),
            _ => vec![structure(name, vec![Term::Wildcard; arity])],
        };
        entries.into_iter().map(Entry::Interface).collect()
    }

    fn belief(&self) -> Entry {
        let position = self.dice.below(self.predicates.len());
        if position == 0 || self.dice.percent(if self.is_large { 95 } else { 65 }) {
            return Entry::Belief(Clause { head: self.fact(), body: Vec::new() });
        }
        let (known, lower) = (&mut Known::default(), &self.predicates[..position]);
        let mut body = self.dice.several(1..=2, || self.literal(lower, known));
        if self.language == Language::Whole && self.dice.percent(35) {
            body.insert(self.dice.below(body.len() + 1), self.impure_goal(lower, known));
        }
        let (name, arity) = self.predicates[position];
        let argument = |_| if self.dice.percent(10) { variable("Free") } else { self.given(known) };
        Entry::Belief(Clause { head: structure(name, (0..arity).map(argument)), body })
    }
}
