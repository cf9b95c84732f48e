//! Each city's nearest cities.

use super::{City, Instance, KdTree};
use crate::{Run, memory};

/// Below this size a scan of all cities is quicker than a k-d tree.
const SCANNED_CITIES: usize = 200;

/// A city as seen from another. Neighbours are ordered by distance, and ties go to the lower
/// number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Neighbour {
    pub(crate) distance: i64,
    pub(crate) city: City,
}

impl Neighbour {
    #[inline]
    pub(crate) fn new(instance: &Instance, from: City, city: City) -> Self {
        let distance = instance.distance(from, city);
        Self { distance, city }
    }
}

/// The nearest few others of each city.
pub(crate) struct Neighbours {
    width: usize,
    lists: Vec<Neighbour>,
}

impl Neighbours {
    /// Finds `width` neighbours for each city, or all if there are fewer. Gives `None` if the run
    /// stops first.
    pub(crate) fn new(instance: &Instance, width: usize, run: &Run) -> Option<Self> {
        let width = width.min(instance.size() - 1);
        let tree = if instance.size() > SCANNED_CITIES {
            KdTree::new(instance, run)
        } else {
            None
        };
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

    /// The memory of one city's list.
    pub(crate) fn bytes(width: usize) -> u64 {
        memory::of::<Neighbour>(width)
    }

    /// The neighbours of `city`, nearest first.
    #[inline]
    pub(crate) fn of(&self, city: City) -> &[Neighbour] {
        &self.lists[city as usize * self.width..][..self.width]
    }

    /// Shows `visit` every other city that is nearer to `from` than `limit`, even if the list is
    /// too short to hold them.
    #[inline(always)]
    pub(crate) fn visit_nearer(
        &self,
        instance: &Instance,
        from: City,
        limit: i64,
        mut visit: impl FnMut(Neighbour),
    ) {
        let list = self.of(from);
        let list_is_too_short =
            list.len() + 1 < instance.size() && list[list.len() - 1].distance < limit;
        if list_is_too_short {
            for other in instance.cities() {
                let near = Neighbour::new(instance, from, other);
                if near.distance < limit && other != from {
                    visit(near);
                }
            }
        } else {
            for &near in list.iter().take_while(|near| near.distance < limit) {
                visit(near);
            }
        }
    }
}

fn scan(instance: &Instance, from: City, width: usize, found: &mut Vec<Neighbour>) {
    found.clear();
    let others = instance.cities().filter(|&to| to != from);
    found.extend(others.map(|to| Neighbour::new(instance, from, to)));
    if width < found.len() {
        found.select_nth_unstable(width);
        found.truncate(width);
    }
    found.sort_unstable();
}
