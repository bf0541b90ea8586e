//! The clause store: many small bases that change fast and start from a shared program.

mod departures;
mod direct;
mod grammar;
mod index;
mod load;
mod table;

use std::sync::Arc;

use conatus_source::Span;
pub use departures::Departures;
pub(crate) use grammar::Grammar;
pub use index::Key;
pub use table::{Cursor, Place, Stored, Table};

use crate::scryer::Foreign;
use crate::solver::{Clause, is_protected};
use crate::syntax::Operators;
use crate::{Bindings, Error, Functor, Native, Result, SmallMap, Symbol, Term};

/// A belief base. It shares its program's tables, and copies one when it first changes it.
#[derive(Clone, Debug, Default)]
pub struct Base {
    program: Arc<Program>,
    changed: SmallMap<Functor, Table>,
}

/// Clauses that were loaded once, for any number of bases.
#[derive(Clone, Debug, Default)]
pub struct Program {
    tables: SmallMap<Functor, Table>,
    /// `None` while they are the standard ones.
    operators: Option<Arc<Operators>>,
    /// Whether its bases scan their tables, as they do in the runs that indexed ones are checked against.
    unindexed: bool,
    /// Whether a ground fact that is loaded twice is stored twice, as in a Prolog database.
    keeps_repeats: bool,
    pub(crate) foreign: Foreign,
    natives: SmallMap<Functor, Native>,
}

/// A stored clause.
#[derive(Clone, Debug)]
pub enum Entry {
    /// A ground fact.
    Fact(Term),
    /// A rule, or a fact with variables.
    Clause(Arc<Clause>),
}

/// Where a new clause goes among those of its predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

impl Base {
    pub fn new(program: Arc<Program>) -> Base {
        Base { program, changed: SmallMap::default() }
    }

    /// The clauses of a predicate, if the base has ever had or declared it.
    #[inline(always)]
    pub fn table(&self, predicate: Functor) -> Option<&Table> {
        self.changed.get(&predicate).or_else(|| self.program.tables.get(&predicate))
    }

    #[inline(always)]
    pub(crate) fn table_mut(&mut self, predicate: Functor) -> &mut Table {
        let program = &self.program;
        self.changed.get_or_insert_with(predicate, || program.tables.get(&predicate).cloned().unwrap_or_default())
    }

    #[inline]
    pub(crate) fn foreign(&self) -> &Foreign {
        &self.program.foreign
    }

    #[inline]
    pub(crate) fn native(&self, predicate: Functor) -> Option<Native> {
        self.program.natives.get(&predicate).copied()
    }

    /// Appends a fact, even if an identical one is stored.
    #[inline]
    pub fn append(&mut self, fact: &Term) -> Result<()> {
        let (predicate, entry) = (changeable(fact)?, Entry::new(&fact.normalised(), &Term::TRUE, None)?);
        self.table_mut(predicate).assert(entry, End::Back);
        Ok(())
    }

    /// Whether this ground fact is stored.
    #[inline]
    pub fn holds(&self, fact: &Term) -> bool {
        let table = fact.functor().and_then(|predicate| self.table(predicate));
        table.is_some_and(|table| table.holds(fact, !self.program.unindexed))
    }

    /// Appends a fact unless an identical one is stored, and says whether it did. It is [`changeable`].
    #[inline]
    pub fn add(&mut self, predicate: Functor, fact: Term) -> bool {
        let indexed = !self.program.unindexed;
        let table = self.table_mut(predicate);
        if !fact.is_ground() {
            return add_with_variables(table, &fact.normalised());
        }
        let is_new = table.is_empty() || !table.holds(&fact, indexed);
        if is_new {
            table.insert(Entry::Fact(fact), End::Back);
        }
        is_new
    }

    /// Removes the first fact that unifies with the pattern, which stays as it was.
    #[inline]
    pub fn remove(&mut self, predicate: Functor, pattern: &Term, bindings: &mut Bindings) -> Option<Entry> {
        let table = self.table(predicate)?;
        let indexed = table.is_large() && !self.program.unindexed;
        let (key, mark) = (if indexed { bindings.key(pattern.arguments()) } else { Key::ANY }, bindings.mark());
        let place = table.find(key, |entry| match entry {
            Entry::Fact(fact) => {
                let matches = bindings.match_arguments(pattern.arguments(), fact.arguments());
                bindings.undo(mark);
                matches
            }
            Entry::Clause(_) => entry.is_fact() && bindings.unifies_with_foreign(pattern, entry.head()),
        })?;
        self.table_mut(predicate).erase(place)
    }

    /// Removes by a pattern and adds a ground fact in one move, if the predicate has one fact and that matches.
    /// Gives the old fact, or else the new one back.
    #[inline(always)]
    pub fn replace(
        &mut self,
        predicate: Functor,
        pattern: &Term,
        fact: Term,
        bindings: &mut Bindings,
    ) -> std::result::Result<Term, Term> {
        let only = self.changed.get_mut(&predicate).and_then(Table::only_fact_mut);
        let (Some(old), mark) = (only.filter(|_| fact.is_ground()), bindings.mark()) else { return Err(fact) };
        let matches = bindings.match_arguments(pattern.arguments(), old.arguments());
        bindings.undo(mark);
        if matches { Ok(std::mem::replace(old, fact)) } else { Err(fact) }
    }

    /// Every clause, by predicate in order of first appearance.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.predicates().filter_map(|predicate| self.table(predicate)).flat_map(Table::entries)
    }

    pub(crate) fn predicates(&self) -> impl Iterator<Item = Functor> {
        let added = self.changed.entries().iter().filter(|(predicate, _)| !self.program.tables.contains(predicate));
        self.program.tables.entries().iter().chain(added).map(|(predicate, _)| *predicate)
    }

    pub fn operators(&self) -> &Operators {
        self.program.operators.as_deref().unwrap_or(Operators::standard())
    }
}

impl Stored for Entry {
    const VACANT: Entry = Entry::Fact(Term::NIL);

    #[inline]
    fn key(&self, mask: u32) -> Key {
        Key::masked(self.head(), mask)
    }

    #[inline]
    fn is_ground_fact(&self) -> bool {
        matches!(self, Entry::Fact(_))
    }
}

impl Entry {
    /// Compiles a clause. Its variables may have any numbers.
    pub(crate) fn new(head: &Term, body: &Term, span: Option<Span>) -> Result<Entry> {
        changeable(head)?;
        if head.is_ground() && *body == Term::TRUE {
            return Ok(Entry::Fact(head.clone()));
        }
        Ok(Entry::Clause(Arc::new(Clause::compile(head, body, span, false)?)))
    }

    #[inline]
    pub fn head(&self) -> &Term {
        match self {
            Entry::Fact(fact) => fact,
            Entry::Clause(clause) => &clause.head,
        }
    }

    pub fn body(&self) -> &Term {
        static TRUE: Term = Term::TRUE;
        match self {
            Entry::Fact(_) => &TRUE,
            Entry::Clause(clause) => &clause.body,
        }
    }

    /// Where a rule stands in the source.
    pub fn span(&self) -> Option<Span> {
        if let Entry::Clause(clause) = self { clause.span } else { None }
    }

    pub fn is_fact(&self) -> bool {
        *self.body() == Term::TRUE
    }

    /// `head`, or `head :- body`.
    pub fn to_term(&self) -> Term {
        match self.is_fact() {
            true => self.head().clone(),
            false => Term::structure(Symbol::NECK, [self.head().clone(), self.body().clone()]),
        }
    }
}

#[cold]
fn add_with_variables(table: &mut Table, fact: &Term) -> bool {
    let is_new = table.find(Key::of(fact), |entry| entry.is_fact() && entry.head() == fact).is_none();
    Entry::new(fact, &Term::TRUE, None).ok().filter(|_| is_new).map(|entry| table.insert(entry, End::Back)).is_some()
}

/// The predicate of a clause head, if programs may have clauses for it.
#[inline]
pub fn changeable(head: &Term) -> Result<Functor> {
    match head.functor() {
        Some(predicate) if is_protected(predicate) => Err(Error::protected(predicate)),
        Some(predicate) => Ok(predicate),
        None if matches!(head, Term::Variable(_)) => Err(Error::instantiation()),
        None => Err(Error::wrong_type("callable", head.clone())),
    }
}

/// The head and body of a clause term.
pub(crate) fn split_clause(clause: &Term) -> (&Term, Term) {
    match clause.parts() {
        Some((Symbol::NECK, [head, body])) => (head, body.clone()),
        _ => (clause, Term::TRUE),
    }
}
