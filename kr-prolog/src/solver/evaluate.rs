//! Arithmetic on any term.

use smallvec::{SmallVec, smallvec};

use super::Machine;
use super::heap::Cell;
use crate::arithmetic::{Budget, Function, Value};
use crate::{Context, Error, Functor, Result};

enum Task<'a> {
    Evaluate(Cell<'a>),
    Apply(Function, usize),
}

impl<'a> Machine<'a> {
    pub(super) fn evaluate(&mut self, expression: Cell<'a>) -> Result<Value> {
        let mut tasks: SmallVec<[Task<'a>; 8]> = smallvec![Task::Evaluate(self.heap.walk(expression))];
        let mut values: SmallVec<[Value; 8]> = SmallVec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(Cell::Big(big)) => {
                    self.heap.work += u64::from(big.size() / 8);
                    values.push(Value::Big(big.value()));
                    self.check_room(values.len() as u64 * u64::from(big.size()) * 8)?;
                }
                Task::Evaluate(cell) => match (cell.as_number(), self.heap.open(cell)) {
                    (Some(number), _) => values.push(Value::Small(number)),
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
                    let value = self.on_budget(|budget, context| function.apply(&values[first..], budget, context))?;
                    values.truncate(first);
                    values.push(value);
                }
            }
        }
        Ok(values.swap_remove(0))
    }

    /// Runs an operation on big integers, and counts what it spends as inferences.
    pub(super) fn on_budget<T>(&mut self, operation: impl FnOnce(&mut Budget, &mut Context) -> Result<T>) -> Result<T> {
        let left = self.heap.allowance.saturating_sub(self.heap.work);
        let mut budget = Budget::new(&self.context.limits, left);
        let result = operation(&mut budget, self.context);
        self.heap.work += left - budget.inferences;
        result
    }

    pub(super) fn number(&mut self, value: &Value) -> Cell<'a> {
        match value {
            Value::Small(number) => (*number).into(),
            Value::Big(_) => self.load_owned(value.into()),
        }
    }
}

fn function(functor: Functor) -> Result<Function> {
    Function::named(functor).ok_or_else(|| Error::wrong_type("evaluable", functor.indicator()))
}
