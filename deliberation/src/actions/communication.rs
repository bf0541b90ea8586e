//! Actions that reach outside the agent: printing, sending and acting in an environment.

use conatus_kr_prolog::{Bindings, Error, Result, Symbol, Term};
use conatus_mas::{Mail, Message, ROUND_MICROSECONDS, Refusal, Topic};
use conatus_modules::{InstanceId, Link};
use conatus_source::Diagnostic;

use super::instances::name_of;
use crate::cycle::{Deliberation, Outcome};
use crate::plan::{Plan, Trouble};
use crate::program::step::Step;

impl Deliberation<'_, '_> {
    #[inline(never)]
    pub(super) fn print(
        &mut self,
        id: InstanceId,
        term: &Term,
        bindings: &Bindings,
        names: &[Option<Symbol>],
    ) -> Result<bool> {
        let term = bindings.instantiate(term, &self.context.limits)?;
        if !self.context.output.is_empty() {
            self.flush_output();
        }
        let speaker = if self.is_thesis() { self.agent.name } else { self.agent.forest[id].name };
        self.post.print(speaker, term.written().named(names));
        Ok(true)
    }

    /// Definition 23, send action: the sender is the root of the sharing scope. It fails on an unbound variable.
    #[inline(never)]
    pub(super) fn send_action(
        &mut self,
        id: InstanceId,
        step: &Step,
        has_fields: bool,
        bindings: &Bindings,
    ) -> Result<bool> {
        let [receiver, performative, language, ontology, content] = &*step.operands else { return Ok(false) };
        let (performative, content) =
            (bindings.resolve(performative), bindings.instantiate(content, &self.context.limits)?);
        let fields = has_fields
            .then(|| Term::structure(Symbol::TUPLE, [bindings.resolve(language), bindings.resolve(ontology)]));
        let is_ground = performative.is_ground() && content.is_ground() && fields.as_ref().is_none_or(Term::is_ground);
        let Some(receiver) = name_of(receiver, bindings).filter(|_| is_ground) else { return Ok(false) };
        let sender = self.agent.forest[self.agent.forest[id].scope_root()].name;
        let mail = Mail::Message(Message { sender, receiver, performative, content, fields });
        if self.context.tracing {
            self.scratch.notes.sent.push((&mail).into());
        }
        if let Some(mail) = self.agent.deliver(mail) {
            self.post.send(mail, Some(step.span));
        }
        Ok(true)
    }

    /// Definition 24, external action execution: the actor is the root of the sharing scope.
    #[inline(never)]
    pub(super) fn external_action(&mut self, id: InstanceId, step: &Step, plan: &mut Plan) -> Result<Outcome> {
        let [Term::Atom(environment), action, result, timeout] = &*step.operands else { return Ok(Outcome::Failed) };
        if !self.agent.environments.contains(environment) {
            let message = format!("agent `{}` has no environment `{}`", self.agent.name, step.operands[0]);
            let hint = format!("name it after the agent in the system file: `@{}`", step.operands[0]);
            self.post.report(Diagnostic::warning("unknown-environment", message).at(step.span).hint(hint));
            plan.trouble.get_or_insert_default().refusal = Some("the agent has no such environment".into());
            return Ok(Outcome::Failed);
        }
        let action = plan.bindings.instantiate(action, &self.context.limits)?;
        let seconds = match plan.bindings.instantiate_argument(timeout, &self.context.limits)? {
            Term::Variable(_) => 0.0,
            timeout => timeout.to_float().ok_or_else(|| Error::wrong_type("number", timeout))?,
        };
        let (actor, mut events) = (self.actor(id), Vec::new());
        let outcome = self.shared().act(*environment, actor, &action, &mut events);
        self.agent.progress.changed |= !events.is_empty();
        for event in events {
            self.scratch.notes.sent.extend(self.context.tracing.then(|| (&event).into()));
            self.agent.deliver(event).into_iter().for_each(|event| self.post.send(event, None));
        }
        match outcome {
            Ok(value) => {
                // A result that the plan has bound already is ignored.
                let mark = plan.bindings.mark();
                if !plan.bindings.match_ground(result, &value) {
                    plan.bindings.undo(mark);
                }
                Ok(self.conclude(plan, true))
            }
            Err(refusal) => Ok(self.refused(*environment, refusal, seconds, plan.trouble.get_or_insert_default())),
        }
    }

    /// An executed instance acts under its owner's identity.
    fn actor(&self, mut id: InstanceId) -> Symbol {
        loop {
            let root = &self.agent.forest[self.agent.forest[id].scope_root()];
            let Some((owner, Link::Executed)) = root.parent() else { return root.name };
            id = owner;
        }
    }

    /// With a time-out the action is quietly tried again, and fails once in each period. A negative one never ends.
    fn refused(&mut self, environment: Symbol, refusal: Refusal, seconds: f64, trouble: &mut Trouble) -> Outcome {
        trouble.refusal = Some(refusal);
        self.context.note_unwatched();
        self.post.wait_on(Topic::Environment(environment));
        if seconds <= 0.0 {
            return if seconds == 0.0 { Outcome::Failed } else { Outcome::Pending };
        }
        let (now, period) = (self.context.microseconds, ((seconds * 1e6) as u64).max(ROUND_MICROSECONDS));
        let mut deadline = trouble.deadline.unwrap_or(now.saturating_add(period));
        let mut outcome = Outcome::Pending;
        if now >= deadline {
            // Periods that passed while the agent was idle changed nothing, and are not made up for.
            let latest = now - (now - deadline) % period;
            if now - latest < ROUND_MICROSECONDS {
                (outcome, trouble.timed_out_at) = (Outcome::Failed, Some(self.agent.changes));
            }
            deadline = latest.saturating_add(period);
        }
        trouble.deadline = Some(deadline);
        // If nothing has changed since the last time-out, the next would be in vain, and need not keep the run going.
        if trouble.timed_out_at != Some(self.agent.changes) && deadline != u64::MAX {
            self.post.wake_at(deadline);
        }
        outcome
    }
}
