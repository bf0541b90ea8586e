//! What `assert` and `retract` do with ground facts, for an owner of a base that needs no solver and no journal.

use smallvec::SmallVec;

use super::{Base, End, Entry, Key, Place};
use crate::{Bindings, Functor, Term};

impl Base {
    /// Stores a ground fact, even if an identical one is there. It is [`changeable`](super::changeable).
    #[inline]
    pub fn assert_fact(&mut self, predicate: Functor, fact: Term, end: End) {
        self.table_mut(predicate).assert(Entry::Fact(fact), end);
    }

    /// The first `most` facts that match a pattern. `None` unless the predicate has only distinct ground facts.
    #[inline]
    pub fn places_of(
        &self,
        predicate: Functor,
        pattern: &Term,
        most: usize,
        bindings: &mut Bindings,
    ) -> Option<SmallVec<[Place; 2]>> {
        let mut places = SmallVec::new();
        let Some(table) = self.table(predicate) else { return Some(places) };
        if !table.is_plain() {
            return None;
        }
        let key = if table.is_large() { bindings.key(pattern.arguments()) } else { Key::ANY };
        let (mut cursor, mark) = (table.candidates(key), bindings.mark());
        while places.len() < most
            && let Some(row) = table.advance(&mut cursor)
        {
            if bindings.match_arguments(pattern.arguments(), table.entry(row).head().arguments()) {
                places.push(table.place(row));
            }
            bindings.undo(mark);
        }
        Some(places)
    }

    #[inline]
    pub fn erase(&mut self, predicate: Functor, place: Place) -> Option<Entry> {
        self.table_mut(predicate).erase(place)
    }
}
