//! The results in plain sentences.

use super::table::Cell;
use super::{count, list};
use crate::analysis::{ALPHA, Analysis, MOST_FOR_ALL_PAIRS, Pair, Unit};
use crate::library::catalogue;
use crate::spec::Study;

const NOT_PROOF: &str =
    "That is no proof that there is none: more instances or trials may show one.";

/// What the experiment shows.
pub fn findings(analysis: &Analysis) -> Vec<String> {
    let order = analysis.best_first(&analysis.ranked);
    let Some(&leader) = order.first() else {
        return vec!["No trial has a result.".to_owned()];
    };
    if analysis.common.is_empty() {
        return vec![
            "No instance has an error for every method, so the methods are not ranked.".to_owned(),
        ];
    }
    let mean = |method| analysis.overall(method, |cell| cell.mean);
    let over = format!(
        "{}% over {}",
        Cell::percent(mean(leader)).text,
        count(analysis.common.len(), "instance")
    );
    let level = list(
        order
            .iter()
            .filter(|&&method| mean(method) == mean(leader))
            .map(|&method| analysis.label(method)),
    );
    let mut sentences = vec![match order[1..] {
        [] => format!("The mean error of {level} is {over}."),
        _ => format!("The lowest mean error is that of {level}: {over}."),
    }];
    match &analysis.pairs[..] {
        [] => {}
        _ if analysis.experiment().study == Some(Study::Readings) => {
            let moved = analysis
                .pairs
                .iter()
                .filter(|pair| pair.overall.winner().is_some());
            let moved: Vec<&str> = moved.map(|pair| analysis.label(pair.methods[0])).collect();
            let (some, all) = (moved.len(), count(analysis.pairs.len(), "reading"));
            let names = if moved.is_empty() {
                String::new()
            } else {
                format!(": {}", list(moved))
            };
            sentences.push(format!(
                "Of {all}, {some} detectably changed the mean error of the default{names}."
            ));
        }
        [pair] => sentences.push(of_pair(analysis, pair)),
        _ if order.len() > MOST_FOR_ALL_PAIRS => {
            sentences.push(format!(
                "With more than {MOST_FOR_ALL_PAIRS} methods, each is tested against the spec's first only."
            ));
            sentences.extend(against_the_rest(analysis, analysis.ranked[0], &order));
        }
        _ => sentences.extend(against_the_rest(analysis, leader, &order)),
    }
    if analysis.unit == Unit::Trial && !analysis.pairs.is_empty() {
        sentences.push(super::comparisons::unit_note(analysis).to_owned());
    }
    if let Some(test) = analysis
        .friedman(&analysis.ranked)
        .filter(|_| order.len() > 2)
    {
        let found = if test.p < ALPHA {
            "finds that the methods differ"
        } else {
            "detects no difference"
        };
        let (instances, p) = (count(test.instances, "instance"), p_value(test.p));
        sentences.push(format!(
            "Friedman's test over {instances} {found} in rank (statistic {:.2}, {p}).",
            test.statistic
        ));
    }
    sentences
}

/// A p-value too small for a float is still not 0.
fn p_value(p: f64) -> String {
    if p < 1e-300 {
        "p < 1e-300".to_owned()
    } else {
        format!("p = {}", Cell::significant(p).text)
    }
}

/// The verdict on two methods.
pub fn of_pair(analysis: &Analysis, pair: &Pair) -> String {
    let (labels, test) = (
        pair.methods.map(|method| analysis.label(method)),
        pair.overall.test,
    );
    let side = pair.overall.winner().unwrap_or(0);
    let (wins, losses, effect) = [
        (test.wins, test.losses, test.effect),
        (test.losses, test.wins, -test.effect),
    ][side];
    let (first, second) = (labels[side], labels[1 - side]);
    let all = count(
        wins + test.ties + losses,
        if analysis.unit == Unit::Instance {
            "instance"
        } else {
            "paired trial"
        },
    );
    let correction = if analysis.pairs.len() > 1 {
        " after Holm's correction"
    } else {
        ""
    };
    let (p, effect) = (p_value(pair.overall.adjusted), Cell::fixed(effect, 2).text);
    let evidence = format!(
        "of {all}, {first} wins {wins}, ties {} and loses {losses} (Wilcoxon {p}{correction}, effect {effect})",
        test.ties
    );
    match pair.overall.winner() {
        Some(_) => format!("{first} is detectably better than {second}: {evidence}."),
        None => format!(
            "There is no detectable difference between {first} and {second}: {evidence}. {NOT_PROOF}"
        ),
    }
}

fn against_the_rest(analysis: &Analysis, method: usize, order: &[usize]) -> Vec<String> {
    let label = analysis.label(method);
    let rivals = |method_wins: Option<bool>| {
        let matches = |other: &&usize| {
            let pair = analysis.pair_of(method, **other);
            pair.is_some_and(|pair| {
                pair.overall
                    .winner()
                    .map(|side| pair.methods[side] == method)
                    == method_wins
            })
        };
        let labels: Vec<&str> = order
            .iter()
            .filter(matches)
            .map(|&other| analysis.label(other))
            .collect();
        (!labels.is_empty()).then(|| list(labels))
    };
    let test = format!("Wilcoxon tests with Holm's correction, p < {ALPHA}");
    let better = rivals(Some(true))
        .map(|rivals| format!("{label} is detectably better than {rivals} ({test})."));
    let worse = rivals(Some(false))
        .map(|rivals| format!("{label} is detectably worse than {rivals} ({test})."));
    let unclear = rivals(None)
        .map(|rivals| format!("{label} shows no detectable difference from {rivals}. {NOT_PROOF}"));
    [better, worse, unclear].into_iter().flatten().collect()
}

/// What a reader must know before trusting the findings.
pub fn cautions(analysis: &Analysis) -> Vec<String> {
    let (trials, experiment) = (&analysis.trials, analysis.experiment());
    let instances = || 0..experiment.instances.len();
    let names = |wanted: &dyn Fn(usize) -> bool| {
        let names: Vec<&str> = instances()
            .filter(|&instance| wanted(instance))
            .map(|instance| analysis.name(instance))
            .collect();
        (!names.is_empty()).then(|| list(names))
    };
    let beaten = |instance: usize| {
        let entry = &experiment.instances[instance];
        let mut bests = analysis
            .ranked
            .iter()
            .filter_map(|&method| analysis.summary(instance, method));
        bests.any(|cell| {
            entry
                .optimum
                .is_some_and(|optimum| entry.reach(cell.best) < optimum)
        })
    };
    let overruled = |instance: usize| {
        let entry = &experiment.instances[instance];
        catalogue::identify(&entry.fingerprint)
            .is_some_and(|known| entry.optimum != Some(known.optimum))
    };
    let share = |some: usize, what: &str| {
        (some > 0).then(|| {
            format!(
                "{what}: {some} of {}. The figures leave them out.",
                experiment.size()
            )
        })
    };
    let builds = trials.builds();
    [
        share(trials.failed(), "Failed trials"),
        share(trials.missing(), "Missing trials"),
        names(&|instance| experiment.instances[instance].optimum.is_none()).map(|names| {
            format!("No optimum is known for {names}, so errors there are against the best length found.")
        }),
        names(&overruled).map(|names| format!("The stated optimum of {names} is not TSPLIB's: check it.")),
        names(&beaten)
            .map(|names| format!("A tour is shorter than the stated optimum of {names}: check that optimum.")),
        names(&|instance| !analysis.common.is_empty() && !analysis.common.contains(&instance)).map(|names| {
            format!("Figures across instances leave out {names}, where some method has no defined error.")
        }),
        (builds.len() > 1).then(|| {
            format!(
                "The trials come from {} different builds, which may not behave alike: --fresh runs them all again.",
                builds.len()
            )
        }),
    ]
    .into_iter()
    .flatten()
    .collect()
}
