//! The evaluable functions.

use std::sync::LazyLock;

use super::Number::{self, Integer};
use crate::hashing::FastMap;
use crate::{Context, Error, Functor, Result, Symbol};

pub(crate) type Unary = fn(Number) -> Result<Number>;
pub(crate) type Binary = fn(Number, Number) -> Result<Number>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Function {
    Constant(f64),
    Unary(Unary),
    Binary(Binary),
    /// Draws on chance or the clock, so that a query that uses it is never skipped.
    Volatile(fn(&mut Context, &[Number]) -> Result<Number>),
}

static FUNCTIONS: LazyLock<FastMap<Functor, Function>> = LazyLock::new(|| {
    let named = |name: &str, arity, function| (Functor::new(Symbol::new(name), arity), function);
    let others = [
        named("pi", 0, Function::Constant(std::f64::consts::PI)),
        named("e", 0, Function::Constant(std::f64::consts::E)),
        named("rand", 0, Function::Volatile(|context, _| Number::checked(context.random.unit()))),
        named("random", 1, Function::Volatile(|context, x| Number::checked(context.random.unit() * x[0].to_float()))),
        named("cputime", 0, Function::Volatile(|context, _| Ok(Integer((context.microseconds / 1000) as i64)))),
    ];
    let unary = UNARY.iter().map(|&(name, function)| named(name, 1, Function::Unary(function)));
    let binary = BINARY.iter().map(|&(name, function)| named(name, 2, Function::Binary(function)));
    unary.chain(binary).chain(others).collect()
});

// `libm` gives the same bits on every platform, which the system's library does not.
const UNARY: &[(&str, Unary)] = &[
    ("-", |x| subtract(Integer(0), x)),
    ("+", Ok),
    ("abs", |x| if x.to_float() < 0.0 { subtract(Integer(0), x) } else { Ok(x) }),
    ("sign", |x| Ok(Integer(x.compare(Integer(0)) as i64))),
    ("sqrt", |x| real(x, f64::sqrt)),
    ("exp", |x| real(x, libm::exp)),
    ("log", |x| if x == Integer(0) { Err(Error::evaluation("undefined")) } else { real(x, libm::log) }),
    ("sin", |x| real(x, libm::sin)),
    ("cos", |x| real(x, libm::cos)),
    ("tan", |x| real(x, libm::tan)),
    ("asin", |x| real(x, libm::asin)),
    ("acos", |x| real(x, libm::acos)),
    ("atan", |x| real(x, libm::atan)),
    ("floor", |x| rounded(x, f64::floor)),
    ("ceil", |x| rounded(x, f64::ceil)),
    ("ceiling", |x| rounded(x, f64::ceil)),
    ("truncate", |x| rounded(x, f64::trunc)),
    ("round", |x| rounded(x, f64::round)),
    ("int", |x| rounded(x, f64::round_ties_even)),
    ("integer", |x| rounded(x, f64::round_ties_even)),
    ("float", Ok),
    ("\\", |x| Ok(Integer(!x.integer()?))),
];

const BINARY: &[(&str, Binary)] = &[
    ("+", add),
    ("-", subtract),
    ("*", multiply),
    ("/", divide),
    ("**", power),
    ("^", power),
    ("pow", power),
    // Both take the sign of the dividend, as on the Java platform.
    ("mod", remainder),
    ("rem", remainder),
    ("//", |x, y| exact(x, nonzero(y)?, i64::checked_div, |x, y| (x / y).trunc())),
    ("div", |x, y| exact(x, nonzero(y)?, floored_division, |x, y| (x / y).floor())),
    ("min", |x, y| Ok(if y.compare(x).is_lt() { y } else { x })),
    ("max", |x, y| Ok(if y.compare(x).is_gt() { y } else { x })),
    (">>", |x, y| shift(x.integer()?, y.integer()?.saturating_neg())),
    ("<<", |x, y| shift(x.integer()?, y.integer()?)),
    ("/\\", |x, y| Ok(Integer(x.integer()? & y.integer()?))),
    ("\\/", |x, y| Ok(Integer(x.integer()? | y.integer()?))),
    ("xor", |x, y| Ok(Integer(x.integer()? ^ y.integer()?))),
];

impl Function {
    pub(crate) fn named(functor: Functor) -> Option<Function> {
        FUNCTIONS.get(&functor).copied()
    }

    /// One of the four operators that plans evaluate without `is`.
    #[inline]
    pub(crate) fn operator(name: Symbol) -> Option<Binary> {
        match name {
            Symbol::PLUS => Some(add),
            Symbol::MINUS => Some(subtract),
            Symbol::TIMES => Some(multiply),
            Symbol::DIVIDE => Some(divide),
            _ => None,
        }
    }

    pub(crate) fn apply(self, arguments: &[Number], context: &mut Context) -> Result<Number> {
        match self {
            Function::Constant(value) => Number::checked(value),
            Function::Unary(function) => function(arguments[0]),
            Function::Binary(function) => function(arguments[0], arguments[1]),
            Function::Volatile(function) => {
                context.note_volatile();
                function(context, arguments)
            }
        }
    }
}

#[inline(always)]
pub(super) fn add(x: Number, y: Number) -> Result<Number> {
    exact(x, y, i64::checked_add, |x, y| x + y)
}

#[inline]
pub(super) fn subtract(x: Number, y: Number) -> Result<Number> {
    exact(x, y, i64::checked_sub, |x, y| x - y)
}

fn multiply(x: Number, y: Number) -> Result<Number> {
    exact(x, y, i64::checked_mul, |x, y| x * y)
}

fn divide(x: Number, y: Number) -> Result<Number> {
    exact(x, nonzero(y)?, |x, y| x.checked_div(y).filter(|_| x % y == 0), |x, y| x / y)
}

fn remainder(x: Number, y: Number) -> Result<Number> {
    exact(x, nonzero(y)?, i64::checked_rem, |x, y| x % y)
}

fn power(x: Number, y: Number) -> Result<Number> {
    if y.to_float() < 0.0 {
        nonzero(x)?;
    }
    exact(x, y, |x, y| x.checked_pow(y.try_into().ok()?), libm::pow)
}

fn floored_division(x: i64, y: i64) -> Option<i64> {
    let quotient = x.checked_div(y)?;
    Some(quotient - i64::from(x % y != 0 && (x < 0) != (y < 0)))
}

fn shift(value: i64, left: i64) -> Result<Number> {
    match left {
        ..=0 => Ok(Integer(value >> left.unsigned_abs().min(63))),
        _ => multiply(Integer(value), power(Integer(2), Integer(left))?),
    }
}

/// Computes in integers where that gives the exact result, and otherwise in floats.
#[inline(always)]
fn exact(x: Number, y: Number, whole: impl Fn(i64, i64) -> Option<i64>, real: fn(f64, f64) -> f64) -> Result<Number> {
    if let (Integer(x), Integer(y)) = (x, y)
        && let Some(result) = whole(x, y)
    {
        return Ok(Integer(result));
    }
    inexact(x, y, real)
}

#[inline(never)]
fn inexact(x: Number, y: Number, real: fn(f64, f64) -> f64) -> Result<Number> {
    Number::checked(real(x.to_float(), y.to_float()))
}

fn real(x: Number, function: fn(f64) -> f64) -> Result<Number> {
    Number::checked(function(x.to_float()))
}

fn rounded(x: Number, round: fn(f64) -> f64) -> Result<Number> {
    if matches!(x, Integer(_)) { Ok(x) } else { real(x, round) }
}

fn nonzero(divisor: Number) -> Result<Number> {
    if divisor == Integer(0) { Err(Error::evaluation("zero_divisor")) } else { Ok(divisor) }
}
