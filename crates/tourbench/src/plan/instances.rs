//! The instances of an experiment, each built when it is needed. Memory then follows the trials in
//! flight.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result, anyhow, ensure};
use tourbench_core::formats::{Contents, recover, recover_set};
use tourbench_core::{Instance, Set};

use super::Plan;
use super::survey::Input;
use crate::library::Source;
use crate::model::{Experiment, InstanceId, SetEntry, Unit};

/// How many instances stay in memory when no trial is using them, and how many bytes they may take.
const MOST_KEPT: usize = 256;
const MOST_KEPT_BYTES: usize = 64 << 20;

/// Something that is built once, by the first thread that asks for it. An error is kept as its
/// text.
type Built<T> = OnceLock<Result<T, String>>;

enum Files {
    /// In this part of a results folder.
    Copies(PathBuf),
    /// Where the spec found them.
    Originals(Vec<Input>),
}

pub struct Instances {
    files: Files,
    experiment: Experiment,
    /// Only a set's coordinates are held, not its members' distances.
    sets: Vec<Built<Set>>,
    /// The latest comes last.
    recent: Mutex<VecDeque<Arc<Slot>>>,
}

struct Slot {
    id: InstanceId,
    instance: Built<Arc<Instance>>,
}

impl Slot {
    /// The bytes that dropping this would free, or `None` if it is in use.
    fn idle_bytes(&self) -> Option<usize> {
        match self.instance.get()? {
            Ok(instance) => (Arc::strong_count(instance) == 1).then(|| instance.bytes()),
            Err(_) => Some(0),
        }
    }
}

fn build<T>(built: &Built<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    let result = built.get_or_init(|| make().map_err(|error| format!("{error:#}")));
    result.as_ref().map_err(|cause| anyhow!("{cause}"))
}

impl Instances {
    pub fn new(dir: PathBuf, experiment: &Experiment) -> Self {
        Self::of(Files::Copies(dir), experiment)
    }

    /// For trials that run without a results folder.
    pub fn of_plan(plan: &Plan) -> Self {
        Self::of(Files::Originals(plan.inputs.clone()), &plan.experiment)
    }

    fn of(files: Files, experiment: &Experiment) -> Self {
        Self {
            files,
            experiment: experiment.clone(),
            sets: experiment.sets.iter().map(|_| Built::new()).collect(),
            recent: Mutex::default(),
        }
    }

    /// An instance to search. It is checked to be the one that the experiment describes.
    pub fn get(&self, id: InstanceId) -> Result<Arc<Instance>> {
        let slot = self.slot(id);
        let make = || match self.experiment.set_of(id) {
            Some(set) => self.member(set, id, Set::member).map(Arc::new),
            None => self.read(id).map(Arc::new),
        };
        build(&slot.instance, make).cloned()
    }

    /// The same, but quicker to get and slower to search: for measuring or drawing a few tours.
    pub fn glance(&self, id: InstanceId) -> Result<Arc<Instance>> {
        match self.experiment.set_of(id) {
            Some(set) => self.member(set, id, Set::untabulated_member).map(Arc::new),
            None => self.get(id),
        }
    }

    /// For each file or set that is not as the experiment describes it, why not.
    pub fn faults(&self) -> Vec<String> {
        let fault = |unit: Unit| unit.instances().find_map(|id| self.glance(id).err());
        let faults = self.experiment.units().filter_map(fault);
        faults.map(|error| format!("{error:#}")).collect()
    }

    fn slot(&self, id: InstanceId) -> Arc<Slot> {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(slot) = recent.iter().rfind(|slot| slot.id == id) {
            return slot.clone();
        }
        let mut bytes: usize = recent.iter().filter_map(|slot| slot.idle_bytes()).sum();
        let mut count = recent.len();
        recent.retain(|slot| match slot.idle_bytes() {
            Some(freed) if bytes > MOST_KEPT_BYTES || count >= MOST_KEPT => {
                bytes = bytes.saturating_sub(freed);
                count -= 1;
                false
            }
            _ => true,
        });
        let slot = Arc::new(Slot {
            id,
            instance: Built::new(),
        });
        recent.push_back(slot.clone());
        slot
    }

    /// The file of an instance, or of the set that it is the first member of.
    fn file(&self, first: InstanceId) -> Result<(Source, Vec<u8>)> {
        match &self.files {
            Files::Copies(dir) => {
                let source = Source::File(dir.join(&self.experiment.instances[first].file));
                let bytes = source.bytes()?;
                Ok((source, bytes))
            }
            Files::Originals(inputs) => {
                let input = inputs.iter().find(|input| input.first == first);
                let input = input.context("the instance has no file")?;
                Ok((input.source.clone(), input.bytes()?))
            }
        }
    }

    fn read(&self, id: InstanceId) -> Result<Instance> {
        let entry = &self.experiment.instances[id];
        let ((source, bytes), parsing) = (self.file(id)?, entry.parsing());
        let failure = match source.parse(&bytes, &parsing) {
            Ok(Contents::One(file)) if file.instance.fingerprint() == entry.fingerprint => {
                return Ok(file.instance);
            }
            Ok(_) => anyhow!("{source} is not the {} that the trials ran on", entry.name),
            Err(error) => error,
        };
        recover(&bytes, parsing.options, entry.cities, &entry.fingerprint).ok_or(failure)
    }

    fn read_set(&self, about: &SetEntry) -> Result<Set> {
        let first = &self.experiment.instances[about.first];
        let parsing = first.parsing();
        let (source, bytes) = self.file(about.first)?;
        let is_it = |set: &Set| {
            let member = set.untabulated_member(0);
            member.is_ok_and(|member| member.fingerprint() == first.fingerprint)
        };
        let failure = match source.parse(&bytes, &parsing) {
            Ok(Contents::Set(file)) if is_it(&file.set) => return Ok(file.set),
            Ok(_) => anyhow!(
                "{source} is not the set {} that the trials ran on",
                about.name
            ),
            Err(error) => error,
        };
        recover_set(&bytes, parsing.options, &first.fingerprint).ok_or(failure)
    }

    fn member<E>(
        &self,
        set: usize,
        id: InstanceId,
        make: fn(&Set, usize) -> Result<Instance, E>,
    ) -> Result<Instance>
    where
        anyhow::Error: From<E>,
    {
        let (about, entry) = (&self.experiment.sets[set], &self.experiment.instances[id]);
        let set = build(&self.sets[set], || match about.recipe {
            Some(recipe) => recipe.generate(),
            None => self.read_set(about),
        })?;
        let member = make(set, usize::from(id) - usize::from(about.first))?;
        ensure!(
            member.fingerprint() == entry.fingerprint,
            "{} is not the instance that the trials ran on",
            entry.name
        );
        Ok(member)
    }
}
