//! The actions that test the kind of a term, or change its annotations or its variables.

use conatus_kr_prolog::{Symbol, Term, deep};

use super::Action;
use super::store::Kind;
use crate::beliefs::is_source;
use crate::failure::Result;
use crate::reasoning::{Next, Query};
use crate::term::{EMPTY_BODY, Literal, Mark, PlanParts, is_list, is_negated, is_string, items, sorted_annotations};

pub(super) const ACTIONS: &[Action] = &[
    Action::once(".atom", 1..=1, |_, arguments| Ok(is_atom(&arguments[0]))).pure(),
    Action::once(".literal", 1..=1, |_, arguments| Ok(is_literal(&arguments[0]))).pure(),
    Action::once(".structure", 1..=1, |_, arguments| Ok(is_structure(&arguments[0]))).pure(),
    Action::once(".list", 1..=1, |_, arguments| Ok(is_list(&arguments[0]))).pure(),
    Action::once(".number", 1..=1, |_, arguments| Ok(arguments[0].is_number())).pure(),
    Action::once(".string", 1..=1, |_, arguments| Ok(is_string(&arguments[0]))).pure(),
    Action::once(".ground", 1..=1, |_, arguments| Ok(arguments[0].is_ground())).pure(),
    Action::once(".internal_action", 1..=1, |_, arguments| Ok(mark_of(&arguments[0]) == Some(Mark::Call))).pure(),
    Action::many(".type", 2..=2, kinds).pure(),
    Action::once(".add_annot", 3..=3, add_annotation).pure(),
    Action::once(".add_nested_source", 3..=3, add_nested_source).pure(),
    Action::once(".remove_source_annot", 2..=2, remove_sources).pure(),
    Action::once(".copy_term", 2..=2, copy).pure(),
    Action::once(".rename_apart", 2..=2, copy).pure(),
    Action::once(".fail", 0..=usize::MAX, |query, arguments| match arguments.is_empty() || !query.site.is_step {
        true => Ok(false),
        false => Err(crate::failure::Failure::internal_action("the plan has failed itself").with(arguments.to_vec())),
    })
    .pure(),
];

fn mark_of(term: &Term) -> Option<Mark> {
    Mark::of(term).map(|(mark, _)| mark)
}

fn is_atom(term: &Term) -> bool {
    let has_name_alone = |it: Literal<'_>| it.predicate.as_atom().is_some() && *it.annotations == Term::NIL;
    Literal::of(term).is_some_and(has_name_alone) && !is_negated(term)
}

fn is_free(term: &Term) -> bool {
    let predicate = Literal::split(term).predicate;
    matches!(predicate, Term::Variable(_)) || mark_of(predicate) == Some(Mark::Negated)
}

/// In Jason, formulas and the terms in braces are literals too.
fn is_literal(term: &Term) -> bool {
    let is_value = mark_of(term).is_some_and(|mark| mark.is_arithmetic() || mark == Mark::Container);
    !(is_value || term.is_number() || is_string(term) || is_list(term) || is_free(term))
}

fn is_structure(term: &Term) -> bool {
    is_list(term) || is_literal(term) && !is_atom(term)
}

fn kinds<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let (term, mark) = (&arguments[0], mark_of(&arguments[0]));
    let container = query.container(term).map(|container| container.kind());
    let kinds = [
        ("number", term.is_number()),
        ("atom", is_atom(term)),
        ("literal", is_literal(term)),
        ("string", is_string(term)),
        ("list", is_list(term)),
        (container.map_or("", Kind::name), container.is_some()),
        ("structure", is_structure(term)),
        ("rule", mark == Some(Mark::Rule)),
        ("plan", matches!(mark, Some(Mark::Plan | Mark::Step)) || *term == EMPTY_BODY),
        ("ground", term.is_ground()),
        ("free", is_free(term)),
    ];
    for (kind, _) in kinds.into_iter().filter(|(_, holds)| *holds) {
        if query.offer(&[(&arguments[1], &Term::Atom(Symbol::new(kind)))], next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Changes the annotations of a literal, of a plan's label or a rule's head, or of each of those in a list.
fn reannotate(term: &Term, change: &dyn Fn(Vec<Term>) -> Vec<Term>) -> Term {
    if is_list(term) {
        let mut items = items(term);
        let changed: Vec<Term> = deep(|| items.by_ref().map(|item| reannotate(item, change)).collect());
        return Term::list_with_tail(changed, items.rest.clone());
    }
    let changed = |literal: &Term| {
        let Literal { bare, annotations, .. } = Literal::split(literal);
        let mut held = items(annotations);
        let all = change(held.by_ref().cloned().collect());
        match sorted_annotations(all, held.rest.clone()) {
            Term::Atom(_) => bare.clone(),
            annotations => Mark::Annotated.on([bare.clone(), annotations]),
        }
    };
    match (PlanParts::of(term), Mark::of(term)) {
        (Some(plan), _) => PlanParts { label: changed(&plan.label), ..plan }.into_term(),
        (_, Some((Mark::Rule, [head, body, place]))) => Mark::Rule.on([changed(head), body.clone(), place.clone()]),
        _ if Literal::of(term).is_some() => changed(term),
        _ => term.clone(),
    }
}

fn give_reannotated(
    query: &mut Query<'_>,
    arguments: &[Term],
    change: &dyn Fn(Vec<Term>) -> Vec<Term>,
) -> Result<bool> {
    query.spend(arguments[0].size() as usize)?;
    query.give(&arguments[arguments.len() - 1], reannotate(&arguments[0], change))
}

fn add_annotation(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    give_reannotated(query, arguments, &|held| held.into_iter().chain([arguments[1].clone()]).collect())
}

fn add_nested_source(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    give_reannotated(query, arguments, &|held| crate::beliefs::nested_under(arguments[1].clone(), held))
}

fn remove_sources(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    give_reannotated(query, arguments, &|held| held.into_iter().filter(|it| !is_source(it)).collect())
}

fn copy(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let copy = query.renamed(&arguments[0]);
    query.give(&arguments[1], copy)
}
