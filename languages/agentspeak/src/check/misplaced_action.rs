//! Internal actions that suspend their intention, where there is none to suspend.

use conatus_source::Findings;

use super::{Checker, saying};
use crate::library::agent::{ONLY_A_STEP, SUSPENDING};

pub(super) fn check(checker: &Checker<'_>, findings: &mut Findings) {
    for used in checker.indexes.iter().flat_map(|index| &index.queried_calls) {
        let name = used.functor.name;
        if SUSPENDING.contains(&&*name.text()) && !checker.setting.host_names.contains(&name) {
            checker.report(findings, "misplaced-action", used, |warning| {
                saying(warning, format!("`{name}` {ONLY_A_STEP}"))
                    .hint("make it a step, and test its result afterwards")
            });
        }
    }
}
