//! AgentSpeak as Jason runs it (Bordini, Hübner and Wooldridge, *Programming Multi-Agent Systems in AgentSpeak using
//! Jason*).
//!
//! This crate is internal to conatus and may change in any release.

pub mod check;
pub mod common;
pub mod loader;
pub mod persistence;
pub mod program;
pub mod project;
pub mod syntax;
pub mod term;
pub mod write;
