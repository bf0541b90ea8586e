//! The end of a round: arrivals and departures, what environments have to say, and whether the run goes on.

use crate::schedule::ROUND_MICROSECONDS;
use crate::{Effects, Round, System, Topic};

/// A program's request to end the run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub(crate) microseconds: u64,
    pub(crate) status: u8,
}

impl System {
    /// The status that a program gave when it stopped the run.
    pub fn stop_status(&self) -> Option<u8> {
        self.ledger.stop.filter(|stop| stop.microseconds <= self.now).map(|stop| stop.status)
    }

    /// Of several requests the earliest wins.
    pub(crate) fn stop_after(&mut self, microseconds: u64, status: u8) {
        let stop = Stop { microseconds: self.now.saturating_add(microseconds), status };
        self.ledger.stop = self.ledger.stop.into_iter().chain([stop]).min_by_key(|stop| stop.microseconds);
    }

    /// Ends a round that counts.
    #[inline(always)]
    pub(crate) fn end_round(&mut self) -> Round {
        self.ledger.progress.rounds += 1;
        self.now = self.now.saturating_add(ROUND_MICROSECONDS);
        if self.shared.has_moves {
            self.change_population();
        }
        let is_finished = !self.shared.environments.is_empty() && self.hear_environments();
        if is_finished || self.stop_status().is_some() { Round::Stopped } else { Round::Ran }
    }

    /// Ends a round in which nothing changed, with nobody awake and nothing in transit, given the agents' next alarm.
    #[cold]
    pub(crate) fn end_idle_round(&mut self, agents: Option<u64>) -> Round {
        let is_finished = self.shared.environments.iter().any(|(_, environment)| environment.is_finished());
        if is_finished || self.stop_status().is_some() {
            return Round::Stopped;
        }
        let environments = self.shared.environments.iter().filter_map(|(_, environment)| environment.alarm()).min();
        // The round counts, or else a world that runs by itself would escape the bound on cycles.
        if environments.is_some_and(|alarm| alarm <= self.now) {
            return self.end_round();
        }
        let alarms = [agents, environments, self.ledger.stop.map(|stop| stop.microseconds)];
        let Some(alarm) = alarms.into_iter().flatten().min() else { return Round::Idle };
        self.now = alarm;
        Round::Jumped(alarm)
    }

    /// Posts the events and percepts of every environment, and says whether any has ended the run.
    #[inline(never)]
    pub(crate) fn hear_environments(&mut self) -> bool {
        let mut is_finished = false;
        for position in 0..self.shared.environments.len() {
            let (name, environment) = &mut self.shared.environments[position];
            let (name, mut effects) = (*name, Effects::default());
            environment.end_round(self.now, &mut effects);
            if self.shared.cluster.is_some() {
                self.share_news(position, &mut effects);
            }
            is_finished |= self.shared.environments[position].1.is_finished();
            if let Some(error) = effects.error.take() {
                self.report(*error);
            }
            if effects.changed {
                self.shared.signal(Topic::Environment(name));
                self.wake_waiters();
            }
            if !effects.events.is_empty() || !effects.percepts.is_empty() {
                // Mail for a name that has gone is lost.
                effects.into_mail(name).for_each(|mail| _ = self.post(mail));
            }
        }
        is_finished
    }
}
