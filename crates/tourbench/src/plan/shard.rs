//! Splits a plan into parts that can run apart.

use std::fmt;
use std::str::FromStr;

use tourbench_core::Rng;

use crate::model::{Experiment, Job};

/// One of several parts of an experiment that can run apart. Parse it from text such as `2/8`,
/// counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    pub(crate) fn runs(self, job: Job, experiment: &Experiment) -> bool {
        Self::of(job, experiment, self.count) == self
    }

    /// The one of `count` shards that runs `job`.
    ///
    /// The trials are dealt out like cards, cell by cell, so each shard gets its share of the slow
    /// cells. Each round starts at another shard, or with few trials one shard could get the same
    /// method every time.
    pub(crate) fn of(job: Job, experiment: &Experiment, count: u32) -> Self {
        let cell = experiment.cell(job.instance, job.method) as u64;
        let index = cell * u64::from(experiment.trials) + u64::from(job.trial - 1);
        let first = Rng::new(index / u64::from(count)).below(count as usize) as u64;
        Self {
            number: ((index + first) % u64::from(count)) as u32 + 1,
            count,
        }
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(number, count): (&str, &str)| {
            Some(Self {
                number: number.parse().ok()?,
                count: count.parse().ok()?,
            })
        };
        let shard = text
            .split_once('/')
            .and_then(parse)
            .filter(|shard| (1..=shard.count).contains(&shard.number));
        shard.ok_or("write I/N with I from 1 to N, such as 2/8")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
