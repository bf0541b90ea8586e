//! The changes that queries make with `assert` and `retract`.
//!
//! A query borrows its bases, so it writes its changes here, and sees them through a copy of each table that it calls
//! after changing it. A call keeps the state that it started on, which is the logical update view.

use std::sync::Arc;

use crate::hashing::FastSet;
use crate::store::{End, Entry, Place, Table};
use crate::{Base, Functor, SmallMap, Source};

#[derive(Debug, Default)]
pub struct Journal {
    tables: SmallMap<(Source, Functor), Changes>,
    /// An estimate of the memory held, in bytes.
    weight: u64,
}

/// What was done to one predicate of one base.
#[derive(Debug)]
pub struct Changes {
    pub source: Source,
    pub predicate: Functor,
    operations: Vec<Operation>,
    erased: FastSet<Place>,
    /// The table after the first `applied` operations.
    copy: Option<Arc<Table>>,
    applied: usize,
}

#[derive(Clone, Debug)]
enum Operation {
    Assert(Entry, End),
    Erase(Place),
}

const BYTES_PER_NODE: u64 = 48;

impl Journal {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// Takes the changes out, in the order in which their predicates were first changed.
    pub fn take(&mut self) -> impl Iterator<Item = Changes> + use<> {
        std::mem::take(self).tables.into_values()
    }

    /// The predicates of one base that have been changed.
    pub(crate) fn predicates(&self, source: Source) -> impl Iterator<Item = Functor> {
        self.tables.entries().iter().filter(move |((own, _), _)| *own == source).map(|((_, predicate), _)| *predicate)
    }

    pub(crate) fn weight(&self) -> u64 {
        self.weight
    }

    pub(crate) fn assert(&mut self, source: Source, predicate: Functor, entry: Entry, end: End) {
        self.weight += BYTES_PER_NODE * u64::from(entry.head().size() + entry.body().size());
        self.changes(source, predicate).operations.push(Operation::Assert(entry, end));
    }

    /// Says whether the clause was still there.
    pub(crate) fn erase(&mut self, source: Source, predicate: Functor, place: Place) -> bool {
        self.weight += BYTES_PER_NODE;
        let changes = self.changes(source, predicate);
        let is_new = changes.erased.insert(place);
        if is_new {
            changes.operations.push(Operation::Erase(place));
        }
        is_new
    }

    /// The present state of a table that the query has changed.
    pub(crate) fn table(&mut self, source: Source, predicate: Functor, stored: Option<&Table>) -> Option<Arc<Table>> {
        let changes = self.tables.get_mut(&(source, predicate))?;
        let copy = changes.copy.get_or_insert_with(|| Arc::new(stored.cloned().unwrap_or_default()));
        for operation in &changes.operations[changes.applied..] {
            operation.apply(Arc::make_mut(copy), &mut |_, _| {});
        }
        changes.applied = changes.operations.len();
        Some(copy.clone())
    }

    fn changes(&mut self, source: Source, predicate: Functor) -> &mut Changes {
        self.tables.get_or_insert_with((source, predicate), || Changes {
            source,
            predicate,
            operations: Vec::new(),
            erased: FastSet::default(),
            copy: None,
            applied: 0,
        })
    }
}

impl Changes {
    /// Carries the changes out on the base that the query saw, and reports each clause with whether it came.
    pub fn apply(self, base: &mut Base, mut changed: impl FnMut(&Entry, bool)) {
        let table = base.table_mut(self.predicate);
        self.operations.iter().for_each(|operation| operation.apply(table, &mut changed));
    }
}

impl Operation {
    fn apply(&self, table: &mut Table, changed: &mut impl FnMut(&Entry, bool)) {
        match self {
            Operation::Assert(entry, end) => {
                changed(entry, true);
                table.assert(entry.clone(), *end);
            }
            Operation::Erase(place) => table.erase(*place).iter().for_each(|entry| changed(entry, false)),
        }
    }
}
