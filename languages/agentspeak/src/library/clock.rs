//! The date and the time of day. They follow virtual time from a fixed start, so that a run can be repeated.

use conatus_kr_prolog::Term;

use super::Action;
use crate::failure::Result;
use crate::reasoning::Query;

pub(super) const ACTIONS: &[Action] = &[
    Action::once(".date", 3..=3, |query, arguments| give_all(query, arguments, &date(elapsed(query) / DAY))),
    Action::once(".time", 3..=4, time),
    Action::once(".nano_time", 1..=1, |query, arguments| {
        query.give(&arguments[0], Term::double(query.context.microseconds as f64 * 1000.0))
    }),
];

const FIRST_YEAR: u64 = 2000;
/// The start of that year in milliseconds since the start of 1970.
const START: u64 = 946_684_800_000;
const DAY: u64 = 24 * 60 * 60 * 1000;
const DAYS_IN_400_YEARS: u64 = 146_097;

/// In milliseconds.
fn elapsed(query: &Query<'_>) -> u64 {
    query.context.microseconds / 1000
}

pub(super) fn system_time(query: &mut Query<'_>, _: &[Term]) -> Result<Term> {
    Ok(Term::double((START + elapsed(query)) as f64))
}

fn time(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let now = elapsed(query) % DAY;
    give_all(query, arguments, &[now / 3_600_000, now / 60_000 % 60, now / 1000 % 60, now % 1000])
}

fn give_all(query: &mut Query<'_>, arguments: &[Term], values: &[u64]) -> Result<bool> {
    Ok(arguments.iter().zip(values).all(|(argument, value)| query.unify(argument, &Term::Integer(*value as i64))))
}

/// The year, month and day that lie so many days after the start.
fn date(days: u64) -> [u64; 3] {
    let (mut year, mut month, mut days) = (FIRST_YEAR + days / DAYS_IN_400_YEARS * 400, 1, days % DAYS_IN_400_YEARS);
    loop {
        let length = match month {
            2 => 28 + u64::from(year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if days < length {
            return [year, month, days + 1];
        }
        (year, month, days) = (year + month / 12, month % 12 + 1, days - length);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leap_years_are_counted() {
        let dates = [[2000, 1, 1], [2000, 2, 29], [2001, 1, 1], [2100, 3, 1], [2400, 1, 1]];
        assert_eq!([0, 59, 366, 36_584, 146_097].map(date), dates);
    }
}
