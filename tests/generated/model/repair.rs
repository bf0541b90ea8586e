//! PR-rules.

use super::plans::substituted;
use super::{Id, Model};
use crate::term::Bindings;
use crate::tree::{Entry, Rule, Step, map_terms};

#[derive(Clone, Default)]
struct Match {
    bindings: Bindings,
    plans: Vec<(&'static str, Vec<Step>)>,
}

impl Model<'_> {
    pub(super) fn repair_plans(&mut self, instance: Id) {
        for position in 0..self.instances[instance].plans.len() {
            if std::mem::take(&mut self.instances[instance].plans[position].has_failed)
                && let Some(steps) = self.repaired(instance, &self.instances[instance].plans[position].steps)
            {
                self.instances[instance].plans[position].steps = steps;
                self.has_changed = true;
            }
        }
    }

    fn repaired(&self, instance: Id, steps: &[Step]) -> Option<Vec<Step>> {
        self.instances[instance].entries.iter().find_map(|entry| {
            let Entry::RepairRule(rule) = entry else { return None };
            self.apply_repair_rule(instance, rule, steps)
        })
    }

    /// Only the first match is offered to the guard. The bindings reach what the plan variables stand for.
    fn apply_repair_rule(&self, instance: Id, rule: &Rule<Vec<Step>>, steps: &[Step]) -> Option<Vec<Step>> {
        let mut rename = self.renaming();
        let (pattern, opened) = (map_terms(&rule.head, &mut rename), without_brackets(steps));
        let as_it_is = if matches!(pattern[0], Step::Atomic(_)) { "repair of brackets" } else { "repair" };
        let (kind, (found, remainder)) = [(as_it_is, steps), ("repair in brackets", &opened)]
            .into_iter()
            .find_map(|(kind, steps)| Some((kind, match_prefix(&pattern, steps, false, Match::default())?)))?;
        let bindings = self.first_answer(instance, &rename(&rule.guard), &found.bindings)?;
        self.note(kind);
        let body = filled(&map_terms(&rule.body, &mut rename), &found);
        Some([&substituted(&body, &bindings), remainder].concat())
    }
}

/// The first match and the steps that it leaves, of which there must be none if `is_whole`.
fn match_prefix<'a>(pattern: &[Step], steps: &'a [Step], is_whole: bool, found: Match) -> Option<(Match, &'a [Step])> {
    match pattern {
        [] => (!is_whole || steps.is_empty()).then_some((found, steps)),
        [Step::Variable(name), rest @ ..] => {
            let shortest = if rest.is_empty() { steps.len().max(1) } else { 1 };
            (shortest..=steps.len()).find_map(|length| {
                let mut found = found.clone();
                found.plans.push((name, steps[..length].to_vec()));
                match_prefix(rest, &steps[length..], is_whole, found)
            })
        }
        [first, rest @ ..] => match_prefix(rest, steps.get(1..)?, is_whole, match_step(first, &steps[0], found)?),
    }
}

fn match_step(pattern: &Step, step: &Step, found: Match) -> Option<Match> {
    let terms = |pattern, term, found: Match| Some(Match { bindings: found.bindings.unify(pattern, term)?, ..found });
    let whole = |pattern, steps, found| match_prefix(pattern, steps, true, found).map(|(found, _)| found);
    match (pattern, step) {
        (Step::Action(pattern), Step::Action(action)) => terms(pattern, action, found),
        (Step::Atomic(pattern), Step::Atomic(steps)) => whole(pattern, steps, found),
        (Step::While(pattern, inner), Step::While(test, body)) => whole(inner, body, terms(pattern, test, found)?),
        (Step::If(pattern, first, second), Step::If(test, then, otherwise)) => {
            whole(second, otherwise, whole(first, then, terms(pattern, test, found)?)?)
        }
        _ => None,
    }
}

fn filled(body: &[Step], found: &Match) -> Vec<Step> {
    let steps = body.iter().flat_map(|step| match step {
        Step::Variable(name) => {
            found.plans.iter().filter(|plan| plan.0 == *name).flat_map(|plan| plan.1.clone()).collect()
        }
        Step::If(test, then, otherwise) => vec![Step::If(test.clone(), filled(then, found), filled(otherwise, found))],
        Step::While(test, body) => vec![Step::While(test.clone(), filled(body, found))],
        Step::Atomic(steps) => vec![Step::Atomic(filled(steps, found))],
        Step::Action(_) => vec![step.clone()],
    });
    steps.collect()
}

fn without_brackets(steps: &[Step]) -> Vec<Step> {
    let opened = steps.iter().flat_map(|step| match step {
        Step::Atomic(inner) => without_brackets(inner),
        _ => vec![step.clone()],
    });
    opened.collect()
}
