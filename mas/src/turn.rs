//! What an agent can reach during its cycle, and what it leaves behind.

use std::fmt::{Display, Write};

use conatus_kr_prolog::{Context, Symbol};
use conatus_source::{Diagnostic, Span};

use crate::cluster::Deed;
use crate::directory::Directory;
use crate::{Agent, AgentId, Extensions, Holder, Mail, SERVICE_DIRECTORY, Shared, Topic, Transition};

#[derive(Debug)]
pub struct Turn<'a> {
    pub context: &'a mut Context,
    /// Buffers that belong to the thread, so that a language need not keep them in every agent.
    pub scratch: &'a mut Extensions,
    pub post: Post<'a>,
}

/// An agent's way to the rest of the system.
#[derive(Debug)]
pub struct Post<'a> {
    pub(crate) agent: AgentId,
    pub(crate) directory: &'a Directory,
    pub(crate) outbox: &'a mut Outbox,
    /// Absent while agents run side by side. An agent that needs it then defers the rest of its cycle.
    pub shared: Option<&'a mut Shared>,
}

/// What turns have left, in order.
#[derive(Debug, Default)]
pub(crate) struct Outbox {
    pub(crate) text: String,
    /// Mail for the next round. That for an alias, which may move, or for an arriving agent has no id yet.
    pub(crate) mail: Vec<(Option<AgentId>, Mail)>,
    pub(crate) requests: Vec<Request>,
}

#[derive(Debug)]
pub(crate) enum Request {
    Report(Box<Diagnostic>),
    /// Mail for an alias, sent while the aliases could not be looked up.
    Route(Mail, Option<Span>),
    Await(Topic),
    Trace(Box<Transition>),
    Alarm(u64),
    Stop(u64, u8),
}

impl<'a> Post<'a> {
    pub fn agent(&self) -> AgentId {
        self.agent
    }

    pub fn is_agent(&self, name: Symbol) -> bool {
        self.directory.id(name).is_some()
    }

    /// The dialect of a living agent. It is `None` for any other name, even one that is arriving.
    #[inline]
    pub fn dialect_of(&self, name: Symbol) -> Option<Option<Symbol>> {
        self.directory.dialect(name)
    }

    /// Whether any living agent has no dialect.
    pub fn has_common_terms(&self) -> bool {
        self.directory.has_common_terms()
    }

    /// The living agents, in declaration order.
    pub fn names(&self) -> impl Iterator<Item = Symbol> + use<'a> {
        self.directory.names()
    }

    /// Ends the run at the end of this round, or that much later. Of several requests the earliest wins.
    pub fn stop(&mut self, after_microseconds: u64, status: u8) {
        self.outbox.requests.push(Request::Stop(after_microseconds, status));
    }

    pub fn agent_count(&self) -> usize {
        self.directory.len()
    }

    pub fn print(&mut self, speaker: Symbol, text: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.outbox.text, "[{speaker}] {text}");
    }

    /// Reports a warning, or an error that nothing handled. Each is shown once for its place.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.outbox.requests.push(Request::Report(Box::new(diagnostic)));
    }

    pub fn trace(&mut self, transition: Transition) {
        self.outbox.requests.push(Request::Trace(Box::new(transition)));
    }

    /// Sends mail to a name that the agent does not hold itself.
    #[inline]
    pub fn send(&mut self, mail: Mail, place: Option<Span>) {
        match (self.directory.id(mail.receiver()), &mut self.shared) {
            (Some(agent), _) => self.outbox.mail.push((Some(agent), mail)),
            (None, Some(shared)) => self.outbox.route(mail, place, shared),
            (None, None) => self.outbox.requests.push(Request::Route(mail, place)),
        }
    }

    /// Asks for a cycle when the topic changes, should this one be idle.
    pub fn wait_on(&mut self, topic: Topic) {
        self.outbox.requests.push(Request::Await(topic));
    }

    /// Asks for a cycle at a virtual time. The request lasts until the agent's next cycle.
    pub fn wake_at(&mut self, microseconds: u64) {
        self.outbox.requests.push(Request::Alarm(microseconds));
    }
}

impl Outbox {
    pub(crate) fn end_line(&mut self, agent: &mut dyn Agent) {
        self.text.extend(agent.take_partial_line().map(|line| format!("[{}] {line}\n", agent.name())));
    }

    pub(crate) fn route(&mut self, mail: Mail, place: Option<Span>, shared: &mut Shared) {
        shared.note(|| Deed::Route(mail.clone()));
        match (shared.holder(mail.receiver()), &mail) {
            (Some(Holder::Agent(_)), _) => self.mail.push((None, mail)),
            (Some(Holder::Commons), _) => shared.hold(mail),
            (None, _) if shared.is_arriving(mail.receiver()) => self.mail.push((None, mail)),
            (None, Mail::Event(_) | Mail::Percepts(_)) => {}
            (None, Mail::Message(message)) if message.receiver == *SERVICE_DIRECTORY => {
                self.mail.extend(shared.services.serve(message).map(|answer| (None, Mail::Message(answer))));
            }
            (None, Mail::Message(message)) => {
                self.requests.push(Request::Report(Box::new(unknown_receiver(message.receiver).at(place))));
            }
        }
    }
}

pub(crate) fn unknown_receiver(name: Symbol) -> Diagnostic {
    let name = conatus_kr_prolog::Term::Atom(name);
    Diagnostic::warning("unknown-receiver", format!("a message to `{name}` is dropped, as nothing has that name"))
}
