//! Finds and checks every instance of a spec, one at a time, and keeps only what describes it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use tourbench_core::formats::{Contents, InstanceFile, is_written_coarsely};
use tourbench_core::{Instance, NEGLIGIBLE_MEMORY, Set, Solver};

use super::lengths;
use crate::files;
use crate::library::{self, Parsing, Recipe, Source, catalogue};
use crate::model::{
    ByInstance, InstanceEntry, InstanceId, MAX_TRIALS, Method, MethodId, SetEntry, name_suffix,
};
use crate::spec::{InstanceSpec, Spec, Wanted};

/// What is known of a spec's instances before any trial runs.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) entries: ByInstance<InstanceEntry>,
    pub(super) sets: Vec<SetEntry>,
    pub(super) inputs: Vec<Input>,
    /// For each file and generated set, its name and how it was read.
    pub(super) readings: Vec<[String; 2]>,
    pub(super) warnings: Vec<String>,
    pub(super) needs: Vec<Need>,
}

/// The memory that a method's trial on an instance takes. A set's first member stands for all.
pub struct Need {
    pub instance: InstanceId,
    pub method: MethodId,
    pub bytes: u64,
}

/// A file of instances, which the results folder keeps a copy of.
#[derive(Clone)]
pub struct Input {
    /// Its instance, or its set's first member.
    pub first: InstanceId,
    pub source: Source,
    parsing: Parsing,
    content: Content,
}

#[derive(Clone)]
enum Content {
    /// The file is read again, and must have this SHA-256.
    Digest(String),
    /// A pipe can be read only once.
    Bytes(Vec<u8>),
}

impl Input {
    pub fn bytes(&self) -> Result<Vec<u8>> {
        match &self.content {
            Content::Bytes(bytes) => Ok(bytes.clone()),
            Content::Digest(digest) => {
                let bytes = self.source.bytes()?;
                ensure!(
                    files::digest(&bytes) == *digest,
                    "{} has just changed: run again",
                    self.source
                );
                Ok(bytes)
            }
        }
    }

    pub fn file(&self) -> Result<InstanceFile> {
        Ok(self
            .source
            .parse(&self.bytes()?, &self.parsing)?
            .into_one()?)
    }
}

/// A file or a generated set, with its line of the spec and its name.
struct Found<'a> {
    spec: &'a InstanceSpec,
    name: String,
    origin: Origin,
}

enum Origin {
    Source(Source),
    Recipe(Recipe),
}

impl Survey {
    pub(super) fn of(
        spec: &Spec,
        methods: &[Method],
        solvers: &BTreeMap<MethodId, Arc<dyn Solver>>,
    ) -> Result<Self> {
        let all = find(spec)?;
        let check_size = |instances: usize| {
            let size = instances as u64 * methods.len() as u64 * u64::from(spec.trials);
            ensure!(
                size <= MAX_TRIALS as u64,
                spec.place.error(format!(
                    "{size} trials are more than the limit of {MAX_TRIALS}: split the spec"
                ))
            );
            Ok(())
        };
        let members = |found: &Found| match found.origin {
            Origin::Source(_) => 1,
            Origin::Recipe(recipe) => recipe.count,
        };
        check_size(all.iter().map(members).sum())?;
        let mut survey = Self::default();
        for found in &all {
            let instance = survey.entries.next_key();
            let sample = survey
                .add(
                    found,
                    methods,
                    spec.base.as_deref().unwrap_or(Path::new("")),
                )
                .map_err(|error| found.spec.place.error(error))?;
            for (&method, solver) in solvers {
                let stop = methods[usize::from(method)]
                    .budget
                    .stop(sample.size(), None);
                let bytes = solver.memory(&sample, stop);
                if bytes >= NEGLIGIBLE_MEMORY {
                    survey.needs.push(Need {
                        instance,
                        method,
                        bytes,
                    });
                }
            }
            check_size(survey.entries.len())?;
        }
        Ok(survey)
    }

    /// Returns the instance, or the set's first member.
    fn add(&mut self, found: &Found, methods: &[Method], base: &Path) -> Result<Instance> {
        let first = self.entries.next_key();
        let (sample, reading) = match &found.origin {
            Origin::Source(source) => self.add_file(found, source)?,
            Origin::Recipe(recipe) => {
                let set = recipe.generate()?;
                self.add_set(found, &set)?;
                (set.untabulated_member(0)?, recipe.to_string())
            }
        };
        self.readings.push([found.name.clone(), reading]);
        if let Some(known) = &found.spec.known
            && self.sets.last().is_some_and(|set| set.first == first)
        {
            lengths::state_each(&mut self.entries[first..].raw, known, &found.name, base)?;
        }
        for method in methods {
            check_target(method, &self.entries[first])?;
        }
        if methods.iter().any(Method::reads_tsplib) && is_written_coarsely(&sample) {
            let remedy = "bring its longest distances nearer to the others, or give whole numbers";
            self.warnings.push(format!(
                "{} reaches commands with its short distances blurred: {remedy}",
                found.name
            ));
        }
        Ok(sample)
    }

    /// Returns the file's instance or its set's first member, and how it was read.
    fn add_file(&mut self, found: &Found, source: &Source) -> Result<(Instance, String)> {
        let first = self.entries.next_key();
        let parsing = InstanceEntry::read_as(found.spec).parsing();
        let bytes = source.bytes()?;
        let contents = source.parse(&bytes, &parsing)?;
        let content = match source {
            Source::File(path) if !path.is_file() => Content::Bytes(bytes),
            _ => Content::Digest(files::digest(bytes)),
        };
        self.warnings.extend(source.warnings(&contents));
        let (sample, how) = match contents {
            Contents::One(file) => {
                self.add_instance(found, &file.instance)?;
                (file.instance, file.reading)
            }
            Contents::Set(file) => {
                self.add_set(found, &file.set)
                    .with_context(|| source.to_string())?;
                (file.set.untabulated_member(0)?, file.reading)
            }
        };
        let file = copy_name(&found.name, source, &self.entries[first..].raw);
        for entry in &mut self.entries[first..] {
            entry.file.clone_from(&file);
        }
        let source = source.clone();
        let how = source.describe(&how, &sample);
        self.inputs.push(Input {
            first,
            source,
            parsing,
            content,
        });
        Ok((sample, how))
    }

    fn add_instance(&mut self, found: &Found, instance: &Instance) -> Result<()> {
        let name = &found.name;
        let mut entry = InstanceEntry::read_as(found.spec).describing(name.clone(), instance);
        if let Some(known) = &found.spec.known {
            self.warnings
                .extend(lengths::state(&mut entry, known, instance)?);
        }
        self.entries.push(entry);
        Ok(())
    }

    fn add_set(&mut self, found: &Found, set: &Set) -> Result<()> {
        self.sets.push(SetEntry {
            name: found.name.clone(),
            first: self.entries.next_key(),
            count: set.count(),
            recipe: match found.origin {
                Origin::Source(_) => None,
                Origin::Recipe(recipe) => Some(recipe),
            },
        });
        let (template, name) = (InstanceEntry::read_as(found.spec), &found.name);
        let member = |index: usize| {
            let member = set
                .untabulated_member(index)
                .with_context(|| format!("instance {} of the set", index + 1))?;
            Ok(template
                .clone()
                .describing(format!("{name}/{}", index + 1), &member))
        };
        // Collecting first makes the error that is reported the earliest one.
        let members: Vec<Result<InstanceEntry>> =
            (0..set.count()).into_par_iter().map(member).collect();
        for member in members {
            self.entries.push(member?);
        }
        Ok(())
    }
}

impl InstanceEntry {
    /// An entry that holds only how its file is read.
    fn read_as(spec: &InstanceSpec) -> Self {
        Self {
            distances: spec.distances,
            layout: spec.layout.clone(),
            ..Self::default()
        }
    }

    fn describing(self, name: String, instance: &Instance) -> Self {
        let fingerprint = instance.fingerprint();
        let known = catalogue::identify(&fingerprint);
        Self {
            name,
            optimum: known.and_then(catalogue::Entry::optimum),
            best_known: known.and_then(catalogue::Entry::best_known),
            fingerprint,
            cities: instance.size(),
            decimals: instance.decimals(),
            ..self
        }
    }
}

/// What the copy of a file with these instances is called.
fn copy_name(name: &str, source: &Source, entries: &[InstanceEntry]) -> String {
    let hash = match entries {
        [entry] => entry.fingerprint.clone(),
        _ => files::digest(String::from_iter(
            entries.iter().map(|entry| entry.fingerprint.as_str()),
        )),
    };
    let file_name = source.file_name();
    let extension = Path::new(&file_name)
        .extension()
        .and_then(|extension| extension.to_str());
    let is_plain = |text: &&str| text.len() <= 4 && text.chars().all(|c| c.is_ascii_alphanumeric());
    format!(
        "{}-{}.{}",
        files::safe_name(name),
        &hash[..8],
        extension.filter(is_plain).unwrap_or("txt")
    )
}

/// Fails if `method` is to stop at the optimum of `instance`, but cannot.
fn check_target(method: &Method, instance: &InstanceEntry) -> Result<()> {
    let (label, name) = (&method.label, &instance.name);
    if method.budget.at_optimum {
        let remedy = "write { path = \"…\", optimum = … }";
        ensure!(
            instance.known_length().is_some(),
            "`{label}` stops at the optimum, but that of {name} is not known: {remedy}"
        );
        ensure!(
            !method.reads_tsplib() || instance.decimals == 0,
            "{name} is fractional, so `{label}` gets it scaled and rounded, with no known \
             optimum: remove `at_optimum`"
        );
    }
    Ok(())
}

/// Each file and generated set of a spec as an entry of its own, with its name. Nothing is read,
/// and an entry that finds nothing is passed over.
pub fn named_entries(spec: &Spec) -> Vec<InstanceSpec> {
    let found = |entry| find_one(entry, spec.base.as_deref()).unwrap_or_default();
    let alone = |found: Found| InstanceSpec {
        name: Some(found.name),
        wanted: match found.origin {
            Origin::Source(source) => Wanted::Reference(source.reference()),
            Origin::Recipe(recipe) => Wanted::Generated(recipe),
        },
        ..found.spec.clone()
    };
    spec.instances.iter().flat_map(found).map(alone).collect()
}

fn find(spec: &Spec) -> Result<Vec<Found<'_>>> {
    let mut all = Vec::new();
    for instance in &spec.instances {
        all.extend(
            find_one(instance, spec.base.as_deref())
                .map_err(|error| instance.place.error(error))?,
        );
    }
    let mut names = BTreeSet::new();
    for found in &all {
        if !names.insert(found.name.to_lowercase()) {
            let remedy = "list it once, or write { path = \"…\", name = \"…\" }";
            return Err(found.spec.place.error(format!(
                "two instances are called `{}`: {remedy}",
                found.name
            )));
        }
    }
    // A set's members are called `NAME/1`, `NAME/2` and so on.
    for found in &all {
        if let Some((set, number)) = found.name.rsplit_once('/')
            && number.parse::<usize>().is_ok()
            && names.contains(&set.to_lowercase())
        {
            return Err(found.spec.place.error(format!(
                "`{}` could be a member of `{set}`: choose another name",
                found.name
            )));
        }
    }
    Ok(all)
}

fn find_one<'a>(spec: &'a InstanceSpec, base: Option<&Path>) -> Result<Vec<Found<'a>>> {
    let found = |name: String, origin| Found {
        spec,
        name: spec.name.clone().unwrap_or(name),
        origin,
    };
    let sources = match &spec.wanted {
        Wanted::Generated(recipe) => {
            return Ok(vec![found(String::new(), Origin::Recipe(*recipe))]);
        }
        Wanted::Reference(reference) => library::find(reference, base)?,
    };
    ensure!(
        sources.len() == 1 || (spec.name.is_none() && spec.known.is_none()),
        "this matches several files, but a name or a length fits one: list each file"
    );
    let suffix = name_suffix(spec.distances);
    Ok(sources
        .into_iter()
        .map(|source| found(source.name() + &suffix, Origin::Source(source)))
        .collect())
}
