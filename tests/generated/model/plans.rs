//! One step of a plan.

use super::{Id, Model};
use crate::generator::PROCEDURES;
use crate::term::{Bindings, Term};
use crate::tree::{Entry, Step, map_terms};

/// An atomic plan may loop for ever.
const MOST_ATOMIC_STEPS: usize = 60;

enum Outcome {
    /// With the bindings for whatever follows.
    Done(Vec<Bindings>),
    Failed(Vec<Bindings>),
    Discarded,
}

impl Model<'_> {
    pub(super) fn execute_plans(&mut self, instance: Id) {
        for mut plan in std::mem::take(&mut self.instances[instance].plans) {
            self.atomic_steps = 0;
            let outcome = self.step(instance, plan.head.as_ref(), &mut plan.steps);
            plan.has_failed = matches!(outcome, Outcome::Failed(_));
            if !matches!(outcome, Outcome::Discarded) && !plan.steps.is_empty() {
                self.instances[instance].plans.push(plan);
            }
        }
    }

    fn step(&mut self, instance: Id, head: Option<&Term>, steps: &mut Vec<Step>) -> Outcome {
        if head.is_some_and(|head| !self.is_desired(instance, head)) {
            self.has_changed = true;
            return Outcome::Discarded;
        }
        let first = steps[0].clone();
        let holds = |test| self.test(instance, test, &Bindings::default()).into_iter().next();
        let (replacement, outcome) = match &first {
            Step::Action(call) if PROCEDURES.contains(&call.parts().0) => {
                let body = self.procedure_body(instance, call);
                self.note(if body.is_some() { "call" } else { "call fails" });
                let Some(body) = body else { return Outcome::Failed(Vec::new()) };
                (body, Outcome::Done(Vec::new()))
            }
            Step::Action(action) => match self.act(instance, action) {
                Some(bindings) => (Vec::new(), Outcome::Done(vec![bindings])),
                None => return Outcome::Failed(Vec::new()),
            },
            Step::If(test, then, otherwise) => {
                let answer = holds(test);
                self.note(if answer.is_some() { "then" } else { "else" });
                (answer.map_or(otherwise.clone(), |bindings| substituted(then, &bindings)), Outcome::Done(Vec::new()))
            }
            Step::While(test, body) => {
                let answer = holds(test);
                self.note(if answer.is_some() { "loop entered" } else { "loop left" });
                let unrolled = answer.map_or_else(Vec::new, |bindings| {
                    [map_terms(&substituted(body, &bindings), &mut self.renaming()), vec![first.clone()]].concat()
                });
                (unrolled, Outcome::Done(Vec::new()))
            }
            Step::Atomic(inner) => {
                let mut rest = inner.clone();
                let outcome = self.run_atomically(instance, head, &mut rest);
                (if rest.is_empty() { rest } else { vec![Step::Atomic(rest)] }, outcome)
            }
            Step::Variable(name) => unreachable!("the plan variable {name} has no value"),
        };
        self.has_changed |= !matches!(first, Step::Atomic(_));
        steps.remove(0);
        if let Outcome::Done(all) | Outcome::Failed(all) = &outcome {
            all.iter().for_each(|bindings| *steps = substituted(steps, bindings));
        }
        steps.splice(..0, replacement);
        outcome
    }

    fn run_atomically(&mut self, instance: Id, head: Option<&Term>, steps: &mut Vec<Step>) -> Outcome {
        let mut so_far = Vec::new();
        let start = self.atomic_steps;
        while self.atomic_steps < MOST_ATOMIC_STEPS {
            if steps.is_empty() {
                self.note("atomic plan");
                return Outcome::Done(so_far);
            }
            self.atomic_steps += 1;
            match self.step(instance, head, steps) {
                Outcome::Done(bindings) => so_far.extend(bindings),
                Outcome::Failed(bindings) => {
                    let is_midway = self.atomic_steps > start + 1;
                    self.note(if is_midway { "atomic plan fails midway" } else { "atomic plan fails" });
                    return Outcome::Failed([so_far, bindings].concat());
                }
                Outcome::Discarded => {
                    self.note("atomic plan cut short");
                    return Outcome::Discarded;
                }
            }
        }
        self.is_undefined.set(true);
        Outcome::Discarded
    }

    fn is_desired(&self, instance: Id, head: &Term) -> bool {
        if self.believes(instance, head) {
            self.note("plan ends with its head believed");
            return false;
        }
        if self.solve_goals(instance, head, &Bindings::default()).is_empty() {
            self.note("plan ends with its goal gone");
            return false;
        }
        true
    }

    /// That of the first PC-rule whose head and guard hold.
    pub(super) fn procedure_body(&self, instance: Id, call: &Term) -> Option<Vec<Step>> {
        self.instances[instance].entries.iter().find_map(|entry| {
            let Entry::ProcedureRule(rule) = entry else { return None };
            let mut rename = self.renaming();
            let bindings = Bindings::default().unify(&rename(&rule.head), call)?;
            let bindings = self.first_answer(instance, &rename(&rule.guard), &bindings)?;
            Some(substituted(&map_terms(&rule.body, &mut rename), &bindings))
        })
    }
}

pub(super) fn substituted(steps: &[Step], bindings: &Bindings) -> Vec<Step> {
    map_terms(steps, &mut |term| bindings.apply(term))
}
