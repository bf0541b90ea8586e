//! `conatus inspect`.

use anyhow::{Context, anyhow};

use super::{Status, arguments, console, misuse, paths, run, signals};
use crate::System;
use crate::insight::{Input, Trace};
use crate::inspector::{Journal, Server, Timeline};

pub(super) fn inspect(arguments: &arguments::Inspect) -> anyhow::Result<Status> {
    let (system, inputs, last_round) = if paths::is_trace(&arguments.file) {
        if arguments.shapes_the_run() {
            let flags = "--seed, --set, --semantics, --limit, --believe, --adopt and --env";
            return Ok(misuse(&anyhow!("a trace has its own seed, inputs and settings; leave out {flags}")));
        }
        let trace = Trace::open(&arguments.file).map_err(|error| anyhow!(error))?;
        (trace.load().map_err(|error| anyhow!(error))?, trace.inputs, trace.rounds)
    } else {
        match System::load(&arguments.file, &arguments.processes.supply(arguments.options())) {
            Ok(system) => (system, first_inputs(arguments), 0),
            Err(error) => return Ok(run::refuse(&error)),
        }
    };
    let journal = Journal::new(&system).context("cannot make a temporary file for the trace")?;
    let mut timeline = match Timeline::new(system, journal, inputs, arguments.snapshot_memory.saturating_mul(1 << 20)) {
        Ok(timeline) => timeline,
        Err(error) => return Ok(misuse(&anyhow!(error))),
    };
    timeline.seek(arguments.at.unwrap_or(last_round)).map_err(|error| anyhow!(error))?;
    let server = Server::start(arguments.port).with_context(|| format!("cannot listen on port {}", arguments.port))?;
    signals::listen();
    console::answer(&format!("http://{}/\n", server.address))?;
    console::remark("Open this address in a browser. Ctrl-C ends the inspector.\n");
    server.serve(timeline, signals::is_interrupted);
    Ok(Status::Success)
}

fn first_inputs(arguments: &arguments::Inspect) -> Vec<(u64, Input)> {
    let beliefs = arguments.beliefs.iter().cloned().map(|(instance, belief)| Input::Believe { instance, belief });
    let goals = arguments.goals.iter().cloned().map(|(instance, goal)| Input::Adopt { instance, goal });
    beliefs.chain(goals).map(|input| (1, input)).collect()
}
