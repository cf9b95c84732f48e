//! Tables, words and charts, and the formats that they are written in. Nothing here knows of
//! experiments.

pub mod charts;
pub mod export;
pub mod floats;
pub mod html;
pub mod latex;
pub mod output;
pub mod section;
pub mod table;
pub mod terminal;
pub mod words;

pub use words::{count, list};
