//! The syntax of 2APL programs and systems: tree, parser, loader and static checks.
//!
//! This crate is internal to conatus and may change in any release.

pub mod system;
pub mod tree;
