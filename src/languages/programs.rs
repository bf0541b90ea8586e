//! The programs of a system, loaded and compiled, in all its languages.

use conatus_kr_prolog::Symbol;
use conatus_lang::graph::Graph;
use conatus_mas::{Absent, Agent, Courier, ModuleState, Seat};
use conatus_source::{Diagnostic, SharedSources, Sources};

use super::joining::Recruited;
use super::{Language, Newcomer, Notation, Reading};
use crate::placement::Hosts;

/// The agents of a system that are in one language.
pub(super) trait Team: Send {
    /// Makes the next of its agents in declaration order, if there is one.
    fn next_agent(&mut self, seed: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>>;

    /// Passes over the next of its agents, which runs on another node. The caller fills in the dialect.
    fn next_absent(&mut self) -> Option<Absent>;

    /// How many agents it has, before any is made.
    fn count(&self) -> usize;

    /// What moves its things in the commons between nodes, if it keeps any there.
    fn courier(&self, _tracing: bool) -> Option<Box<dyn Courier>> {
        None
    }

    /// Makes a further agent during the run, in a language whose agents must all be of one team.
    fn recruit(&self, _newcomer: &Newcomer<'_>, _seed: u64, _system: &mut conatus_mas::System) -> Option<Recruited> {
        None
    }

    /// What is wrong with the programs that loading does not find, as far as it can be told without a run.
    fn check(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Adds what it has read that is no program, but that a trace needs for its replay.
    fn list_data_files(&self, _sources: &SharedSources) {}

    fn reading(&self) -> Option<Reading> {
        None
    }

    /// The modules and what they share. Like [`Self::check`], it must come before the agents are made.
    fn graph(&self) -> Option<Graph> {
        None
    }

    /// The modules' interfaces and their comments, in Markdown.
    fn interface_page(&self, _title: &str) -> Option<String> {
        None
    }

    /// The program of its first agent in the core language, if the language has one.
    fn expansion(&self) -> Option<String> {
        None
    }

    /// The module instances that no agent holds.
    fn inactive_instances(&self, _system: &conatus_mas::System) -> Vec<ModuleState> {
        Vec::new()
    }
}

pub(crate) struct Programs {
    sources: SharedSources,
    teams: Vec<(&'static Language, Box<dyn Team>)>,
    /// The declaration order, as runs of at most so many agents of one team.
    order: Vec<(usize, usize)>,
    hosts: Hosts,
    /// How many files had been read before any agent was made.
    loaded_files: usize,
}

impl Programs {
    pub(super) fn new(
        sources: SharedSources,
        teams: Vec<(&'static Language, Box<dyn Team>)>,
        order: Vec<(usize, usize)>,
        hosts: Hosts,
    ) -> Programs {
        Programs { loaded_files: sources.with(|sources| sources.ids().len()), sources, teams, order, hosts }
    }

    /// Every file read so far. A run may read more.
    pub(crate) fn sources(&self) -> Sources {
        self.shared_sources().copy()
    }

    pub(crate) fn file_count(&self) -> usize {
        self.shared_sources().with(|sources| sources.ids().len())
    }

    pub(crate) fn loaded_files(&self) -> usize {
        self.loaded_files
    }

    pub(crate) fn hosts(&self) -> &Hosts {
        &self.hosts
    }

    /// Makes the agents in declaration order, and stand-ins for those of other nodes. It may be called once.
    pub(crate) fn make_agents(
        &mut self,
        seed: u64,
        seat: Option<Seat>,
        mut add: impl FnMut(Box<dyn Agent>),
    ) -> Result<(), Vec<Diagnostic>> {
        let mut counts: Vec<_> = self.teams.iter().map(|(_, team)| team.count()).collect();
        let placed = seat.map(|seat| self.hosts.place_agents(seat, counts.iter().sum()));
        let mut homes =
            placed.into_iter().flatten().map(|node| Some(node).filter(|_| seat.map(|it| it.node) != Some(node)));
        for &(position, most) in &self.order {
            let Some((language, team)) = self.teams.get_mut(position) else { continue };
            let (count, dialect) = (most.min(counts[position]), language.notation.dialect.map(Symbol::new));
            counts[position] -= count;
            for _ in 0..count {
                let agent = match homes.next().flatten() {
                    None => team.next_agent(seed).transpose()?,
                    home => team.next_absent().map(|absent| Box::new(Absent { dialect, home, ..absent }) as _),
                };
                agent.map(&mut add);
            }
        }
        Ok(())
    }

    pub(crate) fn courier(&self, tracing: bool) -> Option<Box<dyn Courier>> {
        self.teams.iter().find_map(|(_, team)| team.courier(tracing))
    }

    /// Those of the system's languages.
    pub(crate) fn notations(&self) -> impl Iterator<Item = Notation> {
        self.teams.iter().map(|(language, _)| language.notation)
    }

    pub(crate) fn check(&self) -> Vec<Diagnostic> {
        self.teams.iter().flat_map(|(_, team)| team.check()).collect()
    }

    pub(crate) fn reading(&self) -> Option<Reading> {
        self.teams.iter().find_map(|(_, team)| team.reading())
    }

    /// With the names of the languages that it leaves out.
    pub(crate) fn graph(&self) -> (Option<Graph>, Vec<&'static str>) {
        self.describe(|team| team.graph())
    }

    /// With the names of the languages that it leaves out.
    pub(crate) fn interface_page(&self, title: &str) -> (Option<String>, Vec<&'static str>) {
        self.describe(|team| team.interface_page(title))
    }

    pub(crate) fn expansion(&self) -> Option<String> {
        self.teams.iter().find_map(|(_, team)| team.expansion())
    }

    pub(crate) fn inactive_instances(&self, system: &conatus_mas::System) -> Vec<ModuleState> {
        self.teams.iter().flat_map(|(_, team)| team.inactive_instances(system)).collect()
    }

    pub(super) fn team_of(&self, language: &Language) -> Option<&dyn Team> {
        self.teams.iter().find(|(known, _)| known.name == language.name).map(|(_, team)| &**team)
    }

    pub(super) fn add_team(&mut self, language: &'static Language, team: Box<dyn Team>) {
        self.teams.push((language, team));
    }

    pub(crate) fn shared_sources(&self) -> &SharedSources {
        self.teams.iter().for_each(|(_, team)| team.list_data_files(&self.sources));
        &self.sources
    }

    fn describe<T>(&self, ask: impl Fn(&dyn Team) -> Option<T>) -> (Option<T>, Vec<&'static str>) {
        let (mut answer, mut left_out) = (None, Vec::new());
        for (language, team) in &self.teams {
            match ask(&**team).filter(|_| answer.is_none()) {
                None => left_out.push(language.name),
                found => answer = found,
            }
        }
        (answer, left_out)
    }
}
