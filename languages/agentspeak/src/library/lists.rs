//! The actions on lists, and on the solutions of a formula.

use std::cmp::Ordering;

use conatus_kr_prolog::Term;

use super::Action;
use super::store::{Container, Ordered};
use crate::failure::Result;
use crate::reasoning::{Next, Query};
use crate::term::{FALSE, compare, is_list, items};

pub(super) const ACTIONS: &[Action] = &[
    Action::many(".member", 2..=2, member).pure(),
    Action::many(".range", 3..=4, range).pure(),
    Action::once(".sort", 2..=2, sort).pure(),
    Action::once(".min", 2..=3, |query, arguments| extreme(query, arguments, Ordering::Less)).lazy().pure(),
    Action::once(".max", 2..=3, |query, arguments| extreme(query, arguments, Ordering::Greater)).lazy().pure(),
    Action::once(".union", 3..=3, union).pure(),
    Action::once(".intersection", 3..=3, |query, arguments| filter(query, arguments, true)).pure(),
    Action::once(".difference", 3..=3, |query, arguments| filter(query, arguments, false)).pure(),
    Action::once(".findall", 3..=3, findall).lazy().pure(),
    Action::once(".setof", 3..=3, setof).lazy().pure(),
    Action::once(".count", 2..=2, count).lazy().pure(),
    Action::once(".eval", 2..=2, eval).lazy().pure(),
];

fn member<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let (pattern, mut list) = (&arguments[0], &arguments[1]);
    let contents;
    if !is_list(list) {
        if pattern.is_plain()
            && let Some(Container::Set(set)) = query.container(list)
        {
            return Ok(set.contains(&Ordered::of(pattern)) && next(query)?);
        }
        contents = Term::list(query.items_in(list)?);
        list = &contents;
    }
    for item in items(list) {
        if query.offer(&[(pattern, item)], next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// As in Jason, a number that is given need only lie between the bounds.
fn range<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let (first, last) = (query.integer_in(&arguments[1])?, query.integer_in(&arguments[2])?);
    let step = arguments.get(3).map_or(Ok(1), |step| query.integer_in(step))?;
    if step == 0 {
        return Err(query.expected("a step of at least 1 or at most -1", &arguments[3]));
    }
    let bounds = if step > 0 { first..=last } else { last..=first };
    if !matches!(arguments[0], Term::Variable(_)) {
        return Ok(bounds.contains(&query.integer_in(&arguments[0])?) && next(query)?);
    }
    let values = std::iter::successors(Some(first), |value| value.checked_add(step));
    for value in values.take_while(|value| bounds.contains(value)) {
        if query.offer(&[(&arguments[0], &Term::double(value as f64))], next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn sort(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let mut items = query.items_in(&arguments[0])?;
    items.sort_by(compare);
    query.give(&arguments[1], Term::list(items))
}

fn extreme(query: &mut Query<'_>, arguments: &[Term], better: Ordering) -> Result<bool> {
    let candidates = match arguments {
        [template, formula, _] => query.collect(template, formula)?,
        _ => query.value(&arguments[0]).and_then(|list| query.items_in(&list))?,
    };
    let best = candidates.into_iter().reduce(|best, other| if compare(&other, &best) == better { other } else { best });
    best.map_or(Ok(false), |best| give_lazily(query, &arguments[arguments.len() - 1], best))
}

fn as_set(mut items: Vec<Term>) -> Vec<Term> {
    items.sort_by(compare);
    items.dedup_by(|one, other| compare(one, other).is_eq());
    items
}

fn union(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let all = [query.items_in(&arguments[0])?, query.items_in(&arguments[1])?].concat();
    query.give(&arguments[2], Term::list(as_set(all)))
}

fn filter(query: &mut Query<'_>, arguments: &[Term], keeps_shared: bool) -> Result<bool> {
    let (mut items, others) = (as_set(query.items_in(&arguments[0])?), as_set(query.items_in(&arguments[1])?));
    items.retain(|item| others.binary_search_by(|other| compare(other, item)).is_ok() == keeps_shared);
    query.give(&arguments[2], Term::list(items))
}

/// For an argument that has not been evaluated yet.
fn give_lazily(query: &mut Query<'_>, argument: &Term, result: Term) -> Result<bool> {
    let argument = query.value(argument)?;
    query.give(&argument, result)
}

fn findall(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let found = query.collect(&arguments[0], &arguments[1])?;
    give_lazily(query, &arguments[2], Term::list(found))
}

fn setof(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let found = query.collect(&arguments[0], &arguments[1])?;
    give_lazily(query, &arguments[2], Term::list(as_set(found)))
}

fn count(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let count = count_of(query, arguments)?;
    give_lazily(query, &arguments[1], count)
}

pub(super) fn count_of(query: &mut Query<'_>, arguments: &[Term]) -> Result<Term> {
    let mut count = 0;
    query.each(&arguments[0], |_| {
        count += 1;
        Ok(())
    })?;
    Ok(Term::Integer(count))
}

fn eval(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let mark = query.bindings.mark();
    let holds = query.holds(&arguments[1])?;
    query.bindings.undo(mark);
    give_lazily(query, &arguments[0], if holds { Term::TRUE } else { FALSE })
}
