//! An agent's beliefs and plans, and its circumstance: events and intentions.

mod intention;

use std::collections::VecDeque;
use std::sync::Arc;

use conatus_kr_prolog::{Symbol, Term};
pub(crate) use intention::{
    Ask, Awaited, Extra, Frame, Handle, Intention, IntentionId, Loop, Parent, Scope, State, TimerKey, Wait,
};
use slotmap::SlotMap;

use crate::beliefs::{Annotations, BeliefBase, Predicate};
use crate::plans::PlanLibrary;
use crate::program::RuleFunction;
use crate::runtime::{Profile, Runtime};
use crate::term::Trigger;

#[derive(Clone)]
pub(crate) struct Mind {
    pub(crate) name: Symbol,
    pub(crate) runtime: Arc<Runtime>,
    pub(crate) profile: Arc<Profile>,
    pub(crate) beliefs: BeliefBase,
    pub(crate) plans: Arc<PlanLibrary>,
    pub(crate) functions: Arc<Vec<RuleFunction>>,
    /// Those of atomic intentions come first, then meta events, then the rest by age.
    pub(crate) events: VecDeque<Event>,
    /// Those of suspended goals.
    pub(crate) suspended_events: Vec<Event>,
    /// Those that `events=requeue` keeps until beliefs or plans change.
    pub(crate) postponed_events: Vec<Event>,
    pub(crate) intentions: SlotMap<IntentionId, Intention>,
    /// The round robin. Atomic intentions come first.
    pub(crate) ready: VecDeque<Handle>,
    pub(crate) atomic: Vec<IntentionId>,
    /// Whether the next cycle takes no event, because an atomic plan has just ended and its caller has that turn.
    pub(crate) is_leaving_atomic: bool,
    /// Whether it has a rule `select__option`.
    pub(crate) selects_by_rule: bool,
    pub(crate) belief_file: Option<Arc<crate::persistence::BeliefFile>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Event {
    pub(crate) trigger: Trigger,
    pub(crate) predicate: Predicate,
    /// Without annotations. Its variables are those of the plan that has raised it, or that has failed.
    pub(crate) literal: Term,
    pub(crate) annotations: Annotations,
    /// Absent from an external event.
    pub(crate) intention: Option<Handle>,
    /// For the failure of a goal that has a plan, how deep in the intention that plan is.
    pub(crate) failed_depth: Option<u32>,
}

impl Event {
    #[inline(always)]
    pub(crate) fn new(trigger: Trigger, predicate: Predicate, literal: Term, annotations: Annotations) -> Event {
        Event { trigger, predicate, literal, annotations, intention: None, failed_depth: None }
    }

    pub(crate) fn whole_literal(&self) -> Term {
        self.annotations.on(&self.literal)
    }
}

impl Mind {
    pub(crate) fn new(runtime: Arc<Runtime>, profile: Arc<Profile>) -> Mind {
        Mind {
            name: Symbol::SELF,
            runtime,
            profile,
            beliefs: BeliefBase::default(),
            plans: Arc::default(),
            functions: Arc::default(),
            events: VecDeque::new(),
            suspended_events: Vec::new(),
            postponed_events: Vec::new(),
            intentions: SlotMap::default(),
            ready: VecDeque::new(),
            atomic: Vec::new(),
            is_leaving_atomic: false,
            selects_by_rule: false,
            belief_file: None,
        }
    }

    /// The intention, unless it has gone or been interrupted since the handle was made.
    #[inline(always)]
    pub(crate) fn current(&self, handle: Handle) -> Option<&Intention> {
        self.intentions.get(handle.id).filter(|intention| intention.epoch == handle.epoch)
    }

    #[inline(always)]
    pub(crate) fn current_mut(&mut self, handle: Handle) -> Option<&mut Intention> {
        self.intentions.get_mut(handle.id).filter(|intention| intention.epoch == handle.epoch)
    }

    /// Whether an atomic plan keeps everything else out. One that is suspended, or has run to its end, does not.
    #[inline(always)]
    pub(crate) fn is_exclusive(&self) -> bool {
        !self.atomic.is_empty()
            && self.atomic.iter().filter_map(|&id| self.intentions.get(id)).any(|intention| {
                !intention.is_suspended && !matches!(intention.state, State::Holding | State::Joining { .. })
            })
    }

    #[inline]
    pub(crate) fn is_atomic(&self, handle: Option<Handle>) -> bool {
        handle.is_some_and(|handle| self.atomic.contains(&handle.id))
    }

    /// The events that are still of concern, in order.
    pub(crate) fn all_events(&self) -> impl Iterator<Item = &Event> {
        let all = self.events.iter().chain(&self.suspended_events).chain(&self.postponed_events);
        all.filter(|event| event.intention.is_none_or(|handle| self.current(handle).is_some()))
    }

    /// Where an external goal is written, if it is an initial one, or else where its first plan is.
    pub(crate) fn origin_of(&self, event: &Event) -> Option<conatus_source::Span> {
        let initial = self.profile.goal_places.iter().find(|(predicate, _)| *predicate == event.predicate);
        initial
            .map(|(_, span)| *span)
            .or_else(|| self.plans.candidates(event.trigger, event.predicate).first()?.parts.span)
    }

    /// Oldest first.
    pub(crate) fn intentions_in_order(&self) -> Vec<(IntentionId, &Intention)> {
        let mut all: Vec<_> = self.intentions.iter().collect();
        all.sort_by_key(|(_, intention)| intention.number);
        all
    }

    /// The intention that a branch belongs to, through any number of forks.
    pub(crate) fn trunk(&self, mut id: IntentionId) -> IntentionId {
        while let Some(parent) = self.intentions.get(id).and_then(|it| it.parent).filter(|parent| parent.is_fork) {
            id = parent.id;
        }
        id
    }
}
