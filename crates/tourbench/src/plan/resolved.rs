//! Writes a plan back as a spec.

use std::collections::BTreeMap;
use std::path::PathBuf;

use toml::{Table, Value};

use super::{LengthsFile, PUBLISHED_FILE, Plan};

use crate::model::{
    Budget, Claim, Experiment, Method, MethodId, Published, SetEntry, Source, SweepPoint, Unit,
    Word,
};

/// What a spec says of a program or of imported tours, beyond what the experiment keeps.
#[derive(Clone)]
pub struct Home {
    /// The folder that its paths are relative to.
    pub directory: PathBuf,
    /// Its parameters, as the spec spells them.
    pub params: BTreeMap<String, String>,
}

impl Plan {
    /// A spec that gives this same plan from inside its results folder.
    pub fn resolved_spec(&self) -> String {
        resolved_spec(&self.experiment, |id| match self.programs.get(&id) {
            Some(program) => Some(Home {
                directory: program.directory.clone(),
                params: program.params.clone(),
            }),
            None => self.imported.get(&id).map(|tours| Home {
                directory: tours.directory.clone(),
                params: BTreeMap::new(),
            }),
        })
    }
}

/// The spec of `experiment` from inside its results folder, with every default and sweep written
/// out.
pub fn resolved_spec(experiment: &Experiment, home: impl Fn(MethodId) -> Option<Home>) -> String {
    let methods = experiment.methods.iter_enumerated();
    let methods = methods.map(|(id, entry)| method(entry, home(id).as_ref()));
    let instances = experiment.units().map(|unit| {
        let mut keys = instance(unit, experiment);
        keys.extend(known_lengths(unit, experiment));
        Value::Table(keys)
    });
    let pairs = experiment.compare.iter().map(|pair| pair.to_vec().into());
    let highlights = experiment.highlights.iter();
    let highlights =
        Table::from_iter(highlights.map(|named| (named.name.clone(), named.labels.clone().into())));
    let prove = experiment
        .prove
        .map(|proving| table([("work", Some(proving.work.into()))]).into());
    let spec = table([
        ("name", text(&experiment.name)),
        ("seed", Some(typed(experiment.seed))),
        ("trials", Some(experiment.trials.into())),
        ("study", experiment.study.map(Word::word).and_then(text)),
        ("instances", list(instances)),
        ("prove", prove),
        ("compare", list(pairs)),
        ("published", experiment.published.as_ref().map(published)),
        ("claims", list(experiment.claims.iter().map(claim))),
        (
            "highlight",
            (!highlights.is_empty()).then(|| highlights.into()),
        ),
        ("methods", list(methods)),
    ]);
    format!(
        "# The experiment of this folder. Run it with `tourbench run resolved.toml --out \
             DIR`.\n\n{spec}"
    )
}

fn method(method: &Method, home: Option<&Home>) -> Value {
    let mut keys = match &method.source {
        Source::BuiltIn { algorithm, .. } => table([("algorithm", text(algorithm))]),
        Source::Command { words, sigterm } => table([
            ("command", Some(words.clone().into())),
            ("sigterm", sigterm.then_some(true.into())),
        ]),
        Source::Worker { words } => table([("worker", Some(words.clone().into()))]),
        Source::Function { reference } => table([("python", text(reference))]),
        Source::Tours {
            path,
            numbering,
            time,
        } => table([
            ("tours", text(path)),
            ("numbering", numbering.and_then(text)),
            (
                "total_time",
                time.map(humantime::format_duration).and_then(text),
            ),
        ]),
    };
    let directory = home.map(|home| &home.directory);
    let params = home
        .map_or(&method.params, |home| &home.params)
        .iter()
        .map(|(key, value)| (key.clone(), typed(value)));
    let is_run = !method.is_imported();
    keys.extend(table([
        ("label", text(&method.label)),
        ("directory", directory.and_then(|path| text(path.display()))),
        ("sweep", method.sweep.as_ref().map(sweep)),
        ("params", is_run.then(|| Value::Table(params.collect()))),
        ("stop", is_run.then(|| stop(method.budget))),
    ]));
    keys.into()
}

fn sweep(point: &SweepPoint) -> Value {
    let choices = point.pairs().map(|pair| pair.to_vec().into());
    table([("name", text(&point.name)), ("choices", list(choices))]).into()
}

fn claim(claim: &Claim) -> Value {
    Value::Table(table([
        ("text", text(&claim.text)),
        ("method", Some(claim.method.clone().into())),
        ("beats", list(claim.beats.iter().filter_map(text))),
        ("by", text(claim.by.word())),
    ]))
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
        ("statistic", text(published.statistic.word())),
        ("unit", text(published.unit.word())),
        ("trials", Some(published.trials.into())),
        ("as_printed", Some(true.into())),
        ("rows", Some(rows.into())),
    ]))
}

fn instance(unit: Unit, experiment: &Experiment) -> Table {
    let name = ("name", Some(unit.name(experiment).into()));
    if let Unit::Set(SetEntry {
        recipe: Some(recipe),
        ..
    }) = unit
    {
        let number = |number: usize| Some(Value::Integer(number as i64));

        return table([
            name,
            ("generate", Some(recipe.generator.name().into())),
            ("cities", number(recipe.cities)),
            ("count", number(recipe.count)),
            ("seed", Some(recipe.seed.into())),
            ("clusters", recipe.generator.clusters().and_then(number)),
        ]);
    }
    let entry = &experiment.instances[unit.range().start];
    let columns = &entry.layout.columns;
    table([
        name,
        ("path", Some(format!("instances/{}", entry.file).into())),
        ("distances", entry.distances.map(Word::word).and_then(text)),
        ("format", entry.layout.format.and_then(text)),
        ("columns", text(columns).filter(|_| !columns.is_empty())),
    ])
}

fn known_lengths(unit: Unit, experiment: &Experiment) -> Table {
    match unit {
        Unit::Set(set) => LengthsFile::of(set, experiment)
            .map(|file| table([(file.key, text(file.path))]))
            .unwrap_or_default(),
        Unit::Instance(id) => {
            let entry = &experiment.instances[id];
            let length = |length: Option<i64>| Some(typed(entry.format(length?)));
            table([
                ("optimum", length(entry.optimum)),
                ("best_known", length(entry.best_known)),
            ])
        }
    }
}

fn stop(budget: Budget) -> Value {
    let Budget {
        iterations,
        evaluations,
        time,
        at_optimum,
        per_city,
    } = budget;
    Value::Table(table([
        ("iterations", iterations.map(typed)),
        ("evaluations", evaluations.map(typed)),
        ("per_city", per_city.then_some(true.into())),
        ("time", time.map(humantime::format_duration).and_then(text)),
        ("at_optimum", Some(at_optimum.into())),
    ]))
}

fn text(text: impl ToString) -> Option<Value> {
    Some(text.to_string().into())
}

/// An empty list is left out.
fn list(items: impl Iterator<Item = Value>) -> Option<Value> {
    let items = Vec::from_iter(items);
    (!items.is_empty()).then_some(Value::Array(items))
}

fn table<const N: usize>(entries: [(&str, Option<Value>); N]) -> Table {
    entries
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?)))
        .collect()
}

/// A number or a boolean if that reads back as the same text, or else a string.
fn typed(value: impl ToString) -> Value {
    let text = value.to_string();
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
