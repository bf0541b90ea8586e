//! The server as an editor sees it, over a connection in memory.

#![cfg(test)]

mod agentspeak;
mod diagnostics;
mod editing;
mod editor;
mod navigation;
mod protocol;
mod reading;
