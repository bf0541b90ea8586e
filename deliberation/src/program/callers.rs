//! What the program's text tells of the way to a step. A run keeps no record of calls in last position.

use conatus_source::Span;

use super::code::{BlockId, Operation};
use super::{Rule, Specification};

const MOST_CALLS: usize = 10;

impl Specification {
    /// Adds, to the calls known to be under way at `step`, those without which it cannot have been reached.
    pub(crate) fn complete_calls(&self, step: Span, known: &[Span]) -> Vec<Span> {
        let mut places = vec![];
        for &start in std::iter::once(&step).chain(known) {
            for place in std::iter::successors(Some(start), |&place| self.only_caller(place)) {
                if places.contains(&place) || places.len() > MOST_CALLS {
                    break;
                }
                places.push(place);
            }
        }
        places.split_off(1)
    }

    /// The head of the rule for messages or events in which a place lies.
    pub(crate) fn handler_around(&self, place: Span) -> Option<Span> {
        self.procedure_around(place).filter(|&(procedure, _)| self.is_handler(procedure)).map(|(_, rule)| rule.head)
    }

    /// The call of the procedure in which a place lies, if there is just one outside that procedure.
    fn only_caller(&self, place: Span) -> Option<Span> {
        let (procedure, _) = self.procedure_around(place).filter(|&(procedure, _)| !self.is_handler(procedure))?;
        let mut calls = self
            .code
            .instructions()
            .filter(|instruction| matches!(instruction.operation, Operation::Call(Some(called)) if called == procedure))
            .map(|call| call.step.span)
            .filter(|&call| !self.procedures[procedure].iter().any(|rule| encloses(rule.span, call)));
        calls.next().filter(|_| calls.next().is_none())
    }

    fn procedure_around(&self, place: Span) -> Option<(usize, &Rule<BlockId>)> {
        let mut procedures = self.procedures.iter().enumerate();
        procedures
            .find_map(|(procedure, rules)| Some((procedure, rules.iter().find(|rule| encloses(rule.span, place))?)))
    }

    fn is_handler(&self, procedure: usize) -> bool {
        [self.on_message, self.on_event].contains(&Some(procedure))
    }
}

fn encloses(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}
