//! Each city's nearest cities.

use super::{City, Instance, KdTree};
use crate::Run;

/// Below this size a scan of all cities is quicker than a k-d tree.
const SCANNED_CITIES: usize = 200;

/// For each city, the distance to and number of its nearest others. Ties go to the lower number.
pub(crate) struct Neighbours {
    width: usize,
    lists: Vec<(i64, City)>,
}

impl Neighbours {
    /// Finds `width` neighbours for each city, or all if there are fewer. Gives `None` if the run stops first.
    pub(crate) fn new(instance: &Instance, width: usize, run: &Run) -> Option<Self> {
        let width = width.min(instance.size() - 1);
        let tree = (instance.size() > SCANNED_CITIES)
            .then(|| KdTree::new(instance, run))
            .flatten();
        let mut lists = Vec::with_capacity(width * instance.size());
        let mut found = Vec::new();
        for from in instance.cities() {
            if from % 32 == 0 && run.should_stop() {
                return None;
            }
            match &tree {
                Some(tree) => tree.nearest(from, width, &mut found),
                None => scan(instance, from, width, &mut found),
            }
            lists.extend_from_slice(&found);
        }
        Some(Self { width, lists })
    }

    /// The neighbours of `city`, nearest first.
    #[inline]
    pub(crate) fn of(&self, city: City) -> &[(i64, City)] {
        &self.lists[city as usize * self.width..][..self.width]
    }
}

fn scan(instance: &Instance, from: City, width: usize, found: &mut Vec<(i64, City)>) {
    found.clear();
    found.extend(
        instance
            .cities()
            .filter(|&to| to != from)
            .map(|to| (instance.distance(from, to), to)),
    );
    if width < found.len() {
        found.select_nth_unstable(width);
        found.truncate(width);
    }
    found.sort_unstable();
}
