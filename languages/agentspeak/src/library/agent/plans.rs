//! Reading and changing the plan library.

use conatus_kr_prolog::{End, Symbol, Term};

use super::one_or_many;
use crate::failure::{Failure, Result};
use crate::library::Action;
use crate::plans::{Plan, detach};
use crate::reasoning::{Next, Query};
use crate::term::{Literal, PlanParts, Trigger, string_text};
use crate::write::show;

pub(in crate::library) const ACTIONS: &[Action] = &[
    Action::once(".add_plan", 1..=3, add_plan),
    Action::once(".remove_plan", 1..=2, remove_plan),
    Action::many(".plan_label", 2..=2, plan_label),
    Action::once(".relevant_plans", 2..=3, relevant_plans),
    Action::many(".relevant_plan", 2..=2, relevant_plan),
    Action::once(".list_plans", 0..=1, list_plans),
];

fn add_plan(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let mut plans = Vec::new();
    for plan in one_or_many(&arguments[0]) {
        match (string_text(plan), PlanParts::of(plan)) {
            (Some(text), _) => plans
                .extend(crate::syntax::read_plans(&text, &query.context.limits).map_err(|error| {
                    Failure::wrong_arguments(format!("the plan cannot be read: {}", error.message))
                })?),
            (_, Some(_)) => plans.push(detach(plan, query.site.names).0),
            _ => return Err(query.expected("a plan", plan)),
        }
    }
    let is_first = arguments.get(2).and_then(Term::as_atom).is_some_and(|end| end.text() == "begin");
    let source = source_in(arguments);
    query.defer(move |agent, _| agent.add_plans(plans, &source, if is_first { End::Front } else { End::Back }));
    Ok(true)
}

fn remove_plan(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let label = |term: &Term| string_text(term).map_or_else(|| term.clone(), |text| Term::atom(&text));
    let (labels, source): (Vec<Term>, _) =
        (one_or_many(&arguments[0]).into_iter().map(label).collect(), source_in(arguments));
    query.defer_surely(move |agent, _| labels.iter().for_each(|label| _ = agent.plans_mut().remove(label, &source)));
    Ok(true)
}

fn source_in(arguments: &[Term]) -> Term {
    arguments.get(1).filter(|source| source.is_ground()).cloned().unwrap_or(Symbol::SELF.into())
}

fn plan_label<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let wanted = Literal::split(&arguments[1]).bare;
    for plan in query.mind.plans.all().iter().filter(|plan| !wanted.is_ground() || plan.label() == wanted) {
        let term = query.import(&plan.to_clause());
        if query.offer(&[(&arguments[0], &term), (&arguments[1], &term.arguments()[0])], next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The plans whose trigger unifies with the given one, each with its term.
fn relevant<'a>(query: &mut Query<'a>, trigger: &Term) -> Result<Vec<(&'a Plan, Term)>> {
    let ((trigger, wanted), mut found) = (query.trigger_in(trigger)?, Vec::new());
    let wanted = Literal::split(&wanted);
    for plan in query.mind.plans.all().iter().filter(|plan| plan.trigger == trigger) {
        query.count_inference()?;
        let term = query.import(&plan.to_clause());
        let Some((_, literal)) = Trigger::of(&term.arguments()[1]) else { continue };
        let pattern = if *wanted.annotations == Term::NIL { Literal::split(literal).bare } else { literal };
        if query.would_unify(pattern, &crate::term::annotate(wanted.bare.clone(), wanted.annotations)) {
            found.push((&**plan, term));
        }
    }
    Ok(found)
}

fn relevant_plans(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let plans: Vec<Term> = relevant(query, &arguments[0])?.into_iter().map(|(_, term)| term).collect();
    let labels = Term::list(plans.iter().map(|plan| plan.arguments()[0].clone()));
    Ok(query.give(&arguments[1], Term::list(plans))? && arguments.get(2).is_none_or(|it| query.unify(it, &labels)))
}

fn relevant_plan<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    for (_, plan) in relevant(query, &arguments[0])? {
        if query.offer(&[(&arguments[1], &plan)], next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn list_plans(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let plans: Vec<&Plan> = match arguments {
        [trigger] => relevant(query, trigger)?.into_iter().map(|(plan, _)| plan).collect(),
        _ => query.mind.plans.all().iter().map(|plan| &**plan).collect(),
    };
    plans.into_iter().map(Plan::to_clause).for_each(|plan| query.print(show(&plan.term, &plan.names).clause()));
    Ok(true)
}
