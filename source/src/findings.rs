//! What static checks have found so far, each once and within a bound.

use std::collections::{HashMap, HashSet};

use crate::{Diagnostic, Span};

/// Of one code and severity. Nobody reads more, and the search for a hint is not cheap.
const MOST_FINDINGS: usize = 50;

#[derive(Debug, Default)]
pub struct Findings {
    diagnostics: Vec<Diagnostic>,
    places: HashSet<(&'static str, Span, u64)>,
    counts: HashMap<(&'static str, bool), usize>,
}

impl Findings {
    /// `explain` adds labels and hints. It is called only for a finding that will be shown.
    pub fn add(&mut self, finding: Diagnostic, explain: impl FnOnce(Diagnostic) -> Diagnostic) {
        self.add_about(0, finding, explain);
    }

    /// Like [`Self::add`], where one place can have a finding about each of several subjects.
    pub fn add_about(&mut self, subject: u64, finding: Diagnostic, explain: impl FnOnce(Diagnostic) -> Diagnostic) {
        if finding.span.is_none_or(|span| self.places.insert((finding.code, span, subject))) {
            let count = self.counts.entry((finding.code, finding.is_error())).or_default();
            *count += 1;
            if *count <= MOST_FINDINGS {
                self.diagnostics.push(explain(finding));
            }
        }
    }

    /// In the order of the files and their text.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        let left_out: usize = self.counts.values().map(|count| count.saturating_sub(MOST_FINDINGS)).sum();
        if left_out > 0 {
            let message = format!("further findings of the kinds above are not shown: {left_out}");
            self.diagnostics.push(Diagnostic::warning("too-many-findings", message));
        }
        self.diagnostics
    }
}
