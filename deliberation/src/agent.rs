//! A 2APL agent: a tree of module instances, and where its cycle stands.

use std::sync::Arc;

use conatus_kr_prolog::{Random, Symbol};
use conatus_lang::system::Semantics;
use conatus_mas::{AgentState, Cycle, Mail, Turn, Waiting};
use conatus_modules::{Forest, InstanceId, Purpose, Subtree};
use smallvec::SmallVec;

use crate::cycle::{Deliberation, Progress};
use crate::mind::{Due, Mind};
use crate::report;
use crate::runtime::Runtime;

#[derive(Clone)]
pub(crate) struct Agent {
    pub(crate) runtime: Arc<Runtime>,
    pub(crate) random: Random,
    pub(crate) state: State,
}

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) name: Symbol,
    pub(crate) forest: Forest<Mind>,
    pub(crate) main: InstanceId,
    pub(crate) environments: Arc<[Symbol]>,
    /// The instances that have something to do, breadth first. A cycle visits no others.
    pub(crate) attention: SmallVec<[InstanceId; 2]>,
    pub(crate) due: Due,
    pub(crate) progress: Progress,
    /// How many of its cycles have changed something.
    pub(crate) changes: u64,
    /// The `execute` actions under way, innermost last. Only the subtree of the last one deliberates.
    pub(crate) executions: Vec<Execution>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Execution {
    pub(crate) child: InstanceId,
    pub(crate) owner: InstanceId,
    pub(crate) plan: u64,
}

impl Agent {
    pub(crate) fn new(
        runtime: Arc<Runtime>,
        tree: Subtree<Mind>,
        environments: Arc<[Symbol]>,
        random: Random,
    ) -> Agent {
        let mut forest = Forest::new(Purpose::Active, runtime.semantics == Semantics::Thesis);
        let attention = SmallVec::from_slice(&forest.insert(tree, None));
        attention.iter().for_each(|&id| forest[id].mind.attended = true);
        let (main, progress) = (attention[0], Progress::default());
        let name = forest[main].name;
        let state = State {
            name,
            forest,
            main,
            environments,
            attention,
            due: Due::all(),
            progress,
            changes: 0,
            executions: Vec::new(),
        };
        Agent { runtime, random, state }
    }
}

impl State {
    /// Makes sure that cycles visit an instance. One that comes later than the instance at hand is still in time.
    #[inline(always)]
    pub(crate) fn attend(&mut self, id: InstanceId, due: Due) {
        self.due |= due;
        if std::mem::replace(&mut self.forest[id].mind.attended, true) {
            return;
        }
        if self.attention.is_empty() { self.attention.push(id) } else { self.attend_among_others(id) }
    }

    fn attend_among_others(&mut self, id: InstanceId) {
        let position = self.attention.partition_point(|&other| self.forest.order(other, id).is_lt());
        self.attention.insert(position, id);
        self.progress.make_room_at(position);
    }

    /// Gives mail to the instance that it names, or gives it back.
    #[inline(always)]
    pub(crate) fn deliver(&mut self, mail: Mail) -> Option<Mail> {
        let named = if mail.receiver() == self.name { Some(self.main) } else { self.forest.named(mail.receiver()) };
        let Some(id) = named else { return Some(mail) };
        let due = if matches!(mail, Mail::Message(_)) { Due::MESSAGES } else { Due::EVENTS };
        self.forest[id].mind.receive(mail);
        self.attend(id, due);
        None
    }
}

impl conatus_mas::Agent for Agent {
    fn name(&self) -> Symbol {
        self.state.name
    }

    fn aliases(&self) -> Vec<Symbol> {
        let forest = &self.state.forest;
        let children = forest[self.state.main].children().flat_map(|child| forest.descendants(child));
        children.map(|id| forest[id].name).collect()
    }

    fn environments(&self) -> &[Symbol] {
        &self.state.environments
    }

    fn receive(&mut self, mail: Mail) {
        self.state.deliver(mail);
    }

    fn cycle(&mut self, turn: &mut Turn<'_>) -> Cycle {
        turn.context.random = self.random;
        let cycle = Deliberation::new(&mut self.state, &self.runtime, turn).cycle();
        self.random = turn.context.random;
        cycle
    }

    fn waiting(&self) -> Vec<Waiting> {
        report::waiting(self)
    }

    fn state(&self) -> AgentState {
        report::state(&self.state, &self.runtime)
    }
}
