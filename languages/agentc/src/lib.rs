//! AgentC: procedures over a set of facts, and rules on one current message.
//!
//! This crate is internal to conatus and may change in any release.

mod agent;
mod code;
mod compiler;
mod declarations;
mod insight;
mod lexer;
mod loader;
mod machine;
mod mail;
pub mod notation;
mod tokens;
mod value;

pub use agent::{DIALECT, Setup, agent};
pub use code::Program;
pub use loader::Loader;
