//! Terms as they are written, and the Prolog reader.
//!
//! Agent languages embed Prolog, so their parsers are built on the same [`Input`] and the parsers in [`term`].

mod clauses;
mod division;
mod error;
mod input;
mod literal;
mod node;
mod operators;
pub mod term;
mod token;

pub(crate) use clauses::read_term_with;
pub use clauses::{clauses, clauses_until, read_clauses, read_term};
pub use division::with_divisions;
pub use error::{Parsed, SyntaxError};
pub use input::{Input, Reader, closing, separated, token};
pub(crate) use literal::read_number;
pub use node::{Node, NodeKind};
pub use operators::{Associativity, Operator, Operators, is_agent_operator};
pub use token::{Dialect, TokenKind, is_bare_atom, scan};
