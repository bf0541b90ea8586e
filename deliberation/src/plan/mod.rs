//! A plan: shared code, a continuation and bindings.
//!
//! 2APL defines plans by substitution into their text. Here each running rule has its own bindings, and each block
//! has a frame that says what becomes of them when it ends.

pub(crate) mod growth;
pub(crate) mod matching;
pub(crate) mod packing;
pub(crate) mod reify;

use std::sync::Arc;

use conatus_kr_prolog::hashing::push_frugally;
use conatus_kr_prolog::{Bindings, Mark, Renaming, Term};
use conatus_mas::Refusal;
use conatus_modules::{GoalId, Ticket};
use conatus_source::{Diagnostic, Span};
use serde::{Deserialize, Serialize};

use crate::program::code::{Block, BlockId, Code, Instruction};

#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    /// Orders the plans of an instance, oldest first.
    pub(crate) number: u64,
    /// Those of the rule that the top frame belongs to.
    pub(crate) bindings: Bindings,
    /// Innermost last. Between steps no frame on top has finished.
    frames: Vec<Frame>,
    callers: Vec<Caller>,
    /// The code that the latest repair made.
    pub(crate) repaired: Option<Arc<Code>>,
    pub(crate) purpose: Option<Purpose>,
    /// The version of the forest in which its purpose was last found to stand.
    pub(crate) checked: u64,
    pub(crate) status: Status,
    /// How many more failures it takes before it is worth putting to sleep.
    pub(crate) patience: u8,
    pub(crate) trouble: Option<Box<Trouble>>,
}

/// The PG-rule that made a plan, and for what.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Purpose {
    pub(crate) rule: u32,
    /// The rule's label, with the values of the head's variables.
    pub(crate) label: Term,
    /// The own goal that is the same as the head, if there is one. While it is open the plan is wanted.
    pub(crate) goal: Option<GoalId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Status {
    #[default]
    Running,
    /// Its latest step failed, so it may be repaired. It sleeps under the ticket, if it has one.
    Failed(Option<Ticket>),
    /// An error struck it in this cycle.
    Struck,
    /// An error struck it and nothing repaired it. It stays until its purpose has gone, and takes no step.
    Abandoned,
}

/// What only a plan in difficulty has to remember.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trouble {
    pub(crate) error: Option<Diagnostic>,
    pub(crate) refusal: Option<Refusal>,
    /// When the external action that is being retried times out.
    pub(crate) deadline: Option<u64>,
    /// The agent's count of changes when it last timed out.
    pub(crate) timed_out_at: Option<u64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Frame {
    block: BlockId,
    in_repaired_code: bool,
    next: u32,
    length: u32,
    /// How many atomic plans it is inside.
    atomic: u32,
    exit: Exit,
}

/// What happens to the bindings when a block ends.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Exit {
    Keep,
    /// What the test of an `if` bound reaches only its branch.
    Unbind(Mark, Mark),
    /// Nothing bound in an iteration outlives it.
    Reset(Mark),
    Return,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Caller {
    bindings: Bindings,
    links: Links,
}

/// Unbound variables of a caller, each with the term that stands for it in the procedure.
pub(crate) type Links = Vec<(usize, Term)>;

/// Spare bindings, so that a call or an update need not allocate.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spare(Vec<Bindings>);

const MOST_SPARE: usize = 64;
const CALLS_SHOWN: usize = 8;

impl Spare {
    #[inline]
    pub(crate) fn take(&mut self) -> Bindings {
        self.0.pop().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn give(&mut self, mut bindings: Bindings) {
        if self.0.len() < MOST_SPARE {
            bindings.reset(0);
            self.0.push(bindings);
        }
    }
}

impl Plan {
    /// Makes the plan run a block from its start, with the bindings that it has.
    #[inline(always)]
    pub(crate) fn start(&mut self, code: &Code, block: BlockId) {
        self.frames.clear();
        self.callers.clear();
        let (length, in_repaired_code) = (code.block(block).instructions.len() as u32, self.repaired.is_some());
        push_frugally(
            &mut self.frames,
            Frame { block, in_repaired_code, next: 0, length, atomic: 0, exit: Exit::Keep },
        );
    }

    #[inline]
    pub(crate) fn is_finished(&self) -> bool {
        self.frames.is_empty()
    }

    #[inline]
    pub(crate) fn is_inside_atomic(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.atomic > 0)
    }

    pub(crate) fn calls_under_way(&self) -> usize {
        self.callers.len()
    }

    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// The next step, with its code and block. `repaired` is this plan's, held by the caller so that the plan is free.
    #[inline]
    pub(crate) fn next<'a>(
        &self,
        code: &'a Code,
        repaired: Option<&'a Code>,
    ) -> Option<(&'a Code, &'a Block, &'a Instruction)> {
        let frame = self.frames.last()?;
        let code = repaired.filter(|_| frame.in_repaired_code).unwrap_or(code);
        let block = code.block(frame.block);
        Some((code, block, block.instructions.get(frame.next as usize)?))
    }

    /// The places of the innermost few calls that are under way. A call in last position has left none.
    pub(crate) fn calls(&self, code: &Code) -> Vec<Span> {
        let mut places = Vec::new();
        for pair in self.frames.windows(2).rev().filter(|pair| matches!(pair[1].exit, Exit::Return)).take(CALLS_SHOWN) {
            let code = self.repaired.as_deref().filter(|_| pair[0].in_repaired_code).unwrap_or(code);
            let call = code.block(pair[0].block).instructions.get((pair[0].next as usize).wrapping_sub(1));
            places.extend(call.map(|call| call.step.span).filter(|place| !places.contains(place)));
        }
        places
    }

    /// Leaves the step that has been done, and every block that ends with it.
    #[inline(always)]
    pub(crate) fn advance(&mut self, spare: &mut Spare) {
        self.pass();
        while self.frames.last().is_some_and(|frame| frame.next >= frame.length) {
            self.leave(spare);
        }
    }

    /// Leaves the step but stays in its block, whose bindings a block inside the step will need.
    #[inline]
    pub(crate) fn pass(&mut self) {
        if let Some(frame) = self.frames.last_mut() {
            frame.next += 1;
        }
    }

    /// Enters a block of the step at hand.
    #[inline]
    pub(crate) fn enter(&mut self, code: &Code, block: BlockId, exit: Exit, atomic: bool) {
        let Some(&outer) = self.frames.last() else { return };
        let length = code.block(block).instructions.len() as u32;
        self.frames.push(Frame {
            block,
            next: 0,
            length,
            atomic: outer.atomic.saturating_add(atomic.into()),
            exit,
            ..outer
        });
    }

    /// Replaces the call at hand by a rule's body. A call in last position takes the place of its caller.
    #[inline]
    pub(crate) fn call(
        &mut self,
        code: &Code,
        body: BlockId,
        mut callee: Bindings,
        mut links: Links,
        spare: &mut Spare,
    ) {
        let atomic = self.frames.last().map_or(0, |frame| frame.atomic);
        self.pass();
        while let Some(frame) = self.frames.last().filter(|frame| frame.next >= frame.length) {
            match frame.exit {
                Exit::Reset(_) if !links.is_empty() => break,
                Exit::Return if !links.is_empty() => links = self.skip_caller(&mut callee, links, spare),
                _ => self.leave(spare),
            }
        }
        let caller = std::mem::replace(&mut self.bindings, callee);
        let exit = if self.frames.is_empty() {
            spare.give(caller);
            Exit::Keep
        } else {
            self.callers.push(Caller { bindings: caller, links });
            Exit::Return
        };
        let length = code.block(body).instructions.len() as u32;
        self.frames.push(Frame { block: body, in_repaired_code: false, next: 0, length, atomic, exit });
    }

    /// Ends a procedure whose last call has links, and gives the links from its own caller to that callee.
    fn skip_caller(&mut self, callee: &mut Bindings, inner: Links, spare: &mut Spare) -> Links {
        self.frames.pop();
        let Some(Caller { bindings, mut links }) = self.callers.pop() else { return Links::new() };
        let mut values = conatus_kr_prolog::SmallMap::default();
        inner.into_iter().for_each(|(slot, term)| _ = values.insert_new(slot, term));
        for (_, term) in &mut links {
            let mut value = |slot| values.get_or_insert_with(slot, || Term::Variable(callee.fresh())).clone();
            *term = self.bindings.resolve(term).map_variables(&mut value);
        }
        spare.give(std::mem::replace(&mut self.bindings, bindings));
        links
    }

    #[inline(always)]
    fn leave(&mut self, spare: &mut Spare) {
        match self.frames.pop().map(|frame| frame.exit) {
            None | Some(Exit::Keep) => {}
            Some(Exit::Unbind(from, to)) => self.bindings.undo_between(from, to),
            Some(Exit::Reset(mark)) => self.bindings.undo(mark),
            Some(Exit::Return) => self.return_to_caller(spare),
        }
    }

    /// What a procedure's tests bound reaches its caller only now. The caller has not run since, so it cannot tell.
    fn return_to_caller(&mut self, spare: &mut Spare) {
        let Some(Caller { bindings, links }) = self.callers.pop() else { return };
        let callee = std::mem::replace(&mut self.bindings, bindings);
        let mut renaming = Renaming::default();
        for (slot, term) in &links {
            if let Term::Variable(unbound) = *callee.walk(term) {
                renaming.insert_new(unbound, *slot);
            }
        }
        for (slot, term) in links {
            let value = self.bindings.import(&callee.resolve(&term), &mut renaming);
            if value != Term::Variable(slot) {
                self.bindings.bind(slot, value);
            }
        }
        spare.give(callee);
    }
}
