//! All that differs between operating systems. The two counterparts offer the same items.

pub mod memory;

#[cfg(unix)]
mod unix;
#[cfg(unix)]
pub use unix::*;

// It needs only the standard library, so the tests compile it on every system.
#[cfg(any(not(unix), test))]
#[cfg_attr(unix, expect(dead_code))]
mod portable;
#[cfg(not(unix))]
pub use portable::*;
