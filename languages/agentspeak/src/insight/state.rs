//! An agent's state for the dump, the closing summary and the inspector.

use conatus_kr_prolog::Symbol;
use conatus_mas::{AgentState, Attitude, ModuleView, PlanView, Waiting};

use super::{goal_text, step_text, text};
use crate::Agent;
use crate::cycle::Timer;
use crate::mind::{Awaited, Intention, State};
use crate::reasoning::{SHOWN, substitute};
use crate::term::Trigger;
use crate::write::{abridged, show};

/// How many beliefs a view lists, and how many plans of one intention.
const MOST_BELIEFS: usize = 2_000;
const MOST_FRAMES: usize = 20;

impl Agent {
    pub(crate) fn dumped(&self) -> AgentState {
        let beliefs = self.mind.beliefs.entries().map(|(predicate, belief)| belief.to_clause(predicate));
        AgentState {
            beliefs: beliefs.map(|belief| show(&belief.term, &belief.names).without_braces().to_string()).collect(),
            goals: self.desires().into_iter().map(|goal| goal.text).collect(),
            plans: self
                .mind
                .intentions_in_order()
                .into_iter()
                .map(|(_, intention)| intention_text(intention))
                .collect(),
            modules: Vec::new(),
        }
    }

    pub(crate) fn unfinished(&self) -> Vec<Waiting> {
        let intentions = self.mind.intentions_in_order().into_iter().filter_map(|(id, intention)| {
            let step = intention.frames().find_map(|(_, frame)| frame.step()?.span).or(intention.top.plan.parts.span);
            let is_held_up = self.mind.is_exclusive() && !self.mind.atomic.contains(&id);
            let reason = waiting_for(intention).or(is_held_up.then(|| "waits for an atomic plan to end".into()))?;
            Some(Waiting { module: None, span: step, text: format!("`{}` {reason}", goal_text(intention.frame(0))) })
        });
        let kept =
            [(&self.mind.suspended_events, "is suspended"), (&self.mind.postponed_events, "has no plan that applies")];
        let events = kept.into_iter().flat_map(|(events, reason)| {
            events.iter().filter(|event| event.intention.is_none()).map(move |event| {
                let text = format!("`{}{}` {reason}", event.trigger.sign(), abridged(&event.literal, &[], SHOWN));
                Waiting { module: None, span: self.mind.origin_of(event), text }
            })
        });
        intentions.chain(events).collect()
    }

    pub(super) fn module_view(&self) -> ModuleView {
        let attitude = |(predicate, belief): (_, &crate::beliefs::Belief)| {
            let belief = belief.to_clause(predicate);
            let text = text(&belief.term, &belief.names);
            let text = text
                .strip_prefix('{')
                .and_then(|it| it.strip_suffix('}'))
                .map_or(text.clone(), |rule| rule.trim().into());
            Attitude { text, from: None, on_demand: false, span: belief.span }
        };
        let plan = |(_, intention): (_, &Intention)| PlanView {
            number: intention.number,
            text: intention_text(intention),
            step: intention.top.step().and_then(|step| step.span),
            purpose: Some(goal_text(intention.frame(0))),
            waiting: waiting_for(intention),
        };
        ModuleView {
            name: self.mind.name,
            specification: self.mind.profile.specification,
            parent: None,
            scope: self.mind.name,
            interface: Vec::new(),
            beliefs: self.mind.beliefs.entries().take(MOST_BELIEFS).map(attitude).collect(),
            unlisted_beliefs: self.mind.beliefs.entries().skip(MOST_BELIEFS).count(),
            goals: self.desires(),
            plans: self.mind.intentions_in_order().into_iter().map(plan).collect(),
        }
    }

    /// The goals of its intentions, outermost first, then those that are pending, then those that `.at` will post.
    fn desires(&self) -> Vec<Attitude> {
        let frames = self.mind.intentions_in_order().into_iter().flat_map(|(_, intention)| intention.frames().rev());
        let intended = frames.filter(|(_, frame)| frame.trigger == Some(Trigger::AddGoal));
        let intended = intended.map(|(_, frame)| (substitute(&frame.bindings, &frame.literal), frame.plan.parts.span));
        let pending = self.mind.all_events().filter(|event| event.trigger == Trigger::AddGoal);
        let pending = pending.map(|event| (event.literal.clone(), self.mind.origin_of(event)));
        let planned = self.waits.timers().filter_map(|timer| match timer {
            Timer::Raise(Trigger::AddGoal, goal) => Some((goal.clone(), None)),
            _ => None,
        });
        let attitude = |(goal, span): (conatus_kr_prolog::Term, _)| Attitude {
            text: text(&goal.normalised(), &[]),
            from: None,
            on_demand: false,
            span,
        };
        intended.chain(pending).chain(planned).map(attitude).collect()
    }
}

/// Each plan with what is left of it, innermost first.
fn intention_text(intention: &Intention) -> String {
    let plan = |(_, frame): (_, &crate::mind::Frame)| {
        let rest = frame.step().map(|step| text(&substitute(&frame.bindings, &step.rest), &frame.plan.names));
        format!(
            "{} <- {}",
            goal_text(frame),
            rest.as_deref().map_or("true", |rest| rest
                .trim_start_matches('{')
                .strip_suffix('}')
                .unwrap_or(rest)
                .trim())
        )
    };
    let mut plans: Vec<String> = intention.frames().take(MOST_FRAMES).map(plan).collect();
    plans.extend(intention.depth().checked_sub(MOST_FRAMES).map(|more| format!("… and {} more", more + 1)));
    plans.join(" / ")
}

/// As a phrase that follows the name of the goal.
pub(super) fn waiting_for(intention: &Intention) -> Option<String> {
    let top = &intention.top;
    let shown = |term| abridged(&substitute(&top.bindings, term), &top.plan.names, SHOWN);
    Some(match &intention.state {
        _ if intention.is_suspended => "is suspended".into(),
        State::Waiting(wait) => match &wait.awaited {
            Awaited::Time => format!("waits for {} ms to pass", wait.limit.map_or(0.0, |limit| limit.0)),
            Awaited::Event(trigger, literal) => format!("waits for the event `{}{}`", trigger.sign(), shown(literal)),
            Awaited::Condition(condition) => format!("waits until `{}`", shown(condition)),
            Awaited::Answer(ask) => {
                let names: Vec<String> = ask.receivers.iter().take(MOST_FRAMES).map(Symbol::to_string).collect();
                format!("waits for {} to answer `{}`", names.join(", "), abridged(&ask.question, &[], SHOWN))
            }
        },
        State::Acting => format!("waits for the result of `{}`", step_text(top)),
        State::Joining { .. } => "waits for its branches".into(),
        State::Holding => format!("waits for its goal condition `{}`", shown(&top.plan.parts.condition)),
        State::Ready | State::Parked | State::Raised => return None,
    })
}
