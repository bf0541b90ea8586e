//! Agents that join a system and leave it.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::hashing::FastSet;
use conatus_source::Diagnostic;

use crate::{Absent, Agent, AgentId, Holder, Mail, System};

impl System {
    /// Adds an agent, whose name no other has, after all those so far. Its environments must be there already.
    pub fn add_agent(&mut self, agent: Box<dyn Agent>) {
        let id = self.directory.add(agent.name(), agent.dialect(), agent.home());
        for alias in agent.aliases() {
            self.shared.assign(alias, Holder::Agent(id));
        }
        self.shared.environments_of(&*agent).for_each(|environment| environment.attach(agent.name()));
        self.schedule.add(id, agent.home().is_none());
        self.agents.push(agent);
        self.wake_waiters();
    }

    /// Adds an agent between rounds. It gets its percepts in the next.
    pub fn admit(&mut self, agent: Box<dyn Agent>) {
        self.add_agent(agent);
        self.hear_environments();
    }

    /// Removes an agent between rounds.
    pub fn dismiss(&mut self, name: Symbol) {
        self.shared.dismiss(name);
        self.change_population();
        self.hear_environments();
    }

    pub fn alias_count(&self) -> usize {
        self.shared.alias_count()
    }

    /// Lets a run go on that is no rehearsal, so that its agents are told again when it is over.
    pub fn resume(&mut self) {
        self.is_finished = false;
    }

    /// Tells every environment that no round will follow.
    pub fn stop_environments(&mut self) {
        self.shared.environments.iter_mut().for_each(|(_, environment)| environment.stop());
    }

    /// The living agents of this node, in declaration order.
    pub fn agents(&self) -> impl ExactSizeIterator<Item = &dyn Agent> {
        let mut present = (0..).map(AgentId).zip(&self.agents).filter(|(id, _)| self.directory.is_present(*id));
        (0..self.directory.present_count())
            .map(move |_| present.next().map_or_else(|| unreachable!("the directory counts them"), |(_, it)| &**it))
    }

    /// Tells every agent that the run is over, unless that has been done or the run is a rehearsal.
    pub fn finish(&mut self) {
        self.agents.iter_mut().for_each(|agent| self.desk.outbox.end_line(&mut **agent));
        if !std::mem::replace(&mut self.is_finished, true) {
            let diagnostics: Vec<_> = self.agents.iter_mut().flat_map(|agent| agent.finish()).collect();
            self.report_all(diagnostics);
        }
    }

    /// Those who leave go first, so that a name can change hands within one round.
    #[cold]
    pub(crate) fn change_population(&mut self) {
        let (leaving, arriving) = self.shared.take_moves();
        let left: FastSet<Symbol> = leaving.into_iter().filter(|&name| self.remove_agent(name)).collect();
        for agent in arriving {
            if self.knows(agent.name()) {
                let message = format!("no agent `{}` is created, as that name is taken", agent.name());
                self.report(Diagnostic::error("name-taken", message));
            } else {
                self.add_agent(agent);
            }
        }
        if left.is_empty() {
            return;
        }
        self.ledger.tracer.forget(&left, |name| self.directory.id(name).is_some());
        self.desk.outbox.mail.retain_mut(|(agent, mail)| {
            if !left.contains(&mail.receiver()) {
                return true;
            }
            *agent = self.directory.id(mail.receiver());
            agent.is_some() && matches!(mail, Mail::Message(_))
        });
        if self.directory.len() * 2 < self.agents.len() {
            self.close_gaps();
        }
    }

    fn remove_agent(&mut self, name: Symbol) -> bool {
        let Some(id) = self.directory.remove(name) else { return false };
        let vacancy = Box::new(Absent::new(Symbol::NIL, None, Default::default()));
        let mut agent = std::mem::replace(&mut self.agents[id.0 as usize], vacancy);
        self.schedule.clear_alarm(id);
        self.desk.outbox.end_line(&mut *agent);
        let is_known = agent.home().is_none() || agent.dialect().is_some();
        let aliases = if is_known { agent.aliases() } else { self.shared.aliases_of(id) };
        aliases.into_iter().for_each(|alias| self.shared.retire(alias));
        self.shared.environments_of(&*agent).for_each(|environment| environment.detach(name));
        self.wake_waiters();
        if !self.is_finished {
            self.report_all(agent.finish());
        }
        true
    }

    /// Done once most places are vacant, so that a run which keeps replacing its agents does not grow.
    fn close_gaps(&mut self) {
        let ids = self.directory.close_gaps();
        let renumber = |id: AgentId| ids[id.0 as usize];
        let mut kept = ids.iter();
        self.agents.retain(|_| kept.next().is_some_and(Option::is_some));
        self.desk.outbox.mail.iter_mut().for_each(|(agent, _)| *agent = agent.and_then(renumber));
        self.schedule.renumber(renumber);
        self.shared.renumber(renumber);
    }
}
