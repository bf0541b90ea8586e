//! `conatus run`.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cluster::{HeldBeliefs, Member};
use super::dump_file::DumpFile;
use super::progress::ProgressLine;
use super::tracing::Tracing;
use super::watch::Watch;
use super::{Status, arguments, console, misuse, signals, statistics};
use crate::system::Advance;
use crate::{LoadError, Options, System, environments};

/// So many rounds between two ticks may write what they print at once, since the next round may be a long one.
/// Beyond that, lines are gathered.
const PROMPT_WRITES: u32 = 32;
const LARGEST_BATCH: usize = 1 << 16;

pub(super) fn run(arguments: &arguments::Run) -> anyhow::Result<Status> {
    let dump = arguments.dump.as_deref().map(DumpFile::prepare).transpose();
    let (dump, cluster) = match dump.and_then(|dump| Ok((dump, arguments.cluster.settings()?))) {
        Ok(prepared) => prepared,
        Err(error) => return Ok(misuse(&error)),
    };
    let options = Options { seat: cluster.as_ref().map(|cluster| cluster.seat), ..arguments.options() };
    let (options, beliefs) = (arguments.processes.supply(options), Arc::new(HeldBeliefs::default()));
    let loaded = match cluster {
        Some(_) => System::from_files(beliefs.clone(), beliefs.clone(), &arguments.file, &options),
        None => System::load(&arguments.file, &options),
    };
    let system = match loaded {
        // The process ends with the run, and freeing a million agents one by one would only delay that.
        Ok(system) => Box::leak(Box::new(system)),
        Err(error) => return Ok(refuse(&error)),
    };
    console::report(&system.take_diagnostics());
    let mut tracing = match Tracing::start(arguments, system) {
        Ok(tracing) => tracing,
        Err(error) => return Ok(misuse(&error)),
    };
    signals::listen();
    let member = match cluster.map(|settings| Member::join(settings, beliefs, system)) {
        Some(None) => {
            system.close_processes();
            return Ok(Status::Failure);
        }
        member => member.flatten(),
    };
    let has_resumed = member.as_ref().is_some_and(|member| member.connection.has_resumed());
    let opened = tracing.iter_mut().try_for_each(|tracing| tracing.open(has_resumed));
    let start = Instant::now();
    let outcome = opened.and_then(|()| Driver::new(system, arguments, tracing, member.as_ref()).drive());
    let elapsed = start.elapsed();
    system.close();
    console::report(&system.take_diagnostics());
    // A node that has left can no longer be started again, so all that it has to write comes first.
    let dump = dump.filter(|_| member.as_ref().is_none_or(|member| member.is_sound(system)));
    let dumped = dump.map_or(Ok(()), |dump| dump.write(system));
    let is_whole = member.is_none_or(|member| member.leave(system, &outcome));
    console::remark(&system.summary());
    if arguments.stats {
        console::remark(&statistics::of(system, elapsed));
    }
    outcome.and(dumped).map(|()| if is_whole { Status::Given(system.exit_status()) } else { Status::Failure })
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
    member: Option<&'a Member>,
    /// A real time, and the virtual one that it stands for.
    origin: (Instant, u64),
}

impl Driver<'_> {
    fn new<'a>(
        system: &'a mut System,
        arguments: &arguments::Run,
        tracing: Option<Tracing>,
        member: Option<&'a Member>,
    ) -> Driver<'a> {
        let (watch, prints_to_terminal) = (arguments.watch.then(Watch::open).flatten(), io::stdout().is_terminal());
        // A node's lines are written at times of their own, and would tear the progress line.
        let has_room = watch.is_none() && !arguments.is_verbose() && !(member.is_some() && prints_to_terminal);
        let progress = has_room.then(ProgressLine::on_terminal).flatten();
        let (may_sleep, origin) = (!arguments.fast, (Instant::now(), 0));
        Driver { system, may_sleep, prints_to_terminal, has_reader: true, progress, watch, tracing, member, origin }
    }

    /// Returns when the run has ended, on Ctrl-C, or when nobody reads the output any more.
    fn drive(mut self) -> anyhow::Result<()> {
        let is_paced = self.may_sleep && self.watch.is_some();
        let mut prompt_writes = PROMPT_WRITES;
        while self.has_reader {
            match self.system.advance() {
                Advance::Ran => {}
                Advance::Jumped(microseconds) if self.may_sleep && !self.system.inner.is_interrupted() => {
                    self.sleep_until(microseconds)?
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
                match self.member {
                    None if signals::is_interrupted() => break,
                    None => {}
                    Some(member) => _ = member.connection.check().map_err(|it| self.system.inner.break_cluster(it)),
                }
            }
            if self.system.inner.is_interrupted() {
                break;
            }
            let printed = self.system.inner.output().len();
            if printed >= LARGEST_BATCH
                || printed > 0 && (prompt_writes > 0 || self.member.is_some())
                || !self.system.inner.diagnostics().is_empty()
            {
                prompt_writes = prompt_writes.saturating_sub(1);
                self.pass_on()?;
            }
        }
        if self.system.inner.cluster_fault().is_some() {
            self.system.ending = None;
        }
        self.tracing.iter_mut().try_for_each(|tracing| tracing.finish(self.system))?;
        // An interrupted run has not yet printed the lines that its agents have begun.
        self.system.close();
        self.pass_on()?;
        self.member.map_or(Ok(()), |member| member.printer.finish())?;
        self.watch.map_or(Ok(()), |watch| watch.close(self.system))
    }

    #[cold]
    fn sleep_until(&mut self, microseconds: u64) -> anyhow::Result<()> {
        self.show()?;
        let connection = self.member.map(|member| &member.connection);
        if connection.is_some_and(|connection| connection.is_behind()) {
            self.origin = (Instant::now(), microseconds);
        }
        let is_cut_short = || connection.is_some_and(|it| it.is_asked_to_end() || it.check().is_err());
        signals::sleep(self.origin.0, Duration::from_micros(microseconds - self.origin.1), is_cut_short);
        Ok(())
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
        if self.prints_to_terminal && self.member.is_none() {
            *printed = console::harmless(printed);
        }
        if let Some(watch) = &mut self.watch {
            watch.note(printed, &mut diagnostics, self.prints_to_terminal);
        }
        if let Some(Member { printer, .. }) = self.member {
            printer.print(printed.drain(..).as_str());
            if !diagnostics.is_empty() {
                printer.flush();
            }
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
