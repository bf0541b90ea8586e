//! Messages, events and percepts.

use std::sync::Arc;

use conatus_kr_prolog::{Symbol, Term};
use serde::{Deserialize, Serialize};

/// Something on its way to a name. Its terms are common and ground, except between agents of one dialect,
/// who number the variables of a message from 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Mail {
    Message(Message),
    Event(Event),
    Percepts(Percepts),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Message {
    pub sender: Symbol,
    pub receiver: Symbol,
    pub performative: Term,
    pub content: Term,
    /// What the sender's language adds, as one structure.
    pub fields: Option<Term>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Event {
    pub environment: Symbol,
    pub receiver: Symbol,
    pub content: Term,
}

/// All that the receiver now perceives in an environment, each once. `~(p)` is the strong negation of `p`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Percepts {
    pub environment: Symbol,
    pub receiver: Symbol,
    pub terms: Arc<[Term]>,
}

impl Mail {
    #[inline]
    pub fn receiver(&self) -> Symbol {
        match self {
            Mail::Message(message) => message.receiver,
            Mail::Event(event) => event.receiver,
            Mail::Percepts(percepts) => percepts.receiver,
        }
    }
}
