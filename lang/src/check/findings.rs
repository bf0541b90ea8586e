//! The findings so far, with what later checks need to know of them.

use conatus_kr_prolog::Functor;
use conatus_kr_prolog::hashing::FastSet;
use conatus_source::{Diagnostic, Severity, Span};

use crate::index::ModuleId;

#[derive(Debug, Default)]
pub(super) struct Findings {
    found: conatus_source::Findings,
    /// The predicates that a module does not share with another because one of the two lacks an entry.
    pub(super) unshared: FastSet<(ModuleId, Functor)>,
}

impl Findings {
    /// `explain` adds labels and hints. It is called only for a finding that will be shown.
    pub(super) fn add(&mut self, finding: Diagnostic, explain: impl FnOnce(Diagnostic) -> Diagnostic) {
        self.found.add(finding, explain);
    }

    pub(super) fn finish(self) -> Vec<Diagnostic> {
        self.found.finish()
    }
}

pub(super) fn finding(severity: Severity, code: &'static str, span: Span, message: String) -> Diagnostic {
    Diagnostic { severity, ..Diagnostic::error(code, message).at(span) }
}
