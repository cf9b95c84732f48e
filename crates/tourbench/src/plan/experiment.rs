//! The experiment with nothing left open. This is what a results folder stores, so fields are only ever added, and a
//! new one must stay out of the JSON while it has its default: [`Experiment::cell_keys`] hashes that text.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::files;
use crate::spec::{Mode, StopRule, Study};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub name: String,
    pub seed: u64,
    pub trials: u32,
    pub study: Option<Study>,
    pub instances: Vec<InstanceEntry>,
    pub methods: Vec<MethodEntry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InstanceEntry {
    pub name: String,
    /// The name of its copy in the folder's `instances`.
    pub file: String,
    /// `rounded` or `unrounded`, if the spec chose.
    pub distances: Option<String>,
    pub fingerprint: String,
    pub cities: usize,
    /// Stored lengths are in units of ten to the power of minus this.
    pub decimals: u32,
    pub optimum: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodEntry {
    pub label: String,
    pub algorithm: Option<String>,
    /// As the spec has it, if there is no algorithm.
    pub command: Vec<String>,
    /// The SHA-256 of each file that the command names.
    pub files: BTreeMap<String, String>,
    /// Every parameter, defaults included. One that was added to the method later is left out while it has its
    /// default, so that it changes the key of no stored trial.
    pub params: BTreeMap<String, String>,
    pub stop: StopRule,
    /// Of the algorithm. It rises when the same seed comes to give another result.
    #[serde(default = "first_revision", skip_serializing_if = "is_first_revision")]
    pub revision: u32,
    /// Of the command.
    #[serde(default, skip_serializing_if = "Mode::is_plain")]
    pub mode: Mode,
}

pub(super) fn first_revision() -> u32 {
    1
}

fn is_first_revision(revision: &u32) -> bool {
    *revision == first_revision()
}

/// One trial of one method on one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Job {
    pub instance: usize,
    pub method: usize,
    /// Counted from 1.
    pub trial: u32,
}

impl InstanceEntry {
    /// The longest length that counts as reaching `length`. Fractional lengths get a millionth of slack, because their
    /// last digits depend on rounding and an optimum is typed with fewer.
    pub fn reach(&self, length: i64) -> i64 {
        length.saturating_add(if self.decimals > 0 {
            length / 1_000_000
        } else {
            0
        })
    }

    pub fn format(&self, length: i64) -> String {
        tourbench_core::format_units(length, self.decimals)
    }
}

impl MethodEntry {
    /// What it runs, with which parameters and for how long.
    pub fn describe(&self) -> String {
        let words = Vec::from_iter(
            self.algorithm
                .iter()
                .chain(&self.command)
                .map(|word| files::shell_word(word)),
        );
        let params = String::from_iter(
            self.params
                .iter()
                .map(|(key, value)| format!(", {key} = {value}")),
        );
        let revision = match self.revision {
            1 => String::new(),
            later => format!(" (revision {later})"),
        };
        let signal = match self.mode {
            Mode::Sigterm => ", by SIGTERM",
            Mode::Plain => "",
        };
        format!(
            "{}{revision}{params}; stops at {}{signal}",
            words.join(" "),
            self.stop
        )
    }

    /// Whether a seed settles the result.
    pub fn is_repeatable(&self) -> bool {
        self.algorithm.is_some() && self.stop.microseconds.is_none()
    }
}

impl Experiment {
    /// The number of trials in all.
    pub fn size(&self) -> usize {
        self.instances
            .len()
            .saturating_mul(self.methods.len())
            .saturating_mul(self.trials as usize)
    }

    /// Each instance and method, in the order that [`cell`](Self::cell) numbers them.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let methods = self.methods.len();
        (0..self.instances.len())
            .flat_map(move |instance| (0..methods).map(move |method| (instance, method)))
    }

    pub fn cell(&self, instance: usize, method: usize) -> usize {
        instance * self.methods.len() + method
    }

    /// Every first trial, then every second one, and so on, so that an unfinished run covers the whole experiment.
    pub fn jobs(&self) -> impl Iterator<Item = Job> {
        (1..=self.trials).flat_map(|trial| {
            self.cells().map(move |(instance, method)| Job {
                instance,
                method,
                trial,
            })
        })
    }

    /// The length at which a job stops, if its method asks for that.
    pub fn target(&self, instance: usize, method: usize) -> Option<i64> {
        let instance = &self.instances[instance];
        instance
            .optimum
            .filter(|_| self.methods[method].stop.at_optimum)
            .map(|optimum| instance.reach(optimum))
    }

    /// For each cell, a hash of everything that its trials depend on. A stored trial is used only under the same key.
    pub fn cell_keys(&self) -> Vec<String> {
        let key = |(instance, method): (usize, usize)| {
            let InstanceEntry {
                name, fingerprint, ..
            } = &self.instances[instance];
            let parts = (
                self.seed,
                name,
                fingerprint,
                &self.methods[method],
                self.target(instance, method),
            );
            files::digest(serde_json::to_string(&parts).unwrap_or_default())[..16].to_owned()
        };
        self.cells().map(key).collect()
    }

    /// A trial's seed, from 1 to 2³¹ − 2 so that any program can take it. It depends on the master seed, the instance's
    /// content and the trial number alone. The stride is prime, so the trials of an instance never share a seed.
    pub fn trial_seed(&self, job: Job) -> u32 {
        const SEEDS: u64 = (1 << 31) - 2;
        const STRIDE: u64 = 1_327_217_909;
        let hash = files::digest(format!(
            "{} {}",
            self.seed, self.instances[job.instance].fingerprint
        ));
        let start = u64::from_str_radix(&hash[..15], 16).unwrap_or(0);
        ((start + u64::from(job.trial) * STRIDE) % SEEDS + 1) as u32
    }

    /// Names a job in a message.
    pub fn describe(&self, job: Job) -> String {
        format!(
            "{} on {}, trial {}",
            self.methods[job.method].label, self.instances[job.instance].name, job.trial
        )
    }
}
