//! What a module shares (Definitions 11, 12 and 14).

use conatus_kr_prolog::{Bindings, Functor, SmallMap, Term, deep};

use crate::Atoms;

/// A specification's interface entries, with what its scope needs to know of its rules.
#[derive(Debug, Default)]
pub struct Interface {
    predicates: SmallMap<Functor, Entries>,
    /// Whether a rule might take a message or an event.
    pub listens: bool,
}

#[derive(Debug, Default)]
struct Entries {
    patterns: Vec<Pattern>,
    /// Whether some entry has only distinct variables for arguments.
    admits_all: bool,
    pursued: bool,
}

#[derive(Debug)]
struct Pattern {
    term: Term,
    /// Whether no variable occurs twice.
    linear: bool,
}

impl Interface {
    pub fn add_entry(&mut self, entry: &Term) {
        let Some(predicate) = entry.functor() else { return };
        let (mut seen, mut linear) = (SmallMap::default(), true);
        entry.each_variable(&mut |slot| linear &= seen.insert_new(slot, ()));
        let entries = self.predicates.get_or_insert_with(predicate, Entries::default);
        entries.admits_all |= linear && entry.arguments().iter().all(|argument| matches!(argument, Term::Variable(_)));
        entries.patterns.push(Pattern { term: entry.clone(), linear });
    }

    /// Notes that the head of a PG-rule might be satisfied by an atom of this predicate.
    pub fn note_pursued(&mut self, predicate: Functor) {
        if let Some(entries) = self.predicates.get_mut(&predicate) {
            entries.pursued = true;
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.predicates.is_empty()
    }

    #[inline(always)]
    pub fn mentions(&self, predicate: Functor) -> bool {
        self.predicates.contains(&predicate)
    }

    pub fn entries(&self) -> impl Iterator<Item = &Term> {
        self.predicates.entries().iter().flat_map(|(_, entries)| &entries.patterns).map(|pattern| &pattern.term)
    }

    pub fn predicates(&self) -> impl Iterator<Item = Functor> {
        self.predicates.entries().iter().map(|(predicate, _)| *predicate)
    }

    #[inline]
    pub(crate) fn admits_all(&self, predicate: Functor) -> bool {
        self.predicates.get(&predicate).is_some_and(|entries| entries.admits_all)
    }

    pub(crate) fn pursues(&self, predicate: Functor) -> bool {
        self.predicates.get(&predicate).is_some_and(|entries| entries.pursued)
    }

    /// Definition 11, interfaced formula: whether an atom unifies with an entry.
    #[inline]
    pub fn interfaces(&self, atom: &Term) -> bool {
        let entries = atom.functor().and_then(|predicate| self.predicates.get(&predicate));
        entries.is_some_and(|entries| entries.admits_all || entries.patterns.iter().any(|entry| entry.admits(atom)))
    }

    /// Definitions 12 and 14, interfaced subset and subgoal: the atoms that pass, in their order.
    pub fn interfaced_subset<'a>(&self, atoms: impl IntoIterator<Item = &'a Term>) -> Atoms {
        atoms.into_iter().filter(|atom| self.interfaces(atom)).cloned().collect()
    }
}

impl Pattern {
    fn admits(&self, atom: &Term) -> bool {
        same_shape(&self.term, atom) && (self.linear && atom.is_ground() || unifiable(&self.term, atom))
    }
}

/// Whether two terms would unify if all their variables were distinct.
fn same_shape(left: &Term, right: &Term) -> bool {
    match (left, right) {
        (Term::Variable(_), _) | (_, Term::Variable(_)) => true,
        (Term::Compound(one), Term::Compound(other)) if !(one.is_ground() && other.is_ground()) => {
            one.functor() == other.functor()
                && deep(|| one.arguments().iter().zip(other.arguments()).all(|(one, other)| same_shape(one, other)))
        }
        _ => left == right,
    }
}

/// Whether two terms unify, each with variables of its own.
pub fn unifiable(left: &Term, right: &Term) -> bool {
    let mut bindings = Bindings::default();
    let left = bindings.import(left, &mut SmallMap::default());
    bindings.unifies_with_foreign(&left, right)
}
