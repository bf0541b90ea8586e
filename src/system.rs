//! A loaded system and its run.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use conatus_mas::{Link, Membership, Round, Seat};
use conatus_source::{Disk, Files, MemoryFiles, NoStorage, Storage};

use crate::insight::{Input, Record, TraceWriter, why_not};
use crate::languages::{self, Findings, Loaded, Programs, Surroundings, is_read_by_one_node};
use crate::overlay::Overlay;
use crate::placement::name_on_all_nodes;
use crate::{Diagnostic, LoadError, Options, environments};

/// Agents and environments that advance in rounds. In a round, each agent that is awake does one deliberation cycle.
///
/// ```
/// # use conatus::{Options, System};
/// let mut system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- .print(hi).")], &Options::new())?;
/// system.run();
/// assert_eq!(system.take_output(), "[a] hi\n");
/// # Ok::<(), conatus::HostError>(())
/// ```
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
    pub(crate) trace: Option<TraceWriter<Vec<u8>>>,
    /// Whether the trace has a line for the present ending.
    pub(crate) has_traced_ending: bool,
}

/// Why a run has ended.
///
/// ```
/// # use conatus::{Ending, Options, System};
/// let mut system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- .stopMAS.")], &Options::new())?;
/// assert_eq!(system.run(), Ending::Stopped);
/// # Ok::<(), conatus::HostError>(())
/// ```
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
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let system = System::load("examples/mixed-team/team.mas", &Options::new())?;
    /// assert!(system.agents().contains(&"hauler".to_owned()));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<System, LoadError> {
        System::from_files(Arc::new(Disk), Arc::new(Disk), path.as_ref(), options)
    }

    /// Like [`System::load`], but the only files are these pairs of a path and a text, and none can be saved.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("team.mas", "w : worker.asl 2"), ("worker.asl", "ready.")];
    /// assert_eq!(System::from_texts("team.mas", files, &Options::new())?.agents(), ["w1", "w2"]);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn from_texts(
        path: impl AsRef<Path>,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<String>)>,
        options: &Options,
    ) -> Result<System, LoadError> {
        let files: MemoryFiles = files.into_iter().map(|(path, text)| (path, text.into())).collect();
        System::from_files(Arc::new(files), Arc::new(NoStorage), path.as_ref(), options)
    }

    /// Runs one round, and says why the run has ended if it has.
    ///
    /// ```
    /// # use conatus::{Ending, Options, System};
    /// let mut system = System::from_texts("a.2apl", [("a.2apl", "Plans: skip")], &Options::new())?;
    /// assert_eq!([system.step(), system.step()], [None, Some(Ending::Idle)]);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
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
    ///
    /// ```
    /// # use conatus::{Ending, Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- .print(hi).")], &Options::new())?;
    /// assert_eq!(system.run(), Ending::Idle);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn run(&mut self) -> Ending {
        loop {
            if let Some(ending) = self.step() {
                return ending;
            }
        }
    }

    /// Ends the run for good where it stands. Agents save their persistent beliefs, and environments are stopped.
    ///
    /// ```
    /// # use conatus::{Ending, Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- !go.")], &Options::new())?;
    /// system.stop();
    /// assert_eq!(system.step(), Some(Ending::Stopped));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn stop(&mut self) {
        self.ending.get_or_insert(Ending::Stopped);
        self.close();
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
        let known = self.ending;
        let ending = match known {
            Some(ending) => ending,
            None if self.has_lost_a_process() => Ending::Stopped,
            None if self.cycles() >= self.max_cycles => Ending::MaxCycles,
            None => match self.inner.round() {
                Round::Ran => return Advance::Ran,
                Round::Jumped(microseconds) => return Advance::Jumped(microseconds),
                Round::Stopped => Ending::Stopped,
                Round::Idle if self.has_lost_a_process() => Ending::Stopped,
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
            self.close_processes();
        }
    }

    /// Meets the other nodes. A system that was loaded for a seat has no round before this.
    pub(crate) fn join(&mut self, seat: Seat, link: Arc<dyn Link>) {
        let (courier, sources) = (self.programs.courier(self.options.settings.tracing), self.programs.shared_sources());
        let distant = self.programs.hosts().distant_environments(Some(seat));
        let consultant = self.options.supplied.outside.share_libraries(&link, distant);
        let entry = self.entry.clone();
        self.inner.join(Membership {
            seat,
            link,
            courier,
            consultant,
            sources: sources.clone(),
            program_name: Box::new(move |path| is_read_by_one_node(path).then(|| name_on_all_nodes(&entry, path))),
            max_cycles: self.max_cycles,
        });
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

    pub(crate) fn from_files(
        files: Arc<dyn Files>,
        storage: Arc<dyn Storage>,
        path: &Path,
        options: &Options,
    ) -> Result<System, LoadError> {
        let options = &options.connected();
        let failure = |Findings { diagnostics, sources }| LoadError {
            diagnostics: Diagnostic::all([options.supplied.outside.take_faults(), diagnostics].concat(), sources),
        };
        let files = Arc::new(Overlay::new(options.files.clone(), files));
        let Loaded { mut programs, environments, warnings: mut diagnostics } =
            languages::load_to_run(files.clone(), storage.clone(), path, options).map_err(failure)?;
        let surroundings = Surroundings::new(files, storage, environments.clone());
        diagnostics.extend_from_slice(&options.mistakes);
        let distant = programs.hosts().distant_environments(options.seat);
        let mut inner = conatus_mas::System::new(options.settings);
        for (name, environment) in environments::make(environments, distant, options, &mut diagnostics) {
            inner.add_environment(name, environment);
        }
        let has_errors = |diagnostics: &[conatus_source::Diagnostic]| diagnostics.iter().any(|it| it.is_error());
        if !has_errors(&diagnostics) {
            diagnostics.extend(
                programs
                    .make_agents(options.seed, options.seat, |agent| inner.add_agent(agent))
                    .err()
                    .unwrap_or_default(),
            );
        }
        if has_errors(&diagnostics) {
            return Err(failure(Findings { diagnostics, sources: programs.sources() }));
        }
        inner.diagnostics().extend(diagnostics);
        if options.seat.is_none() {
            inner.start();
        }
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
