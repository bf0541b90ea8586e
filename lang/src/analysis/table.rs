//! Finding the patterns that unify with a term, without trying them all.

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Bindings, Functor, SmallMap, Term};

/// No search tries more patterns than this, which keeps the checks linear.
pub(crate) const MOST_TRIED: usize = 128;

const INDEXED_ARGUMENTS: usize = 8;

/// Patterns, each with a value.
#[derive(Debug)]
pub(crate) struct Table<T> {
    entries: Vec<(Term, T)>,
    predicates: FastMap<Functor, Predicate>,
    /// The entries that are a bare variable.
    open: Vec<usize>,
}

#[derive(Debug, Default)]
struct Predicate {
    all: Vec<usize>,
    arguments: Vec<Argument>,
}

#[derive(Debug, Default)]
struct Argument {
    open: Vec<usize>,
    by_key: FastMap<u64, Vec<usize>>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { entries: vec![], predicates: FastMap::default(), open: vec![] }
    }
}

impl<T> Table<T> {
    pub(crate) fn insert(&mut self, pattern: Term, value: T) {
        let position = self.entries.len();
        if let Some(functor) = pattern.functor() {
            let predicate = self.predicates.entry(functor).or_default();
            predicate.all.push(position);
            predicate.arguments.resize_with(functor.arity.min(INDEXED_ARGUMENTS), Argument::default);
            for (argument, term) in predicate.arguments.iter_mut().zip(pattern.arguments()) {
                key(term).map_or(&mut argument.open, |key| argument.by_key.entry(key).or_default()).push(position);
            }
        } else {
            self.open.push(position);
        }
        self.entries.push((pattern, value));
    }

    /// The value of a pattern that unifies with the term. Where there are too many to try, one is taken to do so.
    pub(crate) fn find(&self, term: &Term) -> Option<&T> {
        if term.functor().is_none() {
            return self.entries.first().map(|(_, value)| value);
        }
        let mut candidates = self.candidates(term);
        let is_crowded = candidates.size_hint().0 > MOST_TRIED;
        candidates.find(|(pattern, _)| is_crowded || unifiable(pattern, term)).map(|(_, value)| value)
    }

    /// The entries that the most telling argument of the term leaves, the more general ones first.
    pub(crate) fn candidates(&self, term: &Term) -> impl Iterator<Item = &(Term, T)> + use<'_, T> {
        let mut lists: [&[usize]; 2] = [&[], &[]];
        if let Some(predicate) = term.functor().and_then(|functor| self.predicates.get(&functor)) {
            let narrowed = predicate.arguments.iter().zip(term.arguments()).filter_map(|(argument, term)| {
                Some([&*argument.open, argument.by_key.get(&key(term)?).map_or(&[], Vec::as_slice)])
            });
            lists = narrowed.min_by_key(|[open, keyed]| open.len() + keyed.len()).unwrap_or([&predicate.all, &[]]);
        }
        self.open.iter().chain(lists[0]).chain(lists[1]).map(|&position| &self.entries[position])
    }

    /// The first entry of a predicate.
    pub(crate) fn first(&self, predicate: Functor) -> Option<&(Term, T)> {
        self.predicates.get(&predicate).map(|predicate| &self.entries[predicate.all[0]])
    }

    /// The first entry of each predicate, in the order of insertion.
    pub(crate) fn predicates(&self) -> Vec<(Functor, &T)> {
        let mut firsts: Vec<_> = self.predicates.iter().map(|(&functor, it)| (it.all[0], functor)).collect();
        firsts.sort_unstable_by_key(|&(position, _)| position);
        firsts.into_iter().map(|(position, functor)| (functor, &self.entries[position].1)).collect()
    }
}

fn key(argument: &Term) -> Option<u64> {
    match argument {
        Term::Variable(_) => None,
        _ => Some(argument.functor().map_or_else(|| argument.digest(), Functor::digest)),
    }
}

/// Whether two terms unify, each with variables of its own.
pub(crate) fn unifiable(left: &Term, right: &Term) -> bool {
    if left.is_ground() && right.is_ground() {
        return left == right;
    }
    let mut bindings = Bindings::default();
    let left = bindings.import(left, &mut SmallMap::default());
    bindings.unifies_with_foreign(&left, right)
}
