//! Source files as people save them, positions in them, and the one diagnostic type.
//!
//! This crate is internal to conatus and may change in any release.

mod characters;
mod decode;
mod diagnostic;
mod disk;
mod files;
mod findings;
mod limits;
mod locate;
mod lock;
mod reason;
mod render;
mod report;
mod respace;
mod shared_sources;
mod sources;
mod span;
mod storage;
mod suggest;

pub use characters::{excerpt, is_layout, printable, stray_character};
pub use decode::{WrongKind, decode};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use disk::Disk;
pub use files::{Files, MemoryFiles};
pub use findings::Findings;
pub use limits::{Limit, Limits};
pub use locate::{Located, locate, missing_file};
pub use lock::lock;
pub use reason::reason;
pub use report::{Place, Report, ReportLabel};
pub use respace::respace;
pub use shared_sources::SharedSources;
pub use sources::{Position, Sources};
pub use span::{FileId, Span};
pub use storage::{NoStorage, Storage};
pub use suggest::did_you_mean;
