//! A loaded system and its run.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use conatus_mas::Round;
use conatus_source::{Disk, Files, MemoryFiles, NoStorage, Storage};

use crate::insight::{Input, Record, TraceWriter, why_not};
use crate::languages::{self, Findings, Loaded, Programs, Surroundings};
use crate::overlay::Overlay;
use crate::{Diagnostic, LoadError, Options, dump, environments, summary};

/// Agents and environments that advance in rounds. In a round, each agent that is awake does one deliberation cycle.
pub struct System {
    pub(crate) inner: conatus_mas::System,
    pub(crate) programs: Programs,
    pub(crate) entry: PathBuf,
    pub(crate) options: Options,
    /// What has been done from outside, each with the round that it came before.
    pub(crate) inputs: Vec<(u64, Input)>,
    max_cycles: u64,
    pub(crate) ending: Option<Ending>,
    /// Whether the run has ended for good, which an idle one has not.
    pub(crate) is_closed: bool,
    pub(crate) surroundings: Surroundings,
    /// From the first call of [`System::take_trace`] on.
    trace: Option<TraceWriter<Vec<u8>>>,
    /// Whether the trace has a line for the present ending.
    has_traced_ending: bool,
}

/// Why a run has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// No further cycle could change anything, and no message is in transit.
    Idle,
    /// A program, an environment or the host has stopped it.
    Stopped,
    /// It has had the rounds that [`Options::max_cycles`] allows.
    MaxCycles,
}

/// What became of an attempt at a round.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Advance {
    Ran,
    /// All agents were waiting, so the virtual clock has jumped to this many microseconds.
    Jumped(u64),
    Ended(Ending),
}

impl System {
    /// Loads a system file, or one program as one agent, with every file that it reaches.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<System, LoadError> {
        System::from_files(Arc::new(Disk), Arc::new(Disk), path.as_ref(), options)
    }

    /// Like [`System::load`], but the only files are these pairs of a path and a text, and none can be saved.
    pub fn from_texts(
        path: impl AsRef<Path>,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<String>)>,
        options: &Options,
    ) -> Result<System, LoadError> {
        let files: MemoryFiles = files.into_iter().map(|(path, text)| (path, text.into())).collect();
        System::from_files(Arc::new(files), Arc::new(NoStorage), path.as_ref(), options)
    }

    /// Runs one round, and says why the run has ended if it has.
    pub fn step(&mut self) -> Option<Ending> {
        loop {
            match self.advance() {
                Advance::Ran => return None,
                Advance::Jumped(_) => {}
                Advance::Ended(ending) => return Some(ending),
            }
        }
    }

    /// Runs to the end. Agents may keep busy for ever, unless [`Options::max_cycles`] is set.
    pub fn run(&mut self) -> Ending {
        loop {
            if let Some(ending) = self.step() {
                return ending;
            }
        }
    }

    /// Ends the run for good where it stands. Agents save their persistent beliefs, and environments are stopped.
    pub fn stop(&mut self) {
        self.ending.get_or_insert(Ending::Stopped);
        self.close();
    }

    /// How many rounds have run.
    pub fn cycles(&self) -> u64 {
        self.inner.progress().rounds
    }

    /// Whether an evaluation error or a limit has struck, and no repair has handled it.
    pub fn has_failed(&self) -> bool {
        self.inner.has_failed()
    }

    /// What `conatus run` would exit with: the status that a program gave when it stopped the run, or 1 after a failure.
    pub fn exit_status(&self) -> u8 {
        self.inner.stop_status().filter(|&status| status != 0).unwrap_or(self.has_failed().into())
    }

    /// The JSON Lines of the trace since the last call. All of them joined are a file that `conatus why` reads.
    ///
    /// It is empty without [`Options::trace`].
    pub fn take_trace(&mut self) -> String {
        // Writing to memory cannot fail.
        if self.options.settings.tracing { self.write_trace().unwrap_or_default() } else { String::new() }
    }

    /// What agents have printed since the last call, as lines of the form `[agent] text`.
    pub fn take_output(&mut self) -> String {
        std::mem::take(self.inner.output())
    }

    /// The warnings and errors since the last call. Each comes once for its place in the source.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        match std::mem::take(self.inner.diagnostics()) {
            records if records.is_empty() => Vec::new(),
            records => Diagnostic::all(records, self.programs.sources()),
        }
    }

    /// Lines for people, on why the run has ended and which plans are waiting. The wording may change.
    pub fn summary(&self) -> String {
        summary::of(self)
    }

    /// Writes the state of every agent and environment as JSON. A run that has not ended counts as interrupted.
    pub fn write_dump(&self, writer: impl io::Write) -> io::Result<()> {
        dump::write(self, writer)
    }

    /// For tests of conatus itself: the transitions since the last call, as a trace has them.
    #[doc(hidden)]
    pub fn take_transitions(&mut self) -> String {
        let sources = self.programs.sources();
        let records = self.inner.transitions().drain(..).map(|traced| Record::new(traced, &sources));
        records.map(|record| serde_json::to_string(&record).unwrap_or_default() + "\n").collect()
    }

    /// For tests of conatus itself: looks at everything, runs some rounds and goes back, all of which must leave no mark.
    #[doc(hidden)]
    pub fn make_detour(&mut self, rounds: usize) {
        let Some(snapshot) = self.snapshot() else { return };
        for agent in self.inner.agents() {
            for goal in agent.view(&mut self.inner.lens()).iter().flat_map(|module| &module.goals) {
                drop(why_not(self, &agent.name().text(), &goal.text));
            }
        }
        (0..rounds).for_each(|_| _ = self.step());
        self.restore(&snapshot);
    }

    #[inline]
    pub(crate) fn advance(&mut self) -> Advance {
        let ending = match self.ending {
            Some(ending) => ending,
            None if self.cycles() >= self.max_cycles => Ending::MaxCycles,
            None => match self.inner.round() {
                Round::Ran => return Advance::Ran,
                Round::Jumped(microseconds) => return Advance::Jumped(microseconds),
                Round::Stopped => Ending::Stopped,
                Round::Idle => Ending::Idle,
            },
        };
        self.ending = Some(ending);
        match ending {
            Ending::Idle => self.inner.finish(),
            _ => self.close(),
        }
        Advance::Ended(ending)
    }

    /// Like [`System::stop`], but a run that has not ended counts as interrupted.
    pub(crate) fn close(&mut self) {
        self.inner.finish();
        if !std::mem::replace(&mut self.is_closed, true) {
            self.inner.stop_environments();
        }
    }

    /// Lets a run that has ended idle go on.
    pub(crate) fn resume(&mut self) {
        if self.ending.take_if(|ending| *ending == Ending::Idle).is_some() {
            self.has_traced_ending = false;
            if !self.options.settings.rehearsal {
                self.inner.resume();
            }
        }
    }

    fn write_trace(&mut self) -> io::Result<String> {
        let mut writer = self.trace.take().map_or_else(|| TraceWriter::new(Vec::new(), self), Ok)?;
        writer.catch_up(self, |_| {})?;
        if self.ending.is_some() && !std::mem::replace(&mut self.has_traced_ending, true) {
            writer.finish(self)?;
        }
        let bytes = std::mem::take(self.trace.insert(writer).parts().0);
        String::from_utf8(bytes).map_err(io::Error::other)
    }

    fn from_files(
        files: Arc<dyn Files>,
        storage: Arc<dyn Storage>,
        path: &Path,
        options: &Options,
    ) -> Result<System, LoadError> {
        let failure =
            |Findings { diagnostics, sources }| LoadError { diagnostics: Diagnostic::all(diagnostics, sources) };
        let files = Arc::new(Overlay::new(options.files.clone(), files));
        let Loaded { mut programs, environments, warnings: mut diagnostics } =
            languages::load_to_run(files.clone(), storage.clone(), path, options).map_err(failure)?;
        let surroundings = Surroundings::new(files, storage, environments.clone());
        diagnostics.extend_from_slice(&options.mistakes);
        let mut inner = conatus_mas::System::new(options.settings);
        for (name, environment) in environments::make(environments, options, &mut diagnostics) {
            inner.add_environment(name, environment);
        }
        let has_errors = |diagnostics: &[conatus_source::Diagnostic]| diagnostics.iter().any(|it| it.is_error());
        if !has_errors(&diagnostics) {
            diagnostics
                .extend(programs.make_agents(options.seed, |agent| inner.add_agent(agent)).err().unwrap_or_default());
        }
        if has_errors(&diagnostics) {
            return Err(failure(Findings { diagnostics, sources: programs.sources() }));
        }
        inner.diagnostics().extend(diagnostics);
        inner.start();
        Ok(System {
            inner,
            programs,
            entry: path.into(),
            options: options.clone(),
            inputs: Vec::new(),
            max_cycles: options.max_cycles.unwrap_or(u64::MAX),
            ending: None,
            is_closed: false,
            surroundings,
            trace: None,
            has_traced_ending: false,
        })
    }
}

impl fmt::Debug for System {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("System").field("cycles", &self.cycles()).field("ending", &self.ending).finish()
    }
}
