//! Makes the hybrid's children, and avoids making the same useless child twice.

use std::collections::BTreeMap;

use super::{Crossover, Hybrid, Judge, Member};
use crate::operators::edge_dpx::{EdgeDpx, Join};
use crate::operators::positional_dpx;
use crate::operators::two_opt::TwoOpt;
use crate::{City, Instance, Rng, Run};

/// All failures of edge-based DPX are forgotten when there are more than this.
const REMEMBERED_STARTS: usize = 1 << 14;

/// How a child is made: from which parent, crossed with whom, and whether it gets 2-opt.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Recipe {
    pub(super) own: usize,
    pub(super) other: Option<usize>,
    pub(super) mutated: bool,
}

/// The operators and their buffers.
pub(super) struct Breeder<'a> {
    hybrid: &'a Hybrid,
    instance: &'a Instance,
    two_opt: TwoOpt<'a>,
    /// `None` if the crossover is positional.
    edge_dpx: Option<EdgeDpx<'a>>,
    failures: Failures,
    child: Vec<City>,
    scratch: Vec<City>,
}

impl<'a> Breeder<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(super) fn new(hybrid: &'a Hybrid, instance: &'a Instance, run: &Run) -> Option<Self> {
        Some(Self {
            hybrid,
            instance,
            two_opt: TwoOpt::new(instance, hybrid.two_opt, run)?,
            edge_dpx: match hybrid.crossover {
                Crossover::Positional => None,
                Crossover::Edge => Some(EdgeDpx::new(instance, Join::NewEdge, run)?),
            },
            failures: Failures::new(hybrid.population),
            child: vec![0; instance.size()],
            scratch: vec![0; instance.size()],
        })
    }

    /// The child of `recipe`, if it is shorter than its own parent. It counts as one evaluation,
    /// besides the moves of its 2-opt.
    #[inline]
    pub(super) fn shorter_child(
        &mut self,
        members: &[Member],
        recipe: Recipe,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Option<Member> {
        if !run.take_evaluation() {
            return None;
        }
        if let Some(moves) = self.failures.get(recipe) {
            run.charge(moves);
            return None;
        }
        let parent = &members[recipe.own];
        let start = self.draw_start(members, recipe, rng);
        if let Some(moves) = start.and_then(|start| self.failures.get_start(recipe, start)) {
            run.charge(moves);
            return None;
        }
        let before = run.evaluations();
        let crossed = recipe
            .other
            .and_then(|other| self.cross(parent, &members[other], start, run));
        let kept = crossed
            .filter(|&length| self.hybrid.judge == Judge::AfterMutation || length < parent.length);
        let child = match kept {
            Some(length) => self.finish(length, parent, recipe, run),
            None => self.shorter_copy(parent, recipe, run),
        };
        let moves = run.evaluations() - before;
        match start {
            _ if child.is_some() => {}
            Some(start) => self.failures.insert_start(recipe, start, moves),
            None => self.failures.insert(recipe, moves),
        }
        child
    }

    /// Takes note that a member has been replaced.
    pub(super) fn forget(&mut self, member: usize) {
        self.failures.forget(member);
    }

    /// The child of a recipe whose crossover did not happen, changed nothing or was dropped.
    fn shorter_copy(&mut self, parent: &Member, recipe: Recipe, run: &mut Run) -> Option<Member> {
        let recipe = Recipe {
            other: None,
            ..recipe
        };
        if let Some(moves) = self.failures.get(recipe) {
            run.charge(moves);
            return None;
        }
        let before = run.evaluations();
        self.child.copy_from_slice(&parent.tour);
        let child = self.finish(parent.length, parent, recipe, run);
        if child.is_none() {
            self.failures.insert(recipe, run.evaluations() - before);
        }
        child
    }

    /// Mutates the child, which has this `length`, if the recipe says so. Returns it if it is then
    /// shorter than `parent`.
    fn finish(
        &mut self,
        mut length: i64,
        parent: &Member,
        recipe: Recipe,
        run: &mut Run,
    ) -> Option<Member> {
        if recipe.mutated {
            length += self.two_opt.optimise(&mut self.child, run);
        }
        debug_assert_eq!(length, self.instance.tour_length(&self.child));
        (length < parent.length).then(|| Member {
            tour: self.child.clone(),
            length,
        })
    }

    /// If the recipe has edge-based DPX cross two different tours, cuts them and draws the end at
    /// which the child starts.
    fn draw_start(&mut self, members: &[Member], recipe: Recipe, rng: &mut Rng) -> Option<usize> {
        let parents = [recipe.own, recipe.other?].map(|parent| members[parent].tour.as_slice());
        let starts = self.edge_dpx.as_mut()?.cut(parents);
        (starts > 0).then(|| rng.below(starts))
    }

    /// Crosses two parents and returns the child's length, or `None` if the child is to be a copy.
    fn cross(
        &mut self,
        own: &Member,
        other: &Member,
        start: Option<usize>,
        run: &Run,
    ) -> Option<i64> {
        let child = &mut self.child;
        match &mut self.edge_dpx {
            None => {
                positional_dpx::cross(&own.tour, &other.tour, &mut self.scratch, child);
                Some(self.instance.tour_length(child))
            }
            Some(edge_dpx) => Some(own.length + edge_dpx.join(&own.tour, start?, child, run)?),
        }
    }
}

/// Recipes whose child was no shorter than its parent. Positional DPX and 2-opt draw no random
/// numbers, so such a recipe fails again until a parent is replaced. The same few parents meet most
/// of the time, so skipping these saves most of the work and changes no result.
///
/// Each is kept with the number of moves that its 2-opt priced. They are counted again whenever it
/// is skipped, so that remembering buys no evaluations.
struct Failures {
    /// For each member, a row by the other parent, in which a copy counts as a member paired with
    /// itself. An entry has the failure without 2-opt, and the one with it. A row is empty until
    /// it is needed, as most members are never parents.
    failed: Vec<Vec<[Option<u64>; 2]>>,
    /// A child of edge-based DPX also depends on the end at which it starts.
    failed_starts: BTreeMap<(Recipe, usize), u64>,
}

impl Failures {
    fn new(population: usize) -> Self {
        Self {
            failed: vec![Vec::new(); population],
            failed_starts: BTreeMap::new(),
        }
    }

    fn get(&self, recipe: Recipe) -> Option<u64> {
        let entry = self.failed[recipe.own].get(recipe.other.unwrap_or(recipe.own))?;
        entry[usize::from(recipe.mutated)]
    }

    fn insert(&mut self, recipe: Recipe, moves: u64) {
        let population = self.failed.len();
        let row = &mut self.failed[recipe.own];
        row.resize(population, [None; 2]);
        row[recipe.other.unwrap_or(recipe.own)][usize::from(recipe.mutated)] = Some(moves);
    }

    fn get_start(&self, recipe: Recipe, start: usize) -> Option<u64> {
        self.failed_starts.get(&(recipe, start)).copied()
    }

    fn insert_start(&mut self, recipe: Recipe, start: usize, moves: u64) {
        if self.failed_starts.len() == REMEMBERED_STARTS {
            self.failed_starts.clear();
        }
        self.failed_starts.insert((recipe, start), moves);
    }

    fn forget(&mut self, member: usize) {
        self.failed_starts
            .retain(|(recipe, _), _| recipe.own != member && recipe.other != Some(member));
        self.failed[member] = Vec::new();
        for entry in self.failed.iter_mut().filter_map(|row| row.get_mut(member)) {
            *entry = [None; 2];
        }
    }
}
