//! `unused-interface-entry`: an entry through which nothing can ever pass.

use conatus_source::Severity;

use super::findings::finding;
use super::suggestions::{Near, shown};
use super::{Checker, Findings};
use crate::analysis::USES;
use crate::index::Role;

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let analysis = &checker.analysis;
    for (module, entry) in analysis.index.with_role(Role::InterfaceEntry) {
        let (term, Some(predicate)) = (&entry.pattern, entry.pattern.functor()) else { continue };
        let is_used_here = analysis.find(module, USES, term).is_some() || analysis.is_exposed(module);
        // An entry that only repeats what the modules below it share is common, and documents them.
        if findings.unshared.contains(&(module, predicate))
            || is_used_here && (analysis.scopes.is_open(module) || analysis.scopes.is_repeated(module))
            || analysis.partners(module, term).any(|other| is_used_here || analysis.find(other, USES, term).is_some())
        {
            continue;
        }
        let message = match is_used_here {
            true => {
                format!("no other module in the scope of `{}` interfaces `{}`", checker.name(module), shown(predicate))
            }
            false => format!("nobody uses the interface entry `{}`", shown(predicate)),
        };
        findings.add(finding(Severity::Warning, "unused-interface-entry", entry.span, message), |found| {
            let near = Near::among(&analysis.tables(module, USES).collect::<Vec<_>>(), term).filter(|_| !is_used_here);
            match near {
                Some(near) => near.explain(found, "is used"),
                None => found.hint("remove the entry, or use it in another module of the scope"),
            }
        });
    }
}
