//! A set of cities in which every operation takes constant time.

use crate::City;

const ABSENT: u32 = u32::MAX;

pub(crate) struct CitySet {
    members: Vec<City>,
    /// Each city's index in `members`.
    index: Vec<u32>,
}

impl CitySet {
    /// All the cities of an instance of this size.
    pub(crate) fn full(size: usize) -> Self {
        Self {
            members: (0..size as City).collect(),
            index: (0..size as u32).collect(),
        }
    }

    /// Brings every city back.
    pub(crate) fn refill(&mut self) {
        self.members.clear();
        self.members.extend(0..self.index.len() as City);
        self.index.copy_from_slice(&self.members);
    }

    /// The members, in an order that depends only on the removals since the set was full.
    #[inline]
    pub(crate) fn members(&self) -> &[City] {
        &self.members
    }

    #[inline]
    pub(crate) fn contains(&self, city: City) -> bool {
        self.index[city as usize] != ABSENT
    }

    /// Removes a city that is a member.
    #[inline]
    pub(crate) fn remove(&mut self, city: City) {
        let (index, last) = (self.index[city as usize], self.members.len() - 1);
        self.index[self.members[last] as usize] = index;
        self.index[city as usize] = ABSENT;
        self.members.swap_remove(index as usize);
    }
}
