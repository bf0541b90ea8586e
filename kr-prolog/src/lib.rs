//! Terms, the Prolog reader and writer, the clause store and the solver.
//!
//! This crate is internal to conatus and may change in any release.

pub mod symbol;
pub mod syntax;

pub use symbol::Symbol;
