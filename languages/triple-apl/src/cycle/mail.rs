//! Messages (6.2.2) and environments (6.2.3), in both directions.

use std::sync::LazyLock;

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Error, Result, Symbol, Term};
use conatus_mas::{Cause, Envelope, Mail, Message, Percepts, SERVICE_DIRECTORY};
use conatus_source::{Diagnostic, Limit, Span};

use super::Deliberation;
use super::steps::Outcome;
use crate::agent::{DIALECT_NAME, Progress};
use crate::library::common;
use crate::substitution::bounded;
use crate::write::{LONGEST, write_formula};

static RECEIVED: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("received"));
static RECEIVED_ENV: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("received_env"));
static SEND_GOAL: LazyLock<Term> = LazyLock::new(|| Term::atom("send_goal"));
static EXTRA: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("extra"));

impl Deliberation<'_, '_> {
    /// Step 1 of the cycle.
    #[inline]
    pub(super) fn read_mail(&mut self) {
        if self.mind.inbox.is_empty() {
            return;
        }
        self.progress = Progress::Changed;
        let inbox = std::mem::take(&mut self.mind.inbox);
        if inbox.len() as u64 > self.context.limits.messages {
            let hint = format!("these messages for `{}` are dropped", self.mind.name);
            return self.post.report(self.context.limits.exceeded(Limit::Messages).hint(hint));
        }
        for mail in &inbox {
            let (rule, outcome) = match mail {
                Mail::Message(message) if message.is_from_directory() => ("directory-answer", self.message(message)),
                Mail::Message(message) => ("message", self.message(message)),
                Mail::Event(event) => ("message", self.perceive(&event.content)),
                Mail::Percepts(percepts) => ("perception", self.percepts(percepts)),
            };
            if let Err(error) = outcome {
                self.report(&error, None);
            }
            self.trace(rule, None, || match (rule, Envelope::from(mail)) {
                ("message", envelope) => (envelope.content.clone(), Cause::Mail(envelope)),
                ("perception", _) => (String::new(), Cause::Nothing),
                (_, Envelope { sender, content, .. }) => (format!("{sender}: {content}"), Cause::Nothing),
            });
        }
    }

    fn message(&mut self, message: &Message) -> Result<()> {
        let Message { sender, performative, content, .. } = message;
        let fact =
            Term::structure(*RECEIVED, [performative.clone(), (*sender).into(), content.clone(), message.extra()]);
        self.believe(&bounded(fact, &self.context.limits)?)?;
        if *performative == *SEND_GOAL && content.is_ground() {
            self.adopt(content);
        }
        Ok(())
    }

    /// Of a whole set, only what is new since the last one is news.
    fn percepts(&mut self, Percepts { environment, terms, .. }: &Percepts) -> Result<()> {
        let earlier = self.mind.perceived.extract_if(.., |(source, _)| source == environment).next();
        let earlier: FastSet<&Term> = earlier.iter().flat_map(|(_, terms)| terms.iter()).collect();
        self.mind.perceived.push((*environment, terms.clone()));
        terms.iter().filter(|percept| !earlier.contains(percept)).try_for_each(|percept| self.perceive(percept))
    }

    fn perceive(&mut self, percept: &Term) -> Result<()> {
        self.believe(&Term::structure(*RECEIVED_ENV, [percept.clone()]))
    }

    /// It always succeeds, even if the message cannot be delivered.
    pub(super) fn send_action(&mut self, step: &Term, span: Span) -> Outcome {
        match self.compose(step.arguments()) {
            Err(warning) => self.post.report(warning.at(span)),
            Ok(message) => {
                let mail = Mail::Message(message);
                if self.context.tracing {
                    self.notes.sent.push(Envelope::from(&mail));
                }
                if mail.receiver() == self.mind.name {
                    self.mind.inbox.push(mail)
                } else {
                    self.post.send(mail, Some(span))
                }
            }
        }
        Outcome::Done
    }

    fn compose(&self, arguments: &[Term]) -> std::result::Result<Message, Diagnostic> {
        let [performative @ Term::Atom(_), Term::Atom(receiver), content, extra] = arguments else {
            let shown = |position| arguments.get(position).map_or(String::new(), |it| write_formula(it, &[], LONGEST));
            let message = format!("a message to `{}` with the performative `{}` is dropped", shown(1), shown(0));
            return Err(Diagnostic::warning("unknown-receiver", message).hint("both must be names"));
        };
        let is_foreign = match self.post.dialect_of(*receiver) {
            Some(dialect) => dialect != Some(*DIALECT_NAME),
            None => *receiver != *SERVICE_DIRECTORY,
        };
        if is_foreign && !content.is_ground() {
            let message = format!("a message to `{receiver}` is dropped, as it has variables");
            return Err(Diagnostic::warning("unbound-message", message).hint("only 3APL agents and `ams` take those"));
        }
        // Mail numbers its variables from 0.
        let open = [content, extra].iter().any(|term| !term.is_ground());
        let renumbered = open.then(|| Term::structure(Symbol::COMMA, [content.clone(), extra.clone()]).normalised());
        let [content, extra] =
            renumbered.as_ref().map_or([content, extra], |both| [0, 1].map(|it| &both.arguments()[it]));
        Ok(Message {
            sender: self.mind.name,
            receiver: *receiver,
            performative: performative.clone(),
            content: if is_foreign { common(content) } else { content.clone() },
            fields: (!is_foreign).then(|| Term::structure(*EXTRA, [extra.clone()])),
        })
    }

    /// The first of the agent's environments that takes the action performs it.
    pub(super) fn external_action(&mut self, step: &Term, span: Span) -> Result<Outcome> {
        let [first, further @ ..] = step.arguments() else { return Ok(Outcome::Blocked) };
        let (name, arguments) = first.parts().ok_or_else(|| match first {
            Term::Variable(_) => Error::instantiation(),
            _ => Error::wrong_type("action", first.clone()),
        })?;
        let action = common(&Term::structure(name, [arguments, further].concat()));
        if self.mind.environments.is_empty() {
            let warning =
                Diagnostic::warning("no-environment", "`Env` waits for ever, as the agent has no environment");
            self.post.report(warning.at(span).hint("attach one in a `.mas` file, as in `a : a.3apl @cleaner`"));
            return Ok(Outcome::Blocked);
        }
        let Some(shared) = &mut self.post.shared else { return Ok(Outcome::Deferred) };
        let (mut events, mut refusal) = (Vec::new(), None);
        let result = self.mind.environments.iter().find_map(|&environment| {
            let outcome = shared.act(environment, self.mind.name, &action, &mut events);
            outcome.map_err(|reason| _ = refusal.get_or_insert(reason)).ok()
        });
        for event in events {
            if self.context.tracing {
                self.notes.sent.push(Envelope::from(&event));
            }
            self.post.send(event, Some(span));
        }
        let Some(result) = result else { return Ok(Outcome::Refused(refusal.unwrap_or_default())) };
        match result.as_list() {
            Some(percepts) => percepts.into_iter().try_for_each(|percept| self.perceive(percept))?,
            None if result == Term::TRUE => {}
            None => self.perceive(&result)?,
        }
        Ok(Outcome::Done)
    }
}
