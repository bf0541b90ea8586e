//! Runs one call from the host to its end. All stacks are explicit, so no program can overflow the native one.

mod effects;
mod queries;
mod trace;

use conatus_kr_prolog::{Key, Term};
use conatus_mas::{Envelope, Turn};
use conatus_source::{Diagnostic, Limit};

use crate::agent::Agent;
use crate::code::{Instruction, Program, Selection};
use crate::mail::Attributes;
use crate::value::{NULL, kind};

/// What the host calls a procedure for.
#[derive(Default)]
pub(crate) struct Occasion {
    pub(crate) message: Option<Attributes>,
    /// In a traced run, the mail behind the call.
    pub(crate) envelope: Option<Envelope>,
}

/// They are empty between calls, and kept only to save allocations.
#[derive(Clone, Default)]
pub(crate) struct Stacks {
    /// The slots of each running procedure, and above them its operands.
    values: Vec<Term>,
    /// The rest of each snapshot, last match first.
    matches: Vec<Term>,
    callers: Vec<Frame>,
}

#[derive(Clone, Copy)]
struct Frame {
    procedure: usize,
    /// The address after the running instruction.
    next: usize,
    values: usize,
    matches: usize,
}

struct Machine<'a, 'b> {
    agent: &'a mut Agent,
    program: &'a Program,
    turn: &'a mut Turn<'b>,
    message: Option<Attributes>,
    stacks: Stacks,
    frame: Frame,
    inferences: u64,
    steps: u64,
    transitions: u64,
    /// Whether a fact has come or gone, something was sent, or an environment has acted.
    is_active: bool,
}

/// An error has no place until it ends the call.
type Outcome<T = ()> = Result<T, Box<Diagnostic>>;

/// Larger stacks are given back after the call.
const KEPT_VALUES: usize = 1024;

impl Agent {
    /// Says whether the call was active. An error abandons it, and what it has done stays.
    pub(crate) fn run(&mut self, procedure: usize, address: usize, occasion: Occasion, turn: &mut Turn<'_>) -> bool {
        let (program, mut stacks) = (self.setup.program.clone(), std::mem::take(&mut self.stacks));
        let called = &program.procedures[procedure];
        stacks.values.resize(called.slots.len(), NULL);
        let lap = turn.context.start_lap();
        let mut machine = Machine {
            agent: self,
            program: &program,
            turn,
            message: occasion.message,
            stacks,
            frame: Frame { procedure, next: address, values: 0, matches: 0 },
            inferences: 1,
            steps: 0,
            transitions: 0,
            is_active: false,
        };
        machine.trace_entry(occasion.envelope);
        if let Err(error) = machine.execute() {
            machine.abandon(*error);
        }
        let Machine { stacks, inferences, is_active, .. } = machine;
        turn.context.inferences += inferences;
        if let Some(span) = called.span {
            turn.context.end_lap(lap, span, "procedure");
        }
        if stacks.values.capacity() + stacks.matches.capacity() + stacks.callers.capacity() <= KEPT_VALUES {
            self.stacks = stacks;
        }
        is_active
    }
}

impl Machine<'_, '_> {
    fn execute(&mut self) -> Outcome {
        let (program, is_traced) = (self.program, self.turn.context.tracing);
        loop {
            if is_traced {
                self.note_visit();
            }
            self.frame.next += 1;
            match &program.code[self.frame.next - 1] {
                Instruction::Push(value) => self.push(value.clone()),
                Instruction::Identity => self.push(self.agent.identity.clone()),
                Instruction::Load(slot) => self.push(self.stacks.values[self.frame.values + slot].clone()),
                Instruction::Store(slot) => *self.slot(*slot) = self.pop(),
                Instruction::Discard => _ = self.pop(),
                Instruction::Build(predicate) => {
                    let start = self.stacks.values.len() - predicate.arity;
                    let fact = Term::structure(predicate.name, self.stacks.values.drain(start..));
                    self.require(Limit::TermSize, fact.size().into())?;
                    self.push(fact);
                }
                Instruction::Call(procedure) => self.enter(*procedure)?,
                Instruction::Return => {
                    let result = self.pop();
                    self.stacks.values.truncate(self.frame.values);
                    self.stacks.matches.truncate(self.frame.matches);
                    let Some(caller) = self.stacks.callers.pop() else { return Ok(()) };
                    self.frame = caller;
                    self.push(result);
                }
                Instruction::Query(query, built_in) => self.query(*query, *built_in)?,
                Instruction::Act { action, is_print, remembers } => self.act(*action, *is_print, *remembers)?,
                Instruction::Compare(comparison) => {
                    let (right, left) = (self.pop(), self.pop());
                    self.infer(u64::from(left.size().min(right.size())) / 8)?;
                    self.push_truth(comparison.holds(&left, &right).ok_or_else(|| unordered(&left, &right))?);
                }
                Instruction::Holds => {
                    let fact = self.pop();
                    self.push_truth(self.agent.facts.holds(&fact));
                }
                Instruction::HasMessage => self.push_truth(self.message.is_some()),
                Instruction::Not => {
                    let was_true = self.pop() == Term::TRUE;
                    self.push_truth(!was_true);
                }
                Instruction::Test(otherwise) => {
                    if self.pop() != Term::TRUE {
                        self.frame.next = program.labels[otherwise.0];
                    }
                }
                Instruction::Attribute(name, otherwise) => match self.message.as_ref().and_then(|it| it.get(*name)) {
                    Some(value) => self.push(value.clone()),
                    None => self.frame.next = program.labels[otherwise.0],
                },
                Instruction::Select(selection) => self.select(selection)?,
                Instruction::Next(selection, exhausted) => {
                    if !self.next_match(selection) {
                        self.frame.next = program.labels[exhausted.0];
                    }
                }
                Instruction::Jump(label) => self.frame.next = program.labels[label.0],
                Instruction::Adopt => self.update(true)?,
                Instruction::Drop => self.update(false)?,
                Instruction::Say(names) => self.say(names)?,
            }
        }
    }

    fn enter(&mut self, procedure: usize) -> Outcome {
        let called = &self.program.procedures[procedure];
        let values = self.stacks.values.len() - called.signature.arity;
        self.infer(1)?;
        self.require(Limit::PlanDepth, self.stacks.callers.len() as u64 + 1)?;
        self.require_memory()?;
        self.trace_call(called.signature.name, values);
        self.stacks.values.resize(values + called.slots.len(), NULL);
        let frame = Frame { procedure, next: called.start, values, matches: self.stacks.matches.len() };
        self.stacks.callers.push(std::mem::replace(&mut self.frame, frame));
        Ok(())
    }

    fn select(&mut self, selection: &Selection) -> Outcome {
        let Stacks { values, matches, .. } = &mut self.stacks;
        let (mut start, first, mut tried) = (values.len() - selection.given.len(), matches.len(), 1);
        let given = selection.given.iter().copied().zip(&values[start..]);
        let fits = |fact: &Term| given.clone().all(|(position, value)| fact.arguments()[position] == *value);
        if selection.is_of_value {
            let candidate = Some(&values[start - 1]).filter(|value| value.functor() == Some(selection.predicate));
            matches.extend(candidate.filter(|fact| fits(fact)).cloned());
            start -= 1;
        } else if let Some(table) = self.agent.facts.table(selection.predicate) {
            let digest = |position| given.clone().find(|(at, _)| *at == position).map(|(_, value)| value.digest());
            let is_indexed = table.is_large() && !self.turn.context.exhaustive;
            let key = if is_indexed { Key::new((0..selection.predicate.arity).map(digest)) } else { Key::ANY };
            matches.extend(table.matching(key).map(|entry| entry.head()).filter(|fact| fits(fact)).cloned());
            matches[first..].reverse();
            tried += (matches.len() - first) as u64;
        }
        values.truncate(start);
        *self.slot(selection.cursor) = Term::Integer(first as i64);
        self.require_memory()?;
        self.infer(tried)
    }

    fn next_match(&mut self, selection: &Selection) -> bool {
        let is_spent = Term::Integer(self.stacks.matches.len() as i64) == *self.slot(selection.cursor);
        let Some(fact) = self.stacks.matches.pop_if(|_| !is_spent) else { return false };
        selection.bound.iter().for_each(|&(position, slot)| *self.slot(slot) = fact.arguments()[position].clone());
        *self.slot(selection.fact) = fact;
        true
    }

    #[cold]
    fn abandon(&mut self, error: Diagnostic) {
        let place = |frame: &Frame| self.program.spans[frame.next - 1];
        let mut error = error.at(place(&self.frame));
        for caller in self.stacks.callers.iter().rev().take(8).map(place) {
            if error.span != Some(caller) && error.labels.iter().all(|label| label.span != caller) {
                error = error.label(caller, "called from here");
            }
        }
        self.trace_error(&error.message);
        self.turn.post.report(error);
        self.stacks = Stacks::default();
    }

    #[inline]
    fn push(&mut self, value: Term) {
        self.stacks.values.push(value);
    }

    #[inline]
    fn push_truth(&mut self, holds: bool) {
        self.push(if holds { Term::TRUE } else { NULL });
    }

    #[inline]
    fn pop(&mut self) -> Term {
        self.stacks.values.pop().unwrap_or(NULL)
    }

    #[inline]
    fn slot(&mut self, slot: usize) -> &mut Term {
        &mut self.stacks.values[self.frame.values + slot]
    }

    #[inline]
    fn infer(&mut self, count: u64) -> Outcome {
        self.inferences += count;
        self.require(Limit::Inferences, self.inferences)
    }

    #[inline]
    fn require_memory(&self) -> Outcome {
        let terms = self.stacks.values.len() + self.stacks.matches.len();
        self.require(Limit::QueryMemory, (terms * size_of::<Term>()) as u64)
    }

    #[inline]
    fn require(&self, limit: Limit, used: u64) -> Outcome {
        let limits = &self.turn.context.limits;
        if used > limits.get(limit) { Err(limits.exceeded(limit).into()) } else { Ok(()) }
    }
}

#[cold]
fn unordered(left: &Term, right: &Term) -> Box<Diagnostic> {
    let error = Diagnostic::error("unordered-values", format!("{} and {} have no order", kind(left), kind(right)));
    error.hint("compare two integers, two doubles or two strings; `1` is an integer, and `1.0` a double").into()
}
