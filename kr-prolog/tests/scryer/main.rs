//! Scryer behind the solver, and as the check on it. The tests share one binary, and so their machines.

#![cfg(test)]

#[path = "../shared/answers.rs"]
mod answers;
mod loading;
mod support;

#[cfg(feature = "scryer")]
mod differential;
#[cfg(feature = "scryer")]
mod edge_cases;
#[cfg(feature = "scryer")]
mod generator;
#[cfg(feature = "scryer")]
mod queries;
