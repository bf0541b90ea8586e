//! Mental state transformers, after Novák and Dix, *Adding structure to agent programming languages*.
//!
//! A program is parsed, expanded to core rules, and compiled once for all its agents. The mental state is a Prolog
//! database.
//!
//! This crate is internal to conatus and may change in any release.

mod agent;
mod choice;
mod core_rule;
mod effects;
mod expansion;
mod insight;
mod names;
mod parser;
mod program;
mod trace;
mod tree;
mod update;
mod why_not;

pub use agent::Agent;
pub use parser::check_syntax;
pub use program::Program;
