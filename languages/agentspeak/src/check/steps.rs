//! Steps that go to the environment, though there is none or they were not meant to.

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Symbol, Term};
use conatus_source::{Diagnostic, Findings};

use super::{Checker, Role, saying};
use crate::library;
use crate::term::Trigger;

pub(super) fn check(checker: &Checker<'_>, findings: &mut Findings) {
    let setting = checker.setting;
    let lacks_environment = setting.agents.is_some() && !setting.has_environment;
    for index in &checker.indexes {
        for &(step, place) in &index.formula_steps {
            let hint = match step {
                Term::Atom(Symbol::TRUE) => "only as the first step does `true` mean nothing; remove it",
                Term::Atom(_) => "write `.fail` to make the plan fail",
                _ => "to test a formula, write `?` before it",
            };
            let warning = Diagnostic::warning("formula-as-action", "this step goes to the environment as an action");
            findings.add(warning.at(place), |warning| warning.hint(hint));
        }
        let goals: FastSet<_> = index.with_role(Role::Handled(Trigger::AddGoal)).map(|used| used.functor).collect();
        for used in index.with_role(Role::Action).filter(|_| lacks_environment) {
            checker.report(findings, "undefined-environment", used, |warning| {
                let (functor, dotted) = (used.functor, format!(".{}", used.functor.name));
                let hint = match library::names().any(|(name, _)| name == dotted) {
                    _ if goals.contains(&functor) => format!("did you mean the goal `!{}`?", functor.name),
                    true => format!("did you mean the internal action `{dotted}`?"),
                    false => "name one after `environment:` in the project".to_owned(),
                };
                saying(warning, format!("there is no environment for the action `{functor}`")).hint(hint)
            });
        }
    }
}
