//! Calls, the choice of clauses, and backtracking.

use std::ops::Deref;
use std::sync::Arc;

use super::builtins::{Builtin, builtin, library};
use super::clause::Clause;
use super::heap::Cell;
use super::{Address, Frame, Machine};
use crate::store::{Cursor, Entry, Table};
use crate::{Error, Functor, Key, Result, SmallMap, Source, Symbol};

/// A point to come back to, with the heights of the stacks as they were.
#[derive(Debug)]
pub(super) struct Choice<'a> {
    pub(super) alternative: Alternative<'a>,
    continuation: Address,
    source: Source,
    frames: u32,
    cells: u32,
    trail: u32,
    /// Where its call's arguments start and end among the saved ones.
    saved: (u32, u32),
    imported: u32,
}

#[derive(Debug)]
pub(super) enum Alternative<'a> {
    /// The continuation is the other branch.
    Branch,
    /// Further clauses, of which `row` is the next.
    Clauses {
        table: Clauses<'a>,
        cursor: Cursor,
        row: u32,
        purpose: Purpose,
        barrier: u32,
    },
    /// Further exporters. `answers` is the call's place among those that are importing.
    Import {
        predicate: Functor,
        exporters: &'a [Source],
        answers: usize,
    },
    /// Marks a `catch/3`, which is active while `exited` is unbound.
    Catch {
        exited: Cell<'a>,
        bags: usize,
    },
    Nothing,
}

/// A table in the store, or the state that the query's own changes have given it.
#[derive(Debug)]
pub(super) enum Clauses<'a> {
    Stored(&'a Table),
    Changed(Arc<Table>),
}

/// What is done with a clause. For the last two the body to unify with follows the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Run,
    Inspect,
    Retract,
}

impl Deref for Clauses<'_> {
    type Target = Table;

    #[inline]
    fn deref(&self) -> &Table {
        match self {
            Clauses::Stored(table) => table,
            Clauses::Changed(table) => table,
        }
    }
}

impl<'a> Machine<'a> {
    /// Calls a predicate on the arguments. A program's own definition wins over a built-in one unless it is `fixed`.
    #[inline]
    pub(super) fn call(&mut self, predicate: Functor, builtin: Option<Builtin>, fixed: bool) -> Result<bool> {
        self.count_inference()?;
        if !fixed {
            // The choice point for imports lies above this barrier, so a cut in an own clause removes them.
            let barrier = self.choices.len();
            let found = self.look_up(predicate);
            if found.as_ref().is_some_and(|(table, _)| table.is_foreign) {
                return Ok(self.call_foreign(predicate));
            }
            let exporters = if self.source == self.asker { self.exporters(predicate) } else { None };
            if let Some(exporters @ [_, ..]) = exporters {
                if found.as_ref().is_none_or(|(table, _)| table.is_empty()) {
                    return Ok(self.import(predicate, exporters, self.imported.len(), true));
                }
                self.push_call_choice(Alternative::Import { predicate, exporters, answers: self.imported.len() });
            }
            match found {
                Some((table, key)) => return Ok(self.start_clauses(table, key, Purpose::Run, barrier)),
                None if exporters.is_some() => return Ok(false),
                None if let Some(native) = self.base().native(predicate) => return self.call_native(native),
                None => {}
            }
            if let Some(performer) = self.performer.filter(|performer| performer.performs(predicate)) {
                return self.perform(performer, predicate).map_err(|error| error.raised_by(predicate));
            }
        }
        if let Some(builtin) = builtin {
            return builtin(self).map_err(|error| error.raised_by(predicate));
        }
        let table = library(predicate, fixed);
        Ok(match table {
            Some(table) => self.start_clauses(Clauses::Stored(table), Key::ANY, Purpose::Run, self.choices.len()),
            None => self.base().foreign().supplies(predicate) && self.call_foreign(predicate),
        })
    }

    /// Sets up the call of a term with further arguments. A cut inside it is local to it.
    pub(super) fn call_goal(&mut self, goal: Cell<'a>, further: &[Cell<'a>]) -> Result<()> {
        let goal = self.heap.walk(goal);
        let Some((functor, arguments)) = self.heap.open(goal) else {
            return Err(if goal.is_variable() { Error::instantiation() } else { self.wrong_type("callable", goal) });
        };
        self.arguments.clear();
        self.arguments.extend((0..functor.arity).map(|position| self.heap.argument(arguments, position)));
        self.arguments.extend_from_slice(further);
        let predicate = Functor::new(functor.name, self.arguments.len());
        self.pending_call = Some(match (predicate.name, predicate.arity) {
            (Symbol::COMMA | Symbol::SEMICOLON | Symbol::ARROW | Symbol::SOFT_ARROW, 2) | (Symbol::CUT, 0) => {
                let goal = self.heap.build(predicate.name, &self.arguments);
                self.check_body(goal)?;
                self.arguments.clear();
                if self.is_constraining(goal) {
                    self.arguments.push(goal);
                    self.pending_call = Some((Functor::new(Symbol::new("$foreign"), 1), true));
                    return Ok(());
                }
                self.arguments.extend([goal, Cell::Integer(self.choices.len() as i64)]);
                (Functor::new(Symbol::CONTROL, 2), true)
            }
            _ => (predicate, false),
        });
        Ok(())
    }

    /// Makes the calls that `call/N` sets up, in a loop, so that nested ones do not use the native stack.
    pub(super) fn dispatch_pending(&mut self) -> Result<bool> {
        let mut succeeded = true;
        while let Some((predicate, fixed)) = self.pending_call.take() {
            succeeded = self.call(predicate, builtin(predicate, false), fixed)?;
        }
        Ok(succeeded)
    }

    /// Finds a predicate's clauses in the current base, and notes the read.
    #[inline(always)]
    pub(super) fn look_up(&mut self, predicate: Functor) -> Option<(Clauses<'a>, Key)> {
        let stored = self.base().table(predicate);
        let changed = match self.context.journal.is_empty() {
            true => None,
            false => self.context.journal.table(self.source, predicate, stored),
        };
        let table = changed.map(Clauses::Changed).or(stored.map(Clauses::Stored));
        let wanted = self.context.notes_keys() || table.as_ref().is_some_and(|table| table.is_large());
        let keyed = wanted && !self.context.exhaustive;
        let key = if keyed { self.heap.key(&self.arguments[..predicate.arity]) } else { Key::ANY };
        self.context.note_read(self.source, predicate, key);
        Some((table?, key))
    }

    #[inline]
    pub(super) fn start_clauses(&mut self, table: Clauses<'a>, key: Key, purpose: Purpose, barrier: usize) -> bool {
        let mut cursor = table.candidates(key);
        let Some(row) = self.next_candidate(&table, &mut cursor) else { return false };
        self.try_clause(table, cursor, row, purpose, barrier)
    }

    #[inline(always)]
    fn next_candidate(&self, table: &Table, cursor: &mut Cursor) -> Option<u32> {
        loop {
            let row = table.advance(cursor)?;
            if self.heap.may_match(table.entry(row).head().arguments(), &self.arguments) {
                return Some(row);
            }
        }
    }

    /// Tries one clause. It looks ahead, so as to leave a choice point only if another clause might match.
    #[inline(always)]
    fn try_clause(
        &mut self,
        table: Clauses<'a>,
        mut cursor: Cursor,
        row: u32,
        purpose: Purpose,
        barrier: usize,
    ) -> bool {
        let entry = match &table {
            Clauses::Stored(table) => table.entry(row),
            Clauses::Changed(table) => self.keep(table.entry(row).clone()),
        };
        let place = (purpose == Purpose::Retract).then(|| table.place(row));
        if let Some(row) = self.next_candidate(&table, &mut cursor) {
            self.push_call_choice(Alternative::Clauses { table, cursor, row, purpose, barrier: barrier as u32 });
        }
        match entry {
            _ if purpose != Purpose::Run => self.match_stored_clause(entry, place),
            Entry::Fact(fact) => {
                let mut ground = fact.arguments().iter().enumerate();
                ground.all(|(position, term)| self.heap.unify(self.arguments[position], Cell::of(term)))
            }
            Entry::Clause(clause) => {
                let (base, mut patterns) = (self.push_frame(clause, barrier), clause.parameters.iter());
                (0..self.arguments.len())
                    .all(|position| self.match_pattern(&mut patterns, self.arguments[position], base))
            }
        }
    }

    /// Enters a clause, in the place of any frames that neither the continuation nor a choice point needs.
    #[inline(always)]
    pub(super) fn push_frame(&mut self, clause: &'a Clause, barrier: usize) -> usize {
        let frame = self.frames_in_use();
        self.frames.truncate(frame as usize);
        let first_slot = self.frames[frame as usize - 1].end_slot;
        let end = first_slot as usize + clause.slots;
        if self.slots.len() < end {
            self.slots.resize(end + 32, Cell::NIL);
        }
        let (continuation, source) = (self.next, self.source);
        self.frames.push(Frame {
            clause,
            continuation,
            source,
            first_slot,
            end_slot: end as u32,
            barrier: barrier as u32,
        });
        self.next = Address { frame, position: 0 };
        first_slot as usize
    }

    #[inline(always)]
    fn frames_in_use(&self) -> u32 {
        self.choices.last().map_or(0, |choice| choice.frames).max(self.next.frame + 1)
    }

    #[inline]
    pub(super) fn push_choice(&mut self, alternative: Alternative<'a>) {
        self.push_choice_saving(alternative, self.saved.len());
    }

    /// Leaves a choice point that restores the arguments too.
    #[inline]
    pub(super) fn push_call_choice(&mut self, alternative: Alternative<'a>) {
        let first = self.saved.len();
        self.saved.extend(self.arguments.iter().copied());
        self.push_choice_saving(alternative, first);
    }

    #[inline(always)]
    fn push_choice_saving(&mut self, alternative: Alternative<'a>, first: usize) {
        self.heap.boundary = self.heap.cells.len();
        self.choices.push(Choice {
            alternative,
            continuation: self.next,
            source: self.source,
            frames: self.frames_in_use(),
            cells: self.heap.cells.len() as u32,
            trail: self.heap.trail.len() as u32,
            saved: (first as u32, self.saved.len() as u32),
            imported: self.imported.len() as u32,
        });
    }

    /// Discards all but the oldest `barrier` choice points.
    #[inline]
    pub(super) fn cut(&mut self, barrier: usize) {
        if let Some(oldest) = self.choices.get(barrier) {
            self.saved.truncate(oldest.saved.0 as usize);
            self.choices.truncate(barrier);
            self.heap.boundary = self.choices.last().map_or(0, |choice| choice.cells as usize);
        }
    }

    pub(super) fn disable_choice(&mut self, position: usize) {
        if let Some(choice) = self.choices.get_mut(position) {
            choice.alternative = Alternative::Nothing;
        }
    }

    /// Resumes at the newest alternative that gets anywhere, and says whether there was one.
    pub(super) fn backtrack(&mut self) -> Result<bool> {
        while let Some(choice) = self.choices.pop() {
            self.heap.undo(choice.trail as usize, choice.cells as usize);
            self.heap.boundary = self.choices.last().map_or(0, |choice| choice.cells as usize);
            (self.next, self.source) = (choice.continuation, choice.source);
            self.arguments.clear();
            self.arguments.extend(self.saved[choice.saved.0 as usize..choice.saved.1 as usize].iter().copied());
            self.saved.truncate(choice.saved.0 as usize);
            self.imported.truncate(choice.imported as usize);
            self.count_inference()?;
            let resumed = match choice.alternative {
                Alternative::Branch => true,
                Alternative::Clauses { table, cursor, row, purpose, barrier } => {
                    self.try_clause(table, cursor, row, purpose, barrier as usize)
                }
                Alternative::Import { predicate, exporters, answers } => {
                    self.import(predicate, exporters, answers, false)
                }
                Alternative::Catch { .. } | Alternative::Nothing => false,
            };
            if resumed {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `clause/2` and `retract/1`: unifies the arguments, and the body after them, with a clause as it was written.
    fn match_stored_clause(&mut self, entry: &'a Entry, retracted: Option<crate::store::Place>) -> bool {
        let mut variables = SmallMap::default();
        let mut parts = entry.head().arguments().iter().chain([entry.body()]).enumerate();
        let matches = parts.all(|(position, part)| {
            let part = self.heap.load(part, &mut variables);
            self.heap.unify(self.arguments[position], part)
        });
        match (retracted, entry.head().functor()) {
            (Some(place), Some(predicate)) if matches => {
                self.context.note_volatile();
                self.context.journal.erase(self.source, predicate, place)
            }
            _ => matches,
        }
    }
}
