//! Source files as people save them, positions in them, and the one diagnostic type.
//!
//! This crate is internal to conatus and may change in any release.

mod diagnostic;
mod span;

pub use diagnostic::{Diagnostic, Label, Severity};
pub use span::{FileId, Span};
