//! What a program can change: its facts, its environments, the output and others' mailboxes.

use std::fmt::Write;

use conatus_kr_prolog::{Bindings, Functor, Symbol, Term, abridge, string_text};
use conatus_mas::{Agent as _, Envelope, Mail, Refusal};
use conatus_source::{Diagnostic, Limit};

use super::{Machine, Outcome};
use crate::agent::{Agent, OWN_DIALECT};
use crate::code::Instruction;
use crate::mail::{Attributes, KEYS};
use crate::value::{DONE, Printed, Quoted, as_fact, fact, kind, to_common};

impl Agent {
    /// Adds or removes a fact, and says whether that changed anything.
    #[inline]
    pub(crate) fn set_fact(&mut self, fact: &Term, is_held: bool) -> bool {
        match fact.functor() {
            Some(predicate) if is_held => self.facts.add(predicate, fact.clone()),
            Some(predicate) => self.facts.remove(predicate, fact, &mut Bindings::default()).is_some(),
            None => false,
        }
    }
}

impl Machine<'_, '_> {
    pub(super) fn update(&mut self, adopts: bool) -> Outcome {
        let fact = self.pop();
        self.step(1)?;
        if as_fact(&fact).is_none() {
            let message =
                format!("`{}` needs a fact, and this is {}", if adopts { "ADOPT" } else { "DROP" }, kind(&fact));
            return Err(Diagnostic::error("not-a-fact", message).into());
        }
        let has_changed = self.agent.set_fact(&fact, adopts);
        self.is_active |= has_changed;
        if self.is_traced() {
            self.trace_update(&fact, adopts, has_changed);
        }
        Ok(())
    }

    pub(super) fn act(&mut self, action: Functor, is_print: bool, remembers: bool) -> Outcome {
        let arguments = self.stacks.values.split_off(self.stacks.values.len() - action.arity);
        self.step(arguments.iter().map(|argument| u64::from(argument.size())).sum())?;
        let mut events = Vec::new();
        let outcome =
            if is_print { self.print(&arguments) } else { self.perform(action.name, &arguments, &mut events) };
        let done = (remembers && outcome.is_ok()).then(|| fact(action.name, DONE, arguments.iter().cloned()));
        let added = done.filter(|done| self.agent.set_fact(done, true));
        self.is_active |= added.is_some();
        if self.is_traced() {
            self.trace_action(action.name, &arguments, outcome.as_ref().err(), added.as_ref(), &events);
        }
        // Under a director, actions fail as a matter of course.
        if let (Err(refusal), None) = (&outcome, self.agent.setup.director)
            && matches!(self.program.code[self.frame.next], Instruction::Discard)
        {
            self.warn("action-failed", format!("the action `{action}` has failed, and nothing tests that: {refusal}"));
        }
        events.into_iter().for_each(|event| self.post(event));
        self.push_truth(outcome.is_ok());
        Ok(())
    }

    fn print(&mut self, arguments: &[Term]) -> Result<(), Refusal> {
        let mut line = String::new();
        arguments.iter().try_for_each(|it| write!(line, "{}", Printed(it))).map_err(|_| "it cannot be written")?;
        self.turn.post.print(self.agent.name, line);
        Ok(())
    }

    /// The first environment that takes the action performs it.
    fn perform(&mut self, name: Symbol, arguments: &[Term], events: &mut Vec<Mail>) -> Result<(), Refusal> {
        let mut outcome = Err("the agent has no environment".into());
        for &environment in self.agent.setup.environments.iter() {
            let Some(shared) = self.turn.post.shared.as_deref_mut().filter(|_| outcome.is_err()) else { break };
            outcome = shared.act(environment, self.agent.name, &common_call(name, arguments), events).map(drop);
        }
        self.is_active |= outcome.is_ok();
        outcome
    }

    pub(super) fn say(&mut self, names: &[Symbol]) -> Outcome {
        let values = self.stacks.values.drain(self.stacks.values.len() - names.len()..);
        let from = (!names.contains(&KEYS.from)).then(|| (KEYS.from, self.agent.identity.clone()));
        let message = Attributes::new(from.into_iter().chain(names.iter().copied().zip(values)));
        let (sender, is_traced, mut sent) = (self.agent.name, self.turn.context.tracing, Vec::new());
        let receivers: Vec<_> = match message.get(KEYS.to) {
            Some(address) => self.addressee(address).into_iter().collect(),
            None => self.turn.post.names().filter(|&name| name != sender).collect(),
        };
        for receiver in receivers {
            self.step(message.0.size().into())?;
            let mail = Mail::Message(match self.turn.post.dialect_of(receiver) == Some(Some(*OWN_DIALECT)) {
                true => message.for_agentc(sender, receiver, is_traced),
                false => message.for_other_language(sender, receiver),
            });
            sent.extend(is_traced.then(|| Envelope::from(&mail)));
            self.is_active = true;
            self.post(mail);
        }
        if self.is_traced() {
            self.trace_sending(&message, sent);
        }
        Ok(())
    }

    fn addressee(&mut self, address: &Term) -> Option<Symbol> {
        let found = match *address {
            Term::Integer(number) => usize::try_from(number).ok().and_then(|it| self.agent.cast.get(it).copied()),
            _ => string_text(address).map(|name| Symbol::new(&name)),
        };
        if found.is_none() {
            let address = abridge(Quoted(address), 40);
            self.warn("unknown-receiver", format!("a message to `{address}` is dropped, as nothing has that name"));
        }
        found
    }

    pub(super) fn post(&mut self, mail: Mail) {
        match mail.receiver() == self.agent.name {
            true => self.agent.receive(mail),
            false => self.turn.post.send(mail, Some(self.place())),
        }
    }

    pub(super) fn warn(&mut self, code: &'static str, message: String) {
        self.turn.post.report(Diagnostic::warning(code, message).at(self.place()));
    }

    /// Counts an effect, and the work of writing out so many nodes.
    #[inline]
    fn step(&mut self, nodes: u64) -> Outcome {
        self.steps += 1;
        self.require(Limit::AtomicSteps, self.steps)?;
        self.infer(nodes)
    }
}

pub(super) fn common_call(name: Symbol, arguments: &[Term]) -> Term {
    Term::structure(name, arguments.iter().map(to_common).collect::<Vec<_>>())
}
