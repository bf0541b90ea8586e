//! Numbers of any size, and the general form of the functions on them.

use std::cmp::Ordering;

use conatus_source::{Limit, Limits};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};

use super::Number;
use crate::{Error, Result, Term};

/// A number during an evaluation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Small(Number),
    /// Outside the range of `i64`.
    Big(IBig),
}

/// What an operation on big integers may spend. It asks before it starts, since it cannot be interrupted.
#[derive(Debug)]
pub(crate) struct Budget {
    most_bits: u64,
    /// The inferences that are left.
    pub(crate) inferences: u64,
}

const ZERO: Value = Value::Small(Number::Integer(0));

impl Value {
    pub(crate) fn of(term: &Term) -> Option<Value> {
        match term {
            Term::Big(big) => Some(Value::Big(big.value())),
            _ => term.as_number().map(Value::Small),
        }
    }

    pub(crate) fn real(value: f64) -> Result<Value> {
        match Number::small(value) {
            Some(number) => Ok(Value::Small(number)),
            None if value.is_nan() => Err(Error::evaluation("undefined")),
            None => IBig::try_from(value).map(Value::from).map_err(|_| Error::evaluation("float_overflow")),
        }
    }

    pub(crate) fn to_float(&self) -> Result<f64> {
        let value = match self {
            Value::Small(number) => number.to_float(),
            Value::Big(value) => value.to_f64().value(),
        };
        if value.is_finite() { Ok(value) } else { Err(Error::evaluation("float_overflow")) }
    }

    pub(crate) fn integer(&self) -> Result<IBig> {
        self.whole().ok_or_else(|| Error::wrong_type("integer", self.into()))
    }

    pub(crate) fn whole(&self) -> Option<IBig> {
        match self {
            Value::Small(Number::Integer(value)) => Some(IBig::from(*value)),
            Value::Small(Number::Float(_)) => None,
            Value::Big(value) => Some(value.clone()),
        }
    }

    pub(crate) fn compare(&self, other: &Value) -> Ordering {
        match (self, other) {
            (Value::Small(one), Value::Small(other)) => one.compare(*other),
            (Value::Big(one), Value::Big(other)) => one.cmp(other),
            (Value::Big(one), Value::Small(_)) => one.cmp(&IBig::ZERO),
            (Value::Small(_), Value::Big(other)) => IBig::ZERO.cmp(other),
        }
    }

    pub(crate) fn sign(&self) -> Ordering {
        self.compare(&ZERO)
    }

    /// The bits of the magnitude of an integer.
    pub(crate) fn bits(&self) -> u64 {
        match self {
            Value::Small(Number::Integer(value)) => (u64::BITS - value.unsigned_abs().leading_zeros()).into(),
            Value::Small(Number::Float(_)) => 0,
            Value::Big(value) => value.unsigned_abs().bit_len() as u64,
        }
    }
}

impl From<IBig> for Value {
    fn from(value: IBig) -> Value {
        i64::try_from(&value).map_or(Value::Big(value), Value::from)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Value {
        Value::Small(Number::Integer(value))
    }
}

impl From<&Value> for Term {
    fn from(value: &Value) -> Term {
        match value {
            Value::Small(number) => Term::from(*number),
            Value::Big(value) => Term::whole(value),
        }
    }
}

/// At the default limit of term size this allows 3.7 million digits, so that repeated squaring is soon stopped.
const NODES_PER_BIT: u64 = 4;

impl Budget {
    pub(crate) fn new(limits: &Limits, inferences: u64) -> Budget {
        Budget { most_bits: (limits.term_size / NODES_PER_BIT).clamp(64, u32::MAX.into()), inferences }
    }

    /// Pays for one pass over an integer of this many bits.
    pub(crate) fn pass(&mut self, bits: u64) -> Result<()> {
        if bits > self.most_bits {
            return Err(Error::limit(Limit::TermSize));
        }
        self.spend(bits / 512)
    }

    /// Pays for multiplying or dividing integers of these sizes.
    pub(crate) fn product(&mut self, one: u64, other: u64) -> Result<()> {
        self.spend(one.max(other) / 512 * (one.min(other) / 64).isqrt().min(256))
    }

    fn spend(&mut self, cost: u64) -> Result<()> {
        self.inferences = self.inferences.checked_sub(cost).ok_or_else(|| Error::limit(Limit::Inferences))?;
        Ok(())
    }
}

/// Computes in integers if both operands are whole, and otherwise in floats.
pub(super) fn mixed(x: &Value, y: &Value, whole: fn(IBig, IBig) -> IBig, real: fn(f64, f64) -> f64) -> Result<Value> {
    match (x.whole(), y.whole()) {
        (Some(x), Some(y)) => Ok(whole(x, y).into()),
        _ => Value::real(real(x.to_float()?, y.to_float()?)),
    }
}

pub(super) fn negate(x: &Value) -> Result<Value> {
    mixed(&ZERO, x, |x, y| x - y, |x, y| x - y)
}

pub(super) fn multiply(x: &Value, y: &Value, budget: &mut Budget) -> Result<Value> {
    budget.pass((x.bits() + y.bits()).saturating_sub(1))?;
    budget.product(x.bits(), y.bits())?;
    mixed(x, y, |x, y| x * y, |x, y| x * y)
}

/// Checks the divisor, and pays for the division.
pub(super) fn divisor<'v>(x: &Value, y: &'v Value, budget: &mut Budget) -> Result<&'v Value> {
    budget.product(x.bits(), y.bits())?;
    if *y == ZERO { Err(Error::evaluation("zero_divisor")) } else { Ok(y) }
}

pub(super) fn divide(x: &Value, y: &Value, budget: &mut Budget) -> Result<Value> {
    let (Some(dividend), Some(by)) = (x.whole(), divisor(x, y, budget)?.whole()) else {
        return Value::real(x.to_float()? / y.to_float()?);
    };
    if (&dividend % &by).is_zero() {
        return Ok((dividend / by).into());
    }
    // The operands may be too large for floats, so the quotient is found as an integer of 128 bits and scaled back.
    let scale = 128 + y.bits() as i64 - x.bits() as i64;
    let quotient = (dividend << scale.max(0) as usize) / (by << (-scale).max(0) as usize);
    Value::real(libm::scalbn(quotient.to_f64().value(), (-scale).clamp(-4000, 4000) as i32))
}

pub(super) fn floored_division(x: IBig, y: IBig) -> IBig {
    let rounds_up = (x < IBig::ZERO) != (y < IBig::ZERO) && !(&x % &y).is_zero();
    x / y - IBig::from(u8::from(rounds_up))
}

pub(super) fn power(x: &Value, y: &Value, budget: &mut Budget) -> Result<Value> {
    if y.sign().is_lt() {
        divisor(y, x, budget)?;
    }
    match (x.whole(), y.whole()) {
        (Some(_), Some(_)) if *y == ZERO => Ok(1.into()),
        (Some(base), Some(exponent)) if x.bits() <= 1 => Ok(if exponent.bit(0) { base } else { &base * &base }.into()),
        (Some(base), Some(exponent)) if y.sign().is_gt() => {
            let exponent = usize::try_from(&exponent).unwrap_or(usize::MAX);
            let each = x.to_float().map_or(x.bits() as f64, |base| libm::log2(base.abs()));
            let bits = (each * exponent as f64) as u64;
            budget.pass(bits)?;
            budget.product(bits, bits)?;
            Ok(base.pow(exponent).into())
        }
        _ => Value::real(libm::pow(x.to_float()?, y.to_float()?)),
    }
}

pub(super) fn shift(x: &Value, left: IBig, budget: &mut Budget) -> Result<Value> {
    let (value, distance) = (x.integer()?, u64::try_from((&left).unsigned_abs()).unwrap_or(u64::MAX));
    if left < IBig::ZERO || value.is_zero() {
        return Ok((value >> distance.min(x.bits()) as usize).into());
    }
    budget.pass(x.bits().saturating_add(distance))?;
    Ok((value << distance as usize).into())
}

pub(super) fn greatest_common_divisor(x: &Value, y: &Value, budget: &mut Budget) -> Result<Value> {
    budget.spend((x.bits() / 512).saturating_mul(y.bits() / 512))?;
    let (x, y) = (x.integer()?, y.integer()?);
    Ok(if x.is_zero() && y.is_zero() { ZERO } else { IBig::from(x.gcd(y)).into() })
}

pub(super) fn most_significant_bit(x: &Value) -> Result<Value> {
    if x.integer()? < IBig::ONE {
        return Err(Error::wrong_type("not_less_than_one", x.into()));
    }
    Ok((x.bits() as i64 - 1).into())
}

pub(super) fn angle(y: &Value, x: &Value, _: &mut Budget) -> Result<Value> {
    Value::real(if *x == ZERO && *y == ZERO { f64::NAN } else { libm::atan2(y.to_float()?, x.to_float()?) })
}
