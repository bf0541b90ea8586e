//! `conatus inspect`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, anyhow};

use super::{Status, arguments, console, run, signals};
use crate::System;
use crate::insight::{Input, Trace};
use crate::inspector::{Journal, Server, Timeline};

pub(super) fn inspect(arguments: &arguments::Inspect) -> anyhow::Result<Status> {
    let (system, inputs, last_round) = if is_trace(&arguments.file) {
        if arguments.shapes_the_run() {
            return Ok(wrong(
                "a trace has its own seed, parameters, semantics, limits, inputs and environments".into(),
            ));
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
        Err(error) => return Ok(wrong(error)),
    };
    timeline.seek(arguments.at.unwrap_or(last_round)).map_err(|error| anyhow!(error))?;
    let server = Server::start(arguments.port).with_context(|| format!("cannot listen on port {}", arguments.port))?;
    signals::listen();
    console::answer(&format!("http://{}/\n", server.address))?;
    console::remark("Open this address in a browser. Ctrl-C ends the inspector.\n");
    server.serve(timeline, signals::is_interrupted);
    Ok(Status::Success)
}

fn wrong(message: String) -> Status {
    console::complain(&anyhow!(message));
    Status::WrongCommandLine
}

/// A trace may have any name, so it is known by how it starts.
fn is_trace(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = path.is_file() && File::open(path).and_then(|file| file.take(16).read_to_end(&mut start)).is_ok();
    is_read && String::from_utf8_lossy(&start).contains("{\"format\"")
}

fn first_inputs(arguments: &arguments::Inspect) -> Vec<(u64, Input)> {
    let beliefs = arguments.beliefs.iter().cloned().map(|(instance, belief)| Input::Believe { instance, belief });
    let goals = arguments.goals.iter().cloned().map(|(instance, goal)| Input::Adopt { instance, goal });
    beliefs.chain(goals).map(|input| (1, input)).collect()
}
