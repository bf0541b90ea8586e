//! Belief updates and the three kinds of practical reasoning rule.

use super::plans::action;
use super::queries::Known;
use super::{Generator, Language, PROCEDURES};
use crate::term::{Term, atom, structure, variable};
use crate::tree::{Entry, Rule, Step};

impl Generator {
    pub(super) fn belief_update(&self, update: (&str, usize)) -> Entry {
        let known = &mut Known::default();
        let (head, guard) = (self.atom_from(&[update], || self.parameter(known)), self.guard(known));
        let literal =
            || if self.dice.percent(40) { structure("not", [self.removed(known)]) } else { self.given_atom(known) };
        Entry::Update(Rule { head, guard, body: self.dice.several(1..=3, literal) })
    }

    fn parameter(&self, known: &mut Known) -> Term {
        if self.dice.percent(15) { self.value() } else { self.variable(known) }
    }

    pub(super) fn goal_rule(&self) -> Entry {
        let known = &mut Known::default();
        let head = self.dice.percent(85).then(|| self.goal_query(known));
        let guard = if head.is_some() { self.guard(known) } else { self.belief_query(known) };
        let mut body = [vec![self.print(known)], self.steps(0..=3, 1, known)].concat();
        let achievable = head.iter().flat_map(Term::atoms).filter(|atom| !atom.parts().1.contains(&Term::Wildcard));
        body.extend(
            achievable
                .filter(|_| self.dice.percent(60))
                .map(|atom| action(self.dice.pick(&["+", "+", "+", "dropsupergoals"]), [atom])),
        );
        body.extend(self.steps(0..=2, 0, known));
        Entry::GoalRule(Rule { head, guard, body: if self.dice.percent(25) { vec![Step::Atomic(body)] } else { body } })
    }

    pub(super) fn procedure_rules(&self) -> Vec<Entry> {
        let mut rules = self.dice.several(0..=2, || self.message_rule());
        if self.language == Language::Whole {
            rules.extend(self.dice.several(0..=2, || self.event_rule()));
        }
        if self.dice.percent(50) {
            rules.push(self.counting_rule());
        }
        rules.extend(PROCEDURES.iter().flat_map(|name| self.dice.several(1..=2, || self.procedure_rule(name))));
        rules.into_iter().map(Entry::ProcedureRule).collect()
    }

    fn procedure_rule(&self, name: &str) -> Rule<Term> {
        let known = &mut Known::default();
        let (head, guard) = (structure(name, [self.parameter(known)]), self.guard(known));
        // A test on the parameter binds it for the caller.
        let test = (name == "fetch").then(|| action("B", [self.given_atom(known)]));
        Rule { head, guard, body: test.into_iter().chain(self.steps(1..=2, 1, known)).collect() }
    }

    fn counting_rule(&self) -> Rule<Term> {
        let counter = variable("X");
        let known = &mut Known { values: vec![counter.clone()], ..Known::default() };
        let is_one_or_two = [1, 2].map(|number| structure("=", [counter.clone(), Term::Number(number)]));
        let recursion = action("count", [structure("+", [counter.clone(), Term::Number(1)])]);
        let body = [self.steps(0..=1, 0, known), vec![recursion], self.steps(0..=1, 0, known)].concat();
        Rule { head: structure("count", [counter]), guard: structure("or", is_one_or_two), body }
    }

    fn message_rule(&self) -> Rule<Term> {
        let mut known = Known { instances: vec![variable("Sender")], ..Known::default() };
        let performative = if self.dice.percent(30) { atom("inform") } else { Term::Wildcard };
        let content = if self.dice.percent(30) {
            known.instances.push(variable("Used"));
            structure("use", [variable("Used")])
        } else {
            structure("note", [self.parameter(&mut known)])
        };
        let head = structure("message", [variable("Sender"), performative, Term::Wildcard, Term::Wildcard, content]);
        let guard = self.guard(&mut known);
        let mut body = vec![self.print(&known)];
        body.extend(self.dice.percent(self.instance_share).then(|| self.instance_action(&mut known)));
        body.extend(self.steps(0..=2, 1, &mut known));
        Rule { head, guard, body }
    }

    /// Its pattern is cut from a plan, so that it has a chance to match.
    pub(super) fn repair_rule(&self, plan: &[Step]) -> Entry {
        let starts: Vec<_> = (0..plan.len()).filter(|position| can_fail(&plan[*position])).collect();
        let start = if starts.is_empty() { 0 } else { self.dice.pick(&starts) };
        let (known, mut variables) = (&mut Known::default(), Vec::new());
        let mut head = match &plan[start] {
            Step::Atomic(inner) => {
                let failing = inner.iter().find(|step| can_fail(step)).unwrap_or(&inner[0]).clone();
                match self.dice.below(4) {
                    0 => vec![failing],
                    1 => vec![Step::Atomic(vec![failing])],
                    2 => vec![Step::Atomic(vec![plan_variable("INNER", &mut variables)])],
                    _ => vec![Step::Atomic(vec![failing, plan_variable("INNER", &mut variables)])],
                }
            }
            _ if self.dice.percent(15) => vec![plan_variable("FIRST", &mut variables)],
            step => vec![step.clone()],
        };
        if start + 1 < plan.len() && self.dice.percent(30) {
            let later = start + 1 + self.dice.below(plan.len() - start - 1);
            head.extend((later > start + 1).then(|| plan_variable("BETWEEN", &mut variables)));
            head.push(self.loosened(&plan[later], &mut variables));
        }
        if let Step::Action(first) = &mut head[0] {
            *first = self.varied(first, known);
        }
        head.extend(self.dice.percent(60).then(|| plan_variable("REST", &mut variables)));
        let guard = self.guard(known);
        let mut body = [vec![self.print(known)], self.steps(0..=2, 1, known)].concat();
        body.extend(variables.into_iter().filter(|_| self.dice.percent(80)));
        Entry::RepairRule(Rule {
            head,
            guard,
            body: if self.dice.percent(10) { vec![Step::Atomic(body)] } else { body },
        })
    }

    /// The step with plan variables for its blocks.
    fn loosened(&self, step: &Step, variables: &mut Vec<Step>) -> Step {
        let mut block = |name, steps: &[Step]| match steps {
            [_, ..] if self.dice.percent(70) => vec![plan_variable(name, variables)],
            _ => steps.to_vec(),
        };
        match step {
            Step::If(test, then, otherwise) => Step::If(test.clone(), block("THEN", then), block("ELSE", otherwise)),
            Step::While(test, body) => Step::While(test.clone(), block("BODY", body)),
            Step::Atomic(steps) => Step::Atomic(block("BLOCK", steps)),
            _ => step.clone(),
        }
    }

    /// The action with some values made variables, and some variables made values.
    fn varied(&self, term: &Term, known: &mut Known) -> Term {
        match term {
            Term::Number(_) if self.dice.percent(50) => self.variable(known),
            Term::Variable(name) if matches!(name.0, "X" | "Y" | "Z") => {
                known.values.push(term.clone());
                if self.dice.percent(20) { self.value() } else { term.clone() }
            }
            Term::Structure(name, arguments) if &**name != "+" => {
                structure(name, arguments.iter().map(|argument| self.varied(argument, known)))
            }
            _ => term.clone(),
        }
    }

    /// Steps over any failure, so that plans get to their later parts.
    pub(super) fn skipping_rule(&self) -> Entry {
        let (known, rest) = (&mut Known::default(), Step::Variable("REST"));
        let guard = if self.dice.percent(25) { self.belief_query(known) } else { atom("true") };
        let body = if self.dice.percent(50) { vec![rest.clone()] } else { vec![self.print(known), rest.clone()] };
        Entry::RepairRule(Rule { head: vec![Step::Variable("FIRST"), rest], guard, body })
    }
}

fn plan_variable(name: &'static str, variables: &mut Vec<Step>) -> Step {
    variables.push(Step::Variable(name));
    Step::Variable(name)
}

fn can_fail(step: &Step) -> bool {
    match step {
        Step::Action(action) => !matches!(action.parts().0, "print" | "skip" | "+" | "-" | "dropgoal"),
        Step::Atomic(steps) => steps.iter().any(can_fail),
        _ => false,
    }
}
