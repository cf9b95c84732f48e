//! Many instances that belong together.

use super::{Instance, InvalidInstance, Metric};

/// Instances in a fixed order. Only their numbers are held, and each is built when it is asked for.
#[derive(Clone, Debug)]
pub struct Set {
    /// The members' coordinates or distances, one member after another.
    values: Vec<f64>,
    /// Where each member ends in `values`.
    ends: Vec<usize>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Points { axes: usize, metric: Metric },
    Matrices,
}

impl Set {
    /// The most members that a set can have.
    pub const MAX_MEMBERS: usize = 1_000_000;
    /// The most coordinates or distances that its members can have together.
    pub const MAX_NUMBERS: usize = 100_000_000;

    fn empty(kind: Kind) -> Self {
        Self {
            values: Vec::new(),
            ends: Vec::new(),
            kind,
        }
    }

    pub(crate) fn of_points(axes: usize, metric: Metric) -> Self {
        Self::empty(Kind::Points { axes, metric })
    }

    pub(crate) fn of_matrices() -> Self {
        Self::empty(Kind::Matrices)
    }

    /// Fails if `members` with `numbers` numbers in all are past a limit.
    pub(crate) fn check_size(members: usize, numbers: usize) -> Result<(), InvalidInstance> {
        let (found, things, limit) = match members {
            ..=Self::MAX_MEMBERS => (numbers, "coordinates or distances", Self::MAX_NUMBERS),
            _ => (members, "instances", Self::MAX_MEMBERS),
        };
        if found > limit {
            return Err(InvalidInstance(format!(
                "{found} {things} are more than the limit of {limit} in a set: split it"
            )));
        }
        Ok(())
    }

    pub(crate) fn reserve(
        &mut self,
        members: usize,
        numbers: usize,
    ) -> Result<(), InvalidInstance> {
        Self::check_size(members, numbers)?;
        let no_memory = |_| {
            InvalidInstance(format!(
                "there is not enough memory for a set of {numbers} numbers"
            ))
        };
        self.values.try_reserve_exact(numbers).map_err(no_memory)
    }

    pub(crate) fn push(&mut self, member: &[f64]) {
        self.values.extend_from_slice(member);
        self.ends.push(self.values.len());
    }

    /// What its members are, in words.
    pub(crate) fn kind(&self) -> &'static str {
        match self.kind {
            Kind::Points { axes: 2, .. } => "points in the plane",
            Kind::Points { .. } => "points in space",
            Kind::Matrices => "matrices",
        }
    }

    /// Each member's distances, row by row. A set of points has none.
    pub(crate) fn matrices(&self) -> impl Iterator<Item = &[f64]> {
        let count = self.metric().map_or(self.count(), |_| 0);
        (0..count).map(|index| self.values_of(index))
    }

    fn values_of(&self, index: usize) -> &[f64] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.values[start..self.ends[index]]
    }

    /// The number of members.
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The rule for the members' distances, or `None` if they are matrices.
    pub fn metric(&self) -> Option<Metric> {
        match self.kind {
            Kind::Points { metric, .. } => Some(metric),
            Kind::Matrices => None,
        }
    }

    /// Builds a member, counted from 0.
    pub fn member(&self, index: usize) -> Result<Instance, InvalidInstance> {
        self.untabulated_member(index).map(Instance::tabulated)
    }

    /// A member that is quick to build and slower to search: for checking it, and for measuring a
    /// few tours.
    #[doc(hidden)]
    pub fn untabulated_member(&self, index: usize) -> Result<Instance, InvalidInstance> {
        if index >= self.count() {
            return Err(InvalidInstance(format!(
                "the set has only {} instances",
                self.count()
            )));
        }
        let values = self.values_of(index);
        match self.kind {
            Kind::Matrices => Instance::from_matrix(values.len().isqrt(), values.to_vec()),
            Kind::Points { axes, metric } => {
                let point =
                    |given: &[f64]| [given[0], given[1], given.get(2).copied().unwrap_or(0.0)];
                Instance::untabulated(values.chunks_exact(axes).map(point).collect(), metric)
            }
        }
    }
}
