//! The basic goal base: an ordered list of conjunctions, no two of them equal.

use std::collections::BTreeMap;

use conatus_kr_prolog::hashing::{FastMap, mix};
use conatus_kr_prolog::{End, Entry, Functor, Key, Place, Result, SmallMap, Table, Term};
use conatus_source::Span;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::packing::PackedGoals;

/// The conjuncts of a goal.
pub type Atoms = SmallVec<[Term; 2]>;

/// A goal in its instance. Ids are never reused, and are ordered as the goals are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct GoalId(i64);

#[derive(Clone, Debug)]
pub struct Goal {
    /// Ground and distinct.
    pub atoms: Atoms,
    /// Where it was adopted.
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GoalBase {
    goals: BTreeMap<GoalId, Goal>,
    adopted: i64,
    index: Option<Box<Index>>,
    /// The goals that might have been achieved.
    pub(crate) unchecked: Vec<GoalId>,
    /// Whether an error has ever struck a check, so that a checked goal is not known to be unbelieved.
    pub(crate) has_been_struck: bool,
}

#[derive(Clone, Debug, Default)]
struct Index {
    /// Each atom as a fact, with its goal as a further argument.
    atoms: SmallMap<Functor, Table>,
    places: FastMap<i64, SmallVec<[Place; 1]>>,
    by_digest: FastMap<u64, SmallVec<[GoalId; 2]>>,
}

/// A base gains its index when it grows past this many goals.
const SCANNED: usize = 8;

impl GoalBase {
    #[inline]
    pub(crate) fn get(&self, id: GoalId) -> Option<&Goal> {
        self.goals.get(&id)
    }

    pub(crate) fn len(&self) -> usize {
        self.goals.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (GoalId, &Goal)> {
        self.goals.iter().map(|(&id, goal)| (id, goal))
    }

    /// Adds a goal, unless an equal one is held.
    pub(crate) fn insert(&mut self, atoms: Atoms, span: Span, first: bool) -> Option<GoalId> {
        let atoms = distinct(atoms);
        if self.equal_to(&atoms).is_some() {
            return None;
        }
        self.adopted += 1;
        let id = GoalId(if first { -self.adopted } else { self.adopted });
        self.file(id, Goal { atoms, span }, if first { End::Front } else { End::Back });
        Some(id)
    }

    pub(crate) fn pack(&self) -> PackedGoals {
        let goals = self.iter().map(|(id, goal)| (id, goal.atoms.to_vec(), goal.span)).collect();
        PackedGoals { goals, adopted: self.adopted, has_been_struck: self.has_been_struck }
    }

    /// The goals keep their ids, by which plans know them. `None` if they are malformed.
    pub(crate) fn unpack(PackedGoals { goals, adopted, has_been_struck }: PackedGoals) -> Option<GoalBase> {
        let is_sound = |(id, atoms, _): &(GoalId, Vec<Term>, Span)| {
            (-adopted..=adopted).contains(&id.0) && !atoms.is_empty() && atoms.iter().all(Term::is_ground)
        };
        let is_ordered = (0..i64::MAX / 2).contains(&adopted) && goals.is_sorted_by(|one, next| one.0 < next.0);
        (is_ordered && goals.iter().all(is_sound)).then(|| {
            let mut base = GoalBase { adopted, has_been_struck, ..GoalBase::default() };
            goals
                .into_iter()
                .for_each(|(id, atoms, span)| base.file(id, Goal { atoms: atoms.into(), span }, End::Back));
            base
        })
    }

    #[inline(always)]
    fn file(&mut self, id: GoalId, goal: Goal, end: End) {
        if self.index.is_none() && self.goals.len() == SCANNED {
            let index = self.index.insert(Box::default());
            self.goals.iter().for_each(|(&id, goal)| index.insert(id, &goal.atoms, End::Back));
        }
        if let Some(index) = &mut self.index {
            index.insert(id, &goal.atoms, end);
        }
        self.goals.insert(id, goal);
    }

    pub(crate) fn remove(&mut self, id: GoalId) -> Option<Goal> {
        let goal = self.goals.remove(&id)?;
        if let Some(index) = &mut self.index {
            index.remove(id, &goal.atoms);
        }
        Some(goal)
    }

    /// The goal with exactly these distinct conjuncts, in any order.
    pub(crate) fn equal_to(&self, atoms: &[Term]) -> Option<GoalId> {
        let is_equal =
            |id: &GoalId| self.goals[id].atoms.len() == atoms.len() && contains_all(&self.goals[id].atoms, atoms);
        match &self.index {
            Some(index) => index.by_digest.get(&digest(atoms))?.iter().copied().find(is_equal),
            None => self.goals.keys().copied().find(is_equal),
        }
    }

    /// Visits goals in order until `visit` is satisfied. With `wanted` it may pass over those with no such atom.
    #[inline]
    pub(crate) fn search(
        &self,
        wanted: Option<(Functor, Key)>,
        mut visit: impl FnMut(GoalId, &Goal) -> Result<bool>,
    ) -> Result<bool> {
        let (Some(index), Some((predicate, key))) = (&self.index, wanted) else {
            for (id, goal) in self.iter() {
                if visit(id, goal)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        };
        let mut previous = None;
        for entry in index.atoms.get(&predicate).into_iter().flat_map(|table| table.matching(key)) {
            let Some(&Term::Integer(id)) = entry.head().arguments().last() else { continue };
            if previous.replace(id) != Some(id) && visit(GoalId(id), &self.goals[&GoalId(id)])? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Index {
    fn insert(&mut self, id: GoalId, atoms: &[Term], end: End) {
        self.by_digest.entry(digest(atoms)).or_default().push(id);
        let places = atoms.iter().filter_map(|atom| {
            let predicate = atom.functor()?;
            let arguments: SmallVec<[Term; 4]> =
                atom.arguments().iter().cloned().chain([Term::Integer(id.0)]).collect();
            let table = self.atoms.get_or_insert_with(predicate, Table::default);
            Some(table.insert(Entry::Fact(Term::structure(predicate.name, arguments)), end))
        });
        self.places.insert(id.0, places.collect());
    }

    fn remove(&mut self, id: GoalId, atoms: &[Term]) {
        let digest = digest(atoms);
        if let Some(ids) = self.by_digest.get_mut(&digest) {
            ids.retain(|other| *other != id);
            if ids.is_empty() {
                self.by_digest.remove(&digest);
            }
        }
        for (predicate, place) in
            atoms.iter().filter_map(Term::functor).zip(self.places.remove(&id.0).unwrap_or_default())
        {
            if let Some(table) = self.atoms.get_mut(&predicate) {
                table.erase(place);
            }
        }
    }
}

pub(crate) fn distinct(mut atoms: Atoms) -> Atoms {
    if atoms.len() > 1 {
        let mut seen = SmallMap::default();
        atoms.retain(|atom| seen.insert_new(atom.clone(), ()));
    }
    atoms
}

pub(crate) fn contains_all(whole: &[Term], part: &[Term]) -> bool {
    if whole.len() <= SCANNED {
        return part.iter().all(|atom| whole.contains(atom));
    }
    let whole: conatus_kr_prolog::hashing::FastSet<&Term> = whole.iter().collect();
    part.iter().all(|atom| whole.contains(atom))
}

/// The same for any order of the atoms.
fn digest(atoms: &[Term]) -> u64 {
    atoms.iter().fold(0, |sum, atom| sum.wrapping_add(mix(atom.digest(), 0)))
}
