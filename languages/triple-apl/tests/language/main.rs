//! 3APL programs, run on the scheduler alone.

#![cfg(test)]

mod arithmetic;
mod diagnostics;
mod harness;
mod mail;
mod plans;
mod rules;
