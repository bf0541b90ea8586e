//! The extended belief base (Definitions 13, 19 and 21), and updates to the basic one.

use conatus_kr_prolog::query::follows;
use conatus_kr_prolog::{Base, Bindings, Changes, Context, Exporters, Functor, Key, Knowledge, Result, Source, Term};

use crate::scope::Role;
use crate::{ChangeKind, Forest, Instance, InstanceId, Topic};

/// What an instance can query. Nothing is copied: the solver asks the exporters as it goes.
#[derive(Debug)]
pub struct Extended<'a, Mind> {
    pub(crate) forest: &'a Forest<Mind>,
    pub(crate) id: InstanceId,
    pub(crate) instance: &'a Instance<Mind>,
}

impl<Mind> Knowledge for Extended<'_, Mind> {
    #[inline]
    fn asker(&self) -> Source {
        self.forest.source(self.id)
    }

    #[inline]
    fn base(&self, source: Source) -> &Base {
        &self.forest[self.forest.id_of(source)].beliefs
    }

    #[inline(always)]
    fn own(&self) -> &Base {
        &self.instance.beliefs
    }

    #[inline(always)]
    fn imports(&self, predicate: Functor) -> bool {
        self.instance.interface.mentions(predicate)
    }

    fn shares(&self) -> bool {
        !self.instance.interface.is_empty()
    }

    fn admits_all(&self, exporter: Source, predicate: Functor) -> bool {
        let exporter = &self.forest[self.forest.id_of(exporter)];
        exporter.interface.admits_all(predicate) && self.instance.interface.admits_all(predicate)
    }

    /// Definition 19, global beliefs: who contributes to them, for one predicate.
    #[inline]
    fn exporters(&self, predicate: Functor) -> Option<Exporters<'_>> {
        self.instance.interface.mentions(predicate).then(|| Exporters {
            sources: self.forest.sharers(self.id, predicate).map_or(&[], |sharers| &sharers.believers),
            list: self.forest.topic(self.instance.scope_root, Topic::Believers),
        })
    }

    /// Definition 13, interfaced beliefs, for the exporter and then for the importer.
    #[inline]
    fn admits(&self, exporter: Source, answer: &Term) -> bool {
        self.forest[self.forest.id_of(exporter)].interface.interfaces(answer)
            && self.instance.interface.interfaces(answer)
    }
}

impl<Mind> Clone for Extended<'_, Mind> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Mind> Copy for Extended<'_, Mind> {}

impl<'a, Mind> Extended<'a, Mind> {
    #[inline(always)]
    pub fn instance(&self) -> &'a Instance<Mind> {
        self.instance
    }

    /// Notes that a result holds until this atom is announced for the instance.
    pub fn note_read(&self, topic: Topic, atom: &Term, context: &mut Context) {
        if let Some(predicate) = atom.functor() {
            context.note_read(self.forest.topic(self.id, topic), predicate, Key::of(atom));
        }
    }

    /// Whether all these ground atoms follow. This is part of a query that the caller has begun.
    #[inline]
    pub fn believes(&self, atoms: &[Term], context: &mut Context) -> Result<bool> {
        for atom in atoms {
            if !follows(atom, &mut Bindings::default(), self, context)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl<Mind> Forest<Mind> {
    /// Definitions 21 and 22: the extended belief and goal bases of an instance.
    #[inline(always)]
    pub fn extended(&self, id: InstanceId) -> Extended<'_, Mind> {
        Extended { forest: self, id, instance: &self[id] }
    }

    /// Adds a fact to a basic belief base, even if it is imported already.
    #[inline(never)]
    pub fn add_belief(&mut self, id: InstanceId, predicate: Functor, fact: Term) {
        let watched = (self.changes.is_some() || self.is_watched(self.source(id), predicate)).then(|| fact.clone());
        let instance = &mut self[id];
        let is_shared = instance.interface.mentions(predicate);
        if instance.beliefs.add(predicate, fact) {
            self.version += 1;
            if let Some(fact) = watched {
                self.announce(self.source(id), &fact);
                self.note_change(ChangeKind::Added, id, &[fact.normalised()], None);
            }
            if is_shared {
                self.set_role(id, Role::Believer(predicate), true);
            }
        }
    }

    /// Removes the first fact of a basic belief base that unifies with the pattern, if there is one.
    #[inline(never)]
    pub fn remove_belief(&mut self, id: InstanceId, predicate: Functor, pattern: &Term, bindings: &mut Bindings) {
        if let Some(removed) = self[id].beliefs.remove(predicate, pattern, bindings) {
            self.belief_changed(id, removed.head());
            self.note_change(ChangeKind::Removed, id, std::slice::from_ref(removed.head()), None);
        }
    }

    /// Removes by a pattern and then adds a fact of the same predicate, which is how most updates go.
    #[inline(always)]
    pub fn replace_belief(
        &mut self,
        id: InstanceId,
        predicate: Functor,
        pattern: &Term,
        fact: Term,
        bindings: &mut Bindings,
    ) {
        let watched = (self.changes.is_some() || self.is_watched(self.source(id), predicate)).then(|| fact.clone());
        match self[id].beliefs.replace(predicate, pattern, fact, bindings) {
            Ok(old) => {
                self.version += 1;
                if let Some(new) = watched {
                    self.announce_replacement(id, old, new);
                }
            }
            Err(fact) => {
                self.remove_belief(id, predicate, pattern, bindings);
                self.add_belief(id, predicate, fact);
            }
        }
    }

    /// Carries out what a query asserted and retracted in one of this forest's bases, and says whose that is.
    pub fn apply(&mut self, changes: Changes) -> InstanceId {
        let (id, predicate, mut entries) = (self.id_of(changes.source), changes.predicate, Vec::new());
        changes.apply(&mut self[id].beliefs, |entry, came| entries.push((entry.clone(), came)));
        for (entry, came) in entries {
            self.belief_changed(id, entry.head());
            self.note_change(if came { ChangeKind::Added } else { ChangeKind::Removed }, id, &[entry.to_term()], None);
        }
        if self[id].interface.mentions(predicate) {
            self.set_role(id, Role::Believer(predicate), true);
        }
        id
    }

    fn announce_replacement(&mut self, id: InstanceId, old: Term, new: Term) {
        for (kind, fact) in [(ChangeKind::Removed, old), (ChangeKind::Added, new)] {
            self.announce(self.source(id), &fact);
            self.note_change(kind, id, &[fact], None);
        }
    }

    #[inline]
    fn belief_changed(&mut self, id: InstanceId, head: &Term) {
        self.version += 1;
        self.announce(self.source(id), head);
    }
}
