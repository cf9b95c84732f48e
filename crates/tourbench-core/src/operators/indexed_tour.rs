//! A tour that knows where each city is.

use std::ops::Range;

use super::moves::{Move, Orientation, Segment, wrap};
use crate::{City, Instance};

pub(crate) struct IndexedTour {
    cities: Vec<City>,
    position: Vec<u32>,
    /// Whether the tour is as long backwards, so that either side of a 2-opt move may be the one
    /// that is reversed.
    symmetric: bool,
}

impl IndexedTour {
    /// The cities in their own order.
    pub(crate) fn new(instance: &Instance) -> Self {
        Self {
            cities: instance.cities().collect(),
            position: instance.cities().collect(),
            symmetric: instance.is_symmetric(),
        }
    }

    pub(crate) fn load(&mut self, tour: &[City]) {
        self.cities.copy_from_slice(tour);
        self.index(0..tour.len());
    }

    #[inline]
    pub(crate) fn cities(&self) -> &[City] {
        &self.cities
    }

    #[inline]
    pub(crate) fn position(&self, city: City) -> usize {
        self.position[city as usize] as usize
    }

    /// Makes the move. The tour may come to start elsewhere or, on a symmetric instance, to run the
    /// other way.
    #[inline]
    pub(crate) fn make(&mut self, change: Move) {
        match change {
            Move::Shift {
                segment,
                past: 0,
                orientation: Orientation::Reversed,
            } if self.symmetric => {
                let rest = segment.rest(self.cities.len());
                self.reverse(if rest.len < segment.len {
                    rest
                } else {
                    segment
                });
            }
            _ => {
                let changed = change.apply(&mut self.cities);
                self.index(changed);
            }
        }
    }

    fn reverse(&mut self, Segment { start, len }: Segment) {
        let size = self.cities.len();
        for step in 0..len / 2 {
            let (left, right) = (wrap(start + step, size), wrap(start + len - 1 - step, size));
            self.cities.swap(left, right);
            self.position[self.cities[left] as usize] = left as u32;
            self.position[self.cities[right] as usize] = right as u32;
        }
    }

    fn index(&mut self, changed: Range<usize>) {
        for position in changed {
            self.position[self.cities[position] as usize] = position as u32;
        }
    }
}
