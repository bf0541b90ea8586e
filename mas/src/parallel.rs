//! The parallel round.
//!
//! Agents first run side by side, each as far as it gets without anything shared. Then their turns are gathered in
//! declaration order, and those that were deferred are finished. No agent can tell this from a round on one thread.

use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::begun::Begun;
use crate::directory::Directory;
use crate::system::Desk;
use crate::{Agent, AgentId, Cycle, Settings, System};

/// The threads, and the judgement of when to use them.
#[derive(Debug)]
pub(crate) struct Crew {
    settings: Settings,
    pool: Option<ThreadPool>,
    batches: Vec<Batch>,
    /// Large rounds earn it and parallel rounds spend it. So threads are ready for work that comes every few rounds,
    /// while the time lost on small rounds stays a small part of the whole.
    credit: u64,
}

/// A run of neighbouring agents, and what their turns left. The alignment keeps threads off each other's cache lines.
#[derive(Debug)]
#[repr(align(128))]
struct Batch {
    desk: Desk,
    begun: Begun,
    /// Those of the latest round.
    inferences: u64,
}

/// Work is counted in inferences, since no clock is read here.
const WORK_PER_CYCLE: u64 = 3;
/// About a third of a millisecond: several times what waking the threads and moving their data costs.
const LARGE_ROUND: u64 = 10_000;
const MOST_CREDIT: u64 = 32 * LARGE_ROUND;
/// More batches than threads, so that a thread with quick agents can take work from another.
const BATCHES_PER_THREAD: usize = 8;

impl Crew {
    pub(crate) fn new(settings: Settings) -> Crew {
        Crew { settings, pool: None, batches: Vec::new(), credit: 0 }
    }

    #[inline]
    pub(crate) fn is_worthwhile(&mut self, awake: usize) -> bool {
        let wanted = self.credit >= LARGE_ROUND || self.settings.always_parallel;
        awake > 1 && wanted && self.settings.threads > 1 && self.start()
    }

    /// Whether a round that began on one thread has proved heavy enough to share out what remains of it.
    #[inline]
    pub(crate) fn should_take_over(&mut self, inferences: u64, remaining: usize) -> bool {
        inferences >= LARGE_ROUND && remaining > 1 && self.settings.threads > 1 && self.start()
    }

    /// The inferences leave out those of the busiest agent or batch, which no further thread could have taken over.
    #[inline]
    pub(crate) fn note_work(&mut self, cycles: usize, inferences: u64) {
        let work = inferences.saturating_add(cycles as u64 * WORK_PER_CYCLE);
        if work >= LARGE_ROUND {
            self.credit = MOST_CREDIT.min(self.credit.saturating_add(work));
        }
    }

    pub(crate) fn desks(&self) -> impl Iterator<Item = &Desk> {
        self.batches.iter().map(|batch| &batch.desk)
    }

    /// If the system has no threads to give, the run goes on without them.
    fn start(&mut self) -> bool {
        if self.pool.is_none() {
            self.pool = ThreadPoolBuilder::new().num_threads(self.settings.threads).build().ok();
            self.settings.threads = self.pool.as_ref().map_or(1, ThreadPool::current_num_threads);
            let batch = || Batch { desk: Desk::new(&self.settings), begun: Begun::default(), inferences: 0 };
            self.batches = std::iter::repeat_with(batch).take(self.settings.threads * BATCHES_PER_THREAD).collect();
        }
        self.pool.is_some()
    }
}

impl System {
    pub(crate) fn run_side_by_side(&mut self, awake: &[AgentId]) {
        self.begin_side_by_side(awake, |system, begun| {
            let mut turns = begun.take();
            while let Some(agent) = turns.next_agent() {
                system.run_late_before(agent);
                match turns.move_next(&mut system.desk.outbox, &mut system.shared) {
                    Cycle::Deferred => system.take_rare_turn(agent),
                    cycle => system.end_turn(agent, cycle),
                }
            }
        });
    }

    /// Starts a round, and runs each agent that is awake as far as it gets without anything shared.
    pub(crate) fn begin_turns(&mut self, begun: &mut Begun, defers_all: bool) {
        let mut awake = std::mem::take(&mut self.awake);
        self.schedule.begin_round(self.now, &mut awake);
        self.desk.context.microseconds = self.now;
        if defers_all {
            begun.defer(&awake);
        } else if self.crew.is_worthwhile(awake.len()) {
            self.begin_side_by_side(&awake, |_, part| begun.append(part));
        } else {
            let inferences = begun.run(&awake, &mut self.agents, 0, &mut self.desk, &self.directory);
            self.crew.note_work(awake.len(), inferences);
        }
        self.ledger.progress.awake = awake.len();
        self.awake = awake;
    }

    /// `gather` gets the turns of each batch, in order.
    #[inline]
    fn begin_side_by_side(&mut self, awake: &[AgentId], mut gather: impl FnMut(&mut System, &mut Begun)) {
        let mut batches = std::mem::take(&mut self.crew.batches);
        let length = awake.len().div_ceil(batches.len());
        let (mut rest, mut first) = (self.agents.as_mut_slice(), 0);
        let mut jobs = Vec::with_capacity(batches.len());
        for (ids, batch) in awake.chunks(length).zip(&mut batches) {
            let end = ids[ids.len() - 1].0 as usize + 1;
            let agents;
            (agents, rest) = rest.split_at_mut(end - first);
            batch.desk.context.microseconds = self.now;
            jobs.push((batch, ids, agents, std::mem::replace(&mut first, end)));
        }
        if let Some(pool) = &self.crew.pool {
            let (jobs, directory) = (jobs.into_par_iter().with_max_len(1), &self.directory);
            pool.install(|| jobs.for_each(|(batch, ids, agents, first)| batch.run(ids, agents, first, directory)));
        }
        let (mut inferences, mut largest) = (0, 0);
        for batch in batches.iter_mut().take(awake.len().div_ceil(length)) {
            (inferences, largest) = (inferences + batch.inferences, largest.max(batch.inferences));
            gather(self, &mut batch.begun);
        }
        self.crew.batches = batches;
        self.crew.credit = self.crew.credit.saturating_sub(LARGE_ROUND);
        self.crew.note_work(awake.len(), inferences - largest);
    }
}

impl Batch {
    fn run(&mut self, ids: &[AgentId], agents: &mut [Box<dyn Agent>], first: usize, directory: &Directory) {
        self.inferences = self.begun.run(ids, agents, first, &mut self.desk, directory);
    }
}
