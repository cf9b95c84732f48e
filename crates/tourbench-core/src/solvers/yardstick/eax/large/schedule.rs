//! How the budget is divided into rounds.
//!
//! A population has little to show until it has converged, so each round is planned to end in time. The unit of time is
//! what the first descent took, which suits the plan to the instance and to the machine. Without a time limit, the
//! clock plays no part.

use std::time::Duration;

use super::super::super::ils::Kicks;
use crate::Run;

/// With less time than this many greedy tours take, the population would be so small that `ils` does better.
const LEAST_GREEDY_TOURS: f64 = 96.0;
/// A descent by single moves takes as long as 2 to 3.5 greedy tours. To cut it short costs much, so it is given more.
const GREEDY_TOURS_PER_DESCENT: f64 = 6.0;
/// The first round takes this many, unless it is also the last.
const FIRST_DESCENTS: f64 = 200.0;
/// Each round takes this many times as long as the one before. One that leaves less for the next takes all the time.
const GROWTH: f64 = 4.0;
/// Rounds stop growing at this many descents for each member that there is room for.
const MOST_DESCENTS_PER_MEMBER: f64 = 4.0;
/// Chains from every city take about this many.
const POLISHING_DESCENTS: f64 = 3.0;
const POLISHINGS_IN_AMPLE_TIME: u32 = 50;
/// A descent is taken to last this long at least, as a clock may not see a very short one.
const SHORTEST_DESCENT: Duration = Duration::from_micros(10);

/// If there is no time for a round, gives the time to keep for a descent. A `greedy` tour has taken this long.
pub(super) fn haste(greedy: Duration, run: &Run) -> Option<Duration> {
    let descent = greedy.mul_f64(GREEDY_TOURS_PER_DESCENT);
    let round = greedy.mul_f64(LEAST_GREEDY_TOURS) / run.threads().count.max(1) as u32;
    (run.time_left()? < descent + round).then_some(descent)
}

/// How long a round or a population may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pace {
    /// So many generations for each population.
    Generations(u64),
    Time(Duration),
}

impl Pace {
    /// The pace of the next of `windows` that are left in a round, of which the time `spent` has gone.
    pub(super) fn share(self, spent: Duration, windows: usize) -> Self {
        match self {
            Self::Generations(_) => self,
            Self::Time(time) => Self::Time(time.saturating_sub(spent) / windows as u32),
        }
    }
}

pub(super) struct Round {
    pub(super) pace: Pace,
    /// Time that the last round leaves goes to kicks.
    pub(super) then: Kicks,
}

pub(super) struct Schedule {
    /// The time of a descent, divided among the threads.
    descent: Duration,
    /// What the last round leaves for polishing its tour, which takes one thread.
    polishing: Duration,
    /// The descents that the next round is to take, and the most that any should.
    descents: f64,
    most_descents: f64,
    generations: u64,
    is_over: bool,
}

impl Schedule {
    pub(super) fn new(descent: Duration, members: usize, generations: u64, run: &Run) -> Self {
        Self {
            descent: descent.max(SHORTEST_DESCENT) / run.threads().count.max(1) as u32,
            polishing: descent.mul_f64(POLISHING_DESCENTS),
            descents: FIRST_DESCENTS,
            most_descents: MOST_DESCENTS_PER_MEMBER * members as f64,
            generations,
            is_over: false,
        }
    }

    /// Whether polishing takes only a small part of the time.
    pub(super) fn has_ample_time(&self, run: &Run) -> bool {
        run.time_left()
            .is_none_or(|left| left >= self.polishing * POLISHINGS_IN_AMPLE_TIME)
    }

    /// Without a limit to use up, there is one round.
    pub(super) fn next_round(&mut self, run: &Run) -> Option<Round> {
        if self.is_over || run.should_stop() || run.out_of_iterations() {
            return None;
        }
        let Some(left) = run.time_left() else {
            self.is_over = !run.has_budget();
            let generations = self
                .generations
                .min(run.iterations_left().unwrap_or(u64::MAX));
            return Some(Round {
                pace: Pace::Generations(generations),
                then: Kicks::None,
            });
        };
        let time = self.descent.mul_f64(self.descents);
        self.descents = (self.descents * GROWTH)
            .min(self.most_descents)
            .max(self.descents);
        self.is_over = time + self.descent.mul_f64(self.descents) > left;
        Some(if self.is_over {
            Round {
                pace: Pace::Time(left - self.polishing.min(left / 4)),
                then: Kicks::ToTheEnd,
            }
        } else {
            Round {
                pace: Pace::Time(time),
                then: Kicks::None,
            }
        })
    }
}
