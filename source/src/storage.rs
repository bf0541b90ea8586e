//! The one way to the files that a run saves.

use std::io::{self, ErrorKind};
use std::path::Path;

/// Where a run saves files, such as an agent's beliefs. The core crates write through this trait alone.
pub trait Storage: Send + Sync {
    /// Whatever happens meanwhile, the file holds either what it held before or all of `bytes`.
    fn save(&self, path: &Path, bytes: &[u8]) -> io::Result<()>;
}

/// For a run that must leave no file behind.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoStorage;

impl Storage for NoStorage {
    fn save(&self, _: &Path, _: &[u8]) -> io::Result<()> {
        Err(io::Error::new(ErrorKind::Unsupported, "this run has nowhere to save files"))
    }
}
