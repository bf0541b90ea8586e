//! A running plan as data again: the text that substitution would have left.

use conatus_kr_prolog::{Bindings, Result, SmallMap, Symbol, Term};
use conatus_source::{Limit, Limits};

use super::{Exit, Plan};
use crate::program::code::Code;
use crate::program::step::Step;

/// Steps whose variables are numbered in one series.
#[derive(Debug)]
pub(crate) struct Reified {
    pub(crate) steps: Vec<Step>,
    pub(crate) names: Vec<Option<Symbol>>,
}

impl Plan {
    /// All that is left of the plan. Its variables are numbered from `first`, which leaves room for a rule's.
    pub(crate) fn reify(&self, code: &Code, first: usize, limits: &Limits) -> Result<Reified> {
        let mut reified = Reified { steps: Vec::new(), names: vec![None; first] };
        let (mut bindings, mut callers) = (self.bindings.clone(), self.callers.iter().rev());
        // What each unbound slot of the rule at hand has become.
        let mut values = SmallMap::default();
        let mut atomic = self.frames.last().map_or(0, |frame| frame.atomic);
        for frame in self.frames.iter().rev() {
            reified.close_brackets(std::mem::replace(&mut atomic, frame.atomic) > frame.atomic);
            let block = self.repaired.as_deref().filter(|_| frame.in_repaired_code).unwrap_or(code).block(frame.block);
            let mut translate = |term: &Term| {
                let mut value = |slot: usize| {
                    let fresh = || {
                        reified.names.push(block.names.get(slot).copied().flatten());
                        Term::Variable(reified.names.len() - 1)
                    };
                    values.get_or_insert_with(slot, fresh).clone()
                };
                Ok(substituted(term, &bindings, limits)?.map_variables(&mut value))
            };
            for instruction in block.instructions.iter().skip(frame.next as usize) {
                reified.steps.push(instruction.step.map_terms(&mut translate)?);
            }
            match frame.exit {
                Exit::Keep => {}
                Exit::Unbind(from, to) => bindings.undo_between(from, to),
                Exit::Reset(mark) => {
                    bindings.undo(mark);
                    values.clear();
                }
                Exit::Return => {
                    let Some(caller) = callers.next() else { break };
                    let mut linked = SmallMap::default();
                    for (slot, term) in &caller.links {
                        linked.insert_new(*slot, translate(term)?);
                    }
                    (bindings, values) = (caller.bindings.clone(), linked);
                }
            }
        }
        reified.close_brackets(atomic > 0);
        Ok(reified)
    }
}

impl Reified {
    fn close_brackets(&mut self, wanted: bool) {
        if wanted && !self.steps.is_empty() {
            self.steps = vec![Step::atomic(std::mem::take(&mut self.steps))];
        }
    }
}

/// Arithmetic that cannot be computed stays as it is, and raises its error when its step is reached.
pub(crate) fn substituted(term: &Term, bindings: &Bindings, limits: &Limits) -> Result<Term> {
    let term = bindings.instantiate(term, limits).unwrap_or_else(|_| bindings.resolve(term));
    if u64::from(term.size()) > limits.term_size {
        Err(conatus_kr_prolog::Error::limit(Limit::TermSize))
    } else {
        Ok(term)
    }
}
