//! The life of intentions: how they start, take turns, pass results down and end.

use conatus_kr_prolog::Term;
use conatus_mas::Turn;

use super::Timer;
use crate::Agent;
use crate::mind::{Frame, Handle, Intention, IntentionId, Parent, State};
use crate::plans::END;
use crate::term::{Trigger, number};

impl Agent {
    /// ExtEv: a new intention.
    #[inline(always)]
    pub(super) fn external_event(&mut self, top: Frame, parent: Option<Parent>) -> IntentionId {
        self.intentions_made += 1;
        let (below, number, state) = (Vec::new(), self.intentions_made, State::Ready);
        self.mind.intentions.insert(Intention {
            top,
            below,
            number,
            epoch: 0,
            atomic_plans: 0,
            state,
            is_suspended: false,
            parent,
        })
    }

    /// Starts the plan that an intention has just been given.
    #[inline(always)]
    pub(super) fn begin_plan(&mut self, id: IntentionId, is_internal: bool, turn: &mut Turn<'_>) {
        let top = &self.mind.intentions[id].top;
        let (is_atomic, is_scope) = (top.plan.is_atomic, top.plan.is_scope);
        if top.annotations.only_source().is_none() {
            self.set_deadline(id, turn);
        }
        if is_atomic {
            self.enter_atomic(id);
        }
        if is_scope {
            self.open_scope(id);
        }

        if turn.context.tracing {
            self.trace_means(id, is_internal, turn);
        }
        self.make_ready(id);
    }

    fn set_deadline(&mut self, id: IntentionId, turn: &mut Turn<'_>) {
        let intention = &mut self.mind.intentions[id];
        let limit = intention.top.annotations.value("hard_deadline").and_then(number);
        if let Some(milliseconds) = limit.filter(|_| intention.top.trigger == Some(Trigger::AddGoal)) {
            let key = self.waits.set_timer(turn, milliseconds, Timer::Deadline(id, intention.depth()));
            intention.top.extra_mut().deadline = Some(key);
        }
    }

    pub(super) fn enter_atomic(&mut self, id: IntentionId) {
        let intention = &mut self.mind.intentions[id];
        intention.atomic_plans += 1;
        if intention.atomic_plans == 1 {
            self.mind.atomic.push(id);
        }
    }

    /// Jason queues an intention before it pops its plans, so the step after an atomic plan has the next turn too.
    fn leave_atomic(&mut self, id: IntentionId) {
        if self.mind.is_exclusive() {
            return self.make_ready(id);
        }
        let intention = &mut self.mind.intentions[id];
        intention.state = State::Ready;
        self.mind.ready.push_front(intention.handle(id));
        self.mind.is_leaving_atomic = true;
    }

    /// Puts an intention at the back of the round robin.
    #[inline(always)]
    pub(crate) fn make_ready(&mut self, id: IntentionId) {
        let Some(intention) = self.mind.intentions.get_mut(id) else { return };
        intention.state = State::Ready;
        let handle = intention.handle(id);
        if intention.atomic_plans == 0 {
            self.mind.ready.push_back(handle);
        } else {
            let position = self.mind.ready.iter().take_while(|&&other| self.mind.is_atomic(Some(other))).count();
            self.mind.ready.insert(position, handle);
        }
    }

    /// SelInt1, and SelInt2 when it gives none.
    #[inline(always)]
    pub(super) fn select_intention(&mut self, turn: &mut Turn<'_>) -> Option<Handle> {
        loop {
            let first = *self.mind.ready.front()?;
            if self.mind.is_exclusive() {
                if !self.mind.is_atomic(Some(first)) && self.mind.current(first).is_some() {
                    return None;
                }
            } else if self.mind.profile.class.is_some() {
                self.let_host_select_intention(turn);
            }
            let handle = self.mind.ready.pop_front()?;
            match self.mind.current_mut(handle) {
                Some(intention) if intention.is_suspended => intention.state = State::Parked,
                Some(_) => return Some(handle),
                None => {}
            }
        }
    }

    #[inline(never)]
    fn let_host_select_intention(&mut self, turn: &mut Turn<'_>) {
        let mut ready = std::mem::take(&mut self.mind.ready);
        ready.retain(|&handle| self.mind.current(handle).is_some());
        let trigger = |(_, frame): (usize, &Frame)| Some(frame.trigger?.on(frame.whole_literal(&frame.bindings)));
        let stack = |intention: &Intention| Term::list(intention.frames().filter_map(trigger));
        let stacks = ready.iter().filter_map(|&handle| self.mind.current(handle)).map(stack).collect();
        self.mind.ready = ready;
        let position = self.ask_host(stacks, turn, |class, mind, stacks| class.select_intention(mind, stacks));
        self.mind.ready.remove(position).into_iter().for_each(|handle| self.mind.ready.push_front(handle));
    }

    /// Moves past a step that has ended outside the intention's turn. Plans that this finishes are cleared in its next.
    #[inline(always)]
    pub(crate) fn skip_step(&mut self, handle: Handle) {
        if let Some(intention) = self.mind.current_mut(handle) {
            intention.top.advance();
            self.make_ready(handle.id);
        }
    }

    /// ClrInt1 to ClrInt3: pops the plans that have finished, and lets the intention go on if any is left.
    #[inline(always)]
    pub(super) fn clear_intention(&mut self, id: IntentionId, turn: &mut Turn<'_>) {
        let mut was_atomic = false;
        loop {
            let Some(intention) = self.mind.intentions.get_mut(id) else { return };
            let top = &intention.top;
            if top.position != END {
                if was_atomic && intention.atomic_plans == 0 {
                    return self.leave_atomic(id);
                }
                return self.make_ready(id);
            }
            if intention.is_suspended {
                intention.state = State::Parked;
                return;
            }
            was_atomic |= intention.atomic_plans > 0;
            if top.extra.as_ref().is_some_and(|extra| extra.is_overseeing) && top.plan.parts.condition != Term::NIL {
                intention.state = State::Holding;
                return;
            }
            if !self.finish_plan(id, turn) {
                return;
            }
        }
    }

    /// Pops the top plan as a success, and moves its caller on. Says whether there is one.
    #[inline(always)]
    pub(super) fn finish_plan(&mut self, id: IntentionId, turn: &mut Turn<'_>) -> bool {
        while let Some(depth) = self.mind.intentions[id].top.extra.as_ref().and_then(|extra| extra.repairs) {
            let results = self.mind.intentions[id].top.results();
            self.cut_above(id, depth);
            self.mind.intentions[id].top.take_results(results);
        }
        if self.mind.plans.has_meta_plans {
            self.announce_achievement(id);
        }
        if turn.context.tracing {
            self.trace_end(id, turn);
        }
        let intention = &mut self.mind.intentions[id];
        let results = intention.top.extra.is_some().then(|| intention.top.results());
        let Some(caller) = intention.below.pop() else {
            let parent = intention.parent.filter(|parent| parent.is_fork);
            self.remove_intention(id);
            parent.into_iter().for_each(|parent| self.join(parent.id, results.clone().unwrap_or_default(), turn));
            return false;
        };
        let finished = std::mem::replace(&mut intention.top, caller);
        results.into_iter().for_each(|results| intention.top.take_results(results));
        intention.top.advance();
        self.leave(id, finished);
        true
    }

    /// Ends the goal at some depth as achieved, whatever its plans are doing.
    pub(crate) fn succeed_at(&mut self, id: IntentionId, depth: usize, turn: &mut Turn<'_>) {
        self.interrupt(id);
        self.cut_above(id, depth);
        if self.mind.intentions.contains_key(id) && self.finish_plan(id, turn) {
            self.make_ready(id);
        }
    }

    /// Makes every handle of an intention stale, and ends whatever it was waiting for.
    pub(crate) fn interrupt(&mut self, id: IntentionId) {
        let Some(intention) = self.mind.intentions.get_mut(id) else { return };
        intention.epoch = intention.epoch.wrapping_add(1);
        match std::mem::replace(&mut intention.state, State::Ready) {
            State::Waiting(wait) => self.waits.forget(&wait),
            State::Joining { .. } => self.drop_branches(id),
            _ => {}
        }
    }

    pub(super) fn cut_above(&mut self, id: IntentionId, depth: usize) {
        while let Some(intention) = self.mind.intentions.get_mut(id).filter(|intention| intention.depth() > depth)
            && let Some(caller) = intention.below.pop()
        {
            let cut = std::mem::replace(&mut intention.top, caller);
            self.leave(id, cut);
        }
    }

    /// Lets go of a frame that has been taken off an intention.
    #[inline(always)]
    pub(super) fn leave(&mut self, id: IntentionId, mut frame: Frame) {
        if let Some(extra) = &mut frame.extra {
            let (children, deadline) = (std::mem::take(&mut extra.children), extra.deadline);
            self.disarm(children, deadline);
        }
        if frame.plan.is_atomic
            && frame.trigger.is_some()
            && let Some(intention) = self.mind.intentions.get_mut(id)
        {
            intention.atomic_plans -= 1;
            if intention.atomic_plans == 0 {
                self.mind.atomic.retain(|&other| other != id);
            }
        }
        self.spare = frame.bindings;
    }

    pub(super) fn disarm(&mut self, children: Vec<IntentionId>, deadline: Option<crate::mind::TimerKey>) {
        deadline.into_iter().for_each(|key| self.waits.cancel_timer(key));
        children.into_iter().for_each(|child| conatus_kr_prolog::deep(|| self.remove_intention(child)));
    }

    /// Discards an intention with its branches, and raises nothing.
    #[inline]
    pub(super) fn remove_intention(&mut self, id: IntentionId) {
        let Some(intention) = self.mind.intentions.remove(id) else { return };
        if let State::Waiting(wait) = &intention.state {
            self.waits.forget(wait);
        }
        if intention.atomic_plans > 0 {
            self.mind.atomic.retain(|&other| other != id);
        }
        intention.below.into_iter().for_each(|frame| self.leave(id, frame));
        self.leave(id, intention.top);
    }

    /// Discards an intention, or the one that it is a branch of, and tells meta plans and the trace.
    pub(crate) fn drop_intention(&mut self, id: IntentionId, turn: &mut Turn<'_>) {
        let id = self.mind.trunk(id);
        self.announce_all(id, 0, &["dropped", "finished"]);
        if turn.context.tracing {
            self.trace_drop(id, "it is dropped", turn);
        }
        self.remove_intention(id);
    }
}
