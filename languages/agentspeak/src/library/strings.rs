//! The actions on text. Most take any term, as it is printed.

use conatus_kr_prolog::Term;
use regex_lite::{Captures, Regex, RegexBuilder};

use super::Action;
use crate::failure::{Failure, Result};
use crate::reasoning::{Next, Query};
use crate::syntax::read_term;
use crate::term::string;

pub(super) const ACTIONS: &[Action] = &[
    Action::many(".substring", 2..=4, substring).pure(),
    Action::once(".upper_case", 2..=2, |query, arguments| recase(query, arguments, str::to_uppercase)).pure(),
    Action::once(".lower_case", 2..=2, |query, arguments| recase(query, arguments, str::to_lowercase)).pure(),
    Action::once(".replace", 4..=4, replace).pure(),
    Action::once(".term2string", 2..=2, term2string).pure(),
];

/// Bytes of a compiled regular expression. The time that it takes for each character grows with its size.
const LARGEST_EXPRESSION: usize = 1 << 16;

fn substring<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    if let [result @ Term::Variable(_), whole, start, end @ ..] | [whole, result @ Term::Variable(_), start, end @ ..] =
        arguments
        && start.is_number()
    {
        let part = cut(query, whole, start, end.first())?;
        return query.offer(&[(result, &part)], next);
    }
    let (part, whole) = (query.text_in(&arguments[0])?, query.text_in(&arguments[1])?);
    if arguments.len() == 2 {
        return Ok(whole.contains(&part) && next(query)?);
    }
    let (part, whole): (Vec<u16>, Vec<u16>) = (part.encode_utf16().collect(), whole.encode_utf16().collect());
    for start in 0..=whole.len() {
        let shared = part.iter().zip(&whole[start..]).take_while(|(one, other)| one == other).count();
        query.spend(shared)?;
        if shared == part.len() {
            // Here the end is the position of the last character.
            let places = [start as i64, (start + shared) as i64 - 1].map(Term::Integer);
            if query.offer(&arguments[2..].iter().zip(&places).collect::<Vec<_>>(), next)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn cut(query: &mut Query<'_>, whole: &Term, start: &Term, end: Option<&Term>) -> Result<Term> {
    let units: Vec<u16> = query.text_in(whole)?.encode_utf16().collect();
    let (start, end) = (query.integer_in(start)?, end.map_or(Ok(units.len() as i64), |end| query.integer_in(end))?);
    let range = usize::try_from(start).ok().zip(usize::try_from(end).ok());
    match range.and_then(|(start, end)| units.get(start..end)) {
        Some(part) => Ok(string(&String::from_utf16_lossy(part))),
        None => Err(Failure::internal_action(format!("`{}` has no part from {start} to {end}", query.shown(whole)))),
    }
}

fn recase(query: &mut Query<'_>, arguments: &[Term], change: fn(&str) -> String) -> Result<bool> {
    let text = query.text_in(&arguments[0])?;
    query.give(&arguments[1], string(&change(&text)))
}

pub(super) fn expression(query: &mut Query<'_>, pattern: &str) -> Result<Regex> {
    query.spend(pattern.len().saturating_mul(64))?;
    RegexBuilder::new(pattern).size_limit(LARGEST_EXPRESSION).build().map_err(|error| {
        Failure::wrong_arguments(format!("{} is no regular expression: {error}", query.shown(&string(pattern))))
    })
}

fn replace(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (text, pattern) = (query.text_in(&arguments[0])?, query.text_in(&arguments[1])?);
    let (expression, replacement) = (expression(query, &pattern)?, query.text_in(&arguments[2])?);
    query.spend(text.len().saturating_mul(pattern.len()))?;
    let (mut result, mut end) = (String::new(), 0);
    for groups in expression.captures_iter(&text) {
        let Some(found) = groups.get(0) else { continue };
        query.append(&mut result, &text[end..found.start()])?;
        expand(query, &replacement, &groups, &mut result)?;
        end = found.end();
        // A pattern that repeats may look at all the rest of the text for each match.
        query.spend(replacement.len() + if pattern.contains(['*', '+', '{']) { (text.len() - end) / 4 } else { 0 })?;
    }
    query.append(&mut result, &text[end..])?;
    query.give(&arguments[3], string(&result))
}

/// `$1` and `${name}` stand for groups, and a backslash takes the next character as it is.
fn expand(query: &mut Query<'_>, mut rest: &str, groups: &Captures<'_>, result: &mut String) -> Result<()> {
    while let Some(start) = rest.find(['$', '\\']) {
        query.append(result, &rest[..start])?;
        let mut after = rest[start + 1..].chars();
        let number = |digit: char| digit.to_digit(10).map(|number| number as usize).filter(|it| *it < groups.len());
        let (text, following) = match (rest[start..].starts_with('$'), after.next()) {
            (false, Some(character)) => (Some(&rest[start + 1..][..character.len_utf8()]), after.as_str()),
            (true, Some('{')) if let Some((name, following)) = after.as_str().split_once('}') => {
                (groups.name(name).map(|group| group.as_str()), following)
            }
            (true, Some(digit)) if let Some(number) = number(digit) => {
                (groups.get(number).map(|group| group.as_str()), after.as_str())
            }
            _ => {
                let message = "in a replacement, `$` needs the number of a group after it, and `\\` a character";
                return Err(Failure::wrong_arguments(message));
            }
        };
        query.append(result, text.unwrap_or_default())?;
        rest = following;
    }
    query.append(result, rest)
}

fn term2string(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    match arguments {
        [Term::Variable(_), Term::Variable(_)] => Err(query.expected("a term or a string", &arguments[1])),
        [result @ Term::Variable(_), written] => {
            let text = query.text_in(written)?;
            let clause = read_term(&text, &query.context.limits).map_err(|error| {
                Failure::internal_action(format!("{} is not a term: {}", query.shown(&string(&text)), error.message))
            })?;
            let term = query.import(&clause);
            let value = query.value(&term)?;
            query.give(result, value)
        }
        _ => {
            let mut text = String::new();
            query.append_quoted(&mut text, &arguments[0])?;
            query.give_text(&arguments[1], &text)
        }
    }
}
