//! Writes a plan back as a spec.

use toml::{Table, Value};

use super::{InstanceEntry, MethodEntry, Plan, Runner};
use crate::spec::Mode;

impl Plan {
    /// A spec that gives this same plan from inside its results folder, with every default and sweep written out.
    pub fn resolved_spec(&self) -> String {
        let experiment = &self.experiment;
        let methods = experiment
            .methods
            .iter()
            .zip(&self.runners)
            .map(|(entry, runner)| method(entry, runner));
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
                    experiment.instances.iter().map(instance).collect(),
                )),
            ),
            ("methods", Some(Value::Array(methods.collect()))),
        ]);
        format!(
            "# The experiment of this folder. Run it with `tourbench run resolved.toml --out DIR`.\n\n{spec}"
        )
    }
}

fn instance(entry: &InstanceEntry) -> Value {
    Value::Table(table([
        ("name", Some(entry.name.as_str().into())),
        ("path", Some(format!("instances/{}", entry.file).into())),
        ("distances", entry.distances.as_deref().map(Value::from)),
        (
            "optimum",
            entry.optimum.map(|optimum| typed(&entry.format(optimum))),
        ),
    ]))
}

fn method(entry: &MethodEntry, runner: &Runner) -> Value {
    let command = match runner {
        Runner::Solver(_) => None,
        Runner::Command(command) => Some(command),
    };
    let params: Table = entry
        .params
        .iter()
        .map(|(key, value)| (key.clone(), typed(value)))
        .collect();
    let stop = table([
        (
            "iterations",
            entry
                .stop
                .iterations
                .map(|iterations| typed(&iterations.to_string())),
        ),
        (
            "time",
            entry
                .stop
                .time()
                .map(|time| humantime::format_duration(time).to_string().into()),
        ),
        ("at_optimum", Some(entry.stop.at_optimum.into())),
    ]);
    Value::Table(table([
        ("label", Some(entry.label.as_str().into())),
        ("algorithm", entry.algorithm.as_deref().map(Value::from)),
        ("command", command.map(|_| entry.command.clone().into())),
        (
            "directory",
            command.map(|command| command.directory.to_string_lossy().as_ref().into()),
        ),
        (
            "sigterm",
            (entry.mode == Mode::Sigterm).then_some(true.into()),
        ),
        ("params", Some(params.into())),
        ("stop", Some(stop.into())),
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
