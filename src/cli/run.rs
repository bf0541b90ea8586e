//! `conatus run`.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use super::dump_file::DumpFile;
use super::progress::ProgressLine;
use super::tracing::Tracing;
use super::watch::Watch;
use super::{Status, arguments, console, signals, statistics};
use crate::system::Advance;
use crate::{LoadError, System, environments};

/// So many rounds between two ticks may write what they print at once, since the next round may be a long one.
/// Beyond that, lines are gathered.
const PROMPT_WRITES: u32 = 32;
const LARGEST_BATCH: usize = 1 << 16;

pub(super) fn run(arguments: &arguments::Run) -> anyhow::Result<Status> {
    let dump = match arguments.dump.as_deref().map(DumpFile::prepare).transpose() {
        Ok(dump) => dump,
        Err(error) => {
            console::complain(&error);
            return Ok(Status::WrongCommandLine);
        }
    };
    let system = match System::load(&arguments.file, &arguments.processes.supply(arguments.options())) {
        // The process ends with the run, and freeing a million agents one by one would only delay that.
        Ok(system) => Box::leak(Box::new(system)),
        Err(error) => return Ok(refuse(&error)),
    };
    console::report(&system.take_diagnostics());
    let tracing = match Tracing::start(arguments, system) {
        Ok(tracing) => tracing,
        Err(error) => {
            console::complain(&error);
            return Ok(Status::WrongCommandLine);
        }
    };
    signals::listen();
    let start = Instant::now();
    let outcome = Driver::new(system, arguments, tracing).drive();
    let elapsed = start.elapsed();
    system.close();
    console::report(&system.take_diagnostics());
    let dumped = dump.map_or(Ok(()), |dump| dump.write(system));
    console::remark(&system.summary());
    if arguments.stats {
        console::remark(&statistics::of(system, elapsed));
    }
    outcome.and(dumped).map(|()| Status::Given(system.exit_status()))
}

pub(super) fn refuse(error: &LoadError) -> Status {
    console::report(error.diagnostics());
    let mut errors = error.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
    if errors.all(|error| environments::blames_override(&error.record)) {
        Status::WrongCommandLine
    } else {
        Status::Failure
    }
}

/// Runs rounds, and passes on what they have to show.
struct Driver<'a> {
    system: &'a mut System,
    may_sleep: bool,
    prints_to_terminal: bool,
    /// False once the reader of standard output has gone.
    has_reader: bool,
    progress: Option<ProgressLine>,
    watch: Option<Watch>,
    tracing: Option<Tracing>,
}

impl Driver<'_> {
    fn new<'a>(system: &'a mut System, arguments: &arguments::Run, tracing: Option<Tracing>) -> Driver<'a> {
        let watch = arguments.watch.then(Watch::open).flatten();
        let progress = if watch.is_none() && !arguments.is_verbose() { ProgressLine::on_terminal() } else { None };
        let prints_to_terminal = io::stdout().is_terminal();
        Driver { system, may_sleep: !arguments.fast, prints_to_terminal, has_reader: true, progress, watch, tracing }
    }

    /// Returns when the run has ended, on Ctrl-C, or when nobody reads the output any more.
    fn drive(mut self) -> anyhow::Result<()> {
        let start = Instant::now();
        let is_paced = self.may_sleep && self.watch.is_some();
        let mut prompt_writes = PROMPT_WRITES;
        while self.has_reader {
            match self.system.advance() {
                Advance::Ran => {}
                Advance::Jumped(microseconds) if self.may_sleep => {
                    self.show()?;
                    signals::sleep(start, Duration::from_micros(microseconds));
                }
                Advance::Jumped(_) => {}
                Advance::Ended(_) => break,
            }
            if let Some(tracing) = &mut self.tracing {
                tracing.catch_up(self.system)?;
                prompt_writes = prompt_writes.max(tracing.is_verbose().into());
            }
            if signals::has_ticked() || is_paced {
                self.show()?;
                prompt_writes = PROMPT_WRITES;
                if signals::is_interrupted() {
                    break;
                }
            }
            let printed = self.system.inner.output().len();
            if printed >= LARGEST_BATCH
                || printed > 0 && prompt_writes > 0
                || !self.system.inner.diagnostics().is_empty()
            {
                prompt_writes = prompt_writes.saturating_sub(1);
                self.pass_on()?;
            }
        }
        self.tracing.iter_mut().try_for_each(|tracing| tracing.finish(self.system))?;
        // An interrupted run has not yet printed the lines that its agents have begun.
        self.system.close();
        self.pass_on()?;
        self.watch.map_or(Ok(()), |watch| watch.close(self.system))
    }

    /// Brings everything that a person sees up to date.
    #[cold]
    fn show(&mut self) -> anyhow::Result<()> {
        self.pass_on()?;
        self.tracing.iter_mut().try_for_each(Tracing::flush)?;
        if let Some(progress) = &mut self.progress {
            progress.update(self.system.inner.progress());
        }
        if let Some(watch) = &mut self.watch {
            watch.draw(self.system, self.may_sleep);
        }
        Ok(())
    }

    /// Writes what has been printed, and then what has been reported.
    #[cold]
    fn pass_on(&mut self) -> anyhow::Result<()> {
        let mut diagnostics = self.system.take_diagnostics();
        let printed = self.system.inner.output();
        if self.prints_to_terminal {
            *printed = console::harmless(printed);
        }
        if let Some(watch) = &mut self.watch {
            watch.note(printed, &mut diagnostics, self.prints_to_terminal);
        }
        if printed.is_empty() && diagnostics.is_empty() {
            return Ok(());
        }
        let write = || console::answer(printed).inspect(|_| console::report(&diagnostics));
        self.has_reader &= match &self.progress {
            Some(progress) if self.prints_to_terminal || !diagnostics.is_empty() => progress.suspend(write),
            _ => write(),
        }?;
        printed.clear();
        Ok(())
    }
}
