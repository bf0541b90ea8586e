//! The belief base: annotated literals and rules, in the indexed tables of the common store.

mod annotations;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub(crate) use annotations::{Annotations, is_source, nested_under, source};
use conatus_kr_prolog::{End, Functor, Key, Place, SmallMap, Source, Stored, Symbol, Table, Term};
use conatus_source::Span;

use crate::program::Clause;
use crate::term::{Literal, Mark, equal, in_namespace, place};

/// It shares the tables that its program starts with, and copies one when it first changes it.
#[derive(Clone, Debug, Default)]
pub(crate) struct BeliefBase {
    initial: Arc<SmallMap<Predicate, Table<Belief>>>,
    changed: SmallMap<Predicate, Table<Belief>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Predicate {
    pub(crate) functor: Functor,
    pub(crate) namespace: Symbol,
}

#[derive(Clone, Debug)]
pub(crate) struct Belief {
    /// Without its namespace and annotations.
    pub(crate) head: Term,
    pub(crate) annotations: Annotations,
    /// Absent from a ground fact.
    pub(crate) open: Option<Arc<Open>>,
}

/// What a rule, or a fact with variables, has besides.
#[derive(Debug)]
pub(crate) struct Open {
    pub(crate) names: Box<[Option<Symbol>]>,
    pub(crate) body: Option<Term>,
    pub(crate) span: Option<Span>,
}

impl Predicate {
    /// `None` for what is no literal, or is in a namespace yet unknown.
    #[inline(always)]
    pub(crate) fn of(bare: &Term) -> Option<Predicate> {
        let (namespace, functor) = match Mark::of(bare) {
            None => (Symbol::DEFAULT, bare.functor()?),
            Some(_) => Literal::of(bare).and_then(|it| it.namespace.as_atom().zip(it.predicate.functor()))?,
        };
        let is_other = matches!(functor.name, Symbol::CONS | Symbol::NIL | Symbol::STRING | Symbol::BRACES);
        (!is_other).then_some(Predicate { functor, namespace })
    }

    /// Under which waiting conditions file their reads.
    #[inline]
    pub(crate) fn source(self) -> Source {
        Source(self.namespace.bits())
    }
}

impl Hash for Predicate {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.functor.digest() ^ self.namespace.bits() << 40);
    }
}

/// An argument with a mark in it may match one that differs, in annotations for instance, so it is never in a key.
#[inline]
pub(crate) fn key_of(arguments: &[Term], mask: u32) -> Key {
    let digest =
        |(position, term): (usize, &Term)| (mask >> position & 1 == 1 && term.is_plain()).then(|| term.digest());
    Key::new(arguments.iter().enumerate().map(digest))
}

impl Stored for Belief {
    const VACANT: Belief = Belief { head: Term::NIL, annotations: Annotations::NONE, open: None };

    #[inline]
    fn key(&self, mask: u32) -> Key {
        key_of(self.head.arguments(), mask)
    }

    #[inline]
    fn is_ground_fact(&self) -> bool {
        self.open.is_none()
    }
}

impl Belief {
    /// A fact, whose variables may have any numbers.
    #[inline]
    pub(crate) fn fact(head: Term, annotations: Annotations) -> Belief {
        if head.is_ground() && annotations.is_ground() {
            return Belief { head, annotations, open: None };
        }
        Belief::open(&head, &annotations, None, &[], None)
    }

    pub(crate) fn open(
        head: &Term,
        annotations: &Annotations,
        body: Option<&Term>,
        names: &[Option<Symbol>],
        span: Option<Span>,
    ) -> Belief {
        let mut slots = SmallMap::default();
        let mut renumber = |slot| {
            let next = slots.len();
            Term::Variable(*slots.get_or_insert_with(slot, || next))
        };
        let (head, annotations) = (head.map_variables(&mut renumber), annotations.map_variables(&mut renumber));
        let body = body.map(|body| body.map_variables(&mut renumber));
        let names = slots.entries().iter().map(|&(slot, _)| names.get(slot).copied().flatten()).collect();
        Belief { head, annotations, open: Some(Arc::new(Open { names, body, span })) }
    }

    #[inline]
    pub(crate) fn body(&self) -> Option<&Term> {
        self.open.as_ref()?.body.as_ref()
    }

    /// The literal with its annotations, or the rule.
    pub(crate) fn to_clause(&self, predicate: Predicate) -> Clause {
        let head = self.annotations.on(&in_namespace(predicate.namespace.into(), &self.head));
        let (names, span) = self.open.as_ref().map(|open| (open.names.clone(), open.span)).unwrap_or_default();
        let term = match self.body() {
            Some(body) => Mark::Rule.on([head, body.clone(), place(span)]),
            None => head,
        };
        Clause { term, names, span }
    }
}

impl BeliefBase {
    /// Makes what it holds the start of any number of copies.
    pub(crate) fn share(&mut self) {
        let mut all = SmallMap::default();
        self.tables().for_each(|(predicate, table)| _ = all.insert_new(predicate, table.clone()));
        *self = BeliefBase { initial: Arc::new(all), changed: SmallMap::default() };
    }

    #[inline(always)]
    pub(crate) fn table(&self, predicate: Predicate) -> Option<&Table<Belief>> {
        self.changed.get(&predicate).or_else(|| self.initial.get(&predicate))
    }

    #[inline(always)]
    fn table_mut(&mut self, predicate: Predicate) -> &mut Table<Belief> {
        let initial = &self.initial;
        self.changed.get_or_insert_with(predicate, || initial.get(&predicate).cloned().unwrap_or_default())
    }

    /// In order of first appearance.
    pub(crate) fn tables(&self) -> impl Iterator<Item = (Predicate, &Table<Belief>)> {
        let added = self.changed.entries().iter().filter(|(predicate, _)| !self.initial.contains(predicate));
        self.initial.entries().iter().chain(added).filter_map(|&(key, _)| Some((key, self.table(key)?)))
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (Predicate, &Belief)> {
        self.tables().flat_map(|(predicate, table)| table.entries().map(move |belief| (predicate, belief)))
    }

    /// Adds a belief, or its annotations to the one that is held. Gives those that are new, if anything is.
    pub(crate) fn add(&mut self, predicate: Predicate, belief: Belief, end: End) -> Option<Annotations> {
        let table = self.table_mut(predicate);
        let key = if table.is_large() { belief.key(u32::MAX) } else { Key::ANY };
        let is_same = |held: &Belief| {
            equal(&held.head, &belief.head)
                && match (held.body(), belief.body()) {
                    (Some(one), Some(other)) => equal(one, other) && held.annotations == belief.annotations,
                    (one, other) => one.is_none() && other.is_none(),
                }
        };
        // As in Jason, each of the agent's own facts with a variable is a new one, since the variable is.
        let is_new = !belief.head.is_ground()
            && belief.body().is_none()
            && Annotations::OWN.without(&belief.annotations).is_empty();
        let place = if is_new { None } else { table.find(key, is_same) };
        let Some(held) = place.and_then(|place| table.entry_mut(place)) else {
            let added = belief.annotations.clone();
            table.insert(belief, end);
            return Some(added);
        };
        let added = belief.annotations.without(&held.annotations);
        if added.is_empty() {
            return None;
        }
        let pooled = held.annotations.with(added.to_vec());
        match (held.open.is_none(), pooled.is_ground()) {
            (true, true) => held.annotations = pooled,
            _ => {
                // The count of its variables may change, and with it whether the table holds only ground facts.
                let merged = Belief::fact(held.head.clone(), pooled);
                table.find(key, is_same).and_then(|place| table.erase(place));
                table.insert(merged, end);
            }
        }
        Some(added)
    }

    /// Takes annotations off a belief, which goes with its last source. Gives its head, and whether it has gone.
    pub(crate) fn withdraw(
        &mut self,
        predicate: Predicate,
        place: Place,
        annotations: &Annotations,
    ) -> Option<(Term, bool)> {
        let table = self.table_mut(predicate);
        let held = table.entry_mut(place)?;
        held.annotations = held.annotations.without(annotations);
        if held.annotations.has_source() {
            Some((held.head.clone(), false))
        } else {
            Some((table.erase(place)?.head, true))
        }
    }

    pub(crate) fn erase(&mut self, predicate: Predicate, place: Place) -> Option<Belief> {
        self.table_mut(predicate).erase(place)
    }

    /// The one fact of a predicate that is used as a variable, if only the agent itself is its source.
    #[inline(always)]
    pub(crate) fn only_own_fact_mut(&mut self, predicate: Predicate) -> Option<&mut Term> {
        let only = self.changed.get_mut(&predicate)?.only_entry_mut()?;
        (only.annotations.only_source() == Some(Symbol::SELF)).then_some(&mut only.head)
    }
}
