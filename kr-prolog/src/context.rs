//! What queries draw on and leave behind. One thread keeps one context for all its agents.

use conatus_source::{Limit, Limits};

use crate::solver::Memory;
use crate::{Error, Functor, Journal, Key, Random, Result, SmallMap, Source};

#[derive(Debug, Default)]
pub struct Context {
    pub limits: Limits,
    /// The stream of the agent whose turn it is.
    pub random: Random,
    /// Virtual time.
    pub microseconds: u64,
    /// Turns off indexes and short cuts, for the runs that the fast ones are checked against.
    pub exhaustive: bool,
    /// What queries have asserted and retracted. Whoever owns the bases applies it.
    pub journal: Journal,
    /// What queries have written.
    pub output: String,
    /// Inferences made by all queries so far.
    pub inferences: u64,
    /// The value of `inferences` at which the running query strikes its limit.
    pub(crate) allowance: u64,
    pub(crate) spare: Vec<Memory<'static>>,
    reads: Vec<Read>,
    whole_reads: SmallMap<(Source, Functor), ()>,
    volatile: bool,
    volatile_count: u64,
}

/// One look at a table. A query's answer stays the same until a clause that fits one of its reads comes or goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Read {
    pub source: Source,
    pub predicate: Functor,
    pub key: Key,
}

/// After this many reads only predicates are noted, which bounds the record of a long search.
const KEYED_READS: usize = 48;

impl Context {
    pub fn new(limits: Limits) -> Context {
        Context { limits, ..Context::default() }
    }

    /// Gives the next query, or the parts of the next test together, a full allowance of inferences.
    #[inline]
    pub fn begin_query(&mut self) {
        self.allowance = self.inferences.saturating_add(self.limits.inferences);
    }

    #[inline]
    pub fn count_inference(&mut self) -> Result<()> {
        self.inferences += 1;
        if self.inferences > self.allowance { Err(Error::limit(Limit::Inferences)) } else { Ok(()) }
    }

    /// Starts a new record of reads.
    #[inline]
    pub fn forget_reads(&mut self) {
        if self.reads.len() >= KEYED_READS {
            self.whole_reads.clear();
        }
        self.reads.clear();
        self.volatile = false;
    }

    /// Everything read since [`Self::forget_reads`], unless running again might give another result regardless.
    #[inline]
    pub fn reads(&self) -> Option<&[Read]> {
        (!self.volatile && !self.exhaustive).then_some(&self.reads)
    }

    #[inline]
    pub(crate) fn notes_keys(&self) -> bool {
        self.reads.len() < KEYED_READS
    }

    #[inline]
    pub fn note_read(&mut self, source: Source, predicate: Functor, key: Key) {
        if self.notes_keys() {
            self.reads.push(Read { source, predicate, key });
        } else if self.whole_reads.insert_new((source, predicate), ()) {
            self.reads.push(Read { source, predicate, key: Key::ANY });
        }
    }

    /// Notes that a query drew on chance or the clock, or had an effect.
    pub fn note_volatile(&mut self) {
        self.volatile = true;
        self.volatile_count += 1;
    }

    /// Notes that a result depends on something that reads do not cover.
    pub fn note_unwatched(&mut self) {
        self.volatile = true;
    }

    /// Grows whenever a query draws on chance or the clock, or has an effect.
    #[inline]
    pub fn volatile_count(&self) -> u64 {
        self.volatile_count
    }
}
