//! AgentSpeak as Jason runs it (Bordini, Hübner and Wooldridge, *Programming Multi-Agent Systems in AgentSpeak using
//! Jason*).
//!
//! This crate is internal to conatus and may change in any release.

pub mod common;
pub mod program;
pub mod term;
pub mod write;
