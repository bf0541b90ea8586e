//! The reasoning cycle. The rules of the book's chapter 10 each have a function that names them.

mod choosers;
mod control;
mod errands;
mod events;
mod failure;
mod intentions;
mod messages;
mod meta;
mod perception;
mod revision;
mod scopes;
mod selection;
mod shortcuts;
mod steps;
mod trace;
mod waiting;

use conatus_kr_prolog::{Bindings, Term};
use conatus_mas::{Cycle, Turn};
pub(crate) use errands::Errand;
pub(crate) use messages::words;
pub(crate) use perception::Senses;
pub(crate) use selection::is_relevant;
pub(crate) use trace::envelope;
pub(crate) use waiting::{Timer, Waits};

use crate::Agent;
use crate::failure::{Failure, Result};
use crate::mind::IntentionId;
use crate::reasoning::{Query, Site};

impl Agent {
    #[inline(always)]
    pub(crate) fn reasoning_cycle(&mut self, turn: &mut Turn<'_>) -> Cycle {
        // With errands left, this is the rest of a cycle that was deferred.
        let has_worked = !self.errands.is_empty() || self.sense_deliberate_and_act(turn);
        if !self.errands.is_empty() {
            if turn.post.shared.is_none() {
                return Cycle::Deferred;
            }
            self.run_errands(turn);
        }
        self.waits.is_stirred |= has_worked;
        if self.has_work() {
            return Cycle::Busy;
        }
        self.rest(has_worked, turn)
    }

    /// Says whether anything has changed.
    #[inline(always)]
    fn sense_deliberate_and_act(&mut self, turn: &mut Turn<'_>) -> bool {
        let mut has_worked = false;
        if self.senses.has_news() {
            has_worked = self.perceive(turn);
        }
        if !self.mailbox.is_empty() {
            if self.relay_directly(turn).is_some() {
                return true;
            }
            has_worked = true;
            (0..self.mailbox.len().min(self.mind.profile.repeats[0])).for_each(|_| self.process_message(turn));
        }
        if !self.waits.is_empty() {
            has_worked |= self.wake_intentions(has_worked, turn);
        }
        let may_choose = !std::mem::take(&mut self.mind.is_leaving_atomic);
        let mut chosen = self.pass_unheeded();
        if chosen.is_none() && may_choose && self.is_plain(turn) {
            chosen = self.deliberate_directly(turn);
        }
        let next = match chosen {
            Some(handle) if self.mind.ready.is_empty() && self.feedback.is_empty() => Some(handle),
            _ => {
                chosen.into_iter().for_each(|handle| self.make_ready(handle.id));
                if chosen.is_none() && may_choose && !self.mind.events.is_empty() {
                    has_worked |= self.handle_events(turn);
                }
                if self.waits.has_scopes() && self.waits.take_conditions_due() {
                    has_worked |= self.check_goal_conditions(turn);
                }
                has_worked |= chosen.is_some() || !self.feedback.is_empty();
                self.next_intention(turn)
            }
        };
        let Some(handle) = next else { return has_worked };
        self.execute_intention(handle, turn);
        if self.mind.profile.repeats[2] > 1 {
            self.take_further_steps(turn);
        }
        true
    }

    #[inline(never)]
    fn handle_events(&mut self, turn: &mut Turn<'_>) -> bool {
        (0..self.mind.profile.repeats[1]).take_while(|_| self.deliberate(turn)).count() > 0
    }

    #[inline(always)]
    fn next_intention(&mut self, turn: &mut Turn<'_>) -> Option<crate::mind::Handle> {
        if !self.feedback.is_empty() {
            self.process_action(turn);
        }
        self.select_intention(turn)
    }

    #[inline(never)]
    fn take_further_steps(&mut self, turn: &mut Turn<'_>) {
        for _ in 1..self.mind.profile.repeats[2] {
            let Some(handle) = self.next_intention(turn) else { return };
            self.execute_intention(handle, turn);
        }
    }

    #[inline(always)]
    fn has_work(&self) -> bool {
        let mind = &self.mind;
        let has_queued = !mind.events.is_empty() || !mind.ready.is_empty();
        self.unheeded.is_some()
            || has_queued && (!mind.is_exclusive() || self.atomic_has_work())
            || !self.mailbox.is_empty()
            || !self.feedback.is_empty()
            || self.senses.has_news()
    }

    fn atomic_has_work(&self) -> bool {
        let mind = &self.mind;
        let may_go = |handle| mind.is_atomic(Some(handle)) || mind.current(handle).is_none();
        mind.ready.front().copied().is_some_and(may_go)
            || mind.events.front().and_then(|it| it.intention).is_some_and(may_go)
    }

    /// Ends a cycle that has left nothing in the queues.
    fn rest(&mut self, has_worked: bool, turn: &mut Turn<'_>) -> Cycle {
        // Only a cycle that has found nothing to do shows that the agent sleeps, as a wait may be about to end.
        let is_drowsy = self.mind.plans.marks_sleep && !self.is_dozing && (has_worked || self.doze());
        if is_drowsy || self.waits.has_checks_due() {
            return Cycle::Busy;
        }
        if let Some(time) = self.waits.next_time() {
            turn.post.wake_at(time);
        }
        if has_worked { Cycle::Settled } else { Cycle::Idle }
    }

    /// Runs a query on the bindings of an intention's top plan, and then what the query has deferred. That may end or
    /// interrupt the intention.
    #[inline(always)]
    fn query_in<T>(
        &mut self,
        id: IntentionId,
        turn: &mut Turn<'_>,
        solve: impl FnOnce(&mut Query<'_>) -> Result<T>,
    ) -> Result<T> {
        let Some(intention) = self.mind.intentions.get_mut(id) else { return Err(gone()) };
        std::mem::swap(&mut intention.top.bindings, &mut self.spare);
        let top = &self.mind.intentions[id].top;
        let site = Site {
            names: &top.plan.names,
            span: top.step().and_then(|step| step.span),
            intention: Some(id),
            in_body: true,
            is_step: false,
            event: None,
        };
        let outcome =
            solve(&mut Query::new(&self.mind, &mut self.spare, turn.context, &mut turn.post, &mut self.tools, site));
        std::mem::swap(&mut self.mind.intentions[id].top.bindings, &mut self.spare);
        if self.tools.deferred.is_empty() { outcome } else { self.run_deferred(turn).and(outcome) }
    }

    /// The same for a query that belongs to no running plan.
    pub(crate) fn query_apart<T>(
        &mut self,
        bindings: &mut Bindings,
        turn: &mut Turn<'_>,
        solve: impl FnOnce(&mut Query<'_>) -> T,
    ) -> T {
        solve(&mut Query::new(&self.mind, bindings, turn.context, &mut turn.post, &mut self.tools, Site::default()))
    }

    #[inline(never)]
    pub(crate) fn run_deferred(&mut self, turn: &mut Turn<'_>) -> Result<()> {
        let mut outcome = Ok(());
        for change in std::mem::take(&mut self.tools.deferred) {
            outcome = outcome.and(change(self, turn));
        }
        outcome
    }

    /// Runs what a context or a selection has deferred. With no plan to fail, a failure is only reported.
    #[inline(always)]
    fn settle(&mut self, turn: &mut Turn<'_>) {
        if !self.tools.deferred.is_empty()
            && let Err(failure) = self.run_deferred(turn)
        {
            failure::report(&failure, None, turn);
        }
    }
}

#[cold]
fn gone() -> Failure {
    Failure::internal_action("the intention has ended")
}

/// The value that `[result(R)]` on an action asks for.
fn result_pattern(action: &Term) -> Option<&Term> {
    crate::term::items(crate::term::Literal::split(action).annotations).find_map(|annotation| {
        match annotation.parts() {
            Some((name, [pattern])) if name.text() == "result" => Some(pattern),
            _ => None,
        }
    })
}
