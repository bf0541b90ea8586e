//! Terms as they are written, and the Prolog reader.

mod node;

pub use node::{Node, NodeKind};
