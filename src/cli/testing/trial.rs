//! One test under one seed.

use std::collections::VecDeque;

use conatus_source::{Sources, Span};

use super::case::{Case, Expectation, Placed, When};
use super::probe::Probe;
use super::value::mistake;
use crate::cli::processes::Processes;
use crate::{Diagnostic, LoadError, System, environments};

/// How many of the latest printed lines a failure shows.
const RECENT_LINES: usize = 5;
/// How many of the first warnings it shows.
const WARNINGS: usize = 5;

/// Why a test has not passed.
#[derive(Debug)]
pub(super) enum Fault {
    /// The run went otherwise than expected.
    Failure(Failure),
    /// The test or its programs are wrong, so nothing has been shown.
    Mistakes(Vec<Diagnostic>),
}

#[derive(Debug)]
pub(super) struct Failure {
    pub(super) seed: u64,
    pub(super) round: u64,
    pub(super) span: Span,
    pub(super) expected: String,
    pub(super) seen: String,
}

struct Trial<'a> {
    case: &'a Case,
    system: System,
    probes: Vec<Placed<Probe<'a>>>,
    /// For each expectation of output, the lines that are still to come.
    awaited: Vec<Placed<&'a [String]>>,
    recent: VecDeque<String>,
    warnings: Vec<Diagnostic>,
}

/// `sources` holds the test file.
pub(super) fn run(case: &Case, seed: u64, sources: &Sources, processes: &Processes) -> Result<(), Fault> {
    let wrong = |error| Fault::Mistakes(Diagnostic::all(vec![error], sources.clone()));
    let system = System::load(&case.file.value, &processes.offer(case.options(seed)))
        .map_err(|error| unloadable(error, case, sources))?;
    let mut trial = Trial::new(case, system).map_err(wrong)?;
    let outcome = trial.run();
    // A run that was cut short has not shown what the other expectations name.
    for probe in trial.probes.iter().filter(|probe| outcome.as_ref().err().is_none_or(|it| it.span == probe.span)) {
        probe.value.check_names(&trial.system, case, outcome.is_ok()).map_err(wrong)?;
    }
    outcome.and_then(|()| trial.conclude()).map_err(|mut failure| {
        failure.seen.extend(trial.warnings.iter().map(warning_line));
        Fault::Failure(failure)
    })
}

/// A warning often says why an agent has fallen silent.
fn warning_line(Diagnostic { record, sources }: &Diagnostic) -> String {
    let place = record.span.map(|span| format!(" at {}", sources.location(span))).unwrap_or_default();
    format!("\nwarning{place}: {}", record.message)
}

/// An error that has no place in a program gets the one in the test file that it comes from.
fn unloadable(error: LoadError, case: &Case, sources: &Sources) -> Fault {
    let errors = error.diagnostics.into_iter().filter(Diagnostic::is_error).flat_map(|error| {
        if error.record.span.is_some() {
            return vec![error];
        }
        let is_named = |word: &str| error.record.message.contains(&format!("`{word}`"));
        let mut parameters = case.conditions.parameters.iter().filter(|_| environments::blames_override(&error.record));
        let culprit = parameters.find(|it| is_named(&it.value.key) || is_named(&it.value.environment));
        let span = culprit.map_or(case.file.span, |parameter| parameter.span);
        Diagnostic::all(vec![error.record.at(span)], sources.clone())
    });
    Fault::Mistakes(errors.collect())
}

impl<'a> Trial<'a> {
    fn new(case: &'a Case, mut system: System) -> super::value::Result<Trial<'a>> {
        for input in &case.inputs {
            system.apply(input.value.clone()).map_err(|error| mistake(error, input.span))?;
        }
        let (mut probes, mut awaited) = (Vec::new(), Vec::new());
        for &Placed { ref value, span } in &case.expectations {
            match value {
                Expectation::Holds(claim) => probes.push(Placed { value: Probe::new(claim, span, &system)?, span }),
                Expectation::Prints(lines) => awaited.push(Placed { value: &lines[..], span }),
            }
        }
        Ok(Trial { case, system, probes, awaited, recent: VecDeque::new(), warnings: Vec::new() })
    }

    /// Goes on to the end even if all has been seen, since an error may yet strike.
    fn run(&mut self) -> Result<(), Failure> {
        self.observe()?;
        loop {
            let before = self.system.cycles();
            let ending = self.system.step();
            if ending.is_some() {
                self.system.close_processes();
            }
            if self.system.cycles() > before || self.system.has_failed() {
                self.observe()?;
            }
            if ending.is_some() {
                return Ok(());
            }
        }
    }

    fn observe(&mut self) -> Result<(), Failure> {
        let diagnostics = self.system.take_diagnostics();
        if self.system.has_failed() {
            let errors: Vec<_> = diagnostics.iter().filter(|it| it.is_error()).map(Diagnostic::to_string).collect();
            return Err(self.failure(self.case.span, "no error that nothing handles".into(), errors.join("\n")));
        }
        self.warnings.extend(diagnostics.into_iter().take(WARNINGS - self.warnings.len()));
        self.system.take_output().lines().for_each(|line| self.note_line(line));
        for index in 0..self.probes.len() {
            let probe = &mut self.probes[index].value;
            if let Err(error) = probe.note_existence(&self.system) {
                return Err(self.refuted(index, format!("an error in the query: {error}")));
            }
            if probe.is_met || probe.claim.when == When::Finally {
                continue;
            }
            match (probe.claim.when, probe.holds(&self.system)) {
                (When::Eventually, Some(Ok(true))) => probe.is_met = true,
                (When::Always, Some(Ok(false))) => return Err(self.unmet(index, "it does not hold")),
                (When::Never, Some(Ok(true))) => {
                    let witness = probe.witness(&self.system).unwrap_or_else(|| "it".into());
                    return Err(self.refuted(index, format!("{witness} holds")));
                }
                (_, Some(Err(error))) => return Err(self.refuted(index, format!("an error in the query: {error}"))),
                _ => {}
            }
        }
        Ok(())
    }

    fn note_line(&mut self, line: &str) {
        let text = line.split_once("] ").map_or(line, |(_, text)| text);
        for awaited in &mut self.awaited {
            if awaited.value.first().is_some_and(|next| next == line || next == text) {
                awaited.value = &awaited.value[1..];
            }
        }
        if self.recent.len() == RECENT_LINES {
            self.recent.pop_front();
        }
        self.recent.push_back(line.into());
    }

    /// Judges what only the end of the run can tell.
    fn conclude(&self) -> Result<(), Failure> {
        self.first_lack().map_or(Ok(()), |failure| {
            Err(Failure { seen: format!("{}\n{}", failure.seen, self.system.summary().trim_end()), ..failure })
        })
    }

    fn first_lack(&self) -> Option<Failure> {
        for (index, Placed { value: probe, .. }) in self.probes.iter().enumerate().filter(|(_, it)| !it.value.is_met) {
            match (probe.claim.when, probe.holds(&self.system)) {
                (When::Eventually, _) => return Some(self.unmet(index, "it never held")),
                (When::Finally, Some(Ok(false))) => return Some(self.unmet(index, "it does not hold")),
                (When::Finally, None) => return Some(self.refuted(index, "the instance no longer exists".into())),
                (_, Some(Err(error))) => return Some(self.refuted(index, format!("an error in the query: {error}"))),
                _ => {}
            }
        }
        let (line, span) = self.awaited.iter().find_map(|awaited| Some((awaited.value.first()?, awaited.span)))?;
        let recent: String = self.recent.iter().map(|line| format!("\n  {line}")).collect();
        let seen = match recent.as_str() {
            "" => "nothing was printed".into(),
            recent => format!("it was not printed in its turn; the last lines were:{recent}"),
        };
        Some(self.failure(span, format!("the line `{line}`"), seen))
    }

    /// For a query that should hold, with what holds instead.
    fn unmet(&self, index: usize, seen: &str) -> Failure {
        match self.probes[index].value.neighbours(&self.system) {
            facts if facts.is_empty() => self.refuted(index, seen.into()),
            facts => self.refuted(index, format!("{seen}; what holds now is {}", facts.join(", "))),
        }
    }

    fn refuted(&self, index: usize, seen: String) -> Failure {
        let Placed { value: probe, span } = &self.probes[index];
        let when = match probe.claim.when {
            When::Eventually => "eventually",
            When::Always => "in every round",
            When::Never => "in no round",
            When::Finally => "at the end",
        };
        self.failure(*span, format!("{when}, {}", probe.describe()), seen)
    }

    fn failure(&self, span: Span, expected: String, seen: String) -> Failure {
        Failure { seed: self.system.options.seed, round: self.system.cycles(), span, expected, seen }
    }
}
