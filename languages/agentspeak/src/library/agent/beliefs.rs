//! Reading and changing the belief base.

use conatus_kr_prolog::{End, Term};

use crate::beliefs::{Annotations, Predicate};
use crate::failure::Result;
use crate::library::Action;
use crate::reasoning::{Next, Query};
use crate::term::{Literal, Mark};
use crate::write::show;

pub(in crate::library) const ACTIONS: &[Action] = &[
    Action::once(".abolish", 1..=1, abolish),
    Action::once(".asserta", 1..=1, |query, arguments| assert(query, &arguments[0], End::Front)),
    Action::once(".assertz", 1..=1, |query, arguments| assert(query, &arguments[0], End::Back)),
    Action::many(".belief", 1..=1, belief),
    Action::once(".relevant_rules", 2..=2, relevant_rules),
    Action::once(".list_rules", 0..=0, list_rules),
    Action::once(".perceive", 0..=0, perceive),
];

fn abolish(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let pattern = query.literal_in(&arguments[0])?.clone();
    query.defer_surely(move |agent, turn| agent.abolish(&pattern, turn));
    Ok(true)
}

fn assert(query: &mut Query<'_>, belief: &Term, end: End) -> Result<bool> {
    if let Some((Mark::Rule, _)) = Mark::of(belief) {
        let (rule, names) = (belief.clone(), query.site.names.to_vec());
        query.defer(move |agent, _| agent.add_rule(&rule, &names, end));
    } else {
        let belief = query.literal_in(belief)?.clone();
        query.defer(move |agent, turn| agent.add_belief(&belief, end, turn));
    }
    Ok(true)
}

/// Only what is stored, and nothing that a rule derives.
fn belief<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let wanted = Predicate::of(Literal::split(query.literal_in(&arguments[0])?).bare);
    for (predicate, table) in query.mind.beliefs.tables().filter(|(it, _)| wanted.is_none_or(|wanted| wanted == *it)) {
        for held in table.entries().filter(|belief| belief.body().is_none()) {
            let held = query.import(&held.to_clause(predicate));
            if query.offer(&[(&arguments[0], &held)], next)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn relevant_rules(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (wanted, mut rules) = (query.literal_in(&arguments[0])?, Vec::new());
    for (predicate, rule) in query.mind.beliefs.entries().filter(|(_, belief)| belief.body().is_some()) {
        let rule = query.import(&rule.to_clause(predicate));
        if query.would_unify(wanted, &rule.arguments()[0]) {
            rules.push(as_written(&rule));
        }
    }
    query.give(&arguments[1], Term::list(rules))
}

fn list_rules(query: &mut Query<'_>, _: &[Term]) -> Result<bool> {
    for (predicate, rule) in query.mind.beliefs.entries().filter(|(_, belief)| belief.body().is_some()) {
        let rule = rule.to_clause(predicate);
        query.print(show(&as_written(&rule.term), &rule.names).clause());
    }
    Ok(true)
}

/// Without the `source(self)` that every rule has.
fn as_written(rule: &Term) -> Term {
    let [head, body, place] = rule.arguments() else { return rule.clone() };
    let Literal { bare, annotations, .. } = Literal::split(head);
    let annotations = Annotations::from_list(annotations).without(&Annotations::OWN);
    Mark::Rule.on([annotations.on(bare), body.clone(), place.clone()])
}

fn perceive(query: &mut Query<'_>, _: &[Term]) -> Result<bool> {
    query.defer_surely(|agent, turn| agent.update_beliefs(turn));
    Ok(true)
}
