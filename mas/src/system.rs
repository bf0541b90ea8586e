//! The system and its rounds.

use std::collections::{BTreeMap, HashSet};

use conatus_kr_prolog::{Clock, Context, Stopwatch, Symbol, Tally};
use conatus_source::{Diagnostic, Limits, Span};

use crate::directory::Directory;
use crate::ending::Stop;
use crate::parallel::Crew;
use crate::schedule::Schedule;
use crate::trace::{Traced, Tracer};
use crate::turn::{Outbox, Post, Request, Turn, unknown_receiver};
use crate::{Agent, AgentId, Cycle, Environment, Extensions, Holder, Mail, Shared};

/// The words of a warning may hold a counter, and so never repeat.
const MOST_UNPLACED: usize = 20;

/// Agents and environments that advance in rounds.
///
/// A round means one cycle of each agent, one after another in declaration order. Threads never change the result.
pub struct System {
    pub(crate) agents: Vec<Box<dyn Agent>>,
    pub(crate) directory: Directory,
    pub(crate) shared: Shared,
    pub(crate) schedule: Schedule,
    /// The desk of the calling thread. Its outbox gathers the output and the mail in transit.
    pub(crate) desk: Desk,
    pub(crate) crew: Crew,
    pub(crate) now: u64,
    pub(crate) awake: Vec<AgentId>,
    /// Whether any cycle of this round has changed something.
    pub(crate) changed: bool,
    /// Whether agents are no longer to be told of their end. Going back to a snapshot does not undo it.
    pub(crate) is_finished: bool,
    pub(crate) ledger: Ledger,
    diagnostics: Vec<Diagnostic>,
    transitions: Vec<Traced>,
}

/// What a run has amounted to so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    pub(crate) progress: Progress,
    pub(crate) stop: Option<Stop>,
    reported: HashSet<(&'static str, Option<Span>)>,
    /// Those without a place, which only their words tell apart.
    unplaced: HashSet<(String, Vec<String>)>,
    pub(crate) failed: bool,
    pub(crate) tracer: Tracer,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub limits: Limits,
    pub threads: usize,
    /// With a clock, the time spent at each place in the source is measured.
    pub clock: Option<Clock>,
    /// Whether to gather transitions.
    pub tracing: bool,
    /// Whether the run must leave no mark outside, as in a replay or a test. Agents are then never finished.
    pub rehearsal: bool,
    /// For tests: turns off all skipping and indexing.
    pub exhaustive: bool,
    /// For tests: uses the threads even for rounds that are too small to gain from them.
    pub always_parallel: bool,
}

/// What one thread needs to run cycles.
#[derive(Debug)]
pub(crate) struct Desk {
    pub(crate) context: Context,
    pub(crate) scratch: Extensions,
    pub(crate) outbox: Outbox,
}

/// What became of a call to [`System::round`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    /// Something happened, and the round counts.
    Ran,
    /// The round ran, and an environment or a program has ended the run.
    Stopped,
    /// Every agent was waiting, so the clock has jumped to the next alarm, at this many microseconds.
    Jumped(u64),
    /// Every agent is idle, and nothing is in transit.
    Idle,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub rounds: u64,
    /// How many agents the latest round started with.
    pub awake: usize,
    /// Mail that has passed between agents.
    pub messages: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            limits: Limits::default(),
            threads: 1,
            clock: None,
            tracing: false,
            rehearsal: false,
            exhaustive: false,
            always_parallel: false,
        }
    }
}

impl System {
    pub fn new(settings: Settings) -> System {
        System {
            agents: Vec::new(),
            directory: Directory::default(),
            shared: Shared::default(),
            schedule: Schedule::default(),
            desk: Desk::new(&settings),
            crew: Crew::new(settings),
            now: 0,
            awake: Vec::new(),
            changed: false,
            is_finished: settings.rehearsal,
            ledger: Ledger::default(),
            diagnostics: Vec::new(),
            transitions: Vec::new(),
        }
    }

    pub fn add_environment(&mut self, name: Symbol, environment: Box<dyn Environment>) {
        self.shared.environments.push((name, environment));
    }

    /// Sends the first percepts. It comes after all is added, and before the first round.
    pub fn start(&mut self) {
        self.hear_environments();
    }

    #[inline]
    pub fn round(&mut self) -> Round {
        if self.shared.cluster.is_some() {
            return self.round_among_nodes();
        }
        loop {
            if !self.desk.outbox.mail.is_empty() {
                self.deliver();
            }
            self.desk.context.microseconds = self.now;
            match self.schedule.begin_lone_round() {
                Some(agent) => {
                    self.ledger.progress.awake = 1;
                    self.take_turn(agent);
                }
                None => self.run_cycles(),
            }
            self.run_late_before(AgentId(u32::MAX));
            if std::mem::take(&mut self.changed) {
                return self.end_round();
            }
            if !self.schedule.anyone_awake() && self.desk.outbox.mail.is_empty() {
                return self.end_idle_round(self.schedule.next_alarm());
            }
        }
    }

    /// What agents have printed since this was last cleared, in whole lines.
    #[inline]
    pub fn output(&mut self) -> &mut String {
        &mut self.desk.outbox.text
    }

    /// The warnings and errors since this was last cleared.
    #[inline]
    pub fn diagnostics(&mut self) -> &mut Vec<Diagnostic> {
        &mut self.diagnostics
    }

    /// The transitions since this was last cleared, if the settings ask for them.
    #[inline]
    pub fn transitions(&mut self) -> &mut Vec<Traced> {
        &mut self.transitions
    }

    /// Whether an error struck that nothing handled.
    pub fn has_failed(&self) -> bool {
        self.ledger.failed
    }

    #[inline]
    pub fn progress(&self) -> Progress {
        self.ledger.progress
    }

    pub fn inferences(&self) -> u64 {
        self.desks().map(|desk| desk.context.inferences).sum()
    }

    /// The places that were timed, each with what stands there, the slowest first.
    pub fn tallies(&self) -> Vec<((Span, &'static str), Tally)> {
        let mut all = BTreeMap::<_, Tally>::new();
        for (place, tally) in self.desks().flat_map(|desk| &desk.context.stopwatch).flat_map(|watch| &watch.tallies) {
            *all.entry(*place).or_default() += *tally;
        }
        let mut all: Vec<_> = all.into_iter().collect();
        all.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.nanoseconds));
        all
    }

    /// With those that stand in for another node's.
    pub fn environments(&self) -> impl Iterator<Item = (Symbol, &dyn Environment)> {
        self.shared.environments.iter().map(|(name, environment)| (*name, environment.as_ref()))
    }

    pub fn commons(&self) -> &Extensions {
        &self.shared.commons
    }

    pub fn commons_mut(&mut self) -> &mut Extensions {
        &mut self.shared.commons
    }

    fn desks(&self) -> impl Iterator<Item = &Desk> {
        std::iter::once(&self.desk).chain(self.crew.desks())
    }

    pub(crate) fn deliver(&mut self) {
        let mut transit = std::mem::take(&mut self.desk.outbox.mail);
        self.ledger.progress.messages += transit.len() as u64;
        for (agent, mail) in transit.drain(..) {
            let agent = agent.or_else(|| self.directory.id(mail.receiver()));
            match agent.map(Holder::Agent).or_else(|| self.shared.holder(mail.receiver())) {
                Some(Holder::Agent(agent)) => {
                    self.agents[agent.0 as usize].receive(mail);
                    self.schedule.wake(agent);
                }
                Some(Holder::Commons) => self.shared.hold(mail),
                None if matches!(mail, Mail::Message(_)) => self.report(unknown_receiver(mail.receiver())),
                None => {}
            }
        }
        self.desk.outbox.mail = transit;
    }

    fn run_cycles(&mut self) {
        let mut awake = std::mem::take(&mut self.awake);
        self.schedule.begin_round(self.now, &mut awake);
        if self.crew.is_worthwhile(awake.len()) {
            self.run_side_by_side(&awake);
        } else {
            let (before, mut largest) = (self.desk.context.inferences, 0);
            for (position, &agent) in awake.iter().enumerate() {
                let start = self.desk.context.inferences;
                self.run_late_before(agent);
                self.take_turn(agent);
                largest = largest.max(self.desk.context.inferences - start);
                if self.crew.should_take_over(self.desk.context.inferences - before, awake.len() - position - 1) {
                    self.run_side_by_side(&awake[position + 1..]);
                    break;
                }
            }
            self.crew.note_work(awake.len(), self.desk.context.inferences - before - largest);
        }
        self.ledger.progress.awake = awake.len();
        self.awake = awake;
    }

    #[inline]
    pub(crate) fn run_late_before(&mut self, agent: AgentId) {
        while let Some(late) = self.schedule.next_late(agent) {
            self.take_rare_turn(late);
        }
    }

    #[inline(never)]
    pub(crate) fn take_rare_turn(&mut self, agent: AgentId) {
        self.take_turn(agent);
    }

    /// Runs or finishes a cycle with everything in reach.
    #[inline(always)]
    pub(crate) fn take_turn(&mut self, agent: AgentId) {
        let mut turn = self.desk.turn(agent, &self.directory, Some(&mut self.shared));
        let cycle = self.agents[agent.0 as usize].cycle(&mut turn);
        self.end_turn(agent, cycle);
    }

    #[inline(always)]
    pub(crate) fn end_turn(&mut self, agent: AgentId, cycle: Cycle) {
        self.schedule.end_turn(agent);
        self.changed |= cycle != Cycle::Idle;
        if cycle == Cycle::Busy {
            self.schedule.wake(agent);
        }
        if !self.desk.outbox.requests.is_empty() || !self.shared.signals.is_empty() {
            self.grant_requests(agent, cycle);
        }
    }

    #[inline(never)]
    pub(crate) fn grant_requests(&mut self, agent: AgentId, cycle: Cycle) {
        for topic in self.shared.signals.drain(..) {
            self.schedule.signal(topic, agent);
        }
        let mut requests = std::mem::take(&mut self.desk.outbox.requests);
        for request in requests.drain(..) {
            match request {
                Request::Report(diagnostic) => self.report(*diagnostic),
                Request::Trace(transition) => {
                    let (round, name) = (self.ledger.progress.rounds + 1, self.agents[agent.0 as usize].name());
                    self.transitions.push(self.ledger.tracer.link(round, name, *transition));
                }
                Request::Await(topic) if cycle != Cycle::Busy => self.schedule.wait_on(agent, topic),
                Request::Alarm(time) if cycle != Cycle::Busy => self.schedule.set_alarm(agent, time),
                Request::Stop(after, status) => self.stop_after(after, status),
                // A busy agent asks again in its next cycle, and mail was routed when the turn was gathered.
                Request::Await(_) | Request::Alarm(_) | Request::Route(..) => {}
            }
        }
        self.desk.outbox.requests = requests;
    }

    /// For diagnostics that may share a code and have no place, yet each say something else.
    pub fn report_all(&mut self, diagnostics: Vec<Diagnostic>) {
        self.ledger.failed |= diagnostics.iter().any(Diagnostic::is_error);
        self.diagnostics.extend(diagnostics);
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        let first_failure = diagnostic.is_error() && !std::mem::replace(&mut self.ledger.failed, true);
        let Ledger { reported, unplaced, .. } = &mut self.ledger;
        let has_new_words = diagnostic.span.is_none()
            && unplaced.len() < MOST_UNPLACED
            && unplaced.insert((diagnostic.message.clone(), diagnostic.hints.clone()));
        if reported.insert((diagnostic.code, diagnostic.span)) || has_new_words || first_failure {
            self.diagnostics.push(diagnostic);
        }
    }
}

impl Desk {
    pub(crate) fn new(settings: &Settings) -> Desk {
        let mut context = Context::new(settings.limits);
        (context.exhaustive, context.tracing) = (settings.exhaustive, settings.tracing);
        context.stopwatch = settings.clock.map(|clock| Box::new(Stopwatch::new(clock)));
        Desk { context, scratch: Extensions::default(), outbox: Outbox::default() }
    }

    #[inline]
    pub(crate) fn turn<'a>(
        &'a mut self,
        agent: AgentId,
        directory: &'a Directory,
        shared: Option<&'a mut Shared>,
    ) -> Turn<'a> {
        let post = Post { agent, directory, outbox: &mut self.outbox, shared };
        Turn { context: &mut self.context, scratch: &mut self.scratch, post }
    }
}

impl std::fmt::Debug for System {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("System").field("progress", &self.ledger.progress).finish_non_exhaustive()
    }
}
