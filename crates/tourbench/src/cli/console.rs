//! The terminal: results go to stdout, and progress and warnings to stderr.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Status;
use crate::experiment::{Event, Observer};
use crate::report::count;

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
    for warning in warnings.iter().take(MOST) {
        note(format!("warning: {warning}"));
    }
    if warnings.len() > MOST {
        note(format!("warning: and {} more", warnings.len() - MOST));
    }
}

/// Shows an experiment's progress. The bar is drawn only on a terminal.
#[derive(Default)]
pub(super) struct Console {
    /// The flag that Ctrl-C raises once trials are running. Until then, and without one, Ctrl-C
    /// ends the process.
    interrupt: Option<Arc<AtomicBool>>,
    bar: OnceLock<ProgressBar>,
    bounds_bar: OnceLock<ProgressBar>,
    failures: AtomicUsize,
    /// Whether another program shows the progress.
    is_attached: bool,
}

impl Console {
    pub(super) fn interrupting(flag: &Arc<AtomicBool>) -> Self {
        Self {
            interrupt: Some(flag.clone()),
            ..Self::default()
        }
    }

    /// Serves a calling program. The end of its input interrupts the run, which so never outlives
    /// the caller.
    pub(super) fn attach(&mut self) {
        self.is_attached = true;
        let interrupt = self.interrupt.clone().unwrap_or_default();
        std::thread::spawn(move || {
            let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
            interrupt.store(true, Ordering::Relaxed);
        });
    }

    /// Begins `total` pieces of work, which are called `plural`.
    fn start(&self, bar: &OnceLock<ProgressBar>, total: usize, plural: &str) {
        if let Some(Err(error)) = self.interrupt.as_ref().map(raise_on_interrupt) {
            warn(&[format!("{error:#}")]);
        }
        let style = ProgressStyle::with_template(&format!(
            "{{wide_bar}} {{pos}}/{{len}} {plural}, {{elapsed}} gone, ETA {{eta}}"
        ));
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        bar.get_or_init(|| ProgressBar::new(total as u64).with_style(style));
    }

    fn advance_bounds(&self) {
        let Some(bar) = self.bounds_bar.get() else {
            return;
        };
        self.step(bar, "instances");
        if bar.length() == Some(bar.position()) {
            bar.finish_and_clear();
        }
    }

    fn advance(&self, failure: Option<&str>) {
        const MOST_FAILURES_SHOWN: usize = 10;
        let Some(bar) = self.bar.get() else { return };
        if let Some(failure) = failure
            && self.failures.fetch_add(1, Ordering::Relaxed) < MOST_FAILURES_SHOWN
        {
            bar.suspend(|| note(format!("failed: {failure}")));
        }
        self.step(bar, "trials");
    }

    fn step(&self, bar: &ProgressBar, plural: &str) {
        bar.inc(1);
        if self.is_attached {
            let (done, all) = (bar.position(), bar.length().unwrap_or_default());
            note(format!("progress: {done} {all} {plural}"));
        }
    }
}

impl Observer for Console {
    fn observe(&self, event: Event) {
        match event {
            Event::Warnings(warnings) => warn(warnings),
            Event::Planned {
                name,
                to_run,
                stored,
            } => {
                note(format!(
                    "{name}: {} to run, {stored} already stored",
                    count(to_run, "trial")
                ));
            }
            Event::Bounding { instances } => {
                note(format!(
                    "bounding the optimum of {}",
                    count(instances, "instance")
                ));
                self.start(&self.bounds_bar, instances, "instances");
            }
            Event::Bounded => self.advance_bounds(),
            Event::Started { trials } => self.start(&self.bar, trials, "trials"),
            Event::TrialEnded { failure } => self.advance(failure),
            Event::Finished => {
                if let Some(bar) = self.bar.get() {
                    bar.finish_and_clear();
                }
            }
            Event::Submitting {
                name,
                trials,
                tasks,
                queued,
            } => note(format!(
                "{name}: {} to run in {}, beside {queued} in the queue",
                count(trials, "trial"),
                count(tasks, "task")
            )),
            // If standard output is broken, the last line of `submit` reports it.
            Event::ArraySubmitted { id, tasks } => {
                let _ = say(format!(
                    "Submitted array {id} with {}",
                    count(tasks, "task")
                ));
            }
        }
    }
}

/// Lets Ctrl-C or SIGTERM raise `flag`. If the process has not ended a few seconds later, as when a
/// user's solver never looks at its run, it is ended.
pub(super) fn raise_on_interrupt(flag: &Arc<AtomicBool>) -> Result<()> {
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
    Ok(())
}
