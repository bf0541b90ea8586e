//! Matching the pattern of a PR-rule against a plan, and making the repaired plan.

use conatus_kr_prolog::{Bindings, Context, Error, Result, SmallMap, Symbol, Term, deep};
use conatus_source::{Limit, Limits};

use super::reify::substituted;
use crate::program::step::{Kind, Step, Steps};

/// A match in progress. The rule's variables come first in the bindings, and the plan's after them.
pub(crate) struct Match<'a> {
    pub(crate) bindings: Bindings,
    plan_variables: Vec<(Symbol, &'a [Step])>,
}

/// Whether a pattern could match a plan that has failed at this step. It spares most plans being reified.
pub(crate) fn may_match(pattern: &[Step], failed: &Step) -> bool {
    let may_unify =
        |(one, other): (&Term, &Term)| one.functor().zip(other.functor()).is_none_or(|(one, other)| one == other);
    pattern.first().is_some_and(|first| match first.kind {
        Kind::PlanVariable(_) | Kind::Atomic => true,
        kind => kind == failed.kind && first.operands.iter().zip(&failed.operands).all(may_unify),
    })
}

/// The plan without the brackets of its atomic plans, unless it has none.
pub(crate) fn without_brackets(plan: &[Step]) -> Option<Vec<Step>> {
    plan.iter().find(|step| step.kind == Kind::Atomic)?;
    let (mut steps, mut pending) = (Vec::new(), plan.iter().rev().collect::<Vec<_>>());
    while let Some(step) = pending.pop() {
        match step.kind {
            Kind::Atomic => pending.extend(step.blocks[0].iter().rev()),
            _ => steps.push(step.clone()),
        }
    }
    Some(steps)
}

impl<'a> Match<'a> {
    /// Matches a pattern against the front of a plan, and gives the remainder too.
    pub(crate) fn prefix(
        pattern: &[Step],
        plan: &'a [Step],
        variables: usize,
        context: &mut Context,
    ) -> Result<Option<(Match<'a>, &'a [Step])>> {
        let mut found = Match { bindings: Bindings::new(variables), plan_variables: Vec::new() };
        context.begin_query();
        Ok(found.sequence(pattern, plan, false, context)?.map(|remainder| (found, remainder)))
    }

    /// A plan variable stands for one step or more: all that is left if it is last, and otherwise as few as will do.
    fn sequence(
        &mut self,
        mut pattern: &[Step],
        mut plan: &'a [Step],
        whole: bool,
        context: &mut Context,
    ) -> Result<Option<&'a [Step]>> {
        while let [first, later @ ..] = pattern {
            if let Kind::PlanVariable(name) = first.kind {
                let shortest = if later.is_empty() { plan.len().max(1) } else { 1 };
                for (run, after) in (shortest..=plan.len()).map(|length| plan.split_at(length)) {
                    context.count_inference()?;
                    let (mark, known) = (self.bindings.mark(), self.plan_variables.len());
                    if self.assign(name, run, context)?
                        && let Some(remainder) = deep(|| self.sequence(later, after, whole, context))?
                    {
                        return Ok(Some(remainder));
                    }
                    self.bindings.undo(mark);
                    self.plan_variables.truncate(known);
                }
                return Ok(None);
            }
            match plan {
                [step, after @ ..] if self.step(first, step, context)? => (pattern, plan) = (later, after),
                _ => return Ok(None),
            }
        }
        Ok(Some(plan).filter(|remainder| !whole || remainder.is_empty()))
    }

    fn assign(&mut self, name: Symbol, run: &'a [Step], context: &mut Context) -> Result<bool> {
        if let Some(earlier) = self.run_of(name).filter(|_| name.text() != "_") {
            return Ok(deep(|| self.sequence(earlier, run, true, context))?.is_some());
        }
        self.plan_variables.push((name, run));
        Ok(true)
    }

    fn step(&mut self, pattern: &Step, step: &'a Step, context: &mut Context) -> Result<bool> {
        let shape = |step: &Step| (step.kind, step.operands.len(), step.blocks.len());
        let mut operands = pattern.operands.iter().zip(&step.operands);
        if shape(pattern) != shape(step) || !operands.all(|(one, other)| self.bindings.unify(one, other)) {
            return Ok(false);
        }
        for (pattern, block) in pattern.blocks.iter().zip(&step.blocks) {
            if deep(|| self.sequence(pattern, block, true, context))?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn run_of(&self, name: Symbol) -> Option<&'a [Step]> {
        self.plan_variables.iter().find(|(held, _)| *held == name).map(|&(_, run)| run)
    }

    /// The rule's body under the match. A variable of the plan that is still unbound stays that variable, so it is
    /// the same one in the remainder, which the bindings do not reach.
    pub(crate) fn body(&self, body: &[Step], rule_variables: usize, limits: &Limits) -> Result<Vec<Step>> {
        let mut of_plan = SmallMap::default();
        for slot in rule_variables..self.bindings.count() {
            if let Term::Variable(unbound) = *self.bindings.value(slot) {
                of_plan.insert_new(unbound, slot);
            }
        }
        let mut keep = |slot| Term::Variable(of_plan.get(&slot).copied().unwrap_or(slot));
        let mut apply = |term: &Term| Ok(substituted(term, &self.bindings, limits)?.map_variables(&mut keep));
        let spliced = self.splice(body, &mut limits.plan_length.clone())?;
        spliced.iter().map(|step| step.map_terms(&mut apply)).collect()
    }

    /// Puts the runs in the place of the plan variables. `room` keeps repairs from doubling a plan without end.
    fn splice(&self, body: &[Step], room: &mut u64) -> Result<Steps> {
        let mut steps = Vec::new();
        for step in body {
            let run = match step.kind {
                Kind::PlanVariable(name) => self.run_of(name).unwrap_or_default(),
                _ => {
                    let blocks =
                        deep(|| step.blocks.iter().map(|block| self.splice(block, room)).collect::<Result<_>>())?;
                    steps.push(Step { kind: step.kind, operands: step.operands.clone(), blocks, span: step.span });
                    continue;
                }
            };
            *room = room.checked_sub(count(run)).ok_or_else(|| Error::limit(Limit::PlanLength))?;
            steps.extend_from_slice(run);
        }
        Ok(steps.into())
    }
}

/// Nested steps too.
pub(crate) fn count(steps: &[Step]) -> u64 {
    steps.len() as u64 + steps.iter().flat_map(|step| &step.blocks).map(|block| deep(|| count(block))).sum::<u64>()
}
