//! `conatus repl`: a prompt at which to question, change and step a system.

mod command;
mod completion;
mod session;
mod show;
mod terminal;

use std::io::{self, BufRead, IsTerminal, Read};

use anyhow::{Context, anyhow};
use conatus_source::decode;

use self::session::{Next, Session};
use super::{Status, arguments, console, run, signals};
use crate::System;

pub(super) fn repl(arguments: &arguments::Repl) -> anyhow::Result<Status> {
    let mut system = match System::load(&arguments.file, &arguments.processes.supply(arguments.options())) {
        Ok(system) => system,
        Err(error) => return Ok(run::refuse(&error)),
    };
    console::report(&system.take_diagnostics());
    signals::listen();
    let mut session = Session::new(system);
    let outcome = if io::stdin().is_terminal() {
        terminal::converse(&mut session).map(|()| Status::Success)
    } else {
        follow_script(&mut session)
    };
    session.system.stop();
    let unfinished = session.system.take_diagnostics();
    console::report(&unfinished);
    if unfinished.iter().any(crate::Diagnostic::is_error) { outcome.and(Ok(Status::Failure)) } else { outcome }
}

/// Nobody watches a script, so its status tells whether all went well.
fn follow_script(session: &mut Session) -> anyhow::Result<Status> {
    let mut is_sound = true;
    for (index, line) in script_lines()?.enumerate() {
        match session.obey(&line?) {
            Ok(Next::Prompt) if !signals::is_interrupted() => {}
            Ok(_) => break,
            Err(error) => {
                is_sound = false;
                console::complain(&error.context(format!("line {}", index + 1)));
            }
        }
    }
    Ok(if is_sound && !session.system.has_failed() { Status::Success } else { Status::Failure })
}

/// Lines are taken as they come, so that another program can hold a dialogue. Only UTF-16 must be read whole.
fn script_lines() -> anyhow::Result<Box<dyn Iterator<Item = anyhow::Result<String>>>> {
    const UNREADABLE: &str = "cannot read standard input";
    let text = |bytes: &[u8]| decode(bytes).map_err(|wrong| anyhow!("standard input is {}, not commands", wrong.kind));
    let mut input = io::stdin().lock();
    if !matches!(input.fill_buf().context(UNREADABLE)?, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        return Ok(Box::new(input.split(b'\n').map(move |line| text(&line.context(UNREADABLE)?))));
    }
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).context(UNREADABLE)?;
    Ok(Box::new(text(&bytes)?.lines().map(|line| Ok(line.to_owned())).collect::<Vec<_>>().into_iter()))
}
