//! The sets, maps and queues of one agent. A term holds only a handle, so a subgoal shares its caller's container.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use conatus_kr_prolog::Term;

use crate::common::{reannotated, rewrite, rewrite_arguments};
use crate::failure::Result;
use crate::plans::detach;
use crate::program::Clause;
use crate::reasoning::Query;
use crate::term::{Mark, compare};

#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    /// Each with its handle, whose count of references tells whether the program can still reach it.
    entries: BTreeMap<i64, (Term, Container)>,
    created: i64,
    /// How many entries the last sweep left.
    kept: usize,
}

/// Its terms have their variables numbered from zero, and get fresh ones on the way out.
#[derive(Clone, Debug)]
pub(super) enum Container {
    Set(BTreeSet<Ordered>),
    Map(BTreeMap<Ordered, Term>),
    Queue(VecDeque<Term>),
    /// Each item comes with its number in order of arrival, and the last number is kept beside them.
    PriorityQueue(BTreeSet<(Ordered, u64)>, u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Set,
    Map,
    Queue,
}

impl Store {
    pub(super) fn create(&mut self, container: Container) -> Term {
        // Sweeping each time that the number has doubled takes constant time for each container.
        if self.entries.len() > 2 * self.kept + 8 {
            self.entries.retain(|_, (handle, _)| !matches!(handle, Term::Compound(handle) if handle.is_unique()));
            self.kept = self.entries.len();
        }
        self.created += 1;
        let handle = Mark::Container.on([Term::Integer(self.created)]);
        self.entries.insert(self.created, (handle.clone(), container));
        handle
    }

    fn get_mut(&mut self, handle: &Term) -> Option<&mut Container> {
        let (Mark::Container, [Term::Integer(number)]) = Mark::of(handle)? else { return None };
        self.entries.get_mut(number).map(|(_, container)| container)
    }
}

impl Container {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Container::Set(_) => Kind::Set,
            Container::Map(_) => Kind::Map,
            Container::Queue(_) | Container::PriorityQueue(..) => Kind::Queue,
        }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Container::Set(set) => set.len(),
            Container::Map(map) => map.len(),
            Container::Queue(queue) => queue.len(),
            Container::PriorityQueue(queue, _) => queue.len(),
        }
    }

    /// Those of a map are lists of a key and a value.
    pub(super) fn items(&self) -> Vec<Term> {
        match self {
            Container::Set(set) => set.iter().map(|item| item.0.clone()).collect(),
            Container::Map(map) => map.iter().map(|(key, value)| Term::list([key.0.clone(), value.clone()])).collect(),
            Container::Queue(queue) => queue.iter().cloned().collect(),
            Container::PriorityQueue(queue, _) => queue.iter().map(|(item, _)| item.0.clone()).collect(),
        }
    }
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        ["set", "map", "queue"][self as usize]
    }
}

impl Query<'_> {
    /// What a handle stands for. A waiting condition cannot watch it, so it is tried every time.
    pub(super) fn container(&mut self, handle: &Term) -> Option<&mut Container> {
        let container = self.tools.memory.rare.as_mut()?.containers.get_mut(handle)?;
        self.context.note_volatile();
        Some(container)
    }

    pub(super) fn items_of_container(&mut self, handle: &Term) -> Option<Vec<Term>> {
        let items = self.container(handle).filter(|container| container.kind() != Kind::Map)?.items();
        Some(items.iter().map(|item| self.renamed(item)).collect())
    }
}

/// A term that can leave its agent: each container in it has become a list of what it holds.
pub(crate) fn detached(query: &mut Query<'_>, term: &Term) -> Result<Term> {
    opened(query, term, |_, items| items)
}

/// The agent's beliefs and rules as they are saved.
pub(crate) fn detached_beliefs(query: &mut Query<'_>) -> Result<Vec<Clause>> {
    let beliefs = query.mind.beliefs.entries().map(|(predicate, belief)| belief.to_clause(predicate));
    let saved = |belief: Clause| {
        let held = query.import(&belief);
        let term = detached(query, &held)?;
        Ok(if term == held { belief } else { detach(&term, &[]).0 })
    };
    beliefs.map(saved).collect()
}

/// A term in which each container has the form that is printed by content.
pub(super) fn printable(query: &mut Query<'_>, term: &Term) -> Result<Term> {
    opened(query, term, |kind, items| Mark::Container.on([Term::atom(kind.name()), items]))
}

#[inline]
fn opened(query: &mut Query<'_>, term: &Term, wrap: fn(Kind, Term) -> Term) -> Result<Term> {
    if query.tools.memory.rare.is_none() {
        return Ok(term.clone());
    }
    let mut opening = Opening { query, wrap, inside: BTreeSet::new(), nodes: 0, outcome: Ok(()) };
    let opened = opening.open(term);
    opening.outcome.map(|()| opened.unwrap_or_else(|| term.clone()))
}

struct Opening<'q, 'a> {
    query: &'q mut Query<'a>,
    wrap: fn(Kind, Term) -> Term,
    inside: BTreeSet<Ordered>,
    nodes: u64,
    outcome: Result<()>,
}

impl Opening<'_, '_> {
    /// `None` if nothing changes.
    fn open(&mut self, term: &Term) -> Option<Term> {
        if self.outcome.is_err() || !matches!(term, Term::Compound(compound) if compound.has_mark()) {
            return None;
        }
        rewrite(term, &mut |term| match Mark::of(term) {
            Some((Mark::Container, _)) => Some(self.contents(term).unwrap_or_else(|| Term::atom("'...'"))),
            Some((Mark::Annotated, _)) => rewrite_arguments(term, &mut |part| self.open(part)).map(reannotated),
            _ => rewrite_arguments(term, &mut |part| self.open(part)),
        })
    }

    /// `None` for a container inside itself.
    fn contents(&mut self, handle: &Term) -> Option<Term> {
        if self.outcome.is_err() || self.inside.contains(&Ordered(handle.clone())) {
            return None;
        }
        let container = self.query.container(handle)?;
        let (kind, items) = (container.kind(), container.items());
        let items = Term::list(items.iter().map(|item| self.query.renamed(item)).collect::<Vec<_>>());
        self.nodes += u64::from(items.size());
        self.outcome = self.query.check_size(self.nodes);
        self.inside.insert(Ordered(handle.clone()));
        let items = self.open(&items).unwrap_or(items);
        self.inside.remove(&Ordered(handle.clone()));
        Some((self.wrap)(kind, items))
    }
}

/// A term in the standard order.
#[derive(Clone, Debug)]
pub(super) struct Ordered(pub(super) Term);

impl Ordered {
    pub(super) fn of(term: &Term) -> Ordered {
        Ordered(term.normalised())
    }
}

impl Ord for Ordered {
    fn cmp(&self, other: &Ordered) -> Ordering {
        compare(&self.0, &other.0)
    }
}

impl PartialOrd for Ordered {
    fn partial_cmp(&self, other: &Ordered) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ordered {
    fn eq(&self, other: &Ordered) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ordered {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_containers_that_can_be_reached_are_kept() {
        let mut store = Store::default();
        let held = Term::list([store.create(Container::Queue([Term::TRUE].into()))]);
        for _ in 0..1000 {
            store.create(Container::Set(BTreeSet::new()));
        }
        assert!(store.entries.len() < 20);
        assert_eq!(store.get_mut(&held.arguments()[0]).unwrap().items(), [Term::TRUE]);
    }
}
