//! Plan failure (section 4.2 of the book).

use conatus_kr_prolog::Term;
use conatus_mas::Turn;
use conatus_source::{Diagnostic, Limits, Span};

use crate::Agent;
use crate::beliefs::{Annotations, Predicate};
use crate::failure::Failure;
use crate::mind::{Event, Frame, IntentionId};
use crate::plans::is_kqml;
use crate::reasoning::{SHOWN, substitute};
use crate::term::{Literal, Trigger, string};
use crate::write::abridged;

/// How many of the goals that led to a failure its report shows.
const MOST_LABELS: usize = 4;

impl Agent {
    /// The top plan has failed at its current step. `.fail_goal` gives no reason.
    #[cold]
    pub(crate) fn fail(&mut self, id: IntentionId, failure: Option<Failure>, turn: &mut Turn<'_>) {
        let Some(intention) = self.mind.intentions.get(id) else { return };
        let (code, span) = failed_step(&intention.top);
        let reason = failure.map(|failure| Reason { failure, code, span });
        self.fail_from_top(id, reason.as_ref(), turn);
    }

    /// Fails the goal at some depth, whatever its plans are doing.
    pub(crate) fn fail_at(&mut self, id: IntentionId, depth: usize, failure: Option<Failure>, turn: &mut Turn<'_>) {
        self.interrupt(id);
        self.cut_above(id, depth);
        self.fail(id, failure, turn);
    }

    /// A goal has no plan, or a failure has none that applies.
    #[cold]
    pub(super) fn no_plan_for_goal(&mut self, event: Event, is_relevant: bool, turn: &mut Turn<'_>) {
        if std::mem::take(&mut self.tools.has_retrieved) {
            return self.queue_event(event);
        }
        let goal = format!("{}{}", event.trigger.sign(), abridged(&event.literal, &[], SHOWN));
        let failure = match is_relevant {
            true => Failure::new("no_applicable", format!("no plan for `{goal}` applies")),
            false => Failure::new("no_relevant", format!("there is no plan for `{goal}`")),
        };
        if deletion(event.trigger).is_some() {
            return self.fail_event(event, Some(failure), turn);
        }
        // Jason tries no outer failure plan once it has found some by name.
        let cause = event.annotations.value("error_msg").and_then(crate::term::string_text);
        let limit = event
            .annotations
            .value("limit")
            .and_then(Term::as_atom)
            .and_then(|it| conatus_source::Limit::from_name(&it.text()));
        let message = format!("{}, and {}", cause.as_deref().unwrap_or("a goal has failed"), failure.message());
        let failure = limit.map_or_else(|| Failure::new(failure.error(), message), Failure::limit);
        match event.intention.and_then(|handle| Some((handle.id, self.mind.current(handle)?))) {
            Some((id, intention)) => {
                let (code, span) = failed_step(&intention.top);
                self.give_up(self.mind.trunk(id), Some(&Reason { failure, code, span }), turn);
            }
            None => report(&failure, None, turn),
        }
    }

    /// A goal fails before it has a plan. Its own failure plans come first.
    pub(crate) fn fail_event(&mut self, event: Event, failure: Option<Failure>, turn: &mut Turn<'_>) {
        let Some(trigger) = deletion(event.trigger) else { return };
        let caller = event.intention.and_then(|handle| Some((handle.id, self.mind.current(handle)?)));
        let span = caller.and_then(|(_, intention)| intention.top.step()?.span);
        let (id, reason) =
            (caller.map(|(id, _)| id), failure.map(|failure| Reason { failure, code: event.whole_literal(), span }));
        if turn.context.tracing {
            self.trace_no_plan(&event, reason.as_ref().map(|it| &it.failure), turn);
        }
        let is_handled = match id {
            Some(id) => self.has_plans(id, None, trigger, event.predicate),
            None => self.has_outer_plans(trigger, event.predicate),
        };
        if !is_handled && self.postpone(event.clone()) {
            return;
        }
        self.announce_event(&event, "failed");
        if is_handled {
            self.announce_event(&event, "executing");
            let annotations = self.with_reason(&event.annotations, reason.as_ref());
            return self.raise(Event { trigger, annotations, ..event });
        }
        self.announce_event(&event, "finished");
        match (id, reason) {
            (Some(id), reason) => self.fail_from_top(id, reason.as_ref(), turn),
            (None, Some(reason)) => {
                let diagnostic = diagnostic(&reason.failure, &turn.context.limits).at(self.mind.origin_of(&event));
                turn.post.report(diagnostic.hint(format!(
                    "{} drops the goal; after a run with `--trace`, `conatus why-not` says what stands in the way",
                    self.mind.name
                )));
            }
            (None, None) => {}
        }
    }

    /// Posts the failure of the innermost goal that has a failure plan by name.
    fn fail_from_top(&mut self, mut id: IntentionId, reason: Option<&Reason>, turn: &mut Turn<'_>) {
        loop {
            self.interrupt(id);
            if let Some((depth, trigger, predicate)) = self.handled_goal(id) {
                return self.post_failure(id, depth, trigger, predicate, reason, turn);
            }
            let Some(parent) = self.mind.intentions[id].parent.filter(|parent| parent.is_fork) else { break };
            self.announce_all(id, 0, &["failed", "finished"]);
            if self.has_rivals(id, parent) {
                return self.remove_intention(id);
            }
            id = parent.id;
        }
        self.give_up(id, reason, turn);
    }

    fn handled_goal(&self, id: IntentionId) -> Option<(usize, Trigger, Predicate)> {
        let intention = &self.mind.intentions[id];
        let mut depth = intention.depth();
        loop {
            let frame = intention.frame(depth);
            if let Some((trigger, predicate)) = frame.trigger.and_then(deletion).zip(Predicate::of(&frame.literal))
                && self.has_plans(id, Some(depth), trigger, predicate)
            {
                return Some((depth, trigger, predicate));
            }
            // A failure plan that fails passes the failure to the goal below the one that it was for.
            depth = frame.extra.as_ref().and_then(|extra| extra.repairs).unwrap_or(depth).checked_sub(1)?;
        }
    }

    fn post_failure(
        &mut self,
        id: IntentionId,
        depth: usize,
        trigger: Trigger,
        predicate: Predicate,
        reason: Option<&Reason>,
        turn: &mut Turn<'_>,
    ) {
        ["failed", "executing"].into_iter().for_each(|state| self.announce_top(id, state));
        for failed in depth..=self.mind.intentions[id].depth() {
            if let Some(extra) = &mut self.mind.intentions[id].frame_mut(failed).extra {
                extra.is_overseeing = false;
                let (children, deadline) = (std::mem::take(&mut extra.children), extra.deadline.take());
                self.disarm(children, deadline);
            }
        }
        let frame = self.mind.intentions[id].frame_mut(depth);
        if let Some(start) = frame.extra.as_ref().and_then(|extra| extra.start) {
            frame.bindings.undo(start);
        }
        let intention = &self.mind.intentions[id];
        let (frame, handle) = (intention.frame(depth), intention.handle(id));
        let goal = frame.whole_literal(&frame.bindings);
        let Literal { bare, annotations, .. } = Literal::split(&goal);
        let annotations = self.with_reason(&Annotations::from_list(annotations), reason);
        if turn.context.tracing {
            self.trace_failure(id, depth, reason.map(|reason| &reason.failure), turn);
        }
        let event = Event::new(trigger, predicate, bare.clone(), annotations);
        self.raise(Event { intention: Some(handle), failed_depth: Some(depth as u32), ..event });
    }

    /// Nothing handles the failure, so the intention is dropped, or its first event is queued again.
    fn give_up(&mut self, id: IntentionId, reason: Option<&Reason>, turn: &mut Turn<'_>) {
        self.announce_all(id, 0, &["failed", "finished"]);
        let intention = &self.mind.intentions[id];
        let root = intention.frame(0);
        let is_limit = reason.is_some_and(|reason| reason.failure.struck_limit().is_some());
        let again = root
            .trigger
            .filter(|_| self.mind.profile.keeps_events && !is_limit)
            .map(|it| (it, root.literal.clone(), root.annotations.clone()));
        if let Some(reason) = reason.filter(|_| again.is_none()) {
            let span = reason.span.or_else(|| intention.frames().find_map(|(_, frame)| frame.step()?.span));
            let mut diagnostic = diagnostic(&reason.failure, &turn.context.limits).at(span);
            let callers =
                intention.frames().filter_map(|(_, frame)| frame.step()?.span).filter(|&caller| Some(caller) != span);
            for caller in callers.take(MOST_LABELS) {
                if diagnostic.labels.iter().all(|label| label.span != caller) {
                    diagnostic = diagnostic.label(caller, "on the way from this step");
                }
            }
            let goal = abridged(&substitute(&root.bindings, &root.literal), &[], SHOWN);
            let sign = root.trigger.map_or("", Trigger::sign);
            turn.post.report(
                diagnostic.hint(format!(
                    "no failure plan handles it, so {} drops its intention `{sign}{goal}`",
                    self.mind.name
                )),
            );
        }
        if turn.context.tracing {
            self.trace_drop(id, reason.map_or("it has failed", |reason| reason.failure.message()), turn);
        }
        self.remove_intention(id);
        again.into_iter().for_each(|(trigger, literal, annotations)| self.signal(trigger, &literal, annotations));
    }

    /// Whether any plan goes by this name, in the library or in a scope of the plan at some depth.
    pub(super) fn has_plans(
        &self,
        id: IntentionId,
        depth: Option<usize>,
        trigger: Trigger,
        predicate: Predicate,
    ) -> bool {
        let frame = self.mind.intentions.get(id).map(|it| depth.map_or(&it.top, |depth| it.frame(depth)));
        let innermost = frame.and_then(|frame| frame.extra.as_ref()?.scope.as_ref());
        let mut scopes =
            std::iter::successors(innermost, |scope| scope.outer.as_ref()).filter_map(|it| it.plan.subplans.as_ref());
        self.has_outer_plans(trigger, predicate) || scopes.any(|plans| !plans.candidates(trigger, predicate).is_empty())
    }

    fn has_outer_plans(&self, trigger: Trigger, predicate: Predicate) -> bool {
        !self.mind.plans.candidates(trigger, predicate).is_empty()
            || is_kqml(predicate) && !self.mind.runtime.message_plans().candidates(trigger, predicate).is_empty()
    }

    fn with_reason(&self, annotations: &Annotations, reason: Option<&Reason>) -> Annotations {
        let Some(Reason { failure, code, span }) = reason else { return annotations.clone() };
        // The step's variables belong to another plan than the goal's, so they must not meet.
        let code = code.map_variables(&mut |slot| Term::Variable(usize::MAX - slot));
        let mut more = vec![
            Term::structure("error", [Term::atom(failure.error())]),
            Term::structure("error_msg", [string(failure.message())]),
            Term::structure("code", [code]),
        ];
        more.extend(failure.struck_limit().map(|limit| Term::structure("limit", [Term::atom(limit.name())])));
        more.extend(self.mind.runtime.code_annotations(*span));
        more.retain(|standard| failure.annotations().iter().all(|own| own.functor() != standard.functor()));
        more.extend(
            failure.annotations().iter().map(|own| own.map_variables(&mut |slot| Term::Variable(usize::MAX - slot))),
        );
        annotations.with(more)
    }
}

struct Reason {
    failure: Failure,
    code: Term,
    span: Option<Span>,
}

fn failed_step(frame: &Frame) -> (Term, Option<Span>) {
    match frame.step() {
        Some(step) => (substitute(&frame.bindings, &step.content), step.span),
        None => (Term::TRUE, frame.plan.parts.span),
    }
}

fn deletion(trigger: Trigger) -> Option<Trigger> {
    match trigger {
        Trigger::AddGoal => Some(Trigger::DeleteGoal),
        Trigger::AddTest => Some(Trigger::DeleteTest),
        _ => None,
    }
}

/// A limit is an error. Any other failure is an event in the agent's life, and only a warning.
pub(super) fn diagnostic(failure: &Failure, limits: &Limits) -> Diagnostic {
    match failure.struck_limit() {
        Some(limit) => limits.exceeded(limit),
        None => Diagnostic::warning("unhandled-failure", format!("{} ({})", failure.message(), failure.error())),
    }
}

pub(super) fn report(failure: &Failure, span: Option<Span>, turn: &mut Turn<'_>) {
    turn.post.report(diagnostic(failure, &turn.context.limits).at(span));
}
