//! A plan as it travels to another process that has its specification. It goes on at the very step where it stood.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Symbol, Term};
use conatus_mas::Refusal;
use conatus_source::{Diagnostic, Label, Span};
use serde::{Deserialize, Serialize};

use super::growth::Growth;
use super::{Caller, Exit, Frame, Plan, Purpose, Status, Trouble};
use crate::program::Specification;
use crate::program::code::{Code, Names};
use crate::program::step::Step;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PackedPlan {
    number: u64,
    bindings: Bindings,
    frames: Vec<Frame>,
    callers: Vec<Caller>,
    /// Compiling the same steps gives the same blocks.
    repaired: Option<(Vec<Step>, Names, Growth)>,
    purpose: Option<Purpose>,
    is_abandoned: bool,
    trouble: Option<PackedTrouble>,
}

#[derive(Debug, Serialize, Deserialize)]
struct PackedTrouble {
    error: Option<PackedError>,
    refusal: Option<Refusal>,
    deadline: Option<u64>,
    timed_out_at: Option<u64>,
}

#[derive(Debug, Serialize, Deserialize)]
struct PackedError {
    code: Symbol,
    message: String,
    span: Option<Span>,
    labels: Vec<(Span, String)>,
    hints: Vec<String>,
}

impl Plan {
    /// Its instance has been awakened, so it is either running or abandoned.
    pub(crate) fn pack(self) -> PackedPlan {
        let Plan { number, bindings, frames, callers, repaired, purpose, status, trouble, .. } = self;
        let repaired = repaired.and_then(|code| {
            let top = code.last_block()?;
            Some((top.instructions.iter().map(|it| it.step.clone()).collect(), top.names.clone(), code.growth))
        });
        let trouble = trouble.map(|trouble| {
            let Trouble { error, refusal, deadline, timed_out_at } = *trouble;
            PackedTrouble { error: error.map(PackedError::of), refusal, deadline, timed_out_at }
        });
        let is_abandoned = status == Status::Abandoned;
        PackedPlan { number, bindings, frames, callers, repaired, purpose, is_abandoned, trouble }
    }

    /// Whether every frame lies in its code and can be left, and the purpose is one of the specification's.
    fn is_sound(&self, specification: &Specification) -> bool {
        let (mut bindings, mut callers) = (self.bindings.clone(), self.callers.iter().rev());
        for frame in self.frames.iter().rev() {
            let code = if frame.in_repaired_code { self.repaired.as_deref() } else { Some(&specification.code) };
            let Some(block) = code.and_then(|code| code.find_block(frame.block)) else { return false };
            let lies_inside = frame.next <= frame.length && frame.length as usize == block.instructions.len();
            if !lies_inside || bindings.count() < block.names.len() {
                return false;
            }
            match frame.exit {
                Exit::Keep => {}
                Exit::Unbind(from, to) if from.precedes(to) && to.precedes(bindings.mark()) => {
                    bindings.undo_between(from, to);
                }
                Exit::Reset(mark) if mark.precedes(bindings.mark()) => bindings.undo(mark),
                Exit::Return => {
                    let is_linked = |caller: &&Caller| {
                        let is_free = |slot: usize| {
                            slot < caller.bindings.count() && *caller.bindings.value(slot) == Term::Variable(slot)
                        };
                        caller.links.iter().all(|(slot, term)| is_free(*slot) && bindings.covers(term))
                    };
                    let Some(caller) = callers.next().filter(is_linked) else { return false };
                    bindings = caller.bindings.clone();
                }
                Exit::Unbind(..) | Exit::Reset(_) => return false,
            }
        }
        let fits = |purpose: &Purpose| {
            specification.goal_rules.get(purpose.rule as usize).is_some_and(|rule| {
                let named = rule.head.as_ref().map_or(0, |head| head.named.len());
                purpose.label.is_ground() && purpose.label.arguments().len() == named
            })
        };
        self.frames.last().is_some_and(|top| top.next < top.length)
            && callers.next().is_none()
            && self.purpose.as_ref().is_none_or(fits)
    }
}

impl PackedPlan {
    /// `None` if it is malformed.
    pub(crate) fn unpack(self, specification: &Specification) -> Option<Box<Plan>> {
        let PackedPlan { number, bindings, frames, callers, repaired, purpose, is_abandoned, trouble } = self;
        let status = if is_abandoned { Status::Abandoned } else { Status::Running };
        let mut plan = Box::new(Plan { number, bindings, frames, callers, purpose, status, ..Plan::default() });
        if let Some((steps, names, growth)) = repaired {
            let (mut code, bindings) = (Code::default(), Bindings::new(names.len()));
            steps.iter().all(|step| step.is_sound(&bindings)).then_some(())?;
            code.growth = growth;
            code.compile(&steps, &names, &specification.callables);
            plan.repaired = Some(Arc::new(code));
        }
        plan.trouble = trouble.map(|PackedTrouble { error, refusal, deadline, timed_out_at }| {
            Box::new(Trouble { error: error.map(PackedError::unpack), refusal, deadline, timed_out_at })
        });
        plan.is_sound(specification).then_some(plan)
    }
}

impl PackedError {
    fn of(Diagnostic { code, message, span, labels, hints, .. }: Diagnostic) -> PackedError {
        let labels = labels.into_iter().map(|label| (label.span, label.message)).collect();
        PackedError { code: Symbol::new(code), message, span, labels, hints }
    }

    fn unpack(self) -> Diagnostic {
        let labels = self.labels.into_iter().map(|(span, message)| Label { span, message }).collect();
        Diagnostic { span: self.span, labels, hints: self.hints, ..Diagnostic::error(self.code.stem(), self.message) }
    }
}
