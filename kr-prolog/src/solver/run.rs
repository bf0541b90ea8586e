//! The instruction loop, exceptions and limits.

use conatus_source::{Limit, Span};

use super::call::{Alternative, Choice};
use super::clause::{Call, Instruction, Pattern};
use super::heap::Cell;
use super::{Address, Frame, Machine};
use crate::arithmetic::{Expression, Number};
use crate::error::Cause;
use crate::{Error, Functor, Result, Symbol};

/// How many inferences pass between two looks at the memory in use.
const CHECK_INTERVAL: u64 = 256;

/// How many rules an error shows, and how many frames are searched for them.
const RULES_SHOWN: usize = 6;
const FRAMES_SEARCHED: usize = 10_000;

impl<'a> Machine<'a> {
    /// Runs on to the next solution, after a step with this outcome.
    pub(super) fn run(&mut self, mut outcome: Result<bool>) -> Result<bool> {
        loop {
            match outcome.and_then(|succeeded| self.execute(succeeded)) {
                Ok(solved) => return self.check_limits().map(|()| solved),
                Err(error) if self.catch(&error) => outcome = Ok(false),
                Err(error) => return Err(error.through(self.rules_in_progress())),
            }
        }
    }

    fn execute(&mut self, mut succeeded: bool) -> Result<bool> {
        loop {
            if !succeeded && !self.backtrack()? {
                return Ok(false);
            }
            let frame = self.frames[self.next.frame as usize];
            let (code, base) = (&*frame.clause.code, frame.first_slot as usize);
            let mut position = self.next.position as usize;
            succeeded = loop {
                let instruction = &code[position];
                position += 1;
                match instruction {
                    Instruction::Call(call) => break self.call_from(&frame, position, call)?,
                    Instruction::Is(parts) => {
                        let Some(value) = self.quick_value(&parts.1, base) else { continue };
                        if !self.match_pattern(&mut std::slice::from_ref(&parts.0).iter(), value.into(), base) {
                            break false;
                        }
                        position += 1;
                    }
                    Instruction::Compare(comparison, both) => {
                        let Some(left) = self.quick_value(&both[0], base) else { continue };
                        let Some(right) = self.quick_value(&both[1], base) else { continue };
                        if !comparison.holds(left, right) {
                            break false;
                        }
                        position += 1;
                    }
                    Instruction::Unify(patterns) => {
                        let mut patterns = patterns.iter();
                        let value = self.build_pattern(&mut patterns, base);
                        if !self.match_pattern(&mut patterns, value, base) {
                            break false;
                        }
                    }
                    Instruction::Differ(patterns) if self.patterns_unify(patterns, base) => break false,
                    Instruction::Differ(_) => {}
                    Instruction::Initialise(slot) => self.slots[base + slot] = self.heap.fresh(),
                    Instruction::Try(alternative) => {
                        self.next.position = *alternative as u32;
                        self.push_choice(Alternative::Branch);
                    }
                    Instruction::Jump(target) => position = *target,
                    Instruction::Mark(slot) => self.slots[base + slot] = Cell::Integer(self.choices.len() as i64),
                    Instruction::CutTo(slot) => self.cut(self.count_in(base + slot)),
                    Instruction::SoftCut(slot) => self.disable_choice(self.count_in(base + slot)),
                    Instruction::Cut => self.cut(frame.barrier as usize),
                    Instruction::Fail => break false,
                    Instruction::Proceed => {
                        self.next = frame.continuation;
                        break true;
                    }
                    Instruction::Admit if self.admit(&frame)? => {}
                    Instruction::Admit => break false,
                    Instruction::Succeed => return Ok(true),
                }
            };
        }
    }

    #[inline(always)]
    fn call_from(&mut self, frame: &Frame<'a>, position: usize, call: &'a Call) -> Result<bool> {
        self.arguments.clear();
        let mut patterns = call.arguments.iter();
        for _ in 0..call.predicate.arity {
            let argument = self.build_pattern(&mut patterns, frame.first_slot as usize);
            self.arguments.push(self.heap.walk(argument));
        }
        self.next = if call.last { frame.continuation } else { Address { position: position as u32, ..self.next } };
        (self.source, self.caller) = (frame.source, frame.clause);
        let succeeded = self.call(call.predicate, call.builtin, call.fixed)?;
        if self.pending_call.is_some() { self.dispatch_pending() } else { Ok(succeeded) }
    }

    #[inline(always)]
    fn quick_value(&self, expression: &Expression, base: usize) -> Option<Number> {
        expression.value(&|slot| self.heap.walk(self.slots[base + slot]).as_number())
    }

    #[inline]
    fn patterns_unify(&mut self, both: &'a [Pattern], base: usize) -> bool {
        let mut patterns = both.iter();
        let (left, right) = (self.build_pattern(&mut patterns, base), self.build_pattern(&mut patterns, base));
        match (self.heap.walk(left), self.heap.walk(right)) {
            (Cell::Integer(left), Cell::Integer(right)) => left == right,
            (left, right) => self.heap.unifiable(left, right),
        }
    }

    /// A number that the solver itself put in a slot.
    pub(super) fn count_in(&self, slot: usize) -> usize {
        match self.slots[slot] {
            Cell::Integer(count) => count as usize,
            _ => unreachable!("the slot holds a count"),
        }
    }

    #[inline]
    pub(super) fn count_inference(&mut self) -> Result<()> {
        self.heap.work += 1;
        if self.heap.work > self.checkpoint { self.check_limits() } else { Ok(()) }
    }

    pub(super) fn check_limits(&mut self) -> Result<()> {
        self.check_room(0)
    }

    /// Checks the limits as if the query held this many more bytes.
    pub(super) fn check_room(&mut self, further: u64) -> Result<()> {
        if self.heap.work > self.heap.allowance {
            return Err(Error::limit(Limit::Inferences));
        }
        self.checkpoint = self.heap.allowance.min(self.heap.work + CHECK_INTERVAL);
        let bagged: usize = self.bags.last().map_or(0, super::builtins::Bag::cells_held);
        let cells = self.heap.cells.len() + self.slots.len() + self.saved.len() + bagged;
        let kept = self.kept.get().map_or(0, |kept| kept.len()) + self.imported.len();
        let bytes = cells * size_of::<Cell<'_>>()
            + size_of_val(&self.heap.trail[..])
            + self.frames.len() * size_of::<Frame<'_>>()
            + self.choices.len() * size_of::<Choice<'_>>()
            + kept * 64
            + self.context.output.len();
        // Addresses are 32 bits wide, whatever the limit says.
        let too_much = further.saturating_add(bytes as u64 + self.made + self.context.journal.weight())
            > self.context.limits.query_memory;
        if too_much || cells > i32::MAX as usize { Err(Error::limit(Limit::QueryMemory)) } else { Ok(()) }
    }

    /// Goes back to the newest `catch/3` whose goal is still running, so that failing enters its recovery.
    fn catch(&mut self, error: &Error) -> bool {
        let Cause::Thrown(ball) = error.cause() else { return false };
        let is_active = |choice: &Choice<'a>| match choice.alternative {
            Alternative::Catch { exited, bags } if self.heap.walk(exited).is_variable() => Some(bags),
            _ => None,
        };
        let active = self.choices.iter().enumerate().rev().find_map(|(at, choice)| Some((at, is_active(choice)?)));
        let Some((position, bags)) = active else { return false };
        self.cut(position);
        self.bags.truncate(bags);
        self.pending_call = None;
        self.ball = Some(ball.clone());
        true
    }

    fn rules_in_progress(&self) -> Vec<(Functor, Span)> {
        let parent = |&frame: &u32| (frame != 0).then(|| self.frames[frame as usize].continuation.frame);
        let callers = std::iter::successors(Some(self.next.frame), parent).take(FRAMES_SEARCHED);
        let mut rules = Vec::new();
        for clause in std::iter::once(self.caller).chain(callers.map(|frame| self.frames[frame as usize].clause)) {
            let rule = clause.span.map(|span| (clause.head.functor().unwrap_or(Functor::new(Symbol::TRUE, 0)), span));
            rules.extend(rule.filter(|rule| rules.len() < RULES_SHOWN && !rules.contains(rule)));
        }
        rules
    }
}
