//! Meta events, which tell `^!g` plans how the state of a goal changes.

use conatus_kr_prolog::Term;

use crate::Agent;
use crate::beliefs::{Annotations, Predicate};
use crate::mind::{Event, Frame, IntentionId};
use crate::term::{Literal, Trigger};

impl Agent {
    /// For a goal that has no plan yet.
    pub(crate) fn announce_event(&mut self, event: &Event, state: &str) {
        if matches!(event.trigger, Trigger::AddGoal | Trigger::AddTest) {
            self.announce(Some(event.trigger), event.predicate, || event.whole_literal(), state);
        }
    }

    pub(crate) fn announce_top(&mut self, id: IntentionId, state: &str) {
        self.announce_all(id, self.mind.intentions.get(id).map_or(0, |intention| intention.depth()), &[state]);
    }

    pub(super) fn announce_achievement(&mut self, id: IntentionId) {
        ["achieved", "finished"].into_iter().for_each(|state| self.announce_top(id, state));
    }

    /// For a plan that is on no intention.
    pub(super) fn announce_frame(&mut self, frame: &Frame, states: &[&str]) {
        let Some(predicate) = Predicate::of(&frame.literal) else { return };
        for state in states {
            self.announce(frame.trigger, predicate, || frame.whole_literal(&frame.bindings), state);
        }
    }

    /// For each goal of an intention from the top down to some depth.
    #[inline]
    pub(crate) fn announce_all(&mut self, id: IntentionId, lowest: usize, states: &[&str]) {
        let Some(intention) = self.mind.intentions.get(id).filter(|_| self.mind.plans.has_meta_plans) else { return };
        let frames = intention
            .frames()
            .take_while(|(depth, _)| *depth >= lowest)
            .filter(|(_, frame)| frame.is_goal() || frame.repairs_planless_goal());
        let goals: Vec<_> = frames.map(|(_, frame)| (frame.trigger, frame.whole_literal(&frame.bindings))).collect();
        for (trigger, goal) in goals {
            for (state, predicate) in states.iter().zip(std::iter::repeat(Predicate::of(Literal::split(&goal).bare))) {
                predicate.into_iter().for_each(|predicate| self.announce(trigger, predicate, || goal.clone(), state));
            }
        }
    }

    fn announce(&mut self, trigger: Option<Trigger>, predicate: Predicate, goal: impl FnOnce() -> Term, state: &str) {
        let trigger = match trigger {
            Some(Trigger::AddGoal | Trigger::DeleteGoal) => Trigger::GoalState,
            Some(Trigger::AddTest | Trigger::DeleteTest) => Trigger::TestState,
            _ => return,
        };
        if self.mind.plans.candidates(trigger, predicate).is_empty() {
            return;
        }
        let goal = goal();
        let Literal { bare, annotations, .. } = Literal::split(&goal);
        let reason = Term::list([Term::structure("reason", [reason_for(state)])]);
        let state = crate::term::annotate(Term::structure("state", [Term::atom(state)]), &reason);
        let annotations = Annotations::from_list(annotations).with([state]);
        let first = self.atomic_events();
        let is_meta = |event: &&Event| matches!(event.trigger, Trigger::GoalState | Trigger::TestState);
        let position = first + self.mind.events.iter().skip(first).take_while(is_meta).count();
        self.mind.events.insert(position, Event::new(trigger, predicate, bare.clone(), annotations));
    }
}

fn reason_for(state: &str) -> Term {
    match state {
        "suspended" => Term::atom("suspend_ia"),
        "resumed" => Term::atom("resume_ia"),
        "waiting" => Term::atom("wait"),
        "failed" => Term::atom("failure"),
        _ => crate::term::string(""),
    }
}
