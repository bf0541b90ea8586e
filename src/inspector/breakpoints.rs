//! Where a run pauses by itself. Rounds are never split, so it pauses after the round that meets a breakpoint.

use conatus_source::excerpt;
use serde::{Deserialize, Serialize};

use super::Timeline;
use crate::System;
use crate::insight::{Place, Subject};

const MOST_BREAKPOINTS: usize = 100;
/// A change in later answers goes unseen.
const MOST_ANSWERS: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "on", rename_all = "kebab-case")]
pub(super) enum Breakpoint {
    /// Any agent applies a rule, or takes a step, that starts on this line.
    Line { file: String, line: u32 },
    /// The answers to a query change, be they stored, derived or imported.
    Belief { instance: String, text: String },
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Hit {
    instance: String,
    text: String,
    place: Option<Place>,
}

#[derive(Default)]
pub(super) struct Breakpoints {
    pub(super) all: Vec<Breakpoint>,
}

/// Sorted, as a change of order is no change of belief.
type Answers = Vec<Vec<(String, String)>>;

impl Breakpoints {
    pub(super) fn set(&mut self, breakpoint: Breakpoint, system: &System) -> Result<(), String> {
        if let Breakpoint::Belief { instance, text } = &breakpoint {
            system.solutions(instance, Subject::Beliefs, text, 1)?.error.map_or(Ok(()), Err)?;
        }
        self.all.retain(|other| *other != breakpoint);
        if self.all.len() >= MOST_BREAKPOINTS {
            return Err(format!("there can be at most {MOST_BREAKPOINTS} breakpoints"));
        }
        self.all.push(breakpoint);
        Ok(())
    }

    /// What [`Self::hit`] compares with, to be taken before a round.
    pub(super) fn answers(&self, system: &System) -> Vec<Answers> {
        let each = self.all.iter().map(|breakpoint| match breakpoint {
            Breakpoint::Line { .. } => Answers::new(),
            Breakpoint::Belief { instance, text } => answers(system, instance, text),
        });
        each.collect()
    }

    pub(super) fn hit(&self, timeline: &Timeline, before: &[Answers]) -> Option<Hit> {
        self.all.iter().zip(before).find_map(|(breakpoint, before)| match breakpoint {
            Breakpoint::Line { file, line } => {
                let is_there = |place: &Place| place.line == *line && place.file == *file;
                let record = timeline.latest.iter().find(|record| record.place.as_ref().is_some_and(is_there))?;
                Some(Hit { instance: record.instance.clone(), text: record.line().text, place: record.place.clone() })
            }
            Breakpoint::Belief { instance, text } => {
                let verb = match answers(&timeline.system, instance, text) {
                    after if after == *before => return None,
                    after if after.is_empty() => "no longer believes",
                    _ if before.is_empty() => "now believes",
                    _ => "has other answers to",
                };
                let text = format!("{instance} {verb} `{}`", excerpt(text));
                Some(Hit { instance: instance.clone(), text, place: None })
            }
        })
    }
}

/// An instance that does not exist in this round believes nothing.
fn answers(system: &System, instance: &str, text: &str) -> Answers {
    let mut answers = system.solutions(instance, Subject::Beliefs, text, MOST_ANSWERS).unwrap_or_default().solutions;
    answers.sort_unstable();
    answers.dedup();
    answers
}
