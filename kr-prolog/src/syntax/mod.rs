//! Terms as they are written, and the Prolog reader.
//!
//! Agent languages embed Prolog, so their parsers are built on the same [`Input`] and the parsers in [`term`].

mod clauses;
mod error;
mod input;
mod literal;
mod node;
mod operators;
pub mod term;
mod token;

pub use clauses::{clauses, read_clauses, read_term};
pub use error::{Parsed, SyntaxError};
pub use input::{Input, Reader, closing, separated, token};
pub use node::{Node, NodeKind};
pub use operators::{Associativity, Operator, Operators};
pub use token::{Dialect, TokenKind, is_bare_atom};

/// Runs a recursive step, on a fresh piece of stack if this one is nearly full.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
