//! Intentions that wait for a time, an event, a condition or an answer, and the timers of an agent.
//!
//! A waiting condition is filed under the beliefs that it has read, and is tested again only when one of them changes.

use std::collections::BTreeMap;

use conatus_kr_prolog::hashing::{FastMap, mix};
use conatus_kr_prolog::{Read, Renaming, Source, Symbol, Term, Watches};
use conatus_mas::Turn;

use super::Errand;
use crate::Agent;
use crate::beliefs::{Annotations, Predicate, key_of};
use crate::failure::{Failure, Result};
use crate::mind::{Awaited, Event, Handle, IntentionId, State, TimerKey, Wait};
use crate::reasoning::{match_annotations, unify};
use crate::term::{Literal, Trigger};

#[derive(Clone, Default)]
pub(crate) struct Waits {
    /// How many waits and timers there are.
    count: usize,
    timers: BTreeMap<TimerKey, Timer>,
    timers_set: u64,
    waits_begun: u64,
    watches: Watches<Handle>,
    /// Conditions to test in the next cycle.
    due: Vec<Handle>,
    /// Conditions that depend on more than beliefs, and are tested after every cycle that has changed something.
    restless: Vec<Handle>,
    pub(super) is_stirred: bool,
    listeners: usize,
    /// Listeners whose trigger has a variable for its literal.
    open_listeners: Vec<Handle>,
    heard: Vec<Event>,
    pub(super) asks: FastMap<u64, Handle>,
    pub(super) overseers: Vec<IntentionId>,
    conditions_are_due: bool,
    pub(super) conditions_are_restless: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Timer {
    Wake(Handle),
    Raise(Trigger, Term),
    /// With the depth of the goal.
    Deadline(IntentionId, usize),
    Kill(Symbol),
    /// The result of an action that takes time.
    Feedback(Handle, Result<Option<Term>>),
}

impl Waits {
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.count == 0 && self.overseers.is_empty()
    }

    #[inline(always)]
    pub(super) fn has_listeners(&self) -> bool {
        self.listeners > 0
    }

    #[inline(always)]
    pub(super) fn has_scopes(&self) -> bool {
        !self.overseers.is_empty()
    }

    pub(super) fn has_checks_due(&self) -> bool {
        !self.is_empty()
            && (!self.due.is_empty()
                || !self.heard.is_empty()
                || self.has_scopes() && self.conditions_are_due
                || self.is_stirred && (!self.restless.is_empty() || self.conditions_are_restless && self.has_scopes()))
    }

    pub(super) fn next_time(&self) -> Option<u64> {
        self.timers.first_key_value().map(|((time, _), _)| *time)
    }

    pub(crate) fn timers(&self) -> impl Iterator<Item = &Timer> {
        self.timers.values()
    }

    #[inline(always)]
    pub(super) fn timer_count(&self) -> usize {
        self.timers.len()
    }

    pub(crate) fn set_timer(&mut self, turn: &Turn<'_>, milliseconds: f64, timer: Timer) -> TimerKey {
        self.timers_set += 1;
        let time = turn.context.microseconds.saturating_add((milliseconds * 1000.0) as u64);
        let key = (time.min(u64::MAX / 2), self.timers_set);
        self.timers.insert(key, timer);
        self.count += 1;
        key
    }

    pub(super) fn cancel_timer(&mut self, key: TimerKey) {
        self.count -= usize::from(self.timers.remove(&key).is_some());
    }

    pub(crate) fn retain_timers(&mut self, mut keep: impl FnMut(&Timer) -> bool) {
        let before = self.timers.len();
        self.timers.retain(|_, timer| keep(timer));
        self.count -= before - self.timers.len();
    }

    pub(super) fn oversee(&mut self, id: IntentionId) {
        if !self.overseers.contains(&id) {
            self.overseers.push(id);
        }
        self.conditions_are_due = true;
    }

    pub(crate) fn recheck_conditions(&mut self) {
        self.conditions_are_due = true;
    }

    pub(super) fn take_conditions_due(&mut self) -> bool {
        std::mem::take(&mut self.conditions_are_due)
    }

    pub(super) fn overhear(&mut self, event: &Event) {
        let is_wanted = self.watches.may_concern(listening(event.trigger, event.predicate), event.predicate.functor);
        if is_wanted || !self.open_listeners.is_empty() {
            self.heard.push(event.clone());
        }
    }

    pub(super) fn forget(&mut self, wait: &Wait) {
        self.count -= 1;
        wait.limit.into_iter().for_each(|(_, key)| self.cancel_timer(key));
        wait.ticket.into_iter().for_each(|ticket| self.watches.cancel(ticket));
        match &wait.awaited {
            Awaited::Event(..) => self.listeners -= 1,
            Awaited::Answer(ask) => _ = self.asks.remove(&ask.number),
            _ => {}
        }
    }
}

/// Under which the listeners for a trigger are filed.
fn listening(trigger: Trigger, predicate: Predicate) -> Source {
    Source(mix(predicate.source().0, trigger as u64))
}

impl Agent {
    /// Makes the running intention wait. A condition that holds already lets it go on at once.
    pub(crate) fn wait(
        &mut self,
        id: IntentionId,
        awaited: Awaited,
        limit: Option<f64>,
        elapsed: Option<Term>,
        turn: &mut Turn<'_>,
    ) -> Result<()> {
        // Events that were raised before the wait are not for it.
        self.hear_events(turn.context.microseconds);
        let is_condition = matches!(awaited, Awaited::Condition(_));
        if let Awaited::Condition(condition) = &awaited
            && self.test_condition(id, condition, turn)?
        {
            self.bind_in(id, elapsed.as_ref(), Term::Integer(0));
            return Ok(());
        }
        self.interrupt(id);
        let Some(intention) = self.mind.intentions.get_mut(id) else { return Ok(()) };
        let handle = intention.handle(id);
        match &awaited {
            Awaited::Event(..) => self.waits.listeners += 1,
            Awaited::Answer(ask) => _ = self.waits.asks.insert(ask.number, handle),
            _ => {}
        }
        let limit =
            limit.map(|milliseconds| (milliseconds, self.waits.set_timer(turn, milliseconds, Timer::Wake(handle))));
        self.waits.waits_begun += 1;
        intention.state = State::Waiting(Box::new(Wait {
            awaited,
            number: self.waits.waits_begun,
            since: turn.context.microseconds,
            limit,
            elapsed,
            ticket: None,
        }));
        self.waits.count += 1;
        if is_condition {
            self.watch_reads(handle, turn)
        } else {
            self.listen(handle)
        }
        self.announce_top(id, "waiting");
        Ok(())
    }

    /// Leaves a record of what it has read.
    fn test_condition(&mut self, id: IntentionId, condition: &Term, turn: &mut Turn<'_>) -> Result<bool> {
        turn.context.begin_attempt(true);
        let holds = self.query_in(id, turn, |query| query.holds(condition));
        if !matches!(holds, Ok(false)) {
            turn.context.begin_attempt(false);
        }
        holds
    }

    fn watch_reads(&mut self, handle: Handle, turn: &mut Turn<'_>) {
        match turn.context.reads() {
            Some(reads) => self.watch(handle, reads),
            None => self.waits.restless.push(handle),
        }
        turn.context.begin_attempt(false);
    }

    fn listen(&mut self, handle: Handle) {
        let Some(Awaited::Event(trigger, literal)) = self.wait_of(handle).map(|wait| &wait.awaited) else { return };
        let literal = Literal::split(literal);
        match Predicate::of(literal.bare) {
            Some(predicate) => {
                let (source, key) = (listening(*trigger, predicate), key_of(literal.predicate.arguments(), u32::MAX));
                self.watch(handle, &[Read { source, predicate: predicate.functor, key }]);
            }
            None => self.waits.open_listeners.push(handle),
        }
    }

    fn watch(&mut self, handle: Handle, reads: &[Read]) {
        let watches = &mut self.waits.watches;
        if let Some(State::Waiting(wait)) = self.mind.current_mut(handle).map(|intention| &mut intention.state) {
            let ticket = watches.add(handle);
            watches.file(ticket, reads);
            wait.ticket = Some(ticket);
        }
        if watches.needs_sweep() {
            watches.sweep(|&handle| self.mind.current(handle).is_some());
        }
    }

    pub(super) fn wait_of(&self, handle: Handle) -> Option<&Wait> {
        match &self.mind.current(handle)?.state {
            State::Waiting(wait) => Some(wait),
            _ => None,
        }
    }

    /// A belief or a rule has come or gone.
    pub(crate) fn wake_on_change(&mut self, predicate: Predicate, head: Option<&Term>) {
        self.mind.events.extend(self.mind.postponed_events.drain(..));
        let waits = &mut self.waits;
        waits.conditions_are_due = true;
        if waits.watches.may_concern(predicate.source(), predicate.functor) {
            let head = head.filter(|head| head.is_plain());
            waits.watches.wake(predicate.source(), predicate.functor, head, &mut |handle| waits.due.push(handle));
        }
    }

    /// Resumes what has waited long enough. Says whether anything has.
    #[inline(never)]
    pub(super) fn wake_intentions(&mut self, has_worked: bool, turn: &mut Turn<'_>) -> bool {
        let mut has_woken = self.hear_events(turn.context.microseconds);
        let is_stirred = std::mem::take(&mut self.waits.is_stirred) || has_worked;
        if is_stirred {
            self.waits.due.append(&mut self.waits.restless);
        }
        if !self.waits.due.is_empty() {
            for handle in self.by_age(|waits| &mut waits.due) {
                has_woken |= self.retest(handle, turn);
            }
        }
        while let Some(first) = self.waits.timers.first_entry().filter(|it| it.key().0 <= turn.context.microseconds) {
            let timer = first.remove();
            self.waits.count -= 1;
            self.ring(timer, turn);
            has_woken = true;
        }
        self.waits.conditions_are_due |= is_stirred && self.waits.conditions_are_restless;
        has_woken
    }

    /// Takes a list of waiters, longest wait first, so that no order of filing can show.
    fn by_age(&mut self, list: impl FnOnce(&mut Waits) -> &mut Vec<Handle>) -> Vec<Handle> {
        let mut handles = std::mem::take(list(&mut self.waits));
        handles.sort_by_key(|&handle| self.wait_of(handle).map(|wait| wait.number));
        handles
    }

    fn retest(&mut self, handle: Handle, turn: &mut Turn<'_>) -> bool {
        let Some(Awaited::Condition(condition)) = self.wait_of(handle).map(|wait| wait.awaited.clone()) else {
            return false;
        };
        match self.test_condition(handle.id, &condition, turn) {
            Ok(true) => self.end_wait(handle, turn.context.microseconds),
            Ok(false) => {
                self.watch_reads(handle, turn);
                return false;
            }
            Err(failure) => self.fail(handle.id, Some(failure), turn),
        }
        true
    }

    fn hear_events(&mut self, now: u64) -> bool {
        let mut has_woken = false;

        for event in std::mem::take(&mut self.waits.heard) {
            let (waits, source) = (&mut self.waits, listening(event.trigger, event.predicate));
            let head = Some(Literal::split(&event.literal).predicate).filter(|head| head.is_plain());
            waits.watches.wake(source, event.predicate.functor, head, &mut |handle| waits.open_listeners.push(handle));
            for handle in self.by_age(|waits| &mut waits.open_listeners) {
                if self.hears(handle, &event) {
                    self.end_wait(handle, now);
                    has_woken = true;
                } else {
                    self.listen(handle);
                }
            }
        }
        has_woken
    }

    fn hears(&mut self, handle: Handle, event: &Event) -> bool {
        let Some(intention) = self.mind.current_mut(handle) else { return false };
        let State::Waiting(wait) = &intention.state else { return false };
        let Awaited::Event(trigger, pattern) = &wait.awaited else { return false };
        let (bindings, pattern) = (&mut intention.top.bindings, Literal::split(pattern));
        let mark = bindings.mark();
        let raised = bindings.import(&event.whole_literal(), &mut Renaming::default());
        let raised = Literal::split(&raised);
        let matches = *trigger == event.trigger
            && unify(bindings, pattern.bare, raised.bare)
            && match_annotations(bindings, pattern.annotations, &Annotations::from_list(raised.annotations));
        if !matches {
            bindings.undo(mark);
        }
        matches
    }

    fn ring(&mut self, timer: Timer, turn: &mut Turn<'_>) {
        match timer {
            Timer::Wake(handle) => self.time_out(handle, turn),
            Timer::Raise(trigger, literal) => {
                self.rouse();
                let Literal { bare, annotations, .. } = Literal::split(&literal);
                self.signal(trigger, bare, Annotations::from_list(annotations));
            }
            Timer::Deadline(id, depth) => {
                self.fail_at(id, depth, Some(Failure::new("deadline_reached", "the goal's deadline has passed")), turn)
            }
            Timer::Feedback(handle, result) => self.feedback.push_back((handle, result)),
            Timer::Kill(name) => self.errands.push(Errand::Kill(name)),
        }
    }

    fn time_out(&mut self, handle: Handle, turn: &mut Turn<'_>) {
        let Some(wait) = self.wait_of(handle) else { return };
        let root = self.mind.intentions[handle.id].frame(0).literal.as_atom();
        let (is_answer, is_expected) = (
            matches!(wait.awaited, Awaited::Answer(_)),
            matches!(wait.awaited, Awaited::Time) || wait.elapsed.is_some(),
        );
        if root != Some(super::words().sleeping) {
            self.rouse();
        }
        match (is_answer, is_expected) {
            (true, _) => self.abandon_ask(handle, turn),
            (_, true) => self.end_wait(handle, turn.context.microseconds),
            _ => self.fail(handle.id, Some(Failure::new("wait_timeout", "the wait has timed out")), turn),
        }
    }

    pub(super) fn end_wait(&mut self, handle: Handle, now: u64) {
        let Some(wait) = self.wait_of(handle) else { return };
        let (elapsed, milliseconds) = (wait.elapsed.clone(), now.saturating_sub(wait.since) / 1000);
        self.bind_in(handle.id, elapsed.as_ref(), Term::Integer(milliseconds as i64));
        self.interrupt(handle.id);
        if !self.mind.intentions[handle.id].is_suspended {
            self.announce_top(handle.id, "executing");
        }
        self.skip_step(self.mind.intentions[handle.id].handle(handle.id));
    }

    /// Unifies a term of an intention's top plan, if there is one, with a value from elsewhere.
    pub(super) fn bind_in(&mut self, id: IntentionId, pattern: Option<&Term>, value: Term) -> bool {
        let Some((intention, pattern)) = self.mind.intentions.get_mut(id).zip(pattern) else { return true };
        let bindings = &mut intention.top.bindings;
        let mark = bindings.mark();
        let value = bindings.import(&value, &mut Renaming::default());
        let unifies = unify(bindings, pattern, &value);
        if !unifies {
            bindings.undo(mark);
        }
        unifies
    }
}
