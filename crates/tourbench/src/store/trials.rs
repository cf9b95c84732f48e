//! The trials of a folder's experiment, gathered from its journal.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use anyhow::Result;
use tourbench_core::City;

use super::by_trial::ByTrial;
use super::journal::{self, Entry};
use super::{BoundsRecord, Build, Fact, Folder, Machine, Provenance};
use crate::model::{ByInstance, Ending, Experiment, InstanceId, Job, MethodId, Replay, Solution};

/// What is stored for one method on one instance, by trial number.
#[derive(Default)]
pub struct Cell {
    /// Without their tours and versions, which would not all fit in memory.
    pub solved: ByTrial<Solution>,
    /// Of each solved trial, a number that only copies of its tour share.
    pub tour_ids: ByTrial<u64>,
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

    /// Forgets the trials after this many. The best tour stays, as the shortest that is known.
    pub(super) fn keep_first(&mut self, trials: u32) {
        self.solved.keep_first(trials);
        self.tour_ids.keep_first(trials);
        self.failed.retain(|&trial, _| trial <= trials);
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
    pub bounds: ByInstance<Option<Box<BoundsRecord>>>,
    pub replays: Vec<Replay>,
    /// The processors that the timed trials of each method ran on.
    pub processors: BTreeMap<MethodId, BTreeSet<String>>,
    /// What the folder held before, the oldest first.
    pub earlier: Vec<Experiment>,
    /// Of each method, the versions of each package that its solved trials ran with.
    pub versions: BTreeMap<MethodId, BTreeMap<String, BTreeSet<String>>>,
    /// Each damaged record, by file and line.
    pub damage: Vec<String>,
    pub writers: BTreeMap<(Build, Machine), Contribution>,
    withdrawn: HashSet<(Job, Fact)>,
    /// The journal's files, with the sizes that they had as they were loaded.
    pub(super) files: BTreeMap<PathBuf, u64>,
}

/// A hash of a tour's length and edges, so it is the same from any first city and, if that is as
/// long, either way round.
pub fn tour_id(solution: &Solution) -> u64 {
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
            replays: Vec::new(),
            processors: BTreeMap::new(),
            earlier: Vec::new(),
            versions: BTreeMap::new(),
            damage: Vec::new(),
            writers: BTreeMap::new(),
            withdrawn: HashSet::new(),
            files: BTreeMap::new(),
        }
    }

    pub fn load(folder: &Folder) -> Result<Self> {
        Self::load_with(folder, |_, _, _| {})
    }

    /// Loads the trials again if this process or another has changed the journal.
    pub fn refreshed(self, folder: &Folder) -> Result<Self> {
        if self.files == folder.journal_sizes()? {
            return Ok(self);
        }
        drop(self);
        Self::load(folder)
    }

    /// Also shows `inspect` every sound record of the experiment, with its seed. Records of other
    /// experiments stay in the journal, and count again if the spec changes back.
    pub fn load_with(folder: &Folder, mut inspect: impl FnMut(Job, u32, &Ending)) -> Result<Self> {
        let experiment = folder.experiment.clone();
        let by_key: HashMap<String, (InstanceId, MethodId)> = super::cell_keys(&experiment)
            .into_iter()
            .zip(experiment.cells())
            .collect();
        let planned = 1..=experiment.trials;
        let job_of = |cell: &str, trial: u32| {
            let &(instance, method) = by_key.get(cell).filter(|_| planned.contains(&trial))?;
            Some(Job {
                instance,
                method,
                trial,
            })
        };
        let mut trials = Self::empty(experiment);
        trials.files = folder.journal_sizes()?;
        trials.bounds = super::bounds::load(folder, &mut trials.damage)?;
        trials.earlier = folder.earlier(&mut trials.damage)?;
        trials.load_notes(folder, job_of)?;
        for path in journal::files(&folder.journal_dir())? {
            let (mut writer, mut count) = (Provenance::unknown(), 0);
            let mut damage = journal::scan(&path, |entry| match entry {
                Entry::Writer(provenance) => writer = provenance,
                Entry::Trial {
                    cell,
                    trial,
                    seed,
                    ending,
                } => {
                    if let Some(job) = job_of(&cell, trial)
                        && !trials.is_withdrawn(job, &ending)
                    {
                        inspect(job, seed, &ending);
                        count += usize::from(trials.add_from(&writer.machine, job, ending));
                    }
                }
                Entry::Bounds(_) | Entry::Note(_) => {}
            })?;
            trials.damage.append(&mut damage);
            trials.credit(writer, count);
        }
        Ok(trials)
    }

    /// Keeps the replays and the withdrawals.
    fn load_notes(
        &mut self,
        folder: &Folder,
        job_of: impl Fn(&str, u32) -> Option<Job>,
    ) -> Result<()> {
        for path in journal::files(&folder.notes_dir())? {
            let mut damage = journal::scan(&path, |entry| {
                if let Entry::Note(note) = entry
                    && let Some(job) = job_of(&note.cell, note.trial)
                {
                    match note.fact {
                        Fact::Replayed { differs } => self.replays.push(Replay { job, differs }),
                        Fact::Withdrawn { .. } => _ = self.withdrawn.insert((job, note.fact)),
                    }
                }
            })?;
            self.damage.append(&mut damage);
        }
        Ok(())
    }

    pub(super) fn is_withdrawn(&self, job: Job, ending: &Ending) -> bool {
        matches!(ending, Ending::Solved(solution) if self.withdrawn.contains(&(job, Fact::withdrawing(solution))))
    }

    /// Notes who solved `count` of the trials.
    pub(super) fn credit(&mut self, writer: Provenance, count: usize) {
        if count > 0 {
            let first = Contribution {
                trials: 0,
                started: writer.started,
            };
            let key = (writer.build, writer.machine);
            self.writers.entry(key).or_insert(first).trials += count;
        }
    }

    /// As [`Self::add`], for a trial that ran on `machine`.
    pub(super) fn add_from(&mut self, machine: &Machine, job: Job, ending: Ending) -> bool {
        if !self.add(job, ending) {
            return false;
        }
        let solution = &self.cell(job.instance, job.method).solved[&job.trial];
        if self.experiment.is_timed(job.instance, job.method, solution)
            && let Some(processor) = machine.processor_name()
        {
            let processors = self.processors.entry(job.method).or_default();
            if !processors.contains(&*processor) {
                processors.insert(processor.into_owned());
            }
        }
        true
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
                for (package, version) in std::mem::take(&mut solution.versions) {
                    let packages = self.versions.entry(job.method).or_default();
                    packages.entry(package).or_default().insert(version);
                }
                // Reading leaves room to spare.
                solution.tour.shrink_to_fit();
                solution.trace.shrink_to_fit();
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

    /// The trials that have ended, cell by cell, each with its solution unless it failed.
    pub fn ended(&self) -> impl Iterator<Item = (Job, Option<&Solution>)> {
        self.experiment.cells().flat_map(|(instance, method)| {
            let cell = self.cell(instance, method);
            (1..=self.experiment.trials).filter_map(move |trial| {
                let solution = cell.solved.get(&trial);
                let job = Job {
                    instance,
                    method,
                    trial,
                };
                (solution.is_some() || cell.failed.contains_key(&trial)).then_some((job, solution))
            })
        })
    }

    pub(super) fn cell_mut(&mut self, instance: InstanceId, method: MethodId) -> &mut Cell {
        &mut self.cells[self.experiment.cell(instance, method)]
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
