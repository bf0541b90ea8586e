//! The solver's terms: cells that are free to copy, and point into its heap or at ground terms of the store.

use crate::arithmetic::Number;
use crate::bindings::KEY_DEPTH;
use crate::term::{Big, Compound, Float, atom_digest};
use crate::{Functor, Key, Symbol, Term};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell<'a> {
    /// The address of a cell, which is unbound if it holds its own address.
    Variable(usize),
    Atom(Symbol),
    Integer(i64),
    Float(Float),
    Ground(&'a Compound),
    Built(Structure),
    Big(&'a Big),
}

/// The address of a name on the heap, and the number of arguments that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Structure(u64);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Arguments<'a> {
    Ground(&'a [Term]),
    From(usize),
}

#[derive(Debug, Default)]
pub(crate) struct Heap<'a> {
    pub(super) cells: Vec<Cell<'a>>,
    pub(super) trail: Vec<u32>,
    /// Variables below this address are older than the newest choice point, so binding them is trailed.
    pub(super) boundary: usize,
    pub(super) pending: Vec<(Cell<'a>, Cell<'a>)>,
    /// Inferences so far. Walking a term counts too, so that a cyclic one cannot hold the solver for ever.
    pub(super) work: u64,
    pub(super) allowance: u64,
}

impl Structure {
    #[inline]
    pub(super) fn new(start: usize, arity: usize) -> Structure {
        Structure((arity as u64) << 40 | start as u64)
    }

    #[inline]
    pub(super) fn start(self) -> usize {
        (self.0 & ((1 << 40) - 1)) as usize
    }

    #[inline]
    pub(super) fn arity(self) -> usize {
        (self.0 >> 40) as usize
    }
}

impl<'a> Cell<'a> {
    pub(super) const NIL: Cell<'static> = Cell::Atom(Symbol::NIL);

    /// The cell for a term that is ground.
    #[inline]
    pub(super) fn of(term: &'a Term) -> Cell<'a> {
        match term {
            Term::Atom(name) => Cell::Atom(*name),
            Term::Integer(value) => Cell::Integer(*value),
            Term::Float(value) => Cell::Float(*value),
            Term::Compound(compound) => Cell::Ground(compound),
            Term::Big(big) => Cell::Big(big),
            Term::Variable(_) => unreachable!("a ground term has no variable"),
        }
    }

    #[inline]
    pub(super) fn as_number(self) -> Option<Number> {
        match self {
            Cell::Integer(value) => Some(Number::Integer(value)),
            Cell::Float(value) => Some(Number::Float(value)),
            _ => None,
        }
    }

    pub(super) fn is_integer(self) -> bool {
        matches!(self, Cell::Integer(_) | Cell::Big(_))
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Cell::Integer(_) | Cell::Float(_) | Cell::Big(_))
    }

    pub(super) fn is_atomic(self) -> bool {
        self.is_number() || matches!(self, Cell::Atom(_))
    }

    #[inline]
    pub(super) fn is_variable(self) -> bool {
        matches!(self, Cell::Variable(_))
    }
}

impl From<Number> for Cell<'_> {
    #[inline]
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(value) => Cell::Integer(value),
            Number::Float(value) => Cell::Float(value),
        }
    }
}

impl<'a> Heap<'a> {
    #[inline]
    pub(super) fn fresh(&mut self) -> Cell<'a> {
        let variable = Cell::Variable(self.cells.len());
        self.cells.push(variable);
        variable
    }

    /// A structure whose arguments are all fresh variables.
    #[inline]
    pub(super) fn allocate(&mut self, functor: Functor) -> Structure {
        let start = self.cells.len();
        self.cells.push(Cell::Atom(functor.name));
        self.cells.extend((start + 1..start + 1 + functor.arity).map(Cell::Variable));
        Structure::new(start, functor.arity)
    }

    pub(super) fn build(&mut self, name: Symbol, arguments: &[Cell<'a>]) -> Cell<'a> {
        if arguments.is_empty() {
            return Cell::Atom(name);
        }
        let start = self.cells.len();
        self.cells.push(Cell::Atom(name));
        self.cells.extend_from_slice(arguments);
        Cell::Built(Structure::new(start, arguments.len()))
    }

    pub(super) fn build_list(&mut self, items: impl DoubleEndedIterator<Item = Cell<'a>>) -> Cell<'a> {
        items.rfold(Cell::NIL, |tail, item| self.build(Symbol::CONS, &[item, tail]))
    }

    #[inline]
    pub(super) fn walk(&self, mut cell: Cell<'a>) -> Cell<'a> {
        while let Cell::Variable(address) = cell {
            cell = self.cells[address];
            if matches!(cell, Cell::Variable(next) if next == address) {
                break;
            }
        }
        cell
    }

    /// The functor and arguments of a walked cell that is an atom or a structure.
    #[inline]
    pub(super) fn open(&self, cell: Cell<'a>) -> Option<(Functor, Arguments<'a>)> {
        match cell {
            Cell::Ground(compound) => Some((compound.functor(), Arguments::Ground(compound.arguments()))),
            Cell::Built(structure) => match self.cells[structure.start()] {
                Cell::Atom(name) => {
                    Some((Functor::new(name, structure.arity()), Arguments::From(structure.start() + 1)))
                }
                _ => None,
            },
            Cell::Atom(name) => Some((Functor::new(name, 0), Arguments::Ground(&[]))),
            _ => None,
        }
    }

    /// An argument, walked.
    #[inline]
    pub(super) fn argument(&self, arguments: Arguments<'a>, position: usize) -> Cell<'a> {
        match arguments {
            Arguments::Ground(terms) => Cell::of(&terms[position]),
            Arguments::From(first) => self.walk(self.cells[first + position]),
        }
    }

    /// The two arguments of a walked cell with this name.
    pub(super) fn pair(&self, cell: Cell<'a>, name: Symbol) -> Option<(Cell<'a>, Cell<'a>)> {
        let (functor, arguments) = self.open(cell)?;
        (functor == Functor::new(name, 2)).then(|| (self.argument(arguments, 0), self.argument(arguments, 1)))
    }

    #[inline]
    pub(super) fn bind(&mut self, address: usize, value: Cell<'a>) {
        self.cells[address] = value;
        if address < self.boundary {
            self.trail.push(address as u32);
        }
    }

    #[inline]
    pub(super) fn undo(&mut self, trail: usize, cells: usize) {
        while self.trail.len() > trail
            && let Some(address) = self.trail.pop()
        {
            self.cells[address as usize] = Cell::Variable(address as usize);
        }
        self.cells.truncate(cells);
    }

    #[inline]
    pub(super) fn unify(&mut self, left: Cell<'a>, right: Cell<'a>) -> bool {
        let (left, right) = (self.walk(left), self.walk(right));
        self.unify_simple(left, right).unwrap_or_else(|| self.unify_structures(left, right))
    }

    /// Whether two terms unify. Nothing stays bound.
    pub(super) fn unifiable(&mut self, left: Cell<'a>, right: Cell<'a>) -> bool {
        let (trail, cells) = (self.trail.len(), self.cells.len());
        let boundary = std::mem::replace(&mut self.boundary, cells);
        let unifies = self.unify(left, right);
        self.undo(trail, cells);
        self.boundary = boundary;
        unifies
    }

    /// `None` if the answer lies in the arguments.
    #[inline(always)]
    fn unify_simple(&mut self, left: Cell<'a>, right: Cell<'a>) -> Option<bool> {
        Some(match (left, right) {
            (Cell::Variable(one), Cell::Variable(other)) => {
                if one != other {
                    self.bind(one.max(other), Cell::Variable(one.min(other)));
                }
                true
            }
            (Cell::Variable(address), value) | (value, Cell::Variable(address)) => {
                self.bind(address, value);
                true
            }
            (Cell::Atom(one), Cell::Atom(other)) => one == other,
            (Cell::Integer(one), Cell::Integer(other)) => one == other,
            (Cell::Float(one), Cell::Float(other)) => one == other,
            (Cell::Ground(one), Cell::Ground(other)) => one == other,
            (Cell::Big(one), Cell::Big(other)) => one == other,
            (Cell::Built(one), Cell::Built(other)) if one == other => true,
            (Cell::Built(_) | Cell::Ground(_), Cell::Built(_) | Cell::Ground(_)) => return None,
            _ => false,
        })
    }

    fn unify_structures(&mut self, left: Cell<'a>, right: Cell<'a>) -> bool {
        self.pending.clear();
        let mut next = Some((left, right));
        while let Some((left, right)) = next {
            let (Some((functor, left)), Some((other, right))) = (self.open(left), self.open(right)) else {
                return false;
            };
            if functor != other || !self.may_go_on(self.pending.len()) {
                return false;
            }
            for position in (0..functor.arity).rev() {
                let pair = (self.argument(left, position), self.argument(right, position));
                match self.unify_simple(pair.0, pair.1) {
                    Some(true) => {}
                    Some(false) => return false,
                    None => self.pending.push(pair),
                }
            }
            next = self.pending.pop();
        }
        true
    }

    /// Counts one node of a walk. Once this is false the allowance is spent, and the solver reports the limit.
    #[inline]
    pub(super) fn may_go_on(&mut self, pending: usize) -> bool {
        // Only a cyclic term can have more of its parts waiting than there are cells.
        self.work = if pending > self.cells.len() + MOST_GROUND_PENDING { self.allowance } else { self.work };
        self.work = self.work.saturating_add(1);
        self.work <= self.allowance
    }

    /// A cheap test that rules out most clauses whose heads do not unify with the walked arguments.
    #[inline]
    pub(super) fn may_match(&self, head: &[Term], arguments: &[Cell<'a>]) -> bool {
        head.iter().zip(arguments).all(|pair| match pair {
            (Term::Variable(_), _) | (_, Cell::Variable(_)) => true,
            (Term::Atom(one), Cell::Atom(other)) => one == other,
            (Term::Integer(one), Cell::Integer(other)) => one == other,
            (Term::Float(one), Cell::Float(other)) => one == other,
            (Term::Big(_), Cell::Big(_)) => true,
            (Term::Compound(one), &other @ (Cell::Ground(_) | Cell::Built(_))) => {
                self.open(other).is_some_and(|(functor, _)| functor == one.functor())
            }
            _ => false,
        })
    }

    /// Whether a structure's arguments are ground, as far as a glance can tell.
    pub(super) fn is_plainly_ground(&self, cell: Cell<'a>) -> bool {
        self.ground_digest(cell, KEY_DEPTH).is_some()
    }

    pub(super) fn key(&self, arguments: &[Cell<'a>]) -> Key {
        Key::new(arguments.iter().map(|&argument| self.ground_digest(argument, KEY_DEPTH)))
    }

    #[inline]
    fn ground_digest(&self, cell: Cell<'a>, depth: u32) -> Option<u64> {
        match cell {
            Cell::Variable(_) => None,
            Cell::Atom(name) => Some(atom_digest(name)),
            Cell::Integer(value) => Some(Term::Integer(value).digest()),
            Cell::Float(value) => Some(Term::Float(value).digest()),
            Cell::Ground(compound) => Some(compound.digest()),
            Cell::Big(big) => Some(big.digest()),
            Cell::Built(structure) if structure.arity() > WIDEST_KEYED => None,
            Cell::Built(_) => self.built_digest(cell, depth.checked_sub(1)?),
        }
    }

    fn built_digest(&self, cell: Cell<'a>, depth: u32) -> Option<u64> {
        let (functor, arguments) = self.open(cell)?;
        let digests = (0..functor.arity).map(|position| self.ground_digest(self.argument(arguments, position), depth));
        Compound::digest_of(functor.name, digests)
    }
}

/// With the depth, this bounds the cost of a key.
const WIDEST_KEYED: usize = 6;

/// Room for the parts of ground terms, which wait in a walk without being on the heap.
const MOST_GROUND_PENDING: usize = 1 << 23;
