//! The actions that print.

use conatus_kr_prolog::Term;
use conatus_source::Limit;

use super::format::{Fault, Value, format};
use super::{ANY, Action};
use crate::failure::{Failure, Result};
use crate::reasoning::Query;
use crate::syntax::read_term;
use crate::term::{is_string, number, string};

pub(super) const ACTIONS: &[Action] = &[
    Action::once(".print", 0..=ANY, print),
    Action::once(".println", 0..=ANY, print),
    Action::once(".printf", 1..=ANY, printf),
    Action::once(".puts", 1..=2, puts),
    Action::once(".log", 1..=ANY, log),
    Action::once(".verbose", 1..=1, verbose),
    Action::once(".print_unifier", 0..=0, print_unifier),
];

/// Each level of `.log`, with the least verbosity at which it is shown.
const LEVELS: [(&str, u8); 7] =
    [("severe", 0), ("warning", 0), ("info", 1), ("config", 2), ("fine", 2), ("finer", 3), ("finest", 3)];

fn print(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let mut text = String::new();
    for argument in arguments {
        if is_string(argument) {
            query.append_term(&mut text, argument)?
        } else {
            query.append_quoted(&mut text, argument)?
        }
        if matches!(argument, Term::Variable(_)) {
            text += "<no-value>";
        }
    }
    query.print(text);
    Ok(true)
}

fn printf(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let pattern = query.text_in(&arguments[0])?;
    let value =
        |term: &Term| number(term).map_or_else(|| query.text_in(term).map(Value::Text), |it| Ok(Value::Number(it)));
    let values = arguments[1..].iter().map(value).collect::<Result<Vec<_>>>()?;
    let most = usize::try_from(query.context.limits.term_size).unwrap_or(usize::MAX).min(u32::MAX as usize);
    let text = format(&pattern, &values, most).map_err(|fault| match fault {
        Fault::TooLong => Failure::limit(Limit::TermSize),
        Fault::Wrong(message) => Failure::wrong_arguments(message),
    })?;
    query.spend(text.len())?;
    query.print(text);
    Ok(true)
}

fn puts(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    if !is_string(&arguments[0]) {
        return Err(query.expected("a string", &arguments[0]));
    }
    let (pattern, mut text) = (query.text_in(&arguments[0])?, String::new());
    let mut rest = pattern.as_str();
    while let Some((before, after)) = rest.split_once("#{")
        && let Some((inside, after)) = after.split_once('}')
    {
        query.append(&mut text, before)?;
        match interpolated(query, inside)? {
            Some(value) => query.append_term(&mut text, &value)?,
            None => query.append(&mut text, format_args!("#{{{inside}}}"))?,
        }
        rest = after;
    }
    query.append(&mut text, rest)?;
    match arguments.get(1) {
        Some(result) => return query.give(result, string(&text)),
        None => query.print(text),
    }
    Ok(true)
}

/// The value of a term whose variables are those of the plan. `None` if it is no term, or the plan lacks one of them.
fn interpolated(query: &mut Query<'_>, text: &str) -> Result<Option<Term>> {
    let Ok(clause) = read_term(text, &query.context.limits) else { return Ok(None) };
    let names = &query.site.names[..query.site.names.len().min(query.bindings.count())];
    let slots = clause.names.iter().map(|name| names.iter().position(|other| name.is_some() && other == name));
    let Some(slots) = slots.collect::<Option<Vec<_>>>() else { return Ok(None) };
    query.value(&clause.term.map_variables(&mut |slot| Term::Variable(slots[slot]))).map(Some)
}

fn log(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let level = query.text_in(&arguments[0])?;
    match LEVELS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&level)) {
        Some((_, least)) if *least <= query.tools.memory.verbose => print(query, &arguments[1..]),
        Some(_) => Ok(true),
        None => Err(query.expected("a level such as `severe`, `warning`, `info` or `fine`", &arguments[0])),
    }
}

fn verbose(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let Term::Integer(level @ 0..=2) = arguments[0] else { return Err(query.expected("0, 1 or 2", &arguments[0])) };
    query.tools.memory.verbose = level as u8;
    Ok(true)
}

fn print_unifier(query: &mut Query<'_>, _: &[Term]) -> Result<bool> {
    let mut text = String::new();
    for (slot, name) in query.site.names.iter().enumerate().take(query.bindings.count()) {
        let value = query.value(&Term::Variable(slot))?;
        if let Some(name) = name.filter(|_| value != Term::Variable(slot)) {
            let separator = if text.is_empty() { "" } else { ", " };
            query.append(&mut text, format_args!("{separator}{name}="))?;
            query.append_quoted(&mut text, &value)?;
        }
    }
    query.print(format_args!("{{{text}}}"));
    Ok(true)
}
