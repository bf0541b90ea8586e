//! What the checks know about scopes and instances, for tools that follow a name from one module to another.

use conatus_kr_prolog::Term;

use crate::analysis::Analysis;
use crate::index::{Index, ModuleId, Occurrence};
use crate::system::System;

/// It can be built from a system that loaded with errors. Every answer errs on the side of "it may".
#[derive(Debug)]
pub struct Sharing<'a>(Analysis<'a>);

impl<'a> Sharing<'a> {
    pub fn new(system: &'a System) -> Self {
        Self(Analysis::new(system))
    }

    pub fn index(&self) -> &Index<'a> {
        &self.0.index
    }

    /// The modules that an occurrence in `module` may be about. It is empty if they cannot all be known.
    pub fn subjects(&self, module: ModuleId, occurrence: &Occurrence) -> Vec<ModuleId> {
        self.0.subjects(module, occurrence)
    }

    /// Whether instances of the two can be in one scope.
    pub fn can_share(&self, one: ModuleId, other: ModuleId) -> bool {
        self.0.scopes.can_share(one, other)
    }

    /// Whether an entry of the module's interface unifies with the term.
    pub fn interfaces(&self, module: ModuleId, term: &Term) -> bool {
        self.0.interfaces(module, term)
    }
}
