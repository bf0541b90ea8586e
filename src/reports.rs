//! What a system tells its host about the run.

use std::io;

use crate::insight::TraceWriter;
use crate::{Diagnostic, System, dump, summary};

/// # Reports
impl System {
    /// How many rounds have run.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.2apl", [("a.2apl", "Plans: skip; skip")], &Options::new())?;
    /// system.run();
    /// assert_eq!(system.cycles(), 2);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn cycles(&self) -> u64 {
        self.inner.progress().rounds
    }

    /// Whether an evaluation error or a limit has struck, and no repair has handled it.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.2apl", [("a.2apl", "Plans: B(X is 1 / 0)")], &Options::new())?;
    /// system.run();
    /// assert!(system.has_failed());
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn has_failed(&self) -> bool {
        self.inner.has_failed()
    }

    /// What `conatus run` would exit with: the status that a program gave when it stopped the run, or 1 after a failure.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- .stopMAS(0, 3).")], &Options::new())?;
    /// system.run();
    /// assert_eq!(system.exit_status(), 3);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn exit_status(&self) -> u8 {
        self.inner.stop_status().filter(|&status| status != 0).unwrap_or(self.has_failed().into())
    }

    /// The JSON Lines of the trace since the last call. All of them joined are a file that `conatus why` reads.
    ///
    /// It is empty without [`Options::trace`].
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("a.asl", "!go. +!go <- .print(hi).")];
    /// let mut system = System::from_texts("a.asl", files, &Options::new().trace(true))?;
    /// let mut trace = system.take_trace();
    /// system.run();
    /// trace += &system.take_trace();
    /// assert!(trace.starts_with(r#"{"format":1"#) && trace.ends_with("\"ended\":\"idle\"}\n"));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn take_trace(&mut self) -> String {
        // Writing to memory cannot fail.
        if self.options.settings.tracing { self.write_trace().unwrap_or_default() } else { String::new() }
    }

    /// What agents have printed since the last call, as lines of the form `[agent] text`.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "!go. +!go <- .print(hi).")], &Options::new())?;
    /// system.run();
    /// assert_eq!([system.take_output(), system.take_output()], ["[a] hi\n", ""]);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn take_output(&mut self) -> String {
        std::mem::take(self.inner.output())
    }

    /// The warnings and errors since the last call. Each comes once for its place in the source.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.2apl", [("a.2apl", "Plans: B(X is 1 / 0)")], &Options::new())?;
    /// system.run();
    /// assert!(system.take_diagnostics()[0].is_error());
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        match std::mem::take(self.inner.diagnostics()) {
            records if records.is_empty() => Vec::new(),
            records => Diagnostic::all(records, self.programs.sources()),
        }
    }

    /// Lines for people, on why the run has ended and which plans are waiting. The wording may change.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.2apl", [("a.2apl", "Plans: B(rain)")], &Options::new())?;
    /// system.run();
    /// assert!(system.summary().contains("B(rain)"));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn summary(&self) -> String {
        summary::of(self)
    }

    /// Writes the state of every agent and environment as JSON. A run that has not ended counts as interrupted.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let system = System::from_texts("a.2apl", [("a.2apl", "Beliefs: rain.")], &Options::new())?;
    /// let mut dump = Vec::new();
    /// system.write_dump(&mut dump)?;
    /// assert!(String::from_utf8(dump)?.contains(r#""beliefs":["rain"]"#));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn write_dump(&self, writer: impl io::Write) -> io::Result<()> {
        dump::write(self, writer)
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
}
