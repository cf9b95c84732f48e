//! Remembers the children of edge-based DPX.
//!
//! A child depends only on its two parents and on the fragment's end at which it starts. A
//! steady-state population soon holds only a few different tours, which meet thousands of times, so
//! most children have been made before. Looking them up changes no result.

use std::collections::BTreeMap;

use super::pool::{Pool, Shared};
use crate::operators::edge_dpx::EdgeDpx;
use crate::{Rng, Run};

/// Everything is forgotten once the remembered children have more cities than this between them.
const REMEMBERED_CITIES: usize = 1 << 21;
/// The same, for the number of places that await a child.
const REMEMBERED_STARTS: usize = 1 << 17;

pub(super) struct DpxMemo {
    most_children: usize,
    /// By the parents' serial numbers, the child of each start if it has been made.
    broods: BTreeMap<[u64; 2], Vec<Option<Shared>>>,
    /// How many more calls to [`tidy`](Self::tidy) will do nothing.
    calls_until_tidying: usize,
}

impl DpxMemo {
    pub(super) fn new(cities: usize) -> Self {
        Self {
            most_children: REMEMBERED_CITIES / cities,
            broods: BTreeMap::new(),
            calls_until_tidying: 0,
        }
    }

    /// Does what [`EdgeDpx::cross`] does, and draws the same random numbers.
    pub(super) fn cross(
        &mut self,
        dpx: &mut EdgeDpx,
        pool: &mut Pool,
        parents: [Shared; 2],
        rng: &mut Rng,
        run: &Run,
    ) -> Option<Shared> {
        let (tours, draft) = pool.draft_from(parents);
        let mut is_cut = false;
        let brood = self
            .broods
            .entry(parents.map(|parent| parent.serial))
            .or_insert_with(|| {
                is_cut = true;
                vec![None; dpx.cut(tours)]
            });
        if brood.is_empty() {
            return None;
        }
        let start = rng.below(brood.len());
        if brood[start].is_none() {
            if !is_cut {
                dpx.cut(tours);
            }
            let delta = dpx.join(tours[0], start, draft, run)?;
            brood[start] = Some(pool.keep_draft(parents[0].length + delta));
        }
        brood[start]
    }

    /// Now and then, forgets the children of parents that have left the population, and frees their
    /// room in the pool.
    pub(super) fn tidy(&mut self, pool: &mut Pool, members: &[Shared], best: Shared) {
        if self.calls_until_tidying > 0 {
            self.calls_until_tidying -= 1;
            return;
        }
        let mut living: Vec<u64> = members.iter().map(|member| member.serial).collect();
        living.sort_unstable();
        let is_living = |serial| living.binary_search(&serial).is_ok();
        self.broods
            .retain(|&[first, second], _| is_living(first) && is_living(second));
        let starts: usize = self.broods.values().map(|brood| brood.len() + 1).sum();
        if starts > REMEMBERED_STARTS || self.children().count() > self.most_children {
            self.broods.clear();
        }
        pool.retain(members.iter().chain([&best]).chain(self.children()));
        // Tidying visits every start, so it waits for about as many new children, as long as there
        // is room for them.
        self.calls_until_tidying = (starts + 512).min(self.most_children / 4) / members.len();
    }

    fn children(&self) -> impl Iterator<Item = &Shared> {
        self.broods.values().flatten().flatten()
    }
}
