//! Meta events, which tell `^!g` plans how the state of a goal changes.

use conatus_kr_prolog::Term;

use crate::Agent;
use crate::beliefs::{Annotations, Predicate};
use crate::mind::{Event, IntentionId};
use crate::term::{Literal, Trigger};

impl Agent {
    /// For a goal that has no plan yet.
    pub(crate) fn announce_event(&mut self, event: &Event, state: &str) {
        self.announce(Some(event.trigger), event.predicate, || event.whole_literal(), state);
    }

    pub(super) fn announce_top(&mut self, id: IntentionId, state: &str) {
        self.announce_all(id, self.mind.intentions.get(id).map_or(0, |intention| intention.depth()), &[state]);
    }

    /// For each goal of an intention from the top down to some depth.
    #[inline]
    pub(crate) fn announce_all(&mut self, id: IntentionId, lowest: usize, states: &[&str]) {
        let Some(intention) = self.mind.intentions.get(id).filter(|_| self.mind.plans.has_meta_plans) else { return };
        let frames = intention.frames().take_while(|(depth, _)| *depth >= lowest).filter(|(_, frame)| frame.is_goal());
        let goals: Vec<_> = frames.map(|(_, frame)| (frame.trigger, frame.whole_literal(&frame.bindings))).collect();
        for (trigger, goal) in goals {
            for (state, predicate) in states.iter().zip(std::iter::repeat(Predicate::of(Literal::split(&goal).bare))) {
                predicate.into_iter().for_each(|predicate| self.announce(trigger, predicate, || goal.clone(), state));
            }
        }
    }

    fn announce(&mut self, trigger: Option<Trigger>, predicate: Predicate, goal: impl FnOnce() -> Term, state: &str) {
        let trigger = match trigger {
            Some(Trigger::AddGoal) => Trigger::GoalState,
            Some(Trigger::AddTest) => Trigger::TestState,
            _ => return,
        };
        if self.mind.plans.candidates(trigger, predicate).is_empty() {
            return;
        }
        let goal = goal();
        let Literal { bare, annotations, .. } = Literal::split(&goal);
        let annotations = Annotations::from_list(annotations).with([Term::structure("state", [Term::atom(state)])]);
        let first = self.atomic_events();
        let is_meta = |event: &&Event| matches!(event.trigger, Trigger::GoalState | Trigger::TestState);
        let position = first + self.mind.events.iter().skip(first).take_while(is_meta).count();
        self.mind.events.insert(position, Event::new(trigger, predicate, bare.clone(), annotations));
    }
}
