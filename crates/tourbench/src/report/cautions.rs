//! What a reader must know before trusting the figures.

use std::collections::BTreeSet;

use crate::analysis::describe::{quantile, sorted};
use crate::analysis::{Analysis, Role};
use crate::library::catalogue;
use crate::render::table::{Cell, Table};
use crate::render::{count, list};

pub struct Caution {
    /// Its name in `cautions.csv`.
    kind: &'static str,
    /// The methods that it concerns, or none if it concerns instances or the whole experiment.
    methods: Vec<usize>,
    /// Sentences that stand alone.
    pub detail: String,
}

/// Every caution that the experiment calls for. A fair one calls for none.
pub fn find(analysis: &Analysis) -> Vec<Caution> {
    let checks = [
        failed_trials,
        retried_trials,
        missing_trials,
        over_time,
        unequal_budgets,
        identical_trials,
        few_trials,
        no_optimum,
        missing_bounds,
        overruled_optimum,
        beaten_optimum,
        repeated_instances,
        left_out_instances,
        mixed_builds,
    ];
    checks.iter().filter_map(|check| check(analysis)).collect()
}

/// One row for each caution and method.
pub fn table(analysis: &Analysis, cautions: &[Caution]) -> Table {
    let mut rows = Vec::new();
    for caution in cautions {
        let row = |label: &str| Vec::from([caution.kind, label, &caution.detail].map(Cell::text));
        rows.extend(
            caution
                .methods
                .iter()
                .map(|&method| row(analysis.label(method))),
        );
        if caution.methods.is_empty() {
            rows.push(row(""));
        }
    }
    let columns = [("kind", "Kind"), ("method", "Method"), ("detail", "Detail")];
    Table::new("tables/cautions", "Cautions", &columns).with_rows(rows)
}

/// A caution about the methods of which `fault` has something to say. `sentence` gets those remarks
/// as one list.
fn about_methods(
    analysis: &Analysis,
    kind: &'static str,
    fault: impl Fn(usize) -> Option<String>,
    sentence: impl Fn(String) -> String,
) -> Option<Caution> {
    let methods = 0..analysis.experiment().methods.len();
    let (methods, remarks): (Vec<usize>, Vec<String>) = methods
        .filter_map(|method| Some((method, fault(method)?)))
        .unzip();
    let detail = sentence(list(remarks.iter().map(String::as_str)));
    (!methods.is_empty()).then_some(Caution {
        kind,
        methods,
        detail,
    })
}

/// A caution about the instances that are `at_fault`. `sentence` gets their names.
fn about_instances(
    analysis: &Analysis,
    kind: &'static str,
    at_fault: impl Fn(usize) -> bool,
    sentence: impl Fn(String) -> String,
) -> Option<Caution> {
    let instances = (0..analysis.references.len()).filter(|&instance| at_fault(instance));
    let names = super::sets::names(analysis.experiment(), &Vec::from_iter(instances));
    (!names.is_empty()).then(|| Caution {
        kind,
        methods: Vec::new(),
        detail: sentence(list(names.iter().map(String::as_str))),
    })
}

fn planned_per_method(analysis: &Analysis) -> usize {
    analysis.references.len() * analysis.experiment().trials as usize
}

fn failed_trials(analysis: &Analysis) -> Option<Caution> {
    let fault = |method| {
        let (failed, planned) = (analysis.failures(method), planned_per_method(analysis));
        (failed > 0).then(|| {
            format!(
                "{} failed {failed} of its {planned}",
                analysis.label(method)
            )
        })
    };
    about_methods(analysis, "failed-trials", fault, |remarks| {
        format!(
            "Failed trials: {} of {} ({remarks}). A failure is a miss, and loses to any tour in \
             tests and ranks. Errors are those of the solved trials only.",
            analysis.trials.failed(),
            analysis.experiment().size()
        )
    })
}

fn retried_trials(analysis: &Analysis) -> Option<Caution> {
    let fault = |method| {
        let cells =
            (0..analysis.references.len()).map(|instance| analysis.trials.cell(instance, method));
        let retried: usize = cells.map(|cell| cell.retried).sum();
        (retried > 0).then(|| format!("{} of {}", count(retried, "trial"), analysis.label(method)))
    };
    about_methods(analysis, "retried-trials", fault, |remarks| {
        format!(
            "Solved only on being run again: {remarks}. The figures hide those failures, which \
             flatters a method that fails by chance: --fresh gives every trial one attempt."
        )
    })
}

fn missing_trials(analysis: &Analysis) -> Option<Caution> {
    let fault = |method| {
        let cells =
            (0..analysis.references.len()).map(|instance| analysis.trials.cell(instance, method));
        let missing = planned_per_method(analysis) - cells.map(|cell| cell.ended()).sum::<usize>();
        (missing > 0).then(|| format!("{} lacks {missing}", analysis.label(method)))
    };
    about_methods(analysis, "missing-trials", fault, |remarks| {
        format!(
            "Missing trials: {} of {} ({remarks}). The figures leave them out, and may change \
             when the run is finished.",
            analysis.trials.missing(),
            analysis.experiment().size()
        )
    })
}

/// A busy machine delays the odd trial, so one trial must be much later than a quarter of a cell's
/// trials need be.
fn over_time(analysis: &Analysis) -> Option<Caution> {
    let fault = |method: usize| {
        let entry = &analysis.experiment().methods[method];
        let limit = entry.budget.time?.as_secs_f64();
        let start_up = if entry.source.algorithm().is_some() {
            0.01
        } else {
            0.05
        };
        let mut longest = None;
        for instance in 0..analysis.references.len() {
            let solved = analysis.trials.cell(instance, method).solved.values();
            let times = sorted(solved.map(|trial| trial.elapsed.as_secs_f64()));
            let (upper_quartile, slowest) = (quantile(&times, 0.75), quantile(&times, 1.0));
            if upper_quartile > 1.1 * limit + start_up || slowest > 1.1 * limit + 0.25 {
                longest = Some(slowest.max(longest.unwrap_or(0.0)));
            }
        }
        Some(format!(
            "{} took up to {} s under a limit of {limit} s",
            entry.label,
            Cell::significant(longest?).text
        ))
    };
    about_methods(analysis, "over-time", fault, |remarks| {
        format!("Over time: {remarks}. Those tours count, so a lead may come from the extra time.")
    })
}

/// Each stop rule of `methods` with those that have it, in words.
fn by_budget(analysis: &Analysis, mut methods: BTreeSet<usize>) -> Vec<String> {
    let entries = &analysis.experiment().methods;
    let mut groups = Vec::new();
    while let Some(&first) = methods.first() {
        let rule = entries[first].search_budget();
        let group: Vec<usize> = methods
            .extract_if(.., |&method| entries[method].search_budget() == rule)
            .collect();
        let labels = list(group.iter().map(|&method| analysis.label(method)));
        groups.push(format!(
            "{labels} at {}",
            super::setup::budget(rule, group.len())
        ));
    }
    if groups.len() > 6 {
        groups.splice(5.., [format!("{} more rules", groups.len() - 5)]);
    }
    groups
}

fn unequal_budgets(analysis: &Analysis) -> Option<Caution> {
    let entries = &analysis.experiment().methods;
    let declared = BTreeSet::from_iter(analysis.experiment().declared().into_flattened());
    let (mut involved, mut concerned) = (BTreeSet::new(), BTreeSet::new());
    for pair in &analysis.pairs {
        let [first, second] = pair.methods.map(|method| &entries[method]);
        let [a, b] = [first, second].map(|method| (method.budget.stop(None), method.is_imported()));
        if a == b || first.search_budget() == second.search_budget() {
            continue;
        }
        involved.extend(pair.methods);
        // A method that was added for reference casts no doubt on a fair declared comparison.
        let added: Vec<usize> = pair
            .methods
            .into_iter()
            .filter(|method| !declared.contains(method))
            .collect();
        concerned.extend(if added.is_empty() {
            pair.methods.to_vec()
        } else {
            added
        });
    }
    (!concerned.is_empty()).then(|| Caution {
        kind: "unequal-budgets",
        methods: concerned.into_iter().collect(),
        detail: format!(
            "The methods stop by different rules, so a lead may come from a larger budget: {}.",
            by_budget(analysis, involved).join("; ")
        ),
    })
}

fn identical_trials(analysis: &Analysis) -> Option<Caution> {
    let fault = |method: usize| {
        let mut is_suspect = false;
        for (instance, reference) in analysis.references.iter().enumerate() {
            let cell = analysis.trials.cell(instance, method);
            if BTreeSet::from_iter(cell.tour_ids.values()).len() > 1 {
                return None;
            }
            let is_optimal = reference.is_some_and(|reference| reference.is_optimum)
                && analysis.hit_rate(instance, method) > 0.0;
            is_suspect |= cell.solved.len() > 1 && !is_optimal;
        }
        is_suspect.then(|| analysis.label(method).to_owned())
    };
    about_methods(analysis, "identical-trials", fault, |labels| {
        format!(
            "On each instance, all trials of {labels} gave one tour, as happens when a method \
             ignores its seed. The tests count copies once."
        )
    })
}

fn few_trials(analysis: &Analysis) -> Option<Caution> {
    let pairs = analysis
        .pairs
        .iter()
        .filter(|pair| pair.role != Role::Exploratory);
    let small: Vec<_> = pairs
        .filter(|pair| pair.here.is_too_small() && pair.in_general.is_too_small())
        .collect();
    let methods = BTreeSet::from_iter(small.iter().flat_map(|pair| pair.methods));
    let needed = small.first()?.here.needed();
    let detail = format!(
        "There are too few observations to detect any difference in {} of {}: that takes at \
         least {needed} paired trials that are not copies of each other. Add trials or instances.",
        count(small.len(), "pair"),
        list(methods.iter().map(|&method| analysis.label(method)))
    );
    Some(Caution {
        kind: "few-trials",
        methods: methods.into_iter().collect(),
        detail,
    })
}

fn no_optimum(analysis: &Analysis) -> Option<Caution> {
    let is_unknown = |instance: usize| {
        !analysis.references[instance].is_some_and(|reference| reference.is_optimum)
    };
    about_instances(analysis, "no-optimum", is_unknown, |names| {
        let range = match analysis.experiment().prove {
            Some(_) => " The true errors may be larger: tables/error-range.csv has their range.",
            None => "",
        };
        format!(
            "No optimum is known for {names}, so errors there are against the best length \
             found.{range}"
        )
    })
}

fn missing_bounds(analysis: &Analysis) -> Option<Caution> {
    let unbounded = BTreeSet::from_iter(analysis.trials.unbounded());
    let is_unbounded = |instance| unbounded.contains(&instance);
    about_instances(analysis, "missing-bounds", is_unbounded, |names| {
        format!(
            "No bounds are stored yet for {names}, so errors there may change when the run is \
             finished."
        )
    })
}

fn overruled_optimum(analysis: &Analysis) -> Option<Caution> {
    let is_overruled = |instance: usize| {
        let entry = &analysis.experiment().instances[instance];
        catalogue::identify(&entry.fingerprint)
            .is_some_and(|known| entry.optimum != Some(known.optimum))
    };
    about_instances(analysis, "doubtful-optimum", is_overruled, |names| {
        format!("The stated optimum of {names} is not TSPLIB's: check it.")
    })
}

fn beaten_optimum(analysis: &Analysis) -> Option<Caution> {
    let is_beaten = |instance: usize| {
        let entry = &analysis.experiment().instances[instance];
        let mut cells = analysis
            .ranked
            .iter()
            .filter_map(|&method| analysis.summary(instance, method));
        entry
            .optimum
            .is_some_and(|optimum| cells.any(|cell| entry.reach(cell.best) < optimum))
    };
    about_instances(analysis, "doubtful-optimum", is_beaten, |names| {
        format!("A tour is shorter than the stated optimum of {names}: check that optimum.")
    })
}

fn repeated_instances(analysis: &Analysis) -> Option<Caution> {
    let distinct = analysis.experiment().distinct(0..analysis.references.len());
    let is_copy = |instance: usize| distinct.binary_search(&instance).is_err();
    about_instances(analysis, "repeated-instances", is_copy, |names| {
        format!(
            "An earlier instance, or its twin in other distances, comes again as {names}. The \
             tests and ranks count it once, but means count each copy."
        )
    })
}

fn left_out_instances(analysis: &Analysis) -> Option<Caution> {
    let is_left_out = |instance: usize| {
        let is_common = analysis.common.binary_search(&instance).is_ok();
        !(analysis.common.is_empty() || is_common && analysis.has_errors(instance))
    };
    about_instances(analysis, "left-out-instances", is_left_out, |names| {
        format!(
            "Means across instances leave out {names}, where trials are missing or errors in \
             percent are not defined."
        )
    })
}

fn mixed_builds(analysis: &Analysis) -> Option<Caution> {
    let builds = analysis.trials.builds().len();
    (builds > 1).then(|| Caution {
        kind: "mixed-builds",
        methods: Vec::new(),
        detail: format!(
            "The trials come from {builds} different builds, which may not behave alike: \
             --fresh runs them all again."
        ),
    })
}
