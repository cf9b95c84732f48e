//! The stored JSON.

mod records;

pub use records::{BoundsRecord, Header, Record};
