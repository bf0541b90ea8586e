//! AgentSpeak as Jason runs it (Bordini, Hübner and Wooldridge, *Programming Multi-Agent Systems in AgentSpeak using
//! Jason*).
//!
//! This crate is internal to conatus and may change in any release.

mod agent;
mod beliefs;
pub mod check;
pub mod common;
mod creation;
pub mod custom;
mod cycle;
mod failure;
mod insight;
pub mod library;
pub mod loader;
mod mind;
pub mod persistence;
mod plans;
pub mod program;
pub mod project;
mod reasoning;
mod runtime;
pub mod syntax;
pub mod term;
pub mod write;

use agent::Agent;
pub use runtime::{Blueprint, Runtime, Setup};
