//! ExecInt: one step of an intention.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, End, Symbol, Term};
use conatus_mas::Turn;
use conatus_source::Limit;

use super::Errand;
use crate::Agent;
use crate::beliefs::{Annotations, Predicate};
use crate::failure::{Failure, Result};
use crate::mind::{Event, Extra, Frame, Handle, State};
use crate::plans::{Operation, Plan, Step, detach};
use crate::reasoning::Query;
use crate::term::{EMPTY_BODY, Literal, Mark, StepKind, Trigger};

/// How a step has left its intention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Done,
    /// It has moved on by itself.
    Moved,
    /// Something else will move it on.
    Paused,
    /// It has put a body on the intention, whose first step takes its place in this cycle.
    Expanded,
}

/// The literal of a step, evaluated.
pub(super) struct Subject {
    pub(super) predicate: Predicate,
    pub(super) literal: Term,
    /// With `source(self)`, unless it names a source.
    pub(super) annotations: Annotations,
}

impl Agent {
    #[inline(always)]
    pub(super) fn execute_intention(&mut self, handle: Handle, turn: &mut Turn<'_>) {
        let outcome = loop {
            let traced = turn.context.tracing.then(|| self.trace_before_step(handle.id)).flatten();
            let lap = turn.context.start_lap();
            let place = lap.and_then(|_| self.mind.intentions[handle.id].top.step()?.span);
            let outcome = self.execute_step(handle, turn);
            if let Some(place) = place {
                turn.context.end_lap(lap, place, "step");
            }
            if let Some(traced) = traced {
                self.trace_step(handle.id, *traced, outcome.as_ref().err(), turn);
            }
            if !matches!(outcome, Ok(Outcome::Expanded)) {
                break outcome;
            }
        };
        // The step may have ended or interrupted its own intention.
        let Some(intention) = self.mind.current_mut(handle) else { return };
        match outcome {
            Ok(Outcome::Done) => intention.top.advance(),
            Ok(Outcome::Moved) => {}
            Ok(_) => return,
            Err(failure) => return self.fail(handle.id, Some(failure), turn),
        }
        self.clear_intention(handle.id, turn);
    }

    #[inline(always)]
    fn execute_step(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<Outcome> {
        let Some(step) = self.mind.intentions[handle.id].top.step() else { return Ok(Outcome::Moved) };
        let same_focus = self.mind.profile.same_focus;
        match step.kind {
            StepKind::Action => self.send_directly(handle, turn).map_or_else(|| self.action(handle, turn), Ok),
            StepKind::Achieve => self.achievement_goal(handle, true, turn),
            StepKind::AchieveApart => self.achievement_goal(handle, false, turn),
            StepKind::Test => self.test_goal(handle, turn),
            StepKind::Add | StepKind::AddFirst => self.belief_addition(handle, End::Front, same_focus, turn),
            StepKind::AddLast => self.belief_addition(handle, End::Back, same_focus, turn),
            StepKind::AddApart => self.belief_addition(handle, End::Front, false, turn),
            StepKind::Delete => self.belief_deletion(handle, same_focus, turn),
            StepKind::DeleteApart => self.belief_deletion(handle, false, turn),
            StepKind::Replace => match self.replace_directly(handle, turn) {
                Some(outcome) => Ok(outcome),
                None => self.belief_replacement(handle, same_focus, turn),
            },
            StepKind::If => self.if_statement(handle, turn),
            StepKind::For => self.for_loop(handle, turn),
            StepKind::While => self.while_loop(handle, turn),
            StepKind::ForkAll | StepKind::ForkAny => self.fork(handle, turn),
        }
    }

    /// Runs a query on the current step.
    #[inline(always)]
    pub(super) fn on_step<T>(
        &mut self,
        handle: Handle,
        turn: &mut Turn<'_>,
        solve: impl FnOnce(&mut Query<'_>, &Step) -> Result<T>,
    ) -> Result<T> {
        self.query_in(handle.id, turn, |query| {
            let mind = query.mind;
            solve(query, mind.intentions[handle.id].top.step().ok_or_else(super::gone)?)
        })
    }

    /// The current step's content, evaluated, and its predicate if that was known in advance.
    #[inline(always)]
    pub(super) fn content(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<(Term, Option<Predicate>)> {
        match self.mind.intentions[handle.id].top.step() {
            Some(step) if step.content.is_plain() => Ok((step.content.clone(), step.predicate)),
            _ => self.evaluated_content(handle, turn),
        }
    }

    #[inline(never)]
    fn evaluated_content(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<(Term, Option<Predicate>)> {
        self.on_step(handle, turn, |query, step| Ok((query.value(&step.content)?, step.predicate)))
    }

    /// Action. A comparison and an internal action take place within the step.
    #[inline(never)]
    fn action(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<Outcome> {
        let other = self.on_step(handle, turn, |query, step| match (&step.operation, step.content.arguments()) {
            (Operation::Standard(action), [call]) if query.mind.runtime.host.actions.is_empty() => {
                query.site.is_step = true;
                let succeeds = query.run(action, call.arguments(), 0, &mut |_| Ok(true))?;
                if succeeds { Ok(None) } else { Err(has_failed(&step.content)) }
            }
            _ => within_step(query, &step.content),
        })?;
        match other {
            None => Ok(Outcome::Done),
            Some(_) if self.mind.current(handle).is_none() => Ok(Outcome::Paused),
            Some(body) if body == EMPTY_BODY => Ok(Outcome::Done),
            Some(other) => match Mark::of(&other) {
                Some((Mark::Step, _)) => self.expand(handle, &other, turn),
                Some((Mark::Trigger, _)) => self.expand(handle, &as_body(&other)?, turn),
                _ if matches!(other, Term::Variable(_)) || other.is_number() => Err(not_a_literal(&other)),
                _ => Ok(self.send_on_errand(handle, Errand::Act(handle, other))),
            },
        }
    }

    pub(crate) fn send_on_errand(&mut self, handle: Handle, errand: Errand) -> Outcome {
        if let Some(intention) = self.mind.current_mut(handle) {
            intention.state = State::Acting;
        }
        self.errands.push(errand);
        Outcome::Paused
    }

    /// Runs the body that a variable stands for.
    fn expand(&mut self, handle: Handle, body: &Term, turn: &mut Turn<'_>) -> Result<Outcome> {
        let intention = &mut self.mind.intentions[handle.id];
        if intention.depth() as u64 >= turn.context.limits.plan_depth {
            return Err(Failure::limit(Limit::PlanDepth));
        }
        let (body, slots) = detach(body, &intention.top.plan.names);
        let plan = Arc::new(Plan::of_body(body)?);
        let links = slots.into_iter().zip((0..).map(Term::Variable)).collect();
        let scope = intention.top.extra.as_ref().and_then(|extra| extra.scope.clone());
        let (bindings, extra) =
            (Bindings::new(plan.names.len()), Some(Box::new(Extra { links, scope, ..Extra::default() })));
        let (literal, annotations) = (Term::NIL, Annotations::NONE);
        let frame = Frame { position: plan.entry, plan, bindings, trigger: None, literal, annotations, extra };
        intention.below.push(std::mem::replace(&mut intention.top, frame));
        Ok(Outcome::Expanded)
    }

    /// AchvGl.
    #[inline(always)]
    fn achievement_goal(&mut self, handle: Handle, waits: bool, turn: &mut Turn<'_>) -> Result<Outcome> {
        let Subject { predicate, literal, annotations } = subject(self.content(handle, turn)?)?;
        if turn.context.tracing {
            self.note_effect(conatus_mas::EffectKind::Adopted, &literal);
        }
        self.check_backlog(turn)?;
        Ok(self.raise_from(handle, waits, Event::new(Trigger::AddGoal, predicate, literal, annotations)))
    }

    /// Events that come faster than they are handled must not fill the memory.
    #[inline(always)]
    pub(crate) fn check_backlog(&self, turn: &Turn<'_>) -> Result<()> {
        let backlog = (self.mind.events.len() + self.mind.intentions.len() + self.waits.timer_count()) as u64;
        if backlog > turn.context.limits.intentions { Err(Failure::limit(Limit::Intentions)) } else { Ok(()) }
    }

    /// Raises the event of a step, which the intention may wait for.
    #[inline(always)]
    pub(super) fn raise_from(&mut self, handle: Handle, waits: bool, event: Event) -> Outcome {
        self.raise(Event { intention: waits.then_some(handle), ..event });
        if waits { Outcome::Paused } else { Outcome::Done }
    }

    /// TestGl1, and TestGl2 when the beliefs have no answer.
    #[inline(never)]
    fn test_goal(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<Outcome> {
        let unanswered = self.on_step(handle, turn, |query, step| match query.holds(&step.content)? {
            true => Ok(None),
            false => query.value(&step.content).map(Some),
        })?;
        let Some(test) = unanswered else { return Ok(Outcome::Done) };
        match subject((test, None)) {
            Ok(it) if self.has_plans(handle.id, None, Trigger::AddTest, it.predicate) => Ok(self.raise_from(
                handle,
                true,
                Event::new(Trigger::AddTest, it.predicate, it.literal, it.annotations),
            )),
            _ => Err(Failure::new("test_goal_failed", "the test has no answer")),
        }
    }

    /// AddBel. A plan or a rule may be added too.
    #[inline(never)]
    fn belief_addition(&mut self, handle: Handle, end: End, waits: bool, turn: &mut Turn<'_>) -> Result<Outcome> {
        let mut content = self.content(handle, turn)?;
        if let Some(rule) = annotated_rule(&content.0) {
            content.0 = rule;
        }
        if let Some((mark @ (Mark::Plan | Mark::Rule), _)) = Mark::of(&content.0) {
            let names = self.mind.intentions.get(handle.id).map(|it| it.top.plan.names.clone()).unwrap_or_default();
            match mark {
                Mark::Plan => self.add_plans(vec![detach(&content.0, &names).0], &Symbol::SELF.into(), end)?,
                _ => self.add_rule(&content.0, &names, end)?,
            }
            return Ok(Outcome::Done);
        }
        let event = self.revise_by_adding(subject(content)?, end, turn);
        Ok(event.map_or(Outcome::Done, |event| self.raise_from(handle, waits, event)))
    }

    /// DelBel.
    #[inline(never)]
    fn belief_deletion(&mut self, handle: Handle, waits: bool, turn: &mut Turn<'_>) -> Result<Outcome> {
        let (pattern, _) = self.content(handle, turn)?;
        if let Some((Mark::Rule | Mark::Plan, _)) = Mark::of(&pattern) {
            self.remove_code(&pattern);
            return Ok(Outcome::Done);
        }
        let Some(intention) = self.mind.current_mut(handle) else { return Ok(Outcome::Paused) };
        let mut bindings = std::mem::take(&mut intention.top.bindings);
        let event = self.revise_by_deleting(&pattern, &mut bindings, turn);
        self.mind.current_mut(handle).into_iter().zip([bindings]).for_each(|(it, bindings)| it.top.bindings = bindings);
        Ok(event?.map_or(Outcome::Done, |event| self.raise_from(handle, waits, event)))
    }

    /// `-+b`: DelBel with every argument blank, in an intention of its own, and then AddBel.
    #[inline(never)]
    fn belief_replacement(&mut self, handle: Handle, waits: bool, turn: &mut Turn<'_>) -> Result<Outcome> {
        let new = subject(self.content(handle, turn)?)?;
        let event = self.revise_by_replacing(new, turn)?;
        Ok(event.map_or(Outcome::Done, |event| self.raise_from(handle, waits, event)))
    }
}

/// The annotations of `+Rule[source(a)]` are for the rule's head.
#[inline(always)]
fn annotated_rule(term: &Term) -> Option<Term> {
    let (Mark::Annotated, [rule, annotations]) = Mark::of(term)? else { return None };
    let (Mark::Rule, [head, body, place]) = Mark::of(rule)? else { return None };
    Some(Mark::Rule.on([crate::term::annotate(head.clone(), annotations), body.clone(), place.clone()]))
}

/// Does a comparison or an internal action. Gives the value of anything else.
fn within_step(query: &mut Query<'_>, content: &Term) -> Result<Option<Term>> {
    let content = query.bindings.walk(content).clone();
    let (mark, _) = Mark::of(&content).unwrap_or((Mark::Parts, &[]));
    if mark != Mark::Call && !mark.is_comparison() {
        return query.value(&content).map(Some);
    }
    query.site.is_step = mark == Mark::Call;
    if query.holds(&content)? { Ok(None) } else { Err(has_failed(&content)) }
}

#[cold]
fn has_failed(step: &Term) -> Failure {
    match Mark::of(step) {
        Some((Mark::Call, _)) => Failure::new("ia_failed", "the internal action has failed"),
        _ => Failure::new("constraint_failed", "the comparison is false"),
    }
}

/// `{+!g}` reads as a trigger, and `{-b}` may too.
fn as_body(trigger: &Term) -> Result<Term> {
    let step = |kind, literal: &Term| Ok(crate::term::body([(kind, literal.clone(), None)]));
    match Trigger::of(trigger) {
        Some((Trigger::AddBelief, literal)) => step(StepKind::Add, literal),
        Some((Trigger::DeleteBelief, literal)) => step(StepKind::Delete, literal),
        _ => Err(not_a_literal(trigger)),
    }
}

#[inline(always)]
pub(super) fn subject((value, known): (Term, Option<Predicate>)) -> Result<Subject> {
    if let Some(predicate) = known {
        return Ok(Subject { predicate, literal: value, annotations: Annotations::OWN });
    }
    let Literal { bare, annotations, .. } = Literal::split(&value);
    let predicate = Predicate::of(bare).ok_or_else(|| not_a_literal(bare))?;
    Ok(Subject { predicate, literal: bare.clone(), annotations: Annotations::or_own(annotations) })
}

#[cold]
pub(super) fn not_a_literal(term: &Term) -> Failure {
    let literal = Literal::split(term);
    match (literal.namespace, literal.predicate) {
        (Term::Variable(_), _) | (_, Term::Variable(_)) => {
            Failure::new("body_var_without_value", "the variable has no value")
        }
        _ => {
            let shown = crate::write::abridged(term, &[], crate::reasoning::SHOWN);
            Failure::new("body_var_not_literal", format!("`{shown}` is not a literal"))
        }
    }
}
