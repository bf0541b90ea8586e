//! A multi-agent system that knows no language: agents, environments, mail, the clock and the scheduler.
//!
//! This crate is internal to conatus and may change in any release.

mod absent;
mod agent;
mod begun;
mod cluster;
mod cue;
mod directory;
mod ending;
mod environment;
mod extensions;
mod introspection;
mod mail;
mod parallel;
mod percepts;
mod picture;
mod population;
mod schedule;
mod services;
mod shared;
mod snapshot;
mod system;
mod trace;
mod turn;

pub use absent::Absent;
pub use agent::{Agent, AgentId, AgentState, Cycle, ModuleState, Waiting};
pub use cluster::{Consultant, Courier, Link, Membership, Node, Seat, consult, distant_environment, malformed};
pub use cue::Cue;
pub use environment::{Effects, Environment, Refusal};
pub use extensions::Extensions;
pub use introspection::{
    Answers, Attitude, Change, Explanation, Formula, Introspect, Lens, ModuleView, PlanView, Question, STAND_IN,
};
pub use mail::{Event, Mail, Message, Percepts};
pub use percepts::PerceptStore;
pub use picture::{Figure, Picture, Shape, Tool};
pub use schedule::ROUND_MICROSECONDS;
pub use services::SERVICE_DIRECTORY;
pub use shared::{Holder, Shared, Topic};
pub use snapshot::Snapshot;
pub use system::{Progress, Round, Settings, System};
pub use trace::{Cause, Effect, EffectKind, Envelope, PlanMark, Traced, Transition};
pub use turn::{Post, Turn};

type Hasher = std::hash::BuildHasherDefault<conatus_kr_prolog::hashing::WordHasher>;

/// A map whose order depends on what was done to it, and not on hashes.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, Hasher>;
pub type OrderedSet<K> = indexmap::IndexSet<K, Hasher>;
