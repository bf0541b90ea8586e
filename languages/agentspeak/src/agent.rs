//! An AgentSpeak agent as the scheduler sees it.

use std::collections::VecDeque;
use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Symbol, Term};
use conatus_mas::{AgentState, Cycle, Mail, Message, Turn, Waiting};
use conatus_source::Diagnostic;

use crate::cycle::{Errand, Senses, Waits};
use crate::failure::Result;
use crate::mind::{Handle, Mind};
use crate::reasoning::Tools;
use crate::runtime::dialect;

#[derive(Clone)]
pub(crate) struct Agent {
    pub(crate) mind: Mind,
    pub(crate) tools: Tools,
    pub(crate) mailbox: VecDeque<Message>,
    pub(crate) senses: Senses,
    pub(crate) waits: Waits,
    /// What the end of this cycle has to do with things that agents share.
    pub(crate) errands: Vec<Errand>,
    /// What the environment has said of each action, oldest first.
    pub(crate) feedback: VecDeque<(Handle, Result<Option<Term>>)>,
    /// Kept for the next context, which saves an allocation for each plan.
    pub(crate) spare: Bindings,
    /// An intention whose belief event comes next, and is not queued since nothing could handle it.
    pub(crate) unheeded: Option<Handle>,
    pub(crate) intentions_made: u64,
    /// Whether it has raised `+jag_sleeping`, and nothing has woken it since.
    pub(crate) is_dozing: bool,
    /// Held from the first time that it creates an agent.
    pub(crate) blueprints: Option<Arc<crate::creation::Blueprints>>,
}

impl Agent {
    pub(crate) fn new(mind: Mind, tools: Tools) -> Agent {
        let (mailbox, senses, waits, errands, feedback, spare) = Default::default();
        Agent {
            mind,
            tools,
            mailbox,
            senses,
            waits,
            errands,
            feedback,
            spare,
            unheeded: None,
            intentions_made: 0,
            is_dozing: false,
            blueprints: None,
        }
    }

    pub(crate) fn plans_mut(&mut self) -> &mut crate::plans::PlanLibrary {
        self.mind.events.extend(self.mind.postponed_events.drain(..));
        Arc::make_mut(&mut self.mind.plans)
    }
}

impl conatus_mas::Agent for Agent {
    fn name(&self) -> Symbol {
        self.mind.name
    }

    fn dialect(&self) -> Option<Symbol> {
        Some(dialect())
    }

    fn environments(&self) -> &[Symbol] {
        &self.mind.profile.environments
    }

    fn receive(&mut self, mail: Mail) {
        match mail {
            Mail::Message(message) => self.mailbox.push_back(message),
            Mail::Event(event) => self.senses.note_event(event),
            Mail::Percepts(percepts) => self.senses.note_percepts(percepts),
        }
    }

    fn cycle(&mut self, turn: &mut Turn<'_>) -> Cycle {
        self.reasoning_cycle(turn)
    }

    fn waiting(&self) -> Vec<Waiting> {
        self.unfinished()
    }

    fn state(&self) -> AgentState {
        self.dumped()
    }

    fn finish(&mut self) -> Vec<Diagnostic> {
        self.mind.runtime.save_beliefs(&self.mind, &mut self.tools).err().into_iter().collect()
    }
}
