//! The paragraph of a paper that says how its experiment was run.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Analysis;
use crate::model::{Experiment, MethodId};
use crate::render::{count, list};
use crate::report::setup;

/// It names no host and no path, as papers are reviewed blind.
pub(super) fn paragraph(analysis: &Analysis) -> String {
    let experiment = analysis.experiment;
    let sizes = || experiment.instances.iter().map(|entry| entry.cities);
    let sizes = match [sizes().min(), sizes().max()].map(Option::unwrap_or_default) {
        [least, most] if least == most => least.to_string(),
        [least, most] => format!("{least} to {most}"),
    };
    let mut sentences = vec![format!(
        "We ran {} on {} of {sizes} cities, with {} of each method on each instance.",
        count(experiment.methods.len(), "method"),
        count(experiment.instances.len(), "instance"),
        count(experiment.trials as usize, "trial")
    )];
    sentences.extend(budgets(experiment));
    sentences.push(format!(
        "A trial's seed follows from the master seed {}, the instance and the trial's number, so \
         all methods had the same seeds.",
        experiment.seed
    ));
    sentences.push(machines(analysis));
    if !analysis.pairs.is_empty() {
        sentences.push(
            "Over all instances, methods are compared by Wilcoxon's two-sided signed-rank test at \
             the 5% level, with Holm's correction over the pairs of methods: on trials paired by \
             seed for these instances, and on the instances' means for instances like them. The \
             caption of the table of results gives the tests on single instances."
                .to_owned(),
        );
    }
    sentences.join(" ")
}

/// A sentence for each budget.
fn budgets(experiment: &Experiment) -> Vec<String> {
    let mut by_budget: BTreeMap<_, Vec<MethodId>> = BTreeMap::new();
    for (id, method) in experiment.methods.iter_enumerated() {
        let budget = (!method.is_imported()).then_some(method.budget);
        by_budget.entry(budget).or_default().push(id);
    }
    let mut sentences = Vec::new();
    for (&budget, methods) in &by_budget {
        let labels = match methods.len() {
            2.. if by_budget.len() == 1 => "every method".to_owned(),
            _ => list(methods.iter().map(|&id| &experiment.methods[id].label)),
        };
        sentences.push(match budget {
            None => {
                format!("The tours of {labels} were computed elsewhere, with an unknown budget.")
            }
            Some(_) => format!(
                "A trial of {labels} stopped at {}.",
                setup::budget(budget, 1)
            ),
        });
    }
    sentences
}

fn machines(analysis: &Analysis) -> String {
    let (mut machines, mut builds) = (BTreeSet::new(), BTreeSet::new());
    for (build, machine) in analysis.trials.writers.keys() {
        let processor = match machine.processor.as_str() {
            "unknown" => "an unknown processor",
            known => known,
        };
        let at_once = count(machine.threads, "trial");
        machines.insert(format!(
            "{processor} ({}, up to {at_once} at once)",
            machine.system
        ));
        let compiler = Vec::from_iter(build.compiler.split(' ').take(2)).join(" ");
        builds.insert(format!(
            "{} ({compiler}, {} build)",
            build.version, build.profile
        ));
    }
    format!(
        "The trials ran on {} under tourbench {}, which checked and measured every tour.",
        list(machines),
        list(builds)
    )
}
