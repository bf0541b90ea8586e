//! Trees of module instances (Definition 3).

use std::cmp::Ordering;
use std::ops::{Index, IndexMut};

use conatus_kr_prolog::{SmallMap, Symbol};
use slotmap::SlotMap;

use crate::waking::Notice;
use crate::{Change, Instance, InstanceId, Link, Sleeper};
use conatus_kr_prolog::Watches;

/// The one tree of an agent, or all the inactive trees of a system.
///
/// Each agent owns its forest, so that agents can deliberate on different threads. Subtrees move between forests.
#[derive(Clone, Debug)]
pub struct Forest<Mind> {
    pub(crate) instances: SlotMap<InstanceId, Box<Instance<Mind>>>,
    pub(crate) watches: Option<Box<Watches<(InstanceId, Sleeper)>>>,
    pub(crate) notices: Vec<Notice>,
    #[allow(clippy::box_collection, reason = "few runs are traced, and every agent has a forest")]
    pub(crate) changes: Option<Box<Vec<Change>>>,
    pub(crate) version: u64,
    pub(crate) purpose: Purpose,
    /// Whether goals are checked after every update in their scope, and not only after their instance's own.
    pub(crate) scope_wide: bool,
    names: SmallMap<Symbol, InstanceId>,
    arrivals: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Active,
    Inactive,
}

/// Instances outside any forest, breadth first.
#[derive(Debug)]
pub struct Subtree<Mind> {
    pub(crate) members: Vec<Member<Mind>>,
}

#[derive(Debug)]
pub(crate) struct Member<Mind> {
    pub(crate) instance: Box<Instance<Mind>>,
    /// The position of its parent among the members.
    pub(crate) parent: Option<(usize, Link)>,
}

impl<Mind> Subtree<Mind> {
    pub fn new(top: Instance<Mind>) -> Self {
        Subtree { members: vec![Member { instance: Box::new(top), parent: None }] }
    }

    /// Adds a child to the member at `parent`. Members are added breadth first.
    pub fn push(&mut self, instance: Instance<Mind>, parent: usize, link: Link) {
        self.members.push(Member { instance: Box::new(instance), parent: Some((parent, link)) });
    }

    pub fn get(&self, position: usize) -> Option<&Instance<Mind>> {
        self.members.get(position).map(|member| &*member.instance)
    }
}

impl<Mind> Forest<Mind> {
    pub fn new(purpose: Purpose, scope_wide: bool) -> Self {
        Forest {
            instances: SlotMap::with_capacity_and_key(1),
            watches: None,
            notices: Vec::new(),
            changes: None,
            version: 0,
            purpose,
            scope_wide,
            names: SmallMap::default(),
            arrivals: 0,
        }
    }

    #[inline]
    pub fn get(&self, id: InstanceId) -> Option<&Instance<Mind>> {
        self.instances.get(id).map(Box::as_ref)
    }

    #[inline]
    pub fn get_mut(&mut self, id: InstanceId) -> Option<&mut Instance<Mind>> {
        self.instances.get_mut(id).map(Box::as_mut)
    }

    #[inline]
    pub fn named(&self, name: Symbol) -> Option<InstanceId> {
        self.names.get(&name).copied()
    }

    /// Grows with every change to a belief, a goal or a tree.
    #[inline]
    pub fn version(&self) -> u64 {
        self.version
    }

    /// An instance whose [`Instance::arrival`] is greater has come since this was read.
    #[inline]
    pub fn arrivals(&self) -> u64 {
        self.arrivals
    }

    /// The tops of all trees, in order of arrival.
    pub fn tops(&self) -> Vec<InstanceId> {
        let mut tops: Vec<_> = self.instances.keys().filter(|&id| self[id].parent.is_none()).collect();
        tops.sort_by_key(|&id| self[id].arrival);
        tops
    }

    /// Definition 3: an instance and its descendants, breadth first.
    pub fn descendants(&self, top: InstanceId) -> Vec<InstanceId> {
        self.linearise(top, |_| true)
    }

    /// Definition 17, sharing scope: the queryable descendants of the scope's root, breadth first.
    pub fn sharing_scope(&self, member: InstanceId) -> Vec<InstanceId> {
        self.linearise(self[member].scope_root, Link::shares)
    }

    /// An instance and the descendants that are reached through links of some kinds, breadth first.
    pub fn linearise(&self, top: InstanceId, follows: impl Fn(Link) -> bool) -> Vec<InstanceId> {
        let (mut found, mut visited) = (vec![top], 0);
        while let Some(&next) = found.get(visited) {
            let is_followed = |&child: &InstanceId| self[child].parent.is_some_and(|(_, link)| follows(link));
            found.extend(self[next].children().filter(is_followed));
            visited += 1;
        }
        found
    }

    pub fn is_within(&self, mut id: InstanceId, ancestor: InstanceId) -> bool {
        while let Some((parent, _)) = self[id].parent.filter(|_| self[id].depth > self[ancestor].depth) {
            id = parent;
        }
        id == ancestor
    }

    /// Breadth-first order within a tree. It needs no numbering, which every activation would have to redo.
    #[inline]
    pub fn order(&self, left: InstanceId, right: InstanceId) -> Ordering {
        let (mut left, mut right) = (&self[left], &self[right]);
        left.depth.cmp(&right.depth).then_with(|| {
            while let (Some((one, _)), Some((other, _))) = (left.parent, right.parent)
                && one != other
            {
                (left, right) = (&self[one], &self[other]);
            }
            left.arrival.cmp(&right.arrival)
        })
    }

    /// Hangs a subtree on a parent, or makes it a tree of its own. Gives its members' ids, breadth first.
    pub fn insert(&mut self, subtree: Subtree<Mind>, parent: Option<(InstanceId, Link)>) -> Vec<InstanceId> {
        let mut ids = Vec::with_capacity(subtree.members.len());
        for Member { mut instance, parent: inner } in subtree.members {
            let parent = inner.map(|(position, link)| (ids[position], link)).or(parent);
            self.arrivals += 1;
            (instance.parent, instance.arrival) = (parent, self.arrivals);
            instance.depth = parent.map_or(0, |(parent, _)| self[parent].depth + 1);
            let name = instance.name;
            let id = self.instances.insert(instance);
            self.names.insert_new(name, id);
            self[id].scope_root =
                parent.filter(|(_, link)| link.shares()).map_or(id, |(parent, _)| self[parent].scope_root);
            if let Some((parent, _)) = parent {
                let arrival = self.arrivals;
                self[parent].children.insert(arrival, id);
            }
            self.join_scope(id);
            ids.push(id);
        }
        self.version += 1;
        ids
    }

    /// Takes an instance out, with all its descendants.
    pub fn extract(&mut self, top: InstanceId) -> Subtree<Mind> {
        let (ids, scope_root) = (self.descendants(top), self[top].scope_root);
        // The other scopes leave whole, and nobody else has read them.
        for &id in ids.iter().filter(|_| scope_root != top) {
            if self[id].scope_root == scope_root {
                self.leave_scope(id);
            }
        }
        if let Some((parent, _)) = self[top].parent {
            let arrival = self[top].arrival;
            self[parent].children.remove(&arrival);
        }
        let (mut members, mut positions) = (Vec::with_capacity(ids.len()), SmallMap::default());
        for id in ids {
            let Some(mut instance) = self.instances.remove(id) else { continue };
            self.names.remove(&instance.name);
            self.announce_departure(instance.name);
            let parent = instance.parent.take().and_then(|(parent, link)| Some((*positions.get(&parent)?, link)));
            instance.children.clear();
            instance.scope = None;
            positions.insert_new(id, members.len());
            members.push(Member { instance, parent });
        }
        self.version += 1;
        Subtree { members }
    }
}

impl<Mind> Index<InstanceId> for Forest<Mind> {
    type Output = Instance<Mind>;

    #[inline(always)]
    fn index(&self, id: InstanceId) -> &Instance<Mind> {
        &self.instances[id]
    }
}

impl<Mind> IndexMut<InstanceId> for Forest<Mind> {
    #[inline(always)]
    fn index_mut(&mut self, id: InstanceId) -> &mut Instance<Mind> {
        &mut self.instances[id]
    }
}
