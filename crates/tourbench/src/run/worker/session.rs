//! The conversation with a worker, from its start through one trial. Errors are the causes of
//! failed trials.

use std::time::{Duration, Instant};

use tourbench_core::{City, InvalidTour, StopReason};

use super::link::{Heard, Link};
use super::protocol::{self, Message, VERSION};
use crate::plan::Command;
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
            is_idle: false,
        }
    }

    pub(super) fn await_ready(&mut self, patience: Duration) -> Result<(), String> {
        match self.listen(patience)?.map(|heard| heard.message) {
            Some(Message::Ready(VERSION)) => Ok(()),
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
        self.started = self.link.send(protocol::request(self.trial, command))?;
        let end = self.search()?;
        if !self.is_idle {
            // The trial stands, whatever becomes of the worker now.
            let _ = self.wind_down(end.elapsed + self.trial.grace());
        }
        Ok(end)
    }

    fn search(&mut self) -> Result<End, String> {
        let limit = self.trial.limit;
        loop {
            // Like a command, a worker that searches up to its limit has a little longer to hand in
            // its only tour.
            let patience = if self.tours == 0 {
                limit + self.trial.grace()
            } else {
                limit
            };
            let Some(Heard { message, at }) = self.listen(patience)? else {
                if self.tours == 0 {
                    return Err("it had sent no tour by its time limit, and was killed".to_owned());
                }
                return Ok(self.end(StopReason::Time, limit));
            };
            let elapsed = at.saturating_duration_since(self.started);
            match message {
                Message::Tour(tour) => {
                    if let Some(reason) = self.take_tour(tour, elapsed)? {
                        return Ok(self.end(reason, elapsed));
                    }
                }
                Message::Distances => self.send_distances(at)?,
                Message::Done => {
                    self.is_idle = true;
                    return Ok(self.end(StopReason::Finished, elapsed));
                }
                Message::Failed(cause) => {
                    self.is_idle = true;
                    return Err(cause);
                }
                Message::Ready(_) => return Err(OUT_OF_TURN.to_owned()),
            }
        }
    }

    /// Answers a tour, and returns the stop rule that is met, if any is.
    fn take_tour(
        &mut self,
        mut tour: Vec<City>,
        elapsed: Duration,
    ) -> Result<Option<StopReason>, String> {
        if tour.len() == self.trial.instance.size() + 1 && tour.first() == tour.last() {
            tour.pop();
        }
        self.tours += 1;
        self.trial
            .offer(tour, elapsed, self.tours)
            .map_err(counted_from_zero)?;
        let Trial {
            target,
            limit,
            method,
            ..
        } = *self.trial;
        let reason = if target.is_some() && self.trial.best() <= target {
            StopReason::Target
        } else if elapsed >= limit {
            StopReason::Time
        } else if method
            .budget
            .iterations
            .is_some_and(|most| self.tours >= most)
        {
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

    fn send_distances(&mut self, asked: Instant) -> Result<(), String> {
        let sent = self.link.send(protocol::distances(self.trial.instance)?)?;
        self.started += sent.saturating_duration_since(asked);
        Ok(())
    }

    /// Gives a worker whose trial is over the chance to notice, which saves starting it again.
    fn wind_down(&mut self, patience: Duration) -> Result<(), String> {
        while let Some(heard) = self.listen(patience)? {
            match heard.message {
                Message::Tour(_) => self.link.send(b"stop\n".to_vec())?,
                Message::Distances => self.link.send(protocol::distances(self.trial.instance)?)?,
                Message::Done | Message::Failed(_) => {
                    self.is_idle = true;
                    break;
                }
                Message::Ready(_) => break,
            };
        }
        Ok(())
    }

    /// The next message, if it comes within `patience` of the start.
    fn listen(&mut self, patience: Duration) -> Result<Option<Heard>, String> {
        self.link
            .listen(self.started + patience, self.trial, self.scratch)
    }

    fn end(&self, reason: StopReason, elapsed: Duration) -> End {
        End {
            reason,
            elapsed,
            iterations: Some(self.tours),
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
