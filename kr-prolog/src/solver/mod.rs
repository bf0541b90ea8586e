//! The solver: a machine with explicit stacks, a trail and last-call optimisation.
//!
//! It borrows clauses and ground terms from the store, so solving touches no reference count, and threads that share
//! a program do not contend for it.

mod builtins;
mod call;
mod clause;
mod evaluate;
mod heap;
mod import;
mod inspect;
mod matching;
mod run;
mod transfer;

use std::cell::OnceCell;
use std::sync::LazyLock;

pub use builtins::{is_library_provided, is_protected, is_provided, is_term_test, predicates};
use call::Choice;
pub use clause::Clause;
use clause::Instruction;
use heap::{Cell, Heap};
use typed_arena::Arena;

use crate::hashing::FastSet;
use crate::query::Accept;
use crate::store::Entry;
use crate::syntax::Operators;
use crate::{Base, Bindings, Context, Functor, Knowledge, Performer, Result, SmallMap, Source, Term};

/// Solves a goal, and offers each solution to `accept` until it takes one, which then stays in the bindings.
pub(crate) fn solve(
    goal: &Term,
    bindings: &mut Bindings,
    knowledge: &dyn Knowledge,
    context: &mut Context,
    accept: Accept<'_>,
) -> Result<bool> {
    solve_in(Engine::BuiltIn, goal, bindings, knowledge, context, accept)
}

/// Which Prolog a goal starts in.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Engine {
    BuiltIn,
    Scryer,
}

pub(crate) fn solve_in(
    engine: Engine,
    goal: &Term,
    bindings: &mut Bindings,
    knowledge: &dyn Knowledge,
    context: &mut Context,
    accept: Accept<'_>,
) -> Result<bool> {
    let goal = crate::bindings::checked(bindings.resolve(goal), &context.limits)?;
    let kept = OnceCell::new();
    let mut machine = Machine::new(knowledge, context, &kept);
    let outcome = machine.solve(engine, &goal, bindings, accept);
    machine.finish();
    outcome
}

pub(crate) struct Machine<'a> {
    heap: Heap<'a>,
    /// The arguments of the call being made, walked.
    arguments: Vec<Cell<'a>>,
    frames: Vec<Frame<'a>>,
    slots: Vec<Cell<'a>>,
    choices: Vec<Choice<'a>>,
    /// The arguments of the calls that have choice points.
    saved: Vec<Cell<'a>>,
    /// The next instruction. While a call is being made, that is its continuation.
    next: Address,
    /// The base that calls go to.
    source: Source,
    /// The clause that made the latest call, which last-call optimisation may have taken off the stack.
    caller: &'a Clause,
    /// The value of the heap's `work` at which the limits are next checked.
    checkpoint: u64,
    /// The goal that `call/N` has set up.
    pending_call: Option<(Functor, bool)>,
    /// The exception on its way to a recovery goal.
    ball: Option<Term>,
    /// The bytes of the big integers and the atoms that the query has made, which backtracking does not free.
    made: u64,
    /// The addresses of the interned texts that are counted in `made`.
    stems: FastSet<usize>,
    /// The operators, once the query has changed them.
    operators: Option<Box<Operators>>,
    bags: Vec<builtins::Bag<'a>>,
    /// The answers so far of each call that is importing.
    imported: Vec<SmallMap<Term, ()>>,
    #[cfg(feature = "scryer")]
    searches: Vec<crate::scryer::Search>,
    knowledge: &'a dyn Knowledge,
    asker: Source,
    own: &'a Base,
    /// Whether the asker imports anything.
    shares: bool,
    performer: Option<&'a dyn Performer>,
    context: &'a mut Context,
    /// Clauses and terms that the heap points into and the store does not hold.
    kept: &'a OnceCell<Arena<Entry>>,
}

/// The variables of a clause that is running, and what to do when it has succeeded.
#[derive(Clone, Copy, Debug)]
struct Frame<'a> {
    clause: &'a Clause,
    continuation: Address,
    source: Source,
    first_slot: u32,
    end_slot: u32,
    /// How many choice points a cut leaves.
    barrier: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Address {
    frame: u32,
    position: u32,
}

/// A machine's stacks, kept empty between queries so that a query need not allocate.
#[derive(Debug, Default)]
pub(crate) struct Memory<'a> {
    heap: Heap<'a>,
    arguments: Vec<Cell<'a>>,
    frames: Vec<Frame<'a>>,
    slots: Vec<Cell<'a>>,
    choices: Vec<Choice<'a>>,
    saved: Vec<Cell<'a>>,
}

static QUERY: LazyLock<Clause> = LazyLock::new(|| Clause::internal([Instruction::Succeed], 0));

/// A stack that has grown past this many items is freed and not kept.
const LARGEST_KEPT: usize = 1 << 16;

impl<'a> Machine<'a> {
    fn new(knowledge: &'a dyn Knowledge, context: &'a mut Context, kept: &'a OnceCell<Arena<Entry>>) -> Self {
        let Memory { mut heap, arguments, mut frames, slots, choices, saved }: Memory<'a> =
            context.spare.pop().unwrap_or_default();
        (heap.work, heap.allowance) = (context.inferences, context.allowance);
        let asker = knowledge.asker();
        let continuation = Address::default();
        frames.push(Frame { clause: &QUERY, continuation, source: asker, first_slot: 0, end_slot: 0, barrier: 0 });
        Machine {
            checkpoint: heap.work,
            heap,
            arguments,
            frames,
            slots,
            choices,
            saved,
            next: continuation,
            source: asker,
            caller: &QUERY,
            pending_call: None,
            ball: None,
            made: 0,
            stems: FastSet::default(),
            operators: None,
            bags: Vec::new(),
            imported: Vec::new(),
            #[cfg(feature = "scryer")]
            searches: Vec::new(),
            knowledge,
            asker,
            own: knowledge.own(),
            shares: knowledge.shares(),
            performer: knowledge.performer(),
            context,
            kept,
        }
    }

    fn solve(&mut self, engine: Engine, goal: &'a Term, bindings: &mut Bindings, accept: Accept<'_>) -> Result<bool> {
        let mut variables = SmallMap::default();
        let goal = self.heap.load(goal, &mut variables);
        let mut started = match engine {
            Engine::BuiltIn => self.call_goal(goal, &[]).and_then(|()| self.dispatch_pending()),
            Engine::Scryer => Ok(self.call_foreign_goal(goal)),
        };
        while self.run(started)? {
            let mark = bindings.mark();
            self.answer(&variables, bindings)?;
            self.context.inferences = self.heap.work;
            let accepted = accept(bindings, self.context);
            self.heap.work = self.context.inferences;
            if accepted? {
                return Ok(true);
            }
            bindings.undo(mark);
            started = Ok(false);
        }
        Ok(false)
    }

    /// Copies the values of the goal's variables out.
    fn answer(&mut self, variables: &SmallMap<usize, usize>, bindings: &mut Bindings) -> Result<()> {
        let mut unbound = SmallMap::default();
        for &(slot, address) in variables.entries() {
            if let Cell::Variable(address) = self.heap.walk(Cell::Variable(address)) {
                unbound.insert_new(address, slot);
            }
        }
        for &(slot, address) in variables.entries() {
            let mut number = |address| *unbound.get_or_insert_with(address, || bindings.fresh());
            let value = self.heap.extract(Cell::Variable(address), &self.context.limits, &mut number)?;
            if value != Term::Variable(slot) {
                bindings.bind(slot, value);
            }
        }
        Ok(())
    }

    fn finish(self) {
        let Heap { cells, trail, pending, work, .. } = self.heap;
        self.context.inferences = work.min(self.context.allowance.saturating_add(1));
        self.context.spare.push(Memory {
            heap: Heap { cells: recycle(cells), trail: recycle(trail), pending: recycle(pending), ..Heap::default() },
            arguments: recycle(self.arguments),
            frames: recycle(self.frames),
            slots: recycle(self.slots),
            choices: recycle(self.choices),
            saved: recycle(self.saved),
        });
    }

    /// Makes a clause live as long as the query.
    fn keep(&self, entry: Entry) -> &'a Entry {
        self.kept.get_or_init(Arena::new).alloc(entry)
    }

    /// Puts a term that the machine owns on the heap, with fresh variables.
    fn load_owned(&mut self, term: Term) -> Cell<'a> {
        self.made += u64::from(term.size()) * size_of::<Term>() as u64;
        let term = self.keep(Entry::Fact(term)).head();
        self.heap.load(term, &mut SmallMap::default())
    }
}

/// An empty vector with the same memory, for items that differ only in a lifetime. Collecting reuses the allocation.
fn recycle<Old, New>(mut items: Vec<Old>) -> Vec<New> {
    if items.capacity() > LARGEST_KEPT {
        return Vec::new();
    }
    items.clear();
    items.into_iter().map(|_| unreachable!("the vector is empty")).collect()
}
