//! Sleepers, filed under what they read, so that a change finds just those that it can affect.

use crate::hashing::{FastMap, mix};
use crate::{Functor, Key, Read, Source, Term};
use slotmap::SlotMap;
use smallvec::SmallVec;

slotmap::new_key_type! {
    /// One sleep of one sleeper.
    pub struct Ticket;
}

/// Everything is filed by hash. A collision wakes a sleeper in vain, which changes nothing.
#[derive(Clone, Debug)]
pub struct Watches<Sleeper> {
    sleepers: SlotMap<Ticket, Sleeper>,
    predicates: FastMap<u64, Watched>,
    /// Waking a sleeper leaves its ticket in its other lists. They are swept when this many more have been filed.
    until_sweep: usize,
    /// One bit for each class of predicates that has a list, so that most changes look nothing up.
    filter: u64,
}

#[derive(Clone, Debug, Default)]
struct Watched {
    /// The sets of arguments that reads have had bound.
    masks: SmallVec<[u32; 4]>,
    lists: FastMap<u64, SmallVec<[Ticket; 2]>>,
}

const FEWEST_BETWEEN_SWEEPS: usize = 128;
const SMALL: usize = 32;

impl<Sleeper> Default for Watches<Sleeper> {
    fn default() -> Self {
        Watches {
            sleepers: SlotMap::default(),
            predicates: FastMap::default(),
            until_sweep: FEWEST_BETWEEN_SWEEPS,
            filter: 0,
        }
    }
}

impl<Sleeper> Watches<Sleeper> {
    pub fn add(&mut self, sleeper: Sleeper) -> Ticket {
        self.until_sweep = self.until_sweep.saturating_sub(1);
        self.sleepers.insert(sleeper)
    }

    pub fn file(&mut self, ticket: Ticket, reads: &[Read]) {
        for read in reads {
            let subject = subject(read.source, read.predicate);
            let watched = self.predicates.entry(subject).or_default();
            self.filter |= bit(subject);
            if !watched.masks.contains(&read.key.mask) {
                watched.masks.push(read.key.mask);
            }
            let list = watched.lists.entry(read.key.digest).or_default();
            if list.last() != Some(&ticket) {
                list.push(ticket);
            }
        }
        self.until_sweep = self.until_sweep.saturating_sub(reads.len());
    }

    pub fn cancel(&mut self, ticket: Ticket) {
        self.sleepers.remove(ticket);
    }

    #[inline(always)]
    pub fn may_concern(&self, source: Source, predicate: Functor) -> bool {
        self.filter & bit(subject(source, predicate)) != 0
    }

    /// Wakes those whose reads fit a clause head or an atom. `None` fits every read of the predicate.
    pub fn wake(&mut self, source: Source, predicate: Functor, atom: Option<&Term>, woken: &mut impl FnMut(Sleeper)) {
        let Some(Watched { masks, lists }) = self.predicates.get_mut(&subject(source, predicate)) else { return };
        if lists.is_empty() {
            // Its bit is cleared too, unless finding out whether others share it would take long.
            self.predicates.remove(&subject(source, predicate));
            if self.predicates.capacity() <= SMALL {
                self.refresh_filter();
            }
            return;
        }
        let mut wake = |list: SmallVec<[Ticket; 2]>| {
            list.into_iter().filter_map(|ticket| self.sleepers.remove(ticket)).for_each(&mut *woken);
        };
        for &mask in masks.iter() {
            match atom.map(|atom| Key::masked(atom, mask)).filter(|key| key.mask == mask) {
                Some(key) => lists.remove(&key.digest).into_iter().for_each(&mut wake),
                None => return std::mem::take(lists).into_values().for_each(wake),
            }
        }
    }

    pub fn needs_sweep(&self) -> bool {
        self.until_sweep == 0
    }

    /// Forgets spent tickets, and sleepers that no longer exist.
    pub fn sweep(&mut self, exists: impl Fn(&Sleeper) -> bool) {
        self.sleepers.retain(|_, sleeper| exists(sleeper));
        let mut live = self.sleepers.capacity();
        self.predicates.retain(|_, watched| {
            watched.lists.retain(|_, list| {
                list.retain(|ticket| self.sleepers.contains_key(*ticket));
                live += list.len();
                !list.is_empty()
            });
            !watched.lists.is_empty()
        });
        self.until_sweep = live.max(FEWEST_BETWEEN_SWEEPS);
        self.refresh_filter();
    }

    fn refresh_filter(&mut self) {
        self.filter = self.predicates.keys().fold(0, |filter, &subject| filter | bit(subject));
    }
}

#[inline]
fn bit(subject: u64) -> u64 {
    1 << (subject >> 58)
}

#[inline]
fn subject(source: Source, predicate: Functor) -> u64 {
    mix(source.0, predicate.digest())
}
