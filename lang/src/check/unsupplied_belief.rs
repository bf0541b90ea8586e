//! `unsupplied-belief`: a belief that is tested, but that no fact, rule, update, import or built-in can supply.

use conatus_kr_prolog::is_provided;
use conatus_source::Diagnostic;

use super::findings::finding;
use super::suggestions::{Near, shown};
use super::{Checker, Findings, missing_interface_entry};
use crate::analysis::{SUPPLIES, unifiable};
use crate::index::{ModuleId, Occurrence, Role};

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let analysis = &checker.analysis;
    for (module, test) in analysis.index.with_role(Role::BeliefTested) {
        let Some(predicate) = test.pattern.functor().filter(|&predicate| !is_provided(predicate)) else { continue };
        let subjects = analysis.subjects(module, test);
        if subjects.is_empty() || subjects.iter().any(|&subject| analysis.can_believe(subject, &test.pattern)) {
            continue;
        }
        let severity = checker.repairs.severity(module, test.origin.step.filter(|_| test.origin.is_awaited));
        if !missing_interface_entry::explains(checker, findings, &subjects, test, severity) {
            let message = format!("nothing can supply the belief `{}` that is tested here", shown(predicate));
            let found = finding(severity, "unsupplied-belief", test.span, message);
            findings.add(found, |found| explain(checker, subjects[0], test, found));
        }
    }
}

fn explain(checker: &Checker, module: ModuleId, test: &Occurrence, found: Diagnostic) -> Diagnostic {
    let (analysis, term) = (&checker.analysis, &test.pattern);
    if let Some(span) = analysis.find(module, &[Role::BeliefRenewed], term) {
        let found = found.label(span, "this is added only where there is such a belief already");
        return found.hint("give it a first value under `Beliefs:`");
    }
    let near = Near::in_scope(analysis, module, SUPPLIES, term);
    let mut additions = analysis.index.modules[module].occurrences.iter().filter(|it| SUPPLIES.contains(&it.role));
    if !matches!(near, Some(Near::Arguments(..)))
        && let Some(update) = additions.find_map(|it| it.origin.update.filter(|_| unifiable(&it.pattern, term)))
    {
        return found.label(update.head.span, "this update could add it").hint("call the update from a plan");
    }
    match near {
        Some(near) => near.explain(found, "is supplied"),
        None => missing_interface_entry::out_of_scope(checker, found, SUPPLIES, test)
            .hint("add a fact, a rule or an update for it; if it is meant to be absent, declare it with `:- dynamic`"),
    }
}
