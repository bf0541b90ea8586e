//! A module configuration (Definition 2).

use std::collections::BTreeMap;
use std::sync::Arc;

use conatus_kr_prolog::{Base, Symbol};
use conatus_source::Span;
use serde::{Deserialize, Serialize};

use crate::goal_base::GoalBase;
use crate::pursuit::Pursued;
use crate::scope::Scope;
use crate::{Atoms, Goal, GoalId, Interface};

slotmap::new_key_type! {
    /// An instance in one forest. It gets a new id whenever it moves, so an old one is never mistaken for it.
    pub struct InstanceId;
}

/// A module instance. `Mind` is its plans, events and stopping condition.
#[derive(Clone, Debug)]
pub struct Instance<Mind> {
    pub name: Symbol,
    pub mind: Mind,
    pub(crate) interface: Arc<Interface>,
    pub(crate) beliefs: Base,
    pub(crate) goals: Option<Box<GoalBase>>,
    pub(crate) pursued: Option<Box<Pursued>>,
    pub(crate) parent: Option<(InstanceId, Link)>,
    /// By their `arrival`.
    pub(crate) children: BTreeMap<u64, InstanceId>,
    /// Orders siblings by activation.
    pub(crate) arrival: u64,
    pub(crate) depth: u32,
    pub(crate) scope_root: InstanceId,
    /// Present in a scope root, once the scope has something to record.
    pub(crate) scope: Option<Box<Scope>>,
}

/// How an instance hangs on its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Link {
    /// Included by its parent's `Include:` section.
    Declared,
    Included,
    Secluded,
    /// Secluded by `execute`, which suspends the rest of the agent.
    Executed,
}

impl Link {
    pub fn shares(self) -> bool {
        matches!(self, Link::Declared | Link::Included)
    }
}

impl<Mind> Instance<Mind> {
    pub fn new(name: Symbol, interface: Arc<Interface>, beliefs: Base, mind: Mind) -> Self {
        Instance {
            name,
            mind,
            interface,
            beliefs,
            goals: None,
            pursued: None,
            parent: None,
            children: BTreeMap::new(),
            arrival: 0,
            depth: 0,
            scope_root: InstanceId::default(),
            scope: None,
        }
    }

    /// An instance outside any tree, with this one's beliefs, goals and pursuits.
    pub fn copy(&self, name: Symbol, mind: Mind) -> Self {
        let (goals, pursued) = (self.goals.clone(), self.pursued.clone());
        Instance { goals, pursued, ..Instance::new(name, self.interface.clone(), self.beliefs.clone(), mind) }
    }

    /// Gives a goal to an instance that is not yet in a forest.
    pub fn add_initial_goal(&mut self, atoms: Atoms, span: Span) {
        self.goals.get_or_insert_default().insert(atoms, span, false);
    }

    /// The basic belief base.
    pub fn beliefs(&self) -> &Base {
        &self.beliefs
    }

    /// The basic goal base, in order.
    pub fn goals(&self) -> impl Iterator<Item = (GoalId, &Goal)> {
        self.goals.iter().flat_map(|goals| goals.iter())
    }

    /// An own goal, and whether it is known not to be believed, as nothing has changed since it was checked.
    #[inline(always)]
    pub fn own_goal(&self, id: GoalId) -> Option<(&Goal, bool)> {
        let goals = self.goals.as_ref()?;
        Some((goals.get(id)?, goals.unchecked.is_empty() && !goals.has_been_struck))
    }

    #[inline]
    pub fn interface(&self) -> &Interface {
        &self.interface
    }

    pub fn parent(&self) -> Option<(InstanceId, Link)> {
        self.parent
    }

    /// In order of activation.
    pub fn children(&self) -> impl Iterator<Item = InstanceId> {
        self.children.values().copied()
    }

    /// Definition 16, sharing scope root. The top of an inactive tree counts as one.
    #[inline]
    pub fn scope_root(&self) -> InstanceId {
        self.scope_root
    }

    /// Grows with each instance that enters the forest.
    #[inline]
    pub fn arrival(&self) -> u64 {
        self.arrival
    }
}
