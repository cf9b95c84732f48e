//! A paper's table of results, read as data.

mod digits;
mod figure;
pub mod headings;
mod layout;
mod markup;
mod table;

pub use figure::Figure;
pub use headings::same_name;
pub use table::{Series, Slot, Table};

/// What a cell says of its trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statistic {
    /// The best of them.
    Best,
    /// Their mean.
    Mean,
}

/// What a cell measures, which a spec calls its `unit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The length of a tour.
    Length,
    /// The percentage above the optimum.
    ErrorPct,
}
