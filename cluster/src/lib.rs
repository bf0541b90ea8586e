//! The link between the nodes of a run, over NATS with JetStream.
//!
//! A run has one stream, which keeps all that each node has sent to each other until the run ends. A node that is
//! started again runs from the beginning on what the stream has for it, and sends only what the stream lacks.
//!
//! This crate is internal to conatus and may change in any release.

mod broker;
mod channel;
mod claim;
mod connection;
mod inbox;
mod joining;
mod pulse;
mod stream;
mod terms;

use std::fmt::Display;
use std::time::Duration;

pub use broker::Broker;
use conatus_mas::Seat;
pub use connection::Connection;
pub use terms::Terms;

/// Of all that passes between nodes: the subjects, the pieces, and the frames inside them.
const WIRE_VERSION: u8 = 1;
// The codes of the faults after which the run can go on in another process.
/// The node has been started again, and does not do what it did before.
const DIVERGED: &str = "diverged";
/// The node is, or has become, another process.
pub const TAKEN: &str = "node-taken";
/// The node has given up on the broker.
pub const OUT_OF_REACH: &str = "broker-away";
/// A longer wait is announced, so that a node never seems to hang.
const NOTICEABLE: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub struct Settings {
    pub broker: Broker,
    /// Letters, digits, `-` and `_`.
    pub run_id: String,
    pub seat: Seat,
    /// How long a node or the broker may stay away.
    pub timeout: Duration,
    /// How long the broker may take to answer for the first time.
    pub first_contact: Duration,
    /// Whether a person has asked this node to end the run.
    pub is_interrupted: fn() -> bool,
    /// Shows a line to a person.
    pub remark: fn(&str),
}

impl Settings {
    fn announce_wait(&self, awaited: impl Display) {
        (self.remark)(&format!("note: waiting up to {} s for {awaited}\n", self.timeout.as_secs_f64()));
    }
}

type Result<T> = std::result::Result<T, conatus_source::Diagnostic>;
