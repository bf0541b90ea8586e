//! Where a run spends its time, by place in the source.

use conatus_source::Span;

use crate::Context;
use crate::hashing::FastMap;

/// Nanoseconds since any fixed moment. It is passed in, and nothing but the tallies depends on it.
pub type Clock = fn() -> u64;

#[derive(Debug)]
pub struct Stopwatch {
    clock: Clock,
    /// By place, and by what stands there, such as `guard`.
    pub tallies: FastMap<(Span, &'static str), Tally>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub attempts: u64,
    pub inferences: u64,
    pub nanoseconds: u64,
}

/// The start of something that is being timed.
#[derive(Clone, Copy, Debug)]
pub struct Lap {
    inferences: u64,
    nanoseconds: u64,
}

impl Stopwatch {
    pub fn new(clock: Clock) -> Stopwatch {
        Stopwatch { clock, tallies: FastMap::default() }
    }
}

impl Context {
    #[inline(always)]
    pub fn is_timed(&self) -> bool {
        self.stopwatch.is_some()
    }

    #[inline(always)]
    pub fn start_lap(&self) -> Option<Lap> {
        self.stopwatch.as_ref().map(|stopwatch| Lap { inferences: self.inferences, nanoseconds: (stopwatch.clock)() })
    }

    #[inline(always)]
    pub fn end_lap(&mut self, lap: Option<Lap>, place: Span, what: &'static str) {
        if let Some(lap) = lap {
            self.tally(lap, place, what);
        }
    }

    #[cold]
    fn tally(&mut self, lap: Lap, place: Span, what: &'static str) {
        let Some(Stopwatch { clock, tallies }) = self.stopwatch.as_deref_mut() else { return };
        let (inferences, nanoseconds) = (self.inferences - lap.inferences, clock().saturating_sub(lap.nanoseconds));
        *tallies.entry((place, what)).or_default() += Tally { attempts: 1, inferences, nanoseconds };
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.attempts += other.attempts;
        self.inferences += other.inferences;
        self.nanoseconds += other.nanoseconds;
    }
}
