//! Numbers and the evaluable functions.

mod expression;
mod functions;
mod quick;
mod value;

use std::cmp::Ordering;

pub(crate) use expression::{Comparison, Expression};
pub(crate) use functions::Function;
pub use functions::functions;
pub(crate) use value::{Budget, Value};

use crate::term::Float;

/// A number of one word. Numbers are equal by value, as in 2APL: `6/3` and `2.0` are both the integer `2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Integer(i64),
    Float(Float),
}

impl Number {
    /// The number for a finite value. One too large for a word stays a float until it becomes a term.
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

    /// `None` if the value is not finite, or is an integer too large for a word.
    #[inline]
    pub(crate) fn small(value: f64) -> Option<Number> {
        (value.abs() < i64::MAX as f64).then(|| Number::from_float(value))
    }
}
