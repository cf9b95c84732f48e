//! What can be done with an experiment: [`run`] it or [`submit`] it, [`report`] on it, [`check`] it
//! against a baseline, [`diff`] it with an earlier run, [`verify`] it and [`export`] it. The command
//! line calls these same functions.
//!
//! They print nothing. Progress and warnings go to an [`Observer`], and results come back as
//! values. An [`Error`] is bad input or a failed write, whereas a trial or a check that fails is a
//! result.
//!
//! ```
//! use tourbench::Registry;
//! use tourbench::experiment::{self, RunOptions, Silent};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let scratch = tempfile::tempdir()?;
//! # let dir = scratch.path();
//! let spec = dir.join("first.toml");
//! std::fs::write(&spec, "trials = 3\ninstances = ['berlin52']\nmethods = ['nn', 'ils']")?;
//!
//! let mut options = RunOptions::default();
//! options.out = Some(dir.join("results"));
//! let outcome = experiment::run(&spec, &Registry::builtin(), &options, &Silent)?;
//!
//! let summary = outcome.report.expect("the run was neither interrupted nor a shard").summary;
//! assert_eq!((summary[1].method.as_str(), summary[1].solved), ("ils", 3));
//! assert!(summary[1].mean_error_pct < summary[0].mean_error_pct);
//! # Ok(())
//! # }
//! ```

mod check;
mod diff;
pub(crate) mod evaluate;
mod export;
mod imports;
mod observer;
pub(crate) mod preview;
mod prove;
mod queue;
mod repeat;
mod replay;
mod report;
mod run;
mod setup;
mod submit;
mod verify;

use std::fmt;

pub use crate::analysis::change::Verdict;
pub use crate::plan::Shard;
pub use check::{Check, check};
pub use diff::{Caution, Change, Diff, DiffOptions, Unpaired, diff};
pub use export::{Export, ExportKind, export};
pub(crate) use observer::warn;
pub use observer::{Event, Observer, Silent};
pub use report::{Report, SummaryRow, merge, report};
pub use run::{Outcome, reproduce, run, run_text};
pub use setup::RunOptions;
pub use submit::{Submission, SubmitOptions, submit};
pub use verify::{Verification, VerifyOptions, verify};

/// Why something could not be done. Its text gives the place, the cause and, where there is one,
/// the remedy.
pub struct Error(pub(crate) anyhow::Error);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:#}", self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
