//! The programs of a system, loaded and compiled, in all its languages.

use conatus_lang::graph::Graph;
use conatus_mas::{Agent, ModuleState};
use conatus_source::{Diagnostic, SharedSources, Sources};

use super::joining::Recruited;
use super::{Language, Newcomer, Notation, Reading};

/// The agents of a system that are in one language.
pub(super) trait Team: Send {
    /// Makes the next of its agents in declaration order, if there is one.
    fn next_agent(&mut self, seed: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>>;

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
}

impl Programs {
    pub(super) fn new(
        sources: SharedSources,
        teams: Vec<(&'static Language, Box<dyn Team>)>,
        order: Vec<(usize, usize)>,
    ) -> Programs {
        Programs { sources, teams, order }
    }

    /// Every file read so far. A run may read more.
    pub(crate) fn sources(&self) -> Sources {
        self.shared_sources().copy()
    }

    pub(crate) fn file_count(&self) -> usize {
        self.shared_sources().with(|sources| sources.ids().len())
    }

    /// Makes the agents in declaration order. It may be called once.
    pub(crate) fn make_agents(
        &mut self,
        seed: u64,
        mut add: impl FnMut(Box<dyn Agent>),
    ) -> Result<(), Vec<Diagnostic>> {
        for &(team, most) in &self.order {
            let Some((_, team)) = self.teams.get_mut(team) else { continue };
            std::iter::from_fn(|| team.next_agent(seed)).take(most).try_for_each(|agent| agent.map(&mut add))?;
        }
        Ok(())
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

    pub(super) fn shared_sources(&self) -> &SharedSources {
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
