//! Looking at desires and intentions (section 10.4 of the book).

use conatus_kr_prolog::{Bindings, Term};

use crate::failure::Result;
use crate::library::Action;
use crate::mind::{Awaited, Frame, Intention, IntentionId, State};
use crate::plans::Plan;
use crate::reasoning::{Next, Query};
use crate::term::{EMPTY_BODY, Trigger, annotate};

pub(in crate::library) const ACTIONS: &[Action] = &[
    Action::many(".desire", 1..=2, |query, arguments, next| goals(query, arguments, true, next)),
    Action::many(".intend", 1..=2, |query, arguments, next| goals(query, arguments, false, next)),
    Action::many(".suspended", 2..=2, suspended),
    Action::many(".intention", 2..=4, intention),
    Action::once(".current_intention", 1..=1, current_intention),
];

impl<'a> Query<'a> {
    /// The one that is running comes first, and the others by age.
    fn intentions(&self) -> Vec<(IntentionId, &'a Intention)> {
        let mut all = self.mind.intentions_in_order();
        all.sort_by_key(|(id, _)| Some(*id) != self.site.intention);
        all
    }

    /// The query holds the bindings of the plan that it runs in.
    fn bindings_of<'f>(&'f self, id: IntentionId, depth: usize, frame: &'f Frame) -> &'f Bindings {
        let is_own = self.site.in_body && self.site.intention == Some(id) && depth == self.mind.intentions[id].depth();
        if is_own { self.bindings } else { &frame.bindings }
    }

    /// Offers each goal of an intention that matches the first argument, with a detail for the second.
    fn offer_goals(&mut self, id: IntentionId, arguments: &[Term], detail: &Term, next: Next<'_, 'a>) -> Result<bool> {
        let wanted = crate::beliefs::Predicate::of(crate::term::Literal::split(&arguments[0]).bare);
        for (depth, frame) in self.mind.intentions[id].frames().filter(|(_, it)| it.trigger == Some(Trigger::AddGoal)) {
            if wanted.is_none() || wanted == crate::beliefs::Predicate::of(&frame.literal) {
                let goal = frame.whole_literal(self.bindings_of(id, depth, frame));
                if self.offer_goal(&goal, arguments, detail, next)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn offer_goal(&mut self, goal: &Term, arguments: &[Term], detail: &Term, next: Next<'_, 'a>) -> Result<bool> {
        let goal = self.renamed(goal);
        self.offer(&[(&arguments[0], &goal), (arguments.get(1).unwrap_or(detail), detail)], next)
    }

    /// `im(Label, Trigger, RemainingBody, Bindings)` for each plan, innermost first.
    fn stack(&mut self, id: IntentionId) -> Result<Term> {
        let mut means = Vec::new();
        for (depth, frame) in self.mind.intentions[id].frames() {
            let Some(trigger) = frame.trigger else { continue };
            self.count_inference()?;
            let (bindings, step) = (self.bindings_of(id, depth, frame), frame.step());
            let place = self.mind.runtime.code_annotations(step.and_then(|step| step.span).or(frame.plan.parts.span));
            let label = annotate(frame.plan.parts.label.clone(), &Term::list(place));
            let body = step.map_or(EMPTY_BODY, |step| step.rest.clone());
            let parts = [label, trigger.on(frame.whole_literal(bindings)), body, bindings_term(&frame.plan, bindings)];
            means.push(self.renamed(&Term::structure("im", parts)));
        }
        Ok(Term::list(means))
    }
}

/// A list of `map("Name", Value)`.
pub(crate) fn bindings_term(plan: &Plan, bindings: &Bindings) -> Term {
    let pair = |(name, value): (conatus_kr_prolog::Symbol, Term)| {
        Term::structure("map", [crate::term::string(&name.text()), value])
    };
    Term::list(plan.named_values(bindings).map(pair).collect::<Vec<_>>())
}

/// A desire is an intention, suspended or not, or a pending goal.
fn goals<'a>(query: &mut Query<'a>, arguments: &[Term], is_desire: bool, next: Next<'_, 'a>) -> Result<bool> {
    let mind = query.mind;
    for event in query
        .site
        .event
        .into_iter()
        .chain(mind.all_events())
        .filter(|event| is_desire && event.trigger == Trigger::AddGoal)
    {
        let number = event.intention.and_then(|handle| mind.current(handle)).map_or(0, |intention| intention.number);
        if query.offer_goal(&event.whole_literal(), arguments, &Term::Integer(number as i64), next)? {
            return Ok(true);
        }
    }
    for (id, intention) in query.intentions().into_iter().filter(|(_, it)| is_desire || !it.is_suspended) {
        if query.offer_goals(id, arguments, &Term::Integer(intention.number as i64), next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn suspended<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    for (id, intention) in query.intentions() {
        let reason = match &intention.state {
            State::Waiting(wait) => {
                let subject = match &wait.awaited {
                    Awaited::Time => Term::atom("time"),
                    Awaited::Event(trigger, literal) => trigger.on(literal.clone()),
                    Awaited::Condition(condition) => condition.clone(),
                    Awaited::Answer(ask) => Term::structure("answer", [ask.question.clone()]),
                };
                let time = wait.limit.map(|(milliseconds, _)| Term::structure("time", [Term::double(milliseconds)]));
                query.renamed(&annotate(Term::structure("wait", [subject]), &Term::list(time)))
            }
            _ if intention.is_suspended => Term::atom("suspend_ia"),
            State::Acting => Term::atom("action"),
            State::Joining { .. } => Term::atom("fork"),
            _ => continue,
        };
        if query.offer_goals(id, arguments, &reason, next)? {
            return Ok(true);
        }
    }
    for event in query.mind.suspended_events.iter().filter(|event| event.trigger == Trigger::AddGoal) {
        if query.offer_goal(&event.whole_literal(), arguments, &Term::atom("suspend_ia"), next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn intention<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let only = arguments.get(3).map(|_| query.site.intention);
    let all = match only {
        Some(current) => current.and_then(|id| Some((id, query.mind.intentions.get(id)?))).into_iter().collect(),
        None => query.intentions(),
    };
    for (id, intention) in all {
        let state = Term::atom(match intention.state {
            _ if intention.is_suspended => "suspended",
            State::Ready | State::Raised => "running",
            _ => "waiting",
        });
        // A stack that nothing will look at is not built.
        let is_ignored =
            |term: &Term| matches!(term, Term::Variable(slot) if query.site.names.get(*slot) == Some(&None));
        let pattern = arguments.get(2).filter(|stack| !is_ignored(stack));
        let (number, stack) =
            (Term::Integer(intention.number as i64), pattern.map_or(Ok(Term::NIL), |_| query.stack(id))?);
        if query
            .offer(&[(&arguments[0], &number), (&arguments[1], &state), (pattern.unwrap_or(&stack), &stack)], next)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn current_intention(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let Some((id, intention)) = query.site.intention.and_then(|id| Some((id, query.mind.intentions.get(id)?))) else {
        return Ok(false);
    };
    let described = Term::structure("intention", [Term::Integer(intention.number as i64), query.stack(id)?]);
    query.give(&arguments[0], described)
}
