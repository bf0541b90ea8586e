//! Step 3 of the cycle: one step of every plan (6.1.6).

use conatus_kr_prolog::{Query, Result, Term};
use conatus_mas::Refusal;

use super::Deliberation;
use crate::agent::Progress;
use crate::plan::{Frame, Plan, State};
use crate::program::{Action, Step};
use crate::substitution::Values;

pub(super) enum Outcome {
    Done,
    /// The plan goes into the step's block with this position.
    Enters(usize),
    Blocked,
    Refused(Refusal),
    /// It needs an environment, which is out of reach while agents run side by side.
    Deferred,
}

impl Deliberation<'_, '_> {
    /// Gives the position of the plan with which a deferred cycle has to go on.
    #[inline]
    pub(super) fn execute_plans(&mut self, plans: &mut Vec<Plan>, mut position: usize) -> Option<usize> {
        while let Some(plan) = plans.get_mut(position) {
            if self.may_move(plan) && !self.execute(plan) {
                return Some(position);
            }
            if plan.current().is_none() {
                self.complete(plans.remove(position));
            } else {
                position += 1;
            }
        }
        None
    }

    #[inline]
    fn may_move(&mut self, plan: &mut Plan) -> bool {
        match &plan.state {
            State::Running | State::Blocked => true,
            State::Refused(_, changes) => *changes != self.mind.belief_changes,
            State::Broken => false,
            State::Struck(error) => {
                self.post.report((**error).clone());
                self.mark();
                plan.state = State::Broken;
                false
            }
        }
    }

    /// Goes through conditions to one step, and attempts that. False if it is deferred.
    #[inline]
    fn execute(&mut self, plan: &mut Plan) -> bool {
        while let Some(step) = plan.frames.last().and_then(Frame::current) {
            let (outer_values, lap) = (plan.values.len(), self.context.start_lap());
            let outcome = self.perform(step, &mut plan.values, &mut plan.fresh);
            self.context.end_lap(lap, step.span, "step");
            let state = match outcome {
                Ok(Outcome::Deferred) => return false,
                Ok(Outcome::Done | Outcome::Enters(_)) => State::Running,
                Ok(Outcome::Blocked) if matches!(plan.state, State::Blocked) => break,
                Ok(Outcome::Blocked) => State::Blocked,
                Ok(Outcome::Refused(ref reason)) => State::Refused(reason.clone(), self.mind.belief_changes),
                Err(ref error) => State::Struck(Box::new(error.diagnostic(&self.context.limits).at(step.span))),
            };
            plan.state = state;
            if self.context.tracing {
                self.note_step(plan, step);
            }
            match outcome {
                Ok(Outcome::Enters(branch)) if !step.blocks[branch].is_empty() => {
                    plan.enter(step.blocks[branch].clone(), outer_values);
                    self.progress = Progress::Changed;
                    self.trace_step(plan);
                    continue;
                }
                Ok(Outcome::Enters(_)) => {
                    plan.values.truncate(outer_values);
                    if !step.is_loop() {
                        plan.advance();
                    }
                    self.progress = Progress::Changed;
                }
                Ok(Outcome::Done) => {
                    plan.advance();
                    self.progress = Progress::Changed;
                }
                Ok(_) => self.mark(),
                // The next cycle offers it for repair.
                Err(_) => self.progress = Progress::Changed,
            }
            self.trace_step(plan);
            break;
        }
        true
    }

    #[inline]
    fn perform(&mut self, step: &Step, values: &mut Values, fresh: &mut usize) -> Result<Outcome> {
        self.workspace.load(&step.operand.variables, values);
        let done_if = |is_done| if is_done { Outcome::Done } else { Outcome::Blocked };
        Ok(match &step.action {
            Action::Test(query) => done_if(self.test(query, values, fresh)?),
            Action::If(query) => Outcome::Enters(usize::from(!self.test(query, values, fresh)?)),
            Action::While(query) if self.test(query, values, fresh)? => Outcome::Enters(0),
            Action::While(_) => Outcome::Done,
            Action::Call(None) => Outcome::Blocked,
            Action::Call(Some(capability)) => {
                let call = self.operand(step)?;
                done_if(self.apply_capability(&self.program.capabilities[*capability], &call)?)
            }
            Action::Send => self.send_action(&self.operand(step)?, step.span),
            Action::Environment => self.external_action(&self.operand(step)?, step.span)?,
        })
    }

    #[inline]
    fn test(&mut self, query: &Query, values: &mut Values, fresh: &mut usize) -> Result<bool> {
        let holds = self.ask(query)?;
        if holds {
            self.workspace.keep(values, fresh, &self.context.limits)?;
        }
        Ok(holds)
    }

    #[inline]
    fn operand(&self, step: &Step) -> Result<Term> {
        self.workspace.resolve(&step.operand.local, &self.context.limits)
    }
}
