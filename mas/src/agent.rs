//! What the scheduler asks of an agent in any language.

use std::any::Any;

use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, Span};
use serde::{Deserialize, Serialize};

use crate::{Introspect, Mail, Node, Turn};

pub trait Agent: Introspect + Any + Send {
    fn name(&self) -> Symbol;

    /// The further names that its parts answer to.
    fn aliases(&self) -> Vec<Symbol> {
        Vec::new()
    }

    /// Agents of one dialect may send each other its own terms, with variables. Without one, it has common terms.
    fn dialect(&self) -> Option<Symbol> {
        None
    }

    /// The environments that it is attached to when it joins the system.
    fn environments(&self) -> &[Symbol] {
        &[]
    }

    /// The other node that it runs on, if this only stands in for it.
    fn home(&self) -> Option<Node> {
        None
    }

    /// Takes mail for its own name or one of its aliases.
    fn receive(&mut self, mail: Mail);

    /// Does one deliberation cycle, or the rest of one that it deferred.
    ///
    /// The scheduler may give an idle agent any number of cycles, so those must leave no trace.
    fn cycle(&mut self, turn: &mut Turn<'_>) -> Cycle;

    /// What it has not finished, for the closing summary.
    fn waiting(&self) -> Vec<Waiting>;

    fn state(&self) -> AgentState;

    /// Takes the line that it has begun to print and not ended. It is printed when the run ends.
    fn take_partial_line(&mut self) -> Option<String> {
        None
    }

    /// Called whenever the run ends in any way, and when the agent is dismissed, but never in a rehearsal.
    fn finish(&mut self) -> Vec<Diagnostic> {
        Vec::new()
    }
}

/// An agent's place in declaration order. It may change between rounds, once others have been dismissed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct AgentId(pub u32);

/// How a cycle went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cycle {
    /// Something changed, or was left to chance.
    Busy,
    /// Something changed, and the agent knows that a further cycle would be idle.
    Settled,
    /// Nothing changed, and nothing will until mail, a signal or its alarm comes.
    Idle,
    /// It needs what agents share, and the turn did not have it.
    Deferred,
}

/// A plan that cannot go on, or a goal that nothing pursues.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Waiting {
    /// The part of the agent that holds it, unless that is the agent itself.
    pub module: Option<Symbol>,
    pub span: Option<Span>,
    /// What waits and for what, as a phrase in lower case.
    pub text: String,
}

/// An agent as the dump shows it. This is a stored format: fields may be added, and none may change.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct AgentState {
    pub beliefs: Vec<String>,
    pub goals: Vec<String>,
    pub plans: Vec<String>,
    /// Breadth first.
    pub modules: Vec<ModuleState>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ModuleState {
    pub name: String,
    pub specification: String,
    pub parent: Option<String>,
    /// How it hangs on its parent, such as `included` or `secluded`.
    pub link: Option<&'static str>,
    pub beliefs: Vec<String>,
    pub goals: Vec<String>,
    pub plans: Vec<String>,
}
