//! The mistakes that let a system load, and then leave an agent silent.
//!
//! A finding is an error if a plan that reaches it is sure to be stuck, or a goal sure to be ignored. It is a warning
//! if the program can go on without that part, or if a PR-rule may repair the step.

mod empty_program;
mod findings;
mod hidden_rule;
mod missing_interface_entry;
mod never_adopted_goal;
mod never_held_belief;
mod repairs;
mod rule_terms;
mod suggestions;
mod unbound_variable;
mod undefined_action;
mod undefined_call;
mod undefined_environment;
mod undefined_instance;
mod unpursued_goal;
mod unsupplied_belief;
mod unused_interface_entry;

use conatus_source::Diagnostic;

use self::findings::Findings;
use self::repairs::Repairs;
use crate::analysis::Analysis;
use crate::index::ModuleId;
use crate::system::System;

/// Given what implements an environment, the name and the arity of each of its actions, if those are known.
pub type Actions = fn(&str) -> Option<&'static [(&'static str, usize)]>;

/// Checks a system that has loaded without errors. The findings are in the order of the files and their text.
pub fn check(system: &System, actions: Actions) -> Vec<Diagnostic> {
    let analysis = Analysis::new(system);
    let checker = Checker { repairs: Repairs::new(&analysis.index), analysis, actions };
    let checks = [
        empty_program::check,
        undefined_call::check,
        undefined_environment::check,
        undefined_action::check,
        undefined_instance::check,
        unbound_variable::check,
        hidden_rule::check,
        unpursued_goal::check,
        unsupplied_belief::check,
        never_adopted_goal::check,
        never_held_belief::check,
        // These two pass over the predicates for which those above have found an entry missing.
        missing_interface_entry::check,
        unused_interface_entry::check,
    ];
    let mut findings = Findings::default();
    checks.into_iter().for_each(|check| check(&checker, &mut findings));
    findings.finish()
}

#[derive(Debug)]
struct Checker<'a> {
    analysis: Analysis<'a>,
    repairs: Repairs,
    actions: Actions,
}

impl Checker<'_> {
    fn name(&self, module: ModuleId) -> String {
        suggestions::shown(self.analysis.index.modules[module].name)
    }
}
