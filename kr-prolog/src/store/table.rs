//! The clauses of one predicate.

use std::sync::OnceLock;

use super::index::{Chain, Index, Key, Link, NONE};
use super::{End, Entry};
use crate::Term;
use crate::hashing::push_frugally;

/// Clauses in order. They are linked, so that adding or removing one takes constant time and leaves no gap to scan.
#[derive(Clone, Debug)]
pub struct Table<E = Entry> {
    rows: Vec<Row<E>>,
    all: Chain,
    /// The unused rows.
    free: Chain,
    len: u32,
    /// How many entries are not ground facts.
    clauses: u32,
    /// Grows with each insertion. A row's rank is this count, negated if it went to the front.
    inserted: i64,
    /// `assertz/1` may store a fact twice, which a belief update never does.
    may_repeat: bool,
    /// Whether Scryer runs its clauses.
    pub(crate) is_foreign: bool,
    /// Built on demand, one for each set of bound arguments that calls have had.
    indexes: OnceLock<Box<Index>>,
}

/// What a table holds: Prolog's clauses, or the beliefs of another language.
pub trait Stored {
    /// What an unused row holds.
    const VACANT: Self;

    /// The key of those arguments in `mask` that only an equal term can match.
    fn key(&self, mask: u32) -> Key;

    fn is_ground_fact(&self) -> bool;
}

#[derive(Clone, Debug)]
struct Row<E> {
    entry: E,
    link: Link,
    /// Orders the rows, and tells a clause from a later one in the same row. Zero in an unused row.
    rank: i64,
}

/// Identifies a clause in a table and in every later state of that table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    row: u32,
    rank: i64,
}

/// The rest of the candidates for a call. It is valid while the table does not change.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    mask: u32,
    exact: u32,
    open: u32,
}

impl Cursor {
    #[inline]
    pub fn is_spent(&self) -> bool {
        self.exact == NONE && self.open == NONE
    }
}

/// A table of at most this many clauses is scanned.
const SCANNED: u32 = 8;

impl<E: Stored> Table<E> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn is_large(&self) -> bool {
        self.len > SCANNED
    }

    pub fn entries(&self) -> impl Iterator<Item = &E> {
        self.matching(Key::ANY)
    }

    /// The clauses that might match a call with this key, in order.
    pub fn matching(&self, key: Key) -> impl Iterator<Item = &E> {
        let mut cursor = self.candidates(key);
        std::iter::from_fn(move || self.advance(&mut cursor)).map(|row| self.entry(row))
    }

    #[inline]
    pub fn entry(&self, row: u32) -> &E {
        &self.rows[row as usize].entry
    }

    pub fn at(&self, place: Place) -> Option<&E> {
        self.rows.get(place.row as usize).filter(|row| row.rank == place.rank).map(|row| &row.entry)
    }

    /// The change must leave the entry's keys as they are.
    #[inline]
    pub fn entry_mut(&mut self, place: Place) -> Option<&mut E> {
        self.rows.get_mut(place.row as usize).filter(|row| row.rank == place.rank).map(|row| &mut row.entry)
    }

    /// The one ground fact of a table that has no index to follow it, to be overwritten with another.
    #[inline(always)]
    pub fn only_entry_mut(&mut self) -> Option<&mut E> {
        let is_alone = self.len == 1 && self.clauses == 0 && self.indexes.get().is_none();
        self.rows.get_mut(self.all.first as usize).filter(|_| is_alone).map(|row| &mut row.entry)
    }

    #[inline]
    pub fn place(&self, row: u32) -> Place {
        Place { row, rank: self.rows[row as usize].rank }
    }

    /// Starts on the clauses that might match a call with this key.
    #[inline(always)]
    pub fn candidates(&self, key: Key) -> Cursor {
        if key.mask == 0 || !self.is_large() {
            return Cursor { mask: 0, exact: self.all.first, open: NONE };
        }
        self.candidates_in_index(key)
    }

    #[inline(never)]
    fn candidates_in_index(&self, key: Key) -> Cursor {
        let (exact, open) = self.index(key.mask).first_rows(key.digest);
        Cursor { mask: key.mask, exact, open }
    }

    #[inline(always)]
    pub fn advance(&self, cursor: &mut Cursor) -> Option<u32> {
        if cursor.mask != 0 {
            return self.advance_in_index(cursor);
        }
        let row = cursor.exact;
        cursor.exact = self.rows.get(row as usize)?.link.next;
        Some(row)
    }

    fn advance_in_index(&self, cursor: &mut Cursor) -> Option<u32> {
        let rank = |row: u32| self.rows.get(row as usize).map_or(i64::MAX, |row| row.rank);
        let earlier = if rank(cursor.open) < rank(cursor.exact) { &mut cursor.open } else { &mut cursor.exact };
        let row = Some(*earlier).filter(|&row| row != NONE)?;
        *earlier = self.index(cursor.mask).next_row(row);
        Some(row)
    }

    #[inline(always)]
    pub fn find(&self, key: Key, mut accept: impl FnMut(&E) -> bool) -> Option<Place> {
        let mut cursor = self.candidates(key);
        while let Some(row) = self.advance(&mut cursor) {
            if accept(self.entry(row)) {
                return Some(self.place(row));
            }
        }
        None
    }

    #[inline]
    pub fn insert(&mut self, entry: E, end: End) -> Place {
        self.inserted += 1;
        self.len += 1;
        self.clauses += u32::from(!entry.is_ground_fact());
        let rank = if end == End::Back { self.inserted } else { -self.inserted };
        let new = Row { entry, link: Link::default(), rank };
        let mut row = self.free.first;
        if row == NONE {
            row = self.rows.len() as u32;
            push_frugally(&mut self.rows, new);
        } else {
            self.free.unlink(row, &mut self.rows);
            self.rows[row as usize] = new;
        }
        self.all.link(row, end, &mut self.rows);
        let mut next = self.indexes.get_mut();
        while let Some(index) = next {
            index.insert(row, self.rows[row as usize].entry.key(index.mask), end);
            next = index.further.get_mut();
        }
        Place { row, rank }
    }

    /// Removes a clause, unless it has gone already.
    #[inline]
    pub fn erase(&mut self, place: Place) -> Option<E> {
        let row = self.rows.get_mut(place.row as usize).filter(|row| row.rank == place.rank)?;
        let entry = std::mem::replace(&mut row.entry, E::VACANT);
        row.rank = 0;
        self.all.unlink(place.row, &mut self.rows);
        self.free.link(place.row, End::Front, &mut self.rows);
        self.len -= 1;
        self.clauses -= u32::from(!entry.is_ground_fact());
        self.may_repeat &= self.len > 1;
        let mut next = self.indexes.get_mut();
        while let Some(index) = next {
            index.remove(place.row, entry.key(index.mask));
            next = index.further.get_mut();
        }
        Some(entry)
    }

    #[inline]
    fn index(&self, mask: u32) -> &Index {
        let mut slot = &self.indexes;
        loop {
            let index = slot.get_or_init(|| {
                let mut index = Index::new(mask, self.len as usize);
                self.rows_in_order().for_each(|row| index.insert(row, self.entry(row).key(mask), End::Back));
                Box::new(index)
            });
            if index.mask == mask {
                return index;
            }
            slot = &index.further;
        }
    }

    fn rows_in_order(&self) -> impl Iterator<Item = u32> {
        let mut cursor = self.candidates(Key::ANY);
        std::iter::from_fn(move || self.advance(&mut cursor))
    }
}

impl Table {
    /// Whether it holds distinct ground facts and nothing else.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.clauses == 0 && !self.may_repeat && !self.is_foreign
    }

    /// The one fact of a table that is used as a variable, as so many are.
    #[inline(always)]
    pub(crate) fn only_fact(&self) -> Option<&Term> {
        match self.rows.get(self.all.first as usize) {
            Some(Row { entry: Entry::Fact(fact), .. }) if self.len == 1 => Some(fact),
            _ => None,
        }
    }

    /// That fact, to be overwritten. It is not offered while an index would have to follow.
    #[inline(always)]
    pub(crate) fn only_fact_mut(&mut self) -> Option<&mut Term> {
        match self.rows.get_mut(self.all.first as usize) {
            Some(Row { entry: Entry::Fact(fact), .. }) if self.len == 1 && self.indexes.get().is_none() => Some(fact),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn holds(&self, fact: &Term, indexed: bool) -> bool {
        let key = if indexed && self.is_large() { Key::of(fact) } else { Key::ANY };
        self.find(key, |entry| matches!(entry, Entry::Fact(held) if held == fact)).is_some()
    }

    /// Inserts a clause that the table may hold already.
    pub(crate) fn assert(&mut self, entry: Entry, end: End) {
        self.may_repeat |= matches!(&entry, Entry::Fact(fact) if self.holds(fact, true));
        self.insert(entry, end);
    }
}

impl<E> Default for Table<E> {
    fn default() -> Self {
        let (rows, all, free, indexes) = Default::default();
        Table { rows, all, free, len: 0, clauses: 0, inserted: 0, may_repeat: false, is_foreign: false, indexes }
    }
}

impl<E> AsMut<Link> for Row<E> {
    #[inline]
    fn as_mut(&mut self) -> &mut Link {
        &mut self.link
    }
}
