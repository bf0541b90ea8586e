//! A record of what changed, kept only while a run is traced.

use conatus_kr_prolog::{Symbol, Term};
use conatus_source::Span;

use crate::{Atoms, Forest, InstanceId};

#[derive(Clone, Debug)]
pub struct Change {
    pub kind: ChangeKind,
    pub instance: Symbol,
    /// The clause, or the conjuncts of the goal.
    pub atoms: Atoms,
    /// Where a goal was adopted.
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    Added,
    Removed,
    Adopted,
    Dropped,
    Achieved,
}

impl<Mind> Forest<Mind> {
    pub fn keep_changes(&mut self, wanted: bool) {
        if wanted {
            self.changes.get_or_insert_default();
        }
    }

    pub fn take_changes(&mut self) -> Vec<Change> {
        self.changes.as_deref_mut().map(std::mem::take).unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn note_change(&mut self, kind: ChangeKind, id: InstanceId, atoms: &[Term], span: Option<Span>) {
        if let Some(changes) = &mut self.changes {
            changes.push(Change { kind, instance: self.instances[id].name, atoms: atoms.into(), span });
        }
    }
}
