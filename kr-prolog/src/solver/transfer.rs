//! Terms into the heap, out of it, and from one part of it to another.

use conatus_source::{Limit, Limits};

use smallvec::SmallVec;

use super::heap::{Arguments, Cell, Heap, Structure};
use crate::bindings::checked;
use crate::error::Cause;
use crate::hashing::FastMap;
use crate::{Error, Functor, Result, SmallMap, Symbol, Term};

/// A structure that is being extracted.
struct Unfinished<'a> {
    structure: Structure,
    name: Symbol,
    arguments: Arguments<'a>,
    /// Where its finished arguments start among the values.
    first: usize,
}

/// Past this many structures, extraction looks for shared ones, which could otherwise cost exponential time.
const EXTRACTED_PLAINLY: u32 = 256;

impl<'a> Heap<'a> {
    /// Puts a term on the heap. `variables` gains a heap address for each of its variables.
    pub(super) fn load(&mut self, term: &'a Term, variables: &mut SmallMap<usize, usize>) -> Cell<'a> {
        if term.is_ground() {
            return Cell::of(term);
        }
        let root = self.cells.len();
        self.fresh();
        let mut pending: SmallVec<[(usize, &'a Term); 8]> = smallvec::smallvec![(root, term)];
        while let Some((address, term)) = pending.pop() {
            self.cells[address] = match term {
                Term::Variable(slot) => Cell::Variable(*variables.get_or_insert_with(*slot, || address)),
                Term::Compound(open) if !open.is_ground() => {
                    let structure = self.allocate(open.functor());
                    let addresses = structure.start() + 1..structure.start() + 1 + structure.arity();
                    pending.extend(addresses.zip(open.arguments()).rev());
                    Cell::Built(structure)
                }
                ground => Cell::of(ground),
            };
        }
        self.cells[root]
    }

    /// Takes a term off the heap. `variable` gives the number for the unbound variable at an address.
    #[inline]
    pub(super) fn extract(
        &mut self,
        cell: Cell<'a>,
        limits: &Limits,
        variable: &mut dyn FnMut(usize) -> usize,
    ) -> Result<Term> {
        match leaf(self.walk(cell), variable) {
            Ok(term) => Ok(term),
            Err(structure) => checked(self.extract_structure(structure, variable)?, limits),
        }
    }

    /// The term with heap addresses for variables.
    pub(super) fn snapshot(&mut self, cell: Cell<'a>, limits: &Limits) -> Result<Term> {
        self.extract(cell, limits, &mut |address| address)
    }

    fn extract_structure(&mut self, root: Structure, variable: &mut dyn FnMut(usize) -> usize) -> Result<Term> {
        let (mut values, mut path) = (SmallVec::<[Term; 8]>::new(), SmallVec::<[Unfinished<'a>; 4]>::new());
        let (mut finished, mut count) = (FastMap::<Structure, Term>::default(), 0);
        let mut next = Err(root);
        loop {
            match next.or_else(|structure| finished.get(&structure).cloned().ok_or(structure)) {
                Ok(term) if path.is_empty() => return Ok(term),
                Ok(term) => values.push(term),
                Err(_) if path.len() > self.cells.len() / 2 => return Err(Error::new(Cause::CyclicTerm)),
                Err(structure) => {
                    let (functor, arguments) = self.open_built(structure);
                    path.push(Unfinished { structure, name: functor.name, arguments, first: values.len() });
                }
            }
            let top = &path[path.len() - 1];
            next = if values.len() - top.first < top.structure.arity() {
                leaf(self.argument(top.arguments, values.len() - top.first), variable)
            } else {
                let term = Term::structure(top.name, values.drain(top.first..).collect::<SmallVec<[Term; 4]>>());
                self.work += 1;
                count += 1;
                if count > EXTRACTED_PLAINLY {
                    finished.insert(top.structure, term.clone());
                }
                path.pop();
                Ok(term)
            };
        }
    }

    /// Copies a term, with fresh variables, to the top of the heap. The copy starts with its root and points at
    /// nothing outside itself, so it can be moved.
    pub(super) fn copy(&mut self, cell: Cell<'a>, limits: &Limits) -> Result<usize> {
        let (root, mut variables) = (self.cells.len(), SmallMap::default());
        let most = root + (limits.query_memory / size_of::<Cell<'_>>() as u64).min(limits.term_size * 2) as usize;
        self.cells.push(self.walk(cell));
        let mut address = root;
        // The part of the copy that has not been visited yet serves as the queue.
        while let Some(&cell) = self.cells.get(address) {
            match cell {
                Cell::Variable(old) => {
                    self.cells[address] = Cell::Variable(*variables.get_or_insert_with(old, || address))
                }
                Cell::Built(_) if self.cells.len() > most => return Err(Error::limit(Limit::TermSize)),
                Cell::Built(structure) => {
                    let (functor, arguments) = self.open_built(structure);
                    self.cells[address] = Cell::Built(Structure::new(self.cells.len(), functor.arity));
                    self.cells.push(Cell::Atom(functor.name));
                    for position in 0..functor.arity {
                        self.cells.push(self.argument(arguments, position));
                    }
                    self.work += 1;
                }
                _ => {}
            }
            address += 1;
        }
        Ok(root)
    }

    fn open_built(&self, structure: Structure) -> (Functor, Arguments<'a>) {
        self.open(Cell::Built(structure)).unwrap_or_else(|| unreachable!("a structure starts with its name"))
    }
}

/// A cell of a copy that moves from one address to another.
pub(super) fn moved(cell: Cell<'_>, from: usize, to: usize) -> Cell<'_> {
    match cell {
        Cell::Variable(address) => Cell::Variable(address - from + to),
        Cell::Built(structure) => Cell::Built(Structure::new(structure.start() - from + to, structure.arity())),
        other => other,
    }
}

#[inline]
fn leaf(cell: Cell<'_>, variable: &mut dyn FnMut(usize) -> usize) -> std::result::Result<Term, Structure> {
    Ok(match cell {
        Cell::Variable(address) => Term::Variable(variable(address)),
        Cell::Atom(name) => Term::Atom(name),
        Cell::Integer(value) => Term::Integer(value),
        Cell::Float(value) => Term::Float(value),
        Cell::Ground(compound) => Term::Compound(compound.clone()),
        Cell::Big(big) => Term::Big(big.clone()),
        Cell::Built(structure) => return Err(structure),
    })
}
