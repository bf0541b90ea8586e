//! Who has a cycle in which round. Its cost is in proportion to the agents that are awake.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use conatus_kr_prolog::hashing::{FastMap, FastSet};

use crate::{AgentId, Topic};

/// The virtual time that a round takes.
pub const ROUND_MICROSECONDS: u64 = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    flags: Vec<u8>,
    next: Vec<AgentId>,
    /// Agents that a signal has woken in time for their turn in this round.
    late: BinaryHeap<Reverse<AgentId>>,
    waiters: FastMap<Topic, FastSet<AgentId>>,
    alarms: BTreeSet<(u64, AgentId)>,
    alarm_times: FastMap<AgentId, u64>,
}

const IN_THIS_ROUND: u8 = 1;
const IN_NEXT_ROUND: u8 = 2;

impl Schedule {
    /// Another node's agent counts as woken for good, and so never enters a round.
    pub(crate) fn add(&mut self, agent: AgentId, is_present: bool) {
        self.flags.push(if is_present { 0 } else { IN_NEXT_ROUND });
        self.wake(agent);
    }

    #[inline]
    pub(crate) fn wake(&mut self, agent: AgentId) {
        let flags = &mut self.flags[agent.0 as usize];
        if *flags & IN_NEXT_ROUND == 0 {
            *flags |= IN_NEXT_ROUND;
            self.next.push(agent);
        }
    }

    pub(crate) fn anyone_awake(&self) -> bool {
        !self.next.is_empty()
    }

    /// Starts a round that has one agent in it, if this one has.
    #[inline(always)]
    pub(crate) fn begin_lone_round(&mut self) -> Option<AgentId> {
        let (&[agent], true) = (&self.next[..], self.alarms.is_empty()) else { return None };
        self.next.clear();
        self.flags[agent.0 as usize] = IN_THIS_ROUND;
        Some(agent)
    }

    /// Fills `awake` with the agents of the round that starts now, in order.
    #[inline]
    pub(crate) fn begin_round(&mut self, now: u64, awake: &mut Vec<AgentId>) {
        while let Some(&(_, agent)) = self.alarms.first().filter(|(time, _)| *time <= now) {
            self.clear_alarm(agent);
            self.wake(agent);
        }
        awake.clear();
        std::mem::swap(awake, &mut self.next);
        if !awake.is_sorted() {
            // The stable sort merges the few ordered runs that waking leaves.
            awake.sort();
        }
        awake.iter().for_each(|agent| self.flags[agent.0 as usize] = IN_THIS_ROUND);
    }

    #[inline]
    pub(crate) fn end_turn(&mut self, agent: AgentId) {
        self.flags[agent.0 as usize] &= !IN_THIS_ROUND;
        if !self.alarms.is_empty() {
            self.clear_alarm(agent);
        }
    }

    /// The next agent woken within this round, if its turn comes before that of `before`.
    #[inline]
    pub(crate) fn next_late(&mut self, before: AgentId) -> Option<AgentId> {
        self.late.peek().filter(|late| late.0 < before)?;
        self.late.pop().map(|late| late.0)
    }

    pub(crate) fn wait_on(&mut self, agent: AgentId, topic: Topic) {
        self.waiters.entry(topic).or_default().insert(agent);
    }

    /// Their order does not matter, as rounds sort them.
    pub(crate) fn take_waiters(&mut self, topic: Topic) -> impl Iterator<Item = AgentId> + use<> {
        self.waiters.remove(&topic).into_iter().flatten()
    }

    pub(crate) fn signal(&mut self, topic: Topic, by: AgentId) {
        for agent in self.take_waiters(topic) {
            let flags = &mut self.flags[agent.0 as usize];
            if agent <= by {
                self.wake(agent);
            } else if *flags & IN_THIS_ROUND == 0 {
                *flags |= IN_THIS_ROUND;
                self.late.push(Reverse(agent));
            }
        }
    }

    pub(crate) fn set_alarm(&mut self, agent: AgentId, time: u64) {
        let time = self.clear_alarm(agent).map_or(time, |earlier| earlier.min(time));
        self.alarms.insert((time, agent));
        self.alarm_times.insert(agent, time);
    }

    pub(crate) fn next_alarm(&self) -> Option<u64> {
        self.alarms.first().map(|&(time, _)| time)
    }

    /// Between rounds, gives agents new ids in the same order, and forgets those that get none.
    pub(crate) fn renumber(&mut self, new: impl Fn(AgentId) -> Option<AgentId>) {
        let mut ids = (0..).map(AgentId);
        self.flags.retain(|_| ids.next().and_then(&new).is_some());
        self.next = self.next.iter().copied().filter_map(&new).collect();
        self.waiters.values_mut().for_each(|agents| *agents = agents.iter().copied().filter_map(&new).collect());
        self.alarms = self.alarms.iter().filter_map(|&(time, agent)| Some((time, new(agent)?))).collect();
        self.alarm_times = self.alarms.iter().map(|&(time, agent)| (agent, time)).collect();
    }

    pub(crate) fn clear_alarm(&mut self, agent: AgentId) -> Option<u64> {
        let time = self.alarm_times.remove(&agent)?;
        self.alarms.remove(&(time, agent));
        Some(time)
    }
}
