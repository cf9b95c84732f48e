//! Writes a plan back as a spec.

use std::path::Path;

use toml::{Table, Value};

use super::{PUBLISHED_FILE, Plan, Published, Runner};
use crate::library::Generator;
use crate::model::{Experiment, MethodEntry, SetEntry, Unit};
use crate::spec::{Mode, StopRule};

impl Plan {
    /// A spec that gives this same plan from inside its results folder, with every default and
    /// sweep written out.
    pub fn resolved_spec(&self) -> String {
        let experiment = &self.experiment;
        let methods = experiment
            .methods
            .iter()
            .zip(&self.runners)
            .map(|(entry, runner)| method(entry, runner));
        let highlights = experiment
            .highlights
            .iter()
            .map(|named| (named.name.clone(), named.labels.clone().into()));
        let highlights: Table = highlights.collect();
        let spec = table([
            ("name", Some(experiment.name.as_str().into())),
            ("seed", Some(typed(&experiment.seed.to_string()))),
            ("trials", Some(experiment.trials.into())),
            (
                "study",
                experiment
                    .study
                    .and_then(|study| Value::try_from(study).ok()),
            ),
            (
                "instances",
                Some(Value::Array(
                    experiment
                        .units()
                        .map(|unit| instance(unit, experiment))
                        .collect(),
                )),
            ),
            (
                "prove",
                experiment
                    .prove
                    .and_then(|proving| Value::try_from(proving).ok()),
            ),
            ("compare", unless_empty(&experiment.compare)),
            ("published", experiment.published.as_ref().map(published)),
            ("claims", unless_empty(&experiment.claims)),
            (
                "highlight",
                (!highlights.is_empty()).then(|| highlights.into()),
            ),
            ("methods", Some(Value::Array(methods.collect()))),
        ]);
        format!(
            "# The experiment of this folder. Run it with `tourbench run resolved.toml --out \
             DIR`.\n\n{spec}"
        )
    }
}

fn unless_empty(list: &[impl serde::Serialize]) -> Option<Value> {
    Value::try_from(list).ok().filter(|_| !list.is_empty())
}

fn published(published: &Published) -> Value {
    let rows: Table = published
        .rows
        .iter()
        .map(|row| (row.name.clone(), row.labels.clone().into()))
        .collect();
    Value::Table(table([
        ("file", Some(PUBLISHED_FILE.into())),
        ("citation", Some(published.citation.as_str().into())),
        ("statistic", Value::try_from(published.statistic).ok()),
        ("unit", Value::try_from(published.unit).ok()),
        ("trials", Some(published.trials.into())),
        ("rows", Some(rows.into())),
    ]))
}

fn instance(unit: Unit, experiment: &Experiment) -> Value {
    let name = ("name", Some(unit.name(experiment).into()));
    if let Unit::Set(SetEntry {
        recipe: Some(recipe),
        ..
    }) = unit
    {
        let number = |number: usize| Some(Value::Integer(number as i64));
        let clusters = match recipe.generator {
            Generator::Uniform => None,
            Generator::Clustered { clusters } => number(clusters),
        };
        return Value::Table(table([
            name,
            ("generate", Some(recipe.generator.name().into())),
            ("cities", number(recipe.cities)),
            ("count", number(recipe.count)),
            ("seed", Some(recipe.seed.into())),
            ("clusters", clusters),
        ]));
    }
    let entry = &experiment.instances[unit.instances().start];
    let optimum = entry.optimum.filter(|_| matches!(unit, Unit::Instance(_)));
    Value::Table(table([
        name,
        ("path", Some(format!("instances/{}", entry.file).into())),
        ("distances", entry.distances.as_deref().map(Value::from)),
        ("format", entry.format.as_deref().map(Value::from)),
        ("columns", entry.columns.as_deref().map(Value::from)),
        (
            "optimum",
            optimum.map(|optimum| typed(&entry.format(optimum))),
        ),
    ]))
}

fn method(entry: &MethodEntry, runner: &Runner) -> Value {
    let command = match runner {
        Runner::Solver(_) => None,
        Runner::Command(command) => Some(command),
        Runner::Tours(imported) => return tours(entry, &imported.directory),
    };
    let program = match entry.mode {
        Mode::Python => Some(entry.command.concat().into()),
        _ => command.map(|_| entry.command.clone().into()),
    };
    let params: Table = entry
        .params
        .iter()
        .map(|(key, value)| (key.clone(), typed(value)))
        .collect();
    Value::Table(table([
        ("label", Some(entry.label.as_str().into())),
        ("algorithm", entry.algorithm.as_deref().map(Value::from)),
        (entry.mode.key(), program),
        (
            "directory",
            command.map(|command| command.directory.to_string_lossy().as_ref().into()),
        ),
        (
            "sigterm",
            (entry.mode == Mode::Sigterm).then_some(true.into()),
        ),
        ("params", Some(params.into())),
        ("stop", Some(stop(entry.stop))),
    ]))
}

fn tours(entry: &MethodEntry, directory: &Path) -> Value {
    let numbering = entry.params.get("numbering").map(String::as_str);
    Value::Table(table([
        ("label", Some(entry.label.as_str().into())),
        ("tours", entry.tours.as_deref().map(Value::from)),
        (
            "directory",
            Some(directory.to_string_lossy().as_ref().into()),
        ),
        ("numbering", numbering.map(Value::from)),
    ]))
}

fn stop(rule: StopRule) -> Value {
    let iterations = rule
        .iterations
        .map(|iterations| typed(&iterations.to_string()));
    let time = rule.time().map(humantime::format_duration);
    Value::Table(table([
        ("iterations", iterations),
        ("time", time.map(|time| time.to_string().into())),
        ("at_optimum", Some(rule.at_optimum.into())),
    ]))
}

fn table<const N: usize>(entries: [(&str, Option<Value>); N]) -> Table {
    entries
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?)))
        .collect()
}

/// A number or a boolean if that reads back as the same text, or else a string.
fn typed(text: &str) -> Value {
    let readings = [
        text.parse().ok().map(Value::Integer),
        text.parse().ok().map(Value::Float),
        text.parse().ok().map(Value::Boolean),
    ];
    readings
        .into_iter()
        .flatten()
        .find(|value| value.to_string() == text)
        .unwrap_or_else(|| text.into())
}
