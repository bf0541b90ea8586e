//! Who does what in a sharing scope. The lists are kept up to date, so that a query meets only those who can answer.

use conatus_kr_prolog::{Functor, SmallMap, Source};

use crate::{Forest, GoalRef, InstanceId, Topic};

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub(crate) predicates: SmallMap<Functor, Sharers>,
    /// The members besides the root that might take a message or an event.
    listeners: Vec<Source>,
    /// The members with goals that might have been achieved.
    pub(crate) unchecked: Vec<InstanceId>,
}

/// The members that interface a predicate, each list breadth first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sharers {
    /// Those that have had a clause for it since they joined.
    pub(crate) believers: Vec<Source>,
    /// Those that have had a goal with it since they joined.
    pub(crate) desirers: Vec<Source>,
    /// Those with a PG-rule for it.
    pub(crate) pursuers: Vec<Source>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Believer(Functor),
    Desirer(Functor),
    Pursuer(Functor),
    Listener,
}

impl<Mind> Forest<Mind> {
    /// The members that might take a message for this scope, breadth first, by position.
    #[inline]
    pub fn listener(&self, scope_root: InstanceId, position: usize) -> Option<InstanceId> {
        let Some(position) = position.checked_sub(1) else { return Some(scope_root) };
        self[scope_root].scope.as_ref()?.listeners.get(position).map(|&source| self.id_of(source))
    }

    #[inline]
    pub(crate) fn sharers(&self, member: InstanceId, predicate: Functor) -> Option<&Sharers> {
        self[self[member].scope_root].scope.as_ref()?.predicates.get(&predicate)
    }

    pub(crate) fn join_scope(&mut self, id: InstanceId) {
        if self[id].interface.listens && self[id].scope_root != id {
            self.set_role(id, Role::Listener, true);
        }
        if !self[id].interface.is_empty() {
            let interface = self[id].interface.clone();
            for predicate in interface.predicates() {
                if self[id].beliefs.table(predicate).is_some_and(|table| !table.is_empty()) {
                    self.set_role(id, Role::Believer(predicate), true);
                }
                if interface.pursues(predicate) {
                    self.set_role(id, Role::Pursuer(predicate), true);
                }
            }
        }
        let Some(goals) = &mut self[id].goals else { return };
        goals.unchecked.clear();
        for goal in goals.iter().map(|(goal, _)| GoalRef { holder: id, goal }).collect::<Vec<_>>() {
            self.mark_unchecked(goal);
            self.share_goal(goal);
        }
    }

    pub(crate) fn leave_scope(&mut self, id: InstanceId) {
        self.set_role(id, Role::Listener, false);
        for predicate in self[id].interface.clone().predicates() {
            for role in [Role::Believer(predicate), Role::Desirer(predicate), Role::Pursuer(predicate)] {
                self.set_role(id, role, false);
            }
            self.announce_any(self.topic(id, Topic::Pursuits), predicate);
        }
    }

    /// Enters a member in a list or strikes it out, and wakes whoever has read the list if that changes it.
    pub(crate) fn set_role(&mut self, id: InstanceId, role: Role, holds: bool) {
        let (root, source) = (self[id].scope_root, self.source(id));
        let mut list = std::mem::take(self.list(root, role));
        let changed = match (list.binary_search_by(|&other| self.order(self.id_of(other), id)), holds) {
            (Err(position), true) => {
                list.insert(position, source);
                true
            }
            (Ok(position), false) => list.remove(position) == source,
            _ => false,
        };
        *self.list(root, role) = list;
        match role {
            Role::Believer(predicate) if changed => self.announce_any(self.topic(root, Topic::Believers), predicate),
            Role::Desirer(predicate) if changed => self.announce_any(self.topic(root, Topic::Desirers), predicate),
            _ => {}
        }
    }

    fn list(&mut self, root: InstanceId, role: Role) -> &mut Vec<Source> {
        let Scope { predicates, listeners, .. } = &mut **self[root].scope.get_or_insert_default();
        match role {
            Role::Believer(predicate) => &mut predicates.get_or_insert_with(predicate, Sharers::default).believers,
            Role::Desirer(predicate) => &mut predicates.get_or_insert_with(predicate, Sharers::default).desirers,
            Role::Pursuer(predicate) => &mut predicates.get_or_insert_with(predicate, Sharers::default).pursuers,
            Role::Listener => listeners,
        }
    }
}
