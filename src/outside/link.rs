//! The conversation with one process. Its first fault ends it, and is kept for the run to report.

use std::sync::{Mutex, MutexGuard};

use conatus_source::{Diagnostic, lock, printable};
use serde_json::Value;

use super::Command;
use super::process::Process;
use super::relay::Relay;
use super::wire::{Reply, Request, VERSION};

/// What an agent hears when its request cannot be answered.
pub(super) const LOST: &str = "the process that should answer has failed or ended";

#[derive(Debug)]
pub(super) struct Link {
    pub(super) command: Command,
    /// The internal actions and the functions that it supplies.
    pub(super) actions: Vec<String>,
    pub(super) functions: Vec<String>,
    talk: Mutex<Talk>,
}

#[derive(Debug, Default)]
struct Talk {
    /// `None` once it has failed or been stopped.
    process: Option<Process>,
    /// In place of the process, if another node has that.
    relay: Option<Relay>,
    requests: u64,
    is_started: bool,
    state: Option<Value>,
    /// Until it is reported.
    fault: Option<String>,
}

impl Link {
    /// Starts the process and greets it.
    pub(super) fn open(command: &Command) -> Link {
        let talk = match Process::start(command) {
            Ok(process) => Talk { process: Some(process), ..Talk::default() },
            Err(error) => Talk {
                fault: Some(format!("it could not be started: {}", conatus_source::reason(&error))),
                ..Talk::default()
            },
        };
        let mut link = Link { command: command.clone(), actions: vec![], functions: vec![], talk: talk.into() };
        let greeting = link.ask(&Request::Hello { protocol: VERSION }, Ok).unwrap_or_default();
        (link.actions, link.functions) = (greeting.actions, greeting.functions);
        link
    }

    /// Sends a request, and has `digest` judge the reply. Its error is a phrase that follows "it".
    pub(super) fn ask<T>(&self, request: &Request<'_>, digest: impl FnOnce(Reply) -> Result<T, String>) -> Option<T> {
        let mut talk = self.talk();
        talk.is_started |= matches!(request, Request::Start { .. });
        let reply = match talk.relay.as_ref().and_then(|relay| relay.ask(&self.command.name, request)) {
            Some(reply) => reply,
            None => talk.exchange(request)?,
        };
        reply.and_then(digest).map_err(|cause| talk.fail(format!("at `{}`, it {cause}", request.form().0))).ok()
    }

    pub(super) fn hand_over(&self, relay: Relay) {
        self.close();
        self.talk().relay = Some(relay);
    }

    pub(super) fn offers_library(&self) -> bool {
        self.actions.len() + self.functions.len() > 0
    }

    /// Tells the process that the run is over, and sees it out.
    pub(super) fn close(&self) {
        self.ask(&Request::Stop, Ok);
        let mut talk = self.talk();
        if let Some(Err(cause)) = talk.process.take().map(|mut process| process.finish()) {
            talk.fail(format!("after `stop`, it {cause}"));
        }
    }

    pub(super) fn fail(&self, cause: String) {
        self.talk().fail(cause);
    }

    pub(super) fn is_started(&self) -> bool {
        self.talk().is_started
    }

    pub(super) fn is_open(&self) -> bool {
        self.talk().process.is_some()
    }

    /// The latest that any reply has had.
    pub(super) fn state(&self) -> Option<String> {
        self.talk().state.as_ref().map(Value::to_string)
    }

    pub(super) fn take_fault(&self) -> Option<Diagnostic> {
        let (cause, Command { name, text, .. }) = (self.talk().fault.take()?, &self.command);
        let message = format!("the process for `{}` has failed: {cause}", printable(name));
        let error = Diagnostic::error("process-failed", message).hint(format!("its command is `{}`", printable(text)));
        Some(if cause.contains("it was silent for") {
            error.hint("it must flush its output after each line; `--env-timeout SECONDS` gives it longer")
        } else if cause.contains("not a JSON object") {
            error.hint("its standard output is for replies alone; it can print on standard error")
        } else {
            error
        })
    }

    fn talk(&self) -> MutexGuard<'_, Talk> {
        lock(&self.talk)
    }
}

impl Talk {
    fn exchange(&mut self, request: &Request<'_>) -> Option<Result<Reply, String>> {
        self.requests += 1;
        let line = self.process.as_mut()?.exchange(request.line(self.requests));
        Some(line.and_then(|line| request.read_reply(self.requests, &line)).map(|mut reply| {
            self.state = reply.state.take().or(self.state.take());
            reply
        }))
    }

    fn fail(&mut self, cause: String) {
        (self.process, self.relay) = (None, None);
        self.fault.get_or_insert(cause);
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.close();
    }
}
