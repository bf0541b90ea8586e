//! 3APL: its syntax, its static checks and its deliberation cycle.
//!
//! Section numbers refer to the 3APL dissertation (University of Nottingham, 2021).
//! This crate is internal to conatus and may change in any release.

mod agent;
mod arithmetic;
mod check;
mod cycle;
mod insight;
mod library;
mod plan;
mod program;
mod substitution;
mod syntax;
mod write;

pub use agent::{DIALECT, agent};
pub use check::check;
pub use library::{common, from_common, is_native};
pub use program::Program;
pub use syntax::{parse, read_formula};
pub use write::write_formula;
