//! The conformance suite. Definitions and examples are numbered as in Cap, *Belief/Goal Sharing BDI Modules*.
//!
//! `docs/semantics.md` says which tests belong to which rule.

#![cfg(test)]

/// Runs up to a round, and snapshots the configuration before and after it.
macro_rules! transition {
    ($run:expr, $round:expr) => {
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!($run.transition($round));
        })
    };
}

mod actions;
mod activation;
mod beliefs;
mod communication;
mod configuration;
mod cycle;
mod documentation;
mod errors;
mod examples;
mod goal_rules;
mod goals;
mod harness;
mod instances;
mod platform;
mod repair;
mod scopes;
mod syntax;
mod variables;
