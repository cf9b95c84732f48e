//! The stored JSON, and the keys that tie a stored trial to its cell.
//! docs/reference/format.md describes both.
//!
//! These types are frozen. A field may be added, but it must stay out of the JSON while it has its
//! default, because [`cell_keys`] hashes that text.

mod questions;
mod records;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use tourbench_core::formats::Layout;

use crate::files;
use crate::library::{self, Generator};
use crate::model::{self, Budget, Experiment, FIRST_REVISION, Source, SweepPoint, Word};
use questions::{Claim, Published};
pub use records::{BoundsRecord, Fact, Header, Note, Record};

pub const FORMAT: &str = "tourbench-results";

/// What `experiment.json` begins with in every version.
#[derive(Deserialize)]
pub struct Stamp {
    pub format: String,
    pub version: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format: String,
    version: u32,
    name: String,
    seed: u64,
    trials: u32,
    study: Option<String>,
    instances: Vec<Instance>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sets: Vec<Set>,
    methods: Vec<Method>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    compare: Vec<[String; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    published: Option<Published>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    claims: Vec<Claim>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    highlights: Vec<Highlight>,
    #[serde(skip_serializing_if = "Option::is_none")]
    prove: Option<Proving>,
}

#[derive(Serialize, Deserialize)]
struct Highlight {
    name: String,
    labels: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Proving {
    work: u32,
}

/// For each cell, a hash of everything that its trials depend on. A stored trial is used only under
/// the same key.
pub fn cell_keys(experiment: &Experiment) -> Vec<String> {
    let hashed = |method| Method {
        sweep: None,
        stated_microseconds: None,
        ..Method::of(method)
    };
    let methods = model::ByMethod::from_iter(experiment.methods.iter().map(hashed));
    let key = |(instance, method): (model::InstanceId, model::MethodId)| {
        let entry = &experiment.instances[instance];
        let target = experiment.target(instance, method);
        let parts = (
            experiment.seed,
            &entry.name,
            &entry.fingerprint,
            &methods[method],
            target,
        );
        files::digest(serde_json::to_string(&parts).unwrap_or_default())[..16].to_owned()
    };
    experiment.cells().map(key).collect()
}

impl Manifest {
    pub fn of(experiment: &Experiment) -> Self {
        let highlight = |model::Highlight { name, labels }| Highlight { name, labels };
        let mut manifest = Self {
            format: FORMAT.to_owned(),
            version: 1,
            name: experiment.name.clone(),
            seed: experiment.seed,
            trials: experiment.trials,
            study: experiment.study.map(word),
            instances: experiment.instances.iter().map(Instance::of).collect(),
            sets: experiment.sets.iter().map(Set::of).collect(),
            methods: experiment.methods.iter().map(Method::of).collect(),
            compare: experiment.compare.clone(),
            published: experiment.published.clone().map(Published::of),
            claims: experiment.claims.iter().cloned().map(Claim::of).collect(),
            highlights: experiment
                .highlights
                .iter()
                .cloned()
                .map(highlight)
                .collect(),
            prove: experiment
                .prove
                .map(|proving| Proving { work: proving.work }),
        };
        manifest.version = manifest.oldest_version();
        manifest
    }

    /// The oldest version that can hold it, so that older releases open all that they read rightly.
    fn oldest_version(&self) -> u32 {
        let has_new_limit =
            |method: &Method| method.stop.evaluations.is_some() || method.stop.per_city;
        if self.methods.iter().any(has_new_limit) {
            return 3;
        }
        let is_stated = |entry: &Instance| entry.format.is_some() || entry.columns.is_some();
        let is_new = |method: &Method| method.mode.is_some() || method.tours.is_some();
        let needs_second = !self.sets.is_empty()
            || self.prove.is_some()
            || self.instances.iter().any(is_stated)
            || self.methods.iter().any(is_new);
        if needs_second { 2 } else { 1 }
    }

    pub fn into_experiment(self) -> Result<Experiment> {
        let highlight = |Highlight { name, labels }| model::Highlight { name, labels };
        Ok(Experiment {
            name: self.name,
            seed: self.seed,
            trials: self.trials,
            study: self.study.as_deref().map(named).transpose()?,
            instances: Arc::new(
                self.instances
                    .into_iter()
                    .map(Instance::read)
                    .collect::<Result<_>>()?,
            ),
            sets: self.sets.into_iter().map(Set::read).collect(),
            methods: self
                .methods
                .into_iter()
                .map(Method::read)
                .collect::<Result<_>>()?,
            compare: self.compare,
            published: self.published.map(Published::read).transpose()?,
            claims: self
                .claims
                .into_iter()
                .map(Claim::read)
                .collect::<Result<_>>()?,
            highlights: self.highlights.into_iter().map(highlight).collect(),
            prove: self.prove.map(|Proving { work }| model::Proving { work }),
        })
    }
}

fn word(choice: impl Word) -> String {
    choice.word().to_owned()
}

fn named<T: Word>(word: &str) -> Result<T> {
    T::named(word).with_context(|| format!("`{word}` has no meaning there"))
}

#[derive(Serialize, Deserialize)]
struct Instance {
    name: String,
    file: String,
    distances: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    columns: Option<String>,
    fingerprint: String,
    cities: usize,
    decimals: u32,
    optimum: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_known: Option<i64>,
}

impl Instance {
    fn of(entry: &model::InstanceEntry) -> Self {
        let columns = &entry.layout.columns;
        Self {
            name: entry.name.clone(),
            file: entry.file.clone(),
            distances: entry.distances.map(word),
            format: entry.layout.format.map(|format| format.to_string()),
            columns: (!columns.is_empty()).then(|| columns.to_string()),
            fingerprint: entry.fingerprint.clone(),
            cities: entry.cities,
            decimals: entry.decimals,
            optimum: entry.optimum,
            best_known: entry.best_known,
        }
    }

    fn read(self) -> Result<model::InstanceEntry> {
        let mut layout = Layout::default();
        layout.format = self.format.map(|format| format.parse()).transpose()?;
        if let Some(columns) = self.columns {
            layout.columns = columns.parse()?;
        }
        Ok(model::InstanceEntry {
            name: self.name,
            file: self.file,
            distances: self.distances.as_deref().map(named).transpose()?,
            layout,
            fingerprint: self.fingerprint,
            cities: self.cities,
            decimals: self.decimals,
            optimum: self.optimum,
            best_known: self.best_known,
        })
    }
}

#[derive(Serialize, Deserialize)]
struct Method {
    label: String,
    algorithm: Option<String>,
    command: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tours: Option<String>,
    files: BTreeMap<String, String>,
    params: BTreeMap<String, String>,
    stop: Stop,
    #[serde(skip_serializing_if = "Option::is_none")]
    revision: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mode: Option<String>,
    /// Its name and its choices, which are no part of the cell's key.
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<(String, Vec<[String; 2]>)>,
    /// The total time of imported tours, which is no part of it either.
    #[serde(skip_serializing_if = "Option::is_none")]
    stated_microseconds: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct Stop {
    iterations: Option<u64>,
    microseconds: Option<u64>,
    at_optimum: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    evaluations: Option<u64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    per_city: bool,
}

impl Method {
    fn of(method: &model::Method) -> Self {
        let Budget {
            iterations,
            evaluations,
            time,
            at_optimum,
            per_city,
        } = method.budget;
        let mut stored = Self {
            label: method.label.clone(),
            algorithm: method.source.algorithm().map(str::to_owned),
            command: method.source.program().unwrap_or_default().to_vec(),
            tours: None,
            files: method.files.clone(),
            params: method.params.clone(),
            stop: Stop {
                iterations,
                microseconds: time.map(|time| time.as_micros() as u64),
                at_optimum,
                evaluations,
                per_city,
            },
            revision: None,
            mode: None,
            stated_microseconds: None,
            sweep: method
                .sweep
                .as_ref()
                .map(|point| (point.name.clone(), point.pairs().collect())),
        };
        match &method.source {
            Source::BuiltIn {
                revision: FIRST_REVISION,
                ..
            }
            | Source::Command { sigterm: false, .. } => {}
            Source::BuiltIn { revision, .. } => stored.revision = Some(*revision),
            Source::Command { .. } => stored.mode = Some("sigterm".into()),
            Source::Worker { .. } => stored.mode = Some("worker".into()),
            Source::Function { .. } => stored.mode = Some("python".into()),
            Source::Tours {
                path,
                numbering,
                time,
            } => {
                stored.stated_microseconds = time.map(|time| time.as_micros() as u64);
                stored.tours = Some(path.clone());
                stored
                    .params
                    .extend(numbering.map(|how| ("numbering".into(), how.to_string())));
            }
        }
        stored
    }

    fn read(mut self) -> Result<model::Method> {
        let words = self.command;
        let source = match (self.algorithm, self.tours, self.mode.as_deref()) {
            (Some(algorithm), ..) => Source::BuiltIn {
                algorithm,
                revision: self.revision.unwrap_or(FIRST_REVISION),
            },
            (_, Some(path), _) => {
                let numbering = self
                    .params
                    .remove("numbering")
                    .map(|how| how.parse())
                    .transpose()?;
                let time = self.stated_microseconds.map(Duration::from_micros);
                Source::Tours {
                    path,
                    numbering,
                    time,
                }
            }
            (.., mode @ (None | Some("sigterm"))) => Source::Command {
                words,
                sigterm: mode.is_some(),
            },
            (.., Some("worker")) => Source::Worker { words },
            (.., Some("python")) => Source::Function {
                reference: words.concat(),
            },
            (.., Some(other)) => bail!("`{other}` is no mode of a program"),
        };
        Ok(model::Method {
            sweep: match self.sweep {
                Some((name, choices)) => Some(SweepPoint::new(name, choices)),
                None => SweepPoint::from_label(&self.label),
            },
            label: self.label,
            source,
            files: self.files,
            params: self.params,
            budget: Budget {
                iterations: self.stop.iterations,
                time: self.stop.microseconds.map(Duration::from_micros),
                at_optimum: self.stop.at_optimum,
                evaluations: self.stop.evaluations,
                per_city: self.stop.per_city,
            },
        })
    }
}

#[derive(Serialize, Deserialize)]
struct Set {
    name: String,
    first: usize,
    count: usize,
    recipe: Option<Recipe>,
}

#[derive(Serialize, Deserialize)]
struct Recipe {
    generate: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    clusters: Option<usize>,
    cities: usize,
    count: usize,
    seed: u32,
}

impl Set {
    fn of(set: &model::SetEntry) -> Self {
        let recipe = |recipe: library::Recipe| Recipe {
            generate: recipe.generator.name().to_owned(),
            clusters: recipe.generator.clusters(),
            cities: recipe.cities,
            count: recipe.count,
            seed: recipe.seed,
        };
        Self {
            name: set.name.clone(),
            first: set.first.into(),
            count: set.count,
            recipe: set.recipe.map(recipe),
        }
    }

    fn read(self) -> model::SetEntry {
        let recipe = |recipe: Recipe| library::Recipe {
            generator: recipe.clusters.map_or(Generator::Uniform, |clusters| {
                Generator::Clustered { clusters }
            }),
            cities: recipe.cities,
            count: recipe.count,
            seed: recipe.seed,
        };
        model::SetEntry {
            name: self.name,
            first: self.first.into(),
            count: self.count,
            recipe: self.recipe.map(recipe),
        }
    }
}
