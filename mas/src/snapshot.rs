//! Going back to an earlier round.

use conatus_kr_prolog::Symbol;

use crate::directory::Directory;
use crate::schedule::Schedule;
use crate::system::Ledger;
use crate::{Agent, AgentId, Environment, Lens, Mail, ModuleView, Shared, System};

/// A system between two rounds. Programs and terms are shared with it, not copied.
pub struct Snapshot {
    agents: Vec<Box<dyn Agent>>,
    directory: Directory,
    shared: Shared,
    schedule: Schedule,
    transit: Vec<(Option<AgentId>, Mail)>,
    now: u64,
    ledger: Ledger,
}

impl System {
    /// `None` if an environment cannot be copied.
    pub fn snapshot(&self) -> Option<Snapshot> {
        Some(Snapshot {
            agents: self.agents.iter().map(|agent| agent.snapshot()).collect(),
            directory: self.directory.clone(),
            shared: self.shared.snapshot()?,
            schedule: self.schedule.clone(),
            transit: self.desk.outbox.mail.clone(),
            now: self.now,
            ledger: self.ledger.clone(),
        })
    }

    /// Goes back to a snapshot of this system. Output, diagnostics and transitions that were not taken are discarded.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        let Some(shared) = snapshot.shared.snapshot() else { return };
        self.agents = snapshot.agents.iter().map(|agent| agent.snapshot()).collect();
        self.directory = snapshot.directory.clone();
        (self.shared, self.schedule, self.now) = (shared, snapshot.schedule.clone(), snapshot.now);
        (self.desk.outbox.mail, self.ledger) = (snapshot.transit.clone(), snapshot.ledger.clone());
        self.output().clear();
        self.diagnostics().clear();
        self.transitions().clear();
    }

    /// An agent as it was in a snapshot of this system.
    pub fn view_in(&self, snapshot: &Snapshot, agent: Symbol) -> Vec<ModuleView> {
        let mut lens = Lens { commons: &snapshot.shared.commons, ..self.lens() };
        lens.context.microseconds = snapshot.now;
        let agent = snapshot.directory.id(agent).and_then(|id| snapshot.agents.get(id.0 as usize));
        agent.map(|agent| agent.view(&mut lens)).unwrap_or_default()
    }
}

pub(crate) fn copy_environments(all: &[(Symbol, Box<dyn Environment>)]) -> Option<Vec<(Symbol, Box<dyn Environment>)>> {
    all.iter().map(|(name, environment)| Some((*name, environment.snapshot()?))).collect()
}

impl std::fmt::Debug for Snapshot {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Snapshot").field("microseconds", &self.now).finish_non_exhaustive()
    }
}
