//! The snapshots from which earlier rounds are run again. They are evenly spaced, and thin out as a run grows.

use super::journal::Mark;
use crate::System;
use crate::insight::Snapshot;

const FIRST_INTERVAL: u64 = 16;
const MOST_CHECKPOINTS: usize = 64;

/// How many agents are weighed to estimate the size of all.
const SAMPLE: usize = 16;
const BYTES_PER_INSTANCE: usize = 4096;
/// For a belief, a goal or a plan, besides its text.
const BYTES_PER_ITEM: usize = 128;

/// A run just after a round, before any input that follows it.
pub(super) struct Checkpoint {
    pub(super) round: u64,
    pub(super) moment: u64,
    pub(super) inputs: usize,
    pub(super) snapshot: Snapshot,
}

pub(super) struct Checkpoints {
    /// In order. The first is that of round 0, and always stays.
    spaced: Vec<Spaced>,
    /// From just before the target of the latest long replay, so that further steps back are quick.
    pub(super) nearby: Option<Checkpoint>,
    interval: u64,
    budget: u64,
}

struct Spaced {
    checkpoint: Checkpoint,
    mark: Mark,
    bytes: u64,
}

impl Checkpoint {
    /// `None` if an environment cannot be copied.
    pub(super) fn of(system: &System, moment: u64) -> Option<Checkpoint> {
        Some(Checkpoint { round: system.cycles(), moment, inputs: system.inputs.len(), snapshot: system.snapshot()? })
    }
}

impl Checkpoints {
    /// The budget is in bytes.
    pub(super) fn new(budget: u64) -> Checkpoints {
        Checkpoints { spaced: Vec::new(), nearby: None, interval: FIRST_INTERVAL, budget }
    }

    pub(super) fn count(&self) -> usize {
        self.spaced.len() + usize::from(self.nearby.is_some())
    }

    /// Takes a checkpoint if one is due in this round, which is run for the first time.
    pub(super) fn offer(&mut self, system: &System, moment: u64, mark: Mark) {
        let round = system.cycles();
        if !round.is_multiple_of(self.interval) {
            return;
        }
        let bytes = estimated_size(system);
        // Room is made first, with enough left for the nearby one and for that of the previous round.
        while round > 0 && round.is_multiple_of(self.interval) && !self.has_room_for(bytes.saturating_mul(3)) {
            self.interval = self.interval.saturating_mul(2);
            self.spaced.retain(|kept| kept.checkpoint.round.is_multiple_of(self.interval));
        }
        if round.is_multiple_of(self.interval) {
            self.spaced.extend(Checkpoint::of(system, moment).map(|checkpoint| Spaced { checkpoint, mark, bytes }));
        }
    }

    /// The latest from which a replay runs `round` itself, and so shows what that round changed.
    pub(super) fn before(&self, round: u64) -> Option<&Checkpoint> {
        let all = self.spaced.iter().map(|kept| &kept.checkpoint).chain(&self.nearby);
        all.filter(|checkpoint| checkpoint.round < round.max(1)).max_by_key(|checkpoint| checkpoint.round)
    }

    /// Forgets those of `round` and later, and gives the journal's mark at the latest that is left.
    pub(super) fn discard_from(&mut self, round: u64) -> Option<Mark> {
        self.nearby = None;
        self.spaced.retain(|kept| kept.checkpoint.round < round.max(1));
        self.spaced.last().map(|kept| kept.mark)
    }

    fn has_room_for(&self, bytes: u64) -> bool {
        let total = self.spaced.iter().fold(bytes, |total, kept| total.saturating_add(kept.bytes));
        total <= self.budget && self.spaced.len() + 2 <= MOST_CHECKPOINTS
    }
}

/// It counts what a snapshot shares with the run as if it were copied, since the run may yet change all of it.
fn estimated_size(system: &System) -> u64 {
    let size = |lists: [&Vec<String>; 3]| {
        BYTES_PER_INSTANCE + lists.into_iter().flatten().map(|text| BYTES_PER_ITEM + text.len()).sum::<usize>()
    };
    let stride = system.inner.agents().len().div_ceil(SAMPLE).max(1);
    let sample = system.inner.agents().step_by(stride).map(|agent| {
        let state = agent.state();
        let modules = state.modules.iter().map(|module| size([&module.beliefs, &module.goals, &module.plans]));
        size([&state.beliefs, &state.goals, &state.plans]) + modules.sum::<usize>()
    });
    (sample.sum::<usize>() as u64).saturating_mul(stride as u64)
}
