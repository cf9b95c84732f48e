//! Applies the genetic operators to tours in a pool.

use super::memo::DpxMemo;
use super::pool::{Pool, Shared};
use super::{Genetic, Replacement};
use crate::operators::edge_dpx::EdgeDpx;
use crate::operators::mutation::{Mutator, Parent};
use crate::{City, Instance, Rng, Run};

/// The operators, and the pool that holds their parents and children.
pub(super) struct Breeder<'a> {
    instance: &'a Instance,
    pool: &'a mut Pool,
    dpx: EdgeDpx<'a>,
    /// Only a steady-state population keeps its members long enough for their children to be worth remembering.
    memo: Option<DpxMemo>,
    mutator: Mutator<'a>,
}

impl<'a> Breeder<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(super) fn new(
        genetic: &Genetic,
        instance: &'a Instance,
        pool: &'a mut Pool,
        run: &Run,
    ) -> Option<Self> {
        let steady = genetic.replacement != Replacement::Generational;
        Some(Self {
            instance,
            pool,
            dpx: EdgeDpx::new(instance, genetic.join, run)?,
            memo: steady.then(|| DpxMemo::new(instance.size())),
            mutator: Mutator::new(instance, genetic.mutation, run)?,
        })
    }

    pub(super) fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The child of two parents, which is the first parent itself if they are the same tour.
    #[inline(always)]
    pub(super) fn cross(
        &mut self,
        first: Shared,
        second: Shared,
        rng: &mut Rng,
        run: &Run,
    ) -> Shared {
        if first.serial == second.serial {
            return first;
        }
        self.cross_different(first, second, rng, run)
            .unwrap_or(first)
    }

    fn cross_different(
        &mut self,
        first: Shared,
        second: Shared,
        rng: &mut Rng,
        run: &Run,
    ) -> Option<Shared> {
        if let Some(memo) = &mut self.memo {
            return memo.cross(&mut self.dpx, self.pool, [first, second], rng, run);
        }
        let (parents, child) = self.pool.draft_from([first, second]);
        let delta = self.dpx.cross(parents, child, rng, run)?;
        Some(self.pool.keep_draft(first.length + delta))
    }

    /// A mutated copy of `parent`, or the parent itself if a greedy mutation finds no change worth making.
    #[inline(always)]
    pub(super) fn mutate(&mut self, parent: Shared, rng: &mut Rng) -> Shared {
        let ([tour], child) = self.pool.draft_from([parent]);
        let serial = parent.serial;
        let Some(change) = self.mutator.propose(Parent { tour, serial }, rng) else {
            return parent;
        };
        let length = parent.length + change.delta(self.instance, tour);
        child.copy_from_slice(tour);
        change.apply(child);
        self.pool.keep_draft(length)
    }

    /// The first member that is the same round trip as `child`, wherever it starts.
    pub(super) fn find_equal(&self, child: Shared, members: &[Shared]) -> Option<Shared> {
        let is_equal = |member: &Shared| {
            member.length == child.length
                && is_same_trip(
                    self.instance,
                    self.pool.tour(*member),
                    self.pool.tour(child),
                )
        };
        members.iter().copied().find(is_equal)
    }

    /// Lets the pool reuse the room of all other tours.
    #[inline]
    pub(super) fn keep_only(&mut self, members: &[Shared], best: Shared) {
        match &mut self.memo {
            Some(memo) => memo.tidy(self.pool, members, best),
            None => self.pool.retain(members.iter().chain([&best])),
        }
    }

    /// The length that the operators predicted, which a debug build measures again.
    #[inline]
    pub(super) fn checked_length(&self, tour: Shared) -> i64 {
        debug_assert_eq!(Ok(tour.length), self.instance.measure(self.pool.tour(tour)));
        tour.length
    }
}

/// Whether two tours have the same edges. Their direction counts only on an asymmetric instance.
fn is_same_trip(instance: &Instance, first: &[City], second: &[City]) -> bool {
    let Some(start) = second.iter().position(|&city| city == first[0]) else {
        return false;
    };
    let (before, after) = (&second[..start], &second[start + 1..]);
    let forwards = after.iter().chain(before);
    forwards.clone().eq(&first[1..]) || (instance.is_symmetric() && forwards.rev().eq(&first[1..]))
}
