//! What a host may choose about a run.

use std::path::Path;

use conatus_mas::{Seat, Settings};
use conatus_source::{Diagnostic, Limit, MemoryFiles, did_you_mean, excerpt};

use crate::host::Supplied;

/// How to load and run a [`System`](crate::System).
///
/// ```
/// # use conatus::{Ending, Options, System};
/// let options = Options::new().seed(7).threads(2).max_cycles(1_000);
/// let mut system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- .print(hi).")], &options)?;
/// assert_eq!(system.run(), Ending::Idle);
/// # Ok::<(), conatus::HostError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) max_cycles: Option<u64>,
    pub(crate) semantics: Option<Semantics>,
    pub(crate) parameters: Vec<Override>,
    pub(crate) settings: Settings,
    /// In a system that runs on several nodes.
    pub(crate) seat: Option<Seat>,
    pub(crate) supplied: Supplied,
    pub(crate) files: MemoryFiles,
    /// Mistakes in these options, which loading reports.
    pub(crate) mistakes: Vec<Diagnostic>,
}

/// Which reading of 2APL applies where its two sources differ.
///
/// ```
/// # use conatus::{Options, Semantics, System};
/// let files = [("a.2apl", "Plans: create(lamp, m)"), ("lamp.2apl", "Beliefs: lit.")];
/// for (semantics, name) in [(Semantics::Thesis, "m"), (Semantics::Platform, "a.m")] {
///     let mut system = System::from_texts("a.2apl", files, &Options::new().semantics(semantics))?;
///     system.run();
///     assert_eq!(system.query(name, &"lit".parse()?)?.len(), 1);
/// }
/// # Ok::<(), conatus::HostError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// That of Cap's thesis, *Belief/Goal Sharing BDI Modules*.
    Thesis,
    /// That of the Java 2APL platform.
    Platform,
}

/// A parameter of an environment, in place of what the system file says.
#[derive(Clone, Debug)]
pub(crate) struct Override {
    pub(crate) environment: String,
    pub(crate) key: String,
    pub(crate) value: String,
}

impl Options {
    /// Seed 0, one thread, no bound on cycles, and the default limits.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- .print(hi).")], &Options::new())?;
    /// assert_eq!(system.cycles(), 0);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn new() -> Options {
        Options::default()
    }

    /// Sets the seed from which every agent and environment draws.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("a.asl", "!go. +!go <- .print(math.random).")];
    /// let draw = |seed| System::from_texts("a.asl", files, &Options::new().seed(seed)).map(|mut system| {
    ///     system.run();
    ///     system.take_output()
    /// });
    /// assert_eq!(draw(1)?, draw(1)?);
    /// assert_ne!(draw(1)?, draw(2)?);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn seed(mut self, seed: u64) -> Options {
        self.seed = seed;
        self
    }

    /// Sets how many threads a round may use. It never changes the result.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("team.mas", "w : worker 2"), ("worker.2apl", "Plans: print(hi)")];
    /// let mut system = System::from_texts("team.mas", files, &Options::new().threads(2))?;
    /// system.run();
    /// assert_eq!(system.take_output(), "[w1] hi\n[w2] hi\n");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn threads(mut self, threads: usize) -> Options {
        self.settings.threads = threads.clamp(1, MOST_THREADS);
        self
    }

    /// Ends the run after this many rounds.
    ///
    /// ```
    /// # use conatus::{Ending, Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- !go.")], &Options::new().max_cycles(5))?;
    /// assert_eq!((system.run(), system.cycles()), (Ending::MaxCycles, 5));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn max_cycles(mut self, cycles: u64) -> Options {
        self.max_cycles = Some(cycles);
        self
    }

    /// Chooses the semantics, which is otherwise told from the programs. [`Semantics`] has an example.
    pub fn semantics(mut self, semantics: Semantics) -> Options {
        self.semantics = Some(semantics);
        self
    }

    /// Sets a parameter of one of the system's environments, in place of what the system file says.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("m.mas", "a : a @blockworld"), ("a.2apl", "Plans: skip")];
    /// assert!(System::from_texts("m.mas", files, &Options::new().parameter("blockworld", "bombs", "3")).is_ok());
    /// assert!(System::from_texts("m.mas", files, &Options::new().parameter("blockworld", "bombs", "x")).is_err());
    /// ```
    pub fn parameter(mut self, environment: &str, key: &str, value: &str) -> Options {
        self.parameters.push(Override { environment: environment.into(), key: key.into(), value: value.into() });
        self
    }

    /// Sets a limit, by the name that messages give it. With an unknown name, loading fails.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("a.2apl", "Beliefs: p :- p. Plans: B(p)")];
    /// let mut system = System::from_texts("a.2apl", files, &Options::new().limit("inferences", 100))?;
    /// system.run();
    /// assert_eq!(system.take_diagnostics()[0].code(), "limit");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn limit(mut self, name: &str, value: u64) -> Options {
        match Limit::from_name(name) {
            Some(limit) => self.settings.limits.set(limit, value),
            None => self.mistakes.push(Diagnostic::error("unknown-limit", unknown_limit(name))),
        }
        self
    }

    /// Records the run for [`System::take_trace`](crate::System::take_trace). What is not taken stays in memory.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("a.asl", "!go. +!go <- .print(hi).")];
    /// let mut system = System::from_texts("a.asl", files, &Options::new().trace(true))?;
    /// system.run();
    /// assert!(system.take_trace().contains("internal-action"));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn trace(mut self, trace: bool) -> Options {
        self.settings.tracing = trace;
        self
    }

    /// Lays a text over the files: whatever reads this path gets it, whether or not there is such a file.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::load("ann.asl", &Options::new().file("ann.asl", "!go. +!go <- .print(hi)."))?;
    /// system.run();
    /// assert_eq!(system.take_output(), "[ann] hi\n");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn file(mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Options {
        self.files.insert(path, text.into());
        self
    }

    /// For tests of conatus itself: turns off all skipping and indexing.
    #[doc(hidden)]
    pub fn exhaustive(mut self, exhaustive: bool) -> Options {
        self.settings.exhaustive = exhaustive;
        self
    }

    /// For tests of conatus itself: uses the threads even for the smallest rounds.
    #[doc(hidden)]
    pub fn always_parallel(mut self, always_parallel: bool) -> Options {
        self.settings.always_parallel = always_parallel;
        self
    }
}

/// Beyond this, starting the threads would only exhaust the machine.
pub(crate) const MOST_THREADS: usize = 1024;

pub(crate) fn unknown_limit(name: &str) -> String {
    let names = Limit::ALL.map(Limit::name);
    let advice = match did_you_mean(name, names) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the limits are {}", names.join(", ")),
    };
    format!("there is no limit `{}`; {advice}", excerpt(name))
}
