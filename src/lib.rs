//! A fast, repeatable runtime for BDI agent programs.
//!
//! Load a [`System`] from files or from texts, then run it or step it. The same programs, [`Options`] and seed give
//! the same run on any number of threads. Time is virtual, so nothing here sleeps.
//!
//! ```
//! use conatus::{Ending, Options, System};
//!
//! let files = [
//!     ("pair.mas", "ann : asker  bob : helper"),
//!     ("asker.2apl", "Plans: send(bob, request, greet(ann))"),
//!     ("helper.2apl", "PC-rules: message(_, request, _, _, greet(Name)) <- true | print(hello(Name))"),
//! ];
//! let mut system = System::from_texts("pair.mas", files, &Options::new().seed(7))?;
//! assert_eq!(system.run(), Ending::Idle);
//! assert_eq!(system.take_output(), "[bob] hello(ann)\n");
//! # Ok::<(), conatus::LoadError>(())
//! ```
//!
//! Between rounds a host can change and query agents, send them messages, and add and remove them. See
//! [`System::believe`], [`System::query`] and [`System::add_agent`].
//!
//! Where Jason would load a Java class, a host supplies an [`Environment`], an [`InternalAction`], a [`Function`] or an
//! [`AgentClass`]. They exchange [`Term`]s with the agents.

#![warn(missing_docs)]
// Some of the private parts serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod dump;
mod environments;
mod host;
mod insight;
#[cfg(feature = "cli")]
mod inspector;
mod languages;
mod options;
mod outside;
mod overlay;
mod placement;
mod population;
mod reports;
mod steering;
mod summary;
mod switchboard;
mod system;
mod term;

pub use diagnostic::{Diagnostic, LoadError};
pub use host::{AgentClass, Environment, Function, HostError, InternalAction, Mind, Scene, Setup, Shape};
pub use options::{Options, Semantics};
pub use steering::InputError;
pub use system::{Ending, System};
pub use term::{Term, TermError};
