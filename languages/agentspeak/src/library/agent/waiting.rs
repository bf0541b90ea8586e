//! Waiting, and raising events now or later.

use conatus_kr_prolog::Term;

use crate::beliefs::Annotations;
use crate::cycle::Timer;
use crate::failure::{Failure, Result};
use crate::library::Action;
use crate::mind::Awaited;
use crate::reasoning::Query;
use crate::term::{Literal, Trigger, is_string, number};

pub(in crate::library) const ACTIONS: &[Action] =
    &[Action::once(".wait", 1..=3, wait), Action::once(".at", 2..=2, at), Action::once(".signal", 1..=2, signal)];

fn wait(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (handle, subject) = (query.running("`.wait`")?, &arguments[0]);
    let mut limit = arguments.get(1).map(|limit| query.number_in(limit)).transpose()?;
    let awaited = if let Some(milliseconds) = number(subject) {
        limit = Some(milliseconds);
        Awaited::Time
    } else if is_string(subject) || Trigger::of(subject).is_some() {
        query.trigger_in(subject).map(|(trigger, literal)| Awaited::Event(trigger, literal))?
    } else if matches!(subject, Term::Variable(_)) {
        return Err(query.expected("a time, an event or a condition", subject));
    } else {
        Awaited::Condition(subject.clone())
    };
    let elapsed = arguments.get(2).cloned();
    query.defer(move |agent, turn| agent.wait(handle.id, awaited, limit, elapsed, turn));
    Ok(true)
}

fn at(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let when = query.text_in(&arguments[0])?;
    let wrong =
        || Failure::wrong_arguments(format!("`{}` is not a time such as \"now +3 s\"", conatus_source::excerpt(&when)));
    let milliseconds = delay(&when).ok_or_else(wrong)?;
    let (trigger, literal) = query.trigger_in(&arguments[1])?;
    query.defer(move |agent, turn| {
        agent.check_backlog(turn)?;
        agent.waits.set_timer(turn, milliseconds, Timer::Raise(trigger, literal));
        Ok(())
    });
    Ok(true)
}

/// In milliseconds.
fn delay(when: &str) -> Option<f64> {
    let rest = when.trim().strip_prefix("now").unwrap_or(when).trim_start();
    if rest.is_empty() {
        return Some(0.0);
    }
    let rest = rest.strip_prefix('+')?.trim_start();
    let (amount, unit) =
        rest.split_at(rest.trim_end_matches(|it: char| it.is_alphabetic() || it.is_whitespace()).len());
    let scale = match unit.trim() {
        "" | "ms" | "millisecond" | "milliseconds" => 1,
        "s" | "second" | "seconds" => 1_000,
        "m" | "minute" | "minutes" => 60_000,
        "h" | "hour" | "hours" => 3_600_000,
        "d" | "day" | "days" => 86_400_000,
        _ => return None,
    };
    Some(amount.parse::<f64>().ok()? * f64::from(scale))
}

fn signal(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (trigger, literal) = query.trigger_in(&arguments[0])?;
    query.defer(move |agent, turn| {
        let Literal { bare, annotations, .. } = Literal::split(&literal);
        agent.check_backlog(turn).map(|()| agent.signal(trigger, bare, Annotations::or_own(annotations)))
    });
    Ok(true)
}
