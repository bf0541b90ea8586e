//! The AgentSpeak agents of a system: their programs, and how each is set up.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use conatus_agentspeak::check::{Checked, Setting, check};
use conatus_agentspeak::loader::Loader;
use conatus_agentspeak::program::Program;
use conatus_agentspeak::project::AgentEntry;
use conatus_agentspeak::{Blueprint, Runtime, Setup};
use conatus_kr_prolog::Symbol;
use conatus_mas::{Absent, Agent};
use conatus_source::{Diagnostic, SharedSources, Span};

use super::classes;
use super::saved::SavedFiles;
use crate::languages::{Loading, Member, Team};

/// Gathers the lines of a system file, and loads each program once.
pub(super) struct Recruiter {
    pub(super) loader: Loader,
    saved: Option<Arc<SavedFiles>>,
    /// By the name as it is written. One with errors is `None`, so that they are reported once.
    programs: HashMap<String, Option<Arc<Program>>>,
    lines: Vec<Line>,
}

/// Agents that differ only in name.
struct Line {
    program: Arc<Program>,
    setup: Setup,
    names: std::vec::IntoIter<Symbol>,
}

struct Compiled {
    lines: Vec<(Line, Blueprint)>,
    /// The line that the next agent comes from.
    current: usize,
    setting: Setting,
    sources: SharedSources,
    saved: Option<Arc<SavedFiles>>,
}

impl Recruiter {
    pub(super) fn new(loading: &Loading<'_>) -> Recruiter {
        let (options, files) = (loading.options, loading.files.clone());
        let saved = options.settings.tracing.then(|| Arc::new(SavedFiles::new(files.clone())));
        let files = saved.clone().map_or(files, |saved| saved);
        let mut loader = Loader::new(files, loading.sources.clone(), options.settings.limits);
        loader.set_base(&loading.folder);
        loader.set_functions(options.supplied.agents.functions.keys().copied());
        Recruiter { loader, saved, programs: HashMap::new(), lines: Vec::new() }
    }

    pub(super) fn add_lone(&mut self, loading: &mut Loading<'_>, path: &Path) {
        let program = loading.take(self.loader.program_at(path)).map(Arc::new);
        warn_if_empty(loading, program.as_deref(), &path.display().to_string(), None);
        self.add(program, Setup::default(), vec![Member::alone(path).name]);
    }

    pub(super) fn add_entry(&mut self, loading: &mut Loading<'_>, entry: &AgentEntry, environments: &Arc<[Symbol]>) {
        let supplied = &loading.options.supplied.agents.classes;
        let setup = Setup {
            options: entry.options.clone(),
            environments: environments.clone(),
            class: entry.agent_class.as_ref().and_then(|class| supplied.get(&class.name.text)).cloned(),
            is_persistent: classes::is_persistent(entry),
        };
        let program = self.program(loading, &entry.source().text, Some(entry.source().span));
        self.add(program, setup, entry.names().collect());
    }

    /// The members are those of one line.
    pub(super) fn add_members(&mut self, loading: &mut Loading<'_>, members: &[Member]) {
        let Some(Member { file, span, environments, .. }) = members.first() else { return };
        let program = self.program(loading, &file.text(), *span);
        let setup = Setup { environments: environments.clone(), ..Setup::default() };
        self.add(program, setup, members.iter().map(|member| member.name).collect());
    }

    /// `everyone` has the names of all agents, if the system is whole and has no other language.
    pub(super) fn finish(self, loading: &mut Loading<'_>, everyone: Option<Vec<Symbol>>) -> Option<Box<dyn Team>> {
        if loading.has_errors() || self.lines.is_empty() {
            return None;
        }
        let (options, host) = (loading.options, &loading.options.supplied.agents);
        let setting = Setting {
            has_environment: self.lines.iter().any(|line| !line.setup.environments.is_empty()),
            has_other_sources: everyone.is_none() || self.lines.iter().any(|line| line.setup.is_persistent),
            agents: everyone,
            host_names: host.actions.keys().chain(host.functions.keys()).copied().collect(),
        };
        let runtime =
            Runtime::new(self.loader, host.clone(), loading.storage.clone(), options.seed, options.settings.limits);
        let compile = |line: Line| {
            let blueprint = runtime.blueprint(&line.program, &line.setup);
            blueprint.map(|blueprint| (line, blueprint)).map_err(|error| loading.diagnostics.push(error)).ok()
        };
        let lines = self.lines.into_iter().map(compile).collect::<Option<_>>()?;
        Some(Box::new(Compiled { lines, current: 0, setting, sources: loading.sources.clone(), saved: self.saved }))
    }

    fn program(&mut self, loading: &mut Loading<'_>, name: &str, at: Option<Span>) -> Option<Arc<Program>> {
        let load = || {
            let program = loading.take(self.loader.program(name, at, Symbol::DEFAULT));
            warn_if_empty(loading, program.as_ref(), name, at);
            program.map(Arc::new)
        };
        self.programs.entry(name.into()).or_insert_with(load).clone()
    }

    fn add(&mut self, program: Option<Arc<Program>>, setup: Setup, names: Vec<Symbol>) {
        self.lines.extend(program.map(|program| Line { program, setup, names: names.into_iter() }));
    }
}

/// A failed save or export leaves such a file.
fn warn_if_empty(loading: &mut Loading<'_>, program: Option<&Program>, name: &str, at: Option<Span>) {
    let is_blank = || {
        loading.sources.with(|sources| sources.ids().last().is_some_and(|file| sources.text(file).trim().is_empty()))
    };
    if program.is_some_and(|it| it.beliefs.is_empty() && it.goals.is_empty() && it.plans.is_empty()) && is_blank() {
        let warning = Diagnostic::warning("empty-program", format!("the program `{name}` is empty")).at(at);
        loading
            .diagnostics
            .push(warning.hint("its agent only handles messages; if the file should hold more, save it again"));
    }
}

impl Compiled {
    fn next(&mut self) -> Option<(Symbol, &(Line, Blueprint))> {
        loop {
            let (line, _) = self.lines.get_mut(self.current)?;
            match line.names.next() {
                Some(name) => return Some((name, &self.lines[self.current])),
                None => (line.names, self.current) = (Default::default(), self.current + 1),
            }
        }
    }
}

impl Team for Compiled {
    fn next_agent(&mut self, _: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>> {
        self.next().map(|(name, (_, blueprint))| blueprint.agent(name))
    }

    fn next_absent(&mut self) -> Option<Absent> {
        self.next().map(|(name, (line, _))| Absent::new(name, None, line.setup.environments.clone()))
    }

    fn count(&self) -> usize {
        self.lines.iter().map(|(line, _)| line.names.len()).sum()
    }

    fn check(&self) -> Vec<Diagnostic> {
        let (mut programs, mut positions) = (Vec::new(), HashMap::new());
        for (Line { program, setup, .. }, _) in &self.lines {
            let position = *positions.entry(Arc::as_ptr(program)).or_insert_with(|| {
                programs.push(Checked { program, options: Vec::new() });
                programs.len() - 1
            });
            programs[position].options.push(&setup.options);
        }
        // The first agent of a line stands for all, unless each has a file of saved beliefs.
        let unmade = self.lines.iter().flat_map(|(line, blueprint)| {
            let tried = line.names.as_slice().iter().take(if line.setup.is_persistent { usize::MAX } else { 1 });
            tried.filter_map(|&name| blueprint.agent(name).err()).flatten()
        });
        let unmade: Vec<_> = unmade.collect();
        [unmade, check(&programs, &self.setting, &self.sources.copy())].concat()
    }

    fn list_data_files(&self, sources: &SharedSources) {
        self.saved.iter().for_each(|saved| saved.move_into(sources));
    }
}
