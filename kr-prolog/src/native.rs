//! Predicates that a language adds to the bases of its programs. A program's own clauses hide them.

use std::fmt;

use crate::{Bindings, Number, Term};

#[derive(Clone, Copy, Debug)]
pub enum Native {
    /// Holds between numbers, and fails on any other value. It has at most three arguments.
    Relation(Relation),
    /// Writes its one argument to the query's output.
    Output(fn(&Term, &mut dyn fmt::Write) -> fmt::Result),
}

/// Says whether the relation holds. An unbound argument is `None`, and gets the value that is put in its place.
pub type Relation = fn(&mut [Option<Number>]) -> bool;

pub(crate) const MOST_OPERANDS: usize = 3;

/// Solves a relation on the caller's bindings. After a failure the caller undoes what was bound.
#[inline(never)]
pub(crate) fn relate(relation: Relation, arguments: &[Term], bindings: &mut Bindings) -> bool {
    let mut operands = [None; MOST_OPERANDS];
    let Some(operands) = operands.get_mut(..arguments.len()) else { return false };
    for (operand, argument) in operands.iter_mut().zip(arguments) {
        let value = bindings.walk(argument);
        *operand = value.as_number();
        if operand.is_none() && !matches!(value, Term::Variable(_)) {
            return false;
        }
    }
    relation(operands)
        && operands.iter().zip(arguments).all(|(operand, argument)| match *operand {
            Some(Number::Integer(value)) => bindings.match_ground(argument, &Term::Integer(value)),
            Some(Number::Float(value)) => bindings.match_ground(argument, &Term::Float(value)),
            None => true,
        })
}
