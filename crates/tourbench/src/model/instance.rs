//! An experiment's instances and sets, without their cities.

use std::ops::Range;

use tourbench_core::formats::{Distances, Layout};

use super::{Experiment, InstanceId, Word};
use crate::library::{Parsing, Recipe};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct InstanceEntry {
    pub name: String,
    /// The name of its copy in the folder's `instances`. A set's members share one, and generated
    /// ones have none.
    pub file: String,
    /// How the spec said that its file is to be read.
    pub distances: Option<Distances>,
    pub layout: Layout,
    pub fingerprint: String,
    pub cities: usize,
    /// Stored lengths are in units of ten to the power of minus this.
    pub decimals: u32,
    pub optimum: Option<i64>,
    /// The length of a tour that someone has found, and that may be beaten.
    pub best_known: Option<i64>,
}

/// Instances that are reported on as one thing.
#[derive(Clone, Debug, PartialEq)]
pub struct SetEntry {
    pub name: String,
    /// Its members follow each other among the instances.
    pub first: InstanceId,
    pub count: usize,
    /// How it is generated, unless it comes from a file.
    pub recipe: Option<Recipe>,
}

/// What a spec lists: an instance by itself, or a set.
#[derive(Clone, Copy)]
pub enum Unit<'a> {
    Instance(InstanceId),
    Set(&'a SetEntry),
}

impl SetEntry {
    pub fn range(&self) -> Range<InstanceId> {
        self.first..(usize::from(self.first) + self.count).into()
    }

    pub fn members(&self) -> impl ExactSizeIterator<Item = InstanceId> + Clone + use<> {
        ids(self.range())
    }
}

fn ids(range: Range<InstanceId>) -> impl ExactSizeIterator<Item = InstanceId> + Clone {
    (usize::from(range.start)..range.end.into()).map(InstanceId::from)
}

impl<'a> Unit<'a> {
    pub fn range(self) -> Range<InstanceId> {
        match self {
            Self::Instance(id) => id..(usize::from(id) + 1).into(),
            Self::Set(set) => set.range(),
        }
    }

    pub fn instances(self) -> impl ExactSizeIterator<Item = InstanceId> + Clone + use<> {
        ids(self.range())
    }

    pub fn name(self, experiment: &'a Experiment) -> &'a str {
        match self {
            Self::Instance(index) => &experiment.instances[index].name,
            Self::Set(set) => &set.name,
        }
    }

    /// Without its [`name_suffix`]. A stored folder has no other sign that two instances are one
    /// file, read with different distances.
    pub fn plain_name(self, experiment: &'a Experiment) -> &'a str {
        let name = self.name(experiment);
        let suffix = name_suffix(experiment.entries(self)[0].distances);
        name.strip_suffix(&suffix).unwrap_or(name)
    }
}

/// What the name of a file gains if the spec states its `distances`, as in `pr144-unrounded`.
pub fn name_suffix(distances: Option<Distances>) -> String {
    distances.map_or(String::new(), |distances| format!("-{}", distances.word()))
}

impl InstanceEntry {
    /// Its optimum, or else its best known length.
    pub fn known_length(&self) -> Option<i64> {
        self.optimum.or(self.best_known)
    }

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
    pub fn parsing(&self) -> Parsing {
        let mut parsing = Parsing::default();
        parsing.options.distances = self.distances;
        parsing.layout = self.layout.clone();
        parsing
    }

    pub fn format(&self, length: i64) -> String {
        tourbench_core::format_units(length, self.decimals)
    }
}
