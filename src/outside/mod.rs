//! What answers from outside a run: child processes, and the record that stands in for any host in a replay.

mod json;
mod link;
mod picture;
mod process;
mod record;
mod relay;
mod remote;
mod replay;
mod wire;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use conatus_environments::{Request, built_in_name};
use conatus_mas::Environment;
use conatus_source::{Diagnostic, excerpt, lock, printable};

use self::link::Link;
pub(crate) use self::record::{Answer, Names, Tape};
use self::remote::{Routine, World};
pub(crate) use self::replay::Recording;
use crate::{Options, System};

/// What `--env NAME=COMMAND` asks for.
#[derive(Clone, Debug)]
pub(crate) struct Command {
    pub(crate) name: String,
    /// As it was typed.
    pub(crate) text: String,
    pub(crate) program: String,
    pub(crate) arguments: Vec<String>,
    pub(crate) timeout: Duration,
    pub(crate) is_interrupted: fn() -> bool,
    /// Whether a system may have no use for it, as when one flag serves many systems.
    pub(crate) is_optional: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outside {
    pub(crate) commands: Vec<Command>,
    pub(crate) recording: Option<Arc<Recording>>,
    /// These two belong to one loaded system. The tape is there if the system is traced.
    links: Arc<Mutex<Vec<Arc<Link>>>>,
    pub(crate) tape: Option<Tape>,
}

type Made = Result<Box<dyn Environment>, Vec<Diagnostic>>;

impl Options {
    /// The options for one system, with its processes running and their libraries in place.
    pub(crate) fn connected(&self) -> Options {
        let mut options = self.clone();
        let links: Vec<_> = self.supplied.outside.commands.iter().map(|it| Arc::new(Link::open(it))).collect();
        options = links.iter().fold(options, Options::with_library);
        options.supplied.outside.links = Arc::new(links.into());
        options.supplied.outside.tape = match &self.supplied.outside.recording {
            Some(recording) => Some(recording.stand_in(&mut options.supplied.agents)),
            None => self.settings.tracing.then(|| Tape::listening_to(&mut options.supplied.agents)),
        };
        options
    }

    fn with_library(mut self, link: &Arc<Link>) -> Options {
        let known = self.mistakes.len();
        let actions = link.actions.iter().map(|name| (name, true));
        for (name, is_action) in actions.chain(link.functions.iter().map(|name| (name, false))) {
            let count = |it: &Options| it.supplied.agents.actions.len() + it.supplied.agents.functions.len();
            let (before, routine) = (count(&self), Routine { link: link.clone(), name: name.clone() });
            self = if is_action { self.internal_action(name, routine) } else { self.function(name, routine) };
            let offer = |flaw| format!("at `hello`, it offered `{}`, which {flaw}", printable(&excerpt(name)));
            if self.mistakes.drain(known..).count() > 0 {
                link.fail(offer("is not of the form `library.name`"));
            } else if count(&self) == before {
                link.fail(offer("has been offered already"));
            }
            // Agents that ran side by side would call it in any order.
            self.settings.threads = 1;
        }
        self
    }

    /// `None` if nothing but a built-in environment could serve the request.
    pub(crate) fn make_supplied(&self, request: &Request) -> Option<Made> {
        let (outside, name) = (&self.supplied.outside, request.name.text());
        if let Some(recording) = &outside.recording {
            return recording.environment(&name).map(Ok);
        }
        let made = outside.launch(request).or_else(|| self.supplied.make(request))?;
        Some(made.map(|world| match &outside.tape {
            Some(tape) => tape.overhear(&name, world),
            None => world,
        }))
    }
}

impl Outside {
    pub(crate) fn serves(&self, name: &str, implementation: &str) -> bool {
        self.command_for(name, implementation).is_some() || self.recording.as_ref().is_some_and(|it| it.has(name))
    }

    /// Starts the processes that supply a library alone, and objects to those that supply nothing.
    pub(crate) fn start_the_rest(&self, seed: u64, requests: &[Request], errors: &mut Vec<Diagnostic>) {
        for link in lock(&self.links).iter().filter(|link| link.is_open() && !link.is_started()) {
            let command = |request: &Request| self.command_for(&request.name.text(), &request.implementation);
            if requests.iter().filter_map(command).any(|command| command.name == link.command.name) {
                // Its environment lives on another node.
                link.close();
            } else if link.offers_library() {
                remote::start(link, &link.command.name, seed, std::iter::empty());
            } else if !link.command.is_optional {
                errors.push(unused(&link.command, requests));
            }
        }
    }

    /// Each fault is given once.
    pub(crate) fn take_faults(&self) -> Vec<Diagnostic> {
        lock(&self.links).iter().filter_map(|link| link.take_fault()).collect()
    }

    pub(crate) fn close(&self) {
        lock(&self.links).iter().for_each(|link| link.close());
    }

    /// An environment's own name counts before that of its archive or class.
    fn command_for(&self, name: &str, implementation: &str) -> Option<&Command> {
        let is_archive = implementation.trim().to_lowercase().ends_with(".jar");
        let is_implementation = |command: &&Command| {
            command.name == implementation
                || is_archive && built_in_name(&command.name) == built_in_name(implementation)
        };
        self.commands.iter().find(|it| it.name == name).or_else(|| self.commands.iter().find(is_implementation))
    }

    /// Each environment has a process of its own, even where one flag names several.
    fn launch(&self, request: &Request) -> Option<Made> {
        let name = request.name.to_string();
        let command = self.command_for(&name, &request.implementation)?;
        let mut links = lock(&self.links);
        let waiting = links.iter().find(|link| link.command.name == command.name && !link.is_started()).cloned();
        let link = waiting.unwrap_or_else(|| {
            let link = Arc::new(Link::open(command));
            links.push(link.clone());
            link
        });
        let host = Options::new().environment(&request.implementation, move |setup| {
            remote::start(&link, &name, setup.seed(), setup.parameters());
            Ok(World(link.clone()))
        });
        host.supplied.make(request)
    }
}

impl System {
    /// Reports each process that has newly failed, and says whether there was any.
    #[inline]
    pub(crate) fn has_lost_a_process(&mut self) -> bool {
        let has_lost_one = !self.options.supplied.outside.commands.is_empty() && self.report_faults();
        if has_lost_one {
            self.inner.break_cluster(Diagnostic::error("node-failed", "a process from --env has failed"));
        }
        has_lost_one
    }

    /// Ends the processes, which may give their last state.
    pub(crate) fn close_processes(&mut self) {
        self.options.supplied.outside.close();
        self.report_faults();
    }

    #[cold]
    fn report_faults(&mut self) -> bool {
        let faults = self.options.supplied.outside.take_faults();
        let has_any = !faults.is_empty();
        self.inner.report_all(faults);
        has_any
    }
}

fn unused(command: &Command, requests: &[Request]) -> Diagnostic {
    let names: Vec<_> = requests.iter().map(|request| request.name.text()).collect();
    let name = printable(&command.name);
    let message = format!("`--env {name}` serves no environment of the system, and its process offers no library");
    Diagnostic::error("undeclared-environment", message).hint(match names.join(", ") {
        names if names.is_empty() => "the system has no environments at all; a system file declares them".into(),
        names => format!("the system has {names}"),
    })
}
