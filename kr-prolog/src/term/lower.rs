//! From terms as they are written to terms with numbered variables.

use super::Term;
use crate::arithmetic::Number;
use crate::syntax::{Node, NodeKind};
use crate::{SmallMap, Symbol, deep};

/// The variables of one clause or rule, numbered in order of appearance.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    slots: SmallMap<Symbol, usize>,
    names: Vec<Option<Symbol>>,
    /// The slots of the variables that have occurred more than once.
    repeated: SmallMap<usize, ()>,
}

impl Variables {
    pub fn lower(&mut self, node: &Node) -> Term {
        match &node.kind {
            NodeKind::Variable(name) => Term::Variable(self.slot(*name)),
            NodeKind::Anonymous => {
                self.names.push(None);
                Term::Variable(self.names.len() - 1)
            }
            NodeKind::Atom { name, .. } => Term::Atom(*name),
            NodeKind::Integer(value) => Term::Integer(*value),
            NodeKind::Big(value) => Term::Big(value.clone()),
            NodeKind::Float(value) => Number::from_float(value.clamp(f64::MIN, f64::MAX)).into(),
            NodeKind::Compound { name, arguments, .. } => Term::structure(*name, self.lower_all(arguments)),
            NodeKind::List { items, tail } => {
                let items = self.lower_all(items);
                Term::list_with_tail(items, tail.as_ref().map_or(Term::NIL, |tail| deep(|| self.lower(tail))))
            }
        }
    }

    pub fn lower_all(&mut self, nodes: &[Node]) -> Vec<Term> {
        deep(|| nodes.iter().map(|node| self.lower(node)).collect())
    }

    pub fn occurs_once(&self, slot: usize) -> bool {
        !self.repeated.contains(&slot)
    }

    pub fn slot(&mut self, name: Symbol) -> usize {
        if let Some(&slot) = self.slots.get(&name) {
            self.repeated.insert_new(slot, ());
        }
        *self.slots.get_or_insert_with(name, || {
            self.names.push(Some(name));
            self.names.len() - 1
        })
    }

    /// The name of each slot. An anonymous variable has none.
    pub fn names(&self) -> &[Option<Symbol>] {
        &self.names
    }
}
