//! Arithmetic as relations (6.1.9). Two integers give an integer. An overflow or an undefined result is a failure.

use std::cmp::Ordering;

use conatus_kr_prolog::Number::{self, Integer};
use conatus_kr_prolog::{Float, Relation};

pub(crate) const RELATIONS: [(&str, usize, Relation); 14] = [
    ("sum", 3, |operands| solve(operands, add, subtract, |left, result| subtract(result, left))),
    ("sub", 3, |operands| solve(operands, subtract, add, subtract)),
    ("mul", 3, |operands| solve(operands, multiply, divide, |left, result| divide(result, left))),
    ("div", 3, |operands| solve(operands, divide, multiply, divide)),
    ("pow", 3, |operands| solve(operands, power, base, exponent)),
    ("root", 3, |operands| solve(operands, root, radicand, |radicand, root| float(logarithm(root, radicand)))),
    ("toInt", 2, |operands| convert(operands, truncate)),
    ("toFloat", 2, |operands| convert(operands, |value| float(value.to_float()))),
    ("abs", 2, |operands| convert(operands, magnitude)),
    ("eql", 2, |operands| compare(operands, Ordering::is_eq)),
    ("grt", 2, |operands| compare(operands, Ordering::is_gt)),
    ("les", 2, |operands| compare(operands, Ordering::is_lt)),
    ("geq", 2, |operands| compare(operands, Ordering::is_ge)),
    ("leq", 2, |operands| compare(operands, Ordering::is_le)),
];

/// How far off, as a share of the result, rounding may leave a solved float.
const TOLERANCE: f64 = 1e-9;

/// `left_from` takes the result and the right operand, and `right_from` the left operand and the result.
#[inline(always)]
fn solve(
    operands: &mut [Option<Number>],
    apply: impl Fn(Number, Number) -> Option<Number>,
    left_from: impl Fn(Number, Number) -> Option<Number>,
    right_from: impl Fn(Number, Number) -> Option<Number>,
) -> bool {
    // An inverse can miss: no integer times 4 is 10, and nothing divided by 0 is anything.
    let gives = |left, right, wanted: Number, given: Number| match apply(left, right) {
        Some(Number::Float(found)) => {
            let scale = wanted.to_float().abs().max(given.to_float().abs());
            (found.value() - wanted.to_float()).abs() <= TOLERANCE * scale
        }
        found => found == Some(wanted),
    };
    match operands {
        [Some(left), Some(right), result] => settle(result, apply(*left, *right)),
        [left, Some(right), Some(result)] => {
            settle(left, left_from(*result, *right).filter(|&left| gives(left, *right, *result, *right)))
        }
        [Some(left), right, Some(result)] => {
            settle(right, right_from(*left, *result).filter(|&right| gives(*left, right, *result, *left)))
        }
        _ => false,
    }
}

/// Gives an unknown its value, or compares a known one with it.
#[inline(always)]
fn settle(operand: &mut Option<Number>, value: Option<Number>) -> bool {
    value.is_some_and(|value| operand.get_or_insert(value).compare(value).is_eq())
}

fn convert(operands: &mut [Option<Number>], apply: impl Fn(Number) -> Option<Number>) -> bool {
    let [Some(value), result] = operands else { return false };
    settle(result, apply(*value))
}

fn compare(operands: &[Option<Number>], is_wanted: impl Fn(Ordering) -> bool) -> bool {
    matches!(operands, [Some(left), Some(right)] if is_wanted(left.compare(*right)))
}

fn float(value: f64) -> Option<Number> {
    Float::distinct(value).map(Number::Float)
}

#[inline(always)]
fn either(
    operands: (Number, Number),
    on_integers: impl Fn(i64, i64) -> Option<i64>,
    on_floats: impl Fn(f64, f64) -> f64,
) -> Option<Number> {
    match operands {
        (Integer(left), Integer(right)) => on_integers(left, right).map(Integer),
        (left, right) => float(on_floats(left.to_float(), right.to_float())),
    }
}

fn add(left: Number, right: Number) -> Option<Number> {
    either((left, right), i64::checked_add, |left, right| left + right)
}

fn subtract(left: Number, right: Number) -> Option<Number> {
    either((left, right), i64::checked_sub, |left, right| left - right)
}

fn multiply(left: Number, right: Number) -> Option<Number> {
    either((left, right), i64::checked_mul, |left, right| left * right)
}

fn divide(left: Number, right: Number) -> Option<Number> {
    either((left, right), i64::checked_div, |left, right| left / right)
}

fn power(base: Number, exponent: Number) -> Option<Number> {
    let on_integers = |base: i64, exponent: i64| match (base, exponent) {
        (0, ..=-1) => None,
        (0, 1..) => Some(0),
        (-1 | 1, _) => Some(if exponent % 2 == 0 { 1 } else { base }),
        (_, ..=-1) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    };
    either((base, exponent), on_integers, f64::powf)
}

fn base(result: Number, exponent: Number) -> Option<Number> {
    let found = real_root(result.to_float().abs(), exponent.to_float()).copysign(result.to_float());
    either((result, exponent), |_, _| Some(found.round() as i64), |_, _| found)
}

fn exponent(base: Number, result: Number) -> Option<Number> {
    let found = logarithm(base, result);
    either((base, result), |_, _| Some(found.round() as i64), |_, _| found)
}

fn root(radicand: Number, degree: Number) -> Option<Number> {
    float(real_root(radicand.to_float(), degree.to_float()))
}

fn radicand(root: Number, degree: Number) -> Option<Number> {
    float(root.to_float().powf(degree.to_float()))
}

/// A third is no float, so a whole root is looked for apart.
fn real_root(radicand: f64, degree: f64) -> f64 {
    let found = if degree == 0.0 { f64::NAN } else { radicand.powf(degree.recip()) };
    if found.round().powf(degree) == radicand && degree != 0.0 { found.round() } else { found }
}

fn logarithm(base: Number, result: Number) -> f64 {
    let (base, result) = (base.to_float(), result.to_float());
    let found = result.abs().log(base.abs());
    if base.powf(found.round()) == result { found.round() } else { found }
}

fn truncate(value: Number) -> Option<Number> {
    match value {
        Integer(_) => Some(value),
        Number::Float(float) => (float.value().abs() < i64::MAX as f64).then(|| Integer(float.value() as i64)),
    }
}

fn magnitude(value: Number) -> Option<Number> {
    match value {
        Integer(value) => value.checked_abs().map(Integer),
        Number::Float(value) => float(value.value().abs()),
    }
}
