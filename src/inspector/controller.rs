//! What the page may ask for, and the pace of a run.

use std::time::{Duration, Instant};

use conatus_source::excerpt;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Timeline;
use super::breakpoints::{Breakpoint, Breakpoints, Hit};
use super::http::{Response, Status};
use super::view::{self, Focus};
use crate::insight::{self, Input, Subject};

/// How long rounds may run before a waiting command has its turn.
const SLICE: Duration = Duration::from_millis(40);
/// A jump that takes no longer is finished before its command is answered, so that the page shows no states between.
const BRIEF_JUMP: Duration = Duration::from_millis(150);
/// At this much time for a round, a person can follow what changes.
const WATCHABLE: Duration = Duration::from_millis(20);
const MOST_SOLUTIONS: usize = 200;

/// The name is the last part of the path, and the fields are the body.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Command {
    View(Focus),
    Source {
        file: String,
    },
    /// In rounds a second, or else as fast as it can.
    Run {
        speed: Option<std::num::NonZero<u32>>,
    },
    Pause {},
    Step {},
    Back {},
    Jump {
        round: u64,
    },
    Input(Input),
    SetBreakpoint(Breakpoint),
    ClearBreakpoint(Breakpoint),
    Query {
        instance: String,
        subject: Subject,
        text: String,
    },
    Why {
        instance: String,
        text: String,
    },
    WhyNot {
        instance: String,
        text: String,
    },
    #[serde(skip)]
    Trace,
}

pub(super) struct Controller {
    timeline: Timeline,
    breakpoints: Breakpoints,
    /// `None` while paused.
    pace: Option<Pace>,
    /// What stopped the run in this round.
    hit: Option<Hit>,
}

#[derive(Clone, Copy)]
struct Pace {
    interval: Duration,
    next: Instant,
}

impl Controller {
    pub(super) fn new(timeline: Timeline) -> Controller {
        Controller { timeline, breakpoints: Breakpoints::default(), pace: None, hit: None }
    }

    /// Runs the rounds that are due, for a slice of time at most. Says how soon it has more to do, if it has any.
    pub(super) fn work(&mut self) -> Option<Duration> {
        let start = Instant::now();
        while start.elapsed() < SLICE {
            if self.timeline.target.is_some() || self.pace.is_none() && self.timeline.revisit() {
                self.timeline.approach();
                continue;
            }
            let (pace, now) = (self.pace.as_mut()?, Instant::now());
            if pace.next > now {
                return Some(pace.next - now);
            }
            // Time that was lost is not made up for in a burst.
            pace.next = (pace.next + pace.interval).max(start);
            self.run_round();
        }
        Some(Duration::ZERO)
    }

    pub(super) fn obey(&mut self, command: Command) -> Response {
        self.carry_out(command).unwrap_or_else(|message| Response::error(Status::Unprocessable, &message))
    }

    fn run_round(&mut self) {
        let before = self.breakpoints.answers(&self.timeline.system);
        self.timeline.step(self.pace.is_some_and(|pace| pace.interval >= WATCHABLE));
        self.hit = self.breakpoints.hit(&self.timeline, &before);
        if self.hit.is_some() || self.timeline.system.ending.is_some() {
            self.pace = None;
        }
    }

    fn carry_out(&mut self, command: Command) -> Result<Response, String> {
        let system = &self.timeline.system;
        // Quick presses add up, though the jump of the first is still under way.
        let round = self.timeline.target.unwrap_or(system.cycles());
        let answer = match command {
            Command::View(focus) => Some(view::of(&self.timeline, &focus, self.status())),
            Command::Source { file } => {
                let sources = system.programs.sources();
                let found = sources.ids().find(|&id| sources.path(id).display().to_string() == file);
                let found = found.ok_or_else(|| format!("the system has no file `{}`", excerpt(&file)))?;
                Some(json!({ "text": sources.text(found) }))
            }
            Command::Run { speed } => {
                let interval = speed.map_or(Duration::ZERO, |speed| Duration::from_secs(1) / speed.get());
                (self.pace, self.hit) = (Some(Pace { interval, next: Instant::now() }), None);
                None
            }
            Command::Pause {} => {
                self.pace = None;
                self.timeline.halt();
                None
            }
            Command::Step {} => self.jump(round.saturating_add(1)).map(|()| None)?,
            Command::Back {} => self.jump(round.saturating_sub(1)).map(|()| None)?,
            Command::Jump { round } => self.jump(round).map(|()| None)?,
            // The page has no such command, and it would let a request name any file.
            Command::Input(Input::AddAgent { .. }) => return Err("only a host can add an agent".into()),
            Command::Input(input) => {
                self.timeline.give(input)?;
                self.finish_brief_jump();
                None
            }
            Command::SetBreakpoint(breakpoint) => self.breakpoints.set(breakpoint, system).map(|()| None)?,
            Command::ClearBreakpoint(breakpoint) => {
                self.breakpoints.all.retain(|other| *other != breakpoint);
                None
            }
            Command::Query { instance, subject, text } => Some(
                json!({ "round": system.cycles(), "found": system.solutions(&instance, subject, &text, MOST_SOLUTIONS)? }),
            ),
            Command::Why { instance, text } => {
                let lines = self.timeline.why(&instance, &text)?;
                Some(json!({ "round": self.timeline.system.cycles(), "lines": lines }))
            }
            Command::WhyNot { instance, text } => {
                Some(json!({ "round": system.cycles(), "lines": insight::why_not(system, &instance, &text)? }))
            }
            Command::Trace => {
                let (length, trace) = self.timeline.download().map_err(|error| error.to_string())?;
                return Ok(Response::new("application/jsonl", length, trace));
            }
        };
        Ok(Response::json(&answer.unwrap_or_else(|| self.status())))
    }

    fn jump(&mut self, round: u64) -> Result<(), String> {
        (self.pace, self.hit) = (None, None);
        self.timeline.seek(round)?;
        self.finish_brief_jump();
        Ok(())
    }

    fn finish_brief_jump(&mut self) {
        let start = Instant::now();
        while self.timeline.target.is_some() && start.elapsed() < BRIEF_JUMP {
            self.timeline.approach();
        }
    }

    fn status(&self) -> Value {
        let (timeline, system) = (&self.timeline, &self.timeline.system);
        json!({
            "round": system.cycles(),
            "furthest": timeline.furthest,
            "target": timeline.target,
            "running": self.pace.is_some(),
            "ended": system.ending.map(|_| system.summary()),
            "failed": system.has_failed(),
            "inputs": timeline.script.iter().map(|(round, _)| round - 1).collect::<Vec<_>>(),
            "snapshots": timeline.checkpoints.count(),
            "breakpoints": self.breakpoints.all,
            "hit": self.hit,
        })
    }
}
