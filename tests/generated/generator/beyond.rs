//! The parts of the language that the model leaves out.

use super::Generator;
use super::plans::action;
use super::queries::Known;
use crate::term::{Term, atom, structure, variable};
use crate::tree::{Clause, Entry, Rule, Step};

impl Generator {
    /// The predicates that [`Generator::impure_literal`] asks about.
    pub(super) fn impure_beliefs(&self) -> Vec<Entry> {
        let (item, list) = (variable("X"), variable("List"));
        let about_item = || self.atom_from(&self.predicates, || item.clone());
        let clause = |head, body| Entry::Belief(Clause { head, body });
        let known = &mut Known::default();
        let effect = vec![self.literal(&self.predicates, known), self.impure_goal(&self.predicates, known)];
        let collect = structure("findall", [item.clone(), about_item(), list.clone()]);
        vec![
            clause(atom("lucky"), vec![structure("<", [structure("random", [Term::Number(5)]), Term::Number(1)])]),
            clause(atom("effect"), effect),
            clause(atom("loop"), vec![about_item(), atom("loop")]),
            clause(structure("first", [item.clone()]), vec![about_item(), atom("!")]),
            clause(structure("total", [variable("N")]), vec![collect, structure("length", [list, variable("N")])]),
        ]
    }

    pub(super) fn impure_literal(&self, known: &mut Known) -> Term {
        match self.dice.below(20) {
            0..5 => atom("lucky"),
            5..10 => atom("effect"),
            10..13 => structure("first", [self.sought(known)]),
            13..17 => structure("total", [self.sought(known)]),
            17 => atom("loop"),
            _ => structure("<", [variable("Unbound"), self.value()]),
        }
    }

    /// For the body of a belief rule.
    pub(super) fn impure_goal(&self, predicates: &[(&str, usize)], known: &Known) -> Term {
        let fact = self.atom_from(predicates, || self.given(known));
        match self.dice.below(12) {
            0..3 => atom("!"),
            3 | 4 => structure("assert", [fact]),
            5 | 6 => structure("retract", [fact]),
            7 => structure("write", [fact]),
            8 => structure("call", [fact]),
            9 => structure("<", [self.given(known), variable("Unbound")]),
            _ => atom("lucky"),
        }
    }

    pub(super) fn walk(&self) -> Vec<Step> {
        let coordinate = || Term::Number(self.dice.below(3) as i64);
        let enter = self.external(structure("enter", [coordinate(), coordinate(), atom("red")]), Term::Wildcard);
        let known = &mut Known::default();
        [vec![enter], self.dice.several(2..=6, || self.external_phrase(known)).concat()].concat()
    }

    pub(super) fn unmodelled_phrase(&self, known: &mut Known) -> Vec<Step> {
        match self.dice.below(10) {
            0 | 1 => {
                let create = self.create(known);
                vec![create, action(".", [self.instance(known), structure("execute", [self.simple_test(known)])])]
            }
            2 => vec![action(".", [self.instance(known), structure("execute", [self.simple_test(known)])])],
            3 => vec![action("clone", [self.instance(known), self.instance(&Known::default())])],
            4 => vec![action("!G", [self.goal_query(known)]), self.print(known)],
            _ => self.external_phrase(known),
        }
    }

    fn external_phrase(&self, known: &mut Known) -> Vec<Step> {
        match self.dice.below(8) {
            0 | 1 => ["pickup", "east", "drop"].map(|name| self.external(atom(name), Term::Wildcard)).into(),
            2 | 3 => {
                let sense = atom(self.dice.pick(&["sensePosition", "senseAllAgent", "senseAllBombs"]));
                vec![self.external(sense, variable("Seen")), action("print", [variable("Seen")])]
            }
            _ => {
                let call = atom(self.dice.pick(&["north", "south", "east", "west", "pickup", "drop"]));
                vec![self.external(call, Term::Wildcard), self.print(known)]
            }
        }
    }

    fn external(&self, call: Term, result: Term) -> Step {
        let time_out = self.dice.percent(30).then(|| Term::Number(self.dice.pick(&[1, 1, 2, -1])));
        action("@blockworld", [call, result].into_iter().chain(time_out))
    }

    /// For an event of blockworld, or for the end of an `execute`.
    pub(super) fn event_rule(&self) -> Rule<Term> {
        let known = &mut Known::default();
        let head = match self.dice.below(3) {
            0 => atom("stop"),
            _ => structure("event", [structure("bombAt", [self.variable(known), Term::Wildcard]), atom("blockworld")]),
        };
        let (guard, print) = (self.guard(known), self.print(known));
        Rule { head, guard, body: [vec![print], self.steps(0..=2, 1, known)].concat() }
    }
}
