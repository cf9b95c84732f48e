//! The genetic algorithm from parts, which is both `ga` and the eight mutation rows of Table 1.3.

mod breeder;
mod memo;
mod pool;
#[cfg(test)]
mod tests;

use crate::instance::Neighbours;
use crate::operators::construction::{Construction, Init};
use crate::operators::crossover::Classic;
use crate::operators::edge_dpx::{self, Join};
use crate::operators::local_search::{Descent, Moves};
use crate::operators::moves::at;
use crate::operators::mutation::{self, Mutation};
use crate::operators::selection::{Selection, Selector};
use crate::{City, Instance, Params, Rng, Run, Solver, Stop, memory};
use breeder::Breeder;
use pool::{Pool, Shared};

/// With more cities than this in the whole population, one generation can overrun a time limit.
const QUICK_CITIES: usize = 80_000;

#[derive(Clone, Copy)]
enum Crossover {
    Classic(Classic),
    PositionalDpx,
    EdgeDpx(Join),
}

impl Crossover {
    fn new(params: &mut Params) -> Self {
        let options = [
            ("ox", Self::Classic(Classic::Order)),
            ("pmx", Self::Classic(Classic::PartiallyMapped)),
            ("cx", Self::Classic(Classic::Cycle)),
            ("erx", Self::Classic(Classic::EdgeRecombination)),
            ("scx", Self::Classic(Classic::SequentialConstructive)),
            ("positional-dpx", Self::PositionalDpx),
            ("edge-dpx", Self::EdgeDpx(Join::NewEdge)),
        ];
        match params.choice("crossover", &options, "how two parents make a child") {
            Self::EdgeDpx(_) => Self::EdgeDpx(Join::new(params)),
            crossover => crossover,
        }
    }
}

/// What becomes of a child.
#[derive(Clone, Copy, PartialEq)]
enum Replacement {
    /// It takes a place in the next generation, however long it is.
    Generational,
    /// It takes its first parent's place at once, if it is shorter.
    Parent,
    /// It takes the longest member's place at once, if it is shorter and the population lacks it.
    Worst,
}

impl Replacement {
    fn new(params: &mut Params) -> Self {
        let options = [
            ("generational", Self::Generational),
            ("parent", Self::Parent),
            ("worst", Self::Worst),
        ];
        let doc = "children form the next generation, or at once replace a longer tour";
        params.choice("replacement", &options, doc)
    }
}

/// The parameters that are plain numbers and flags.
struct Settings {
    population: usize,
    tournament: usize,
    crossover_rate: f64,
    mutation_rate: f64,
    elitism: bool,
}

impl Settings {
    fn new(params: &mut Params, population: usize) -> Self {
        Self {
            population: params.integer("population", population, 2..=5000, "number of tours"),
            tournament: params.integer(
                "tournament",
                5,
                1..=5000,
                "tours drawn, with replacement, to pick a parent",
            ),
            crossover_rate: params.number(
                "crossover_rate",
                0.8,
                0.0..=1.0,
                "chance that a child comes from crossover",
            ),
            mutation_rate: params.number(
                "mutation_rate",
                0.2,
                0.0..=1.0,
                "chance that a child is mutated",
            ),
            elitism: params.flag(
                "elitism",
                true,
                "whether the best tour takes one place in each generation",
            ),
        }
    }
}

/// An iteration makes a child for each place in the population. Every child counts as one
/// evaluation, even a copy or one that is remembered.
pub(super) struct Genetic {
    settings: Settings,
    init: Init,
    selection: Selection,
    crossover: Crossover,
    mutation: Mutation,
    replacement: Replacement,
    local_search: Moves,
    default_iterations: u64,
}

impl Genetic {
    /// One of the eight rows of Table 1.3, which differ only in their mutation.
    pub(super) fn mutation_row(params: &mut Params, kind: mutation::Kind) -> Self {
        let settings = Settings::new(params, 40);
        let mutation = (kind.new)(params);
        let selection = params.later(Selection::new);
        let join = params.later(Join::new);
        let replacement = params.later(Replacement::new);
        // With the default population, a steady-state trial makes 100,000 children.
        let default_iterations = match replacement {
            Replacement::Generational => 20_000,
            Replacement::Parent | Replacement::Worst => 2500,
        };
        Self {
            settings,
            init: Init::NearestNeighbour,
            selection,
            crossover: Crossover::EdgeDpx(join),
            mutation,
            replacement,
            local_search: Moves::None,
            default_iterations,
        }
    }

    /// `ga`, in which every part can be chosen.
    pub(super) fn from_parts(params: &mut Params) -> Self {
        let init = Init::new(params, "nn");
        let selection = Selection::new(params);
        let crossover = Crossover::new(params);
        let mutation = Mutation::new(params);
        let replacement = Replacement::new(params);
        let local_search = Moves::optional(params, "none");
        Self {
            settings: Settings::new(params, 100),
            init,
            selection,
            crossover,
            mutation,
            replacement,
            local_search,
            default_iterations: if local_search == Moves::None {
                10_000
            } else {
                100
            },
        }
    }

    /// The initial tours: fewer than the population if the run stops, but at least one.
    fn initial_tours(
        &self,
        instance: &Instance,
        pool: &mut Pool,
        descent: &mut Descent,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Vec<Shared> {
        let mut construction = Construction::new(instance, self.init, run);
        let mut members = Vec::new();
        while members.is_empty() || (members.len() < self.settings.population && !run.should_stop())
        {
            let mut tour = construction.tour(rng, run);
            descent.optimise(&mut tour, run);
            let length = instance.tour_length(&tour);
            run.record(length);
            members.push(pool.insert(&tour, length));
        }
        members
    }

    /// The index of a first parent, and its child, whose own evaluation the caller has counted.
    #[inline(always)]
    fn breed(
        &self,
        members: &[Shared],
        selector: &Selector,
        breeder: &mut Breeder,
        rng: &mut Rng,
        run: &mut Run,
    ) -> (usize, Shared) {
        let length = |member: usize| members[member].length;
        let parent = selector.pick(length, rng);
        let mut child = members[parent];
        if rng.chance(self.settings.crossover_rate) {
            let mate = selector.pick(length, rng);
            child = breeder.cross(child, members[mate], rng, run);
        }
        if rng.chance(self.settings.mutation_rate) {
            child = breeder.mutate(child, rng, run);
        }
        if self.local_search != Moves::None && child.serial != members[parent].serial {
            child = breeder.improve(child, run);
        }
        (parent, child)
    }

    /// Replaces the whole population in each iteration, and returns the best tour of any
    /// generation.
    fn generational(
        &self,
        mut members: Vec<Shared>,
        breeder: &mut Breeder,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Shared {
        let mut best = shortest(&members);
        let mut selector = Selector::new(self.selection, self.settings.tournament, members.len());
        let mut offspring = members.clone();
        let elites = self.elites();
        let generations_are_slow = self.generations_are_slow(breeder.instance());
        while run.next_iteration() {
            breeder.keep_only(&members, best);
            selector.prepare(|member| members[member].length);
            offspring[0] = best;
            for place in &mut offspring[elites..] {
                if !run.take_evaluation() {
                    break;
                }
                let (_, child) = self.breed(&members, &selector, breeder, rng, run);
                *place = child;
                if child.length < best.length {
                    best = child;
                    run.record(breeder.checked_length(best));
                }
                if generations_are_slow && run.should_stop() {
                    break;
                }
            }
            std::mem::swap(&mut members, &mut offspring);
        }
        best
    }

    /// Lets each child replace a longer member at once, and returns the best tour.
    fn steady_state(
        &self,
        mut members: Vec<Shared>,
        breeder: &mut Breeder,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Shared {
        let mut best = shortest(&members);
        let mut selector = Selector::new(self.selection, self.settings.tournament, members.len());
        selector.prepare(|member| members[member].length);
        let mut worst = index_of_longest(&members);
        let generations_are_slow = self.generations_are_slow(breeder.instance());
        while run.next_iteration() {
            breeder.keep_only(&members, best);
            for _ in 0..members.len() {
                if (generations_are_slow && run.should_stop()) || !run.take_evaluation() {
                    break;
                }
                let (parent, child) = self.breed(&members, &selector, breeder, rng, run);
                let rival = if self.replacement == Replacement::Worst {
                    worst
                } else {
                    parent
                };
                if child.length >= members[rival].length {
                    continue;
                }
                // Members with the same round trip share one stored tour, so that they are known to
                // be equal.
                members[rival] = match breeder.find_equal(child, &members) {
                    Some(_) if self.replacement == Replacement::Worst => continue,
                    Some(equal) => equal,
                    None => child,
                };
                if child.length < best.length {
                    best = child;
                    run.record(breeder.checked_length(best));
                }
                worst = index_of_longest(&members);
                selector.prepare(|member| members[member].length);
            }
        }
        best
    }

    /// The number of places in a generation that no child takes.
    fn elites(&self) -> usize {
        usize::from(self.settings.elitism && self.replacement == Replacement::Generational)
    }

    /// The memory that the tours take for each city. Until a generation ends, the pool keeps the
    /// members and the result of every crossover, mutation and descent.
    fn population_bytes(&self) -> u64 {
        let Settings {
            population,
            crossover_rate,
            mutation_rate,
            ..
        } = self.settings;
        let descents = f64::from(u8::from(self.local_search != Moves::None));
        let tours = 1.0 + crossover_rate + mutation_rate + descents;
        // The memo has a place for each end of a fragment. Random parents share no edges, and good
        // ones about five in six.
        let ends = match (self.crossover, self.replacement, self.init) {
            (Crossover::EdgeDpx(_), Replacement::Generational, _) => 0.0,
            (Crossover::EdgeDpx(_), _, Init::Random) => 2.0,
            (Crossover::EdgeDpx(_), ..) => 1.0 / 3.0,
            _ => 0.0,
        };
        let for_each_member = |count: f64| (count * population as f64).ceil() as usize;
        memory::of::<City>(for_each_member(tours))
            + memory::of::<Option<Shared>>(for_each_member(ends * crossover_rate))
    }

    fn generations_are_slow(&self, instance: &Instance) -> bool {
        let cities = instance.size().saturating_mul(self.settings.population);
        cities > QUICK_CITIES || self.local_search != Moves::None
    }
}

impl Solver for Genetic {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut pool = Pool::new(instance.size());
        let mut descent = Descent::new(instance, self.local_search, run);
        let members = self.initial_tours(instance, &mut pool, &mut descent, rng, run);
        let mut best = shortest(&members);
        if is_unbeatable(instance, pool.tour(best), run) {
            // With all its cities in one place, a population never settles, and breeding it is slow
            // and changes nothing.
            while run.next_iteration() {
                run.charge((members.len() - self.elites()) as u64);
            }
        } else if let Some(mut breeder) = Breeder::new(self, instance, &mut pool, descent, run) {
            best = match self.replacement {
                Replacement::Generational => self.generational(members, &mut breeder, rng, run),
                Replacement::Parent | Replacement::Worst => {
                    self.steady_state(members, &mut breeder, rng, run)
                }
            };
        }
        pool.tour(best).to_vec()
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(self.default_iterations)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }

    fn memory(&self, instance: &Instance, _: Stop) -> u64 {
        let mut neighbours = 0;
        if let Crossover::EdgeDpx(_) = self.crossover {
            neighbours += edge_dpx::NEIGHBOURS;
        }
        if let Mutation::GreedySubTour(gstm) = self.mutation {
            neighbours += gstm.neighbours;
        }
        let lists = Neighbours::bytes(neighbours) + self.local_search.bytes();
        memory::for_each_city(instance, self.population_bytes() + lists)
    }
}

/// Whether `tour` leaves every city by its shortest edge.
fn is_unbeatable(instance: &Instance, tour: &[City], run: &Run) -> bool {
    let mut edges = (0..tour.len()).map(|position| (tour[position], at(tour, position + 1)));
    let is_shortest = |(from, to)| {
        let length = instance.distance(from, to);
        let is_no_nearer = |other| other == from || instance.distance(from, other) >= length;
        length == 0 || (instance.cities().all(is_no_nearer) && !run.should_stop())
    };
    edges.all(is_shortest)
}

/// The first of the shortest members.
fn shortest(members: &[Shared]) -> Shared {
    let shortest = members.iter().min_by_key(|member| member.length);
    *shortest.expect("a population has at least one member")
}

/// Ties go to the last.
fn index_of_longest(members: &[Shared]) -> usize {
    let longest = (0..members.len()).max_by_key(|&index| members[index].length);
    longest.expect("a population has at least one member")
}
