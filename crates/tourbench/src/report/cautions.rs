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
    /// What is wrong and what to do, in one line.
    pub line: String,
    /// All of it, in sentences that stand alone.
    pub detail: String,
}

/// Each caution, and a table with a row for each caution and method.
pub fn worded_and_table(analysis: &Analysis) -> (Vec<Worded>, Table) {
    let (mut worded, mut rows) = (Vec::new(), Vec::new());
    for caution in cautions::find(analysis) {
        let (kind, detail) = word(analysis, &caution);
        for &method in &caution.methods {
            rows.push(row![kind, analysis.label(method), detail.as_str()]);
        }
        if caution.methods.is_empty() {
            rows.push(row![kind, "", detail.as_str()]);
        }
        let line = line(analysis, &caution);
        debug_assert!(display_width(&line) <= LINE, "{line}");
        worded.push(Worded { line, detail });
    }
    let columns = [("kind", "Kind"), ("method", "Method"), ("detail", "Detail")];
    let table = Table::new("tables/cautions", "Cautions", &columns);
    (worded, table.with_rows(rows))
}

fn are_imported(analysis: &Analysis, caution: &Caution) -> bool {
    let is_imported = |&method: &MethodId| analysis.experiment.methods[method].is_imported();
    caution.methods.iter().all(is_imported)
}

/// Methods and instances are named if there is room, and otherwise counted.
fn line(analysis: &Analysis, caution: &Caution) -> String {
    let Analysis {
        experiment, trials, ..
    } = analysis;
    let between = |before: &str, names: String, counted: String, after: &str| {
        let is_short = before.len() + display_width(&names) + after.len() <= LINE;
        format!("{before}{}{after}", if is_short { names } else { counted })
    };
    let methods = |after: &str| {
        let counted = count(caution.methods.len(), "method");
        between("", labels(analysis, &caution.methods), counted, after)
    };
    let instances = |before: &str, at: &[InstanceId], after: &str| {
        between(
            before,
            names(experiment, at),
            count(at.len(), "instance"),
            after,
        )
    };
    let (failed, missing, size) = (trials.failed(), trials.missing(), experiment.size());
    match &caution.fact {
        Fact::FailedTrials(_) => {
            format!("Failed trials: {failed} of {size}. See tables/failed.md for why.")
        }
        Fact::RetriedTrials(_) => {
            methods(" solved trials only on a retry: --fresh allows one attempt.")
        }
        Fact::MissingTrials(_) => {
            format!("Missing trials: {missing} of {size}. Run again to finish them.")
        }
        Fact::OverTime(_) => methods(" ran over the time limit: stop sooner, or raise it for all."),
        Fact::Starved(found) if found.iter().any(|(_, it)| it.needs_fewer_jobs) => {
            methods(" waited for a core: run with --redo-starved and fewer --jobs.")
        }
        Fact::Starved(_) => methods(" had to wait for a processor: run with --redo-starved."),
        Fact::Parallel(_) => methods(" used extra cores: allow one thread, and run with --fresh."),
        Fact::MixedMachines(_) => {
            "Timed on different processors: run on one kind, with --fresh.".into()
        }
        Fact::NotRepeatable(_) => methods(" changed on replay: take all randomness from the seed."),
        Fact::UnequalBudgets {
            is_mendable: false, ..
        } => "Imported tours took unknown effort: state it beside any comparison.".into(),
        Fact::UnequalBudgets { .. } => {
            "Unequal effort: give all methods the same `time` or `evaluations`.".into()
        }
        Fact::ChosenAfterwards(_) => {
            "A pair was declared after its trials: run again with a new --seed.".into()
        }
        Fact::IdenticalTrials if are_imported(analysis, caution) => {
            methods(" gave one tour for all trials: the tests count it once.")
        }
        Fact::IdenticalTrials => {
            methods(" gave one tour for every seed: check that the seed is used.")
        }
        Fact::FewTrials {
            trials: Some(trials),
            ..
        } => format!("Too few trials for a test: run about {trials}, with a new --seed."),
        Fact::FewTrials { trials: None, .. } => {
            "Too few distinct results for a test: add instances.".into()
        }
        Fact::NoOptimum(at) if experiment.prove.is_some() => instances(
            "No optimum is known for ",
            at,
            ": see tables/error-range.md.",
        ),
        Fact::NoOptimum(at) => instances("No optimum is known for ", at, ": set `prove = true`."),
        Fact::OnlyBestKnown(at) => instances("Errors on ", at, " are against a best known length."),
        Fact::NewBest(at) => {
            let margin = format!(", by up to {}%.", largest_gain(analysis, at));
            instances("A tour beats the best known length on ", at, &margin)
        }
        Fact::DoubtfulBestKnown(at) => instances(
            "A proof refutes the best known length of ",
            at,
            ": check it.",
        ),
        Fact::MissingBounds(at) => instances(
            "No bounds are stored yet for ",
            at,
            ": run again to finish.",
        ),
        Fact::OverruledOptimum(at) => instances(
            "The stated optimum of ",
            at,
            " is not the catalogue's: check it.",
        ),
        Fact::BeatenOptimum(at) => {
            instances("A tour beats the stated optimum of ", at, ": check it.")
        }
        Fact::RepeatedInstances(at) => {
            instances("Means count ", at, " twice: list each instance once.")
        }
        Fact::LeftOutInstances(at) => instances("Means leave out ", at, ": see summary.md."),
        Fact::DominantSet(_) => {
            "Large sets outweigh the other instances: see tables/pairs-by-part.md.".into()
        }
        Fact::MixedBuilds(builds) => {
            format!("Trials come from {builds} different builds: --fresh runs them all again.")
        }
    }
}

/// Its kind in `cautions.csv`, and its sentences.
pub fn word(analysis: &Analysis, caution: &Caution) -> (&'static str, String) {
    let Analysis {
        experiment, trials, ..
    } = analysis;
    let (size, planned) = (
        experiment.size(),
        experiment.size() / experiment.methods.len(),
    );
    let (failed, missing) = (trials.failed(), trials.missing());
    let methods = labels(analysis, &caution.methods);
    match &caution.fact {
        Fact::FailedTrials(counts) => {
            let remark =
                |label: &str, failed: &usize| format!("{label} failed {failed} of its {planned}");
            let remarks = each(analysis, counts, remark);
            let text = format!(
                "Failed trials: {failed} of {size} ({remarks}). A failure is a miss, and loses to \
                 any tour in tests and ranks. Errors are those of the solved trials only."
            );
            ("failed-trials", text)
        }
        Fact::RetriedTrials(counts) => {
            let remark = |label: &str, &retried: &usize| count(retried, "trial") + " of " + label;
            let remarks = each(analysis, counts, remark);
            let text = format!(
                "Solved only on being run again: {remarks}. The figures hide those failures, which \
                 flatters a method that fails by chance: --fresh gives every trial one attempt."
            );
            ("retried-trials", text)
        }
        Fact::MissingTrials(counts) => {
            let remarks = each(analysis, counts, |label, n| format!("{label} lacks {n}"));
            let text = format!(
                "Missing trials: {missing} of {size} ({remarks}). The figures leave them out, and \
                 may change when the run is finished."
            );
            ("missing-trials", text)
        }
        Fact::OverTime(overruns) => {
            let remarks = each(analysis, overruns, |label, Overrun { longest, limit }| {
                let longest = Cell::significant(*longest).text;
                format!("{label} took up to {longest} s under a limit of {limit} s")
            });
            let text = format!(
                "Over time: {remarks}. Those tours count, so a lead may come from the extra time. \
                 Let the method look at the clock more often, or raise the limit for all."
            );
            ("over-time", text)
        }
        Fact::Starved(found) => {
            let remarks = each(analysis, found, |label, found| {
                let (starved, lost) = (found.starved.len(), 100.0 * found.lost_share());
                format!(
                    "{label} lost {lost:.0}% of its time, in {starved} of its {}",
                    count(found.timed, "timed trial")
                )
            });
            let remedy = if found.iter().any(|(_, it)| it.needs_fewer_jobs) {
                "Even on an idle machine, a program loses time if there is a job on each core. Run \
                 again with fewer --jobs and"
            } else {
                "On an idle machine, or with fewer --jobs, run again with"
            };
            let text = format!(
                "Timed trials had to wait for a processor: {remarks}. That makes a method look \
                 worse than it is. {remedy} --redo-starved, which keeps the other trials."
            );
            ("starved", text)
        }
        Fact::Parallel(found) => {
            let remarks = each(analysis, found, |label, cores| {
                format!("{label} used {cores:.1}")
            });
            let text = format!(
                "Some methods used more cores than their rivals: {remarks}. A lead may come from \
                 that. Hold them to one thread, as with OMP_NUM_THREADS=1, and run with --fresh."
            );
            ("parallel", text)
        }
        Fact::MixedMachines(processors) => {
            let text = format!(
                "The timed trials of {methods} ran on different processors: {}. A lead may come \
                 from the faster one. Run them all on one kind of machine, with --fresh.",
                list(processors)
            );
            ("mixed-machines", text)
        }
        Fact::NotRepeatable(found) => {
            let remarks = each(analysis, found, |label, job| {
                format!(
                    "{label} on {}, trial {}",
                    experiment.instances[job.instance].name, job.trial
                )
            });
            let text = format!(
                "A trial gave another tour when it was replayed in a fresh process: {remarks}. The \
                 trials may depend on each other, and then no test holds. Take all randomness \
                 from the trial's seed, keep nothing from one trial to the next, and run again."
            );
            ("not-repeatable", text)
        }
        Fact::UnequalBudgets {
            involved,
            is_mendable,
        } => {
            let spent = effort::spent(analysis, involved);
            let text = if *is_mendable {
                format!(
                    "The methods did not spend equal effort, so a lead may come from that. {spent} \
                     To be fair, give all methods the same `time` or the same `evaluations`."
                )
            } else {
                format!(
                    "The effort behind imported tours cannot be measured, so a lead may come from \
                     more of it. {spent} Beside any comparison, state what each method was given."
                )
            };
            ("unequal-budgets", text)
        }
        Fact::ChosenAfterwards(pairs) => {
            let name = |pair: &[MethodId; 2]| pair.map(|it| analysis.label(it)).join(" against ");
            let text = format!(
                "Declared after its trials had been seen: {}. The best of several looks better \
                 than it is, so this is no test: run the spec again with a fresh seed, such as \
                 --seed {}.",
                list(pairs.iter().map(name)),
                trials
                    .earlier
                    .iter()
                    .map(|it| it.seed)
                    .max()
                    .unwrap_or(0)
                    .wrapping_add(1)
            );
            ("chosen-afterwards", text)
        }
        Fact::IdenticalTrials => {
            let text = format!(
                "On each instance, all trials of {methods} gave one tour, as happens when a method \
                 ignores its seed. The tests count the copies from a program or a file once."
            );
            ("identical-trials", text)
        }
        Fact::FewTrials {
            pairs,
            needed,
            trials,
        } => {
            let remedy = match trials {
                Some(trials) => afresh(*trials),
                None => "More trials would not help, so add instances.".to_owned(),
            };
            let text = format!(
                "There are too few observations for a significant difference in {} of {methods}: that \
                 takes at least {needed} paired trials that are not copies of each other. \
                 {remedy}",
                count(*pairs, "pair")
            );
            ("few-trials", text)
        }
        Fact::NoOptimum(instances) => {
            let mut text = format!(
                "No optimum is known for {}, so errors there are against the best length found.",
                names(experiment, instances)
            );
            if experiment.prove.is_some() {
                text += " The true errors may be larger: tables/error-range.csv has their range.";
            }
            ("no-optimum", text)
        }
        Fact::OnlyBestKnown(instances) => {
            let mut text = format!(
                "Errors on {} are against a best known length, which is not proved to be optimal.",
                names(experiment, instances)
            );
            if experiment
                .methods
                .iter()
                .any(|method| method.budget.at_optimum)
            {
                text += " There, `at_optimum` ends a trial at that length, so it seldom beats it.";
            }
            ("best-known", text)
        }
        Fact::NewBest(instances) => {
            let text = format!(
                "A tour is shorter than the best known length on {}, by up to {}%. Before you \
                 claim a record, check that the length is current, exact and for these distances.",
                names(experiment, instances),
                largest_gain(analysis, instances)
            );
            ("new-best", text)
        }
        Fact::DoubtfulBestKnown(instances) => {
            let text = format!(
                "The best known length of {} disagrees with a proved bound or optimum: check it.",
                names(experiment, instances)
            );
            ("doubtful-optimum", text)
        }
        Fact::MissingBounds(instances) => {
            let text = format!(
                "No bounds are stored yet for {}, so errors there may change when the run is \
                 finished.",
                names(experiment, instances)
            );
            ("missing-bounds", text)
        }
        Fact::OverruledOptimum(instances) => {
            let names = names(experiment, instances);
            let text = format!("The stated optimum of {names} is not the catalogue's: check it.");
            ("doubtful-optimum", text)
        }
        Fact::BeatenOptimum(instances) => {
            let text = format!(
                "A tour is shorter than the stated optimum of {}: check that optimum.",
                names(experiment, instances)
            );
            ("doubtful-optimum", text)
        }
        Fact::RepeatedInstances(instances) => {
            let text = format!(
                "An earlier instance, or its twin in other distances, comes again as {}. The tests \
                 and ranks count it once, but means count each copy.",
                names(experiment, instances)
            );
            ("repeated-instances", text)
        }
        Fact::LeftOutInstances(instances) => {
            let text = format!(
                "Means across instances leave out {}, where trials are missing or errors in \
                 percent are not defined.",
                names(experiment, instances)
            );
            ("left-out-instances", text)
        }
        Fact::DominantSet(instances) => {
            let text = format!(
                "{} of the {} instances are in {}, so the means and the verdict say little about \
                 the others. The report's table pairs-by-part has an answer for each part.",
                instances.len(),
                experiment.instances.len(),
                names(experiment, instances)
            );
            ("dominant-set", text)
        }
        Fact::MixedBuilds(builds) => {
            let text = format!(
                "The trials come from {builds} different builds, which may not behave alike: \
                 --fresh runs them all again."
            );
            ("mixed-builds", text)
        }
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
