//! Calls of the predicates that a language has added.

use crate::native::MOST_OPERANDS;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::{Native, Number, Relation, Result};

impl Machine<'_> {
    pub(in crate::solver) fn call_native(&mut self, native: Native) -> Result<bool> {
        match native {
            Native::Relation(relation) => self.relate(relation),
            Native::Output(write) => self.output_with(write),
        }
    }

    fn relate(&mut self, relation: Relation) -> Result<bool> {
        let mut operands = [None; MOST_OPERANDS];
        let Some(operands) = operands.get_mut(..self.arguments.len()) else { return Ok(false) };
        for (operand, &argument) in operands.iter_mut().zip(&self.arguments) {
            let value = self.heap.walk(argument);
            *operand = value.as_number();
            if operand.is_none() && !value.is_variable() {
                return Ok(false);
            }
        }
        if !relation(operands) {
            return Ok(false);
        }
        for (position, operand) in operands.iter().enumerate() {
            let value = match *operand {
                Some(Number::Integer(value)) => Cell::Integer(value),
                Some(Number::Float(value)) => Cell::Float(value),
                None => continue,
            };
            if !self.give(position, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
