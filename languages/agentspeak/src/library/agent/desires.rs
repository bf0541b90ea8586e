//! Dropping, ending, suspending and resuming goals (section 8.1 of the book).

use conatus_kr_prolog::{Bindings, Renaming, Term};
use conatus_mas::Turn;

use crate::Agent;
use crate::beliefs::Predicate;
use crate::cycle::Timer;
use crate::failure::{Failure, Result};
use crate::library::Action;
use crate::mind::{Event, IntentionId, State};
use crate::reasoning::{Query, unify};
use crate::term::{Literal, Trigger};

pub(in crate::library) const ACTIONS: &[Action] = &[
    Action::once(".drop_event", 1..=1, |query, arguments| change(query, arguments, drop_events)),
    Action::once(".drop_intention", 0..=1, |query, arguments| change(query, arguments, drop_intentions)),
    Action::once(".drop_desire", 0..=1, |query, arguments| change(query, arguments, drop_desires)),
    Action::once(".drop_future_intention", 1..=1, |query, arguments| change(query, arguments, drop_future)),
    Action::once(".drop_all_events", 0..=0, |query, _| drop_all(query, true, false)),
    Action::once(".drop_all_intentions", 0..=0, |query, _| drop_all(query, false, true)),
    Action::once(".drop_all_desires", 0..=0, |query, _| drop_all(query, true, true)),
    Action::once(".succeed_goal", 1..=1, |query, arguments| change(query, arguments, succeed)),
    Action::once(".fail_goal", 1..=2, |query, arguments| change(query, arguments, fail)),
    Action::once(".suspend", 0..=1, |query, arguments| change(query, arguments, suspend)),
    Action::once(".resume", 1..=1, |query, arguments| change(query, arguments, resume)),
    Action::once(".done", 0..=0, done),
];

/// The goals that an action is for. With no argument, that is the running intention.
struct Goals {
    pattern: Option<Term>,
    running: Option<IntentionId>,
}

fn change(query: &mut Query<'_>, arguments: &[Term], change: fn(&mut Agent, &Goals, &mut Turn<'_>)) -> Result<bool> {
    let pattern = arguments.first().map(|goal| query.literal_in(goal).cloned()).transpose()?;
    let goals = Goals { pattern, running: query.site.intention };
    query.defer_surely(move |agent, turn| change(agent, &goals, turn));
    Ok(true)
}

impl Goals {
    fn matches(&self, literal: &Term, whole: impl FnOnce() -> Term) -> bool {
        let Some(pattern) = &self.pattern else { return false };
        if Predicate::of(Literal::split(pattern).bare).is_some_and(|wanted| Some(wanted) != Predicate::of(literal)) {
            return false;
        }
        let mut bindings = Bindings::default();
        let [pattern, goal] = [pattern, &whole()].map(|term| bindings.import(term, &mut Renaming::default()));
        unify(&mut bindings, &pattern, &goal)
    }

    fn is_event(&self, event: &Event) -> bool {
        event.trigger == Trigger::AddGoal && self.matches(&event.literal, || event.whole_literal())
    }

    /// The depth of the outermost such goal in an intention.
    fn depth_in(&self, agent: &Agent, id: IntentionId) -> Option<usize> {
        let intention = agent.mind.intentions.get(id)?;
        if self.pattern.is_none() {
            return (self.running == Some(id)).then_some(0);
        }
        let mut goals = intention.frames().rev().filter(|(_, frame)| frame.trigger == Some(Trigger::AddGoal));
        goals
            .find(|(_, frame)| self.matches(&frame.literal, || frame.whole_literal(&frame.bindings)))
            .map(|(depth, _)| depth)
    }

    /// In Jason the first match binds the pattern, and programs use `.resume(g(_))` to let one goal go at a time.
    fn narrowed(&self, agent: &Agent, is_suspended: bool) -> Goals {
        let all = agent.mind.intentions_in_order();
        let mut alike = all.iter().filter(|(_, it)| it.is_suspended == is_suspended);
        let first = alike.find_map(|(id, it)| Some(it.frame(self.depth_in(agent, *id)?)));
        let narrow = |pattern: &Term| {
            let Some(frame) = first else { return pattern.clone() };
            let (mut bindings, goal) = (Bindings::default(), frame.whole_literal(&frame.bindings));
            let [pattern, goal] = [pattern, &goal].map(|term| bindings.import(term, &mut Renaming::default()));
            unify(&mut bindings, &pattern, &goal);
            crate::reasoning::substitute(&bindings, &pattern)
        };
        Goals { pattern: self.pattern.as_ref().map(narrow), running: self.running }
    }

    /// Visits the intentions that have such a goal, oldest first. A visit may end or change those that follow.
    fn each_intention(&self, agent: &mut Agent, mut visit: impl FnMut(&mut Agent, IntentionId, usize)) {
        for id in agent.mind.intentions_in_order().into_iter().map(|(id, _)| id).collect::<Vec<_>>() {
            self.depth_in(agent, id).into_iter().for_each(|depth| visit(agent, id, depth));
        }
    }
}

/// Takes pending events out of every queue.
fn take_events(agent: &mut Agent, mut is_wanted: impl FnMut(&Event) -> bool) -> Vec<Event> {
    let mind = &mut agent.mind;
    let (mut taken, kept): (Vec<_>, Vec<_>) = std::mem::take(&mut mind.events).into_iter().partition(&mut is_wanted);
    mind.events = kept.into();
    taken.extend(mind.suspended_events.extract_if(.., |event| is_wanted(event)));
    taken.extend(mind.postponed_events.extract_if(.., |event| is_wanted(event)));
    taken.retain(|event| event.intention.is_none_or(|handle| mind.current(handle).is_some()));
    taken
}

fn discard(agent: &mut Agent, events: Vec<Event>, turn: &mut Turn<'_>) {
    for event in events {
        if turn.context.tracing && event.trigger == Trigger::AddGoal {
            agent.note_effect(conatus_mas::EffectKind::Dropped, &event.literal);
        }
        ["dropped", "finished"].into_iter().for_each(|state| agent.announce_event(&event, state));
        event.intention.into_iter().for_each(|handle| agent.drop_intention(handle.id, turn));
    }
}

fn drop_events(agent: &mut Agent, goals: &Goals, turn: &mut Turn<'_>) {
    let events = take_events(agent, |event| goals.is_event(event));
    discard(agent, events, turn);
}

fn drop_intentions(agent: &mut Agent, goals: &Goals, turn: &mut Turn<'_>) {
    goals.each_intention(agent, |agent, id, _| agent.drop_intention(id, turn));
}

fn drop_desires(agent: &mut Agent, goals: &Goals, turn: &mut Turn<'_>) {
    drop_events(agent, goals, turn);
    drop_intentions(agent, goals, turn);
}

/// Drops each intention that has such a goal among the steps that it has yet to take.
fn drop_future(agent: &mut Agent, goals: &Goals, turn: &mut Turn<'_>) {
    let will_post = |frame: &crate::mind::Frame| {
        let steps = std::iter::successors(frame.step(), |step| frame.plan.code.get(step.next as usize))
            .take(frame.plan.code.len());
        let mut posted = steps
            .filter(|step| matches!(step.kind, crate::term::StepKind::Achieve | crate::term::StepKind::AchieveApart));
        posted.any(|step| {
            let goal = crate::reasoning::substitute(&frame.bindings, &step.content);
            goals.matches(Literal::split(&goal).bare, || goal.clone())
        })
    };
    let doomed =
        agent.mind.intentions_in_order().into_iter().filter(|(_, it)| it.frames().any(|(_, frame)| will_post(frame)));
    doomed.map(|(id, _)| id).collect::<Vec<_>>().into_iter().for_each(|id| agent.drop_intention(id, turn));
}

/// The intention that asks for it is spared.
fn drop_all(query: &mut Query<'_>, drops_events: bool, drops_intentions: bool) -> Result<bool> {
    let running = query.site.intention;
    query.defer_surely(move |agent, turn| {
        if drops_events {
            // A change of belief is no desire.
            let is_news = |event: &Event| matches!(event.trigger, Trigger::AddBelief | Trigger::DeleteBelief);
            let events = take_events(agent, |event| !drops_intentions || !is_news(event));
            discard(agent, events, turn);
        }
        if drops_intentions {
            agent.waits.retain_timers(|timer| !matches!(timer, Timer::Raise(..)));
        }
        let spared: Vec<_> =
            std::iter::successors(running, |&id| Some(agent.mind.intentions.get(id)?.parent?.id)).collect();
        let all = agent.mind.intentions_in_order().into_iter().map(|(id, _)| id);
        let doomed: Vec<_> = all.filter(|&id| drops_intentions && !spared.contains(&agent.mind.trunk(id))).collect();
        doomed.into_iter().for_each(|id| agent.drop_intention(id, turn));
    });
    Ok(true)
}

fn succeed(agent: &mut Agent, goals: &Goals, turn: &mut Turn<'_>) {
    goals.each_intention(agent, |agent, id, depth| agent.succeed_at(id, depth, turn));
    for event in take_events(agent, |event| goals.is_event(event)) {
        ["achieved", "finished"].into_iter().for_each(|state| agent.announce_event(&event, state));
        event.intention.into_iter().for_each(|handle| agent.skip_step(handle));
    }
}

fn fail(agent: &mut Agent, goals: &Goals, turn: &mut Turn<'_>) {
    goals.each_intention(agent, |agent, id, depth| agent.fail_at(id, depth, None, turn));
    for event in take_events(agent, |event| goals.is_event(event)) {
        agent.fail_event(event, None, turn);
    }
}

fn suspend(agent: &mut Agent, goals: &Goals, _: &mut Turn<'_>) {
    let goals = &goals.narrowed(agent, false);
    goals.each_intention(agent, |agent, id, _| set_suspended(agent, id, true));
    for event in take_events(agent, |event| goals.is_event(event)) {
        agent.announce_event(&event, "suspended");
        agent.mind.suspended_events.push(event);
    }
}

fn resume(agent: &mut Agent, goals: &Goals, _: &mut Turn<'_>) {
    let goals = &goals.narrowed(agent, true);
    goals.each_intention(agent, |agent, id, _| set_suspended(agent, id, false));
    let events: Vec<_> = agent.mind.suspended_events.extract_if(.., |event| goals.is_event(event)).collect();
    for event in events {
        agent.announce_event(&event, "resumed");
        event.intention.into_iter().for_each(|handle| set_suspended(agent, handle.id, false));
        agent.queue_event(event);
    }
}

/// Its branches go with it.
fn set_suspended(agent: &mut Agent, id: IntentionId, is_suspended: bool) {
    let mut pending = vec![agent.mind.trunk(id)];
    while let Some(id) = pending.pop() {
        let Some(intention) = agent.mind.intentions.get_mut(id).filter(|it| it.is_suspended != is_suspended) else {
            continue;
        };
        intention.is_suspended = is_suspended;
        pending.extend(intention.frames().filter_map(|(_, frame)| frame.extra.as_ref()).flat_map(|it| &it.children));
        let is_waiting = matches!(intention.state, State::Waiting(_) | State::Acting);
        if matches!(intention.state, State::Parked) {
            agent.make_ready(id);
        }
        if !is_suspended {
            let own = agent.mind.suspended_events.extract_if(.., |event| event.intention.is_some_and(|it| it.id == id));
            own.collect::<Vec<_>>().into_iter().for_each(|event| agent.queue_event(event));
            agent.waits.recheck_conditions();
        }
        let states: &[&str] = match (is_suspended, is_waiting) {
            (true, _) => &["suspended"],
            (_, true) => &["resumed", "waiting"],
            _ => &["resumed", "executing"],
        };
        states.iter().for_each(|state| agent.announce_top(id, state));
    }
}

fn done(query: &mut Query<'_>, _: &[Term]) -> Result<bool> {
    let id = query.running("`.done`")?.id;
    query.defer(move |agent, turn| match agent.end_scope(id, turn) {
        true => Ok(()),
        false => Err(Failure::internal_action("`.done` needs a goal with a condition or sub-plans around it")),
    });
    Ok(true)
}
