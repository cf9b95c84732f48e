//! A paper's table of results, read as data.

mod figure;
mod table;

pub use figure::Figure;
pub use table::{Table, same_name};
