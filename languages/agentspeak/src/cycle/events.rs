//! Raising events, and choosing the one to handle.

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::Turn;

use crate::Agent;
use crate::beliefs::{Annotations, Predicate};
use crate::mind::{Event, State};
use crate::term::Trigger;

impl Agent {
    /// Queues an event that an intention waits for, or any other that could matter.
    #[inline(always)]
    pub(crate) fn raise(&mut self, event: Event) {
        if self.waits.has_listeners() {
            self.waits.overhear(&event);
        }
        if self.mind.plans.has_meta_plans {
            self.announce_event(&event, "pending");
        }
        match event.intention {
            Some(handle) => {
                if let Some(intention) = self.mind.current_mut(handle) {
                    intention.state = State::Raised;
                }
                self.queue_event(event);
            }
            None if self.could_handle(event.trigger, event.predicate) => self.mind.events.push_back(event),
            None => {}
        }
    }

    #[inline(always)]
    pub(crate) fn queue_event(&mut self, event: Event) {
        if self.mind.is_atomic(event.intention) {
            self.mind.events.insert(self.atomic_events(), event);
        } else {
            self.mind.events.push_back(event);
        }
    }

    /// How many events at the head of the queue are those of atomic intentions.
    pub(super) fn atomic_events(&self) -> usize {
        self.mind.events.iter().take_while(|event| self.mind.is_atomic(event.intention)).count()
    }

    /// Whether an external event could have any effect on the queue.
    #[inline(always)]
    pub(super) fn could_handle(&self, trigger: Trigger, predicate: Predicate) -> bool {
        !matches!(trigger, Trigger::AddBelief | Trigger::DeleteBelief)
            || !self.mind.plans.candidates(trigger, predicate).is_empty()
            || self.mind.profile.keeps_events
            || self.waits.has_scopes()
    }

    /// Raises an external event for a literal with its annotations.
    pub(crate) fn signal(&mut self, trigger: Trigger, literal: &Term, annotations: Annotations) {
        if let Some(predicate) = Predicate::of(literal) {
            self.raise(Event::new(trigger, predicate, literal.clone(), annotations));
        }
    }

    /// SelEv1, and SelEv2 when it gives none.
    #[inline(always)]
    pub(super) fn select_event(&mut self, turn: &mut Turn<'_>) -> Option<Event> {
        loop {
            let first = self.mind.events.front()?.intention;
            let is_stale = first.is_some_and(|handle| self.mind.current(handle).is_none());
            if self.mind.is_exclusive() {
                if !is_stale && !self.mind.is_atomic(first) {
                    return None;
                }
            } else if self.mind.profile.class.is_some() {
                self.let_host_select_event(turn);
            }
            let event = self.mind.events.pop_front()?;
            match event.intention.map(|handle| self.mind.current(handle)) {
                Some(None) => {}
                Some(Some(intention)) if intention.is_suspended => self.mind.suspended_events.push(event),
                _ => return Some(event),
            }
        }
    }

    /// Raises `+jag_sleeping` on going idle. Says whether a plan could want it.
    pub(super) fn doze(&mut self) -> bool {
        self.is_dozing = true;
        self.mark_sleep(super::words().sleeping)
    }

    /// Something has come from outside, or a timer has run out.
    #[inline(always)]
    pub(crate) fn rouse(&mut self) {
        if std::mem::take(&mut self.is_dozing) && self.mind.plans.marks_sleep {
            self.mark_sleep(super::words().awaking);
        }
    }

    fn mark_sleep(&mut self, name: Symbol) -> bool {
        let before = self.mind.events.len();
        self.signal(Trigger::AddBelief, &name.into(), Annotations::NONE);
        self.mind.events.len() > before
    }
}
