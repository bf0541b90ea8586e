//! `conatus test`: users' tests of their own agents and modules.

mod case;
mod junit;
mod mentions;
mod probe;
mod reader;
mod search;
mod trial;
mod value;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use conatus_source::{Disk, Limits, Sources, printable};
use rayon::prelude::*;

use self::case::Case;
use self::trial::{Failure, Fault};
use super::processes::Processes;
use super::{Status, arguments, console, misuse, output_file};
use crate::Diagnostic;
use crate::summary::counted;

/// The results of one test file.
#[derive(Debug)]
struct Suite {
    path: PathBuf,
    records: Vec<Record>,
}

#[derive(Debug)]
struct Record {
    name: String,
    verdict: Verdict,
    headline: String,
    /// Whole lines.
    details: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Passed,
    Failed,
    /// It could not be run.
    Wrong,
}

pub(super) fn test(arguments: &arguments::Test) -> anyhow::Result<Status> {
    if let Some(Err(error)) = arguments.junit.as_deref().map(|path| prepare(path).with_context(|| unwritable(path))) {
        return Ok(misuse(&error));
    }
    let files = search::test_files(&arguments.paths).into_iter();
    let suites =
        files.map(|(path, error)| run_file(path, error, &arguments.processes)).collect::<anyhow::Result<Vec<_>>>()?;
    let count = |verdict| suites.iter().flat_map(|it| &it.records).filter(|it| it.verdict == verdict).count() as u64;
    let [passed, failed, wrong] = [Verdict::Passed, Verdict::Failed, Verdict::Wrong].map(count);
    let errors = if wrong == 0 { String::new() } else { format!(", {}", counted(wrong, "error")) };
    console::answer(&format!("{passed} passed, {failed} failed{errors}.\n"))?;
    if let Some(path) = &arguments.junit {
        fs::write(path, junit::document(&suites)).with_context(|| unwritable(path))?;
    }
    Ok(if failed + wrong == 0 { Status::Success } else { Status::Failure })
}

/// Empties the report, so that one from an earlier run is never taken for this one's.
fn prepare(path: &Path) -> anyhow::Result<()> {
    output_file::vet(path)?;
    // A test file that is named may have any name.
    ensure!(path.extension().is_none_or(|it| !it.eq_ignore_ascii_case("toml")), "that is the name of a test file");
    Ok(File::create(path).map(drop)?)
}

fn unwritable(path: &Path) -> String {
    format!("cannot write the JUnit report to `{}`", path.display())
}

/// Prints each result as it comes.
fn run_file(path: PathBuf, error: Option<conatus_source::Diagnostic>, processes: &Processes) -> anyhow::Result<Suite> {
    console::answer(&format!("{}\n", printable(&path.to_string_lossy())))?;
    let mut sources = Sources::new();
    let file = error.map_or_else(|| sources.load(&Disk, &path, &Limits::default()), Err);
    let records = match file.map_err(|error| vec![error]).and_then(|file| reader::read(&sources, file)) {
        Ok(cases) => {
            cases.iter().map(|case| run_case(case, &sources, processes).print()).collect::<anyhow::Result<_>>()?
        }
        Err(errors) => vec![Record::wrong("reading the tests", &Diagnostic::all(errors, sources)).print()?],
    };
    Ok(Suite { path, records })
}

/// The seed that is reported is the first in order that fails, whichever thread gets there first.
fn run_case(case: &Case, sources: &Sources, processes: &Processes) -> Record {
    let (name, seeds) = (case.name.clone(), &case.conditions.seeds);
    match seeds.par_iter().find_map_first(|&seed| trial::run(case, seed, sources, processes).err()) {
        None => {
            let headline = counted(seeds.len() as u64, "seed");
            Record { name, verdict: Verdict::Passed, headline, details: String::new() }
        }
        Some(Fault::Mistakes(errors)) => Record::wrong(&name, &errors),
        Some(Fault::Failure(Failure { seed, round, span, expected, seen })) => {
            let rows = [("at:", sources.location(span)), ("expected:", expected), ("seen:", seen)];
            let rows = rows.map(|(label, text)| format!("{label:10}{}\n", text.replace('\n', "\n          ")));
            let details = format!("{}inspect:  {}{}\n", rows.concat(), case.inspection(seed, round), processes.flags());
            Record { name, verdict: Verdict::Failed, headline: format!("seed {seed}, round {round}"), details }
        }
    }
}

impl Record {
    fn wrong(name: &str, errors: &[Diagnostic]) -> Record {
        let headline = errors.first().map(|error| error.record.message.clone()).unwrap_or_default();
        let details = errors.iter().map(|error| format!("{error}\n")).collect();
        Record { name: name.into(), verdict: Verdict::Wrong, headline, details }
    }

    fn print(self) -> anyhow::Result<Record> {
        let name = printable(&self.name);
        let mut text = match self.verdict {
            Verdict::Passed => format!("  ok      {name} ({})\n", self.headline),
            Verdict::Failed => format!("  FAILED  {name} ({})\n", self.headline),
            Verdict::Wrong => format!("  ERROR   {name}\n"),
        };
        text.extend(self.details.lines().map(|line| format!("    {}\n", printable(line))));
        console::answer(&text).map(|_| self)
    }
}
