//! Makes trials take turns when they fit into memory one by one, but not together.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::platform::memory::{NEGLIGIBLE, has_room_for};

/// The bytes that the trials in progress may come to hold. Memory belongs to the whole process, and
/// so does this.
static PROMISED: Mutex<u64> = Mutex::new(0);
static RETURNED: Condvar = Condvar::new();

/// The memory that is promised to one trial, until this is dropped.
pub(super) struct Share(u64);

impl Share {
    /// Waits until there is room for `bytes` beside the other trials. Gives `None` if there is none
    /// even without them.
    pub(super) fn wait_for(bytes: u64) -> Option<Self> {
        if bytes < NEGLIGIBLE {
            return Some(Self(0));
        }
        let mut promised = PROMISED.lock().unwrap_or_else(PoisonError::into_inner);
        while !has_room_for(promised.saturating_add(bytes)) {
            if *promised == 0 {
                return None;
            }
            promised = RETURNED
                .wait(promised)
                .unwrap_or_else(PoisonError::into_inner);
        }
        *promised = promised.saturating_add(bytes);
        Some(Self(bytes))
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        if self.0 > 0 {
            let mut promised = PROMISED.lock().unwrap_or_else(PoisonError::into_inner);
            *promised = promised.saturating_sub(self.0);
            RETURNED.notify_all();
        }
    }
}
