//! Who pursues which shared subgoal (Definition 25), so that each has one pursuer in a scope (Definition 26).

use conatus_kr_prolog::{Context, Key, SmallMap, Term};

use crate::interface::unifiable;
use crate::{Extended, Forest, InstanceId, Topic};

/// Definition 25, pursued subgoals: the interfaced atoms in the heads of an instance's plans, with their counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pursued {
    ground: SmallMap<Term, u32>,
    /// A `_` in a head stays a wildcard.
    open: SmallMap<Term, u32>,
}

impl Pursued {
    pub(crate) fn of(all: Vec<(Term, u32)>) -> Pursued {
        let mut pursued = Pursued::default();
        all.into_iter().for_each(|(atom, count)| _ = pursued.counts(&atom).insert_new(atom, count));
        pursued
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &(Term, u32)> {
        self.ground.entries().iter().chain(self.open.entries())
    }

    fn counts(&mut self, atom: &Term) -> &mut SmallMap<Term, u32> {
        if atom.is_ground() { &mut self.ground } else { &mut self.open }
    }

    fn overlap(&self, atom: &Term) -> Option<&Term> {
        let scanned = if atom.is_ground() { &[] } else { self.ground.entries() };
        let equal = self.ground.position(atom).map(|position| &self.ground.entries()[position].0);
        equal.or_else(|| {
            scanned.iter().chain(self.open.entries()).map(|(held, _)| held).find(|held| unifiable(held, atom))
        })
    }
}

impl<Mind> Forest<Mind> {
    /// Notes the interfaced atoms of a new plan's head.
    pub fn begin_pursuit(&mut self, id: InstanceId, atoms: &[Term]) {
        for atom in atoms {
            *self[id].pursued.get_or_insert_default().counts(atom).get_or_insert_with(atom.clone(), || 0) += 1;
        }
    }

    pub fn end_pursuit(&mut self, id: InstanceId, atoms: &[Term]) {
        for atom in atoms {
            let counts = self[id].pursued.get_or_insert_default().counts(atom);
            if let Some(count @ 2..) = counts.get_mut(atom) {
                *count -= 1;
            } else {
                counts.remove(atom);
                self.announce(self.topic(id, Topic::Pursuits), atom);
            }
        }
    }
}

impl<Mind> Extended<'_, Mind> {
    /// Another instance of the scope that pursues something that unifies with one of these interfaced atoms.
    pub fn other_pursuer(&self, atoms: &[Term], context: &mut Context) -> Option<InstanceId> {
        atoms.iter().find_map(|atom| {
            let predicate = atom.functor()?;
            let pursuers =
                self.forest.sharers(self.id, predicate)?.pursuers.iter().map(|&source| self.forest.id_of(source));
            pursuers.filter(|&other| other != self.id).find(|&other| {
                let overlap = self.forest[other].pursued.as_ref().and_then(|pursued| pursued.overlap(atom));
                let source = self.forest.topic(other, Topic::Pursuits);
                overlap.inspect(|held| context.note_read(source, predicate, Key::of(held))).is_some()
            })
        })
    }
}
