use std::time::Duration;

use super::super::super::greedy;
use super::super::super::ils::Kicks;
use super::super::super::tests::{graph_of, solve};
use super::super::individual::Individual;
use super::champion::Champion;
use super::diversity::Diversity;
use super::population::FOUNDERS;
use super::schedule::{self, Pace, Schedule};
use super::sweep::Sweep;
use super::window::{self, Window};
use crate::testing::{METRICS, for_seeds, random_instance, random_points, unlimited};
use crate::{City, Instance, Metric, Rng, Run, Stop, StopReason, Threads};

const HOUR: Duration = Duration::from_secs(3600);
const SMALL: [(&str, &str); 2] = [("population", "10"), ("generations", "8")];

fn points(size: usize, metric: Metric, rng: &mut Rng) -> Instance {
    Instance::from_points(random_points(size, 80, rng), metric).unwrap()
}

fn spread_points(size: usize, rng: &mut Rng) -> Instance {
    Instance::from_points(random_points(size, 100_000, rng), Metric::Euclidean).unwrap()
}

#[test]
fn sweeps_and_champions_keep_every_form_of_a_tour_true() {
    let mut changed = [0; 2];
    for seed in 0..60 {
        let rng = &mut Rng::new(seed);
        let instance = random_instance(4 + rng.below(200), rng);
        let (graph, run) = (graph_of(&instance), unlimited());
        let founder = |_| {
            let tour = greedy::tour(&graph, FOUNDERS, rng, &run).unwrap();
            Individual::new(&graph, tour.clone(), graph.tour_length(&tour))
        };
        let mut members: Vec<_> = (0..6).map(founder).collect();
        let mut diversity = Diversity::new(&graph, &members, &run).unwrap();
        let mut sweep = Sweep::new(&graph);
        let check = |member: &Individual| {
            assert_eq!(
                instance.measure(&graph.cities_of(&member.order)),
                Ok(member.length)
            );
            let afresh = Individual::new(&graph, member.order.clone(), member.length);
            assert_eq!(
                (&member.links, &member.position),
                (&afresh.links, &afresh.position)
            );
        };
        for turn in 0..18 {
            let [a, b] = members
                .get_disjoint_mut([turn % 6, (turn + 1) % 6])
                .unwrap();
            let changes = sweep.cross(a, b, &diversity, rng, &run);
            diversity.frequencies.update(&changes);
            changed[0] += usize::from(!changes.is_empty());
            check(a);
        }
        let (champion, others) = members.split_first_mut().unwrap();
        for other in others {
            let before = champion.length;
            Champion::new(&graph, champion).absorb(other, rng, &run);
            assert!(champion.length <= before);
            changed[1] += usize::from(champion.length < before);
            check(champion);
        }
    }
    assert!(changed.iter().all(|&count| count > 50), "{changed:?}");
}

#[test]
fn regions_are_equal_and_hold_every_city_once() {
    for_seeds(20, |rng| {
        let instance = random_instance(50 + rng.below(100), rng);
        let count = 1 + rng.below(9);
        let regions = window::regions(&instance, count, rng, &unlimited()).unwrap();
        assert_eq!(regions.len(), count);
        assert!(
            regions
                .iter()
                .all(|region| region.len().abs_diff(instance.size() / count) <= 1)
        );
        assert!(instance.measure(&regions.concat()).is_ok());
    });
}

#[test]
fn any_tour_of_a_window_is_a_whole_tour_with_the_same_gain() {
    for_seeds(60, |rng| {
        let metric = METRICS[rng.below(METRICS.len())];
        let instance = points(40 + rng.below(100), metric, rng);
        let (graph, run) = (graph_of(&instance), unlimited());
        let whole = greedy::tour(&graph, FOUNDERS, rng, &run).unwrap();
        let share = 0.6 + 0.5 * rng.unit();
        let region: Vec<City> = instance.cities().filter(|_| rng.chance(share)).collect();
        let window = Window::cut(&graph, &whole, &region, 8, &run).unwrap();
        let other = greedy::tour(window.graph(), FOUNDERS, rng, &run).unwrap();
        let gain = window.present_tour().length - window.graph().tour_length(&other);
        let spliced = graph.cities_of(&window.splice(&whole, &other));
        assert_eq!(
            instance.measure(&spliced),
            Ok(graph.tour_length(&whole) - gain)
        );
    });
}

#[test]
fn a_region_of_cities_that_cannot_move_has_no_window() {
    let instance = spread_points(40, &mut Rng::new(1));
    let tour: Vec<City> = instance.cities().collect();
    let region: Vec<City> = instance.cities().step_by(2).collect();
    assert!(Window::cut(&graph_of(&instance), &tour, &region, 8, &unlimited()).is_none());
}

/// A debug build also checks each predicted length on the way.
#[test]
fn windows_come_close_to_one_population_and_trace_the_whole_length() {
    let instance = spread_points(900, &mut Rng::new(2));
    let weight = |index: u32| instance.distance(index / 900, index % 900) as f64;
    let matrix = Instance::from_matrix(900, (0..900 * 900).map(weight).collect()).unwrap();
    let best = solve("eax", &[("restarts", "0")], &instance, unlimited(), 1).length;
    for instance in [&instance, &matrix] {
        let settings = [
            ("population", "20"),
            ("generations", "15"),
            ("window", "300"),
        ];
        let run = Run::new(Stop::default().after_iterations(90).at_length(best / 2));
        let outcome = solve("eax-large", &settings, instance, run, 1);
        assert_eq!(
            outcome.reason,
            StopReason::Iterations,
            "a window's own length met the target"
        );
        assert!(
            outcome.length < best + best / 250,
            "{} {best}",
            outcome.length
        );
    }
}

#[test]
fn a_population_beats_the_chains_that_polish_its_tour() {
    let instance = spread_points(2500, &mut Rng::new(3));
    let [bred, polished] = [("20", "20"), ("2", "1")].map(|(population, generations)| {
        let settings = [("population", population), ("generations", generations)];
        solve("eax-large", &settings, &instance, unlimited(), 1).length
    });
    assert!(bred < polished - polished / 300, "{bred} {polished}");
}

#[test]
fn the_order_of_the_tasks_does_not_change_the_tour() {
    let backwards = Threads {
        count: 7,
        run_all: |tasks| tasks.into_iter().rev().for_each(|task| task()),
    };
    for_seeds(6, |rng| {
        let instance = random_instance(250, rng);
        let settings = [
            SMALL[0],
            SMALL[1],
            ("window", ["100", "1000"][rng.below(2)]),
        ];
        let [first, second] = [unlimited(), unlimited().on_threads(backwards)]
            .map(|run| solve("eax-large", &settings, &instance, run, 1).tour);
        assert_eq!(first, second);
    });
}

#[test]
fn any_time_limit_gives_a_tour_and_is_used_up() {
    for_seeds(30, |rng| {
        let instance = random_instance(4 + rng.below(400), rng);
        let limit = Duration::from_micros(100 << rng.below(10));
        let run = Run::new(Stop::default().after_time(limit));
        let outcome = solve("eax-large", &[("window", "100")], &instance, run, 1);
        assert_eq!(outcome.reason, StopReason::Time);
    });
}

#[test]
fn only_a_limit_that_is_too_short_for_a_round_brings_haste() {
    let haste =
        |hours: u32| schedule::haste(HOUR, &Run::new(Stop::default().after_time(hours * HOUR)));
    assert_eq!([haste(50), haste(200)], [Some(6 * HOUR), None]);
    assert_eq!(schedule::haste(HOUR, &unlimited()), None);
}

#[test]
fn rounds_grow_until_the_last_takes_what_is_left() {
    // Each round is planned as if the ones before had taken all their hours.
    let rounds = |limit: u32| {
        let stop = Stop::default().after_time(limit * HOUR);
        let run = |spent| Run::new(stop).after_spending(spent);
        let mut schedule = Schedule::new(HOUR, 300, 50, &run(Duration::ZERO));
        let (mut hours, mut spent) = (Vec::new(), Duration::ZERO);
        while let Some(round) = schedule.next_round(&run(spent)) {
            let Pace::Time(time) = round.pace else {
                panic!("a time limit gives rounds of time");
            };
            hours.push((time.div_duration_f64(HOUR).round(), round.then));
            spent += time;
        }
        hours
    };
    let (goes_on, last) = (Kicks::None, Kicks::ToTheEnd);
    assert_eq!(rounds(900), [(897.0, last)]);
    assert_eq!(
        rounds(4000),
        [
            (200.0, goes_on),
            (800.0, goes_on),
            (1200.0, goes_on),
            (1797.0, last)
        ]
    );
}
