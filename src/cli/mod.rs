//! The command line. It is no part of the library's promise.

mod arguments;
mod check;
mod cluster;
mod console;
mod doc;
mod dump_file;
mod expand;
mod folders;
mod format;
mod frame;
mod graph;
mod inspect;
mod lsp;
mod manual;
mod new;
mod output_file;
mod paths;
mod processes;
mod progress;
mod repl;
mod run;
mod signals;
mod statistics;
mod testing;
mod tracing;
mod usage;
mod watch;
mod why;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use conatus_source::Sources;

use self::arguments::Command;
use crate::languages::{self, Findings, Programs};
use crate::{Diagnostic, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success,
    /// A program could not be loaded, or an error struck that nothing handled.
    Failure,
    WrongCommandLine,
    /// The program chose it when it stopped the run.
    Given(u8),
}

/// Does what the arguments of this process ask.
pub fn main() -> ExitCode {
    main_with(std::env::args_os()).into()
}

/// Does what these arguments ask, of which the first is the name of the command, and gives the exit status.
pub fn main_with(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let status = match usage::read(arguments) {
        Ok(arguments) => obey(arguments.command),
        Err(error) => {
            // Help counts as an error here. If nobody reads it, there is nobody to tell.
            let _ = error.print();
            if error.use_stderr() { Status::WrongCommandLine } else { Status::Success }
        }
    };
    // Only a process whose `main` is Rust's does this at its end.
    let _ = io::stdout().flush();
    match status {
        Status::Success => 0,
        Status::Failure => 1,
        Status::WrongCommandLine => 2,
        Status::Given(status) => status,
    }
}

fn obey(command: Command) -> Status {
    if let Some(error) = unfit_file(&command) {
        console::report(&Diagnostic::all(vec![error], Sources::new()));
        return Status::Failure;
    }
    let outcome = match command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Check(arguments) => check::check(&arguments),
        Command::Fmt(arguments) => format::format(&arguments),
        Command::Why(arguments) => why::answer(why::Question::Why, &arguments),
        Command::WhyNot(arguments) => why::answer(why::Question::WhyNot, &arguments),
        Command::Repl(arguments) => repl::repl(&arguments),
        Command::Test(arguments) => testing::test(&arguments),
        Command::Inspect(arguments) => inspect::inspect(&arguments),
        Command::New(arguments) => new::new(&arguments),
        Command::Doc(arguments) => doc::doc(&arguments),
        Command::Expand(arguments) => expand::expand(&arguments),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man(),
        Command::Lsp { .. } => Ok(lsp::serve()),
        Command::Graph(arguments) => graph::graph(&arguments),
    };
    outcome.unwrap_or_else(|error| {
        console::complain(&error);
        Status::Failure
    })
}

/// The commands that take one file all answer a wrong one alike.
fn unfit_file(command: &Command) -> Option<conatus_source::Diagnostic> {
    match command {
        Command::Inspect(arguments) if paths::is_trace(&arguments.file) => None,
        Command::Run(arguments::Run { file, .. })
        | Command::Repl(arguments::Repl { file, .. })
        | Command::Inspect(arguments::Inspect { file, .. })
        | Command::Graph(arguments::Graph { file, .. })
        | Command::Doc(arguments::Doc { file, .. }) => paths::unfit_as_program(file),
        Command::Expand(arguments::Expand { file, .. }) => {
            paths::absent(file).or_else(|| paths::unfit_as_program(file))
        }
        Command::Why(arguments) | Command::WhyNot(arguments) => paths::absent(&arguments.trace),
        _ => None,
    }
}

/// Reports a mistake in the command line that only shows once the files are looked at.
fn misuse(error: &anyhow::Error) -> Status {
    console::complain(error);
    Status::WrongCommandLine
}

/// Loads a system's programs without making its agents, and reports what is wrong with them.
fn load_programs(file: &Path, options: &Options) -> Option<Programs> {
    let (diagnostics, sources, programs) = match languages::load(Arc::new(conatus_source::Disk), file, options) {
        Ok(loaded) => (loaded.warnings, loaded.programs.sources(), Some(loaded.programs)),
        Err(Findings { diagnostics, sources }) => (diagnostics, sources, None),
    };
    console::report(&Diagnostic::all(diagnostics, sources));
    programs
}

/// Takes what `graph` or `doc` could make of a system, and says which languages that leaves out.
fn about_modules<T>((answer, left_out): (Option<T>, Vec<&str>), command: &str) -> anyhow::Result<T> {
    let (scope, languages) =
        (format!("`conatus {command}` describes 2APL modules"), languages::listed(&left_out, "and"));
    let answer = answer.ok_or_else(|| anyhow::anyhow!("{scope}, and this system has only agents in {languages}"))?;
    if !left_out.is_empty() {
        console::remark(&format!("note: {scope}, so the agents in {languages} are left out\n"));
    }
    Ok(answer)
}
