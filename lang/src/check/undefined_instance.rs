//! `undefined-instance`: the name of a module instance that no `create` or `clone` gives.

use super::findings::finding;
use super::suggestions::{near_name, shown};
use super::{Checker, Findings};

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let instances = &checker.analysis.instances;
    if instances.has_computed_names || instances.has_unknown_specifications {
        return;
    }
    for (module, _, step) in checker.analysis.index.steps() {
        let mut severity = None;
        for node in step.instances() {
            let Some((name, [])) = node.functor().filter(|&(name, _)| !instances.is_given(name)) else { continue };
            // A condition that does not hold stops no plan.
            let failing = Some(step).filter(|step| step.blocks().next().is_none());
            let severity = *severity.get_or_insert_with(|| checker.repairs.severity(module, failing));
            let message = format!("no instance is ever created under the name `{}`", shown(name));
            findings.add(finding(severity, "undefined-instance", node.span, message), |found| {
                let mut given: Vec<_> = instances.given_names().collect();
                given.sort_by_cached_key(|name| name.text());
                match near_name(name, given) {
                    Some(near) => found.hint(format!("did you mean `{near}`?")),
                    None => found.hint(format!("make it first, with `create(specification, {})`", shown(name))),
                }
            });
        }
    }
}
