//! The traces in IOHprofiler's format: for each method and function, a JSON file that lists the
//! runs, and a `.dat` file with their improvements.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::{Value, json};

use super::{Cautions, Files};
use crate::analysis::Analysis;
use crate::analysis::anytime::seconds;
use crate::files::safe_name;
use crate::model::{ByInstance, InstanceId, MethodId, Solution, Unit};
use crate::report::phrases::labels;
use crate::report::setup;

/// The release of IOHexperimenter whose layout this follows.
const VERSION: &str = "0.3.18";
const COLUMNS: [&str; 3] = ["evaluations", "raw_y", "seconds"];

struct Exporter<'a> {
    analysis: &'a Analysis<'a>,
    cautions: &'a Cautions,
    /// The format has one axis, so if any method counts no evaluations, time stands in for all.
    is_by_time: bool,
    /// The length that stands for no tour: twice the longest in any trace.
    no_tour: ByInstance<i64>,
}

/// A line of a `.dat` file.
#[derive(Clone, Copy)]
struct Step {
    spent: u64,
    length: i64,
    seconds: f64,
}

/// The files, and what the user must know of them.
pub fn files(analysis: &Analysis, cautions: &Cautions) -> (Files, Vec<String>) {
    let experiment = analysis.experiment;
    let is_imported = |method: &MethodId| experiment.methods[*method].is_imported();
    let (imported, methods): (Vec<_>, Vec<_>) = experiment.method_ids().partition(is_imported);
    let mut uncounted = methods.clone();
    uncounted.retain(|&method| {
        let mut trials = experiment
            .instance_ids()
            .flat_map(|at| solved(analysis, at, method));
        trials.any(|trial| trial.trace.iter().any(|at| at.evaluations.is_none()))
    });
    let mut warnings = Vec::new();
    if !uncounted.is_empty() {
        warnings.push(format!(
            "The column `evaluations` holds microseconds for all methods, as no evaluations were \
             counted for {}.",
            labels(analysis, &uncounted)
        ));
    }
    if !imported.is_empty() {
        warnings.push(format!(
            "Imported tours have no time or evaluations, so they are left out: {}.",
            labels(analysis, &imported)
        ));
    }

    let exporter = Exporter {
        analysis,
        cautions,
        is_by_time: !uncounted.is_empty(),
        no_tour: experiment
            .instance_ids()
            .map(|at| no_tour(analysis, at))
            .collect(),
    };
    let mut files = Files::new();
    for method in methods {
        for (id, unit) in (1..).zip(experiment.units()) {
            exporter.add_function(&mut files, method, id, unit);
        }
    }
    let about = format!(
        "The experiment {}, from tourbench, in IOHprofiler's format. Each instance or set is a \
         function, and the members of a set are its instances. raw_y is the tour's length. A run \
         must begin at evaluation 1, so until its first tour, raw_y is twice the longest length \
         that any method had there. A failed trial stays at that length.",
        experiment.name
    );
    let readme = cautions.readme([vec![about], warnings.clone()].concat());
    files.insert("README.txt".to_owned(), readme);
    (files, warnings)
}

fn solved<'a>(
    analysis: &Analysis<'a>,
    instance: InstanceId,
    method: MethodId,
) -> impl Iterator<Item = &'a Solution> + use<'a> {
    analysis.trials.cell(instance, method).solved.values()
}

fn no_tour(analysis: &Analysis, instance: InstanceId) -> i64 {
    let methods = analysis.experiment.method_ids();
    let trials = methods.flat_map(|method| solved(analysis, instance, method));
    let firsts = trials.filter_map(|trial| Some(trial.trace.first()?.length));
    firsts.fold(1, i64::max).saturating_mul(2)
}

impl Exporter<'_> {
    fn add_function(&self, files: &mut Files, method: MethodId, id: usize, unit: Unit) {
        let experiment = self.analysis.experiment;
        let (label, name) = (self.analysis.label(method), unit.name(experiment));
        let (folder, stem) = (safe_name(label), format!("f{id}_{}", safe_name(name)));
        let mut by_size: BTreeMap<usize, (String, Vec<Value>)> = BTreeMap::new();
        for (member, instance) in (1..).zip(unit.instances()) {
            let entry = &experiment.instances[instance];
            for steps in (1..=experiment.trials).filter_map(|it| self.run(instance, method, it)) {
                let (data, runs) = by_size.entry(entry.cities).or_default();
                *data += &(COLUMNS.join(" ") + "\n");
                for step in &steps {
                    let length = entry.format(step.length);
                    *data += &format!("{} {length} {:.6}\n", step.spent, step.seconds);
                }
                let last = steps[steps.len() - 1];
                let best = steps.iter().find(|step| step.length == last.length);
                let y = entry.format(last.length).parse::<f64>().ok();
                let best = json!({ "evals": best.map(|step| step.spent), "y": y, "x": [] });
                runs.push(json!({ "instance": member, "evals": last.spent, "best": best }));
            }
        }
        let mut scenarios = Vec::new();
        for (cities, (data, runs)) in by_size {
            let path = format!("data_{stem}/IOHprofiler_f{id}_DIM{cities}.dat");
            files.insert(format!("{folder}/{path}"), data.into_bytes());
            scenarios.push(json!({ "dimension": cities, "path": path, "runs": runs }));
        }
        if scenarios.is_empty() {
            return;
        }
        // iohinspector evaluates `experiment_attributes` as Python, so no text of a user's goes there.
        let index = json!({
            "version": VERSION,
            "suite": if self.is_by_time { "tourbench (microseconds)" } else { "tourbench" },
            "function_id": id,
            "function_name": name,
            "maximization": false,
            "algorithm": { "name": label, "info": self.info(method) },
            "attributes": COLUMNS,
            "scenarios": scenarios,
        });
        let path = format!("{folder}/IOHprofiler_{stem}.json");
        files.insert(path, format!("{index:#}\n").into_bytes());
    }

    fn info(&self, method: MethodId) -> String {
        let budget = setup::stops_at(&self.analysis.experiment.methods[method]);
        match self.cautions.kinds[method].as_str() {
            "" => format!("stops at {budget}"),
            kinds => format!("stops at {budget}; cautions: {kinds}"),
        }
    }

    /// A trial that has ended. Readers tell runs apart by the one line that each has at 1.
    fn run(&self, instance: InstanceId, method: MethodId, trial: u32) -> Option<Vec<Step>> {
        let cell = self.analysis.trials.cell(instance, method);
        let start = Step {
            spent: 1,
            length: self.no_tour[instance],
            seconds: 0.0,
        };
        let mut steps = vec![start];
        if cell.failed.contains_key(&trial) {
            // Leaving it out, or charging it nothing, would flatter its method.
            let methods = self.analysis.experiment.method_ids();
            let others = methods.flat_map(|method| solved(self.analysis, instance, method));
            let longest = others.map(|it| self.end(it)).max_by_key(|end| end.spent);
            let length = start.length;
            steps.extend(longest.map(|end| Step { length, ..end }));
        } else {
            let solution = cell.solved.get(&trial)?;
            for at in &solution.trace {
                steps.push(self.step(at.elapsed, at.evaluations, at.length));
            }
            steps.push(self.end(solution));
        }
        // Of the steps at one moment, the last stands.
        let moments = steps.chunk_by(|a, b| a.spent >= b.spent);
        Some(moments.map(|steps| steps[steps.len() - 1]).collect())
    }

    fn end(&self, solution: &Solution) -> Step {
        self.step(solution.elapsed, solution.evaluations, solution.length)
    }

    fn step(&self, elapsed: Duration, evaluations: Option<u64>, length: i64) -> Step {
        let spent = if self.is_by_time {
            elapsed.as_micros() as u64
        } else {
            evaluations.unwrap_or(0)
        };
        Step {
            spent: spent.max(1),
            length,
            seconds: seconds(elapsed),
        }
    }
}
