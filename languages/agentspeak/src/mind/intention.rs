//! An intention: a stack of partly executed plans.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Mark, Renaming, Symbol, Term, Ticket};

use crate::beliefs::Annotations;
use crate::plans::{Plan, Step};
use crate::reasoning::{substitute, unify};
use crate::term::Trigger;

slotmap::new_key_type! {
    pub(crate) struct IntentionId;
}

/// What queues and timers hold of an intention. An interruption makes all its handles stale, so none is searched for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Handle {
    pub(crate) id: IntentionId,
    pub(crate) epoch: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Intention {
    pub(crate) top: Frame,
    pub(crate) below: Vec<Frame>,
    /// Counts from 1 in its agent.
    pub(crate) number: u64,
    pub(crate) epoch: u32,
    /// How many of its plans are atomic. A branch counts its trunk's as one.
    pub(crate) atomic_plans: u32,
    pub(crate) state: State,
    pub(crate) is_suspended: bool,
    pub(crate) parent: Option<Parent>,
}

#[derive(Clone, Debug)]
pub(crate) enum State {
    /// It is in the round robin, or running.
    Ready,
    /// It would be ready if it were not suspended.
    Parked,
    /// Its event is pending.
    Raised,
    Waiting(Box<Wait>),
    /// Its step needs what agents share, or the result of its action is pending.
    Acting,
    Joining {
        remaining: usize,
    },
    /// Its body has ended, and its goal condition does not hold yet.
    Holding,
}

#[derive(Clone, Debug)]
pub(crate) struct Wait {
    pub(crate) awaited: Awaited,
    pub(crate) since: u64,
    /// Orders the waits of an agent by when they began.
    pub(crate) number: u64,
    /// In milliseconds, with the timer.
    pub(crate) limit: Option<(f64, TimerKey)>,
    /// What takes the time that has passed.
    pub(crate) elapsed: Option<Term>,
    pub(crate) ticket: Option<Ticket>,
}

/// The time, and a number that orders timers of the same time.
pub(crate) type TimerKey = (u64, u64);

#[derive(Clone, Debug)]
pub(crate) enum Awaited {
    Time,
    Event(Trigger, Term),
    Condition(Term),
    Answer(Ask),
}

#[derive(Clone, Debug)]
pub(crate) struct Ask {
    pub(crate) number: u64,
    pub(crate) question: Term,
    /// Those who have not answered yet.
    pub(crate) receivers: Vec<Symbol>,
    /// The answers so far, if a list was asked.
    pub(crate) answers: Option<Vec<Term>>,
    pub(crate) pattern: Term,
    /// Whether an answer gets the replier for its source.
    pub(crate) notes_source: bool,
    /// Whether a list holds several answers, and is not one answer.
    pub(crate) is_for_many: bool,
}

/// The plan that a branch has forked from, or whose sub-plan reacts to a belief.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parent {
    pub(crate) id: IntentionId,
    pub(crate) depth: usize,
    pub(crate) is_fork: bool,
}

/// An intended means.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) plan: Arc<Plan>,
    pub(crate) bindings: Bindings,
    pub(crate) position: u32,
    /// Absent from a branch, and from a body that a variable has stood for.
    pub(crate) trigger: Option<Trigger>,
    /// The literal of its event, with this frame's variables.
    pub(crate) literal: Term,
    pub(crate) annotations: Annotations,
    pub(crate) extra: Option<Box<Extra>>,
}

/// What most frames do without.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extra {
    /// Each unbound variable of the caller, with what stands for it here.
    pub(crate) links: Vec<(usize, Term)>,
    /// Its bindings before its body ran, to which a failure returns.
    pub(crate) start: Option<Mark>,
    pub(crate) loops: Vec<Loop>,
    /// For a failure plan, the depth of the plan that has failed.
    pub(crate) repairs: Option<usize>,
    /// Where its subgoals look for plans first.
    pub(crate) scope: Option<Arc<Scope>>,
    /// Whether its goal condition and its sub-plans are in force.
    pub(crate) is_overseeing: bool,
    pub(crate) children: Vec<IntentionId>,
    pub(crate) deadline: Option<TimerKey>,
}

#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub(crate) position: u32,
    pub(crate) mark: Mark,
    /// For `for`: the variables of its formula, and their values in the remaining solutions, the next one last.
    pub(crate) variables: Term,
    /// Each has the number of conjuncts that it satisfies.
    pub(crate) solutions: Vec<(Term, usize)>,
}

/// A plan with sub-plans, and what its trigger and context have bound.
#[derive(Debug)]
pub(crate) struct Scope {
    pub(crate) plan: Arc<Plan>,
    pub(crate) bindings: Bindings,
    pub(crate) outer: Option<Arc<Scope>>,
}

impl Intention {
    #[inline(always)]
    pub(crate) fn handle(&self, id: IntentionId) -> Handle {
        Handle { id, epoch: self.epoch }
    }

    /// That of its top plan, counted from zero.
    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.below.len()
    }

    pub(crate) fn frame(&self, depth: usize) -> &Frame {
        self.below.get(depth).unwrap_or(&self.top)
    }

    pub(crate) fn frame_mut(&mut self, depth: usize) -> &mut Frame {
        self.below.get_mut(depth).unwrap_or(&mut self.top)
    }

    /// With their depths, innermost first.
    pub(crate) fn frames(&self) -> impl DoubleEndedIterator<Item = (usize, &Frame)> {
        (0..self.depth() + 1).rev().map(|depth| (depth, self.frame(depth)))
    }
}

impl Frame {
    #[inline(always)]
    pub(crate) fn step(&self) -> Option<&Step> {
        self.plan.code.get(self.position as usize)
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self) {
        self.position = self.step().map_or(self.position, |step| step.next);
    }

    pub(crate) fn extra_mut(&mut self) -> &mut Extra {
        self.extra.get_or_insert_default()
    }

    pub(crate) fn is_goal(&self) -> bool {
        matches!(self.trigger, Some(Trigger::AddGoal | Trigger::AddTest))
    }

    /// Whether it is the failure plan of a goal that never had a plan, and so stands for that goal.
    pub(crate) fn repairs_planless_goal(&self) -> bool {
        matches!(self.trigger, Some(Trigger::DeleteGoal | Trigger::DeleteTest))
            && self.extra.as_ref().is_none_or(|extra| extra.repairs.is_none())
    }

    /// The literal of its event as it now stands, with its annotations.
    pub(crate) fn whole_literal(&self, bindings: &Bindings) -> Term {
        substitute(bindings, &self.annotations.on(&self.literal))
    }

    /// What it has found for the variables of its caller.
    #[inline]
    pub(crate) fn results(&self) -> Vec<(usize, Term)> {
        let links = self.extra.iter().flat_map(|extra| &extra.links);
        links.map(|(slot, term)| (*slot, substitute(&self.bindings, term))).collect()
    }

    #[inline]
    pub(crate) fn take_results(&mut self, results: Vec<(usize, Term)>) {
        let mut renaming = Renaming::default();
        for (slot, value) in results {
            let (value, mark) = (self.bindings.import(&value, &mut renaming), self.bindings.mark());
            // Two branches may have bound one variable differently, and then the first has it.
            if slot < self.bindings.count() && !unify(&mut self.bindings, &Term::Variable(slot), &value) {
                self.bindings.undo(mark);
            }
        }
    }
}
