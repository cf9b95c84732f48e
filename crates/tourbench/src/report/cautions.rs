//! The cautions in words.

use textwrap::core::display_width;

use super::effort;
use super::phrases::{afresh, labels};
use crate::analysis::Analysis;
use crate::analysis::cautions::{self, Caution, Fact};
use crate::analysis::fairness::Overrun;
use crate::analysis::optima::gain_on_best_known;
use crate::model::{Experiment, InstanceId, MethodId, Unit};
use crate::render::table::{Cell, Table, row};
use crate::render::{count, list};

/// The room on a terminal's line, after "Caution: ".
const LINE: usize = 71;

/// A caution in words.
pub struct Worded {
    /// As in `cautions.csv`.
    pub kind: &'static str,
    /// Those that it concerns, or none if it concerns instances or the whole experiment.
    pub methods: Vec<MethodId>,
    /// What is wrong and what to do, in one line.
    pub line: String,
    /// All of it, in sentences that stand alone.
    pub detail: String,
}

/// Every caution that the experiment calls for.
pub fn worded(analysis: &Analysis) -> Vec<Worded> {
    let word = |caution: Caution| {
        let (kind, line, detail) = kind_line_and_detail(analysis, &caution);
        debug_assert!(display_width(&line) <= LINE, "{line}");
        Worded {
            kind,
            methods: caution.methods,
            line,
            detail,
        }
    };
    cautions::find(analysis).into_iter().map(word).collect()
}

/// A row for each caution and method.
pub(super) fn table(analysis: &Analysis, cautions: &[Worded]) -> Table {
    let mut rows = Vec::new();
    for caution in cautions {
        let (kind, detail) = (caution.kind, caution.detail.as_str());
        for &method in &caution.methods {
            rows.push(row![kind, analysis.label(method), detail]);
        }
        if caution.methods.is_empty() {
            rows.push(row![kind, "", detail]);
        }
    }
    let columns = [("kind", "Kind"), ("method", "Method"), ("detail", "Detail")];
    Table::new("tables/cautions", "Cautions", &columns).with_rows(rows)
}

fn kind_line_and_detail(analysis: &Analysis, caution: &Caution) -> (&'static str, String, String) {
    let (experiment, trials) = (analysis.experiment, analysis.trials);
    let (failed, missing, size) = (trials.failed(), trials.missing(), experiment.size());
    let methods = labels(analysis, &caution.methods);
    let of_methods = |line| fit(line, &methods, &count(caution.methods.len(), "method"));
    let of_instances = |line: &str, at: &[InstanceId]| {
        fit(line, &names(experiment, at), &count(at.len(), "instance"))
    };
    match &caution.fact {
        Fact::FailedTrials(counts) => {
            let planned = size / experiment.methods.len();
            let remarks = each(analysis, counts, |label, failed| {
                format!("{label} failed {failed} of its {planned}")
            });
            let line = format!("Failed trials: {failed} of {size}. See tables/failed.md for why.");
            let detail = format!(
                "Failed trials: {failed} of {size} ({remarks}). A failure is a miss, and loses to \
                 any tour in tests and ranks. Errors are those of the solved trials only."
            );
            ("failed-trials", line, detail)
        }
        Fact::RetriedTrials(counts) => {
            let remark = |label: &str, &retried: &usize| count(retried, "trial") + " of " + label;
            let remarks = each(analysis, counts, remark);
            let line = of_methods("{} solved trials only on a retry: --fresh allows one attempt.");
            let detail = format!(
                "Solved only on being run again: {remarks}. The figures hide those failures, which \
                 flatters a method that fails by chance: --fresh gives every trial one attempt."
            );
            ("retried-trials", line, detail)
        }
        Fact::MissingTrials(counts) => {
            let remarks = each(analysis, counts, |label, n| format!("{label} lacks {n}"));
            let line = format!("Missing trials: {missing} of {size}. Run again to finish them.");
            let detail = format!(
                "Missing trials: {missing} of {size} ({remarks}). The figures leave them out, and \
                 may change when the run is finished."
            );
            ("missing-trials", line, detail)
        }
        Fact::OverTime(overruns) => {
            let remarks = each(analysis, overruns, |label, Overrun { longest, limit }| {
                let longest = Cell::significant(*longest).text;
                format!("{label} took up to {longest} s under a limit of {limit} s")
            });
            let line = of_methods("{} ran over the time limit: stop sooner, or raise it for all.");
            let detail = format!(
                "Over time: {remarks}. Those tours count, so a lead may come from the extra time. \
                 Let the method look at the clock more often, or raise the limit for all."
            );
            ("over-time", line, detail)
        }
        Fact::Starved(found) => {
            let remarks = each(analysis, found, |label, found| {
                let (starved, lost) = (found.starved.len(), 100.0 * found.lost_share());
                let timed = count(found.timed, "timed trial");
                format!("{label} lost {lost:.0}% of its time, in {starved} of its {timed}")
            });
            let (line, remedy) = match found.iter().any(|(_, it)| it.needs_fewer_jobs) {
                true => (
                    "{} waited for a core: run with --redo-starved and fewer --jobs.",
                    "Even on an idle machine, a program loses time if there is a job on each core. \
                     Run again with fewer --jobs and",
                ),
                false => (
                    "{} had to wait for a processor: run with --redo-starved.",
                    "On an idle machine, or with fewer --jobs, run again with",
                ),
            };
            let detail = format!(
                "Timed trials had to wait for a processor: {remarks}. That makes a method look \
                 worse than it is. {remedy} --redo-starved, which keeps the other trials."
            );
            ("starved", of_methods(line), detail)
        }
        Fact::Parallel(found) => {
            let remarks = each(analysis, found, |label, n| format!("{label} used {n:.1}"));
            let line = of_methods("{} used extra cores: allow one thread, and run with --fresh.");
            let detail = format!(
                "Some methods used more cores than their rivals: {remarks}. A lead may come from \
                 that. Hold them to one thread, as with OMP_NUM_THREADS=1, and run with --fresh."
            );
            ("parallel", line, detail)
        }
        Fact::MixedMachines(processors) => {
            let line = "Timed on different processors: run on one kind, with --fresh.".into();
            let detail = format!(
                "The timed trials of {methods} ran on different processors: {}. A lead may come \
                 from the faster one. Run them all on one kind of machine, with --fresh.",
                list(processors)
            );
            ("mixed-machines", line, detail)
        }
        Fact::NotRepeatable(found) => {
            let remarks = list(found.iter().map(|&(_, job)| experiment.describe(job)));
            let line = of_methods("{} changed on replay: take all randomness from the seed.");
            let detail = format!(
                "A trial gave another tour when it was replayed in a fresh process: {remarks}. The \
                 trials may depend on each other, and then no test holds. Take all randomness \
                 from the trial's seed, keep nothing from one trial to the next, and run again."
            );
            ("not-repeatable", line, detail)
        }
        Fact::UnequalBudgets {
            involved,
            is_mendable: true,
        } => {
            let line = "Unequal effort: give all methods the same `time` or `evaluations`.".into();
            let detail = format!(
                "The methods did not spend equal effort, so a lead may come from that. {} To be \
                 fair, give all methods the same `time` or the same `evaluations`.",
                effort::spent(analysis, involved)
            );
            ("unequal-budgets", line, detail)
        }
        Fact::UnequalBudgets { involved, .. } => {
            let line = "Imported tours took unknown effort: state it beside any comparison.".into();
            let detail = format!(
                "The effort behind imported tours cannot be measured, so a lead may come from more \
                 of it. {} Beside any comparison, state what each method was given.",
                effort::spent(analysis, involved)
            );
            ("unequal-budgets", line, detail)
        }
        Fact::ChosenAfterwards(pairs) => {
            let name = |pair: &[MethodId; 2]| pair.map(|it| analysis.label(it)).join(" against ");
            let highest_seed = trials.earlier.iter().map(|it| it.seed).max();
            let line = "A pair was declared after its trials: run again with a new --seed.".into();
            let detail = format!(
                "Declared after its trials had been seen: {}. The best of several looks better \
                 than it is, so this is no test: run the spec again with a fresh seed, such as \
                 --seed {}.",
                list(pairs.iter().map(name)),
                highest_seed.unwrap_or(0).wrapping_add(1)
            );
            ("chosen-afterwards", line, detail)
        }
        Fact::IdenticalTrials => {
            let is_imported = |&method: &MethodId| experiment.methods[method].is_imported();
            let line = match caution.methods.iter().all(is_imported) {
                true => "{} gave one tour for all trials: the tests count it once.",
                false => "{} gave one tour for every seed: check that the seed is used.",
            };
            let detail = format!(
                "On each instance, all trials of {methods} gave one tour, as happens when a method \
                 ignores its seed. The tests count the copies from a program or a file once."
            );
            ("identical-trials", of_methods(line), detail)
        }
        &Fact::FewTrials {
            pairs,
            needed,
            trials,
        } => {
            let (line, remedy) = match trials {
                Some(trials) => (
                    format!("Too few trials for a test: run about {trials}, with a new --seed."),
                    afresh(trials),
                ),
                None => (
                    "Too few distinct results for a test: add instances.".into(),
                    "More trials would not help, so add instances.".into(),
                ),
            };
            let detail = format!(
                "There are too few observations for a significant difference in {} of {methods}: \
                 that takes at least {needed} paired trials that are not copies of each other. \
                 {remedy}",
                count(pairs, "pair")
            );
            ("few-trials", line, detail)
        }
        Fact::NoOptimum(at) => {
            let mut line = "No optimum is known for {}: set `prove = true`.";
            let mut detail = format!(
                "No optimum is known for {}, so errors there are against the best length found.",
                names(experiment, at)
            );
            if experiment.prove.is_some() {
                line = "No optimum is known for {}: see tables/error-range.md.";
                detail += " The true errors may be larger: tables/error-range.csv has their range.";
            }
            ("no-optimum", of_instances(line, at), detail)
        }
        Fact::OnlyBestKnown(at) => {
            let line = of_instances("Errors on {} are against a best known length.", at);
            let mut detail = format!(
                "Errors on {} are against a best known length, which is not proved to be optimal.",
                names(experiment, at)
            );
            if experiment.methods.iter().any(|it| it.budget.at_optimum) {
                detail +=
                    " There, `at_optimum` ends a trial at that length, so it seldom beats it.";
            }
            ("best-known", line, detail)
        }
        Fact::NewBest(at) => {
            let gain = largest_gain(analysis, at);
            let line = format!("A tour beats the best known length on {{}}, by up to {gain}%.");
            let detail = format!(
                "A tour is shorter than the best known length on {}, by up to {gain}%. Before you \
                 claim a record, check that the length is current, exact and for these distances.",
                names(experiment, at)
            );
            ("new-best", of_instances(&line, at), detail)
        }
        Fact::DoubtfulBestKnown(at) => {
            let line = of_instances("A proof refutes the best known length of {}: check it.", at);
            let detail = format!(
                "The best known length of {} disagrees with a proved bound or optimum: check it.",
                names(experiment, at)
            );
            ("doubtful-optimum", line, detail)
        }
        Fact::MissingBounds(at) => {
            let line = of_instances("No bounds are stored yet for {}: run again to finish.", at);
            let detail = format!(
                "No bounds are stored yet for {}, so errors there may change when the run is \
                 finished.",
                names(experiment, at)
            );
            ("missing-bounds", line, detail)
        }
        Fact::OverruledOptimum(at) => {
            let line = "The stated optimum of {} is not the catalogue's: check it.";
            let detail = line.replace("{}", &names(experiment, at));
            ("doubtful-optimum", of_instances(line, at), detail)
        }
        Fact::BeatenOptimum(at) => {
            let line = of_instances("A tour beats the stated optimum of {}: check it.", at);
            let detail = format!(
                "A tour is shorter than the stated optimum of {}: check that optimum.",
                names(experiment, at)
            );
            ("doubtful-optimum", line, detail)
        }
        Fact::RepeatedInstances(at) => {
            let line = of_instances("Means count {} twice: list each instance once.", at);
            let detail = format!(
                "An earlier instance, or its twin in other distances, comes again as {}. The tests \
                 and ranks count it once, but means count each copy.",
                names(experiment, at)
            );
            ("repeated-instances", line, detail)
        }
        Fact::LeftOutInstances(at) => {
            let line = of_instances("Means leave out {}: see summary.md.", at);
            let detail = format!(
                "Means across instances leave out {}, where trials are missing or errors in \
                 percent are not defined.",
                names(experiment, at)
            );
            ("left-out-instances", line, detail)
        }
        Fact::DominantSet(at) => {
            let line = "Large sets outweigh the other instances: see tables/pairs-by-part.md.";
            let detail = format!(
                "{} of the {} instances are in {}, so the means and the verdict say little about \
                 the others. The report's table pairs-by-part has an answer for each part.",
                at.len(),
                experiment.instances.len(),
                names(experiment, at)
            );
            ("dominant-set", line.into(), detail)
        }
        Fact::MixedBuilds(builds) => {
            let line =
                format!("Trials come from {builds} different builds: --fresh runs them all again.");
            let detail = format!(
                "The trials come from {builds} different builds, which may not behave alike: \
                 --fresh runs them all again."
            );
            ("mixed-builds", line, detail)
        }
    }
}

/// `line` with `names` for its `{}` if there is room, and otherwise with their number.
fn fit(line: &str, names: &str, number: &str) -> String {
    match line.replace("{}", names) {
        named if display_width(&named) <= LINE => named,
        _ => line.replace("{}", number),
    }
}

/// The most, in percent, by which a tour beats the best known length of one of these.
fn largest_gain(analysis: &Analysis, instances: &[InstanceId]) -> String {
    let gain = |&at: &InstanceId| gain_on_best_known(analysis.trials, at);
    Cell::significant(instances.iter().filter_map(gain).fold(0.0, f64::max)).text
}

/// A list with a `remark` on each method, from its label and what was found.
fn each<T>(
    analysis: &Analysis,
    found: &[(MethodId, T)],
    remark: impl Fn(&str, &T) -> String,
) -> String {
    let remark = |(method, fact): &(MethodId, T)| remark(analysis.label(*method), fact);
    list(found.iter().map(remark))
}

/// The names of some instances in rising order, with the members of each set told as one.
fn names(experiment: &Experiment, instances: &[InstanceId]) -> String {
    let is_together = |&a: &InstanceId, &b: &InstanceId| {
        experiment.set_of(a).is_some() && experiment.set_of(a) == experiment.set_of(b)
    };
    let name = |group: &[InstanceId]| match experiment.unit_of(group[0]) {
        Unit::Set(set) if group.len() == set.count => set.name.clone(),
        Unit::Set(set) if group.len() > 1 => {
            format!("{} of {}", count(group.len(), "instance"), set.name)
        }
        _ => experiment.instances[group[0]].name.clone(),
    };
    list(instances.chunk_by(is_together).map(name))
}
