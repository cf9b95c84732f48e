//! The trials of a folder's experiment, gathered from its journal.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;
use tourbench_core::City;

use super::journal::{self, Entry};
use super::{BoundsRecord, Build, Folder, Machine, Provenance};
use crate::model::{ByInstance, Ending, Experiment, InstanceId, Job, MethodId, Solution};

/// What is stored for one method on one instance, by trial number.
#[derive(Default)]
pub struct Cell {
    /// Without their tours, which would not all fit in memory.
    pub solved: BTreeMap<u32, Solution>,
    /// Of each solved trial, a number that only copies of its tour share.
    pub tour_ids: BTreeMap<u32, u64>,
    /// The cause of each failure that no later attempt has made good.
    pub failed: BTreeMap<u32, String>,
    /// How many of the solved trials had failed before.
    pub retried: usize,
    pub best: Option<Best>,
}

impl Cell {
    /// How many trials have ended, solved or not.
    pub fn ended(&self) -> usize {
        self.solved.len() + self.failed.len()
    }

    /// The share of those that failed.
    pub fn failure_rate(&self) -> f64 {
        self.failed.len() as f64 / self.ended().max(1) as f64
    }
}

/// A cell's shortest tour. Ties go to the earlier trial.
pub struct Best {
    pub length: i64,
    pub trial: u32,
    pub tour: Vec<City>,
}

/// The solved trials that one build ran on one machine.
pub struct Contribution {
    pub trials: usize,
    /// When the first of its runs began.
    pub started: String,
}

pub struct Trials {
    pub experiment: Experiment,
    cells: Vec<Cell>,
    pub bounds: ByInstance<Option<BoundsRecord>>,
    /// Each damaged record, by file and line.
    pub damage: Vec<String>,
    pub writers: BTreeMap<(Build, Machine), Contribution>,
}

/// A hash of a tour's length and edges, so it is the same from any first city and, if that is as
/// long, either way round.
fn tour_id(solution: &Solution) -> u64 {
    // The finaliser of SplitMix64.
    let mix = |mut bits: u64| {
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    };
    let tour = &solution.tour;
    let mut id = solution.length as u64;
    for (&from, &to) in tour.iter().zip(tour.iter().cycle().skip(1)) {
        id = id.wrapping_add(mix(u64::from(from.min(to)) << 32 | u64::from(from.max(to))));
    }
    id
}

impl Trials {
    pub fn empty(experiment: Experiment) -> Self {
        Self {
            cells: experiment.cells().map(|_| Cell::default()).collect(),
            bounds: experiment.instance_ids().map(|_| None).collect(),
            experiment,
            damage: Vec::new(),
            writers: BTreeMap::new(),
        }
    }

    pub fn load(folder: &Folder) -> Result<Self> {
        Self::load_with(folder, |_, _, _| {})
    }

    /// Also shows `inspect` every sound record of the experiment, with its seed. Records of other
    /// experiments stay in the journal, and count again if the spec changes back.
    pub fn load_with(folder: &Folder, mut inspect: impl FnMut(Job, u32, &Ending)) -> Result<Self> {
        let experiment = folder.experiment.clone();
        let by_key: HashMap<String, (InstanceId, MethodId)> = super::cell_keys(&experiment)
            .into_iter()
            .zip(experiment.cells())
            .collect();
        let mut trials = Self::empty(experiment);
        trials.bounds = super::bounds::load(folder, &mut trials.damage)?;
        for path in journal::files(&folder.journal_dir())? {
            let (mut writer, mut count) = (None, 0);
            journal::scan(&path, |line, entry| match entry {
                Entry::Writer(provenance) => writer = Some(provenance),
                Entry::Bounds(_) => {}
                Entry::Damage(cause) => trials
                    .damage
                    .push(format!("{}, line {line}: {cause}", path.display())),
                Entry::Trial(record) => {
                    let planned = by_key
                        .get(&record.cell)
                        .filter(|_| (1..=trials.experiment.trials).contains(&record.trial));
                    if let Some(&(instance, method)) = planned {
                        let job = Job {
                            instance,
                            method,
                            trial: record.trial,
                        };
                        let seed = record.seed;
                        let Some(ending) = record.into_ending() else {
                            let place = format!("{}, line {line}", path.display());
                            return trials
                                .damage
                                .push(format!("{place}: the line is not a record"));
                        };
                        inspect(job, seed, &ending);
                        count += usize::from(trials.add(job, ending));
                    }
                }
            })?;
            if count > 0 {
                let writer = writer.unwrap_or_else(Provenance::unknown);
                let key = (writer.build, writer.machine);
                let first = Contribution {
                    trials: 0,
                    started: writer.started,
                };
                trials.writers.entry(key).or_insert(first).trials += count;
            }
        }
        Ok(trials)
    }

    /// The first solution of a trial stands. Returns whether this is it.
    pub fn add(&mut self, job: Job, ending: Ending) -> bool {
        let cell = &mut self.cells[self.experiment.cell(job.instance, job.method)];
        match ending {
            _ if cell.solved.contains_key(&job.trial) => false,
            Ending::Failed(cause) => {
                cell.failed.insert(job.trial, cause);
                false
            }
            Ending::Solved(mut solution) => {
                cell.tour_ids.insert(job.trial, tour_id(&solution));
                let tour = std::mem::take(&mut solution.tour);
                if cell
                    .best
                    .as_ref()
                    .is_none_or(|best| (solution.length, job.trial) < (best.length, best.trial))
                {
                    cell.best = Some(Best {
                        length: solution.length,
                        trial: job.trial,
                        tour,
                    });
                }
                cell.retried += usize::from(cell.failed.remove(&job.trial).is_some());
                cell.solved.insert(job.trial, solution);
                true
            }
        }
    }

    pub fn cell(&self, instance: InstanceId, method: MethodId) -> &Cell {
        &self.cells[self.experiment.cell(instance, method)]
    }

    /// The trials that are missing or have failed.
    pub fn unsolved(&self) -> impl Iterator<Item = Job> {
        self.experiment.jobs().filter(|job| {
            !self
                .cell(job.instance, job.method)
                .solved
                .contains_key(&job.trial)
        })
    }

    /// The instances that `prove` has yet to bound.
    pub fn unbounded(&self) -> impl Iterator<Item = InstanceId> {
        self.bounds.keys().filter(|&instance| {
            self.bounds[instance].is_none() && self.experiment.needs_bounds(instance)
        })
    }

    pub fn solved(&self) -> usize {
        self.cells.iter().map(|cell| cell.solved.len()).sum()
    }

    pub fn failed(&self) -> usize {
        self.cells.iter().map(|cell| cell.failed.len()).sum()
    }

    pub fn missing(&self) -> usize {
        self.experiment.size() - self.solved() - self.failed()
    }

    pub fn builds(&self) -> BTreeSet<&Build> {
        self.writers.keys().map(|(build, _)| build).collect()
    }
}
