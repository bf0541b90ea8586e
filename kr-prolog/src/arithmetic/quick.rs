//! Functions on numbers of one word. Each declines an error or a large result, which the general form then gives.

use super::Number::{self, Integer};

pub(crate) type Unary = fn(Number) -> Option<Number>;
pub(crate) type Binary = fn(Number, Number) -> Option<Number>;

#[inline(always)]
pub(super) fn add(x: Number, y: Number) -> Option<Number> {
    match (x, y) {
        (Integer(x), Integer(y)) => x.checked_add(y).map(Integer),
        _ => in_floats(x, y, |x, y| x + y),
    }
}

#[inline]
pub(super) fn subtract(x: Number, y: Number) -> Option<Number> {
    mixed(x, y, i64::checked_sub, |x, y| x - y)
}

pub(super) fn multiply(x: Number, y: Number) -> Option<Number> {
    mixed(x, y, i64::checked_mul, |x, y| x * y)
}

pub(super) fn divide(x: Number, y: Number) -> Option<Number> {
    let is_exact_float = |value: i64| value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS;
    match (x, y) {
        (Integer(x), Integer(y)) if x.checked_rem(y)? == 0 => Some(Integer(x / y)),
        (Integer(x), Integer(y)) if !(is_exact_float(x) && is_exact_float(y)) => None,
        _ => in_floats(x, y, |x, y| x / y),
    }
}

pub(super) fn remainder(x: Number, y: Number) -> Option<Number> {
    mixed(x, y, i64::checked_rem, |x, y| x % y)
}

pub(super) fn power(x: Number, y: Number) -> Option<Number> {
    mixed(x, y, |x, y| x.checked_pow(y.try_into().ok()?), libm::pow)
}

pub(super) fn floored_division(x: i64, y: i64) -> Option<i64> {
    let quotient = x.checked_div(y)?;
    Some(quotient - i64::from(x % y != 0 && (x < 0) != (y < 0)))
}

pub(super) fn shift(value: i64, left: i64) -> Option<i64> {
    match left {
        ..=0 => Some(value >> left.unsigned_abs().min(63)),
        1..63 => value.checked_mul(1 << left),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn integers(x: Number, y: Number, whole: impl Fn(i64, i64) -> Option<i64>) -> Option<Number> {
    let (Integer(x), Integer(y)) = (x, y) else { return None };
    whole(x, y).map(Integer)
}

#[inline(always)]
fn mixed(x: Number, y: Number, whole: impl Fn(i64, i64) -> Option<i64>, real: fn(f64, f64) -> f64) -> Option<Number> {
    match (x, y) {
        (Integer(x), Integer(y)) => whole(x, y).map(Integer),
        _ => in_floats(x, y, real),
    }
}

#[inline(never)]
fn in_floats(x: Number, y: Number, real: fn(f64, f64) -> f64) -> Option<Number> {
    Number::small(real(x.to_float(), y.to_float()))
}

pub(super) fn real(x: Number, function: fn(f64) -> f64) -> Option<Number> {
    Number::small(function(x.to_float()))
}

pub(super) fn rounded(x: Number, round: fn(f64) -> f64) -> Option<Number> {
    if matches!(x, Integer(_)) { Some(x) } else { real(x, round) }
}
