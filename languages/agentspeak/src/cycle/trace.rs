//! The transitions that an agent reports for a trace.

use conatus_kr_prolog::Term;
use conatus_mas::{Cause, Effect, EffectKind, Envelope, Mail, Message, PlanMark, Transition, Turn};
use conatus_source::Span;

use super::messages::is_native;
use crate::Agent;
use crate::failure::Failure;
use crate::insight::{goal_text, step_text, text};
use crate::mind::{Event, Frame, Intention, IntentionId};
use crate::reasoning::substitute;
use crate::term::{Mark, StepKind, Trigger};

pub(crate) fn envelope(message: &Message) -> Envelope {
    if !is_native(message) {
        return Envelope::from(&Mail::Message(message.clone()));
    }
    let (performative, content) = (text(&message.performative, &[]), text(&message.content, &[]));
    Envelope { sender: message.sender, receiver: message.receiver, performative, content }
}

impl Agent {
    pub(crate) fn note_effect(&mut self, kind: EffectKind, literal: &Term) {
        self.tools.effects.push(Effect { kind, instance: self.mind.name, text: text(&literal.normalised(), &[]) });
    }

    fn transition(&self, rule: &'static str, span: Option<Span>, text: String, cause: Cause) -> Transition {
        Transition::new(self.mind.name, rule, span, text, cause)
    }

    /// The transition gets all that has been done since the last one.
    pub(crate) fn emit(&mut self, mut transition: Transition, turn: &mut Turn<'_>) {
        (transition.effects, transition.sent) =
            (std::mem::take(&mut self.tools.effects), std::mem::take(&mut self.tools.sent));
        turn.post.trace(transition);
    }

    pub(super) fn trace_message(&mut self, envelope: Envelope, is_accepted: bool, turn: &mut Turn<'_>) {
        let text = format!("{} {} from {}", envelope.performative, envelope.content, envelope.sender);
        let transition = self.transition("message", None, text, Cause::Mail(envelope));
        self.emit(Transition { remark: (!is_accepted).then(|| "it is not accepted".into()), ..transition }, turn);
    }

    pub(super) fn trace_perception(&mut self, turn: &mut Turn<'_>) {
        if !self.tools.effects.is_empty() {
            self.emit(self.transition("perception", None, "percepts have changed".into(), Cause::Nothing), turn);
        }
    }

    pub(super) fn trace_means(&mut self, id: IntentionId, is_internal: bool, turn: &mut Turn<'_>) {
        let intention = &self.mind.intentions[id];
        let top = &intention.top;
        let raised = text(&top.literal.normalised(), &[]);
        let (rule, cause) = match top.trigger {
            _ if is_internal => ("internal-event", Cause::Failure),
            Some(Trigger::AddBelief) => ("external-event", Cause::Beliefs(vec![raised])),
            Some(Trigger::DeleteBelief) => ("external-event", Cause::Removal(raised)),
            _ => ("external-event", Cause::Goal(self.mind.name, raised)),
        };
        let mut transition = self.transition(rule, top.plan.parts.span, goal_text(top), cause);
        transition.bindings = bindings(top);
        transition.plan = Some(PlanMark { opens: Some(intention.depth()), ..mark(intention) });
        self.emit(transition, turn);
    }

    pub(super) fn trace_branch(&mut self, id: IntentionId, turn: &mut Turn<'_>) {
        let intention = &self.mind.intentions[id];
        let (span, plan) =
            (intention.top.step().and_then(|step| step.span), Some(PlanMark { opens: Some(0), ..mark(intention) }));
        let trunk = intention.parent.and_then(|parent| self.mind.intentions.get(parent.id)).map(|trunk| trunk.number);
        let transition =
            self.transition("branch", span, step_text(&intention.top), trunk.map_or(Cause::Nothing, Cause::OtherPlan));
        turn.post.trace(Transition { plan, ..transition });
    }

    /// What must be noted before the step changes it. The end of an empty body is no step.
    #[inline(never)]
    pub(super) fn trace_before_step(&self, id: IntentionId) -> Option<Box<Transition>> {
        let intention = &self.mind.intentions[id];
        let (top, step) = (&intention.top, intention.top.step()?);
        let content = substitute(&top.bindings, &step.content);
        let rule = match (step.kind, Mark::of(&content)) {
            (StepKind::Action, Some((Mark::Call, _))) => "internal-action",
            (StepKind::Action, Some((mark, _))) if mark.is_comparison() => "comparison",
            (StepKind::Action, _) => "action",
            (StepKind::Achieve | StepKind::AchieveApart, _) => "achievement-goal",
            (StepKind::Test, _) => "test-goal",
            (StepKind::Delete | StepKind::DeleteApart, _) => "belief-deletion",
            (StepKind::Replace, _) => "belief-replacement",
            (StepKind::If | StepKind::For | StepKind::While, _) => step.kind.sign(),
            (StepKind::ForkAll | StepKind::ForkAny, _) => "fork",
            _ => "belief-addition",
        };
        // A body that a variable stands for has no transition of its own, so its steps count as its caller's.
        let depth = intention.frames().find(|(_, frame)| frame.trigger.is_some()).map_or(0, |(depth, _)| depth);
        let mut transition = self.transition(rule, step.span, step_text(top), Cause::Plan);
        transition.plan = Some(PlanMark { depth, ..mark(intention) });
        transition.term = (step.kind == StepKind::Action).then(|| text(&content, &top.plan.names));
        transition.bindings = bindings(top);
        Some(Box::new(transition))
    }

    /// The transition keeps only what the step has bound.
    #[inline(never)]
    pub(super) fn trace_step(
        &mut self,
        id: IntentionId,
        mut transition: Transition,
        failure: Option<&Failure>,
        turn: &mut Turn<'_>,
    ) {
        let same =
            self.mind.intentions.get(id).filter(|it| transition.plan.is_some_and(|mark| mark.depth == it.depth()));
        let after = same.map(|intention| bindings(&intention.top)).unwrap_or_default();
        transition.bindings = after.into_iter().filter(|binding| !transition.bindings.contains(binding)).collect();
        transition.remark = failure.map(|failure| failure.message().into());
        transition.plan = transition.plan.map(|mark| PlanMark { ends: !self.mind.intentions.contains_key(id), ..mark });
        self.emit(transition, turn);
    }

    pub(super) fn trace_end(&mut self, id: IntentionId, turn: &mut Turn<'_>) {
        let intention = &self.mind.intentions[id];
        let (top, plan) = (&intention.top, Some(PlanMark { ends: intention.depth() == 0, ..mark(intention) }));
        if top.trigger.is_some() || intention.depth() == 0 {
            let transition = Transition {
                plan,
                ..self.transition("plan-finished", top.plan.parts.span, goal_text(top), Cause::Plan)
            };
            let effects = self.ended_goals(intention, intention.depth());
            turn.post.trace(Transition { effects, ..transition });
        }
    }

    pub(super) fn trace_failure(
        &mut self,
        id: IntentionId,
        depth: usize,
        failure: Option<&Failure>,
        turn: &mut Turn<'_>,
    ) {
        let intention = &self.mind.intentions[id];
        let span = intention.top.step().and_then(|step| step.span);
        let transition = self.transition("goal-failed", span, goal_text(intention.frame(depth)), Cause::Failure);
        let (remark, effects) = (failure.map(|failure| failure.message().into()), self.ended_goals(intention, depth));
        turn.post.trace(Transition { plan: Some(mark(intention)), remark, effects, ..transition });
    }

    pub(super) fn trace_drop(&mut self, id: IntentionId, why: &str, turn: &mut Turn<'_>) {
        let Some(intention) = self.mind.intentions.get(id) else { return };
        let span = intention.top.step().and_then(|step| step.span);
        let transition = self.transition("plan-discarded", span, goal_text(intention.frame(0)), Cause::Failure);
        let (plan, effects) = (Some(PlanMark { ends: true, ..mark(intention) }), self.ended_goals(intention, 0));
        turn.post.trace(Transition { plan, remark: Some(why.into()), effects, ..transition });
    }

    pub(super) fn trace_no_plan(&mut self, event: &Event, failure: Option<&Failure>, turn: &mut Turn<'_>) {
        let goal = text(&event.literal.normalised(), &[]);
        let caller = event.intention.and_then(|handle| self.mind.current(handle));
        let cause = caller.map_or_else(|| Cause::Goal(self.mind.name, goal.clone()), |_| Cause::Failure);
        let span = caller.and_then(|it| it.top.step()?.span).or_else(|| self.mind.origin_of(event));
        let transition = self.transition("goal-failed", span, format!("{}{goal}", event.trigger.sign()), cause);
        let effects = vec![Effect { kind: EffectKind::Dropped, instance: self.mind.name, text: goal }];
        turn.post.trace(Transition {
            plan: caller.map(mark),
            remark: failure.map(|it| it.message().into()),
            effects,
            ..transition
        });
    }

    /// The goals of an intention from the top down to some depth.
    fn ended_goals(&self, intention: &Intention, lowest: usize) -> Vec<Effect> {
        let frames = intention
            .frames()
            .take_while(|(depth, _)| *depth >= lowest)
            .filter(|(_, it)| it.trigger == Some(Trigger::AddGoal));
        let effect = |frame: &Frame| Effect {
            kind: EffectKind::Dropped,
            instance: self.mind.name,
            text: text(&frame.literal.normalised(), &[]),
        };
        frames.map(|(_, frame)| effect(frame)).collect()
    }
}

fn mark(intention: &Intention) -> PlanMark {
    PlanMark { number: intention.number, depth: intention.depth(), ..PlanMark::default() }
}

fn bindings(frame: &Frame) -> Vec<(conatus_kr_prolog::Symbol, String)> {
    frame.plan.named_values(&frame.bindings).map(|(name, value)| (name, text(&value, &frame.plan.names))).collect()
}
