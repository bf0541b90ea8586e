//! Plans with a goal condition or sub-plans, and the rule that filters options.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Renaming, Term};
use conatus_mas::Turn;

use super::failure::report;
use crate::Agent;
use crate::beliefs::Predicate;
use crate::mind::{Event, Frame, IntentionId, Parent, Scope};
use crate::plans::Plan;
use crate::reasoning::{Query, Site, substitute};
use crate::term::Trigger;

impl Agent {
    pub(super) fn open_scope(&mut self, id: IntentionId) {
        let top = &mut self.mind.intentions[id].top;
        let (plan, bindings) = (top.plan.clone(), top.bindings.clone());
        let extra = top.extra_mut();
        extra.is_overseeing = true;
        if plan.subplans.is_some() {
            extra.scope = Some(Arc::new(Scope { plan, bindings, outer: extra.scope.take() }));
        }
        self.waits.oversee(id);
    }

    /// The plans whose scopes are in force, outermost first in each intention. Intentions that have none are forgotten.
    fn overseers(&mut self) -> Vec<(IntentionId, usize)> {
        let mut all = Vec::new();
        self.waits.overseers.retain(|&id| {
            let (before, frames) =
                (all.len(), self.mind.intentions.get(id).into_iter().flat_map(|it| it.frames().rev()));
            all.extend(frames.filter(|(_, frame)| is_overseeing(frame)).map(|(depth, _)| (id, depth)));
            all.len() > before
        });
        all
    }

    fn overseer(&self, id: IntentionId, depth: usize) -> Option<&Frame> {
        let intention = self.mind.intentions.get(id).filter(|it| it.depth() >= depth && !it.is_suspended)?;
        Some(intention.frame(depth)).filter(|frame| is_overseeing(frame))
    }

    /// Ends each goal whose condition has come to hold. Says whether there was any.
    pub(super) fn check_goal_conditions(&mut self, turn: &mut Turn<'_>) -> bool {
        let mut has_ended = false;
        self.waits.conditions_are_restless = false;
        for (id, depth) in self.overseers() {
            let Some(frame) = self.overseer(id, depth).filter(|it| it.plan.parts.condition != Term::NIL) else {
                continue;
            };
            let (plan, mut bindings) = (frame.plan.clone(), frame.bindings.clone());
            let site = Site { names: &plan.names, span: plan.parts.span, intention: Some(id), ..Site::default() };
            turn.context.begin_attempt(false);
            let mut query = Query::new(&self.mind, &mut bindings, turn.context, &mut turn.post, &mut self.tools, site);
            let holds = query.holds(&plan.parts.condition).inspect_err(|failure| report(failure, site.span, turn));
            // A step of the body may yet bind one of its variables.
            let is_open = !bindings.resolve(&plan.parts.condition).is_ground();
            self.waits.conditions_are_restless |= is_open || !turn.context.is_steady();
            if holds.unwrap_or(false) {
                self.mind.intentions[id].frame_mut(depth).bindings = bindings;
                self.succeed_at(id, depth, turn);
                has_ended = true;
            }
            self.settle(turn);
        }
        has_ended
    }

    /// Gives an external belief event to the sub-plans of every active goal.
    pub(super) fn react_in_scopes(&mut self, event: &Event, turn: &mut Turn<'_>) -> bool {
        if !matches!(event.trigger, Trigger::AddBelief | Trigger::DeleteBelief) {
            return false;
        }

        let (mut reacted, overseers) = (Vec::new(), self.overseers());
        for (id, depth) in overseers.into_iter().rev() {
            let frame =
                self.overseer(id, depth).filter(|frame| frame.plan.subplans.is_some() && !reacted.contains(&id));
            let Some(scope) = frame.and_then(|frame| frame.extra.as_ref()?.scope.clone()) else { continue };

            let reaction = self.find_reaction(&scope, event, turn);
            self.settle(turn);
            if let Some(frame) = reaction.filter(|_| self.overseer(id, depth).is_some()) {
                let child = self.adopt_child(Parent { id, depth, is_fork: false }, frame);
                self.begin_plan(child, false, turn);
                reacted.push(id);
            }
        }
        !reacted.is_empty()
    }

    /// `.done`: ends the innermost goal that has a scope. Says whether there is one.
    pub(crate) fn end_scope(&mut self, mut id: IntentionId, turn: &mut Turn<'_>) -> bool {
        let mut highest = usize::MAX;
        while let Some(intention) = self.mind.intentions.get(id) {
            let found = intention.frames().find(|(depth, it)| *depth <= highest && is_overseeing(it)).map(|it| it.0);
            if let Some(depth) = found {
                self.succeed_at(id, depth, turn);
                return true;
            }
            let Some(parent) = intention.parent else { break };
            (id, highest) = (parent.id, parent.depth);
        }
        false
    }
}

fn is_overseeing(frame: &Frame) -> bool {
    frame.extra.as_ref().is_some_and(|extra| extra.is_overseeing)
}

const SELECTION_RULE: &str = "select__option";

pub(crate) fn is_selection_rule(predicate: Predicate) -> bool {
    predicate.functor.arity == 4 && predicate.functor.name.text() == SELECTION_RULE
}

/// Whether `select__option(Event, Intention, Plan, Bindings)` holds of an option.
pub(super) fn rule_allows(query: &mut Query<'_>, plan: &Plan, bindings: &Bindings, event: &Event) -> bool {
    query.bindings.reset(0);
    let option = Term::list([
        substitute(bindings, &plan.to_clause().term),
        crate::library::agent::bindings_term(plan, bindings),
    ]);
    let option = query.bindings.import(&option, &mut Renaming::default());
    let trigger = query.bindings.import(&event.trigger.on(event.whole_literal()), &mut Renaming::default());
    let intention = event.intention.and_then(|handle| query.mind.current(handle)).map_or(-1, |it| it.number as i64);
    let arguments = [trigger, Term::Integer(intention)].into_iter().chain(crate::term::items(&option).cloned());
    query.holds(&Term::structure(SELECTION_RULE, arguments.collect::<Vec<_>>())).unwrap_or(false)
}
