//! The inspector: a web page, served on loopback, that steps through a run in both directions. It knows no language.
//!
//! One thread owns the run. The others only speak HTTP, and pass it commands, which it takes between rounds.

mod breakpoints;
mod checkpoints;
mod controller;
mod guard;
mod http;
mod instance;
mod journal;
mod server;
mod timeline;
mod view;

pub(crate) use journal::Journal;
pub(crate) use server::Server;
pub(crate) use timeline::Timeline;
