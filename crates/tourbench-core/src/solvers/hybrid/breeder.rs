//! Makes the hybrid's children, and avoids making the same useless child twice.

use std::collections::BTreeSet;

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

    /// The child of `recipe`, if it is shorter than its own parent.
    #[inline]
    pub(super) fn shorter_child(
        &mut self,
        members: &[Member],
        recipe: Recipe,
        rng: &mut Rng,
        run: &Run,
    ) -> Option<Member> {
        if self.failures.contains(recipe) {
            return None;
        }
        let parent = &members[recipe.own];
        let start = self.draw_start(members, recipe, rng);
        if start.is_some_and(|start| self.failures.contains_start(recipe, start)) {
            return None;
        }
        let crossed = recipe
            .other
            .and_then(|other| self.cross(parent, &members[other], start, run));
        let kept = crossed
            .filter(|&length| self.hybrid.judge == Judge::AfterMutation || length < parent.length);
        let child = match kept {
            Some(length) => self.finish(length, parent, recipe, run),
            None => self.shorter_copy(parent, recipe, run),
        };
        match start {
            _ if child.is_some() => {}
            Some(start) => self.failures.insert_start(recipe, start),
            None => self.failures.insert(recipe),
        }
        child
    }

    /// Takes note that a member has been replaced.
    pub(super) fn forget(&mut self, member: usize) {
        self.failures.forget(member);
    }

    /// The child of a recipe whose crossover did not happen, changed nothing or was dropped.
    fn shorter_copy(&mut self, parent: &Member, recipe: Recipe, run: &Run) -> Option<Member> {
        let recipe = Recipe {
            other: None,
            ..recipe
        };
        if self.failures.contains(recipe) {
            return None;
        }
        self.child.copy_from_slice(&parent.tour);
        let child = self.finish(parent.length, parent, recipe, run);
        if child.is_none() {
            self.failures.insert(recipe);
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
        run: &Run,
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
struct Failures {
    population: usize,
    /// One entry for each ordered pair of parents, in which a copy counts as a member paired with
    /// itself. It says whether the child failed without 2-opt, and whether it failed with it.
    failed: Vec<[bool; 2]>,
    /// A child of edge-based DPX also depends on the end at which it starts.
    failed_starts: BTreeSet<(Recipe, usize)>,
}

impl Failures {
    fn new(population: usize) -> Self {
        Self {
            population,
            failed: vec![[false; 2]; population * population],
            failed_starts: BTreeSet::new(),
        }
    }

    fn index(&self, recipe: Recipe) -> usize {
        recipe.own * self.population + recipe.other.unwrap_or(recipe.own)
    }

    fn contains(&self, recipe: Recipe) -> bool {
        self.failed[self.index(recipe)][usize::from(recipe.mutated)]
    }

    fn insert(&mut self, recipe: Recipe) {
        let index = self.index(recipe);
        self.failed[index][usize::from(recipe.mutated)] = true;
    }

    fn contains_start(&self, recipe: Recipe, start: usize) -> bool {
        self.failed_starts.contains(&(recipe, start))
    }

    fn insert_start(&mut self, recipe: Recipe, start: usize) {
        if self.failed_starts.len() == REMEMBERED_STARTS {
            self.failed_starts.clear();
        }
        self.failed_starts.insert((recipe, start));
    }

    fn forget(&mut self, member: usize) {
        self.failed_starts
            .retain(|(recipe, _)| recipe.own != member && recipe.other != Some(member));
        for other in 0..self.population {
            self.failed[member * self.population + other] = [false; 2];
            self.failed[other * self.population + member] = [false; 2];
        }
    }
}
