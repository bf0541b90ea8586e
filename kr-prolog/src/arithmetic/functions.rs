//! The evaluable functions.

use std::sync::LazyLock;

use super::Number::Integer;
use super::quick::{self, Binary, Unary};
use super::value::{self, Budget, Value, divisor, mixed};
use crate::hashing::FastMap;
use crate::{Context, Functor, Result, Symbol};

type Real = fn(f64) -> f64;
type GeneralUnary = fn(&Value) -> Result<Value>;
type GeneralBinary = fn(&Value, &Value, &mut Budget) -> Result<Value>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Function {
    Constant(super::Number),
    Real(Real),
    /// Leaves an integer as it is.
    Rounding(Real),
    Unary(Unary, GeneralUnary),
    Binary(Binary, GeneralBinary),
    /// Draws on chance or the clock, so that a query that uses it is never skipped.
    Volatile(fn(&mut Context, &[Value]) -> Result<Value>),
}

static FUNCTIONS: LazyLock<FastMap<Functor, Function>> = LazyLock::new(|| {
    let named = |name: &str, arity, function| (Functor::new(Symbol::new(name), arity), function);
    let constant = |name, value| named(name, 0, Function::Constant(super::Number::from_float(value)));
    let others = [
        constant("pi", std::f64::consts::PI),
        constant("e", std::f64::consts::E),
        constant("epsilon", f64::EPSILON),
        named("max_integer", 0, Function::Constant(Integer(i64::MAX))),
        named("min_integer", 0, Function::Constant(Integer(i64::MIN))),
        named("rand", 0, Function::Volatile(|context, _| Value::real(context.random.unit()))),
        named("random", 1, Function::Volatile(|context, x| Value::real(context.random.unit() * x[0].to_float()?))),
        named("cputime", 0, Function::Volatile(|context, _| Ok(((context.microseconds / 1000) as i64).into()))),
    ];
    let real = REAL.iter().map(|&(name, function)| named(name, 1, Function::Real(function)));
    let rounding = ROUNDING.iter().map(|&(name, function)| named(name, 1, Function::Rounding(function)));
    let unary = UNARY.iter().map(|&(name, quick, general)| named(name, 1, Function::Unary(quick, general)));
    let binary = BINARY.iter().map(|&(name, quick, general)| named(name, 2, Function::Binary(quick, general)));
    real.chain(rounding).chain(unary).chain(binary).chain(others).collect()
});

// `libm` gives the same bits on every platform, which the system's library does not.
const REAL: &[(&str, Real)] = &[
    ("sqrt", f64::sqrt),
    ("exp", libm::exp),
    ("log", logarithm),
    ("log2", |x| if x == 0.0 { f64::NAN } else { libm::log2(x) }),
    ("log10", |x| if x == 0.0 { f64::NAN } else { libm::log10(x) }),
    ("sin", libm::sin),
    ("cos", libm::cos),
    ("tan", libm::tan),
    ("asin", libm::asin),
    ("acos", libm::acos),
    ("atan", libm::atan),
    ("sinh", libm::sinh),
    ("cosh", libm::cosh),
    ("tanh", libm::tanh),
    ("asinh", libm::asinh),
    ("acosh", libm::acosh),
    ("atanh", |x| if x.abs() == 1.0 { f64::NAN } else { libm::atanh(x) }),
    ("float_fractional_part", f64::fract),
];

const ROUNDING: &[(&str, Real)] = &[
    ("floor", f64::floor),
    ("ceil", f64::ceil),
    ("ceiling", f64::ceil),
    ("truncate", f64::trunc),
    ("trunc", f64::trunc),
    ("float_integer_part", f64::trunc),
    ("round", f64::round),
    ("int", f64::round_ties_even),
    ("integer", f64::round_ties_even),
    ("float", |x| x),
    ("+", |x| x),
];

const UNARY: &[(&str, Unary, GeneralUnary)] = &[
    ("-", |x| quick::subtract(Integer(0), x), value::negate),
    (
        "abs",
        |x| if x.to_float() < 0.0 { quick::subtract(Integer(0), x) } else { Some(x) },
        |x| if x.sign().is_lt() { value::negate(x) } else { Ok(x.clone()) },
    ),
    ("sign", |x| Some(Integer(x.compare(Integer(0)) as i64)), |x| Ok((x.sign() as i64).into())),
    ("\\", |x| quick::integers(x, x, |x, _| Some(!x)), |x| Ok((!x.integer()?).into())),
    ("msb", |_| None, value::most_significant_bit),
];

const ADD: GeneralBinary = |x, y, _| mixed(x, y, |x, y| x + y, |x, y| x + y);
const SUBTRACT: GeneralBinary = |x, y, _| mixed(x, y, |x, y| x - y, |x, y| x - y);
const REMAINDER: GeneralBinary = |x, y, budget| mixed(x, divisor(x, y, budget)?, |x, y| x % y, |x, y| x % y);

const BINARY: &[(&str, Binary, GeneralBinary)] = &[
    ("+", quick::add, ADD),
    ("-", quick::subtract, SUBTRACT),
    ("*", quick::multiply, value::multiply),
    ("/", quick::divide, value::divide),
    ("**", quick::power, value::power),
    ("^", quick::power, value::power),
    ("pow", quick::power, value::power),
    // Both take the sign of the dividend, as on the Java platform.
    ("mod", quick::remainder, REMAINDER),
    ("rem", quick::remainder, REMAINDER),
    (
        "//",
        |x, y| quick::integers(x, y, i64::checked_div),
        |x, y, budget| mixed(x, divisor(x, y, budget)?, |x, y| x / y, |x, y| (x / y).trunc()),
    ),
    (
        "div",
        |x, y| quick::integers(x, y, quick::floored_division),
        |x, y, budget| mixed(x, divisor(x, y, budget)?, value::floored_division, |x, y| (x / y).floor()),
    ),
    (
        "min",
        |x, y| Some(if y.compare(x).is_lt() { y } else { x }),
        |x, y, _| Ok(if y.compare(x).is_lt() { y } else { x }.clone()),
    ),
    (
        "max",
        |x, y| Some(if y.compare(x).is_gt() { y } else { x }),
        |x, y, _| Ok(if y.compare(x).is_gt() { y } else { x }.clone()),
    ),
    (
        ">>",
        |x, y| quick::integers(x, y, |x, y| quick::shift(x, y.saturating_neg())),
        |x, y, budget| value::shift(x, -y.integer()?, budget),
    ),
    ("<<", |x, y| quick::integers(x, y, quick::shift), |x, y, budget| value::shift(x, y.integer()?, budget)),
    ("/\\", |x, y| quick::integers(x, y, |x, y| Some(x & y)), |x, y, _| Ok((x.integer()? & y.integer()?).into())),
    ("\\/", |x, y| quick::integers(x, y, |x, y| Some(x | y)), |x, y, _| Ok((x.integer()? | y.integer()?).into())),
    ("xor", |x, y| quick::integers(x, y, |x, y| Some(x ^ y)), |x, y, _| Ok((x.integer()? ^ y.integer()?).into())),
    ("gcd", |_, _| None, value::greatest_common_divisor),
    ("atan", |_, _| None, value::angle),
    ("atan2", |_, _| None, value::angle),
    ("log", |_, _| None, |base, x, _| Value::real(logarithm(x.to_float()?) / logarithm(base.to_float()?))),
    (
        "copysign",
        |_, _| None,
        |x, y, _| if x.sign().is_lt() == y.sign().is_lt() { Ok(x.clone()) } else { value::negate(x) },
    ),
];

/// Every evaluable function, in no fixed order.
pub fn functions() -> impl Iterator<Item = Functor> {
    FUNCTIONS.keys().copied()
}

impl Function {
    pub(crate) fn named(functor: Functor) -> Option<Function> {
        FUNCTIONS.get(&functor).copied()
    }

    /// One of the four operators that plans evaluate without `is`.
    #[inline]
    pub(crate) fn operator(name: Symbol) -> Option<(Binary, GeneralBinary)> {
        match name {
            Symbol::PLUS => Some((quick::add, ADD)),
            Symbol::MINUS => Some((quick::subtract, SUBTRACT)),
            Symbol::TIMES => Some((quick::multiply, value::multiply)),
            Symbol::DIVIDE => Some((quick::divide, value::divide)),
            _ => None,
        }
    }

    pub(crate) fn apply(self, arguments: &[Value], budget: &mut Budget, context: &mut Context) -> Result<Value> {
        use Value::Small;
        let quick = match (self, arguments) {
            (Function::Unary(quick, _), &[Small(x)]) => quick(x),
            (Function::Binary(quick, _), &[Small(x), Small(y)]) => quick(x, y),
            _ => None,
        };
        if let Some(number) = quick {
            return Ok(Small(number));
        }
        let value = match self {
            Function::Constant(number) => Small(number),
            Function::Rounding(_) if !matches!(arguments[0], Small(super::Number::Float(_))) => arguments[0].clone(),
            Function::Real(function) | Function::Rounding(function) => Value::real(function(arguments[0].to_float()?))?,
            Function::Unary(_, general) => general(&arguments[0])?,
            Function::Binary(_, general) => general(&arguments[0], &arguments[1], budget)?,
            Function::Volatile(function) => {
                context.note_volatile();
                function(context, arguments)?
            }
        };
        budget.pass(value.bits()).map(|()| value)
    }
}

/// The standard has the logarithm of zero undefined, and not an overflow.
fn logarithm(x: f64) -> f64 {
    if x == 0.0 { f64::NAN } else { libm::log(x) }
}
