//! An agent's transitions, as a trace records them.

use conatus_kr_prolog::query::{Basis, prove};
use conatus_kr_prolog::{Bindings, Context, Result, Symbol, Term, abridge};
use conatus_mas::{Cause, Effect, EffectKind, Envelope, Mail, PlanMark, Transition, Turn};
use conatus_source::Limits;

use crate::Agent;
use crate::core_rule::as_prolog;
use crate::effects::{Deeds, Reading};
use crate::program::Rule;

/// Where texts are cut.
pub(crate) const LONGEST: usize = 200;
const MOST_BINDINGS: usize = 32;

/// The clauses that come and go in one transition.
pub(crate) struct Changes {
    agent: Symbol,
    pub(crate) has_any: bool,
    /// `None` without a trace.
    pub(crate) effects: Option<Vec<Effect>>,
}

impl Changes {
    #[inline]
    pub(crate) fn new(agent: Symbol, tracing: bool) -> Changes {
        Changes { agent, has_any: false, effects: tracing.then(Vec::new) }
    }

    #[inline]
    pub(crate) fn note(&mut self, clause: &Term, came: bool) {
        self.has_any = true;
        if let Some(effects) = &mut self.effects {
            let kind = if came { EffectKind::Added } else { EffectKind::Removed };
            effects.push(Effect { kind, instance: self.agent, text: clause.to_string() });
        }
    }
}

pub(crate) fn arrival(agent: Symbol, mail: &Mail, changes: Changes) -> Transition {
    let (rule, text, cause) = match mail {
        Mail::Percepts(_) => ("perception", String::new(), Cause::Nothing),
        Mail::Message(_) | Mail::Event(_) => {
            let envelope = Envelope::from(mail);
            ("message", abridge(&envelope.content, LONGEST), Cause::Mail(envelope))
        }
    };
    Transition { effects: changes.effects.unwrap_or_default(), ..Transition::new(agent, rule, None, text, cause) }
}

/// A rule that is about to be applied. Its cause is the latest of the facts by which its query holds.
#[cold]
pub(crate) fn application(agent: &Agent, rule: &Rule, bindings: &Bindings, limits: &Limits) -> Transition {
    let core = &agent.program.core[rule.core];
    let (mut context, mut facts) = (Context::new(*limits), Vec::new());
    context.begin_query();
    let query = bindings.resolve(&as_prolog(&core.formula()));
    let mut pending = prove(&query, &Reading(&agent.state), &mut context).unwrap_or_default();
    while let Some(proof) = pending.pop() {
        facts.extend((proof.basis == Basis::Fact).then(|| proof.conclusion.to_string()));
        pending.extend(proof.premises);
    }
    let value = |(slot, name): (usize, &Option<Symbol>)| {
        let value =
            Some(bindings.resolve(&Term::Variable(slot))).filter(|value| !matches!(value, Term::Variable(_)))?;
        Some(((*name)?, value.written().named(&core.names).abridged(LONGEST)))
    };
    let text = abridge(core.written(agent.state.operators()), LONGEST);
    Transition {
        bindings: core.names.iter().enumerate().filter_map(value).take(MOST_BINDINGS).collect(),
        ..Transition::new(agent.name, "transition-rule", rule.span, text, Cause::Beliefs(facts))
    }
}

/// Records a rule's application, and then each of its deeds as a step that the rule has caused.
pub(crate) fn finish(
    mut rule: Transition,
    changes: Changes,
    deeds: &Deeds,
    outcome: &Result<bool>,
    turn: &mut Turn<'_>,
) {
    let (agent, span, steps) = (rule.instance, rule.span, deeds.log.len());
    rule.effects = changes.effects.unwrap_or_default();
    rule.plan = (steps > 0).then(|| PlanMark { opens: Some(0), ..PlanMark::default() });
    rule.remark = match outcome {
        Ok(true) => None,
        Ok(false) => Some("its update failed".into()),
        Err(error) => Some(error.diagnostic(&turn.context.limits).message),
    };
    turn.post.trace(rule);
    for (position, deed) in deeds.log.iter().enumerate() {
        let name = if deed.refusal.is_some() { "step-failed" } else { deed.rule };
        turn.post.trace(Transition {
            term: Some(deed.subject.written().abridged(LONGEST)),
            remark: deed.refusal.as_ref().map(ToString::to_string),
            plan: Some(PlanMark { ends: position + 1 == steps, ..PlanMark::default() }),
            sent: deeds.mail[deed.mail.clone()].iter().map(Envelope::from).collect(),
            ..Transition::new(agent, name, span, deed.goal.written().abridged(LONGEST), Cause::Plan)
        });
    }
}
