//! The link between the nodes of a run, over NATS with JetStream.
//!
//! This crate is internal to conatus and may change in any release.
