//! One numbering of files for all the languages of a system.

use std::sync::{Arc, Mutex};

use crate::{Sources, lock};

/// Sources that several loaders add to, also during a run. A clone is the same sources, not a copy.
#[derive(Clone, Debug, Default)]
pub struct SharedSources(Arc<Mutex<Sources>>);

impl SharedSources {
    pub fn new(sources: Sources) -> SharedSources {
        SharedSources(Arc::new(Mutex::new(sources)))
    }

    /// The sources are locked meanwhile, so `work` must not use this value or a clone of it.
    pub fn with<T>(&self, work: impl FnOnce(&mut Sources) -> T) -> T {
        work(&mut lock(&self.0))
    }

    /// The files read so far. It shares their texts.
    pub fn copy(&self) -> Sources {
        self.with(|sources| sources.clone())
    }
}
