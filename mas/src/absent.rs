//! What stands in the place of an agent that is not here, so that a turn need not ask whether its agent is.

use std::sync::Arc;

use conatus_kr_prolog::Symbol;
use serde::{Deserialize, Serialize};

use crate::{
    Agent, AgentState, Answers, Change, Cycle, Explanation, Formula, Introspect, Lens, Mail, ModuleView, Node,
    Question, Refusal, Turn, Waiting,
};

/// All that a node knows of another node's agent. Without a home, it is the vacancy that a dismissed agent has left.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Absent {
    pub name: Symbol,
    pub dialect: Option<Symbol>,
    pub environments: Arc<[Symbol]>,
    /// Those that it starts with.
    #[serde(skip)]
    pub aliases: Box<[Symbol]>,
    #[serde(skip)]
    pub home: Option<Node>,
}

impl Absent {
    pub fn new(name: Symbol, dialect: Option<Symbol>, environments: Arc<[Symbol]>) -> Absent {
        Absent { name, dialect, environments, aliases: Box::default(), home: None }
    }
}

impl Agent for Absent {
    fn name(&self) -> Symbol {
        self.name
    }

    fn aliases(&self) -> Vec<Symbol> {
        self.aliases.to_vec()
    }

    fn dialect(&self) -> Option<Symbol> {
        self.dialect
    }

    fn environments(&self) -> &[Symbol] {
        &self.environments
    }

    fn home(&self) -> Option<Node> {
        self.home
    }

    fn receive(&mut self, _: Mail) {}

    fn cycle(&mut self, _: &mut Turn<'_>) -> Cycle {
        Cycle::Idle
    }

    fn waiting(&self) -> Vec<Waiting> {
        Vec::new()
    }

    fn state(&self) -> AgentState {
        AgentState::default()
    }
}

impl Introspect for Absent {
    fn snapshot(&self) -> Box<dyn Agent> {
        Box::new(self.clone())
    }

    fn view(&self, _: &mut Lens<'_>) -> Vec<ModuleView> {
        Vec::new()
    }

    fn solve(&self, _: Symbol, _: &Question, _: usize, _: &mut Lens<'_>) -> Option<Answers> {
        None
    }

    fn why_believed(&self, _: Symbol, _: &Formula, _: &mut Lens<'_>) -> Vec<Explanation> {
        Vec::new()
    }

    fn why_not(&self, _: &Formula, _: &mut Lens<'_>) -> Vec<Explanation> {
        Vec::new()
    }

    fn change(&mut self, _: Symbol, _: &Change, _: &mut Turn<'_>) -> Option<Result<(), Refusal>> {
        None
    }
}
