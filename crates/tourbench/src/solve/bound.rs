//! Bounds on the optimum of one instance, outside any experiment.

use std::time::Duration;

use anyhow::Result;
use serde::Serialize;
use serde_json::value::RawValue;
use tourbench_core::{Bounds, City, Prover};

use super::{Outputs, Subject};

pub struct Bounded<'a> {
    subject: &'a Subject,
    bounds: Bounds,
    elapsed: Duration,
}

/// The lengths keep all their digits, as a bound that was rounded might no longer be one.
#[derive(Serialize)]
struct Json<'a> {
    instance: String,
    read_as: String,
    lower: Box<RawValue>,
    upper: Box<RawValue>,
    proved: bool,
    seconds: f64,
    work: u64,
    tour: Vec<City>,
    names: Option<Vec<&'a str>>,
}

impl Subject {
    pub fn bound(&self, prover: Prover, time_limit: Option<Duration>) -> Bounded<'_> {
        let prover = match time_limit {
            Some(limit) => prover.within_time(limit.saturating_sub(self.opened.elapsed())),
            None => prover,
        };
        Bounded {
            subject: self,
            bounds: prover.bound(&self.instance),
            elapsed: self.opened.elapsed(),
        }
    }
}

impl Bounded<'_> {
    /// The lower and the upper bound, as the user reads them.
    fn lengths(&self) -> [String; 2] {
        let instance = &self.subject.instance;
        [self.bounds.lower, self.bounds.upper].map(|length| instance.format_length(length))
    }

    pub fn save(&self, outputs: &Outputs) -> Result<()> {
        let [lower, upper] = self.lengths();
        let about = if self.bounds.proved() {
            format!("length {upper}, proved optimal")
        } else {
            format!("length {upper}, and no tour is below {lower}")
        };
        self.subject.save(&self.bounds.tour, &about, outputs)
    }

    fn verdict(&self) -> String {
        let Bounds { lower, upper, .. } = self.bounds;
        if self.bounds.proved() {
            "yes: the tour is optimal".to_owned()
        } else if lower == 0 {
            "no".to_owned()
        } else {
            // Rounding up keeps the claim true.
            let most = (1e6 * (upper - lower) as f64 / lower as f64).ceil() / 1e4;
            format!("no: the tour is at most {most:.4}% above the optimum")
        }
    }

    pub fn text(&self) -> String {
        let [lower, upper] = self.lengths();
        format!(
            "{}\nlower     {lower}\nupper     {upper}\nproved    {}\ntime      {:.3} s, work {}{}",
            self.subject.heading(),
            self.verdict(),
            self.elapsed.as_secs_f64(),
            self.bounds.work,
            self.subject.route_paragraph(&self.bounds.tour)
        )
    }

    pub fn json(&self) -> Result<String> {
        let [lower, upper] = self.lengths().map(RawValue::from_string);
        Ok(serde_json::to_string(&Json {
            instance: self.subject.name.clone(),
            read_as: self.subject.reading.clone(),
            lower: lower?,
            upper: upper?,
            proved: self.bounds.proved(),
            seconds: self.elapsed.as_secs_f64(),
            work: self.bounds.work,
            tour: self.bounds.tour.iter().map(|city| city + 1).collect(),
            names: self.subject.route(&self.bounds.tour),
        })?)
    }
}
