//! AgentSpeak as Jason runs it (Bordini, Hübner and Wooldridge, *Programming Multi-Agent Systems in AgentSpeak using
//! Jason*).
//!
//! This crate is internal to conatus and may change in any release.

pub mod check;
mod agent;
mod beliefs;
pub mod common;
pub mod custom;
mod cycle;
mod failure;
mod insight;
pub mod library;
mod mind;
mod plans;
mod reasoning;
mod runtime;
pub mod loader;
pub mod persistence;
pub mod program;
pub mod project;
pub mod syntax;
pub mod term;
pub mod write;

use agent::Agent;
pub use runtime::{Blueprint, Runtime, Setup};
