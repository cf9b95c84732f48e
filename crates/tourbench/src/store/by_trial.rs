//! A map from trial numbers that is small when it has one entry. A `BTreeMap` makes room for eleven,
//! which a million cells cannot afford.

use std::ops::Index;

/// Trials count from 1.
pub struct ByTrial<T> {
    slots: Vec<Option<T>>,
    len: usize,
}

impl<T> Default for ByTrial<T> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            len: 0,
        }
    }
}

impl<T> ByTrial<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, trial: &u32) -> Option<&T> {
        self.slots.get(trial.checked_sub(1)? as usize)?.as_ref()
    }

    pub fn contains_key(&self, trial: &u32) -> bool {
        self.get(trial).is_some()
    }

    /// In the order of the trials.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &T)> + Clone {
        (1..)
            .zip(&self.slots)
            .filter_map(|(trial, slot)| Some((trial, slot.as_ref()?)))
    }

    pub fn values(&self) -> impl Iterator<Item = &T> + Clone {
        self.slots.iter().flatten()
    }

    pub(super) fn insert(&mut self, trial: u32, value: T) {
        let needed = trial as usize;
        if self.slots.is_empty() {
            self.slots.reserve_exact(needed);
        }
        self.slots
            .resize_with(needed.max(self.slots.len()), || None);
        self.len += usize::from(self.slots[needed - 1].replace(value).is_none());
    }

    pub(super) fn keep_first(&mut self, trials: u32) {
        self.slots.truncate(trials as usize);
        self.len = self.values().count();
    }
}

impl<T> Index<&u32> for ByTrial<T> {
    type Output = T;

    fn index(&self, trial: &u32) -> &T {
        self.get(trial).expect("the trial is stored")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trials_may_come_in_any_order_and_with_gaps() {
        let mut map = ByTrial::default();
        map.insert(1, 'a');
        assert_eq!(map.slots.capacity(), 1);
        for (trial, value) in [(5, 'b'), (3, 'c'), (5, 'd')] {
            map.insert(trial, value);
        }
        assert_eq!(
            Vec::from_iter(map.iter()),
            [(1, &'a'), (3, &'c'), (5, &'d')]
        );
        assert_eq!(
            (map.len(), [0, 2, 6].map(|trial| map.get(&trial))),
            (3, [None; 3])
        );
        map.keep_first(4);
        assert_eq!(map.len(), 2);
    }
}
