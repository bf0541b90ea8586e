//! The syntax of 2APL programs and systems: tree, parser, loader and static checks.
//!
//! This crate is internal to conatus and may change in any release.

mod analysis;
mod check;
pub mod documentation;
pub mod format;
pub mod graph;
pub mod index;
mod interface_page;
mod loader;
pub mod markdown;
mod names;
mod parser;
pub mod sharing;
pub mod system;
pub mod system_file;
pub mod tree;
mod validate;
mod walk;

pub use check::{Actions, check};
pub use interface_page::interface_page;
pub use loader::{Loader, ParseCache};
pub use parser::{parse_beliefs, parse_program};
