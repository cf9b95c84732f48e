//! The life of one population: it is founded, bred while the price of diversity falls, and merged into one tour.
//!
//! Founding and breeding are divided into tasks that have random streams of their own and change only their own tours.
//! So the result does not depend on how many threads do them.

use std::sync::Mutex;
use std::time::Instant;

use super::super::super::Best;
use super::super::super::graph::Graph;
use super::super::super::greedy::{self, Style};
use super::super::super::lin_kernighan::LinKernighan;
use super::super::individual::Individual;
use super::champion::Champion;
use super::diversity::Diversity;
use super::schedule::Pace;
use super::sweep::Sweep;
use crate::{Rng, Run};

pub(super) const FOUNDERS: Style = Style {
    detours: 0.45,
    most_tried: 4,
    block: 1024,
    joins_shortest_first: true,
};
/// Founders are made for at least the first of these shares of a population's time, and at most the second.
const FOUNDING: [f64; 2] = [0.22, 0.6];
/// Between those, there are as many as leave time for so many generations as slow as the first. Later ones are quicker.
const GENERATIONS: f64 = 28.0;
/// Merging takes one thread. It is given the work of so many generations, but no more than this share of the time.
const MERGING_GENERATIONS: f64 = 3.0;
const MOST_MERGING: f64 = 0.15;
/// One in this many members is crossed at a time. They cannot see each other's changes, so more would lose more edges.
const MEMBERS_PER_CROSSING: usize = 8;

pub(super) struct Population<'a> {
    graph: &'a Graph<'a>,
    pace: Pace,
    started: Instant,
    members: Vec<Individual>,
    /// The buffers that no crossing is using.
    sweeps: Mutex<Vec<Sweep<'a>>>,
}

impl<'a> Population<'a> {
    /// Improves `best` with a population of up to `size` members.
    pub(super) fn improve(
        graph: &'a Graph<'a>,
        best: &mut Best,
        size: usize,
        pace: Pace,
        rng: &mut Rng,
        run: &mut Run,
    ) {
        let mut population = Self {
            graph,
            pace,
            started: Instant::now(),
            members: Vec::new(),
            sweeps: Mutex::default(),
        };
        // This tour stays out of the breeding, so that the members are free of its faults.
        let incumbent = Individual::new(graph, best.tour.clone(), best.length);
        population.found(size, FOUNDING[0], &incumbent, rng, run);
        if population.members.len() < size
            && let Some(affordable) = population.affordable_size(rng, run)
        {
            population.found(affordable.min(size), FOUNDING[1], &incumbent, rng, run);
        }
        population.breed(best, rng, run);
        // Members can get longer, so the shortest that there has been may be gone.
        let shortest = Individual::new(graph, best.tour.clone(), best.length);
        let champion = population.merge([incumbent, shortest], rng, run);
        run.record(champion.length);
        best.offer(champion.length, || champion.order);
    }

    /// The share of its time that has gone, or 0 if it has no time limit.
    fn time_used(&self) -> f64 {
        match self.pace {
            Pace::Generations(_) => 0.0,
            Pace::Time(time) if time.is_zero() => 1.0,
            Pace::Time(time) => self.started.elapsed().div_duration_f64(time),
        }
    }

    /// The number of members for which there is time. A founder costs from 8 to 60 times as much as a crossing, by the
    /// kind of instance, so this times a batch of crossings.
    fn affordable_size(&mut self, rng: &mut Rng, run: &Run) -> Option<usize> {
        let founder = self.time_used() / self.members.len() as f64;
        let mut diversity = self.diversity(run)?;
        let before = self.time_used();
        self.cross_batch(&mut diversity, rng, run);
        let crossing = (self.time_used() - before) / self.batch() as f64;
        Some((1.0 / (founder + GENERATIONS * crossing)) as usize)
    }

    /// Adds members until there are `size`, or until the share `deadline` of the time has gone.
    ///
    /// Founders are greedy tours after single moves. To save time, none begins at an edge of the `incumbent`.
    fn found(
        &mut self,
        size: usize,
        deadline: f64,
        incumbent: &Individual,
        rng: &mut Rng,
        run: &Run,
    ) {
        let founders = run.threads().map(
            rng.split(size.saturating_sub(self.members.len())),
            |mut rng| {
                if self.time_used() > deadline || run.should_stop() {
                    return None;
                }
                let tour = greedy::tour(self.graph, FOUNDERS, &mut rng, run)?;
                let mut search = LinKernighan::new(self.graph, 1);
                search.trust(&incumbent.links);
                search.start_from(&tour, &mut run.aside());
                Some(Individual::new(
                    self.graph,
                    search.tour().order(),
                    search.length(),
                ))
            },
        );
        self.members.extend(founders.into_iter().flatten());
    }

    /// In each generation the members stand in a random ring. A few at a time are parent A, and the next few parent B.
    fn breed(&mut self, best: &mut Best, rng: &mut Rng, run: &mut Run) {
        let Some(mut diversity) = self.diversity(run) else {
            return;
        };
        let (size, batch) = (self.members.len(), self.batch());
        let founded = self.time_used();
        let batches = size.div_ceil(batch);
        let mut done = 0;
        let generations = |done: usize| done as f64 / batches as f64;
        while self.progress(generations(done), founded, run) < 1.0 && run.next_iteration() {
            rng.shuffle(&mut self.members);
            for _ in 0..batches {
                let progress = self.progress(generations(done), founded, run);
                if progress >= 1.0 || run.should_stop() {
                    return;
                }
                diversity.cool(progress);
                self.cross_batch(&mut diversity, rng, run);
                for member in &self.members[..batch] {
                    run.record(member.length);
                    best.offer(member.length, || member.order.clone());
                }
                self.members.rotate_left(batch);
                done += 1;
            }
        }
    }

    /// How far the breeding has come, from 0 to 1. It began when the share `founded` of the time had gone.
    fn progress(&self, generations: f64, founded: f64, run: &Run) -> f64 {
        if let Pace::Generations(count) = self.pace {
            return generations / count as f64;
        }
        let bred = self.time_used() - founded;
        let threads = run.threads().count.clamp(1, self.batch()) as f64;
        let merging = MERGING_GENERATIONS * threads * bred / generations.max(1.0);
        let available = 1.0 - merging.min(MOST_MERGING) - founded;
        if available > 0.0 {
            bred / available
        } else {
            1.0
        }
    }

    /// Gives `None` if there are too few members to breed, or if the run stops first.
    fn diversity(&self, run: &Run) -> Option<Diversity> {
        if self.members.len() < 2 {
            return None;
        }
        Diversity::new(self.graph, &self.members, run)
    }

    /// How many members are crossed at a time. Two or four threads can share a multiple of four evenly.
    fn batch(&self) -> usize {
        let size = self.members.len();
        (size / MEMBERS_PER_CROSSING / 4 * 4).max(4).min(size / 2)
    }

    /// Crosses each member of the first batch with one of the next.
    fn cross_batch(&mut self, diversity: &mut Diversity, rng: &mut Rng, run: &Run) {
        let spare = || {
            self.sweeps
                .lock()
                .expect("no task panics while it holds the lock")
        };
        let count = self.batch();
        let (parents, others) = self.members.split_at_mut(count);
        let pairs = parents.iter_mut().zip(&*others).zip(rng.split(count));
        let changes = run.threads().map(pairs, |((a, b), mut rng)| {
            let taken = spare().pop();
            let mut sweep = taken.unwrap_or_else(|| Sweep::new(self.graph));
            let changes = sweep.cross(a, b, diversity, &mut rng, run);
            spare().push(sweep);
            changes
        });
        for changes in &changes {
            diversity.frequencies.update(changes);
        }
    }

    /// The shortest tour becomes the champion, and takes what is better from each of the others in turn. That gains
    /// more than many further generations would. Several champions could share the work, but their tour is longer.
    fn merge(mut self, earlier: [Individual; 2], rng: &mut Rng, run: &Run) -> Individual {
        let mut others = std::mem::take(&mut self.members);
        others.extend(earlier);
        others.sort_by_key(|tour| tour.length);
        let mut shortest = others.remove(0);
        let mut champion = Champion::new(self.graph, &mut shortest);
        for other in &others {
            if self.time_used() > 1.0 || run.should_stop() {
                break;
            }
            champion.absorb(other, rng, run);
        }
        shortest
    }
}
