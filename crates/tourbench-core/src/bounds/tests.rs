//! Every bound is checked against an optimum that is found in another way.

use std::collections::BTreeMap;

use super::certificate::{Certificate, Multipliers};
use super::cut::{Cut, Label};
use super::domain::Domain;
use super::graph::{Edge, Exact, exact};
use super::one_tree::Costs;
use super::*;
use crate::instance::KdTree;
use crate::testing::{METRICS, for_seeds, random_points, random_tour, unlimited};
use crate::{Metric, Rng, Run, Stop};

/// Points in any metric, or a matrix, with lengths that are equal, zero, fractional, huge or
/// forbidding.
fn any_instance(size: usize, rng: &mut Rng) -> Instance {
    if rng.chance(0.4) {
        let points = random_points(size, [2, 6, 80][rng.below(3)], rng);
        return Instance::from_points(points, METRICS[rng.below(METRICS.len())]).unwrap();
    }
    let weight = [
        |rng: &mut Rng| rng.below(3) as f64,
        |rng: &mut Rng| rng.below(1000) as f64,
        |rng: &mut Rng| rng.unit(),
        |rng: &mut Rng| (rng.unit() * 1e16).round(),
        |rng: &mut Rng| [1e11, 1e15][rng.below(2)] + rng.below(20) as f64,
        |rng: &mut Rng| [rng.below(50) as f64, 1e15][rng.below(2)],
    ][rng.below(6)];
    let mut weights: Vec<f64> = (0..size * size).map(|_| weight(rng)).collect();
    if rng.chance(0.5) {
        for index in 0..size * size {
            weights[index] = weights[index % size * size + index / size];
        }
    }
    Instance::from_matrix(size, weights).unwrap()
}

/// The optimum by dynamic programming over the subsets of the cities.
fn optimum(instance: &Instance) -> i64 {
    let size = instance.size();
    let mut paths = vec![vec![None; size]; 1 << size];
    paths[1][0] = Some(0);
    let distance = |from: usize, to: usize| instance.distance(from as City, to as City);
    for visited in 1..1 << size {
        for last in 0..size {
            let Some(length) = paths[visited][last] else {
                continue;
            };
            for next in (0..size).filter(|next| visited >> next & 1 == 0) {
                let longer = length + distance(last, next);
                let known = &mut paths[visited | 1 << next][next];
                *known = Some(known.map_or(longer, |known: i64| known.min(longer)));
            }
        }
    }
    let closed = |last| Some(paths[(1 << size) - 1][last]? + distance(last, 0));
    (0..size).filter_map(closed).min().unwrap()
}

/// Every tour that starts at city 0.
fn all_tours(instance: &Instance) -> Vec<Vec<City>> {
    let mut tours = vec![vec![0]];
    for city in instance.cities().skip(1) {
        let insertions = |tour: Vec<City>| {
            (1..=tour.len()).map(move |at| [&tour[..at], &[city], &tour[at..]].concat())
        };
        tours = tours.into_iter().flat_map(insertions).collect();
    }
    tours
}

fn all_edges_of(graph: Graph, tour: &[City]) -> Vec<Edge> {
    [graph.edges_of(tour), graph.links()].concat()
}

/// Labels at random, which often are no cut at all.
fn any_cut(size: usize, rng: &mut Rng) -> Option<Cut> {
    let teeth = rng.below(6);
    let mut labels = vec![Label::default(); size];
    let mut nodes: Vec<usize> = (0..size).collect();
    rng.shuffle(&mut nodes);
    for (index, node) in nodes.into_iter().enumerate() {
        let sides = [Label::default(), Label::HANDLE];
        labels[node] = if index < 2 * teeth && rng.chance(0.9) {
            sides[index % 2].with_tooth(1 + index / 2)
        } else {
            sides[rng.below(2)].with_tooth(rng.below(teeth + 1))
        };
    }
    Cut::new(labels)
}

/// The first random labels that are accepted as a cut. Half the time it must be a comb, since those
/// are accepted far less often than subtour cuts.
fn accepted_cut(size: usize, rng: &mut Rng) -> Cut {
    let wants_comb = rng.chance(0.5);
    let mut cuts = (0..1000).filter_map(|_| any_cut(size, rng));
    cuts.find(|cut| cut.is_subtour() != wants_comb)
        .expect("some labels are accepted")
}

/// Enough work for a proof, unless lengths have more digits than floating point. Then bounds need
/// only be valid.
fn prover_for(optimum: i64) -> Prover {
    Prover::default().within_work(if is_provable(optimum) { 5000 } else { 20 })
}

fn is_provable(optimum: i64) -> bool {
    optimum < 1_000_000_000_000_000
}

/// Searches from a random tour and its edges alone, so that no good tour can hide a bound that is
/// too high.
fn search_unaided(instance: &Instance, at_most: i64, rng: &mut Rng) {
    let graph = Graph { instance };
    let prover = prover_for(at_most);
    let budget = Budget::new(&prover);
    let mut bounds = Bounds::trivial(instance);
    bounds.offer(instance, random_tour(instance, rng));
    let mut columns = graph.edges_of(&bounds.tour);
    columns.sort_unstable();
    let mut search = Search::new(graph, columns, 0, &budget);
    while !bounds.proved() && search.step(&mut bounds).is_ok() {}
    assert!(bounds.lower <= at_most, "{} > {at_most}", bounds.lower);
    assert!(bounds.proved() || !is_provable(at_most));
    assert_eq!(instance.measure(&bounds.tour), Ok(bounds.upper));
}

#[test]
fn the_optimum_of_every_kind_of_instance_is_proved() {
    for_seeds(300, |rng| {
        let instance = any_instance(1 + rng.below(12), rng);
        let optimum = optimum(&instance);
        let bounds = prover_for(optimum).bound(&instance);
        assert!(bounds.lower <= optimum, "{} > {optimum}", bounds.lower);
        assert!(bounds.proved() || !is_provable(optimum));
        assert_eq!(instance.measure(&bounds.tour), Ok(bounds.upper));
    });
}

#[test]
fn the_bounds_hold_however_soon_the_budget_ends() {
    let raised = Arc::new(AtomicBool::new(true));
    let provers = [
        Prover::default().within_work(0),
        Prover::default().within_work(1),
        Prover::default().within_time(Duration::ZERO),
        Prover::default().interruptible(raised),
    ];
    for_seeds(300, |rng| {
        let instance = any_instance(1 + rng.below(8), rng);
        for prover in &provers {
            let bounds = prover.bound(&instance);
            assert!(bounds.lower <= optimum(&instance));
            assert_eq!(instance.measure(&bounds.tour), Ok(bounds.upper));
        }
    });
}

#[test]
fn the_search_alone_finds_the_optimum() {
    for_seeds(300, |rng| {
        let instance = any_instance(4 + rng.below(9), rng);
        search_unaided(&instance, optimum(&instance), rng);
    });
}

#[test]
fn the_search_alone_rules_out_no_tour_that_a_solver_finds() {
    for_seeds(20, |rng| {
        let instance = crate::testing::random_instance(25 + rng.below(25), rng);
        let outcome = Run::new(Stop::default()).solve(&default_eax(), &instance, 1);
        search_unaided(&instance, outcome.unwrap().length, rng);
    });
}

#[test]
fn every_tour_satisfies_whatever_is_accepted_as_a_cut() {
    for_seeds(300, |rng| {
        let instance = any_instance(7, rng);
        let graph = Graph {
            instance: &instance,
        };
        let cut = accepted_cut(graph.size(), rng);
        for tour in all_tours(&instance) {
            let edges = all_edges_of(graph, &tour);
            assert!(
                edges.iter().map(|&edge| cut.coefficient(edge)).sum::<i32>() >= cut.right_side()
            );
        }
    });
}

#[test]
fn a_row_counts_the_crossings_whatever_the_size_of_its_handle() {
    for_seeds(200, |rng| {
        let instance = any_instance(6 + rng.below(30), rng);
        let graph = Graph {
            instance: &instance,
        };
        let cut = accepted_cut(graph.size(), rng);
        let (mut left_side, mut crossings) = (0, 0);
        for edge in all_edges_of(graph, &random_tour(&instance, rng)) {
            let [a, b] = edge.ends().map(|node| cut.labels()[node]);
            left_side += cut.coefficient(edge);
            crossings += i32::from(a.in_handle() != b.in_handle());
            if a.tooth() != b.tooth() {
                crossings += i32::from(a.tooth() > 0) + i32::from(b.tooth() > 0);
            }
        }
        let teeth = cut
            .labels()
            .iter()
            .map(|label| label.tooth())
            .max()
            .unwrap() as i32;
        assert_eq!(
            left_side - cut.right_side(),
            crossings - (3 * teeth + 1).max(2)
        );
    });
}

#[test]
fn any_multipliers_give_a_valid_bound_and_rule_out_no_shorter_tour() {
    let prover = Prover::default();
    for_seeds(300, |rng| {
        let instance = any_instance(8, rng);
        let graph = Graph {
            instance: &instance,
        };
        let upper = optimum(&instance) + 1;
        let mean = upper as f64 / graph.size() as f64;
        let mut multipliers = Multipliers {
            of_nodes: (0..graph.size())
                .map(|_| mean * (0.3 + 0.4 * rng.unit()))
                .collect(),
            of_cuts: BTreeMap::new(),
        };
        let wild = [-mean, 0.1 * mean, 0.1 * mean, f64::NAN, f64::INFINITY];
        multipliers
            .of_cuts
            .extend(any_cut(graph.size(), rng).zip(Some(wild[rng.below(5)])));
        let mut domain = Domain::of_all_tours(graph);
        let certificate = Certificate::new(
            graph,
            &domain,
            &multipliers,
            1 + rng.below(30),
            &Budget::new(&prover),
        )
        .unwrap();
        assert!(certificate.bound() < upper);
        certificate.narrow(&mut domain, upper);
        for tour in all_tours(&instance) {
            if instance.tour_length(&tour) < upper {
                let edges = all_edges_of(graph, &tour);
                assert!(domain.required.iter().all(|edge| edges.contains(edge)));
                assert!(
                    edges
                        .iter()
                        .all(|&edge| domain.required.contains(&edge) || domain.is_optional(edge))
                );
            }
        }
    });
}

fn one_tree_bound(instance: &Instance, space: Option<&KdTree>, penalties: &[Exact]) -> i64 {
    let costs = Costs {
        graph: Graph { instance },
        space,
        penalties,
    };
    costs
        .one_tree(&Budget::new(&Prover::default()))
        .unwrap()
        .bound
}

#[test]
fn no_climb_passes_the_optimum() {
    let prover = Prover::default();
    for_seeds(200, |rng| {
        let instance = any_instance(4 + rng.below(8), rng);
        let budget = Budget::new(&prover);
        let mut ascent = Ascent::new(
            Graph {
                instance: &instance,
            },
            &budget,
        );
        ascent
            .prepare(&random_tour(&instance, rng), &budget)
            .unwrap();
        for _ in 0..3 {
            ascent.climb(&budget).unwrap();
        }
        assert!(ascent.lower <= optimum(&instance));
    });
}

#[test]
fn the_one_tree_through_space_is_the_cheapest_over_all_edges() {
    for_seeds(10, |rng| {
        for metric in METRICS {
            let points = random_points(4 + rng.below(200), [3, 80][rng.below(2)], rng);
            let instance = Instance::from_points(points, metric).unwrap();
            let space = KdTree::new(&instance, &unlimited());
            let reach = instance.distance(0, 1) as f64 / 20.0;
            let penalties: Vec<Exact> = instance
                .cities()
                .map(|_| exact(reach * (rng.unit() - 0.5)))
                .collect();
            assert_eq!(
                one_tree_bound(&instance, space.as_ref(), &penalties),
                one_tree_bound(&instance, None, &penalties),
            );
        }
    });
}

fn uniform(size: usize) -> Instance {
    Instance::from_points(
        random_points(size, 1_000_000, &mut Rng::new(1)),
        Metric::Unrounded,
    )
    .unwrap()
}

#[test]
fn any_amount_of_work_gives_valid_bounds_and_always_the_same() {
    let instance = uniform(80);
    let proof = Prover::default().bound(&instance);
    assert!(proof.proved());
    for work in (0..proof.work).step_by(1 + proof.work as usize / 12) {
        let prover = Prover::default().within_work(work);
        let bounds = prover.bound(&instance);
        assert!(bounds.lower <= proof.lower);
        assert_eq!(instance.measure(&bounds.tour), Ok(bounds.upper));
        assert_eq!(bounds, prover.bound(&instance));
    }
}

#[test]
fn every_cluster_and_every_cluster_of_clusters_gets_its_cut() {
    // Three rows of three squares.
    let corner = |city: usize| {
        let (x, y) = (
            city / 4 % 3 * 100 + city % 2,
            city / 12 * 10_000 + city / 2 % 2,
        );
        [x as f64, y as f64, 0.0]
    };
    let instance = Instance::from_points((0..36).map(corner).collect(), Metric::Euclidean).unwrap();
    let graph = Graph {
        instance: &instance,
    };
    let cuts = separation::around_clusters(graph, &Vec::from_iter(graph.edges()));
    assert_eq!(cuts.len(), 3 + 9);
    for size in [4, 12] {
        for cluster in 0..36 / size {
            let sides = [Label::default(), Label::HANDLE];
            let labels = (0..36).map(|city| sides[usize::from(city / size == cluster)]);
            assert!(cuts.contains(&Cut::new(labels.collect()).unwrap()));
        }
    }
}

#[test]
fn a_large_instance_gets_a_useful_bound() {
    let bounds = Prover::default()
        .within_work(400)
        .bound(&uniform(MOST_NODES_FOR_SEARCH + 1));
    let ratio = bounds.lower as f64 / bounds.upper as f64;
    assert!((0.96..1.0).contains(&ratio), "{ratio}");
}

#[test]
fn an_interrupt_or_a_time_limit_ends_a_proof() {
    let instance = uniform(3000);
    let raised = Arc::new(AtomicBool::new(true));
    for prover in [
        Prover::default().interruptible(raised),
        Prover::default().within_time(Duration::ZERO),
    ] {
        let bounds = prover.bound(&instance);
        assert!(!bounds.proved());
        assert_eq!(instance.measure(&bounds.tour), Ok(bounds.upper));
    }
}

/// Stored bounds are replayed if their revision is this program's. The tours come from no solver
/// here, as those have revisions of their own.
#[test]
fn a_change_of_results_comes_with_a_new_revision() {
    let (instance, prover) = (uniform(100), Prover::default());
    let (graph, budget) = (
        Graph {
            instance: &instance,
        },
        Budget::new(&prover),
    );
    let mut bounds = Bounds::trivial(&instance);
    let mut ascent = Ascent::new(graph, &budget);
    ascent.prepare(&bounds.tour, &budget).unwrap();
    ascent.climb(&budget).unwrap();
    let mut search = Search::new(graph, ascent.edges(), ascent.lower, &budget);
    for _ in 0..6 {
        search.step(&mut bounds).unwrap();
    }
    assert_eq!(
        (REVISION, bounds.lower, budget.steps()),
        (3, 70_774_625_683, 28_237_110)
    );
}

#[test]
fn cities_along_a_line_are_bounded_by_the_way_there_and_back() {
    let points = (0..500).map(|city| [f64::from(city * city % 1009), 0.0, 0.0]);
    let instance = Instance::from_points(points.collect(), Metric::Euclidean).unwrap();
    let longest = instance
        .cities()
        .map(|city| instance.distance(0, city))
        .max()
        .unwrap();
    let bounds = Prover::default().within_work(500).bound(&instance);
    assert_eq!(bounds.lower, 2 * longest);
}
