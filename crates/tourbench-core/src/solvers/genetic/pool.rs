//! Storage for tours that many members of a population share.

use crate::City;

/// A tour in a [`Pool`].
#[derive(Clone, Copy)]
pub(super) struct Shared {
    slot: usize,
    /// No other tour of the pool ever has this number, so it tells equal parents in constant time.
    pub(super) serial: u64,
    pub(super) length: i64,
}

/// Slots for tours. It grows to the most that were ever in use at once, and allocates nothing after
/// that.
pub(super) struct Pool {
    size: usize,
    tours: Vec<Vec<City>>,
    taken: Vec<bool>,
    /// No slot below this one is free.
    cursor: usize,
    serial: u64,
    /// Where the next tour is written before it gets a slot.
    draft: Vec<City>,
}

impl Pool {
    pub(super) fn new(size: usize) -> Self {
        Self {
            size,
            tours: Vec::new(),
            taken: Vec::new(),
            cursor: 0,
            serial: 0,
            draft: vec![0; size],
        }
    }

    #[inline]
    pub(super) fn tour(&self, shared: Shared) -> &[City] {
        &self.tours[shared.slot]
    }

    /// Some stored tours, and the draft to write their child into.
    #[inline]
    pub(super) fn draft_from<const N: usize>(
        &mut self,
        parents: [Shared; N],
    ) -> ([&[City]; N], &mut [City]) {
        (
            parents.map(|parent| self.tours[parent.slot].as_slice()),
            &mut self.draft,
        )
    }

    /// Stores a copy of `tour`.
    pub(super) fn insert(&mut self, tour: &[City], length: i64) -> Shared {
        self.draft.copy_from_slice(tour);
        self.keep_draft(length)
    }

    /// Gives the draft a slot.
    #[inline]
    pub(super) fn keep_draft(&mut self, length: i64) -> Shared {
        while self.taken.get(self.cursor) == Some(&true) {
            self.cursor += 1;
        }
        if self.cursor == self.tours.len() {
            self.tours.push(vec![0; self.size]);
            self.taken.push(false);
        }
        let slot = self.cursor;
        self.taken[slot] = true;
        std::mem::swap(&mut self.tours[slot], &mut self.draft);
        self.serial += 1;
        Shared {
            slot,
            serial: self.serial,
            length,
        }
    }

    /// Frees every slot but those of `living`.
    #[inline]
    pub(super) fn retain<'a>(&mut self, living: impl IntoIterator<Item = &'a Shared>) {
        self.taken.fill(false);
        for shared in living {
            self.taken[shared.slot] = true;
        }
        self.cursor = 0;
    }
}
