//! Terms, the Prolog reader and writer, the clause store and the solver.
//!
//! This crate is internal to conatus and may change in any release.

mod arithmetic;
mod bindings;
mod context;
mod error;
pub mod hashing;
mod journal;
mod knowledge;
mod native;
pub mod query;
mod random;
mod scryer;
mod solver;
mod stopwatch;
mod store;
pub mod symbol;
pub mod syntax;
mod term;
mod watches;

pub use arithmetic::{Number, functions};
pub use bindings::{Bindings, Mark, Renaming};
pub use context::{Context, Read};
pub use error::{Cause, Error, Result};
pub use hashing::SmallMap;
pub use journal::{Changes, Journal};
pub use knowledge::{Exporters, Knowledge, Performed, Performer, Source};
pub use native::{Native, Relation};
pub use query::Query;
pub use random::Random;
pub use scryer::Library;
pub use solver::{is_library_provided, is_protected, is_provided, is_term_test, predicates};
pub use stopwatch::{Clock, Stopwatch, Tally};
pub use store::{Base, Cursor, Departures, End, Entry, Key, Place, Program, Stored, Table, changeable};
pub use symbol::Symbol;
pub use term::{Big, Compound, Float, Functor, Term, Variables, Written, abridge, is_string, string, string_text};
pub use watches::{Ticket, Watches};

/// Runs one level of a recursion whose depth a program controls, on a further stack if this one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
