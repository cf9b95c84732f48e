//! The contract between a solver and its caller: the solver searches, the caller owns stopping and
//! observing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::threads::Threads;
use crate::trace::{Improvement, Trace};
use crate::{City, Instance, InvalidTour, Rng, memory};

/// A method for the travelling salesman problem.
///
/// ```
/// use tourbench_core::{City, Instance, Rng, Run, Solver};
///
/// struct RandomSearch;
///
/// impl Solver for RandomSearch {
///     fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
///         let mut best: Vec<City> = instance.cities().collect();
///         let mut tour = best.clone();
///         while run.next_iteration() {
///             rng.shuffle(&mut tour);
///             let Some(length) = run.evaluate(instance, &tour) else { break };
///             if run.record(length) {
///                 best.copy_from_slice(&tour);
///             }
///         }
///         best
///     }
///
///     fn default_iterations(&self) -> Option<u64> {
///         Some(1000)
///     }
///
///     fn counts_evaluations(&self) -> bool {
///         true
///     }
/// }
/// ```
pub trait Solver: Send + Sync {
    /// Returns the best tour found. The instance has at least four cities: smaller ones need no
    /// search.
    ///
    /// Take all randomness from `rng`, tell `run` of each better tour, and return soon after `run`
    /// says to stop.
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City>;

    /// The iteration limit for a user who gives no iterations, evaluations or time. With `None`,
    /// the solver must then end by itself: see [`Run::has_budget`].
    fn default_iterations(&self) -> Option<u64> {
        None
    }

    /// Whether the solver counts every candidate that it prices, with [`Run::evaluate`] or
    /// [`Run::take_evaluations`]. Only then can it have a budget of evaluations.
    ///
    /// Count a candidate even if its length is remembered. A search that stops counting never
    /// reaches the end of such a budget.
    fn counts_evaluations(&self) -> bool {
        false
    }

    /// Whether the seed can change the tour. A report is made from stored trials alone, so it can
    /// ask only the methods that come with tourbench.
    fn is_random(&self) -> bool {
        true
    }

    /// About how many bytes a search of `instance` can come to hold. [`Run::solve`] refuses to
    /// start one that the system would not grant, since running out would end the whole process.
    fn memory(&self, _instance: &Instance, _stop: Stop) -> u64 {
        0
    }

    /// Raise this whenever the same seed and parameters come to give another result. Trials that
    /// were stored under another revision still report, but are never replayed or mixed with new
    /// ones.
    fn revision(&self) -> u32 {
        1
    }
}

/// When a search ends. The first rule that is met ends it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stop {
    /// The number of iterations.
    pub iterations: Option<u64>,
    /// The number of candidates that may be priced, each as a whole tour or by its change.
    pub evaluations: Option<u64>,
    /// The wall-clock time, set-up included.
    pub time: Option<Duration>,
    /// A length that is good enough, in the instance's units.
    pub target: Option<i64>,
}

impl Stop {
    /// Adds an iteration limit.
    #[must_use]
    pub fn after_iterations(self, iterations: u64) -> Self {
        Self {
            iterations: Some(iterations),
            ..self
        }
    }

    /// Adds a budget of evaluations, which needs a solver that
    /// [counts them](Solver::counts_evaluations).
    #[must_use]
    pub fn after_evaluations(self, evaluations: u64) -> Self {
        Self {
            evaluations: Some(evaluations),
            ..self
        }
    }

    /// Adds a time limit.
    #[must_use]
    pub fn after_time(self, time: Duration) -> Self {
        Self {
            time: Some(time),
            ..self
        }
    }

    /// Adds a target length.
    #[must_use]
    pub fn at_length(self, target: i64) -> Self {
        Self {
            target: Some(target),
            ..self
        }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The solver ended by itself.
    Finished,
    /// The iteration limit was reached.
    Iterations,
    /// The time limit was reached.
    Time,
    /// The target length was reached.
    Target,
    /// The caller raised the interrupt flag.
    Interrupted,
    /// The budget of evaluations was spent.
    Evaluations,
}

impl StopReason {
    /// Every reason, for reading one back from its word.
    #[doc(hidden)]
    pub const ALL: [Self; 6] = [
        Self::Finished,
        Self::Iterations,
        Self::Time,
        Self::Target,
        Self::Interrupted,
        Self::Evaluations,
    ];

    /// The reason as one lower-case word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Iterations => "iterations",
            Self::Time => "time",
            Self::Target => "target",
            Self::Interrupted => "interrupted",
            Self::Evaluations => "evaluations",
        }
    }
}

/// The checked result of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// A permutation of the cities.
    pub tour: Vec<City>,
    /// The tour's length, measured after the solver returned.
    pub length: i64,
    /// The number of iterations begun.
    pub iterations: u64,
    /// The number of evaluations spent, if the solver counts them. It is never above the budget.
    pub evaluations: Option<u64>,
    /// How long the search took.
    pub elapsed: Duration,
    /// Why it ended.
    pub reason: StopReason,
    /// Its improvements, ending at `length`. Of those within 13% of each other in iterations, and
    /// 2% in evaluations and in time, only the last may be kept. If the solver counts evaluations
    /// and has no time limit, time plays no part, so the same points are kept on every run.
    pub trace: Vec<Improvement>,
}

/// One search in progress: its stop rules and its trace. The target length stays hidden from the
/// solver.
pub struct Run {
    stop: Stop,
    interrupt: Option<Arc<AtomicBool>>,
    started: Instant,
    /// The part of the time limit that was gone before the search began.
    spent: Duration,
    iterations: u64,
    is_counted: bool,
    /// Without a budget, this counts down from a number that no search reaches.
    evaluations_left: u64,
    best: i64,
    /// What is added to each length that the solver records.
    surcharge: i64,
    trace: Trace,
    threads: Threads,
}

impl Run {
    /// Starts the clock.
    pub fn new(stop: Stop) -> Self {
        Self {
            stop,
            interrupt: None,
            started: Instant::now(),
            spent: Duration::ZERO,
            iterations: 0,
            is_counted: false,
            evaluations_left: stop.evaluations.unwrap_or(u64::MAX),
            best: i64::MAX,
            surcharge: 0,
            trace: Trace::default(),
            threads: Threads::ONE,
        }
    }

    /// Also stops when `flag` becomes true.
    #[must_use]
    pub fn interruptible(self, flag: Arc<AtomicBool>) -> Self {
        Self {
            interrupt: Some(flag),
            ..self
        }
    }

    /// Counts `spent` against the time limit. A solver still sees the whole limit, so that what it
    /// chooses to do does not depend on how long a file took to load.
    #[doc(hidden)]
    #[must_use]
    pub fn after_spending(self, spent: Duration) -> Self {
        Self { spent, ..self }
    }

    /// Lets a solver do independent parts of its search on the caller's threads.
    #[doc(hidden)]
    #[must_use]
    pub fn on_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Runs `solver`, then checks and measures its tour. With a budget of evaluations, a solver
    /// that does not count them is refused. So is one that needs more memory than it can get.
    pub fn solve(
        mut self,
        solver: &dyn Solver,
        instance: &Instance,
        seed: u64,
    ) -> Result<Outcome, InvalidTour> {
        self.is_counted = solver.counts_evaluations();
        self.trace.ignores_clock = self.is_counted && self.stop.time.is_none();
        if self.stop.evaluations.is_some() && !self.is_counted {
            return Err(InvalidTour::Uncounted);
        }
        let bytes = solver.memory(instance, self.stop);
        if !memory::is_granted(bytes) {
            return Err(InvalidTour::NoMemory(bytes));
        }
        if !self.has_budget() {
            self.stop.iterations = solver.default_iterations();
        }
        let tour = match instance.size() {
            ..=3 => shorter_direction(instance),
            _ => solver.solve(instance, &mut Rng::new(seed), &mut self),
        };
        let length = instance.measure(&tour)?;
        // A tour that was built without a search is one candidate.
        if self.evaluations() == 0 {
            self.take_evaluation();
        }
        // Only the returned tour counts, whatever the solver recorded on the way.
        self.trace.points.retain(|point| point.length >= length);
        self.best = self.trace.best().unwrap_or(i64::MAX);
        self.record(length);
        let reason = self.reason();
        let (iterations, elapsed) = (self.iterations, self.started.elapsed());
        Ok(Outcome {
            tour,
            length,
            iterations,
            evaluations: self.is_counted.then(|| self.evaluations()),
            elapsed,
            reason,
            trace: self.trace.points,
        })
    }

    /// Begins another iteration, or returns false if a stop rule is met.
    #[inline]
    pub fn next_iteration(&mut self) -> bool {
        let go = !self.out_of_iterations() && !self.should_stop();
        self.iterations += u64::from(go);
        go
    }

    /// Whether time is up, the evaluations are spent, the target is reached or the user has
    /// interrupted. Ask this inside any long step.
    #[inline]
    pub fn should_stop(&self) -> bool {
        self.evaluations_left == 0 || self.is_cut_off()
    }

    /// Counts one evaluation and returns the length of `tour`, or `None` if the budget is spent.
    #[inline]
    pub fn evaluate(&mut self, instance: &Instance, tour: &[City]) -> Option<i64> {
        self.take_evaluation().then(|| instance.tour_length(tour))
    }

    /// Counts evaluations for candidates that the solver is about to price by itself, such as
    /// moves. Returns how many it may price, which is fewer than `wanted` at the end of the budget.
    ///
    /// ```
    /// # use tourbench_core::{Run, Stop};
    /// let mut run = Run::new(Stop::default().after_evaluations(100));
    /// assert_eq!(run.take_evaluations(70), 70);
    /// assert_eq!(run.take_evaluations(70), 30);
    /// assert!(run.should_stop());
    /// ```
    #[inline]
    #[must_use = "price no more candidates than this"]
    pub fn take_evaluations(&mut self, wanted: u64) -> u64 {
        let granted = wanted.min(self.evaluations_left);
        self.evaluations_left -= granted;
        granted
    }

    /// Notes the length of a tour that the solver holds, and returns whether it is the shortest so
    /// far.
    #[inline]
    pub fn record(&mut self, length: i64) -> bool {
        let length = length.saturating_add(self.surcharge);
        let better = length < self.best;
        if better {
            self.extend_trace(length);
        }
        better
    }

    /// Whether a limit of iterations, evaluations or time will end the search. If not, the solver
    /// must end it.
    pub fn has_budget(&self) -> bool {
        self.stop.iterations.is_some()
            || self.stop.evaluations.is_some()
            || self.stop.time.is_some()
    }

    /// The time limit, if there is one.
    pub fn time_limit(&self) -> Option<Duration> {
        self.stop.time
    }

    /// How many more iterations may begin, if there is a limit.
    pub fn iterations_left(&self) -> Option<u64> {
        Some(self.stop.iterations? - self.iterations)
    }

    /// How many more candidates may be priced, if there is a limit.
    pub fn evaluations_left(&self) -> Option<u64> {
        self.stop.evaluations.and(Some(self.evaluations_left))
    }

    /// How much time is left, if there is a limit.
    pub fn time_left(&self) -> Option<Duration> {
        Some(
            self.stop
                .time?
                .saturating_sub(self.spent + self.started.elapsed()),
        )
    }

    /// Counts one evaluation, or returns false if the budget is spent.
    #[inline(always)]
    pub(crate) fn take_evaluation(&mut self) -> bool {
        let Some(left) = self.evaluations_left.checked_sub(1) else {
            return false;
        };
        self.evaluations_left = left;
        true
    }

    /// How many of `candidates` the budget has room for.
    #[inline]
    pub(crate) fn affordable(&self, candidates: usize) -> usize {
        self.evaluations_left.min(candidates as u64) as usize
    }

    /// Counts candidates that were [affordable](Self::affordable), or whose lengths are remembered.
    #[inline]
    pub(crate) fn charge(&mut self, evaluations: u64) {
        self.evaluations_left = self.evaluations_left.saturating_sub(evaluations);
    }

    /// The number of evaluations spent.
    #[inline]
    pub(crate) fn evaluations(&self) -> u64 {
        self.stop.evaluations.unwrap_or(u64::MAX) - self.evaluations_left
    }

    /// Whether even a candidate that has been counted already should be given up.
    #[inline]
    pub(crate) fn is_cut_off(&self) -> bool {
        self.at_target() || self.is_interrupted() || self.out_of_time()
    }

    /// The share of the budget that is used, from 0 to 1, once `part` of the present iteration is
    /// done. Of several limits, the one that is nearest counts.
    pub(crate) fn budget_used(&self, part: f64) -> f64 {
        let done = self.iterations.saturating_sub(1) as f64 + part;
        let of_iterations = self
            .stop
            .iterations
            .map_or(0.0, |limit| done / limit as f64);
        let of_time = self.stop.time.map_or(0.0, |limit| {
            (self.spent + self.started.elapsed()).div_duration_f64(limit)
        });
        let of_evaluations = self
            .stop
            .evaluations
            .map_or(0.0, |limit| self.evaluations() as f64 / limit as f64);
        of_iterations.max(of_evaluations).max(of_time).min(1.0)
    }

    /// Runs a search on a smaller instance, all of whose tours are `surcharge` shorter than those
    /// that they stand for.
    pub(crate) fn with_surcharge<T>(
        &mut self,
        surcharge: i64,
        search: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.surcharge += surcharge;
        let result = search(self);
        self.surcharge -= surcharge;
        result
    }

    pub(crate) fn threads(&self) -> Threads {
        self.threads
    }

    /// A run for a side search, which ends with this one's time or interrupt. What it counts and
    /// records stays its own.
    pub(crate) fn aside(&self) -> Self {
        let stop = Stop {
            time: self.stop.time,
            ..Stop::default()
        };
        Self {
            interrupt: self.interrupt.clone(),
            started: self.started,
            spent: self.spent,
            ..Self::new(stop)
        }
    }

    fn extend_trace(&mut self, length: i64) {
        let elapsed = self.started.elapsed();
        let mut point = Improvement::new(elapsed, self.iterations, length);
        point.evaluations = self.is_counted.then(|| self.evaluations());
        self.trace.push(point);
        self.best = length;
    }

    fn reason(&self) -> StopReason {
        [
            (self.at_target(), StopReason::Target),
            (self.is_interrupted(), StopReason::Interrupted),
            (self.out_of_time(), StopReason::Time),
            (self.evaluations_left == 0, StopReason::Evaluations),
            (self.out_of_iterations(), StopReason::Iterations),
        ]
        .into_iter()
        .find_map(|(met, reason)| met.then_some(reason))
        .unwrap_or(StopReason::Finished)
    }

    #[inline]
    fn at_target(&self) -> bool {
        self.stop.target.is_some_and(|target| self.best <= target)
    }

    #[inline]
    fn is_interrupted(&self) -> bool {
        self.interrupt
            .as_ref()
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    #[inline]
    fn out_of_time(&self) -> bool {
        self.stop
            .time
            .is_some_and(|limit| self.spent + self.started.elapsed() >= limit)
    }

    #[inline]
    pub(crate) fn out_of_iterations(&self) -> bool {
        self.stop
            .iterations
            .is_some_and(|limit| self.iterations >= limit)
    }
}

/// Up to three cities have one tour, which can be travelled either way.
pub(crate) fn shorter_direction(instance: &Instance) -> Vec<City> {
    let (forward, backward): (Vec<City>, Vec<City>) = (
        instance.cities().collect(),
        instance.cities().rev().collect(),
    );
    if instance.tour_length(&backward) < instance.tour_length(&forward) {
        backward
    } else {
        forward
    }
}
