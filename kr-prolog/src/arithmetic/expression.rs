//! Arithmetic compiled for the common case: pure functions of variables that hold numbers.

use super::quick::{Binary, Unary, add, real, rounded, subtract};
use super::{Function, Number};
use crate::{Symbol, Term};

/// Anything that an expression cannot compute, errors included, is left to the solver's general evaluator.
#[derive(Debug)]
#[repr(u8)]
pub(crate) enum Expression {
    Number(Number),
    Variable(usize),
    Add(Box<[Expression; 2]>),
    Subtract(Box<[Expression; 2]>),
    /// A variable plus an integer, the commonest arithmetic of all.
    Offset(usize, i64),
    Real(fn(f64) -> f64, Box<Expression>),
    Rounding(fn(f64) -> f64, Box<Expression>),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
}

/// Bounds the recursion over an expression.
const LARGEST: u32 = 128;

impl Expression {
    pub(crate) fn compile(term: &Term) -> Option<Expression> {
        if term.size() > LARGEST {
            return None;
        }
        if let Term::Variable(slot) = term {
            return Some(Expression::Variable(*slot));
        }
        let Some(functor) = term.functor() else { return term.as_number().map(Expression::Number) };
        Some(match (Function::named(functor)?, term.arguments()) {
            (Function::Constant(number), []) => Expression::Number(number),
            (Function::Real(function), [only]) => Expression::Real(function, Box::new(Self::compile(only)?)),
            (Function::Rounding(function), [only]) => Expression::Rounding(function, Box::new(Self::compile(only)?)),
            (Function::Unary(function, _), [only]) => Expression::Unary(function, Box::new(Self::compile(only)?)),
            (Function::Binary(function, _), [left, right]) => {
                let operands = Box::new([Self::compile(left)?, Self::compile(right)?]);
                match (functor.name, &*operands) {
                    (Symbol::PLUS, &[Expression::Variable(slot), Expression::Number(Number::Integer(by))]) => {
                        Expression::Offset(slot, by)
                    }
                    (Symbol::MINUS, &[Expression::Variable(slot), Expression::Number(Number::Integer(by @ 0..))]) => {
                        Expression::Offset(slot, -by)
                    }
                    (Symbol::PLUS, _) => Expression::Add(operands),
                    (Symbol::MINUS, _) => Expression::Subtract(operands),
                    _ => Expression::Binary(function, operands),
                }
            }
            _ => return None,
        })
    }

    #[inline(always)]
    pub(crate) fn value(&self, variable: &impl Fn(usize) -> Option<Number>) -> Option<Number> {
        match self {
            Expression::Number(number) => Some(*number),
            Expression::Variable(slot) => variable(*slot),
            Expression::Offset(slot, by) => add(variable(*slot)?, Number::Integer(*by)),
            _ => self.apply(variable),
        }
    }

    fn apply(&self, variable: &impl Fn(usize) -> Option<Number>) -> Option<Number> {
        match self {
            Expression::Add(both) => add(both[0].value(variable)?, both[1].value(variable)?),
            Expression::Subtract(both) => subtract(both[0].value(variable)?, both[1].value(variable)?),
            Expression::Real(function, only) => real(only.value(variable)?, *function),
            Expression::Rounding(function, only) => rounded(only.value(variable)?, *function),
            Expression::Unary(function, only) => function(only.value(variable)?),
            Expression::Binary(function, both) => function(both[0].value(variable)?, both[1].value(variable)?),
            Expression::Number(_) | Expression::Variable(_) | Expression::Offset(..) => self.value(variable),
        }
    }
}

/// An arithmetic comparison, as the set of orderings that satisfy it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison(u8);

impl Comparison {
    pub(crate) fn named(name: Symbol) -> Option<Comparison> {
        Some(Comparison(match name {
            Symbol::LESS => 0b001,
            Symbol::EQUAL => 0b010,
            Symbol::GREATER => 0b100,
            Symbol::LESS_OR_EQUAL => 0b011,
            Symbol::GREATER_OR_EQUAL => 0b110,
            Symbol::NOT_EQUAL => 0b101,
            _ => return None,
        }))
    }

    #[inline]
    pub(crate) fn holds(self, left: Number, right: Number) -> bool {
        self.0 >> (left.compare(right) as i8 + 1) & 1 == 1
    }
}
