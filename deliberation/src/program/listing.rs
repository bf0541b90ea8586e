//! `unlistable-import`: an import that a rule run by Scryer needs in advance, and that its exporter cannot list.

use conatus_source::Diagnostic;

use super::Specification;

/// It is a warning, because the two modules may never share a scope.
pub(crate) fn check(specifications: &[Specification]) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for importer in specifications {
        let listed = importer.beliefs.listed_for_scryer().into_iter();
        for (predicate, rule) in listed.filter(|(predicate, _)| importer.interface.mentions(*predicate)) {
            let others = specifications.iter().filter(|&other| !std::ptr::eq(other, importer));
            let mut exporters = others.filter(|other| other.interface.mentions(predicate));
            if let Some((clause, reason)) = exporters.find_map(|it| it.beliefs.obstacle_to_listing(predicate)) {
                let message = format!("the import `{predicate}` cannot be listed in advance, as this rule needs");
                let hint = "Scryer runs this rule; ask for the import in a guard or a test, and pass its answer in";
                diagnostics
                    .push(Diagnostic::warning("unlistable-import", message).at(rule).label(clause, reason).hint(hint));
            }
        }
    }
    diagnostics
}
