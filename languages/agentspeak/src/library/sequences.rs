//! The actions that take a list or a string alike.

use std::ops::Range;

use conatus_kr_prolog::Term;

use super::{ANY, Action};
use crate::failure::{Failure, Result};
use crate::reasoning::{Next, Query};
use crate::term::{is_list, is_string, items, string, string_text};

pub(super) const ACTIONS: &[Action] = &[
    Action::once(".length", 2..=2, length).pure(),
    Action::once(".empty", 1..=1, empty).pure(),
    Action::once(".concat", 1..=ANY, concat).pure(),
    Action::once(".reverse", 2..=2, reverse).pure(),
    Action::once(".delete", 3..=4, delete).pure(),
    Action::many(".nth", 3..=3, nth).pure(),
    Action::many(".prefix", 2..=2, |query, arguments, next| each_part(query, arguments, Part::Prefix, next)).pure(),
    Action::many(".suffix", 2..=2, |query, arguments, next| each_part(query, arguments, Part::Suffix, next)).pure(),
    Action::many(".sublist", 2..=2, |query, arguments, next| each_part(query, arguments, Part::Any, next)).pure(),
];

enum Sequence {
    List(Vec<Term>),
    /// In the units of UTF-16, by which Jason counts.
    Text(Vec<u16>),
}

impl Sequence {
    fn of(query: &mut Query<'_>, term: &Term) -> Result<Sequence> {
        match term {
            _ if is_string(term) => Ok(Sequence::Text(query.text_in(term)?.encode_utf16().collect())),
            _ if is_list(term) || query.container(term).is_some() => query.items_in(term).map(Sequence::List),
            _ => Err(query.expected("a list or a string", term)),
        }
    }

    fn len(&self) -> usize {
        match self {
            Sequence::List(items) => items.len(),
            Sequence::Text(units) => units.len(),
        }
    }

    fn item(&self, position: usize) -> Term {
        match self {
            Sequence::List(items) => items[position].clone(),
            Sequence::Text(_) => self.part(position..position + 1),
        }
    }

    fn part(&self, range: Range<usize>) -> Term {
        match self {
            Sequence::List(items) => Term::list(items[range].iter().cloned()),
            Sequence::Text(units) => string(&String::from_utf16_lossy(&units[range])),
        }
    }

    fn without(mut self, range: Range<i64>) -> Term {
        let start = range.start.clamp(0, self.len() as i64);
        let range = start as usize..range.end.clamp(start, self.len() as i64) as usize;
        match &mut self {
            Sequence::List(items) => _ = items.drain(range),
            Sequence::Text(units) => _ = units.drain(range),
        }
        self.part(0..self.len())
    }
}

/// `None` for what has no length.
pub(super) fn length_of(query: &mut Query<'_>, term: &Term) -> Result<Option<usize>> {
    let length = match string_text(term) {
        Some(text) => text.encode_utf16().count(),
        None if is_list(term) => items(term).count(),
        None => return Ok(query.container(term).map(|container| container.len())),
    };
    query.spend(length)?;
    Ok(Some(length))
}

fn length(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    Ok(length_of(query, &arguments[0])?.is_some_and(|length| query.unify(&arguments[1], &Term::Integer(length as i64))))
}

fn empty(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    Ok(if is_list(&arguments[0]) { arguments[0] == Term::NIL } else { length_of(query, &arguments[0])? == Some(0) })
}

fn concat(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (parts, result) = (&arguments[..arguments.len() - 1], &arguments[arguments.len() - 1]);
    let Some((last, others)) = parts.split_last().filter(|_| is_list(&parts[0])) else {
        let mut text = String::new();
        parts.iter().try_for_each(|part| query.append_term(&mut text, part))?;
        return query.give_text(result, &text);
    };
    query.check_size(parts.iter().map(|part| u64::from(part.size())).sum())?;
    // The last list is shared, so putting a few items before a long one is quick.
    let mut joined = if is_list(last) { last.clone() } else { Term::list(query.items_in(last)?) };
    for part in others.iter().rev() {
        joined = Term::list_with_tail(query.items_in(part)?, joined);
    }
    query.give(result, joined)
}

fn reverse(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let reversed = if is_list(&arguments[0]) {
        let mut items = items(&arguments[0]);
        let all: Vec<Term> = items.by_ref().cloned().collect();
        query.spend(all.len())?;
        Term::list_with_tail(all.into_iter().rev(), items.rest.clone())
    } else if matches!(arguments[0], Term::Variable(_)) {
        return Err(query.expected("a list or a string", &arguments[0]));
    } else {
        string(&query.text_in(&arguments[0])?.chars().rev().collect::<String>())
    };
    query.give(&arguments[1], reversed)
}

fn delete(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (what, whole) = (&arguments[0], &arguments[arguments.len() - 2]);
    let rest = if arguments.len() == 4 || what.is_number() {
        let start = query.integer_in(what)?;
        let end = if arguments.len() == 4 { query.integer_in(&arguments[1])? } else { start.saturating_add(1) };
        Sequence::of(query, whole)?.without(start..end)
    } else if is_string(what) && !is_list(whole) && !matches!(whole, Term::Variable(_)) {
        string(&query.text_in(whole)?.replace(&query.text_in(what)?, ""))
    } else {
        // What the first match binds holds for the items after it.
        let mut items = query.items_in(whole)?;
        items.retain(|item| !query.unify(what, item));
        Term::list(items)
    };
    query.give(&arguments[arguments.len() - 1], rest)
}

fn nth<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let (index, whole, pattern) = (&arguments[0], &arguments[1], &arguments[2]);
    if matches!(index, Term::Variable(_)) {
        let sequence = Sequence::of(query, whole)?;
        for position in 0..sequence.len() {
            if query.offer(&[(pattern, &sequence.item(position)), (index, &Term::Integer(position as i64))], next)? {
                return Ok(true);
            }
        }
        return Ok(false);
    }
    let position = usize::try_from(query.integer_in(index)?).unwrap_or(usize::MAX);
    if let Some(item) = items(whole).nth(position) {
        query.spend(position)?;
        return query.offer(&[(pattern, item)], next);
    }
    let sequence = Sequence::of(query, whole)?;
    if position >= sequence.len() {
        let (index, whole) = (query.shown(index), query.shown(whole));
        return Err(Failure::internal_action(format!("`{whole}` has no position {index}; the first is 0")));
    }
    query.offer(&[(pattern, &sequence.item(position))], next)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Prefix,
    Suffix,
    Any,
}

/// From left to right, the longest part first, and the empty one once at the end.
fn each_part<'a>(query: &mut Query<'a>, arguments: &[Term], part: Part, next: Next<'_, 'a>) -> Result<bool> {
    let (pattern, whole) = (&arguments[0], Sequence::of(query, &arguments[1])?);
    let is_closed = is_string(pattern) || pattern.as_list().is_some();
    let wanted = if is_closed { length_of(query, pattern)? } else { None };
    let starts = if part == Part::Prefix { whole.len().min(1) } else { whole.len() };
    for start in 0..starts {
        let most = whole.len() - start;
        let least = if part == Part::Suffix { most } else { 1 };
        for length in (least.max(wanted.unwrap_or(0))..=most.min(wanted.unwrap_or(most))).rev() {
            query.spend(length)?;
            if query.offer(&[(pattern, &whole.part(start..start + length))], next)? {
                return Ok(true);
            }
        }
    }
    query.offer(&[(pattern, &whole.part(0..0))], next)
}
