//! The standard functions.

use std::f64::consts::{E, PI};
use std::ops::RangeInclusive;

use conatus_kr_prolog::Term;

use super::Function;
use super::clock::system_time;
use super::lists::count_of;
use super::sequences::length_of;
use crate::failure::Result;
use crate::reasoning::Query;
use crate::term::number;

pub(super) const FUNCTIONS: &[Function] = &[
    pure("math.abs", 1..=1, |query, arguments| unary(query, arguments, f64::abs)),
    pure("math.floor", 1..=1, |query, arguments| unary(query, arguments, f64::floor)),
    pure("math.ceil", 1..=1, |query, arguments| unary(query, arguments, f64::ceil)),
    pure("math.round", 1..=1, |query, arguments| unary(query, arguments, round)),
    pure("math.sqrt", 1..=1, |query, arguments| unary(query, arguments, f64::sqrt)),
    pure("math.log", 1..=1, |query, arguments| unary(query, arguments, f64::ln)),
    pure("math.sin", 1..=1, |query, arguments| unary(query, arguments, f64::sin)),
    pure("math.cos", 1..=1, |query, arguments| unary(query, arguments, f64::cos)),
    pure("math.tan", 1..=1, |query, arguments| unary(query, arguments, f64::tan)),
    pure("math.asin", 1..=1, |query, arguments| unary(query, arguments, f64::asin)),
    pure("math.acos", 1..=1, |query, arguments| unary(query, arguments, f64::acos)),
    pure("math.atan", 1..=1, |query, arguments| unary(query, arguments, f64::atan)),
    pure("math.pi", 0..=0, |_, _| Ok(Term::double(PI))),
    pure("math.e", 0..=0, |_, _| Ok(Term::double(E))),
    pure("math.min", 1..=2, |query, arguments| extreme(query, arguments, f64::min)),
    pure("math.max", 1..=2, |query, arguments| extreme(query, arguments, f64::max)),
    pure("math.sum", 1..=1, |query, arguments| Ok(Term::double(numbers_among(query, &arguments[0])?.iter().sum()))),
    pure("math.average", 1..=1, |query, arguments| Ok(Term::double(mean(&numbers_among(query, &arguments[0])?)))),
    pure("math.mean", 1..=1, |query, arguments| Ok(Term::double(mean(&sample(query, &arguments[0])?)))),
    pure("math.median", 1..=1, median),
    pure("math.std_dev", 1..=1, standard_deviation),
    pure(".length", 1..=1, length),
    Function { is_lazy: true, ..pure(".count", 1..=1, count_of) },
    Function { is_pure: false, ..pure("math.random", 0..=1, random) },
    Function { is_pure: false, ..pure("system.time", 0..=0, system_time) },
];

const fn pure(
    name: &'static str,
    arity: RangeInclusive<usize>,
    run: fn(&mut Query<'_>, &[Term]) -> Result<Term>,
) -> Function {
    Function { name, arity, run, is_lazy: false, is_pure: true }
}

fn unary(query: &mut Query<'_>, arguments: &[Term], function: fn(f64) -> f64) -> Result<Term> {
    Ok(Term::double(function(query.number_in(&arguments[0])?)))
}

/// Halves go up, and the result fits 64 bits, as in Java.
fn round(value: f64) -> f64 {
    (if value - value.floor() >= 0.5 { value.ceil() } else { value.floor() }) as i64 as f64
}

/// Passes over the other items.
fn numbers_among(query: &mut Query<'_>, list: &Term) -> Result<Vec<f64>> {
    Ok(query.items_in(list)?.iter().filter_map(number).collect())
}

/// A list of one or more numbers and nothing else.
fn sample(query: &mut Query<'_>, list: &Term) -> Result<Vec<f64>> {
    let numbers: Option<Vec<f64>> = query.items_in(list)?.iter().map(number).collect();
    numbers.filter(|numbers| !numbers.is_empty()).ok_or_else(|| query.expected("a list of one or more numbers", list))
}

fn extreme(query: &mut Query<'_>, arguments: &[Term], better: fn(f64, f64) -> f64) -> Result<Term> {
    let better = |one: f64, other: f64| if one.is_nan() || other.is_nan() { f64::NAN } else { better(one, other) };
    let best = match arguments {
        [one, other] => Some(better(query.number_in(one)?, query.number_in(other)?)),
        _ => numbers_among(query, &arguments[0])?.into_iter().reduce(better),
    };
    best.map(Term::double).ok_or_else(|| query.expected("a list with a number in it", &arguments[0]))
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

fn median(query: &mut Query<'_>, arguments: &[Term]) -> Result<Term> {
    let mut numbers = sample(query, &arguments[0])?;
    numbers.sort_by(f64::total_cmp);
    Ok(Term::double(mean(&numbers[(numbers.len() - 1) / 2..=numbers.len() / 2])))
}

fn standard_deviation(query: &mut Query<'_>, arguments: &[Term]) -> Result<Term> {
    let numbers = numbers_among(query, &arguments[0])?;
    let mean = mean(&numbers);
    let squares: f64 = numbers.iter().map(|value| (value - mean) * (value - mean)).sum();
    Ok(Term::double((squares / (numbers.len() as f64 - 1.0)).sqrt()))
}

fn length(query: &mut Query<'_>, arguments: &[Term]) -> Result<Term> {
    let length = length_of(query, &arguments[0])?.map(|length| Term::Integer(length as i64));
    length.ok_or_else(|| query.expected("a list, a string or a container", &arguments[0]))
}

fn random(query: &mut Query<'_>, arguments: &[Term]) -> Result<Term> {
    let scale = arguments.first().map_or(Ok(1.0), |scale| query.number_in(scale))?;
    Ok(Term::double(query.tools.memory.generator.unit() * scale))
}
