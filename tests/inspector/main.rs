//! Tests of `conatus inspect`, each against a server that it starts on loopback.

#![cfg(test)]

mod browser;
mod guards;
mod opening;
mod page;
mod questions;
mod support;
mod travel;
