//! The findings so far, each once and within a bound.

use conatus_kr_prolog::Functor;
use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_source::{Diagnostic, Severity, Span};

use crate::index::ModuleId;

/// Of one code and severity. Nobody reads more, and the search for a hint is not cheap.
const MOST_FINDINGS: usize = 50;

#[derive(Debug, Default)]
pub(super) struct Findings {
    diagnostics: Vec<Diagnostic>,
    places: FastSet<(&'static str, Span)>,
    counts: FastMap<(&'static str, bool), usize>,
    /// The predicates that a module does not share with another because one of the two lacks an entry.
    pub(super) unshared: FastSet<(ModuleId, Functor)>,
}

impl Findings {
    /// `explain` adds labels and hints. It is called only for a finding that will be shown.
    pub(super) fn add(&mut self, finding: Diagnostic, explain: impl FnOnce(Diagnostic) -> Diagnostic) {
        if finding.span.is_none_or(|span| self.places.insert((finding.code, span))) {
            let count = self.counts.entry((finding.code, finding.is_error())).or_default();
            *count += 1;
            if *count <= MOST_FINDINGS {
                self.diagnostics.push(explain(finding));
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        let left_out: usize = self.counts.values().map(|count| count.saturating_sub(MOST_FINDINGS)).sum();
        if left_out > 0 {
            let message = format!("further findings of the kinds above are not shown: {left_out}");
            self.diagnostics.push(Diagnostic::warning("too-many-findings", message));
        }
        self.diagnostics
    }
}

pub(super) fn finding(severity: Severity, code: &'static str, span: Span, message: String) -> Diagnostic {
    Diagnostic { severity, ..Diagnostic::error(code, message).at(span) }
}
