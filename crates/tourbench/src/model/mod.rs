//! What an experiment is, in plain types. Nothing here reads, writes or words anything.

mod budget;
mod ids;
mod instance;
mod method;
mod questions;
mod solution;
mod sweep;
mod word;

use std::collections::BTreeSet;
use std::sync::Arc;

use sha2::{Digest, Sha256};
use tourbench_core::Stop;

use crate::library::catalogue;

pub use budget::Budget;
pub use ids::{ByInstance, ByMethod, InstanceId, MethodId};
pub use instance::{InstanceEntry, SetEntry, Unit, name_suffix};
pub use method::{FIRST_REVISION, Method, Source};
pub use questions::{Claim, Highlight, Measure, Proving, Published, PublishedRow, Study};
pub use solution::{Ending, Replay, Solution, Stopped, Usage, Versions, is_own_file};
pub use sweep::{Choice, SweepPoint};
pub use word::Word;

/// The most trials in one experiment.
pub const MAX_TRIALS: usize = 10_000_000;

/// An experiment with nothing left open.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Experiment {
    pub name: String,
    pub seed: u64,
    pub trials: u32,
    pub study: Option<Study>,
    /// Those of the sets too. Copies of an experiment share them, as there may be a million.
    pub instances: Arc<ByInstance<InstanceEntry>>,
    /// In the order of their members.
    pub sets: Vec<SetEntry>,
    pub methods: ByMethod<Method>,
    /// The pairs of labels that the spec declared.
    pub compare: Vec<[String; 2]>,
    pub published: Option<Published>,
    pub claims: Vec<Claim>,
    pub highlights: Vec<Highlight>,
    pub prove: Option<Proving>,
}

/// One trial of one method on one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Job {
    pub instance: InstanceId,
    pub method: MethodId,
    /// Counted from 1.
    pub trial: u32,
}

impl Job {
    /// The first trial on an instance, whose shard also bounds that instance.
    pub fn first_on(instance: InstanceId) -> Self {
        Self {
            instance,
            method: MethodId::default(),
            trial: 1,
        }
    }
}

impl Experiment {
    pub fn instance_ids(&self) -> impl Iterator<Item = InstanceId> + Clone + use<> {
        self.instances.keys()
    }

    pub fn method_ids(&self) -> impl Iterator<Item = MethodId> + Clone + use<> {
        self.methods.keys()
    }

    /// The number of trials in all.
    pub fn size(&self) -> usize {
        self.instances
            .len()
            .saturating_mul(self.methods.len())
            .saturating_mul(self.trials as usize)
    }

    /// The place among the sets of the one that `instance` is a member of.
    pub fn set_of(&self, instance: InstanceId) -> Option<usize> {
        let last = self
            .sets
            .partition_point(|set| set.first <= instance)
            .checked_sub(1)?;
        self.sets[last].range().contains(&instance).then_some(last)
    }

    /// The set that `instance` is a member of, or else itself.
    pub fn unit_of(&self, instance: InstanceId) -> Unit<'_> {
        let set = self.set_of(instance).map(|set| Unit::Set(&self.sets[set]));
        set.unwrap_or(Unit::Instance(instance))
    }

    /// The entry of an instance, or those of a set's members.
    pub fn entries(&self, unit: Unit) -> &[InstanceEntry] {
        &self.instances[unit.range()].raw
    }

    /// Each of the [`units`](Self::units) with each method.
    pub fn unit_cells(&self) -> impl Iterator<Item = (Unit<'_>, MethodId)> {
        self.units()
            .flat_map(|unit| self.method_ids().map(move |method| (unit, method)))
    }

    /// The sets, and the instances that are in none, in the spec's order.
    pub fn units(&self) -> impl Iterator<Item = Unit<'_>> {
        let starting_at =
            |at: InstanceId| (at < self.instances.next_key()).then(|| self.unit_of(at));
        std::iter::successors(starting_at(0.into()), move |unit| {
            starting_at(unit.range().end)
        })
    }

    /// Each instance and method, in the order that [`cell`](Self::cell) numbers them.
    pub fn cells(&self) -> impl Iterator<Item = (InstanceId, MethodId)> + use<> {
        let methods = self.method_ids();
        self.instance_ids()
            .flat_map(move |instance| methods.clone().map(move |method| (instance, method)))
    }

    pub fn cell(&self, instance: InstanceId, method: MethodId) -> usize {
        usize::from(instance) * self.methods.len() + usize::from(method)
    }

    /// Every first trial, then every second one, and so on, so that an unfinished run covers the
    /// whole experiment. The methods take turns, and another goes first each time, so that a slow
    /// minute or a cold cache hits all alike.
    pub fn jobs(&self) -> impl Iterator<Item = Job> {
        let rounds = (1..=self.trials)
            .flat_map(|trial| self.instance_ids().map(move |instance| (trial, instance)));
        rounds.flat_map(|(trial, instance)| {
            let first = (trial as usize - 1 + usize::from(instance)) % self.methods.len();
            let methods = self
                .method_ids()
                .skip(first)
                .chain(self.method_ids().take(first));
            methods.map(move |method| Job {
                instance,
                method,
                trial,
            })
        })
    }

    /// `instances` without those that repeat an earlier one under another name, or with its
    /// distances rounded otherwise. A copy is no further evidence.
    pub fn distinct(&self, instances: impl IntoIterator<Item = InstanceId>) -> Vec<InstanceId> {
        let (mut contents, mut origins) = (BTreeSet::new(), BTreeSet::new());
        let is_new = |&instance: &InstanceId| {
            let (entry, unit) = (&self.instances[instance], self.unit_of(instance));
            let member = usize::from(instance) - usize::from(unit.range().start);
            let has_new_content = contents.insert(&entry.fingerprint);
            let has_new_origin = origins.insert((unit.plain_name(self), member, entry.cities));
            has_new_content && has_new_origin
        };
        instances.into_iter().filter(is_new).collect()
    }

    /// Whether any instance has a best known length.
    pub fn has_best_known(&self) -> bool {
        self.instances
            .iter()
            .any(|entry| entry.best_known.is_some())
    }

    pub fn method(&self, label: &str) -> Option<MethodId> {
        self.methods.position(|method| method.label == label)
    }

    /// The pairs of methods that the spec declared.
    pub fn declared(&self) -> Vec<[MethodId; 2]> {
        let find =
            |[first, second]: &[String; 2]| Some([self.method(first)?, self.method(second)?]);
        self.compare.iter().filter_map(find).collect()
    }

    /// Whether `prove` asks for an instance's bounds: its optimum is unknown, or is only what the
    /// spec states.
    pub fn needs_bounds(&self, instance: InstanceId) -> bool {
        let entry = &self.instances[instance];
        let is_catalogued = |optimum| {
            catalogue::identify(&entry.fingerprint)
                .is_some_and(|known| known.optimum() == Some(optimum))
        };
        self.prove.is_some() && !entry.optimum.is_some_and(is_catalogued)
    }

    /// The length at which a job stops, if its method asks for that.
    pub fn target(&self, instance: InstanceId, method: MethodId) -> Option<i64> {
        let instance = &self.instances[instance];
        instance
            .known_length()
            .filter(|_| self.methods[method].budget.at_optimum)
            .map(|optimum| instance.reach(optimum))
    }

    /// What ends a method's trials on an instance.
    pub fn stop(&self, instance: InstanceId, method: MethodId) -> Stop {
        let cities = self.instances[instance].cities;
        self.methods[method]
            .budget
            .stop(cities, self.target(instance, method))
    }

    /// Whether the clock may have decided the tour of a method's trial on an instance.
    pub fn is_timed(&self, instance: InstanceId, method: MethodId, trial: &Solution) -> bool {
        let budget = self.methods[method].search_budget().unwrap_or_default();
        trial.is_timed(budget.stop(self.instances[instance].cities, None).time)
    }

    /// A trial's seed, from 1 to 2³¹ − 2 so that any program can take it. It depends on the master
    /// seed, the instance's content and the trial number alone. The stride is prime, so the trials
    /// of an instance never share a seed.
    pub fn trial_seed(&self, job: Job) -> u32 {
        const SEEDS: u64 = (1 << 31) - 2;
        const STRIDE: u64 = 1_327_217_909;
        let fingerprint = &self.instances[job.instance].fingerprint;
        let hash = Sha256::digest(format!("{} {fingerprint}", self.seed));
        let start = u64::from_be_bytes(std::array::from_fn(|at| hash[at])) >> 4;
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
