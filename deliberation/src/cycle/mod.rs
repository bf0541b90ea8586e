//! The deliberation cycle (chapter 6).

mod goal_rules;
mod mail;
mod notices;
mod plans;
mod procedures;
mod repair;
mod stopping;
mod tracing;

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Context, Error};
use conatus_lang::system::Semantics;
use conatus_mas::{Cycle, Post, Turn};
use conatus_modules::{InstanceId, Struck};
use conatus_source::Span;
pub(crate) use plans::Outcome;
pub(crate) use tracing::named;

use crate::agent::State;
use crate::mind::Due;
use crate::plan::{Plan, Spare};
use crate::program::{Guard, Specification};
use crate::runtime::Runtime;

/// An agent during its turn.
pub(crate) struct Deliberation<'a, 't> {
    pub(crate) agent: &'a mut State,
    pub(crate) runtime: &'a Arc<Runtime>,
    pub(crate) context: &'a mut Context,
    pub(crate) scratch: &'a mut Scratch,
    pub(crate) post: &'a mut Post<'t>,
}

/// What a thread keeps for reuse.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) bindings: Spare,
    /// For a rule that is being tried. It is boxed so that taking it out costs nothing.
    trial: Option<Box<Bindings>>,
    /// For the head of a PG-rule, with its wildcards free.
    head: Bindings,
    #[allow(clippy::vec_box, reason = "the boxes are what is reused")]
    plans: Vec<Box<Plan>>,
    pub(crate) struck: Vec<Struck>,
    pub(crate) notes: tracing::Notes,
}

/// Where a cycle stands. It outlasts the call only when the cycle is deferred.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    phase: Phase,
    /// The position of the instance at hand among those attended to.
    cursor: u32,
    /// Instances that arrive after this join from the next phase.
    arrivals: u64,
    /// While an instance's plans take their steps: how many have yet to, and the number of the one at hand.
    remaining: u32,
    running: Option<(InstanceId, u64)>,
    /// The steps and inferences that the plan at hand had made in its atomic plan when it was deferred.
    resumed: Option<(u64, u64)>,
    /// What queries have written is put aside in the main instance.
    has_written: bool,
    pub(crate) changed: bool,
    /// Control has passed to or from an executed instance, so the cycle ends here.
    pub(crate) handed_over: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    #[default]
    First,
    Between,
    StoppingConditions,
    Plans,
}

/// A step needs what agents share, and must wait for the agent's place in declaration order.
#[derive(Debug)]
pub(crate) struct Deferred;

const MOST_SPARE_PLANS: usize = 1024;

impl Progress {
    pub(crate) fn make_room_at(&mut self, position: usize) {
        self.cursor += u32::from(position <= self.cursor as usize);
    }
}

impl<'a, 't> Deliberation<'a, 't> {
    #[inline]
    pub(crate) fn new(agent: &'a mut State, runtime: &'a Arc<Runtime>, turn: &'a mut Turn<'t>) -> Self {
        Deliberation {
            agent,
            runtime,
            context: turn.context,
            scratch: turn.scratch.get_or_default(),
            post: &mut turn.post,
        }
    }

    #[inline]
    pub(crate) fn cycle(mut self) -> Cycle {
        let volatile = self.context.volatile_count();
        if self.agent.progress.has_written {
            self.swap_written();
        }
        let finished = self.phases();
        // Chance or the clock might let a further cycle do what this one could not.
        self.agent.progress.changed |= self.context.volatile_count() != volatile;
        if !self.context.output.is_empty() {
            match finished {
                Ok(()) => self.flush_output(),
                Err(Deferred) => self.swap_written(),
            }
        }
        if finished.is_err() {
            return Cycle::Deferred;
        }
        let State { forest, attention, due, progress, changes, .. } = &mut *self.agent;
        *due = Due::empty();
        let mut keeps_attention = |id: InstanceId| {
            let mind = &mut forest[id].mind;
            let own = mind.due();
            (*due, mind.attended) = (*due | own, !own.is_empty());
            mind.attended
        };
        match attention[..] {
            [only] if keeps_attention(only) => {}
            [_] => attention.clear(),
            _ => attention.retain(|id| keeps_attention(*id)),
        }
        let changed = std::mem::replace(progress, Progress { phase: Phase::Between, ..Progress::default() }).changed;
        *changes += u64::from(changed);
        match changed {
            true if attention.is_empty() => Cycle::Settled,
            true => Cycle::Busy,
            false => Cycle::Idle,
        }
    }

    /// Puts aside what queries have written, or takes it back, so that deferring a cycle does not end a line.
    #[cold]
    fn swap_written(&mut self) {
        let State { forest, main, progress, .. } = &mut *self.agent;
        std::mem::swap(&mut forest[*main].mind.rare().written, &mut self.context.output);
        progress.has_written = !progress.has_written;
    }

    /// Figure 6.1.
    #[inline(always)]
    fn phases(&mut self) -> Result<(), Deferred> {
        let deferred = std::mem::replace(&mut self.agent.progress.phase, Phase::Between);
        if deferred <= Phase::Between {
            if deferred == Phase::First {
                self.finish_instantiation();
            }
            self.phase(Due::GOAL_RULES, Phase::Between, false, Self::apply_goal_rules)?;
        }
        if deferred <= Phase::StoppingConditions {
            let (phase, step) = (Phase::StoppingConditions, Self::check_stopping_condition);
            self.phase(Due::STOPPING_CONDITIONS, phase, deferred == phase, step)?;
        }
        self.phase(Due::PLANS, Phase::Plans, deferred == Phase::Plans, Self::execute_plans)?;
        self.phase(Due::EVENTS, Phase::Between, false, Self::process_external_events)?;
        self.phase(Due::REPAIRS, Phase::Between, false, Self::process_internal_events)?;
        self.phase(Due::MESSAGES, Phase::Between, false, Self::process_messages)
    }

    /// Drops the initial goals that are believed. This does not make the cycle count.
    #[cold]
    fn finish_instantiation(&mut self) {
        self.agent.forest.keep_changes(self.context.tracing);
        if self.is_thesis() {
            self.drop_achieved_goals(self.agent.main);
            self.agent.progress.changed = false;
        }
        if self.context.tracing {
            self.trace_loose_changes("instantiation");
        }
    }

    /// Visits the instances breadth first, as the tree stood when the phase began. It resumes as `phase` if deferred.
    #[inline(always)]
    fn phase(
        &mut self,
        due: Due,
        phase: Phase,
        resumed: bool,
        step: impl Fn(&mut Self, InstanceId) -> Result<(), Deferred>,
    ) -> Result<(), Deferred> {
        if !self.agent.due.contains(due) && !self.context.exhaustive {
            return Ok(());
        }
        if !resumed {
            (self.agent.progress.cursor, self.agent.progress.arrivals) = (0, self.agent.forest.arrivals());
        }
        while let Some(&id) = self.agent.attention.get(self.agent.progress.cursor as usize) {
            let State { forest, progress, executions, .. } = &*self.agent;
            let is_plain = executions.is_empty() && !progress.handed_over && progress.arrivals == forest.arrivals();
            if is_plain || self.takes_part(id) {
                step(self, id).inspect_err(|_| self.agent.progress.phase = phase)?;
            }
            // An instance that has been deactivated has left its position to the next.
            let State { attention, progress, .. } = &mut *self.agent;
            progress.cursor += u32::from(attention.get(progress.cursor as usize) == Some(&id));
        }
        Ok(())
    }

    #[inline(never)]
    fn takes_part(&self, id: InstanceId) -> bool {
        let State { forest, progress, executions, .. } = &*self.agent;
        let is_suspended = executions.last().is_some_and(|execution| !forest.is_within(id, execution.child));
        !progress.handed_over && !is_suspended && forest[id].arrival() <= progress.arrivals
    }

    #[inline(always)]
    pub(crate) fn trial_bindings(&mut self) -> Box<Bindings> {
        self.scratch.trial.take().unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn return_trial_bindings(&mut self, bindings: Box<Bindings>) {
        self.scratch.trial = Some(bindings);
    }

    #[inline(always)]
    pub(crate) fn specification_of(&self, id: InstanceId) -> &'a Specification {
        self.runtime.specification(self.agent.forest[id].mind.specification)
    }

    #[inline]
    pub(crate) fn is_thesis(&self) -> bool {
        self.runtime.semantics == Semantics::Thesis
    }

    /// Whether a guard holds on the extended beliefs. One that an error strikes is reported, and does not hold.
    #[inline(always)]
    fn guard_holds(&mut self, id: InstanceId, guard: &Guard, bindings: &mut Bindings) -> bool {
        self.query_holds(id, guard, bindings).unwrap_or_else(|error| {
            self.report(&error, guard.span);
            false
        })
    }

    #[inline(always)]
    pub(crate) fn query_holds(
        &mut self,
        id: InstanceId,
        guard: &Guard,
        bindings: &mut Bindings,
    ) -> Result<bool, Error> {
        if guard.query.is_true() {
            return Ok(true);
        }
        let lap = self.context.start_lap();
        let holds = guard.query.first(bindings, &self.agent.forest.extended(id), self.context);
        self.context.end_lap(lap, guard.span, "guard");
        self.commit();
        holds
    }

    #[cold]
    pub(crate) fn report(&mut self, error: &Error, span: Span) {
        let hint = format!("this struck a rule or condition of agent `{}`, which does not apply", self.agent.name);
        self.post.report(error.diagnostic(&self.context.limits).at(span).hint(hint));
    }

    /// A plan with nothing in it but the memory of an old one.
    #[inline]
    fn spare_plan(&mut self) -> Box<Plan> {
        self.scratch.plans.pop().unwrap_or_default()
    }

    #[inline(always)]
    fn recycle(&mut self, mut plan: Box<Plan>) {
        if self.scratch.plans.len() < MOST_SPARE_PLANS && plan.is_finished() {
            plan.bindings.reset(0);
            (plan.repaired, plan.purpose, plan.trouble) = (None, None, None);
            (plan.checked, plan.status) = Default::default();
            self.scratch.plans.push(plan);
        }
    }
}
