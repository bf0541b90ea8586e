//! Belief and goal bases, basic and extended (Definitions 11 to 15 and 19 to 22).

use super::{Id, Model};
use crate::term::{Bindings, Term, joined, structure, variable};
use crate::tree::{Clause, Entry};

/// What a query is put to.
#[derive(Clone, Copy)]
pub(super) enum Base<'a> {
    Basic(Id),
    Extended(Id),
    Goal(&'a [Term]),
}

impl Model<'_> {
    /// Every answer to a test, in order.
    pub(super) fn test(&self, instance: Id, test: &Term, bindings: &Bindings) -> Vec<Bindings> {
        match test.parts() {
            ("&", [left, right]) => {
                self.test(instance, left, bindings).iter().flat_map(|found| self.test(instance, right, found)).collect()
            }
            (".", [name, test]) => {
                self.inactive(&bindings.apply(name)).map_or_else(Vec::new, |other| self.test(other, test, bindings))
            }
            ("B", [query]) => self.solve(Base::Extended(instance), query, bindings),
            ("G", [query]) => self.solve_goals(instance, query, bindings),
            _ => unreachable!("`{test}` is no test"),
        }
    }

    pub(super) fn first_answer(&self, instance: Id, query: &Term, bindings: &Bindings) -> Option<Bindings> {
        self.solve(Base::Extended(instance), query, bindings).into_iter().next()
    }

    pub(super) fn believes(&self, instance: Id, query: &Term) -> bool {
        self.first_answer(instance, query, &Bindings::default()).is_some()
    }

    pub(super) fn solve_goals(&self, instance: Id, query: &Term, bindings: &Bindings) -> Vec<Bindings> {
        self.extended_goals(instance).iter().flat_map(|goal| self.solve(Base::Goal(goal), query, bindings)).collect()
    }

    fn solve(&self, base: Base, query: &Term, bindings: &Bindings) -> Vec<Bindings> {
        let only_if = |holds: bool| if holds { vec![bindings.clone()] } else { Vec::new() };
        match query.parts() {
            ("true", []) => only_if(true),
            ("and", [left, right]) => {
                self.solve(base, left, bindings).iter().flat_map(|found| self.solve(base, right, found)).collect()
            }
            ("or", [left, right]) => [self.solve(base, left, bindings), self.solve(base, right, bindings)].concat(),
            ("not", [operand]) => only_if(self.solve(base, operand, bindings).is_empty()),
            ("=", [left, right]) => bindings.unify(left, right).into_iter().collect(),
            ("<", [left, right]) => match (bindings.apply(left), bindings.apply(right)) {
                (Term::Number(left), Term::Number(right)) => only_if(left < right),
                _ => {
                    self.is_undefined.set(true);
                    Vec::new()
                }
            },
            _ => match base {
                Base::Goal(atoms) => atoms.iter().filter_map(|atom| bindings.unify(query, atom)).collect(),
                Base::Basic(instance) => self.solve_by_clauses(base, instance, query, bindings),
                Base::Extended(instance) => {
                    let mut answers = self.solve_by_clauses(base, instance, query, bindings);
                    let imports = self.imports(instance, &bindings.apply(query));
                    answers.extend(imports.iter().filter_map(|fact| bindings.unify(query, fact)));
                    answers
                }
            },
        }
    }

    fn solve_by_clauses(&self, base: Base, instance: Id, query: &Term, bindings: &Bindings) -> Vec<Bindings> {
        let mut answers = Vec::new();
        for clause in self.instances[instance].beliefs.iter().filter(|it| it.head.parts().0 == query.parts().0) {
            if clause.body.is_empty() && clause.head.is_ground() {
                answers.extend(bindings.unify(&clause.head, query));
                continue;
            }
            let mut rename = self.renaming();
            if let Some(bindings) = bindings.unify(&rename(&clause.head), query) {
                answers.extend(self.solve(base, &rename(&joined("and", clause.body.clone())), &bindings));
            }
        }
        answers
    }

    /// Definitions 13, 19 and 21.
    fn imports(&self, importer: Id, query: &Term) -> Vec<Term> {
        let named = |argument: &Term| match argument {
            Term::Wildcard => self.renaming()(&variable("Any")),
            _ => argument.clone(),
        };
        let (query, mut facts) = (&structure(query.parts().0, query.parts().1.iter().map(named)), Vec::new());
        for exporter in self.others_in_scope(importer) {
            for answer in self.solve(Base::Basic(exporter), query, &Bindings::default()) {
                let fact = answer.apply(query);
                let crosses = fact.is_ground() && self.interfaces(exporter, &fact) && self.interfaces(importer, &fact);
                if crosses && !facts.contains(&fact) && !self.holds_fact(importer, &fact) {
                    self.note("belief imported");
                    facts.push(fact);
                }
            }
        }
        facts
    }

    /// Definition 11.
    pub(super) fn interfaces(&self, instance: Id, atom: &Term) -> bool {
        let admits = |entry: &Term| {
            entry.parts().0 == atom.parts().0 && Bindings::default().unify(&self.renaming()(entry), atom).is_some()
        };
        self.instances[instance].entries.iter().any(|entry| matches!(entry, Entry::Interface(entry) if admits(entry)))
    }

    /// Definitions 14, 15, 20 and 22.
    fn extended_goals(&self, importer: Id) -> Vec<Vec<Term>> {
        let mut goals = self.instances[importer].goals.clone();
        for exporter in self.others_in_scope(importer) {
            for mut goal in self.instances[exporter].goals.clone() {
                goal.retain(|atom| self.interfaces(exporter, atom) && self.interfaces(importer, atom));
                if !goal.iter().all(|atom| self.believes(importer, atom)) {
                    self.note("goal imported");
                    goals.push(goal);
                } else if !goal.is_empty() {
                    self.note("imported goal hidden");
                }
            }
        }
        goals
    }

    /// Section 3.2.4, for the whole scope of an instance.
    pub(super) fn drop_achieved_goals(&mut self, instance: Id) {
        for member in self.scope(instance) {
            let goals = self.instances[member].goals.iter().cloned();
            let (achieved, open): (Vec<_>, _) = goals.partition(|goal| goal.iter().all(|it| self.believes(member, it)));
            if !achieved.is_empty() {
                self.note(if member == instance { "goal achieved" } else { "goal achieved by another instance" });
            }
            self.instances[member].goals = open;
        }
    }

    pub(super) fn add_goal(&mut self, instance: Id, goal: &Term, is_first: bool) {
        let mut atoms = Vec::new();
        for atom in goal.atoms() {
            if !atoms.contains(&atom) {
                atoms.push(atom);
            }
        }
        let goals = &mut self.instances[instance].goals;
        if !goals.iter().any(|held| is_within(held, &atoms) && is_within(&atoms, held)) {
            goals.insert(if is_first { 0 } else { goals.len() }, atoms);
        }
    }

    pub(super) fn add_belief(&mut self, instance: Id, fact: &Term) {
        if !self.holds_fact(instance, fact) {
            self.instances[instance].beliefs.push(Clause { head: fact.clone(), body: Vec::new() });
        }
    }

    pub(super) fn remove_belief(&mut self, instance: Id, pattern: &Term) {
        let matches = |fact| Bindings::default().unify(&self.renaming()(fact), pattern).is_some();
        let mut beliefs = self.instances[instance].beliefs.iter();
        if let Some(position) = beliefs.position(|clause| clause.body.is_empty() && matches(&clause.head)) {
            self.instances[instance].beliefs.remove(position);
        }
    }

    fn holds_fact(&self, instance: Id, fact: &Term) -> bool {
        let mut facts = self.instances[instance].beliefs.iter().filter(|clause| clause.body.is_empty());
        facts.any(|held| held.head.parts().0 == fact.parts().0 && held.head.is_variant(fact))
    }
}

pub(super) fn is_within(atoms: &[Term], others: &[Term]) -> bool {
    atoms.iter().all(|atom| others.contains(atom))
}
