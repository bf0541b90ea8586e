//! Matching a clause's patterns against the heap, and building them on it.

use std::slice::Iter;

use super::Machine;
use super::clause::Pattern;
use super::heap::Cell;
use crate::{Functor, Symbol, deep};

impl<'a> Machine<'a> {
    /// Unifies the next pattern with a cell. `base` is the first slot of the clause's frame.
    #[inline(always)]
    pub(super) fn match_pattern(&mut self, patterns: &mut Iter<'a, Pattern>, cell: Cell<'a>, base: usize) -> bool {
        match patterns.next() {
            None | Some(Pattern::Void) => true,
            Some(Pattern::First(slot)) => {
                self.slots[base + slot] = cell;
                true
            }
            Some(Pattern::Later(slot)) => self.heap.unify(self.slots[base + slot], cell),
            Some(Pattern::Constant(term)) => self.heap.unify(Cell::of(term), cell),
            Some(&Pattern::Structure { name, arity, large: false }) => {
                self.match_structure(name, arity, patterns, cell, base)
            }
            Some(&Pattern::Structure { name, arity, large: true }) => {
                deep(|| self.match_structure(name, arity, patterns, cell, base))
            }
        }
    }

    fn match_structure(
        &mut self,
        name: Symbol,
        arity: u32,
        patterns: &mut Iter<'a, Pattern>,
        cell: Cell<'a>,
        base: usize,
    ) -> bool {
        let cell = self.heap.walk(cell);
        if let Cell::Variable(address) = cell {
            let built = self.build_structure(name, arity, patterns, base);
            self.heap.bind(address, built);
            return true;
        }
        let Some((functor, arguments)) = self.heap.open(cell) else { return false };
        functor == Functor::new(name, arity as usize)
            && (0..functor.arity)
                .all(|position| self.match_pattern(patterns, self.heap.argument(arguments, position), base))
    }

    #[inline(always)]
    pub(super) fn build_pattern(&mut self, patterns: &mut Iter<'a, Pattern>, base: usize) -> Cell<'a> {
        match patterns.next() {
            None | Some(Pattern::Void) => self.heap.fresh(),
            Some(Pattern::First(slot)) => {
                let variable = self.heap.fresh();
                self.slots[base + slot] = variable;
                variable
            }
            Some(Pattern::Later(slot)) => self.slots[base + slot],
            Some(Pattern::Constant(term)) => Cell::of(term),
            Some(&Pattern::Structure { name, arity, large: false }) => {
                self.build_structure(name, arity, patterns, base)
            }
            Some(&Pattern::Structure { name, arity, large: true }) => {
                deep(|| self.build_structure(name, arity, patterns, base))
            }
        }
    }

    fn build_structure(&mut self, name: Symbol, arity: u32, patterns: &mut Iter<'a, Pattern>, base: usize) -> Cell<'a> {
        let structure = self.heap.allocate(Functor::new(name, arity as usize));
        for address in structure.start() + 1..=structure.start() + arity as usize {
            // A new variable lives in the argument's own cell.
            match patterns.as_slice().first() {
                Some(Pattern::First(slot)) => self.slots[base + slot] = Cell::Variable(address),
                Some(Pattern::Void) => {}
                _ => {
                    self.heap.cells[address] = self.build_pattern(patterns, base);
                    continue;
                }
            }
            patterns.next();
        }
        Cell::Built(structure)
    }
}
