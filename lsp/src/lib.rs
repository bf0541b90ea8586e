//! The language server. A language joins it by implementing [`Analysis`].
//!
//! This crate is internal to conatus and may change in any release.

pub mod agentspeak;
mod diagnostics;
mod language;
mod lines;
mod overlay;
pub mod plain;
mod project;
mod requests;
mod server;
mod transport;
pub mod two_apl;
mod uri;
mod workspace;

pub use language::{Analysis, Category, Completion, Edit, Fix, Highlight, Item, Kind, Language, Target};
pub use server::{Ending, serve};
pub use transport::serve_standard_streams;
