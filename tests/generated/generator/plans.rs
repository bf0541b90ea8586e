//! Plans and their actions.

use std::ops::RangeInclusive;

use super::queries::Known;
use super::{Generator, INSTANCES, Language, PROCEDURES, UPDATES};
use crate::term::{Term, atom, joined, structure, variable};
use crate::tree::Step;

pub(super) fn action(name: &str, arguments: impl IntoIterator<Item = Term>) -> Step {
    Step::Action(structure(name, arguments))
}

fn if_inactive(name: &str, step: Step) -> Step {
    Step::If(structure(".", [atom(name), structure("B", [atom("true")])]), vec![step], Vec::new())
}

impl Generator {
    /// Blocks nest no deeper than `depth`.
    pub(super) fn steps(&self, count: RangeInclusive<usize>, depth: usize, known: &mut Known) -> Vec<Step> {
        self.dice.several(count, || self.phrase(depth, known)).concat()
    }

    /// A step, or a few that belong together.
    fn phrase(&self, depth: usize, known: &mut Known) -> Vec<Step> {
        if self.dice.percent(self.instance_share) {
            let steps = self.instance_phrase(known);
            return if self.dice.percent(15) { vec![Step::Atomic(steps)] } else { steps };
        }
        if self.language == Language::Whole && self.dice.percent(12) {
            return self.unmodelled_phrase(known);
        }
        vec![match self.dice.below(if depth == 0 { 76 } else { 100 }) {
            0..14 => self.print(known),
            14..16 => action("skip", []),
            16..24 => return vec![Step::Action(self.test(known)), self.print(known)],
            24..34 => action("+", [self.given_atom(known)]),
            34..41 => action("-", [self.removed(known)]),
            41..49 => Step::Action(self.atom_from(&UPDATES, || self.passed(known))),
            49..62 => Step::Action(self.goal_action(known)),
            62..68 => action(self.dice.pick(&PROCEDURES), [self.passed(known)]),
            68..76 => self.send(known),
            76..87 => {
                let inside = &mut known.clone();
                let (test, then) = (self.test(inside), self.steps(1..=2, depth - 1, inside));
                if self.dice.percent(10) {
                    known.clone_from(inside);
                }
                Step::If(test, then, self.steps(0..=2, depth - 1, &mut known.clone()))
            }
            87..91 => self.while_loop(depth, &mut known.clone()),
            _ => Step::Atomic(self.steps(1..=4, depth - 1, known)),
        }]
    }

    /// Its number tells which print of the program it is.
    pub(super) fn print(&self, known: &Known) -> Step {
        let mut shown = vec![Term::Number(self.dice.below(1000) as i64)];
        shown.extend(known.values.iter().rev().take(2).chain(known.instances.last()).cloned());
        action("print", [structure("at", shown)])
    }

    /// Most loops use up what they test for.
    fn while_loop(&self, depth: usize, known: &mut Known) -> Step {
        let subject = self.atom_from(&self.predicates, || self.variable(known));
        let (test, last) = match self.dice.below(4) {
            0 => (self.test(known), self.print(known)),
            1 => (structure("G", [subject.clone()]), action("dropsupergoals", [subject])),
            _ => (structure("B", [subject.clone()]), action("-", [subject])),
        };
        Step::While(test, [self.steps(0..=2, depth - 1, known), vec![last]].concat())
    }

    fn passed(&self, known: &mut Known) -> Term {
        if self.dice.percent(15) { self.sought(known) } else { self.given(known) }
    }

    pub(super) fn removed(&self, known: &Known) -> Term {
        self.atom_from(&self.predicates, || if self.dice.percent(30) { Term::Wildcard } else { self.given(known) })
    }

    fn goal_action(&self, known: &Known) -> Term {
        let name =
            self.dice.pick(&["adopta", "adopta", "adoptz", "adoptz", "dropgoal", "dropsubgoals", "dropsupergoals"]);
        let atoms = self.dice.several(1..=self.dice.pick(&[1, 2, 3]), || self.given_atom(known));
        structure(name, [joined("and", atoms)])
    }

    fn send(&self, known: &Known) -> Step {
        let is_to_instance = self.dice.percent(self.instance_share + 5);
        let receiver = if is_to_instance { self.instance(known) } else { atom(self.dice.pick(&self.agents).0) };
        let content = match self.dice.below(4) {
            0 => structure("use", [self.instance(known)]),
            _ => structure("note", [self.given(known)]),
        };
        action("send", [receiver, atom(self.dice.pick(&["inform", "inform", "request"])), content])
    }

    fn instance_phrase(&self, known: &mut Known) -> Vec<Step> {
        if !self.dice.percent(if known.instances.is_empty() { 70 } else { 20 }) {
            return vec![self.instance_action(known)];
        }
        let mut steps = vec![self.create(known)];
        steps.extend(self.dice.several(0..=1, || self.action_on_inactive(known)));
        if self.dice.percent(15) {
            let (instance, goal) = (self.instance(known), self.fact());
            steps.extend(["adoptz", "G"].map(|name| action(".", [instance.clone(), structure(name, [goal.clone()])])));
        }
        steps.extend(self.dice.percent(80).then(|| self.activation(known)));
        if self.dice.percent(40) {
            steps.extend(self.dice.several(0..=4, || self.print(known)));
            steps.extend(self.retirement(known));
        }
        steps
    }

    /// Gives an instance a child in its first cycle, before it can be deactivated.
    pub(super) fn prompt_child(&self) -> Vec<Step> {
        let known = &mut Known::default();
        vec![Step::Atomic(vec![self.create(known), self.activation(known)])]
    }

    /// Deactivates an instance, and then turns to it or to what may be its child.
    fn retirement(&self, known: &mut Known) -> Vec<Step> {
        let instance = self.instance(known);
        let sequel = match self.dice.below(6) {
            0 | 1 => vec![action("release", [instance.clone()])],
            2 | 3 => INSTANCES.map(|name| if_inactive(name, action("include", [atom(name)]))).into(),
            4 => vec![self.send(known), self.activation(known)],
            _ => vec![self.instance_action(known)],
        };
        [vec![action("exclude", [instance])], sequel].concat()
    }

    pub(super) fn create(&self, known: &mut Known) -> Step {
        let name = match self.dice.below(2) {
            0 => atom(self.dice.pick(&INSTANCES)),
            _ => variable(self.dice.pick(&["M", "N", "O"])),
        };
        known.instances.push(name.clone());
        if self.modules.is_empty() || self.dice.percent(10) {
            return action("create", [name]);
        }
        action("create", [atom(self.dice.pick(self.modules)), name])
    }

    pub(super) fn instance_action(&self, known: &mut Known) -> Step {
        match self.dice.below(10) {
            0..3 => self.activation(known),
            3..6 => action("exclude", [self.instance(known)]),
            6 => action("release", [self.instance(known)]),
            _ => self.action_on_inactive(known),
        }
    }

    fn activation(&self, known: &Known) -> Step {
        let condition = self.dice.percent(55).then(|| self.test(&mut known.clone()));
        action(self.dice.pick(&["include", "include", "seclude"]), [self.instance(known)].into_iter().chain(condition))
    }

    fn action_on_inactive(&self, known: &mut Known) -> Step {
        let literal = |known: &Known| match self.given_atom(known) {
            fact if self.dice.percent(35) => structure("not", [fact]),
            fact => fact,
        };
        let inner = match self.dice.below(10) {
            0 => structure("B", [atom("true")]),
            1..4 => self.simple_test(known),
            4..7 => self.goal_action(known),
            _ => structure("updateBB", self.dice.several(1..=2, || literal(known))),
        };
        action(".", [self.instance(known), inner])
    }
}
