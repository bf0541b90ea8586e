//! Arithmetic on any term.

use smallvec::{SmallVec, smallvec};

use super::Machine;
use super::heap::Cell;
use crate::arithmetic::{Function, Number};
use crate::{Error, Functor, Result};

enum Task<'a> {
    Evaluate(Cell<'a>),
    Apply(Function, usize),
}

impl<'a> Machine<'a> {
    pub(super) fn evaluate(&mut self, expression: Cell<'a>) -> Result<Number> {
        let mut tasks: SmallVec<[Task<'a>; 8]> = smallvec![Task::Evaluate(self.heap.walk(expression))];
        let mut values: SmallVec<[Number; 8]> = SmallVec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(cell) => match (cell.as_number(), self.heap.open(cell)) {
                    (Some(number), _) => values.push(number),
                    (None, None) => return Err(Error::instantiation()),
                    (None, Some((functor, arguments))) => {
                        if !self.heap.may_go_on(tasks.len()) {
                            self.check_limits()?;
                        }
                        tasks.push(Task::Apply(function(functor)?, functor.arity));
                        let operands = (0..functor.arity).rev().map(|position| self.heap.argument(arguments, position));
                        tasks.extend(operands.map(Task::Evaluate));
                    }
                },
                Task::Apply(function, arity) => {
                    let first = values.len() - arity;
                    let value = function.apply(&values[first..], self.context)?;
                    values.truncate(first);
                    values.push(value);
                }
            }
        }
        Ok(values[0])
    }
}

fn function(functor: Functor) -> Result<Function> {
    Function::named(functor).ok_or_else(|| Error::wrong_type("evaluable", functor.indicator()))
}
