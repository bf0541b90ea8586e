//! Arguments, queries and tests.

use super::{Generator, INSTANCES, Language};
use crate::term::{Term, atom, joined, structure, variable};

/// The variables that are likely to be bound at a point of a plan or a query.
#[derive(Clone, Debug, Default)]
pub(super) struct Known {
    pub(super) values: Vec<Term>,
    pub(super) instances: Vec<Term>,
}

impl Generator {
    pub(super) fn value(&self) -> Term {
        match self.dice.below(40) {
            0 => structure("f", [Term::Number(1)]),
            1..30 if self.is_large => Term::Number(1 + self.dice.below(14) as i64),
            _ => Term::Number(self.dice.pick(&[1, 1, 2, 2, 3])),
        }
    }

    /// An argument that is meant to be bound.
    pub(super) fn given(&self, known: &Known) -> Term {
        if !known.values.is_empty() && self.dice.percent(65) { self.dice.pick(&known.values) } else { self.value() }
    }

    /// An argument that a match may bind.
    pub(super) fn sought(&self, known: &mut Known) -> Term {
        match self.dice.below(10) {
            0 => Term::Wildcard,
            1..4 => self.given(known),
            _ => self.variable(known),
        }
    }

    pub(super) fn variable(&self, known: &mut Known) -> Term {
        let chosen = variable(self.dice.pick(&["X", "Y", "Z"]));
        known.values.push(chosen.clone());
        chosen
    }

    pub(super) fn instance(&self, known: &Known) -> Term {
        match known.instances.last() {
            Some(latest) if self.dice.percent(75) => latest.clone(),
            Some(_) if self.dice.percent(50) => self.dice.pick(&known.instances),
            _ => atom(self.dice.pick(&INSTANCES)),
        }
    }

    pub(super) fn fact(&self) -> Term {
        self.given_atom(&Known::default())
    }

    pub(super) fn given_atom(&self, known: &Known) -> Term {
        self.atom_from(&self.predicates, || self.given(known))
    }

    pub(super) fn atom_from(&self, predicates: &[(&str, usize)], mut argument: impl FnMut() -> Term) -> Term {
        let (name, arity) = self.dice.pick(predicates);
        structure(name, (0..arity).map(|_| argument()))
    }

    pub(super) fn literal(&self, predicates: &[(&str, usize)], known: &mut Known) -> Term {
        match self.dice.below(20) {
            0..6 => {
                let argument = || if self.dice.percent(25) { Term::Wildcard } else { self.given(known) };
                structure("not", [self.atom_from(predicates, argument)])
            }
            6 | 7 if !known.values.is_empty() => structure("=", [self.dice.pick(&known.values), self.given(known)]),
            8 if !known.values.is_empty() => structure("<", [self.dice.pick(&known.values), Term::Number(3)]),
            _ => self.atom_from(predicates, || self.sought(known)),
        }
    }

    pub(super) fn guard(&self, known: &mut Known) -> Term {
        if self.dice.percent(50) { atom("true") } else { self.belief_query(known) }
    }

    pub(super) fn belief_query(&self, known: &mut Known) -> Term {
        self.formula(known, &|known| match self.language {
            Language::Whole if self.dice.percent(15) => self.impure_literal(known),
            _ => self.literal(&self.predicates, known),
        })
    }

    pub(super) fn goal_query(&self, known: &mut Known) -> Term {
        self.formula(known, &|known| self.atom_from(&self.predicates, || self.sought(known)))
    }

    fn formula(&self, known: &mut Known, operand: &dyn Fn(&mut Known) -> Term) -> Term {
        match self.dice.below(10) {
            0 | 1 => structure("and", [operand(known), operand(known)]),
            2 => {
                // What only one side binds is seldom used afterwards.
                let left = operand(&mut known.clone());
                let right = if self.dice.percent(20) { operand(known) } else { operand(&mut known.clone()) };
                structure("or", [left, right])
            }
            _ => operand(known),
        }
    }

    pub(super) fn test(&self, known: &mut Known) -> Term {
        let parts = self.dice.several(1..=self.dice.pick(&[1, 1, 2]), || {
            let is_elsewhere = self.dice.percent(self.instance_share / 3);
            let test = self.simple_test(known);
            if is_elsewhere { structure(".", [self.instance(known), test]) } else { test }
        });
        joined("&", parts)
    }

    pub(super) fn simple_test(&self, known: &mut Known) -> Term {
        if self.dice.percent(65) {
            structure("B", [self.belief_query(known)])
        } else {
            structure("G", [self.goal_query(known)])
        }
    }
}
