//! The transitions of a call.

use conatus_kr_prolog::{Base, Symbol, Term, abridge};
use conatus_mas::{Cause, Effect, EffectKind, Envelope, Mail, PlanMark, Refusal, Transition, Turn};
use conatus_source::Span;

use super::Machine;
use crate::agent::Agent;
use crate::code::INITIAL_FACTS;
use crate::insight::LONGEST_FACT;
use crate::mail::Attributes;
use crate::value::{Applied, Quoted};

const LONGEST: usize = 200;
const MOST_BINDINGS: usize = 32;
const MOST_TRANSITIONS: u64 = 250_000;

impl Agent {
    pub(crate) fn effect(&self, fact: &Term, is_added: bool) -> Effect {
        let kind = if is_added { EffectKind::Added } else { EffectKind::Removed };
        Effect { kind, instance: self.name, text: self.setup.program.fact_text(fact, LONGEST_FACT) }
    }

    pub(crate) fn forget_all(&mut self, envelope: Option<Envelope>, turn: &mut Turn<'_>) {
        if let Some(envelope) = envelope {
            let mut transition = Transition::new(self.name, "fresh-start", None, String::new(), Cause::Mail(envelope));
            transition.effects = self.listed_facts().map(|fact| self.effect(fact, false)).collect();
            turn.post.trace(transition);
        }
        self.facts = Base::default();
    }
}

impl Machine<'_, '_> {
    #[inline]
    pub(super) fn is_traced(&self) -> bool {
        let is_initial = self.frame.procedure == INITIAL_FACTS;
        self.turn.context.tracing && !is_initial && self.transitions < MOST_TRANSITIONS
    }

    /// That of the running instruction.
    pub(super) fn place(&self) -> Span {
        self.program.spans[self.frame.next.saturating_sub(1)]
    }

    pub(super) fn note_visit(&mut self) {
        self.agent.ticks += 1;
        self.agent.visits.insert(self.frame.next, self.agent.ticks);
    }

    #[inline]
    pub(super) fn trace_entry(&mut self, envelope: Option<Envelope>) {
        if self.is_traced() {
            let called = &self.program.procedures[self.frame.procedure];
            let (text, cause) = (format!("{}()", called.signature.name), envelope.map_or(Cause::Nothing, Cause::Mail));
            let mut transition = Transition::new(self.agent.name, "host-call", called.span, text, cause);
            transition.remark = self.message.as_ref().map(|it| format!("the message is {}", abridge(it, LONGEST)));
            transition.plan = Some(PlanMark { opens: Some(0), ..self.mark() });
            self.emit(transition);
        }
    }

    #[inline]
    pub(super) fn trace_call(&mut self, name: Symbol, start: usize) {
        if self.is_traced() {
            let mut transition = self.application("procedure-call", name, &self.stacks.values[start..]);
            transition.plan = Some(PlanMark { opens: Some(self.stacks.callers.len() + 1), ..self.mark() });
            self.emit(transition);
        }
    }

    pub(super) fn trace_update(&mut self, fact: &Term, adopts: bool, has_changed: bool) {
        let (rule, keyword) = if adopts { ("adopt-fact", "ADOPT") } else { ("drop-fact", "DROP") };
        let mut transition = self.transition(rule, format!("{keyword} {}", self.program.fact_text(fact, LONGEST)));
        transition.effects.extend(has_changed.then(|| self.agent.effect(fact, adopts)));
        self.emit(transition);
    }

    pub(super) fn trace_action(
        &mut self,
        name: Symbol,
        arguments: &[Term],
        refusal: Option<&Refusal>,
        added: Option<&Term>,
        events: &[Mail],
    ) {
        let mut transition =
            self.application(if refusal.is_some() { "step-failed" } else { "action" }, name, arguments);
        transition.remark = refusal.map(Refusal::to_string);
        transition.effects.extend(added.map(|fact| self.agent.effect(fact, true)));
        transition.sent = events.iter().map(Envelope::from).collect();
        self.emit(transition);
    }

    pub(super) fn trace_query(&mut self, name: Symbol, start: usize, answer: &Term, events: &[Mail]) {
        let mut transition = self.application("environment-query", name, &self.stacks.values[start..]);
        transition.remark = Some(format!("the answer is {}", abridge(Quoted(answer), LONGEST)));
        transition.sent = events.iter().map(Envelope::from).collect();
        self.emit(transition);
    }

    pub(super) fn trace_sending(&mut self, message: &Attributes, sent: Vec<Envelope>) {
        let transition = self.transition("say", format!("SAY {}", abridge(message, LONGEST)));
        self.emit(Transition { sent, ..transition });
    }

    pub(super) fn trace_error(&mut self, message: &str) {
        if self.turn.context.tracing {
            let text = self.program.procedures[self.frame.procedure].signature.to_string();
            self.emit(Transition { remark: Some(message.into()), ..self.transition("step-struck", text) });
        }
    }

    fn application(&self, rule: &'static str, name: Symbol, arguments: &[Term]) -> Transition {
        self.transition(rule, abridge(Applied(name, arguments), LONGEST))
    }

    fn transition(&self, rule: &'static str, text: String) -> Transition {
        let slots = self.program.procedures[self.frame.procedure].slots.iter();
        let visible = slots.zip(&self.stacks.values[self.frame.values..]).filter_map(|((name, addresses), value)| {
            let name = name.filter(|_| addresses.contains(&(self.frame.next - 1)))?;
            Some((name, abridge(Quoted(value), LONGEST)))
        });
        let (bindings, plan) = (visible.take(MOST_BINDINGS).collect(), Some(self.mark()));
        Transition { bindings, plan, ..Transition::new(self.agent.name, rule, self.place(), text, Cause::Plan) }
    }

    /// An agent runs one call at a time, so all can have one number.
    fn mark(&self) -> PlanMark {
        PlanMark { number: 1, depth: self.stacks.callers.len(), opens: None, ends: false }
    }

    fn emit(&mut self, transition: Transition) {
        self.transitions += 1;
        self.turn.post.trace(transition);
    }
}
