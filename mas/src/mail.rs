//! Messages and events.

use conatus_kr_prolog::{Symbol, Term};

/// Something on its way to a name. All its terms are ground.
#[derive(Clone, Debug)]
pub enum Mail {
    Message(Message),
    Event(Event),
}

#[derive(Clone, Debug)]
pub struct Message {
    pub sender: Symbol,
    pub receiver: Symbol,
    pub performative: Term,
    pub content: Term,
    /// What the sender's language adds, as one structure.
    pub fields: Option<Term>,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub environment: Symbol,
    pub receiver: Symbol,
    pub content: Term,
}

impl Mail {
    #[inline]
    pub fn receiver(&self) -> Symbol {
        match self {
            Mail::Message(message) => message.receiver,
            Mail::Event(event) => event.receiver,
        }
    }
}
