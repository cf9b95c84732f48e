//! The conversation with a worker, from its start through one trial. Errors are the causes of
//! failed trials.

use std::time::{Duration, Instant};

use tourbench_core::{City, InvalidTour, StopReason};

use super::link::{Heard, Link};
use super::protocol::{self, Message, VERSION};
use crate::plan::Command;
use crate::run::meter;
use crate::run::scratch::Scratch;
use crate::run::trial::{End, Trial};

const OUT_OF_TURN: &str = "it sent a message out of turn";

pub(super) struct Session<'a, 'b> {
    link: &'a mut Link,
    scratch: &'a Scratch,
    trial: &'a mut Trial<'b>,
    /// When the trial began, moved on by the time that the harness has spent on distances.
    started: Instant,
    tours: u64,
    owes_versions: bool,
    /// Whether the worker waits for another trial.
    pub(super) is_idle: bool,
}

impl<'a, 'b> Session<'a, 'b> {
    pub(super) fn new(link: &'a mut Link, scratch: &'a Scratch, trial: &'a mut Trial<'b>) -> Self {
        Self {
            link,
            scratch,
            trial,
            started: Instant::now(),
            tours: 0,
            owes_versions: false,
            is_idle: false,
        }
    }

    pub(super) fn await_ready(&mut self, patience: Duration) -> Result<(), String> {
        match self.listen(patience)?.map(|heard| heard.message) {
            Some(Message::Ready(VERSION)) => self.await_versions(patience),
            Some(Message::Ready(other)) => Err(format!(
                "it speaks version {other} of the protocol, not {VERSION}"
            )),
            Some(Message::Failed(cause)) => Err(cause),
            Some(_) => Err(OUT_OF_TURN.to_owned()),
            None => Err(format!(
                "it did not say `ready` within {}: see that it flushes its output, or set \
                 TOURBENCH_STARTUP to a longer time",
                humantime::format_duration(patience)
            )),
        }
    }

    pub(super) fn run(&mut self, command: &Command) -> Result<End, String> {
        let request = protocol::request(self.trial, command);
        // What the worker has used since its last trial is no part of this one.
        self.link.take_usage();
        let looked = Instant::now();
        self.started = self.link.send(request)?;
        let lead = self.started.saturating_duration_since(looked);
        let end = self.search();
        self.charge();
        let end = end?;
        if let Some(usage) = &mut self.trial.usage {
            usage.cpu = meter::within(end.elapsed, usage.cpu, lead + self.started.elapsed());
        }
        if !self.is_idle {
            // The trial stands, whatever becomes of the worker now.
            let _ = self.wind_down(end.elapsed + self.trial.grace());
        }
        Ok(end)
    }

    /// Takes the versions of an idle worker, if it has announced any.
    pub(super) fn await_versions(&mut self, patience: Duration) -> Result<(), String> {
        if !self.owes_versions {
            return Ok(());
        }
        let heard = self.listen(self.started.elapsed() + patience)?;
        let Some(Message::Versions(versions)) = heard.map(|heard| heard.message) else {
            return Err("it said `imported`, but sent no `versions`".to_owned());
        };
        self.trial.versions = versions;
        Ok(())
    }

    /// Adds to the trial all that the worker has used since it was last looked at.
    fn charge(&mut self) {
        if let Some(more) = self.link.take_usage() {
            let usage = self.trial.usage.get_or_insert_default();
            usage.cpu += more.cpu;
            usage.waited += more.waited;
        }
    }

    fn search(&mut self) -> Result<End, String> {
        let limit = self.trial.limit;
        loop {
            // Like a command, a worker that searches up to its limit has a little longer to hand in
            // its only tour.
            let has_tour = self.trial.best().is_some();
            let patience = if !has_tour {
                limit + self.trial.grace()
            } else {
                limit
            };
            let Some(Heard { message, at }) = self.listen(patience)? else {
                if !has_tour {
                    return Err("it had sent no tour by its time limit, and was killed".to_owned());
                }
                return Ok(self.end(StopReason::Time, limit));
            };
            let elapsed = at.saturating_duration_since(self.started);
            match message {
                Message::Tour(tour) => {
                    self.tours += 1;
                    self.take_tour(tour, elapsed, self.tours)?;
                    if let Some(reason) = self.answer_tour(elapsed)? {
                        return Ok(self.end(reason, elapsed));
                    }
                }
                Message::Found(tour) => {
                    self.take_tour(tour, elapsed, self.tours + 1)?;
                    if self.is_at_target() {
                        return Ok(self.end(StopReason::Target, elapsed));
                    }
                }
                Message::Evaluations(count) => {
                    if !self.take_count(count) {
                        return Ok(self.end(StopReason::Evaluations, elapsed));
                    }
                }
                Message::Measure(tour) => self.send_length(tour)?,
                Message::Distances => self.send_distances(at)?,
                Message::Done => {
                    self.is_idle = true;
                    let reason = if self.is_spent() {
                        StopReason::Evaluations
                    } else {
                        StopReason::Finished
                    };
                    return Ok(self.end(reason, elapsed));
                }
                Message::Failed(cause) => {
                    self.is_idle = true;
                    return Err(cause);
                }
                Message::Imported | Message::Versions(_) | Message::Ready(_) => {
                    return Err(OUT_OF_TURN.to_owned());
                }
            }
        }
    }

    fn take_tour(
        &mut self,
        tour: Vec<City>,
        elapsed: Duration,
        iteration: u64,
    ) -> Result<(), String> {
        self.trial
            .offer(self.opened(tour), elapsed, iteration)
            .map_err(counted_from_zero)
    }

    /// A tour may repeat its first city at the end.
    fn opened(&self, mut tour: Vec<City>) -> Vec<City> {
        if tour.len() == self.trial.instance.size() + 1 && tour.first() == tour.last() {
            tour.pop();
        }
        tour
    }

    /// Returns whether the count is within the budget. Nothing that is found beyond it counts, so a
    /// trial never spends more.
    fn take_count(&mut self, count: u64) -> bool {
        let budget = self.trial.stop.evaluations.unwrap_or(u64::MAX);
        self.trial.evaluations = self.trial.evaluations.max(Some(count.min(budget)));
        count <= budget
    }

    fn is_spent(&self) -> bool {
        self.trial.evaluations.is_some() && self.trial.evaluations == self.trial.stop.evaluations
    }

    fn is_at_target(&self) -> bool {
        self.trial.stop.target.is_some() && self.trial.best() <= self.trial.stop.target
    }

    /// Answers a tour, and returns the stop rule that is met, if any is.
    fn answer_tour(&mut self, elapsed: Duration) -> Result<Option<StopReason>, String> {
        let Trial { stop, limit, .. } = *self.trial;
        let reason = if self.is_at_target() {
            StopReason::Target
        } else if elapsed >= limit {
            StopReason::Time
        } else if self.is_spent() {
            StopReason::Evaluations
        } else if stop.iterations.is_some_and(|most| self.tours >= most) {
            StopReason::Iterations
        } else {
            let left = limit.saturating_sub(self.started.elapsed());
            // Rounded up, so that a worker which keeps to it is heard to stop at the limit, and not
            // just before.
            let answer = format!("more {:.6}\n", left.as_secs_f64() + 1e-6);
            self.link.send(answer.into_bytes())?;
            return Ok(None);
        };
        self.link.send(b"stop\n".to_vec())?;
        Ok(Some(reason))
    }

    fn send_length(&mut self, tour: Vec<City>) -> Result<(), String> {
        let instance = self.trial.instance;
        let length = instance
            .measure(&self.opened(tour))
            .map_err(counted_from_zero)?;
        self.link
            .send(format!("{}\n", instance.format_length(length)).into_bytes())?;
        Ok(())
    }

    fn send_distances(&mut self, asked: Instant) -> Result<(), String> {
        let distances = protocol::distances(self.trial.instance)?;
        // Reading a small matrix takes the worker less time than it would take to measure that.
        let is_large = distances.len() > 1 << 20;
        if is_large {
            self.charge();
        }
        let sent = self.link.send(distances)?;
        if is_large {
            self.link.take_usage();
        }
        self.started += sent.saturating_duration_since(asked);
        Ok(())
    }

    /// Gives a worker whose trial is over the chance to notice, which saves starting it again.
    fn wind_down(&mut self, patience: Duration) -> Result<(), String> {
        while let Some(heard) = self.listen(patience)? {
            match heard.message {
                Message::Tour(_) => _ = self.link.send(b"stop\n".to_vec())?,
                Message::Found(_) => {}
                Message::Measure(tour) => self.send_length(tour)?,
                Message::Evaluations(count) => _ = self.take_count(count),
                Message::Distances => {
                    _ = self.link.send(protocol::distances(self.trial.instance)?)?
                }
                Message::Done | Message::Failed(_) => {
                    self.is_idle = true;
                    break;
                }
                Message::Imported | Message::Versions(_) | Message::Ready(_) => break,
            }
        }
        Ok(())
    }

    /// The next message, if it comes within `patience` of the start.
    fn listen(&mut self, patience: Duration) -> Result<Option<Heard>, String> {
        loop {
            match self
                .link
                .listen(self.started + patience, self.trial, self.scratch)?
            {
                Some(heard) if heard.message == Message::Imported => self.owes_versions = true,
                heard => return Ok(heard),
            }
        }
    }

    fn end(&self, reason: StopReason, elapsed: Duration) -> End {
        End {
            reason,
            elapsed,
            iterations: (self.tours > 0).then_some(self.tours),
        }
    }
}

/// Other messages count cities from 1, as files do.
fn counted_from_zero(invalid: InvalidTour) -> String {
    let fault = match invalid {
        InvalidTour::Unknown(city) => format!("there is no city {city}"),
        InvalidTour::Repeated(city) => format!("city {city} is visited twice"),
        InvalidTour::Missing(city) => format!("city {city} is missing"),
        other => return format!("its tour is invalid: {other}"),
    };
    format!("its tour is invalid: {fault}, counting from 0")
}
