//! Locking without regard to poison.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Only a host's code can panic, and no lock is held over a change that this could leave half made.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
