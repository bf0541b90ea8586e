//! A store of percepts, for any environment that has them.

use std::sync::Arc;

use conatus_kr_prolog::{Symbol, Term};

use crate::{Effects, OrderedMap, OrderedSet};

/// What all actors perceive, and what each does alone. Percepts are ground, and keep the order of their addition.
///
/// Where a method takes an optional actor, `None` means the percepts for all.
#[derive(Clone, Debug, Default)]
pub struct PerceptStore {
    common: OrderedSet<Term>,
    common_has_changed: bool,
    viewers: OrderedMap<Symbol, Viewer>,
    /// Those whose own percepts may have changed, so that publishing costs nothing for the others.
    touched: OrderedSet<Symbol>,
}

#[derive(Clone, Debug, Default)]
struct Viewer {
    own: OrderedSet<Term>,
    /// What it was last sent. `None` if it is not attached.
    sent: Option<Arc<[Term]>>,
}

impl PerceptStore {
    pub fn attach(&mut self, actor: Symbol) {
        self.viewer(actor).sent = Some(Arc::default());
    }

    /// Forgets the actor and its percepts.
    pub fn detach(&mut self, actor: Symbol) {
        self.viewers.swap_remove(&actor);
    }

    pub fn add(&mut self, actor: Option<Symbol>, percept: Term) {
        self.percepts(actor).insert(percept);
    }

    pub fn remove(&mut self, actor: Option<Symbol>, percept: &Term) {
        self.percepts(actor).shift_remove(percept);
    }

    pub fn retain(&mut self, actor: Option<Symbol>, keep: impl FnMut(&Term) -> bool) {
        self.percepts(actor).retain(keep);
    }

    pub fn replace(&mut self, actor: Option<Symbol>, percepts: impl IntoIterator<Item = Term>) {
        let held = self.percepts(actor);
        held.clear();
        held.extend(percepts);
    }

    /// Sends its whole set to each attached actor whose set differs from the one that it was last sent.
    #[inline]
    pub fn publish(&mut self, effects: &mut Effects) {
        if std::mem::take(&mut self.common_has_changed) {
            self.touched.extend(self.viewers.keys());
        }
        for actor in self.touched.drain(..) {
            let Some(Viewer { own, sent: Some(sent) }) = self.viewers.get_mut(&actor) else { continue };
            let current = self.common.union(own);
            let is_held = |percept| self.common.contains(percept) || own.contains(percept);
            if current.clone().count() != sent.len() || !sent.iter().all(|percept: &Term| is_held(percept)) {
                *sent = current.cloned().collect();
                effects.percepts.push((actor, sent.clone()));
            }
        }
    }

    fn percepts(&mut self, actor: Option<Symbol>) -> &mut OrderedSet<Term> {
        match actor {
            Some(actor) => &mut self.viewer(actor).own,
            None => {
                self.common_has_changed = true;
                &mut self.common
            }
        }
    }

    fn viewer(&mut self, actor: Symbol) -> &mut Viewer {
        self.touched.insert(actor);
        self.viewers.entry(actor).or_default()
    }
}
