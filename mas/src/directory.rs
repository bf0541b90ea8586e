//! The living agents, by name and in order.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::hashing::FastMap;

use crate::{AgentId, Node};

#[derive(Clone, Debug, Default)]
pub(crate) struct Directory {
    /// With the position of the agent's dialect, which fits in what would be padding.
    entries: FastMap<Symbol, (AgentId, u32)>,
    /// Each with the number of its living agents.
    dialects: Vec<(Option<Symbol>, usize)>,
    /// By id. A dismissed agent leaves a gap.
    names: Vec<Option<Symbol>>,
    /// By id, the node of each agent that is not this one's.
    homes: Vec<Option<Node>>,
    /// How many of the living have one.
    absent: usize,
}

impl Directory {
    #[inline]
    pub(crate) fn id(&self, name: Symbol) -> Option<AgentId> {
        self.entries.get(&name).map(|&(id, _)| id)
    }

    #[inline]
    pub(crate) fn dialect(&self, name: Symbol) -> Option<Option<Symbol>> {
        self.entries.get(&name).map(|&(_, dialect)| self.dialects[dialect as usize].0)
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = Symbol> {
        self.names.iter().flatten().copied()
    }

    /// Whether any living agent has common terms.
    pub(crate) fn has_common_terms(&self) -> bool {
        self.dialects.iter().any(|&(dialect, living)| dialect.is_none() && living > 0)
    }

    pub(crate) fn present_count(&self) -> usize {
        self.len() - self.absent
    }

    /// Whether it lives, and on this node.
    pub(crate) fn is_present(&self, id: AgentId) -> bool {
        self.names[id.0 as usize].is_some() && self.home(id).is_none()
    }

    #[inline]
    pub(crate) fn home(&self, id: AgentId) -> Option<Node> {
        self.homes[id.0 as usize]
    }

    /// The id may be any number.
    pub(crate) fn is_at(&self, id: AgentId, node: Node) -> bool {
        self.homes.get(id.0 as usize) == Some(&Some(node))
    }

    pub(crate) fn add(&mut self, name: Symbol, dialect: Option<Symbol>, home: Option<Node>) -> AgentId {
        let position = self.dialects.iter().position(|(known, _)| *known == dialect).unwrap_or_else(|| {
            self.dialects.push((dialect, 0));
            self.dialects.len() - 1
        });
        self.dialects[position].1 += 1;
        self.absent += usize::from(home.is_some());
        let id = AgentId(self.names.len() as u32);
        self.entries.insert(name, (id, position as u32));
        self.names.push(Some(name));
        self.homes.push(home);
        id
    }

    pub(crate) fn remove(&mut self, name: Symbol) -> Option<AgentId> {
        let (id, dialect) = self.entries.remove(&name)?;
        self.dialects[dialect as usize].1 -= 1;
        self.absent -= usize::from(self.home(id).is_some());
        self.names[id.0 as usize] = None;
        Some(id)
    }

    /// Closes the gaps, and gives the new id for each old one.
    pub(crate) fn close_gaps(&mut self) -> Vec<Option<AgentId>> {
        let mut ids = (0..).map(AgentId);
        let new: Vec<_> = self.names.iter().map(|name| name.and_then(|_| ids.next())).collect();
        self.homes = self.homes.iter().zip(&new).filter_map(|(home, id)| id.map(|_| *home)).collect();
        self.names.retain(Option::is_some);
        self.entries.values_mut().for_each(|(id, _)| *id = new[id.0 as usize].unwrap_or(*id));
        self.entries.shrink_to(self.names.len() * 2);
        new
    }
}
