//! Counting evaluations, and budgets of them.

use std::time::Duration;

use tourbench_core::{
    City, Instance, InvalidTour, Metric, Outcome, Registry, Rng, Run, Solver, Stop, StopReason,
    next_checkpoint,
};

use crate::methods::{asymmetric, iterations, planar, solve};

const YARDSTICK: [&str; 4] = ["ils", "eax", "eax-large", "auto"];
const CONSTRUCTIONS: [&str; 3] = ["nn", "greedy", "insertion"];

/// The settings that lead to other ways of pricing than the defaults do.
const VARIANTS: [&str; 12] = [
    "hybrid population=6 two_opt=first mutation_rate=0.5",
    "hybrid population=6 two_opt=best spm_scope=every-edge",
    "hybrid population=6 crossover=edge judge=before-mutation",
    "gstm population=6 selection=uniform dpx_join=nearest replacement=parent",
    "gstm population=3 mutation_rate=1 reinsert_rate=0 refill_rate=0",
    "exc population=2 mutation_rate=0 crossover_rate=0",
    "ga population=5 init=random local_search=both replacement=worst",
    "ga population=5 init=greedy crossover=scx elitism=false",
    "local-search init=random moves=or-opt",
    "local-search init=insertion moves=2-opt",
    "aco local_search=none",
    "sa sweeps=1",
];

/// Runs a method that is written as its name and then its settings.
fn run(method: &str, instance: &Instance, run: Run) -> Outcome {
    let mut words = method.split(' ');
    let name = words.next().unwrap();
    let settings = Vec::from_iter(words.map(|word| word.split_once('=').unwrap()));
    solve(name, &settings, instance, run, 7)
}

fn evaluations(budget: u64) -> Run {
    Run::new(Stop::default().after_evaluations(budget))
}

fn counting_methods() -> Vec<String> {
    let registry = Registry::builtin();
    let names = registry.methods().map(|method| method.0);
    let counting = names.filter(|name| !YARDSTICK.contains(name));
    counting.chain(VARIANTS).map(str::to_owned).collect()
}

/// The evaluations and the length at each point of the trace.
fn curve(outcome: &Outcome) -> Vec<(u64, i64)> {
    let points = outcome.trace.iter();
    Vec::from_iter(points.map(|point| (point.evaluations.unwrap(), point.length)))
}

/// `Run::solve` checks that each tour is valid.
#[test]
fn every_budget_is_spent_exactly_and_in_the_same_way_each_time() {
    let mut with_copies = planar(9, Metric::Geo, 3).points().to_vec();
    with_copies.extend_from_within(..4);
    let instances = [
        planar(25, Metric::Unrounded, 1),
        planar(4, Metric::Euclidean, 1),
        asymmetric(12, 2),
        Instance::from_points(with_copies, Metric::Geo).unwrap(),
        Instance::from_matrix(5, vec![3.0; 25]).unwrap(),
    ];
    for method in counting_methods() {
        for instance in &instances {
            for budget in [1, 2, 3, 39, 40, 41, 137, 2001, 9973] {
                let [first, second] = [0, 1].map(|_| run(&method, instance, evaluations(budget)));
                let context = format!("{method}, {} cities, {budget}", instance.size());
                if CONSTRUCTIONS.contains(&method.as_str()) {
                    assert_eq!(first.evaluations, Some(1), "{context}");
                } else {
                    assert_eq!(first.evaluations, Some(budget), "{context}");
                    assert_eq!(first.reason, StopReason::Evaluations, "{context}");
                }
                assert_eq!(
                    (&first.tour, curve(&first)),
                    (&second.tour, curve(&second)),
                    "{context}"
                );
                let spent = Vec::from_iter(curve(&first).iter().map(|point| point.0));
                assert!(
                    spent.is_sorted() && spent.iter().all(|at| (1..=budget).contains(at)),
                    "{context}"
                );
            }
        }
    }
}

#[test]
fn one_evaluation_buys_a_whole_first_tour() {
    let instance = planar(600, Metric::Unrounded, 1);
    let unlimited = |method| run(method, &instance, Run::new(Stop::default())).tour;
    for method in ["nn", "hybrid", "gstm", "sa", "aco", "ga"] {
        assert_eq!(
            run(method, &instance, evaluations(1)).tour,
            unlimited("nn"),
            "{method}"
        );
    }
    assert_eq!(
        run("local-search", &instance, evaluations(1)).tour,
        unlimited("greedy")
    );
}

#[test]
fn a_larger_budget_continues_a_smaller_one() {
    for instance in [planar(20, Metric::Unrounded, 4), asymmetric(10, 5)] {
        for method in counting_methods()
            .iter()
            .filter(|method| !method.starts_with("sa"))
        {
            let whole = curve(&run(method, &instance, evaluations(4000)));
            let mut previous = i64::MAX;
            for budget in (1..150).chain((150..4000).step_by(97)) {
                let part = run(method, &instance, evaluations(budget));
                assert!(part.length <= previous, "{method}, {budget}");
                previous = part.length;
                // At a checkpoint that is past, both traces have the same last point.
                let past = (1..budget).filter(|&at| next_checkpoint(at) == at).max();
                let until_then = |curve: &[(u64, i64)]| {
                    Vec::from_iter(curve.iter().copied().filter(|point| Some(point.0) <= past))
                };
                assert_eq!(
                    until_then(&curve(&part)),
                    until_then(&whole),
                    "{method}, {budget}"
                );
            }
        }
    }
}

#[test]
fn the_evaluations_of_a_trial_are_enough_to_repeat_it() {
    for instance in [planar(30, Metric::Unrounded, 6), asymmetric(12, 7)] {
        for method in counting_methods()
            .iter()
            .filter(|method| !method.starts_with("sa"))
        {
            let first = run(method, &instance, iterations(20));
            let second = run(method, &instance, evaluations(first.evaluations.unwrap()));
            assert_eq!(
                (first.tour, first.iterations),
                (second.tour, second.iterations),
                "{method}"
            );
        }
    }
}

#[test]
fn counts_are_what_the_manual_says() {
    let (size, plane) = (30, planar(30, Metric::Unrounded, 8));
    let spent = |method, count| run(method, &plane, iterations(count)).evaluations.unwrap();
    assert_eq!(spent("nn-2opt mutation_rate=0", 500), 40 + 500 * 2);
    assert_eq!(spent("hybrid", 0), 40 * (1 + 2 * (size - 2)));
    assert_eq!(
        spent("hybrid spm_scope=every-edge", 0),
        40 * (1 + size * 2 * (size - 2))
    );
    assert_eq!(spent("exc", 500), 40 + 500 * 39);
    assert_eq!(spent("scm replacement=parent", 500), 40 + 500 * 40);
    assert_eq!(spent("ga mutation=sim elitism=false", 50), 100 + 50 * 100);
    assert_eq!(spent("gsm mutation_rate=1", 500), 40 + 500 * 39 * 2);
    let joins = "gstm mutation_rate=1 reinsert_rate=0 refill_rate=0";
    assert_eq!(spent(joins, 500), 40 + 500 * 39 * 3);
    // Most of these searches for the best place of three cities are remembered.
    let reinserts = "gstm mutation_rate=1 reinsert_rate=1 max_span=2";
    assert_eq!(spent(reinserts, 500), 40 + 500 * 39 * (1 + 2 * (size - 3)));
    assert_eq!(spent("aco local_search=none ants=25", 20), 1 + 20 * 25);
    // A partner that is the city itself or next to it gives no move. Of 29 neighbours two do that,
    // and three of all 30 cities.
    let expected = 30.0 * 100.0 * 20.0 * (1.0 - 7.0 / 8.0 * 2.0 / 29.0 - 1.0 / 8.0 * 3.0 / 30.0);
    assert!((spent("sa neighbours=29", 20) as f64 / expected - 1.0).abs() < 0.005);
}

#[test]
fn a_descent_counts_the_moves_that_show_a_local_optimum() {
    // A one-way ring, which is the greedy tour: the edge to the next city costs 2, and any other 9.
    let weight = |index: usize| {
        if (index / 20 + 1) % 20 == index % 20 {
            2.0
        } else {
            9.0
        }
    };
    let ring = Instance::from_matrix(20, (0..400).map(weight).collect()).unwrap();
    let spent = |method| run(method, &ring, iterations(1)).evaluations;
    // Each city tries the reversals of 2 to 19 cities.
    assert_eq!(spent("local-search moves=2-opt"), Some(1 + 20 * 18));
    // No segment saves as much as the shortest edge costs, so Or-opt has nothing to price.
    assert_eq!(spent("local-search moves=or-opt"), Some(1));
}

/// `nn-2opt` straight from the manual. It remembers nothing, and measures every candidate whole.
struct PlainHybrid;

impl PlainHybrid {
    const POPULATION: usize = 6;

    fn nearest_first(instance: &Instance, from: City) -> Vec<City> {
        let mut others = Vec::from_iter(instance.cities().filter(|&city| city != from));
        others.sort_by_key(|&city| instance.distance(from, city));
        others
    }

    fn first_tour(instance: &Instance, rng: &mut Rng) -> Vec<City> {
        let mut tour = vec![rng.below(instance.size()) as City];
        while tour.len() < instance.size() {
            let near = Self::nearest_first(instance, tour[tour.len() - 1]);
            tour.extend(near.into_iter().find(|city| !tour.contains(city)));
        }
        tour
    }

    fn two_opt(instance: &Instance, (length, tour): &mut (i64, Vec<City>), run: &mut Run) {
        let size = tour.len();
        let mut before = i64::MAX;
        while *length < before {
            before = *length;
            for city in instance.cities() {
                let here = position(tour, city);
                let mut candidates = Vec::new();
                for (step, offset) in [(1, 1), (size - 1, 0)] {
                    let removed = instance.distance(city, tour[(here + step) % size]);
                    for near in Self::nearest_first(instance, city) {
                        if instance.distance(city, near) < removed {
                            let there = position(tour, near);
                            let (start, end) = (here.min(there) + offset, here.max(there) + offset);
                            let mut moved = tour.clone();
                            moved[start..end].reverse();
                            let priced = run.evaluate(instance, &moved);
                            candidates.extend(priced.map(|length| (length, start, end, moved)));
                        }
                    }
                }
                if let Some(best) = candidates.into_iter().min().filter(|best| best.0 < *length) {
                    (*length, *tour) = (best.0, best.3);
                }
            }
        }
    }
}

fn position(tour: &[City], city: City) -> usize {
    tour.iter().position(|&other| other == city).unwrap()
}

impl Solver for PlainHybrid {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut members = Vec::new();
        for _ in 0..Self::POPULATION {
            let tour = Self::first_tour(instance, rng);
            members.extend(run.evaluate(instance, &tour).map(|length| (length, tour)));
        }
        let mut order = Vec::from_iter(0..Self::POPULATION);
        while run.next_iteration() {
            rng.shuffle(&mut order);
            let (left, right) = order.split_at(Self::POPULATION / 2);
            let [a, b] =
                [left, right].map(|half| *half.iter().min_by_key(|&&at| members[at].0).unwrap());
            let (crossed, parents) = (rng.chance(0.8), members.clone());
            for [own, other] in [[a, b], [b, a]] {
                let (first, second) = (&parents[own].1, &parents[other].1);
                let mut tour = first.clone();
                if crossed {
                    tour = Vec::from_iter(second.iter().map(|&city| second[position(first, city)]));
                }
                let Some(length) = run.evaluate(instance, &tour) else {
                    break;
                };
                let mut child = (length, tour);
                if rng.chance(0.2) {
                    Self::two_opt(instance, &mut child, run);
                }
                if child.0 < members[own].0 {
                    members[own] = child;
                }
            }
        }
        members.into_iter().min_by_key(|member| member.0).unwrap().1
    }

    fn counts_evaluations(&self) -> bool {
        true
    }
}

#[test]
fn the_hybrid_spends_what_a_version_without_memory_does() {
    let tuned = format!("nn-2opt population={}", PlainHybrid::POPULATION);
    for seed in 0..4 {
        let instance = planar(15 + 5 * seed as usize, Metric::Unrounded, seed);
        let budgets = (1..20_000)
            .step_by(1013)
            .map(|budget| Stop::default().after_evaluations(budget));
        for stop in budgets.chain([Stop::default().after_iterations(300)]) {
            let plain = Run::new(stop).solve(&PlainHybrid, &instance, 7).unwrap();
            let tuned = run(&tuned, &instance, Run::new(stop));
            assert_eq!(
                (tuned.evaluations, tuned.iterations, tuned.tour),
                (plain.evaluations, plain.iterations, plain.tour),
            );
        }
    }
}

#[test]
fn annealing_cools_over_its_evaluations() {
    let instance = planar(100, Metric::Unrounded, 9);
    let by_iterations = run("sa", &instance, iterations(30));
    let by_evaluations = run(
        "sa",
        &instance,
        evaluations(by_iterations.evaluations.unwrap()),
    );
    let ratio = by_evaluations.length as f64 / by_iterations.length as f64;
    assert!(ratio < 1.04, "{ratio}");
}

#[test]
fn a_method_that_does_not_count_has_no_count_and_no_such_budget() {
    let instance = planar(10, Metric::Euclidean, 1);
    for name in YARDSTICK {
        let solver = Registry::builtin().configure(name, &[]).unwrap().solver;
        let refusal = evaluations(100).solve(&*solver, &instance, 1).unwrap_err();
        assert_eq!(refusal, InvalidTour::Uncounted);
        let outcome = run(name, &instance, iterations(2));
        assert_eq!(
            (outcome.evaluations, outcome.trace[0].evaluations),
            (None, None)
        );
    }
}

#[test]
fn a_solver_can_read_what_is_left_of_each_limit() {
    let hour = Duration::from_secs(3600);
    let mut run = Run::new(
        Stop::default()
            .after_iterations(5)
            .after_evaluations(9)
            .after_time(hour),
    );
    assert!(run.next_iteration() && run.take_evaluations(2) == 2);
    assert_eq!(
        (run.iterations_left(), run.evaluations_left()),
        (Some(4), Some(7))
    );
    assert!((hour / 2..=hour).contains(&run.time_left().unwrap()));
    let free = Run::new(Stop::default());
    assert_eq!(
        (
            free.iterations_left(),
            free.evaluations_left(),
            free.time_left()
        ),
        (None, None, None)
    );
}
