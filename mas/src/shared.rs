//! What agents share within a round, and so may use only in declaration order.

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Symbol, Term};
use serde::{Deserialize, Serialize};

use crate::cluster::{Cluster, Deed};
use crate::services::Services;
use crate::{Absent, Agent, AgentId, Effects, Environment, Event, Extensions, Mail, OrderedMap, OrderedSet, Refusal};

#[derive(Default)]
pub struct Shared {
    pub(crate) environments: Vec<(Symbol, Box<dyn Environment>)>,
    /// Names other than those of agents.
    aliases: FastMap<Symbol, Holder>,
    /// Mail for aliases that no agent holds.
    held: FastMap<Symbol, Vec<Mail>>,
    /// The topics that have changed in this turn.
    pub(crate) signals: Vec<Topic>,
    arriving: OrderedMap<Symbol, Box<dyn Agent>>,
    leaving: OrderedSet<Symbol>,
    /// Whether anyone is arriving or leaving.
    pub(crate) has_moves: bool,
    pub(crate) services: Services,
    /// What a language keeps outside any agent, such as inactive module instances.
    pub commons: Extensions,
    /// Present in a system that runs on several nodes.
    pub(crate) cluster: Option<Box<Cluster>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Holder {
    Agent(AgentId),
    /// Mail waits until an agent takes the name over.
    Commons,
}

/// Something shared that an idle agent may be waiting on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Topic {
    Environment(Symbol),
    /// Whether an alias exists, who holds it, and the state of what it names while that is in the commons.
    Alias(Symbol),
}

/// An action or a query.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Call {
    pub(crate) environment: Symbol,
    actor: Symbol,
    term: Term,
    is_query: bool,
}

impl Call {
    pub(crate) fn put_to(&self, environment: &mut dyn Environment, effects: &mut Effects) -> Result<Term, Refusal> {
        let call = if self.is_query { Environment::ask } else { Environment::act };
        call(environment, self.actor, &self.term, effects)
    }
}

impl Shared {
    pub fn holder(&self, alias: Symbol) -> Option<Holder> {
        self.aliases.get(&alias).copied()
    }

    pub fn alias_count(&self) -> usize {
        self.aliases.len()
    }

    /// Makes or moves an alias. An agent that takes one over is given the mail that has waited for it.
    pub fn assign(&mut self, alias: Symbol, holder: Holder) -> Vec<Mail> {
        self.note(|| Deed::Assign(alias, holder));
        self.aliases.insert(alias, holder);
        self.signal(Topic::Alias(alias));
        if holder == Holder::Commons { Vec::new() } else { self.held.remove(&alias).unwrap_or_default() }
    }

    /// Frees an alias, and discards its mail.
    pub fn retire(&mut self, alias: Symbol) {
        self.note(|| Deed::Retire(alias));
        self.aliases.remove(&alias);
        self.held.remove(&alias);
        self.signal(Topic::Alias(alias));
    }

    /// Wakes the agents that wait on a topic: in this round if their turn is yet to come, otherwise in the next.
    pub fn signal(&mut self, topic: Topic) {
        self.signals.push(topic);
    }

    pub fn action_time(&self, name: Symbol) -> f64 {
        self.environments.iter().find(|(held, _)| *held == name).map_or(0.0, |(_, it)| it.action_time())
    }

    /// Performs an action, and adds the events that it raises to `events`.
    pub fn act(&mut self, name: Symbol, actor: Symbol, action: &Term, events: &mut Vec<Mail>) -> Result<Term, Refusal> {
        self.reach(Call { environment: name, actor, term: action.clone(), is_query: false }, events)
    }

    /// Like [`Self::act`], for a query.
    pub fn ask(&mut self, name: Symbol, actor: Symbol, query: &Term, events: &mut Vec<Mail>) -> Result<Term, Refusal> {
        self.reach(Call { environment: name, actor, term: query.clone(), is_query: true }, events)
    }

    fn reach(&mut self, call: Call, events: &mut Vec<Mail>) -> Result<Term, Refusal> {
        let name = call.environment;
        let found = self.environments.iter_mut().find(|(held, _)| *held == name);
        let (_, environment) = found.ok_or("there is no such environment")?;
        let mut effects = Effects::default();
        let result = match self.cluster.as_mut().and_then(|cluster| Some((cluster, environment.home()?))) {
            Some((cluster, home)) => cluster.call(home, call, &mut effects),
            None => call.put_to(&mut **environment, &mut effects),
        };
        if effects.changed {
            self.signal(Topic::Environment(name));
        }
        let event = |(receiver, content)| Mail::Event(Event { environment: name, receiver, content });
        events.extend(effects.events.into_iter().map(event));
        result
    }

    /// Adds an agent after all others at the end of this round. Mail sent to it from now on reaches it.
    ///
    /// The caller makes sure that the name is not arriving, and that it is free or leaving.
    pub fn spawn(&mut self, agent: Box<dyn Agent>) {
        self.note(|| Deed::Spawn(Box::new(Absent::new(agent.name(), agent.dialect(), agent.environments().into()))));
        self.arriving.insert(agent.name(), agent);
        self.has_moves = true;
    }

    pub fn is_arriving(&self, name: Symbol) -> bool {
        self.arriving.contains_key(&name)
    }

    pub fn arriving_count(&self) -> usize {
        self.arriving.len()
    }

    /// Removes an agent at the end of this round, with the mail on its way to it. One that is arriving never comes.
    pub fn dismiss(&mut self, name: Symbol) {
        self.note(|| Deed::Dismiss(name));
        self.arriving.shift_remove(&name);
        self.leaving.insert(name);
        self.has_moves = true;
    }

    pub fn is_leaving(&self, name: Symbol) -> bool {
        self.leaving.contains(&name)
    }

    /// Those who leave, and those who arrive.
    pub(crate) fn take_moves(&mut self) -> (OrderedSet<Symbol>, Vec<Box<dyn Agent>>) {
        self.has_moves = false;
        (std::mem::take(&mut self.leaving), std::mem::take(&mut self.arriving).into_values().collect())
    }

    /// It looks through all aliases.
    pub(crate) fn aliases_of(&self, agent: AgentId) -> Vec<Symbol> {
        self.aliases.iter().filter(|(_, holder)| **holder == Holder::Agent(agent)).map(|(alias, _)| *alias).collect()
    }

    pub(crate) fn renumber(&mut self, new: impl Fn(AgentId) -> Option<AgentId>) {
        self.aliases.retain(|_, holder| match holder {
            Holder::Agent(id) => new(*id).map(|new| *id = new).is_some(),
            Holder::Commons => true,
        });
    }

    pub(crate) fn environments_of(&mut self, agent: &dyn Agent) -> impl Iterator<Item = &mut Box<dyn Environment>> {
        let named = self.environments.iter_mut().filter(|(name, _)| agent.environments().contains(name));
        named.map(|(_, environment)| environment)
    }

    pub(crate) fn snapshot(&self) -> Option<Shared> {
        let (aliases, held, commons) = (self.aliases.clone(), self.held.clone(), self.commons.clone());
        let environments = crate::snapshot::copy_environments(&self.environments)?;
        let arriving = self.arriving.iter().map(|(name, agent)| (*name, agent.snapshot())).collect();
        let (leaving, has_moves) = (self.leaving.clone(), self.has_moves);
        let services = self.services.clone();
        Some(Shared {
            services,
            environments,
            aliases,
            held,
            signals: Vec::new(),
            arriving,
            leaving,
            has_moves,
            commons,
            cluster: None,
        })
    }

    pub(crate) fn hold(&mut self, mail: Mail) {
        self.held.entry(mail.receiver()).or_default().push(mail);
    }
}

impl std::fmt::Debug for Shared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Shared").field("aliases", &self.aliases.len()).finish_non_exhaustive()
    }
}
