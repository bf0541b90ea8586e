//! Tests on generated programs.
//!
//! `CONATUS_SEEDS=0..10000 cargo test --test generated` runs other seeds than the usual few. A failure is reported as
//! a shrunken program; once it is mended, that program belongs in `regressions`.

#![cfg(test)]

mod agentspeak;
mod agreement;
mod campaign;
mod generator;
mod invariance;
mod model;
mod nodes;
mod regressions;
mod shrink;
mod term;
mod text;
mod tree;
