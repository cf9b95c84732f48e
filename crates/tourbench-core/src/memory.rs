//! Estimates memory, and asks for it in a way that can fail before code that cannot.
//!
//! These parameters can make a search large:
//!
//! | parameter | bytes for each city |
//! | --- | --- |
//! | each member of a `population` | 4 in `hybrid`, about 8 in `ga`, and 42 in `eax` |
//! | each of the `neighbours` | 16, and 48 in `aco` |
//! | each of the `candidates` | 32 in `ils`, and 64 in `eax` |

use std::sync::atomic::{AtomicU64, Ordering};

use crate::Instance;

/// Asking about fewer bytes than this would only slow down the trials on small instances.
pub const NEGLIGIBLE_MEMORY: u64 = 1 << 24;

/// The most that is known to fit.
static GRANTED: AtomicU64 = AtomicU64::new(NEGLIGIBLE_MEMORY);

/// Whether the system would give this process `bytes` more. None of them is touched or kept.
///
/// What fitted once is not asked for again: the allocator may keep what an earlier search freed, so
/// that the system refuses what the next search can in fact have.
pub(crate) fn is_granted(bytes: u64) -> bool {
    if bytes <= GRANTED.load(Ordering::Relaxed) {
        return true;
    }
    let mut room = Vec::<u8>::new();
    let is_granted =
        usize::try_from(bytes).is_ok_and(|bytes| room.try_reserve_exact(bytes).is_ok());
    // The compiler may otherwise leave out an allocation that nothing uses.
    std::hint::black_box(room);
    if is_granted {
        GRANTED.fetch_max(bytes, Ordering::Relaxed);
    }
    is_granted
}

/// About what a search holds for each city beside its lists and its population: a k-d tree, a few
/// tours and their indices.
const WORKSPACE: u64 = 100;

/// The memory of a search that holds `bytes` for each city beside its workspace.
pub(crate) fn for_each_city(instance: &Instance, bytes: u64) -> u64 {
    instance.size() as u64 * (WORKSPACE + bytes)
}

/// The bytes of `count` values of a type.
pub(crate) fn of<T>(count: usize) -> u64 {
    count as u64 * size_of::<T>() as u64
}
