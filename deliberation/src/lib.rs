//! The plans, rules and deliberation cycle of 2APL, with one function for each transition rule.
//!
//! Definitions and chapters are those of Cap, *Belief/Goal Sharing BDI Modules*.
//! This crate is internal to conatus and may change in any release.

mod actions;
mod agenda;
mod agent;
mod cycle;
mod introspection;
mod mind;
mod plan;
mod program;
mod report;
mod runtime;
mod travel;

pub use report::inactive_instances;
pub use runtime::Runtime;
pub use travel::courier;
