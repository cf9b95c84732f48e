//! Shows progress, and listens for Ctrl-C.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Status;
use super::messages::{Message, are_events, note, say, warn};
use crate::experiment::{Event, Observer};
use crate::render::count;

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

    fn advance(&self, failure: Option<Message>) {
        const MOST_FAILURES_SHOWN: usize = 10;
        let Some(bar) = self.bar.get() else { return };
        if let Some(failure) = failure
            && self.failures.fetch_add(1, Ordering::Relaxed) < MOST_FAILURES_SHOWN
        {
            bar.suspend(|| failure.tell());
        }
        self.step(bar, "trials");
    }

    fn step(&self, bar: &ProgressBar, unit: &str) {
        bar.inc(1);
        if self.is_attached || are_events() {
            let (done, total) = (bar.position(), bar.length().unwrap_or_default());
            Message::Progress { done, total, unit }.tell();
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
            Event::Replaying { trials } => note(format!(
                "replaying {}, to see whether a fresh process gives the same tour",
                count(trials, "trial")
            )),
            Event::Bounded => self.advance_bounds(),
            Event::Started { trials } => self.start(&self.bar, trials, "trials"),
            Event::TrialEnded {
                method,
                failure,
                log,
            } => {
                let log = log.map(|log| log.display().to_string());
                self.advance(failure.map(|text| Message::Failure { text, method, log }));
            }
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
