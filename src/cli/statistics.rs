//! `conatus run --stats`.

use std::fmt::Write;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use conatus_kr_prolog::abridge;
use conatus_source::printable;

use crate::System;

const PLACES_SHOWN: usize = 12;
const TEXT_SHOWN: usize = 48;

/// The clock that the core is given to time rules and steps by.
pub(super) fn nanoseconds() -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_nanos() as u64
}

pub(super) fn of(system: &System, elapsed: Duration) -> String {
    let (inner, sources) = (&system.inner, system.programs.sources());
    let (agents, progress, inferences) = (inner.agents().len(), inner.progress(), inner.inferences());
    let mut text = format!(
        "Agents: {agents}. Rounds: {}. Messages between agents: {}. Inferences: {inferences}. Time: {elapsed:.1?}.\n",
        progress.rounds, progress.messages
    );
    let tallies = inner.tallies();
    if !tallies.is_empty() {
        text += "      time   attempts  inferences  place\n";
    }
    for ((span, what), tally) in tallies.into_iter().take(PLACES_SHOWN) {
        let time = format!("{:.1?}", Duration::from_nanos(tally.nanoseconds));
        let words: Vec<_> = sources.slice(span).split_whitespace().take(TEXT_SHOWN).collect();
        let place = format!("{} {what} `{}`", sources.location(span), abridge(words.join(" "), TEXT_SHOWN));
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{time:>10} {:>10} {:>11}  {}", tally.attempts, tally.inferences, printable(&place));
    }
    text
}
