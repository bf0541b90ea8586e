//! `undefined-action` and `wrong-arity`: an external action that a built-in environment does not have.

use conatus_kr_prolog::hashing::FastMap;
use conatus_source::did_you_mean;

use super::findings::finding;
use super::suggestions::shown;
use super::undefined_call::arguments;
use super::{Checker, Findings};
use crate::tree::StepKind;

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let environments = checker.analysis.system.environments.iter();
    let offered: FastMap<_, _> = environments
        .filter_map(|it| Some((it.name.symbol, (checker.actions)(&it.implementation.symbol.text())?)))
        .collect();
    for (module, _, step) in checker.analysis.index.steps() {
        let StepKind::External(external) = &step.kind else { continue };
        let environment = external.environment.symbol;
        let Some((actions, (name, given))) = offered.get(&environment).zip(external.action.functor()) else { continue };
        let name = name.text();
        if actions.contains(&(&*name, given.len())) {
            continue;
        }
        let (severity, span) = (checker.repairs.severity(module, Some(step)), external.action.span);
        if let Some(&(_, arity)) = actions.iter().find(|(known, _)| *known == name) {
            let message = format!("the action `{name}` takes {}, but is given {}", arguments(arity), given.len());
            let hint = "a variable for the result goes after the action, outside its brackets";
            findings.add(finding(severity, "wrong-arity", span, message), |found| match given.len() > arity {
                true => found.hint(hint),
                false => found.hint("add what is missing"),
            });
            continue;
        }
        let message = format!("`{}` has no action `{}`", shown(environment), shown(&name));
        let names = || actions.iter().map(|&(name, _)| name);
        findings.add(finding(severity, "undefined-action", span, message), |found| {
            match did_you_mean(&name, names()) {
                Some(near) => found.hint(format!("did you mean `{near}`?")),
                None => found.hint(format!("it has {}", names().collect::<Vec<_>>().join(", "))),
            }
        });
    }
}
