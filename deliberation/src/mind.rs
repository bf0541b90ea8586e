//! The part of a module instance that deliberation owns: plans, events and the stopping condition.

use std::collections::VecDeque;
use std::sync::Arc;

use conatus_kr_prolog::hashing::{FastMap, FastSet, push_frugally};
use conatus_kr_prolog::{Bindings, SmallMap, Symbol, Term};
use conatus_mas::{Event, Mail, Message, Percepts};

use conatus_source::Span;

use crate::agenda::Agenda;
use crate::plan::{Plan, Status};
use crate::program::code::Test;
use crate::runtime::SpecificationKey;

#[derive(Clone, Debug)]
pub(crate) struct Mind {
    pub(crate) specification: SpecificationKey,
    /// Whether it is on its agent's list of instances with something to do.
    pub(crate) attended: bool,

    /// The plans that are awake, oldest first. Boxes, since plans move between here, sleep and reuse.
    pub(crate) ready: VecDeque<Box<Plan>>,
    pub(crate) plans_made: u64,
    pub(crate) messages: Vec<Message>,
    pub(crate) goal_rules: Option<Box<GoalRules>>,
    pub(crate) rare: Option<Box<Rare>>,
}

bitflags::bitflags! {
    /// Phases of the cycle that have work. The others are passed over.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Due: u8 {
        const GOAL_RULES = 1;
        const STOPPING_CONDITIONS = 1 << 1;
        const PLANS = 1 << 2;
        const EVENTS = 1 << 3;
        const REPAIRS = 1 << 4;
        const MESSAGES = 1 << 5;
    }
}

impl Due {
    #[inline(always)]
    fn when(self, condition: bool) -> Due {
        if condition { self } else { Due::empty() }
    }
}

/// The state of an instance's PG-rules.
#[derive(Clone, Debug, Default)]
pub(crate) struct GoalRules {
    pub(crate) agendas: Box<[Agenda]>,
    /// Whether the agendas have been filled since the instance was activated.
    pub(crate) filled: bool,
    /// The label of each of their plans, with the interfaced atoms that it pursues.
    pub(crate) running: SmallMap<Term, Pursuit>,
}

pub(crate) type Pursuit = Option<Box<[Term]>>;

/// What most of a million simple agents never need.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rare {
    pub(crate) sleeping: FastMap<u64, Box<Plan>>,
    /// The internal events: the numbers of plans to offer for repair.
    pub(crate) failed: Vec<u64>,
    pub(crate) events: Vec<Event>,
    /// The latest percepts of each environment, to tell which are new.
    pub(crate) percepts: SmallMap<Symbol, Arc<[Term]>>,
    pub(crate) stopping_condition: Option<StoppingCondition>,
    /// Under the platform's semantics, the names of the instances that it has made.
    pub(crate) owned: SmallMap<Symbol, ()>,
    /// In a main instance, what queries had written when the cycle was deferred. Another thread may resume it.
    pub(crate) written: String,
}

#[derive(Clone, Debug)]
pub(crate) struct StoppingCondition {
    pub(crate) test: Arc<Test>,
    /// What the test was compiled from.
    pub(crate) formula: Term,
    /// As they were at activation.
    pub(crate) bindings: Bindings,
    pub(crate) span: Span,
    pub(crate) asleep: bool,
}

impl Mind {
    pub(crate) fn new(specification: SpecificationKey, goal_rules: usize) -> Mind {
        let rules = || GoalRules { agendas: vec![Agenda::default(); goal_rules].into(), ..GoalRules::default() };
        Mind {
            specification,
            attended: false,

            ready: VecDeque::new(),
            plans_made: 0,
            messages: Vec::new(),
            goal_rules: (goal_rules > 0).then(|| Box::new(rules())),
            rare: None,
        }
    }

    pub(crate) fn rare(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }

    #[inline(always)]
    pub(crate) fn next_plan_number(&mut self) -> u64 {
        self.plans_made += 1;
        self.plans_made
    }

    #[inline(always)]
    pub(crate) fn add_plan(&mut self, mut plan: Box<Plan>) {
        plan.number = self.next_plan_number();
        if self.ready.capacity() == 0 {
            self.ready.reserve_exact(1);
        }
        self.ready.push_back(plan);
    }

    #[inline(always)]
    pub(crate) fn receive(&mut self, mail: Mail) {
        match mail {
            Mail::Message(message) => push_frugally(&mut self.messages, message),
            Mail::Event(event) => self.rare().events.push(event),
            Mail::Percepts(percepts) => self.perceive(percepts),
        }
    }

    /// 2APL has no percepts, so each that was not there before is an event.
    #[cold]
    fn perceive(&mut self, Percepts { environment, receiver, terms }: Percepts) {
        let Rare { events, percepts, .. } = self.rare();
        let before = std::mem::replace(percepts.get_or_insert_with(environment, Arc::default), terms.clone());
        let before: FastSet<&Term> = before.iter().collect();
        let new = terms.iter().filter(|term| !before.contains(term));
        events.extend(new.map(|content| Event { environment, receiver, content: content.clone() }));
    }

    /// All plans, oldest first.
    pub(crate) fn plans(&self) -> Vec<&Plan> {
        let sleeping = self.rare.iter().flat_map(|rare| rare.sleeping.values());
        let mut plans: Vec<&Plan> = self.ready.iter().chain(sleeping).map(Box::as_ref).collect();
        plans.sort_by_key(|plan| plan.number);
        plans
    }

    pub(crate) fn plan(&self, number: u64) -> Option<&Plan> {
        let asleep = self.rare.as_ref().and_then(|rare| rare.sleeping.get(&number));
        asleep.or_else(|| self.ready.get(self.ready_position(number).ok()?)).map(Box::as_ref)
    }

    /// Takes a plan out, awake or asleep. Not while the instance's plans are taking their steps.
    pub(crate) fn take_plan(&mut self, number: u64) -> Option<Box<Plan>> {
        let asleep = self.rare.as_mut().and_then(|rare| rare.sleeping.remove(&number));
        asleep.or_else(|| self.ready.remove(self.ready_position(number).ok()?))
    }

    /// Puts a plan back among those that are awake. Not while the instance's plans are taking their steps.
    pub(crate) fn restore_plan(&mut self, plan: Box<Plan>) {
        let (Ok(position) | Err(position)) = self.ready_position(plan.number);
        self.ready.insert(position, plan);
    }

    fn ready_position(&self, number: u64) -> Result<usize, usize> {
        self.ready.binary_search_by_key(&number, |plan| plan.number)
    }

    /// The phases of the next cycle that have something to look at here.
    #[inline(always)]
    pub(crate) fn due(&self) -> Due {
        let mut due = Due::PLANS.when(!self.ready.is_empty()) | Due::MESSAGES.when(!self.messages.is_empty());
        if let Some(rules) = &self.goal_rules {
            due |= Due::GOAL_RULES.when(!rules.filled || rules.agendas.iter().any(|agenda| !agenda.entries.is_empty()));
        }
        if let Some(rare) = &self.rare {
            let condition = rare.stopping_condition.as_ref();
            due |= Due::EVENTS.when(!rare.events.is_empty()) | Due::REPAIRS.when(!rare.failed.is_empty());
            due |= Due::STOPPING_CONDITIONS.when(condition.is_some_and(|condition| !condition.asleep));
        }
        due
    }

    /// Wakes everything, since what it slept on was in another forest.
    pub(crate) fn awaken(&mut self) {
        self.attended = false;
        if let Some(rare) = &mut self.rare {
            self.ready.extend(rare.sleeping.drain().map(|(_, plan)| plan));
            self.ready.make_contiguous().sort_by_key(|plan| plan.number);
            rare.failed.clear();
            rare.stopping_condition.iter_mut().for_each(|condition| condition.asleep = false);
        }
        for plan in &mut self.ready {
            plan.checked = 0;
            plan.status = if plan.status == Status::Abandoned { Status::Abandoned } else { Status::Running };
        }
        self.goal_rules.iter_mut().for_each(|rules| rules.filled = false);
    }
}
