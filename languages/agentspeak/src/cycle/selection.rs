//! From an event to an intended means: relevant plans, applicable plans, and the one that is chosen.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Renaming, Term};
use conatus_mas::Turn;
use conatus_source::Limit;

use super::choosers::select_among_all;
use crate::Agent;
use crate::beliefs::Annotations;
use crate::failure::{Failure, Result};
use crate::mind::{Event, Extra, Frame, Handle, Mind, Scope};
use crate::plans::{END, Plan, is_kqml};
use crate::reasoning::{Query, Site, each_match, match_annotations, unify};
use crate::term::{Literal, Mark, Trigger};

/// A plan that applies. Its bindings are those of the query that has found it.
pub(super) struct Choice<'a> {
    pub(super) plan: &'a Arc<Plan>,
    pub(super) scope: Option<&'a Arc<Scope>>,
    /// The event's literal and annotations in the plan's variables, and how they were renamed, unless they are ground.
    pub(super) renamed: Option<Box<(Term, Annotations, Renaming)>>,
}

/// What the search for a plan has found.
pub(super) enum Found {
    Means(Frame),
    NoneRelevant,
    NoneApplicable,
}

impl Agent {
    /// Handles one event, and any external ones before it that come to nothing. Says whether there was any.
    #[inline(always)]
    pub(super) fn deliberate(&mut self, turn: &mut Turn<'_>) -> bool {
        let mut has_worked = false;
        while let Some(mut event) = self.select_event(turn) {
            has_worked = true;
            let shared = (self.waits.has_scopes() && event.intention.is_none()).then(|| Box::new(event.clone()));
            let found = self.find_means(&mut event, turn);
            self.settle(turn);
            let is_spent = match found {
                Found::Means(frame) => {
                    self.add_intended_means(event, frame, turn);
                    true
                }
                _ => self.no_option(event, matches!(found, Found::NoneApplicable), turn),
            };
            if shared.is_some_and(|event| self.react_in_scopes(&event, turn)) || is_spent {
                break;
            }
        }
        has_worked
    }

    /// Rel1, Appl1 and SelAppl. Plans are tried lazily, so the contexts after the first that holds have no effects.
    #[inline(always)]
    fn find_means(&mut self, event: &mut Event, turn: &mut Turn<'_>) -> Found {
        let mind = &self.mind;
        let scope =
            event.intention.filter(|_| self.waits.has_scopes()).and_then(|handle| scope_of(mind, handle, event));
        let own = mind.plans.candidates(event.trigger, event.predicate);
        let standard = if is_kqml(event.predicate) {
            mind.runtime.message_plans().candidates(event.trigger, event.predicate)
        } else {
            &[]
        };
        if own.is_empty() && standard.is_empty() && scope.is_none() && mind.profile.class.is_none() {
            return Found::NoneRelevant;
        }
        let site = Site { intention: event.intention.map(|handle| handle.id), event: Some(event), ..Site::default() };
        let mut query = Query::new(mind, &mut self.spare, turn.context, &mut turn.post, &mut self.tools, site);
        let mut is_relevant = !own.is_empty() || !standard.is_empty();
        let mut choice = scope.and_then(|scope| applicable_in_scopes(&mut query, scope, event, &mut is_relevant));
        if choice.is_none() {
            choice = match mind.profile.class.is_some() || mind.selects_by_rule {
                true => select_among_all(&mut query, own.iter().chain(standard), event),
                false => own.iter().chain(standard).find_map(|plan| applicable(&mut query, plan, None, event)),
            };
        }
        match choice {
            Some(choice) => Found::Means(means(choice, std::mem::take(&mut self.spare), event)),
            None if is_relevant => Found::NoneApplicable,
            None => Found::NoneRelevant,
        }
    }

    /// The sub-plan of one scope that applies to a belief event.
    pub(super) fn find_reaction(&mut self, scope: &Arc<Scope>, event: &Event, turn: &mut Turn<'_>) -> Option<Frame> {
        let (mut bindings, plans) = (Bindings::default(), scope.plan.subplans.as_ref()?);
        let mut query =
            Query::new(&self.mind, &mut bindings, turn.context, &mut turn.post, &mut self.tools, Site::default());
        let mut candidates = plans.candidates(event.trigger, event.predicate).iter();
        let choice = candidates.find_map(|plan| applicable(&mut query, plan, Some(scope), event))?;
        Some(means(choice, bindings, &mut Event { intention: None, ..event.clone() }))
    }

    /// Rel2 and Appl2. Says whether the event has used up the cycle's choice.
    #[inline(always)]
    fn no_option(&mut self, event: Event, is_relevant: bool, turn: &mut Turn<'_>) -> bool {
        match (event.trigger, event.intention) {
            (Trigger::AddBelief | Trigger::DeleteBelief, Some(handle)) => self.skip_step(handle),
            (Trigger::AddBelief | Trigger::DeleteBelief, None) => {
                self.postpone(event);
                return false;
            }
            (Trigger::GoalState | Trigger::TestState, _) => return false,
            _ => self.no_plan_for_goal(event, is_relevant, turn),
        }
        true
    }

    /// Keeps an external event for which there is no plan, if the agent's options say so. Says whether it has.
    pub(super) fn postpone(&mut self, event: Event) -> bool {
        let is_kept = self.mind.profile.keeps_events && event.intention.is_none();
        self.mind.postponed_events.extend(is_kept.then_some(event));
        is_kept
    }

    /// ExtEv and IntEv.
    #[inline(always)]
    fn add_intended_means(&mut self, event: Event, frame: Frame, turn: &mut Turn<'_>) {
        if self.mind.plans.has_meta_plans && frame.is_goal() {
            self.announce_frame(&frame, &["executing"]);
        }
        let id = match event.intention {
            None => self.external_event(frame, None),
            Some(handle) if self.mind.current(handle).is_none() => return,
            Some(handle) => match self.internal_event(handle, frame, turn) {
                Ok(()) => handle.id,
                Err(failure) => return self.fail(handle.id, Some(failure), turn),
            },
        };
        self.begin_plan(id, event.intention.is_some(), turn);
    }

    /// IntEv. A plan whose last step has posted a goal of its own name gives way, so loops run in constant space.
    #[inline(always)]
    fn internal_event(&mut self, handle: Handle, mut frame: Frame, turn: &mut Turn<'_>) -> Result<()> {
        let reuses_frames = self.mind.profile.reuses_frames;
        let intention = &mut self.mind.intentions[handle.id];
        let top = &mut intention.top;
        let is_tail_call = reuses_frames
            && frame.trigger == Some(Trigger::AddGoal)
            && top.step().is_some_and(|step| step.next == END)
            && crate::beliefs::Predicate::of(&top.literal) == crate::beliefs::Predicate::of(&frame.literal);
        if is_tail_call
            && top.trigger == frame.trigger
            && (top.extra.is_none() && frame.extra.is_none() || relink(top, &mut frame))
        {
            let old = std::mem::replace(top, frame);
            if self.mind.plans.has_meta_plans {
                self.announce_frame(&old, &["achieved", "finished"]);
            }
            self.leave(handle.id, old);
            return Ok(());
        }
        if is_tail_call && self.retry_in_place(handle.id, &frame) {
            let old = std::mem::replace(&mut self.mind.intentions[handle.id].top, frame);
            self.leave(handle.id, old);
            return Ok(());
        }
        let intention = &mut self.mind.intentions[handle.id];
        if intention.depth() as u64 >= turn.context.limits.plan_depth {
            return Err(Failure::limit(Limit::PlanDepth));
        }
        intention.below.push(std::mem::replace(&mut intention.top, frame));
        Ok(())
    }

    /// For `-!g <- ...; !g`: drops all that lies above the failed plan, which the new one can then replace.
    fn retry_in_place(&mut self, id: crate::mind::IntentionId, new: &Frame) -> bool {
        let intention = &self.mind.intentions[id];
        let Some(depth) = intention.top.extra.as_ref().and_then(|extra| extra.repairs) else { return false };
        let failed = intention.frame(depth);
        let is_plain = |frame: &Frame| frame.extra.as_ref().is_none_or(|it| it.links.is_empty() && it.scope.is_none());
        let is_possible =
            failed.trigger == new.trigger && is_plain(failed) && is_plain(new) && !intention.top.plan.is_scope;
        if is_possible {
            self.cut_above(id, depth);
        }
        is_possible
    }
}

/// Lets a new plan answer to the caller of the one that it replaces, unless that would take growing work.
fn relink(old: &Frame, new: &mut Frame) -> bool {
    let results = old.results();
    let is_simple = |(_, value): &(usize, Term)| value.is_ground() || matches!(value, Term::Variable(_));
    let must_stay = old.extra.as_ref().is_some_and(|extra| extra.is_overseeing || extra.deadline.is_some());
    if must_stay || !results.iter().all(is_simple) {
        return false;
    }
    let passed = std::mem::take(&mut new.extra_mut().links);
    let link = |(slot, value): (usize, Term)| match value {
        Term::Variable(inner) => Some((slot, passed.iter().find(|(from, _)| *from == inner)?.1.clone())),
        ground => Some((slot, ground)),
    };
    let mut free: Vec<&Term> = results.iter().map(|(_, value)| value).filter(|value| !value.is_ground()).collect();
    let count = free.len();
    free.sort_by_key(|value| value.digest());
    free.dedup();
    // Two variables of the caller that the old plan has joined stay joined only through that plan.
    let is_possible = free.len() == count;
    new.extra_mut().links =
        if is_possible { results.iter().cloned().filter_map(link).collect() } else { passed.clone() };
    is_possible
}

fn scope_of<'a>(mind: &'a Mind, handle: Handle, event: &Event) -> Option<&'a Arc<Scope>> {
    let intention = mind.current(handle)?;
    let frame = event.failed_depth.map_or(&intention.top, |depth| intention.frame(depth as usize));
    frame.extra.as_ref()?.scope.as_ref()
}

fn applicable_in_scopes<'a, 'p: 'a>(
    query: &mut Query<'a>,
    innermost: &'p Arc<Scope>,
    event: &Event,
    is_relevant: &mut bool,
) -> Option<Choice<'p>> {
    std::iter::successors(Some(innermost), |scope| scope.outer.as_ref()).find_map(|scope| {
        let candidates = scope.plan.subplans.as_ref()?.candidates(event.trigger, event.predicate);
        *is_relevant |= !candidates.is_empty();
        candidates.iter().find_map(|plan| applicable(query, plan, Some(scope), event))
    })
}

#[inline(always)]
fn applicable<'a, 'p: 'a>(
    query: &mut Query<'a>,
    plan: &'p Arc<Plan>,
    scope: Option<&'p Arc<Scope>>,
    event: &Event,
) -> Option<Choice<'p>> {
    let (mut choice, lap) = (start(query, plan, scope, event), query.context.start_lap());
    let outcome = each_option(query, &choice, event, &mut |_| Ok(true));
    if let Some(place) = lap.and(plan.parts.span) {
        query.context.end_lap(lap, place, "context");
    }
    match outcome {
        Ok(holds) => holds.then(|| Choice { renamed: choice.renamed.take(), ..choice }),
        Err(failure) => {
            struck(query, plan, &failure);
            None
        }
    }
}

/// A context that meets an error or a limit is reported, and does not hold.
#[cold]
pub(super) fn struck(query: &mut Query<'_>, plan: &Plan, failure: &Failure) {
    let diagnostic = super::failure::diagnostic(failure, &query.context.limits).at(plan.parts.span);
    query.outside.report(diagnostic.hint("this has struck the plan's context, so the plan does not apply"));
}

#[inline(always)]
pub(super) fn start<'a, 'p: 'a>(
    query: &mut Query<'a>,
    plan: &'p Arc<Plan>,
    scope: Option<&'p Arc<Scope>>,
    event: &Event,
) -> Choice<'p> {
    match scope {
        Some(scope) => query.bindings.clone_from(&scope.bindings),
        None => query.bindings.reset(plan.names.len()),
    }
    (query.site.names, query.site.span) = (&plan.names, plan.parts.span);
    query.context.begin_query();
    let renamed = (!event.literal.is_ground() || !event.annotations.is_ground()).then(|| {
        let mut renaming = Renaming::default();
        let literal = query.bindings.import(&event.literal, &mut renaming);
        let annotations = Annotations::from_list(&query.bindings.import(&event.annotations.list(), &mut renaming));
        Box::new((literal, annotations, renaming))
    });
    Choice { plan, scope, renamed }
}

/// Goes on from each way in which a plan is relevant (Definition 10.2) and its context holds.
#[inline(always)]
pub(super) fn each_option<'a, 'p: 'a>(
    query: &mut Query<'a>,
    choice: &Choice<'p>,
    event: &Event,
    next: crate::reasoning::Next<'_, 'a>,
) -> Result<bool> {
    let (literal, annotations) =
        choice.renamed.as_deref().map_or((&event.literal, &event.annotations), |it| (&it.0, &it.1));
    let plan = choice.plan;
    if !is_relevant(query.bindings, plan, literal, annotations) {
        return Ok(false);
    }
    let mut context = |query: &mut Query<'a>| match &plan.parts.context {
        context if *context == Term::TRUE => next(query),
        context => query.solve(context, 0, next),
    };
    if matches!(plan.annotations, Term::Atom(_)) || annotations.only_source().is_some() {
        return Ok(match_annotations(query.bindings, &plan.annotations, annotations) && context(query)?);
    }
    let (held, spend) = (annotations.to_vec(), &mut Query::count_inference);
    each_match(query, |query| query.bindings, &plan.annotations, &held, &mut Vec::new(), spend, &mut context)
}

/// Unifies all but the annotations. A variable that has none of its own takes those of the event.
#[inline(always)]
pub(crate) fn is_relevant(bindings: &mut Bindings, plan: &Plan, literal: &Term, annotations: &Annotations) -> bool {
    if plan.predicate.is_some() && Mark::of(literal).is_none() {
        return plan
            .literal
            .arguments()
            .iter()
            .zip(literal.arguments())
            .all(|(one, other)| unify(bindings, one, other));
    }
    let (pattern, given) = (Literal::split(&plan.literal), Literal::split(literal));
    let takes_annotations = matches!(pattern.predicate, Term::Variable(_)) && plan.annotations == Term::NIL;
    let predicate = if takes_annotations { annotations.on(given.predicate) } else { given.predicate.clone() };
    unify(bindings, pattern.namespace, given.namespace) && unify(bindings, pattern.predicate, &predicate)
}

#[inline(always)]
fn means(choice: Choice<'_>, bindings: Bindings, event: &mut Event) -> Frame {
    let (plan, trigger) = (choice.plan.clone(), Some(event.trigger));
    let literal = std::mem::replace(&mut event.literal, Term::NIL);
    let annotations = std::mem::replace(&mut event.annotations, Annotations::NONE);
    let mut frame = Frame { position: plan.entry, plan, bindings, trigger, literal, annotations, extra: None };
    if choice.renamed.is_some() || choice.scope.is_some() || event.failed_depth.is_some() {
        let mut extra = Extra {
            scope: choice.scope.cloned(),
            repairs: event.failed_depth.map(|it| it as usize),
            ..Extra::default()
        };
        if let Some(renamed) = choice.renamed {
            extra.start = Some(frame.bindings.mark());
            let renaming;
            (frame.literal, frame.annotations, renaming) = *renamed;
            let links = renaming.entries().iter().map(|&(theirs, ours)| (theirs, Term::Variable(ours)));
            extra.links = links.filter(|_| event.intention.is_some()).collect();
        }
        frame.extra = Some(Box::new(extra));
    }
    frame
}
