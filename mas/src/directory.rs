//! The living agents, by name and in order.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::hashing::FastMap;

use crate::AgentId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Directory {
    /// With the position of the agent's dialect, which fits in what would be padding.
    entries: FastMap<Symbol, (AgentId, u32)>,
    dialects: Vec<Option<Symbol>>,
    /// By id. A dismissed agent leaves a gap.
    names: Vec<Option<Symbol>>,
}

impl Directory {
    #[inline]
    pub(crate) fn id(&self, name: Symbol) -> Option<AgentId> {
        self.entries.get(&name).map(|&(id, _)| id)
    }

    #[inline]
    pub(crate) fn dialect(&self, name: Symbol) -> Option<Option<Symbol>> {
        self.entries.get(&name).map(|&(_, dialect)| self.dialects[dialect as usize])
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = Symbol> {
        self.names.iter().flatten().copied()
    }

    pub(crate) fn is_living(&self, id: AgentId) -> bool {
        self.names[id.0 as usize].is_some()
    }

    pub(crate) fn add(&mut self, name: Symbol, dialect: Option<Symbol>) -> AgentId {
        let position = self.dialects.iter().position(|known| *known == dialect).unwrap_or_else(|| {
            self.dialects.push(dialect);
            self.dialects.len() - 1
        });
        let id = AgentId(self.names.len() as u32);
        self.entries.insert(name, (id, position as u32));
        self.names.push(Some(name));
        id
    }

    pub(crate) fn remove(&mut self, name: Symbol) -> Option<AgentId> {
        let (id, _) = self.entries.remove(&name)?;
        self.names[id.0 as usize] = None;
        Some(id)
    }

    /// Closes the gaps, and gives the new id for each old one.
    pub(crate) fn close_gaps(&mut self) -> Vec<Option<AgentId>> {
        let mut ids = (0..).map(AgentId);
        let new: Vec<_> = self.names.iter().map(|name| name.and_then(|_| ids.next())).collect();
        self.names.retain(Option::is_some);
        self.entries.values_mut().for_each(|(id, _)| *id = new[id.0 as usize].unwrap_or(*id));
        self.entries.shrink_to(self.names.len() * 2);
        new
    }
}
