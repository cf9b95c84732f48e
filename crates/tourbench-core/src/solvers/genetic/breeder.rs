//! Applies the genetic operators to tours in a pool.

use super::memo::DpxMemo;
use super::pool::{Pool, Shared};
use super::{Crossover, Genetic, Replacement};
use crate::operators::crossover::{Classic, Crossing};
use crate::operators::edge_dpx::EdgeDpx;
use crate::operators::local_search::Descent;
use crate::operators::moves::Parent;
use crate::operators::mutation::Mutator;
use crate::operators::positional_dpx;
use crate::{City, Instance, Rng, Run};

/// A crossover with its buffers.
enum Crosser<'a> {
    Classic(Classic, Crossing<'a>),
    PositionalDpx(Vec<City>),
    EdgeDpx(EdgeDpx<'a>),
    /// Only a steady-state population keeps its members long enough for their children to be worth
    /// remembering.
    RememberedDpx(EdgeDpx<'a>, DpxMemo),
}

/// The operators, and the pool that holds their parents and children.
pub(super) struct Breeder<'a> {
    instance: &'a Instance,
    pool: &'a mut Pool,
    crosser: Crosser<'a>,
    mutator: Mutator<'a>,
    descent: Descent<'a>,
}

impl<'a> Breeder<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(super) fn new(
        genetic: &Genetic,
        instance: &'a Instance,
        pool: &'a mut Pool,
        descent: Descent<'a>,
        run: &Run,
    ) -> Option<Self> {
        let crosser = match genetic.crossover {
            Crossover::Classic(classic) => Crosser::Classic(classic, Crossing::new(instance)),
            Crossover::PositionalDpx => Crosser::PositionalDpx(vec![0; instance.size()]),
            Crossover::EdgeDpx(join) => {
                let dpx = EdgeDpx::new(instance, join, run)?;
                match genetic.replacement {
                    Replacement::Generational => Crosser::EdgeDpx(dpx),
                    _ => Crosser::RememberedDpx(dpx, DpxMemo::new(instance.size())),
                }
            }
        };
        Some(Self {
            instance,
            pool,
            crosser,
            mutator: Mutator::new(instance, genetic.mutation, run)?,
            descent,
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
        let (parents @ [own, other], child) = self.pool.draft_from([first, second]);
        match &mut self.crosser {
            Crosser::Classic(classic, crossing) => crossing.cross(*classic, parents, child, rng),
            Crosser::PositionalDpx(scratch) => positional_dpx::cross(own, other, scratch, child),
            Crosser::EdgeDpx(dpx) => {
                let delta = dpx.cross(parents, child, rng, run)?;
                return Some(self.pool.keep_draft(first.length + delta));
            }
            Crosser::RememberedDpx(dpx, memo) => {
                return memo.cross(dpx, self.pool, [first, second], rng, run);
            }
        }
        // A child that is one of its parents shares that parent's tour, so a settled population
        // needs few crossovers.
        if child == own {
            return Some(first);
        }
        if child == other {
            return Some(second);
        }
        let length = self.instance.tour_length(child);
        Some(self.pool.keep_draft(length))
    }

    /// A mutated copy of `parent`, or the parent itself if a greedy mutation finds no change worth
    /// making.
    #[inline(always)]
    pub(super) fn mutate(&mut self, parent: Shared, rng: &mut Rng, run: &mut Run) -> Shared {
        let ([tour], child) = self.pool.draft_from([parent]);
        let serial = parent.serial;
        let Some(change) = self.mutator.propose(Parent { tour, serial }, rng, run) else {
            return parent;
        };
        let length = parent.length + change.delta(self.instance, tour);
        child.copy_from_slice(tour);
        change.apply(child);
        self.pool.keep_draft(length)
    }

    /// The local optimum that a descent from `start` reaches.
    pub(super) fn improve(&mut self, start: Shared, run: &mut Run) -> Shared {
        let ([tour], child) = self.pool.draft_from([start]);
        child.copy_from_slice(tour);
        match self.descent.optimise(child, run) {
            0 => start,
            delta => self.pool.keep_draft(start.length + delta),
        }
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
        match &mut self.crosser {
            Crosser::RememberedDpx(_, memo) => memo.tidy(self.pool, members, best),
            _ => self.pool.retain(members.iter().chain([&best])),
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
