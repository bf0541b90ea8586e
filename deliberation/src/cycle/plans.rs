//! Step 3 of the cycle: the first step of every plan.

use conatus_kr_prolog::Error;
use conatus_modules::{InstanceId, Sleeper};
use conatus_source::Limit;

use super::{Deferred, Deliberation};
use crate::agenda::FEW_INFERENCES;
use crate::mind::Due;
use crate::plan::matching::may_match;
use crate::plan::{Exit, Plan, Status};
use crate::program::Specification;
use crate::program::code::Operation;

/// What became of an attempt at a plan's next step.
#[derive(Debug)]
pub(crate) enum Outcome {
    Done,
    /// The step stays at the head of the plan, and is offered for repair.
    Failed,
    /// The step stays with no internal event: an external action before its time-out, or an `execute` under way.
    Pending,
    Struck(Error),
    /// The plan's purpose has gone.
    Unwanted,
    Deferred,
}

/// A plan that has failed is tried once more with its reads recorded, and then sleeps. One of a few whose step is cheap
/// is first tried this many times, since most waits are short, and sleeping takes memory that a million agents lack.
const PATIENCE: u8 = 6;
const FEW_PLANS: usize = 4;

/// A round's transitions are held until it ends, so those of a runaway atomic plan are left out after this many.
const MOST_OBSERVED: u64 = 250_000;

impl Deliberation<'_, '_> {
    /// Oldest first. The queue rotates, so that plans can wake and sleep in the middle of the pass.
    #[inline(always)]
    pub(super) fn execute_plans(&mut self, id: InstanceId) -> Result<(), Deferred> {
        let specification = self.specification_of(id);
        if self.agent.progress.resumed.is_none() {
            self.agent.progress.remaining = self.agent.forest[id].mind.ready.len() as u32;
        }
        while self.agent.progress.remaining > 0
            && let Some(mut plan) = self.agent.forest[id].mind.ready.pop_front()
        {
            self.agent.progress.remaining -= 1;
            self.agent.progress.running = Some((id, plan.number));
            let outcome = match self.agent.progress.handed_over {
                true => Outcome::Pending,
                false => self.execute_plan(id, specification, &mut plan),
            };
            match outcome {
                Outcome::Done if !plan.is_finished() => self.agent.forest[id].mind.ready.push_back(plan),
                Outcome::Done | Outcome::Unwanted => {
                    self.agent.progress.changed = true;
                    if self.context.tracing && !plan.is_finished() {
                        self.trace_discarding(id, specification, &plan);
                    }
                    self.end_plan(id, plan);
                }
                Outcome::Pending => self.agent.forest[id].mind.ready.push_back(plan),
                Outcome::Failed => self.let_wait(id, specification, plan),
                Outcome::Struck(error) => self.strike(id, specification, plan, &error),
                Outcome::Deferred => {
                    self.agent.forest[id].mind.ready.push_front(plan);
                    self.agent.progress.remaining += 1;
                    return Err(Deferred);
                }
            }
        }
        self.agent.progress.running = None;
        Ok(())
    }

    /// One step, or all the steps of an atomic plan. The plan's purpose is checked before each.
    #[inline(always)]
    pub(super) fn execute_plan(&mut self, id: InstanceId, specification: &Specification, plan: &mut Plan) -> Outcome {
        let resumed = self.agent.progress.resumed.take();
        let ((mut steps, mut inferred), mut is_checked) = (resumed.unwrap_or_default(), resumed.is_some());
        let repaired = plan.repaired.clone();
        let mut recording = plan.status != Status::Running && plan.patience == 0;
        let (was_failed, inferences) = (plan.status != Status::Running, self.context.inferences);
        if let Status::Failed(_) = plan.status {
            plan.status = Status::Running;
        }
        loop {
            self.context.begin_attempt(std::mem::take(&mut recording));
            let reads_purpose = plan.purpose.is_some() && !is_checked && plan.checked != self.agent.forest.version();
            match (reads_purpose.then(|| self.check_purpose(id, specification, plan)), plan.status) {
                (Some(Ok(false)), _) => return Outcome::Unwanted,
                (Some(Err(error)), Status::Running) => return Outcome::Struck(error),
                (_, Status::Running) => {}
                _ => return self.fail(id, specification, plan, reads_purpose),
            }
            let (code, block, instruction) = loop {
                let Some(next) = plan.next(&specification.code, repaired.as_deref()) else { return Outcome::Done };
                let Operation::Atomic(inner) = next.2.operation else { break next };
                plan.pass();
                plan.enter(next.0, inner, Exit::Keep, true);
            };
            if instruction.is_shared && self.post.shared.is_none() {
                self.agent.progress.resumed = Some((steps, inferred));
                if was_failed && steps == 0 {
                    plan.status = Status::Failed(None);
                }
                return Outcome::Deferred;
            }
            let inferences_before = self.context.inferences;
            let is_retry = was_failed && steps == 0;
            let outcome = match (self.context.tracing | self.context.stopwatch.is_some()) && steps < MOST_OBSERVED {
                true => self.perform_observed(id, specification, plan, (code, block, instruction), is_retry),
                false => self.perform(id, specification, plan, code, block, instruction),
            };
            match outcome {
                Ok(Outcome::Done) => {}
                Ok(Outcome::Failed) => {
                    let is_cheap = self.context.inferences - inferences <= FEW_INFERENCES
                        && self.agent.forest[id].mind.ready.len() < FEW_PLANS;
                    let patience = if is_retry { plan.patience.saturating_sub(1) } else { PATIENCE };
                    plan.patience = if is_cheap { patience } else { 0 };
                    return self.fail(id, specification, plan, reads_purpose);
                }
                Ok(outcome) => return outcome,
                Err(error) => return Outcome::Struck(error),
            }
            self.agent.progress.changed = true;
            if plan.trouble.is_some() {
                plan.trouble = None;
            }
            if !plan.is_inside_atomic() {
                return Outcome::Done;
            }
            (steps, is_checked) = (steps + 1, false);
            inferred += self.context.inferences - inferences_before;
            if inferred > self.context.limits.atomic_inferences {
                return Outcome::Struck(Error::limit(Limit::AtomicInferences));
            }
            if steps >= self.context.limits.atomic_steps {
                return Outcome::Struck(Error::limit(Limit::AtomicSteps));
            }
        }
    }

    #[inline(never)]
    fn check_purpose(&mut self, id: InstanceId, specification: &Specification, plan: &mut Plan) -> Result<bool, Error> {
        let Some(purpose) = &plan.purpose else { return Ok(true) };
        let stands = self.purpose_stands(id, &specification.goal_rules, purpose)?;
        plan.checked = if self.context.is_steady() { self.agent.forest.version() } else { 0 };
        Ok(stands)
    }

    /// A plan that is to sleep must wake when its purpose goes, so a check that was skipped is made for its reads.
    #[inline(never)]
    fn fail(
        &mut self,
        id: InstanceId,
        specification: &Specification,
        plan: &mut Plan,
        has_read_purpose: bool,
    ) -> Outcome {
        if !has_read_purpose && plan.purpose.is_some() {
            if plan.checked != self.agent.forest.version() {
                self.context.note_unwatched();
            } else if self.context.reads().is_some() {
                // It stood in this very version, so the result is known.
                let _ = self.check_purpose(id, specification, plan);
            }
        }
        Outcome::Failed
    }

    /// Raises the internal event for a plan that has failed, and puts it to sleep if what it waits for is known.
    #[inline(never)]
    fn let_wait(&mut self, id: InstanceId, specification: &Specification, mut plan: Box<Plan>) {
        let ticket = self.context.reads().map(|reads| self.agent.forest.sleep(id, Sleeper::Plan(plan.number), reads));
        let mind = &mut self.agent.forest[id].mind;
        if plan.status == Status::Running {
            plan.status = Status::Failed(ticket);
            let failed = plan.next(&specification.code, plan.repaired.as_deref()).map(|(_, _, failed)| &failed.step);
            let mut rules = specification.repair_rules.iter();
            if rules
                .any(|rule| self.context.exhaustive || failed.is_some_and(|failed| may_match(&rule.pattern, failed)))
            {
                mind.rare().failed.push(plan.number);
                self.agent.due |= Due::REPAIRS;
            }
        }
        match ticket {
            Some(_) => drop(mind.rare().sleeping.insert(plan.number, plan)),
            None => mind.ready.push_back(plan),
        }
    }

    #[cold]
    fn strike(&mut self, id: InstanceId, specification: &Specification, mut plan: Box<Plan>, error: &Error) {
        let diagnostic = self.explain(id, specification, &plan, error);
        plan.trouble.get_or_insert_default().error = Some(diagnostic);
        (plan.status, plan.patience) = (Status::Struck, 0);
        self.agent.due |= Due::REPAIRS;
        self.agent.progress.changed = true;
        let mind = &mut self.agent.forest[id].mind;
        mind.rare().failed.push(plan.number);
        mind.ready.push_back(plan);
    }

    /// An error at a plan's next step, with the rules that led there.
    pub(super) fn explain(
        &self,
        id: InstanceId,
        specification: &Specification,
        plan: &Plan,
        error: &Error,
    ) -> conatus_source::Diagnostic {
        let next = plan.next(&specification.code, plan.repaired.as_deref());
        let step = next.map(|(_, _, next)| next.step.span);
        let mut diagnostic = error.diagnostic(&self.context.limits).at(step);
        let mut calls = plan.calls(&specification.code);
        // A repair may have made calls of its own.
        if let Some(step) = step.filter(|_| plan.repaired.is_none()) {
            calls = specification.complete_calls(step, &calls);
        }
        for &call in &calls {
            diagnostic = diagnostic.label(call, "in the procedure called here");
        }
        let rule = plan.purpose.as_ref().map(|purpose| &specification.goal_rules[purpose.rule as usize]);
        let origin = match rule {
            Some(rule) => Some(rule.head.as_ref().map_or(rule.guard.span, |head| head.span)),
            None => calls.last().copied().or(step).and_then(|outermost| specification.handler_around(outermost)),
        };
        if let Some(origin) = origin {
            diagnostic = diagnostic.label(origin, "in a plan of this rule");
        }
        let (agent, instance) = (self.agent.name, self.agent.forest[id].name);
        let module = if instance == agent { String::new() } else { format!(", in its module `{instance}`") };
        diagnostic.hint(format!("this struck a plan of agent `{agent}`{module}"))
    }
}
