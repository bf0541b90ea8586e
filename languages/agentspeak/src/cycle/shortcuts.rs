//! Short ways through the commonest cycles. Each gives the run that the general way gives, and declines before it has
//! changed anything if it cannot. Exhaustive, traced and timed runs take none, so tests can compare.

use std::sync::Arc;

use crate::runtime::dialect;
use conatus_kr_prolog::{Bindings, Symbol, Term};
use conatus_mas::{Mail, Message, Turn};

use super::steps::Outcome;
use crate::Agent;
use crate::beliefs::{BeliefBase, Predicate};
use crate::mind::{Event, Frame, Handle, Mind, State};
use crate::plans::{END, Operation, Plan, Step};
use crate::reasoning::{Tools, plain_value};
use crate::term::Trigger;

impl Agent {
    /// Whether nothing watches, filters or reorders what the agent does.
    #[inline(always)]
    pub(super) fn is_plain(&self, turn: &Turn<'_>) -> bool {
        let mind = &self.mind;
        !(turn.context.tracing | turn.context.exhaustive | mind.selects_by_rule | mind.plans.has_meta_plans)
            & !turn.context.is_timed()
            & mind.profile.is_usual
            & mind.atomic.is_empty()
            & !self.waits.has_scopes()
    }

    /// Finds a plan for the first event, if that is ground and guards decide. Gives its intention, not yet queued.
    #[inline(always)]
    pub(super) fn deliberate_directly(&mut self, turn: &mut Turn<'_>) -> Option<Handle> {
        let mind = &mut self.mind;
        let event = mind
            .events
            .front()
            .filter(|event| event.literal.is_plain() && event.annotations.only_source().is_some())?;
        let (bindings, candidates) = (&mut self.spare, mind.plans.candidates(event.trigger, event.predicate));
        let plan = choose(candidates, &event.literal, &mind.beliefs, bindings, turn)?;
        let Some(handle) = event.intention else {
            let frame = new_frame(plan.clone(), std::mem::take(bindings), mind.events.pop_front()?);
            return Some(Handle { id: self.external_event(frame, None), epoch: 0 });
        };
        let intention = mind.intentions.get_mut(handle.id).filter(|it| it.epoch == handle.epoch && !it.is_suspended)?;
        let is_too_deep = intention.depth() as u64 >= turn.context.limits.plan_depth;
        let top = &mut intention.top;
        if event.trigger != Trigger::AddGoal || top.step().is_none_or(|step| step.next != END) {
            if is_too_deep || event.failed_depth.is_some() {
                return None;
            }
            let frame = new_frame(plan.clone(), std::mem::take(bindings), mind.events.pop_front()?);
            intention.below.push(std::mem::replace(top, frame));
        } else if top.extra.is_none()
            && top.trigger == Some(Trigger::AddGoal)
            && top.plan.predicate == Some(event.predicate)
        {
            if !Arc::ptr_eq(&top.plan, plan) {
                top.plan = plan.clone();
            }
            top.position = plan.entry;
            std::mem::swap(&mut top.bindings, bindings);
            Event { literal: top.literal, annotations: top.annotations, .. } = mind.events.pop_front()?;
        } else {
            return None;
        }
        intention.state = State::Ready;
        Some(handle)
    }

    /// `-+b(..)` where the one fact of its predicate can be overwritten, and no plan or wait could notice.
    #[inline(always)]
    pub(super) fn replace_directly(&mut self, handle: Handle, turn: &Turn<'_>) -> Option<Outcome> {
        let is_unwatched = self.is_plain(turn) && self.waits.is_empty() && self.mind.events.is_empty();
        let mind = &mut self.mind;
        let intention = mind.intentions.get_mut(handle.id).filter(|_| is_unwatched)?;
        let (top, plans) = (&intention.top, &mind.plans);
        let step = top.step()?;
        let is_ignored = |trigger, predicate: Predicate| plans.candidates(trigger, predicate).is_empty();
        let predicate =
            step.predicate.filter(|&it| is_ignored(Trigger::AddBelief, it) && is_ignored(Trigger::DeleteBelief, it))?;
        let Term::Compound(held) = mind.beliefs.only_own_fact_mut(predicate)? else { return None };
        let value = |term| plain_value(&top.bindings, term);
        match step.content.arguments() {
            [only] => held.overwrite([value(only)?]),
            [first, second] => held.overwrite([value(first)?, value(second)?]),
            [first, second, third] => held.overwrite([value(first)?, value(second)?, value(third)?]),
            _ => return None,
        }
        // Its event would be the next to be chosen, and would only let the intention go on.
        (intention.state, self.unheeded) = (State::Raised, Some(handle));
        Some(Outcome::Paused)
    }

    /// `.send` of a plain content to one other AgentSpeak agent, with nothing to wait for.
    #[inline(always)]
    pub(super) fn send_directly(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Option<Outcome> {
        let top = &self.mind.intentions[handle.id].top;
        send(&self.mind, top.step()?, &top.bindings, &mut self.tools, turn).map(|()| Outcome::Done)
    }

    /// A request that an otherwise idle agent answers with one message, which needs no event and no intention.
    #[inline(always)]
    pub(super) fn relay_directly(&mut self, turn: &mut Turn<'_>) -> Option<()> {
        let (mind, message) = (&self.mind, self.mailbox.front()?);
        let is_request = matches!(message.fields, Some(Term::Integer(_)))
            && message.performative.as_atom() == Some(super::words().achieve);
        let is_idle =
            mind.intentions.is_empty() && mind.events.is_empty() && self.waits.is_empty() && self.feedback.is_empty();
        let is_unwatched = self.is_plain(turn) && !mind.plans.handles_messages && !mind.plans.marks_sleep;
        if !(is_request && is_idle && is_unwatched && message.content.is_plain()) {
            return None;
        }
        let candidates = mind.plans.candidates(Trigger::AddGoal, Predicate::of(&message.content)?);
        let [step] = &*choose(candidates, &message.content, &mind.beliefs, &mut self.spare, turn)?.code else {
            return None;
        };
        send(mind, step, &self.spare, &mut self.tools, turn)?;
        self.intentions_made += 1;
        self.is_dozing = false;
        self.mailbox.pop_front().map(drop)
    }

    /// Handles the event that [`Self::replace_directly`] has not queued. Gives its intention, not yet queued.
    #[inline(always)]
    pub(super) fn pass_unheeded(&mut self) -> Option<Handle> {
        let handle = self.unheeded.take()?;
        let intention = self.mind.current_mut(handle)?;
        intention.top.advance();
        intention.state = State::Ready;
        Some(handle)
    }
}

#[inline(always)]
fn new_frame(plan: Arc<Plan>, bindings: Bindings, event: Event) -> Frame {
    let Event { trigger, literal, annotations, .. } = event;
    Frame { position: plan.entry, plan, bindings, trigger: Some(trigger), literal, annotations, extra: None }
}

/// The first plan that applies, if guards can tell.
#[inline(always)]
fn choose<'p>(
    candidates: &'p [Arc<Plan>],
    literal: &Term,
    beliefs: &BeliefBase,
    bindings: &mut Bindings,
    turn: &mut Turn<'_>,
) -> Option<&'p Arc<Plan>> {
    for plan in candidates {
        let guard = plan.guard.as_ref()?;
        bindings.reset(plan.names.len());
        turn.context.inferences += guard.len() as u64;
        if bindings.match_arguments(plan.literal.arguments(), literal.arguments()) && guard.holds(beliefs, bindings)? {
            return Some(plan);
        }
    }
    None
}

#[inline(always)]
fn send(mind: &Mind, step: &Step, bindings: &Bindings, tools: &mut Tools, turn: &mut Turn<'_>) -> Option<()> {
    let (Operation::Send, [receiver, performative, content]) =
        (&step.operation, step.content.arguments().first()?.arguments())
    else {
        return None;
    };
    let (receiver, performative) = (bindings.walk(receiver).as_atom()?, bindings.walk(performative).as_atom()?);
    let is_direct = !(turn.context.tracing | turn.context.exhaustive) && mind.runtime.host.actions.is_empty();
    let is_other =
        receiver != mind.name && receiver != Symbol::SELF && turn.post.dialect_of(receiver)? == Some(dialect());
    if !is_direct || !is_other || performative == Symbol::NIL {
        return None;
    }
    let value = |term| plain_value(bindings, term);
    let content = match content.parts().filter(|(name, _)| name.as_mark().is_none()) {
        Some((name, [only])) => Term::structure(name, [value(only)?]),
        Some((name, [first, second])) => Term::structure(name, [value(first)?, value(second)?]),
        _ => value(content)?,
    };
    let fields = Some(Term::Integer(tools.next_message_number(false) as i64));
    let message = Message { sender: mind.name, receiver, performative: performative.into(), content, fields };
    turn.post.send(Mail::Message(message), step.span);
    Some(())
}
