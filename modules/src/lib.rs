//! Module instances and their trees, interfaces, sharing scopes, and extended belief and goal bases.
//!
//! Definitions are those of Cap, *Belief/Goal Sharing BDI Modules*. This crate knows nothing of plans or rules.
//! It is internal to conatus and may change in any release.

mod beliefs;
mod changes;
mod extended_goals;
mod forest;
mod goal_base;
mod goals;
mod instance;
mod interface;
mod packing;
mod pursuit;
mod scope;
mod waking;

pub use beliefs::Extended;
pub use changes::{Change, ChangeKind};
pub use conatus_kr_prolog::Ticket;
pub use extended_goals::{GoalQuery, GoalRef, literals};
pub use forest::{Forest, Purpose, Subtree};
pub use goal_base::{Atoms, Goal, GoalId};
pub use goals::{Dropping, Struck};
pub use instance::{Instance, InstanceId, Link};
pub use interface::{Interface, unifiable};
pub use packing::Packed;
pub use waking::{Notice, Sleeper, Topic};
