//! Numbers and the evaluable functions.

mod expression;
mod functions;

use std::cmp::Ordering;

pub(crate) use expression::{Comparison, Expression};
pub(crate) use functions::Function;

use crate::term::Float;
use crate::{Error, Result};

/// A number. Numbers are equal by value, as in 2APL: `6/3` and `2.0` are both the integer `2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Integer(i64),
    Float(Float),
}

impl Number {
    /// The number for a finite value.
    #[inline]
    pub fn from_float(value: f64) -> Number {
        let whole = value as i64;
        if whole as f64 == value && whole != i64::MAX {
            Number::Integer(whole)
        } else {
            Number::Float(Float::new(value))
        }
    }

    #[inline]
    pub fn to_float(self) -> f64 {
        match self {
            Number::Integer(value) => value as f64,
            Number::Float(value) => value.value(),
        }
    }

    #[inline]
    pub fn compare(self, other: Number) -> Ordering {
        match (self, other) {
            (Number::Integer(left), Number::Integer(right)) => left.cmp(&right),
            _ => self.to_float().total_cmp(&other.to_float()),
        }
    }

    fn checked(value: f64) -> Result<Number> {
        match value {
            _ if value.is_finite() => Ok(Number::from_float(value)),
            _ if value.is_nan() => Err(Error::evaluation("undefined")),
            _ => Err(Error::evaluation("float_overflow")),
        }
    }

    fn integer(self) -> Result<i64> {
        match self {
            Number::Integer(value) => Ok(value),
            Number::Float(_) => Err(Error::wrong_type("integer", self.into())),
        }
    }
}
