//! A service that lives on one node, and that agents may consult at any point of a cycle.
//!
//! Nobody can tell beforehand which cycle will, so in such a system every turn waits for its place in the order.

use conatus_source::Diagnostic;

use super::frame::Frame;
use super::{Link, Node, malformed};

/// Answers a question from another node, unless it is malformed. Every node has one, or none has.
pub type Consultant = Box<dyn Fn(&[u8]) -> Option<Vec<u8>> + Send>;

/// Only for an agent in its turn.
pub fn consult(link: &dyn Link, home: Node, question: Vec<u8>) -> Result<Vec<u8>, Diagnostic> {
    link.send(vec![(home, Frame::Question(question).encode())])?;
    match Frame::decode(&link.receive(home)?) {
        Some(Frame::Parcel(answer)) => Ok(answer),
        _ => Err(malformed(home, "a frame that answers no question")),
    }
}
