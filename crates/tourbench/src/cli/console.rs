//! The terminal: results go to stdout, and progress and warnings to stderr.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Status;
use super::args::Threads;

/// A reader that has left, such as `head`, is no error.
pub(super) fn say(text: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(error).context("cannot write to standard output")
        }
        _ => Ok(()),
    }
}

pub(super) fn note(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

pub(super) fn warn(warnings: &[String]) {
    const MOST: usize = 20;
    warnings
        .iter()
        .take(MOST)
        .for_each(|warning| note(format!("warning: {warning}")));
    if warnings.len() > MOST {
        note(format!("warning: and {} more", warnings.len() - MOST));
    }
}

/// It is drawn only on a terminal.
pub(super) fn progress(trials: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len} trials, {elapsed} gone, ETA {eta}");
    ProgressBar::new(trials as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

pub(super) fn use_threads(threads: &Threads) -> Result<()> {
    let Some(jobs) = threads.jobs else {
        return Ok(());
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.into())
        .build_global()
        .context("cannot start that many threads")
}

/// A flag that Ctrl-C or SIGTERM raises. If the process has not ended a few seconds later, as when a user's solver never
/// looks at its run, it is ended.
pub(super) fn interrupt_flag() -> Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, flag.clone()).context("cannot listen for Ctrl-C")?;
    }
    let raised = flag.clone();
    std::thread::spawn(move || {
        while !raised.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(200));
        }
        std::thread::sleep(Duration::from_secs(10));
        std::process::exit(Status::Interrupted as i32);
    });
    Ok(flag)
}
