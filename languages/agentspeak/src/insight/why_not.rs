//! What stands between a goal and each plan that could serve it.

use conatus_kr_prolog::{Renaming, Term};
use conatus_mas::{Explanation, Formula, Lens};

use super::state::waiting_for;
use super::{goal_text, step_text, text};
use crate::Agent;
use crate::beliefs::{Annotations, Predicate};
use crate::cycle::is_relevant;
use crate::plans::Plan;
use crate::reasoning::{Query, match_annotations, substitute};
use crate::term::{Literal, Mark, Trigger};

/// How many intentions for one goal are described.
const MOST_INTENTIONS: usize = 10;

impl Agent {
    pub(super) fn explain_obstacles(&self, goal: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        let (literal, shown, name) = (Literal::split(&goal.term), text(&goal.term, &goal.names), self.mind.name);
        let Some(predicate) = Predicate::of(literal.bare) else {
            return vec![Explanation::new(format!("`{shown}` is not a literal, so it cannot be a goal"), None)];
        };
        let mut lines = self.pursuits(literal.bare, goal, lens);
        let is_pending =
            self.mind.all_events().any(|event| event.trigger == Trigger::AddGoal && event.predicate == predicate);
        if is_pending {
            let why = if self.mind.is_exclusive() { ", behind an atomic plan" } else { "" };
            lines.push(Explanation::new(format!("{name} has a pending event for a goal of this name{why}"), None));
        } else if lines.is_empty() {
            lines.push(
                Explanation::new(format!("{name} does not have the goal `{shown}`"), None)
                    .because(self.posters(predicate)),
            );
        }
        let plans = self.mind.plans.candidates(Trigger::AddGoal, predicate);
        if plans.is_empty() {
            let goals = self.mind.plans.all().iter().filter(|plan| plan.trigger == Trigger::AddGoal);
            let known: Vec<String> = goals.filter_map(|plan| Some(plan.predicate?.functor.to_string())).collect();
            let near = conatus_source::did_you_mean(&predicate.functor.to_string(), &known)
                .map(|near| format!("; did you mean `{near}`?"));
            lines.push(Explanation::new(
                format!("no plan is for `+!{}`{}", predicate.functor, near.unwrap_or_default()),
                None,
            ));
        }
        lines.extend(plans.iter().map(|plan| self.look(goal, lens, |query| obstacle(query, plan, &goal.term))));
        lines
    }

    /// The intentions that have the goal, and where each stands.
    fn pursuits(&self, wanted: &Term, goal: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        let pursuit = |query: &mut Query<'_>, intention: &crate::mind::Intention| {
            let mut goals = intention.frames().filter(|(_, frame)| frame.trigger == Some(Trigger::AddGoal));
            let (_, frame) = goals.find(|(_, frame)| {
                let held =
                    query.bindings.import(&substitute(&frame.bindings, &frame.literal), &mut Renaming::default());
                query.would_unify(wanted, &held)
            })?;
            let state =
                waiting_for(intention).unwrap_or_else(|| format!("goes on with `{}`", step_text(&intention.top)));
            let span = intention.top.step().and_then(|step| step.span).or(frame.plan.parts.span);
            Some(Explanation::new(format!("{} intends `{}`, which {state}", self.mind.name, goal_text(frame)), span))
        };
        let all = self.mind.intentions_in_order();
        self.look(goal, lens, |query| {
            all.iter().filter_map(|(_, it)| pursuit(query, it)).take(MOST_INTENTIONS).collect()
        })
    }

    /// The steps that would post a goal.
    fn posters(&self, predicate: Predicate) -> Vec<Explanation> {
        let steps = self.mind.plans.all().iter().flat_map(|plan| plan.code.iter().map(move |step| (plan, step)));
        let posts = |step: &crate::plans::Step| {
            step.kind.sign().starts_with('!') && Predicate::of(Literal::split(&step.content).bare) == Some(predicate)
        };
        let poster = |(plan, step): (&std::sync::Arc<Plan>, &crate::plans::Step)| {
            Explanation::new(format!("the plan for `{}` would post it", head(plan)), step.span)
        };
        steps.filter(|(_, step)| posts(step)).take(MOST_INTENTIONS).map(poster).collect()
    }
}

fn head(plan: &Plan) -> String {
    format!(
        "{}{}",
        plan.trigger.sign(),
        text(&crate::term::annotate(plan.literal.clone(), &plan.annotations), &plan.names)
    )
}

/// The trigger, or else the conjunct after the longest start of the context that has a solution.
fn obstacle(query: &mut Query<'_>, plan: &Plan, goal: &Term) -> Explanation {
    let verdict =
        |verdict: String| Explanation::new(format!("the plan for `{}` {verdict}", head(plan)), plan.parts.span);
    query.bindings.reset(plan.names.len());
    let goal = query.bindings.import(goal, &mut Renaming::default());
    let (goal, mut conjuncts, mut rest) = (Literal::split(&goal), Vec::new(), &plan.parts.context);
    let annotations = Annotations::or_own(goal.annotations);
    if !is_relevant(query.bindings, plan, goal.bare, &annotations) {
        return verdict("does not match the goal".into());
    }
    if !match_annotations(query.bindings, &plan.annotations, &annotations) {
        return verdict(format!("needs the annotations `{}` on the goal", text(&plan.annotations, &plan.names)));
    }
    while let Some((Mark::And, [first, others])) = Mark::of(rest) {
        conjuncts.push(first);
        rest = others;
    }
    conjuncts.push(rest);
    let mut furthest = (0, substitute(query.bindings, conjuncts[0]));
    match reach(query, &conjuncts, 0, &mut furthest) {
        Ok(true) => verdict("applies".into()),
        Ok(false) => verdict(format!("does not apply: `{}` does not hold", text(&furthest.1, &plan.names))),
        Err(failure) => {
            verdict(format!("does not apply: at `{}`, {}", text(&furthest.1, &plan.names), failure.message()))
        }
    }
}

fn reach(
    query: &mut Query<'_>,
    conjuncts: &[&Term],
    position: usize,
    furthest: &mut (usize, Term),
) -> crate::failure::Result<bool> {
    let Some(conjunct) = conjuncts.get(position) else { return Ok(true) };
    if position > furthest.0 {
        *furthest = (position, substitute(query.bindings, conjunct));
    }
    query.solve(conjunct, 0, &mut |query| query.descend(|query| reach(query, conjuncts, position + 1, furthest)))
}
