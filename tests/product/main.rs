//! Tests of conatus as people use it. They share one binary, because each binary costs link time.

#![cfg(test)]

mod agentc;
mod agentspeak_commands;
mod agentspeak_tables;
mod blockworld;
mod cases;
mod check;
#[cfg(unix)]
mod cluster;
mod doc;
mod examples;
mod format;
mod host;
mod library;
mod limits;
mod lsp;
mod manual;
mod messages;
mod mixed;
mod mst;
mod new;
mod population;
#[cfg(unix)]
mod protocol;
mod repl;
mod ring;
mod run;
#[cfg(feature = "scryer")]
mod scryer;
mod silence;
mod slips;
mod steering;
mod support;
mod testing;
mod tracing;
mod triple_apl;
mod tutorial;
mod why;
