//! `never-held-belief`: the removal of a belief whose predicate nothing in the scope supplies.

use conatus_kr_prolog::hashing::FastSet;
use conatus_source::Severity;

use super::findings::finding;
use super::suggestions::{Near, shown};
use super::{Checker, Findings};
use crate::analysis::SUPPLIES;
use crate::index::Role;

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let analysis = &checker.analysis;
    // Updates come in pairs of which a program may call only one, and a test of the belief has a finding of its own.
    let mentions =
        analysis.index.occurrences().filter(|(_, it)| SUPPLIES.contains(&it.role) || it.role == Role::BeliefTested);
    let mentioned: FastSet<_> = mentions.map(|(module, it)| (module, it.pattern.functor())).collect();
    for (module, removal) in analysis.index.with_role(Role::BeliefRemoved) {
        let term = &removal.pattern;
        let Some(predicate) = term.functor().filter(|&it| !mentioned.contains(&(module, Some(it)))) else { continue };
        let subjects = analysis.subjects(module, removal);
        if subjects.is_empty() || subjects.iter().any(|&subject| analysis.in_scope(subject, SUPPLIES, term)) {
            continue;
        }
        let message = format!("this removes nothing, because nothing supplies the belief `{}`", shown(predicate));
        findings.add(finding(Severity::Warning, "never-held-belief", removal.span, message), |found| {
            match Near::in_scope(analysis, subjects[0], SUPPLIES, term) {
                Some(near) => near.explain(found, "is supplied"),
                None => found.hint("leave it out, or name the belief as it was added"),
            }
        });
    }
}
