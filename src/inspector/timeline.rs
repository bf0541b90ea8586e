//! A run that can be moved to any round.
//!
//! A run is fixed by its programs, its seed and its inputs, so any round can be had again from an earlier snapshot.
//! "At round N" means after N rounds, and after the inputs that come before the next.

use std::fs::File;
use std::io;

use super::Journal;
use super::checkpoints::{Checkpoint, Checkpoints};
use crate::insight::{self, Input, Line, Record};
use crate::{Ending, System, dump};

/// How many rounds before the target of a replay the nearby checkpoint is taken.
const NEARBY: u64 = 12;

pub(crate) struct Timeline {
    pub(super) system: System,
    /// Every input, past or future, with the round that it comes before.
    pub(super) script: Vec<(u64, Input)>,
    pub(super) checkpoints: Checkpoints,
    pub(super) journal: Journal,
    /// The transitions of the latest round, and of the inputs since.
    pub(super) latest: Vec<Record>,
    /// The run before the latest round. No transition records that an import has changed, so the two are compared.
    pub(super) previous: Option<conatus_mas::Snapshot>,
    /// How many attempts at a round and inputs lie behind the present. It orders the journal.
    pub(super) moment: u64,
    /// The furthest round that has run.
    pub(super) furthest: u64,
    /// How the run ended there, if it did.
    end: Option<(Ending, &'static str)>,
    /// Where a jump that is under way leads.
    pub(super) target: Option<u64>,
}

impl Timeline {
    /// The system has tracing on and has not run. It fails if an input before the first round does.
    pub(crate) fn new(
        system: System,
        journal: Journal,
        mut script: Vec<(u64, Input)>,
        snapshot_bytes: u64,
    ) -> Result<Timeline, String> {
        script.iter_mut().for_each(|(round, _)| *round = (*round).max(1));
        let (checkpoints, latest) = (Checkpoints::new(snapshot_bytes), Vec::new());
        let mut timeline = Timeline {
            system,
            script,
            checkpoints,
            journal,
            latest,
            previous: None,
            moment: 0,
            furthest: 0,
            end: None,
            target: None,
        };
        timeline.take_note();
        timeline.checkpoints.offer(&timeline.system, timeline.moment, timeline.journal.mark());
        timeline.apply_due_inputs().map(|()| timeline)
    }

    /// Starts a jump, which [`Self::approach`] carries on.
    pub(crate) fn seek(&mut self, round: u64) -> Result<(), String> {
        let round = if self.end.is_some() { round.min(self.furthest) } else { round };
        let present = self.system.cycles();
        match self.checkpoints.before(round) {
            Some(checkpoint) if round < present || checkpoint.round > present => self.restore_before(round),
            None if round < present => {
                let advice = "record the run with `run --trace`, and inspect that";
                return Err(format!("an environment cannot be copied, so there is no way back; {advice}"));
            }
            _ => {}
        }
        self.target = Some(round);
        Ok(())
    }

    /// Goes one round towards the target.
    pub(super) fn approach(&mut self) {
        let Some(target) = self.target else { return };
        if self.system.cycles() < target {
            self.step(self.system.cycles() + 1 == target);
        }
        let round = self.system.cycles();
        if round >= target || self.system.ending.is_some() {
            self.target = None;
            // Only the attempt at a further round shows that all are idle, and what each plan waits for.
            if round == self.furthest && matches!(self.end, Some((Ending::Idle, _))) {
                self.step(false);
            }
        }
    }

    /// Gives up a jump into rounds that have never run. One among known rounds is soon over, and goes on.
    pub(super) fn halt(&mut self) {
        self.target = self.target.map(|target| target.min(self.furthest.max(self.system.cycles())));
    }

    /// Starts a jump to the present if that was reached in a hurry, without the previous round. Says whether it did.
    pub(super) fn revisit(&mut self) -> bool {
        let round = self.system.cycles();
        let is_needed = self.previous.is_none() && round > 0 && self.checkpoints.before(round).is_some();
        if is_needed {
            self.restore_before(round);
            self.target = Some(round);
        }
        is_needed
    }

    /// Runs one round, unless the run has ended. A round that will be looked at keeps the previous one.
    pub(super) fn step(&mut self, is_watched: bool) {
        if self.system.ending.is_some() {
            return;
        }
        let before = self.system.cycles();
        let previous = is_watched.then(|| self.system.inner.snapshot()).flatten();
        let ending = self.system.step();
        let round = self.system.cycles();
        if round > before {
            self.previous = previous;
            self.latest.clear();
        }
        let is_new = self.take_note();
        self.furthest = self.furthest.max(round);
        if let Some(ending) = ending {
            (self.furthest, self.end) = (round, Some((ending, dump::ending_name(&self.system))));
        } else {
            if is_new {
                self.checkpoints.offer(&self.system, self.moment, self.journal.mark());
            }
            if self.target.is_some_and(|target| target <= self.furthest && target.checked_sub(NEARBY) == Some(round)) {
                self.checkpoints.nearby = None;
                self.checkpoints.nearby = Checkpoint::of(&self.system, self.moment);
            }
        }
        self.apply_known_inputs();
    }

    /// Carries out an input now. Whatever had happened after the present no longer has.
    pub(super) fn give(&mut self, input: Input) -> Result<(), String> {
        if self.target.is_some() {
            return Err("a jump is under way".into());
        }
        if self.system.ending.is_some_and(|ending| ending != Ending::Idle) {
            return Err("the run has been stopped; go back a round to change it".into());
        }
        self.system.apply(input)?;
        let round = self.system.cycles();
        (self.script, self.furthest, self.end) = (self.system.inputs.clone(), round, None);
        // The journal can be cut only at a checkpoint. The replay from there writes the rest again.
        match self.checkpoints.discard_from(round) {
            Some(mark) => {
                self.journal.rewind(mark);
                self.restore_before(round);
                self.target = Some(round);
            }
            None => _ = self.take_note(),
        }
        Ok(())
    }

    pub(super) fn why(&mut self, name: &str, term: &str) -> Result<Vec<Line>, String> {
        // The transitions of inputs count to the next round. They can be let in only if that has not run.
        let until = if self.moment == self.journal.moment { u64::MAX } else { self.system.cycles() };
        self.journal.consult(self.moment, |trace| insight::why(trace, &self.system, name, term, until))
    }

    /// The trace up to the furthest round, with its length.
    pub(super) fn download(&mut self) -> io::Result<(u64, File)> {
        self.journal.download(self.furthest, self.end.map_or("interrupted", |(_, name)| name))
    }

    fn restore_before(&mut self, round: u64) {
        let Some(checkpoint) = self.checkpoints.before(round) else { return };
        self.system.restore(&checkpoint.snapshot);
        // A checkpoint may lie ahead, with inputs that the system has forgotten.
        self.system.inputs = self.script.iter().take(checkpoint.inputs).cloned().collect();
        (self.moment, self.previous) = (checkpoint.moment, None);
        self.latest.clear();
        self.apply_known_inputs();
    }

    /// Only an input from a trace that was edited can fail here.
    fn apply_known_inputs(&mut self) {
        while let Err(reason) = self.apply_due_inputs() {
            self.journal.warn(self.system.cycles(), format!("an input was left out: {reason}"));
        }
    }

    /// An input that fails leaves the script.
    fn apply_due_inputs(&mut self) -> Result<(), String> {
        while let Some((round, input)) = self.script.get(self.system.inputs.len())
            && *round <= self.system.cycles() + 1
        {
            self.system.apply(input.clone()).inspect_err(|_| drop(self.script.remove(self.system.inputs.len())))?;
            self.take_note();
        }
        Ok(())
    }

    /// Takes what the system has to tell of one moment, and says whether the journal lacked it.
    fn take_note(&mut self) -> bool {
        self.moment += 1;
        let is_new = self.moment > self.journal.moment;
        if is_new {
            self.journal.record(&mut self.system, self.moment, &mut self.latest);
        } else if self.target.is_none_or(|target| target <= self.system.cycles()) {
            let sources = self.system.programs.sources();
            self.latest.extend(self.system.inner.transitions().drain(..).map(|traced| Record::new(traced, &sources)));
        }
        self.system.options.supplied.outside.tape.iter().for_each(|tape| drop(tape.take()));
        self.system.inner.transitions().clear();
        self.system.inner.output().clear();
        self.system.inner.diagnostics().clear();
        is_new
    }
}
