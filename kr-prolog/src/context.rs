//! What queries draw on and leave behind. One thread keeps one context for all its agents.

use conatus_source::{Limit, Limits};

use crate::solver::Memory;
use crate::{Error, Functor, Journal, Key, Random, Result, SmallMap, Source, Stopwatch};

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
    /// Whether agents report their transitions.
    pub tracing: bool,
    pub stopwatch: Option<Box<Stopwatch>>,
    /// The value of `inferences` at which the running query strikes its limit.
    pub(crate) allowance: u64,
    pub(crate) spare: Vec<Memory<'static>>,
    reads: Vec<Read>,
    whole_reads: SmallMap<(Source, Functor), ()>,
    recording: bool,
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

    /// Starts a new attempt, and with `recording` a record of its reads. Most attempts succeed, and need none.
    #[inline]
    pub fn begin_attempt(&mut self, recording: bool) {
        (self.recording, self.volatile) = (recording || self.exhaustive, self.exhaustive);
        if self.recording {
            self.reads.clear();
            self.whole_reads.clear();
        }
    }

    /// Everything that the attempt has read, if that was recorded and is all that its result depends on.
    #[inline]
    pub fn reads(&self) -> Option<&[Read]> {
        (self.recording && !self.volatile).then_some(&self.reads)
    }

    /// Whether the attempt would go the same way again on the same beliefs and goals.
    #[inline]
    pub fn is_steady(&self) -> bool {
        !self.volatile
    }

    #[inline]
    pub fn is_recording(&self) -> bool {
        self.recording
    }

    #[inline]
    pub(crate) fn notes_keys(&self) -> bool {
        self.recording && self.reads.len() < KEYED_READS
    }

    #[inline(always)]
    pub fn note_read(&mut self, source: Source, predicate: Functor, key: Key) {
        if self.recording {
            self.record(Read { source, predicate, key });
        }
    }

    fn record(&mut self, read: Read) {
        if self.notes_keys() {
            self.reads.push(read);
        } else if self.whole_reads.insert_new((read.source, read.predicate), ()) {
            self.reads.push(Read { key: Key::ANY, ..read });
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
