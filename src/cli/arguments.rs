//! The commands and their flags.

use std::num::NonZero;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use conatus_source::{Limit, Limits};

use super::processes::Processes;
use crate::options::{MOST_THREADS, Override, unknown_limit};
use crate::{Options, Semantics};

/// A fast, repeatable runtime for BDI agent programs
#[derive(Debug, Parser)]
#[command(name = "conatus", version)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Start a project, or copy an example
    New(New),
    /// Run a system, or one program as one agent
    Run(Run),
    /// Find mistakes in programs without running them
    Check(Check),
    /// Lay out programs, beliefs and systems in one style
    Fmt(Formatting),
    /// Run tests of agents and modules
    Test(Test),
    /// Question, change and step a system at a prompt
    Repl(Repl),
    /// Draw the modules, and the beliefs and goals that flow between them
    Graph(Graph),
    /// Explain an action, a belief or a goal in a trace by its chain of causes
    Why(Why),
    /// Say what stops each rule that could serve a goal
    WhyNot(Why),
    /// Describe the interface of each module in Markdown, from its comments
    Doc(Doc),
    /// Print a program of mental state transformers as flat core rules
    Expand(Expand),
    /// Write the completion script for a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Write the manual page
    Man,
    /// Serve an editor with the Language Server Protocol, on standard input and output
    Lsp {
        /// Accepted because many editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Step through a run in a web page, forwards and backwards
    Inspect(Inspect),
}

#[derive(Debug, Args)]
pub(super) struct New {
    /// The folder to make, or an empty one to fill
    pub(super) name: PathBuf,
    /// Copy this example in place of the small project
    #[arg(long, value_parser = PossibleValuesParser::new(super::new::example_names()))]
    pub(super) example: Option<String>,
}

#[derive(Debug, Args)]
pub(super) struct Doc {
    /// A system (.mas, .mas2j) or a program (.2apl, .asl)
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) loading: Loading,
}

#[derive(Debug, Args)]
pub(super) struct Expand {
    /// A program (.mst)
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) loading: Loading,
}

#[derive(Debug, Args)]
pub(super) struct Run {
    /// A system (.mas, .mas2j) or a program (.2apl, .asl)
    pub(super) file: PathBuf,
    /// The seed of everything random; the same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many threads to use; it never changes the run [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MOST_THREADS as u64))]
    threads: Option<u64>,
    /// End the run after this many rounds
    #[arg(long, value_name = "N")]
    max_cycles: Option<u64>,
    /// Never sleep, neither for a time-out nor for --watch
    #[arg(long)]
    pub(super) fast: bool,
    /// Set a parameter of an environment, such as blockworld.bombs=12
    #[arg(long = "set", value_name = "ENV.KEY=VALUE", value_parser = parameter)]
    parameters: Vec<Override>,
    /// Write the final state of all agents and environments as JSON
    #[arg(long, value_name = "OUT.json")]
    pub(super) dump: Option<PathBuf>,
    /// Record every transition as JSON Lines, for `why` and `why-not`
    #[arg(long, value_name = "FILE")]
    pub(super) trace: Option<PathBuf>,
    /// Print every transition on standard error
    #[arg(short, long, conflicts_with = "watch")]
    verbose: bool,
    /// Like -v, for this agent or module only; it may be repeated
    #[arg(long = "agent", value_name = "NAME", conflicts_with = "watch")]
    pub(super) agents: Vec<String>,
    /// Draw the grid live, at a pace that a person can follow
    #[arg(long)]
    pub(super) watch: bool,
    /// Print counts, and the rules and steps that took the most time
    #[arg(long)]
    pub(super) stats: bool,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    pub(super) processes: Processes,
}

#[derive(Debug, Args)]
pub(super) struct Formatting {
    /// Files, folders to search, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    pub(super) check: bool,
    /// The name of standard input, whose suffix says what it holds
    #[arg(long, value_name = "FILE", default_value = "stdin.2apl")]
    pub(super) stdin_name: PathBuf,
    /// Change a limit, such as nesting=1000
    #[arg(long = "limit", value_name = "NAME=VALUE", value_parser = limit)]
    limits: Vec<(Limit, u64)>,
}

#[derive(Debug, Args)]
pub(super) struct Why {
    /// A file written by `run --trace`
    pub(super) trace: PathBuf,
    /// An agent, or one of its modules
    pub(super) agent: String,
    /// The action, belief or goal, such as 'at([3,_])'
    #[arg(allow_hyphen_values = true)]
    pub(super) term: String,
    /// Ask about the state after this round [default: the end of the trace]
    #[arg(long, value_name = "ROUND")]
    pub(super) at: Option<u64>,
}

#[derive(Debug, Args)]
pub(super) struct Test {
    /// Test files, or folders to search for *.test.toml
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub(super) junit: Option<PathBuf>,
    #[command(flatten)]
    pub(super) processes: Processes,
}

#[derive(Debug, Args)]
pub(super) struct Repl {
    /// A system (.mas, .mas2j) or a program (.2apl, .asl)
    pub(super) file: PathBuf,
    /// The seed of everything random; the same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Set a parameter of an environment, such as blockworld.bombs=12
    #[arg(long = "set", value_name = "ENV.KEY=VALUE", value_parser = parameter)]
    parameters: Vec<Override>,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    pub(super) processes: Processes,
}

#[derive(Debug, Args)]
pub(super) struct Inspect {
    /// A system (.mas, .mas2j), a program (.2apl, .asl), or a file written by `run --trace`
    pub(super) file: PathBuf,
    /// The port on 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub(super) port: u16,
    /// The seed of everything random [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Set a parameter of an environment, such as blockworld.bombs=12
    #[arg(long = "set", value_name = "ENV.KEY=VALUE", value_parser = parameter)]
    parameters: Vec<Override>,
    /// Open after this round [default: 0, or the end of a trace]
    #[arg(long, value_name = "ROUND")]
    pub(super) at: Option<u64>,
    /// Give an agent or a module a belief before the first round
    #[arg(long = "believe", value_name = "INSTANCE:FACT", value_parser = addressed)]
    pub(super) beliefs: Vec<(String, String)>,
    /// Give an agent or a module a goal before the first round, after the beliefs
    #[arg(long = "adopt", value_name = "INSTANCE:GOAL", value_parser = addressed)]
    pub(super) goals: Vec<(String, String)>,
    /// About how much memory the snapshots for going back may take
    #[arg(long, value_name = "MIB", default_value_t = 256)]
    pub(super) snapshot_memory: u64,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    pub(super) processes: Processes,
}

#[derive(Debug, Args)]
pub(super) struct Check {
    /// Systems, programs, or folders to search for both
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Parse each file alone, without following its references
    #[arg(long)]
    pub(super) syntax: bool,
    /// Exit with status 1 on warnings too
    #[arg(long)]
    pub(super) strict: bool,
    /// Also say what was checked, which semantics applies and why
    #[arg(short, long)]
    pub(super) verbose: bool,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) loading: Loading,
    #[command(flatten)]
    pub(super) processes: Processes,
}

#[derive(Debug, Args)]
pub(super) struct Graph {
    /// A system (.mas, .mas2j) or a program (.2apl, .asl)
    pub(super) file: PathBuf,
    /// The language of the drawing
    #[arg(long, value_enum, default_value_t = GraphFormat::Dot)]
    pub(super) format: GraphFormat,
    #[command(flatten)]
    pub(super) loading: Loading,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum GraphFormat {
    Dot,
    Mermaid,
}

/// The flags of every command that reads programs.
#[derive(Debug, Args)]
pub(super) struct Loading {
    /// Which reading of 2APL applies [default: told from the programs]
    #[arg(long, value_enum)]
    semantics: Option<SemanticsName>,
    /// Change a limit, such as inferences=1000000
    #[arg(long = "limit", value_name = "NAME=VALUE", value_parser = limit)]
    limits: Vec<(Limit, u64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SemanticsName {
    Thesis,
    Platform,
}

impl Run {
    pub(super) fn is_verbose(&self) -> bool {
        self.verbose || !self.agents.is_empty()
    }

    pub(super) fn options(&self) -> Options {
        let all_cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = self.threads.map_or_else(all_cores, |threads| threads as usize);
        let mut options = self.loading.options().seed(self.seed).threads(threads);
        options.settings.tracing = self.trace.is_some() || self.is_verbose();
        options.settings.clock = self.stats.then_some(super::statistics::nanoseconds);
        Options { max_cycles: self.max_cycles, parameters: self.parameters.clone(), ..options }
    }
}

impl Formatting {
    pub(super) fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        self.limits.iter().for_each(|&(limit, value)| limits.set(limit, value));
        limits
    }
}

impl Repl {
    pub(super) fn options(&self) -> Options {
        Options { parameters: self.parameters.clone(), ..self.loading.options().seed(self.seed) }
    }
}

impl Inspect {
    /// Whether any flag would make the run differ from a recorded one.
    pub(super) fn shapes_the_run(&self) -> bool {
        let counts = [self.parameters.len(), self.beliefs.len(), self.goals.len(), self.loading.limits.len()];
        !self.processes.is_empty() || self.seed.is_some() || self.loading.semantics.is_some() || counts != [0; 4]
    }

    pub(super) fn options(&self) -> Options {
        let mut options = self.loading.options().seed(self.seed.unwrap_or_default());
        (options.settings.tracing, options.settings.rehearsal) = (true, true);
        Options { parameters: self.parameters.clone(), ..options }
    }
}

impl Loading {
    pub(super) fn options(&self) -> Options {
        let options = self.limits.iter().fold(Options::new(), |options, &(it, value)| options.limit(it.name(), value));
        match self.semantics {
            Some(SemanticsName::Thesis) => options.semantics(Semantics::Thesis),
            Some(SemanticsName::Platform) => options.semantics(Semantics::Platform),
            None => options,
        }
    }
}

fn parameter(text: &str) -> Result<Override, &'static str> {
    let parts = text.split_once('=').and_then(|(name, value)| Some((name.trim().rsplit_once('.')?, value)));
    match parts {
        Some(((environment, key), value)) if !environment.is_empty() && !key.is_empty() => {
            Ok(Override { environment: environment.into(), key: key.into(), value: value.into() })
        }
        _ => Err("write ENV.KEY=VALUE, as in `blockworld.bombs=12`"),
    }
}

fn addressed(text: &str) -> Result<(String, String), &'static str> {
    let (instance, term) = text.split_once(':').ok_or("write the instance, a colon and the term, as in `w1:ready`")?;
    Ok((instance.trim().into(), term.into()))
}

fn limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in `inferences=1000000`")?;
    let limit = Limit::from_name(name.trim()).ok_or_else(|| unknown_limit(name))?;
    let value = value.trim().parse::<NonZero<u64>>();
    Ok((
        limit,
        value.map_err(|_| format!("the value counts {}, and must be a whole number above 0", limit.unit()))?.get(),
    ))
}
