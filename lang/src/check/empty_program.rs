//! `empty-program`: an agent whose file holds no section, as a failed save or export leaves it.

use conatus_source::Severity;

use super::findings::finding;
use super::{Checker, Findings};

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let system = checker.analysis.system;
    for agent in system.agents.iter().filter(|it| system.specifications[it.specification].contents().next().is_none()) {
        let message = format!("the program `{}` is empty", checker.name(agent.specification.0 as usize));
        findings.add(finding(Severity::Warning, "empty-program", agent.name.span, message), |found| {
            found.hint("its agent does nothing; if the file should hold more, save it again")
        });
    }
}
