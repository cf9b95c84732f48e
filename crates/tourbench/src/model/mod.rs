//! The experiment with nothing left open. This is what a results folder stores, so fields are only
//! ever added, and a new one must stay out of the JSON while it has its default:
//! [`Experiment::cell_keys`] hashes that text.

mod solution;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::files;
use crate::library::{Reading, Recipe, catalogue};
use crate::plan::Published;
use crate::spec::{Claim, DISTANCES, Highlight, Mode, Proving, StopRule, Study};
pub use solution::{Ending, Solution, Stopped};

/// An instance's place in its experiment.
pub type InstanceId = usize;
/// A method's place in its experiment.
pub type MethodId = usize;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub name: String,
    pub seed: u64,
    pub trials: u32,
    pub study: Option<Study>,
    /// Those of the sets too.
    pub instances: Vec<InstanceEntry>,
    /// In the order of their members.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sets: Vec<SetEntry>,
    pub methods: Vec<MethodEntry>,
    /// The pairs of labels that the spec declared.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub compare: Vec<[String; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub published: Option<Published>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub claims: Vec<Claim>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub highlights: Vec<Highlight>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prove: Option<Proving>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct InstanceEntry {
    pub name: String,
    /// The name of its copy in the folder's `instances`. A set's members share one, and generated
    /// ones have none.
    pub file: String,
    /// `rounded` or `unrounded`, if the spec chose.
    pub distances: Option<String>,
    /// As the flags `--format` and `--columns` take them, if the spec stated them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub columns: Option<String>,
    pub fingerprint: String,
    pub cities: usize,
    /// Stored lengths are in units of ten to the power of minus this.
    pub decimals: u32,
    pub optimum: Option<i64>,
}

/// Instances that are reported on as one thing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SetEntry {
    pub name: String,
    /// The index of its first member among the instances.
    pub first: usize,
    pub count: usize,
    /// How it is generated, unless it comes from a file.
    pub recipe: Option<Recipe>,
}

/// What a spec lists: an instance by itself, or a set.
#[derive(Clone, Copy)]
pub enum Unit<'a> {
    Instance(usize),
    Set(&'a SetEntry),
}

impl SetEntry {
    pub fn members(&self) -> Range<usize> {
        self.first..self.first + self.count
    }
}

impl<'a> Unit<'a> {
    pub fn instances(self) -> Range<usize> {
        match self {
            Self::Instance(index) => index..index + 1,
            Self::Set(set) => set.members(),
        }
    }

    pub fn name(self, experiment: &'a Experiment) -> &'a str {
        match self {
            Self::Instance(index) => &experiment.instances[index].name,
            Self::Set(set) => &set.name,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodEntry {
    pub label: String,
    pub algorithm: Option<String>,
    /// As the spec has it, if there is no algorithm.
    pub command: Vec<String>,
    /// The path of imported tours, as the spec has it, in place of both.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tours: Option<String>,
    /// The SHA-256 of each file that the command names, or that holds the tours.
    pub files: BTreeMap<String, String>,
    /// Every parameter, defaults included. One that was added to the method later is left out while
    /// it has its default, so that it changes the key of no stored trial.
    pub params: BTreeMap<String, String>,
    pub stop: StopRule,
    /// Of the algorithm. It rises when the same seed comes to give another result.
    #[serde(default = "first_revision", skip_serializing_if = "is_first_revision")]
    pub revision: u32,
    /// Of the command.
    #[serde(default, skip_serializing_if = "Mode::is_plain")]
    pub mode: Mode,
}

pub fn first_revision() -> u32 {
    1
}

fn is_first_revision(revision: &u32) -> bool {
    *revision == first_revision()
}

/// One trial of one method on one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Job {
    pub instance: InstanceId,
    pub method: MethodId,
    /// Counted from 1.
    pub trial: u32,
}

impl Job {
    /// The first trial on an instance, whose shard also bounds that instance.
    pub fn first_on(instance: usize) -> Self {
        Self {
            instance,
            method: 0,
            trial: 1,
        }
    }
}

impl InstanceEntry {
    /// The longest length that counts as reaching `length`. Fractional lengths get a millionth of
    /// slack, because their last digits depend on rounding and an optimum is typed with fewer.
    pub fn reach(&self, length: i64) -> i64 {
        length.saturating_add(if self.decimals > 0 {
            length / 1_000_000
        } else {
            0
        })
    }

    /// How its file is read.
    pub fn reading(&self) -> Result<Reading> {
        let mut reading = Reading::default();
        let chosen = DISTANCES
            .iter()
            .find(|(name, _)| Some(*name) == self.distances.as_deref());
        reading.options.distances = chosen.map(|(_, distances)| *distances);
        reading.layout.format = self.format.as_deref().map(str::parse).transpose()?;
        reading.layout.columns = self
            .columns
            .as_deref()
            .map(str::parse)
            .transpose()?
            .unwrap_or_default();
        Ok(reading)
    }

    pub fn format(&self, length: i64) -> String {
        tourbench_core::format_units(length, self.decimals)
    }
}

impl MethodEntry {
    /// What it runs, with which parameters and for how long.
    pub fn describe(&self) -> String {
        if let Some(path) = &self.tours {
            return format!("tours that were computed elsewhere, from {path}");
        }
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
        let mode = match self.mode {
            Mode::Plain => "",
            Mode::Sigterm => " (until SIGTERM)",
            Mode::Worker => " (a worker)",
            Mode::Python => " (a Python function)",
        };
        format!(
            "{}{mode}{revision}{params}; stops at {}",
            words.join(" "),
            self.stop
        )
    }

    /// Whether it gets its instances as TSPLIB files, whose distances are whole numbers.
    pub fn reads_tsplib(&self) -> bool {
        !self.command.is_empty() && !self.mode.is_worker()
    }

    /// Its stop rule in words.
    pub fn stops_at(&self) -> String {
        match self.tours {
            Some(_) => "an unknown budget".to_owned(),
            None => self.stop.to_string(),
        }
    }

    /// Whether a seed settles the result.
    pub fn is_repeatable(&self) -> bool {
        self.algorithm.is_some() && self.stop.microseconds.is_none()
    }
}

impl Experiment {
    pub fn instance_ids(&self) -> impl Iterator<Item = InstanceId> + Clone + use<> {
        0..self.instances.len()
    }

    pub fn method_ids(&self) -> impl Iterator<Item = MethodId> + Clone + use<> {
        0..self.methods.len()
    }

    /// The number of trials in all.
    pub fn size(&self) -> usize {
        self.instances
            .len()
            .saturating_mul(self.methods.len())
            .saturating_mul(self.trials as usize)
    }

    /// The place among the sets of the one that `instance` is a member of.
    pub fn set_of(&self, instance: usize) -> Option<usize> {
        let last = self
            .sets
            .partition_point(|set| set.first <= instance)
            .checked_sub(1)?;
        self.sets[last]
            .members()
            .contains(&instance)
            .then_some(last)
    }

    /// The set that `instance` is a member of, or else itself.
    pub fn unit_of(&self, instance: usize) -> Unit<'_> {
        let set = self.set_of(instance).map(|set| Unit::Set(&self.sets[set]));
        set.unwrap_or(Unit::Instance(instance))
    }

    /// Each of the [`units`](Self::units) with each method.
    pub fn unit_cells(&self) -> impl Iterator<Item = (Unit<'_>, usize)> {
        self.units()
            .flat_map(|unit| (0..self.methods.len()).map(move |method| (unit, method)))
    }

    /// The sets, and the instances that are in none, in the spec's order.
    pub fn units(&self) -> impl Iterator<Item = Unit<'_>> {
        let starting_at = |index| (index < self.instances.len()).then(|| self.unit_of(index));
        std::iter::successors(starting_at(0), move |unit| {
            starting_at(unit.instances().end)
        })
    }

    /// Each instance and method, in the order that [`cell`](Self::cell) numbers them.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let methods = self.method_ids();
        self.instance_ids()
            .flat_map(move |instance| methods.clone().map(move |method| (instance, method)))
    }

    pub fn cell(&self, instance: usize, method: usize) -> usize {
        instance * self.methods.len() + method
    }

    /// Every first trial, then every second one, and so on, so that an unfinished run covers the
    /// whole experiment.
    pub fn jobs(&self) -> impl Iterator<Item = Job> {
        (1..=self.trials).flat_map(|trial| {
            self.cells().map(move |(instance, method)| Job {
                instance,
                method,
                trial,
            })
        })
    }

    /// `instances` without those that repeat an earlier one under another name, or with its
    /// distances rounded otherwise. A copy is no further evidence.
    pub fn distinct(&self, instances: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (mut contents, mut names) = (BTreeSet::new(), BTreeSet::new());
        let is_new = |&instance: &usize| {
            let entry = &self.instances[instance];
            let suffix = entry
                .distances
                .as_ref()
                .map(|distances| format!("-{distances}"));
            let stem = suffix.and_then(|suffix| entry.name.strip_suffix(&suffix));
            contents.insert(&entry.fingerprint) && names.insert(stem.unwrap_or(&entry.name))
        };
        instances.into_iter().filter(is_new).collect()
    }

    pub fn method(&self, label: &str) -> Option<usize> {
        self.methods.iter().position(|method| method.label == label)
    }

    /// The pairs of methods that the spec declared.
    pub fn declared(&self) -> Vec<[usize; 2]> {
        let find =
            |[first, second]: &[String; 2]| Some([self.method(first)?, self.method(second)?]);
        self.compare.iter().filter_map(find).collect()
    }

    /// Whether `prove` asks for an instance's bounds: its optimum is unknown, or is only what the
    /// spec states.
    pub fn needs_bounds(&self, instance: usize) -> bool {
        let entry = &self.instances[instance];
        let is_catalogued = |optimum| {
            catalogue::identify(&entry.fingerprint).is_some_and(|known| known.optimum == optimum)
        };
        self.prove.is_some() && !entry.optimum.is_some_and(is_catalogued)
    }

    /// The length at which a job stops, if its method asks for that.
    pub fn target(&self, instance: usize, method: usize) -> Option<i64> {
        let instance = &self.instances[instance];
        instance
            .optimum
            .filter(|_| self.methods[method].stop.at_optimum)
            .map(|optimum| instance.reach(optimum))
    }

    /// For each cell, a hash of everything that its trials depend on. A stored trial is used only
    /// under the same key.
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

    /// A trial's seed, from 1 to 2³¹ − 2 so that any program can take it. It depends on the master
    /// seed, the instance's content and the trial number alone. The stride is prime, so the trials
    /// of an instance never share a seed.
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
