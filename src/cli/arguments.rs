//! The commands and their flags.

use std::num::NonZero;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use conatus_source::{Limit, Limits};

use super::cluster::Cluster;
use super::processes::Processes;
use crate::options::{MOST_THREADS, Override, unknown_limit};
use crate::{Options, Semantics};

const ENTRY: &str = "A system (.mas, .mas2j) or a program (.2apl, .asl, .3apl, .ac, .mst)";
const FIRST_STEPS: &str = "To start, `conatus new hello` makes a project, and `conatus run hello/main.mas` runs it.";

/// A fast, repeatable runtime for agent programs in 2APL, AgentSpeak, 3APL, AgentC and mental state transformers
#[derive(Debug, Parser)]
#[command(name = "conatus", version, after_help = FIRST_STEPS)]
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
    /// Run tests of agents and modules
    Test(Test),
    /// Lay out 2APL programs, beliefs and systems in one style
    Fmt(Formatting),
    /// Question, change and step a system at a prompt
    Repl(Repl),
    /// Step through a run in a web page, forwards and backwards
    Inspect(Inspect),
    /// Explain an action, a belief or a goal in a trace by its chain of causes
    Why(Why),
    /// Say what stops each rule that could serve a goal in a trace
    WhyNot(Why),
    /// Draw the 2APL modules, and the beliefs and goals that flow between them
    Graph(Graph),
    /// Describe the interface of each 2APL module in Markdown, from its comments
    Doc(Doc),
    /// Print a program of mental state transformers as flat core rules
    Expand(Expand),
    /// Serve an editor with the Language Server Protocol, on standard input and output
    Lsp {
        /// Accepted because many editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Print the completion script for a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

#[derive(Debug, Args)]
pub(super) struct New {
    /// The folder to make, or an empty one to fill
    pub(super) name: PathBuf,
    /// Copy this example in place of the small project
    #[arg(long, value_name = "EXAMPLE", value_parser = PossibleValuesParser::new(super::new::examples()))]
    pub(super) example: Option<String>,
}

#[derive(Debug, Args)]
pub(super) struct Doc {
    #[arg(help = ENTRY)]
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) loading: Loading,
    #[command(flatten)]
    pub(super) processes: Processes,
}

#[derive(Debug, Args)]
pub(super) struct Expand {
    /// A program (.mst)
    pub(super) file: PathBuf,
    #[command(flatten)]
    limits: ChangedLimits,
}

#[derive(Debug, Args)]
pub(super) struct Run {
    #[arg(help = ENTRY)]
    pub(super) file: PathBuf,
    #[command(flatten)]
    start: Start,
    /// How many threads to use; it never changes the run [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MOST_THREADS as u64))]
    threads: Option<u64>,
    /// End the run after this many rounds
    #[arg(long, value_name = "N")]
    max_cycles: Option<u64>,
    /// Never sleep, neither for a time-out nor for --watch
    #[arg(long)]
    pub(super) fast: bool,
    /// Write the final state of all agents and environments as JSON
    #[arg(long, value_name = "OUT.json")]
    pub(super) dump: Option<PathBuf>,
    /// Record every transition as JSON Lines, for `why`, `why-not` and `inspect`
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
    #[command(flatten)]
    pub(super) cluster: Cluster,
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
    #[command(flatten)]
    limits: ChangedLimits,
}

#[derive(Debug, Args)]
pub(super) struct Why {
    /// A file written by `run --trace`
    pub(super) trace: PathBuf,
    /// An agent, or one of its modules
    pub(super) agent: String,
    /// What to ask about, in the agent's language, such as 'at([3,_])'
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
    #[arg(help = ENTRY)]
    pub(super) file: PathBuf,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    pub(super) processes: Processes,
}

#[derive(Debug, Args)]
pub(super) struct Inspect {
    #[arg(help = format!("{ENTRY}, or a file written by `run --trace`"))]
    pub(super) file: PathBuf,
    /// The port on 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub(super) port: u16,
    #[command(flatten)]
    start: Start,
    /// Open after this round [default: 0, or the end of a trace]
    #[arg(long, value_name = "ROUND")]
    pub(super) at: Option<u64>,
    /// Give an agent or a module a belief before the first round; it may be repeated
    #[arg(long = "believe", value_name = "INSTANCE:FACT", value_parser = addressed)]
    pub(super) beliefs: Vec<(String, String)>,
    /// Give an agent or a module a goal before the first round, after the beliefs; it may be repeated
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
    /// Also say what was checked, and which reading of 2APL applies and why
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
    #[arg(help = ENTRY)]
    pub(super) file: PathBuf,
    /// The language of the drawing
    #[arg(long, value_enum, default_value_t = GraphFormat::Dot)]
    pub(super) format: GraphFormat,
    #[command(flatten)]
    pub(super) loading: Loading,
    #[command(flatten)]
    pub(super) processes: Processes,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum GraphFormat {
    Dot,
    Mermaid,
}

// The groups have plain comments, since clap would take a doc comment for the description of a command.

// The flags of every command that starts a run.
#[derive(Debug, Args)]
struct Start {
    /// The seed of everything random; the same seed gives the same run [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Set a parameter of an environment, such as blockworld.bombs=12; it may be repeated
    #[arg(long = "set", value_name = "ENV.KEY=VALUE", value_parser = parameter)]
    parameters: Vec<Override>,
}

// The flags of every command that loads programs.
#[derive(Debug, Args)]
pub(super) struct Loading {
    /// Which reading of 2APL applies [default: told from the programs]
    #[arg(long, value_enum)]
    semantics: Option<SemanticsName>,
    #[command(flatten)]
    limits: ChangedLimits,
}

#[derive(Debug, Args)]
struct ChangedLimits {
    /// Change a limit that an error has named, such as nesting=2000; it may be repeated
    #[arg(long = "limit", value_name = "NAME=VALUE", value_parser = limit)]
    values: Vec<(Limit, u64)>,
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
        let mut options = self.start.apply(self.loading.options()).threads(threads);
        options.settings.tracing = self.trace.is_some() || self.is_verbose();
        options.settings.clock = self.stats.then_some(super::statistics::nanoseconds);
        Options { max_cycles: self.max_cycles, ..options }
    }
}

impl Formatting {
    pub(super) fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        self.limits.values.iter().for_each(|&(limit, value)| limits.set(limit, value));
        limits
    }
}

impl Repl {
    pub(super) fn options(&self) -> Options {
        self.start.apply(self.loading.options())
    }
}

impl Inspect {
    /// Whether any flag would make the run differ from a recorded one.
    pub(super) fn shapes_the_run(&self) -> bool {
        let (Start { seed, parameters }, Loading { semantics, limits }) = (&self.start, &self.loading);
        let counts = [parameters.len(), self.beliefs.len(), self.goals.len(), limits.values.len()];
        !self.processes.is_empty() || seed.is_some() || semantics.is_some() || counts != [0; 4]
    }

    pub(super) fn options(&self) -> Options {
        let mut options = self.start.apply(self.loading.options());
        (options.settings.tracing, options.settings.rehearsal) = (true, true);
        options
    }
}

impl Start {
    fn apply(&self, options: Options) -> Options {
        Options { parameters: self.parameters.clone(), ..options.seed(self.seed.unwrap_or_default()) }
    }
}

impl Expand {
    pub(super) fn options(&self) -> Options {
        self.limits.options()
    }
}

impl ChangedLimits {
    fn options(&self) -> Options {
        self.values.iter().fold(Options::new(), |options, &(limit, value)| options.limit(limit.name(), value))
    }
}

impl Loading {
    pub(super) fn options(&self) -> Options {
        let options = self.limits.options();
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
