//! From a spec to a list of trials. Everything that can be wrong with the input is found here, before any trial runs.

mod command;
mod experiment;
mod placeholders;
mod resolved;
mod shard;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use tourbench_core::formats::{ReadOptions, is_written_coarsely};
use tourbench_core::{Configured, Registry, Solver};

use crate::files;
use crate::library::{self, Loaded, Source, catalogue};
use crate::spec::{DISTANCES, InstanceSpec, Kind, MAX_TRIALS, MethodSpec, Mode, Spec};
pub use command::{Command, TOUR_FILE};
pub use experiment::{Experiment, InstanceEntry, Job, MethodEntry};
pub use shard::Shard;

/// The time limit of a command that is given none, so that a hang always ends.
const COMMAND_MICROSECONDS: u64 = 60_000_000;

/// What runs a method's trials.
pub enum Runner {
    Solver(Arc<dyn Solver>),
    Command(Command),
}

/// An experiment that is ready to run. `instances` and `runners` are in the experiment's order.
pub struct Plan {
    pub experiment: Experiment,
    pub instances: Vec<Loaded>,
    pub runners: Vec<Runner>,
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn new(spec: Spec, registry: &Registry) -> Result<Self> {
        let settled = spec.methods.iter().map(|method| {
            settle(
                method,
                spec.base.as_deref().unwrap_or(Path::new("")),
                registry,
            )
        });
        let (methods, runners): (Vec<_>, Vec<_>) = settled.collect::<Result<_>>()?;
        refuse_unworkable(&spec, &methods, &runners)?;
        let sources = find_instances(&spec)?;
        let size = sources.len() as u64 * methods.len() as u64 * u64::from(spec.trials);
        if size > MAX_TRIALS as u64 {
            return Err(spec.place.error(format!(
                "{size} trials are more than the limit of {MAX_TRIALS}: split the spec"
            )));
        }

        let (mut entries, mut instances, mut warnings) =
            (Vec::new(), Vec::new(), spec.warnings.clone());
        for (wanted, name, source) in sources {
            let (entry, loaded) =
                load(wanted, name, &source).map_err(|error| wanted.place.error(error))?;
            methods
                .iter()
                .try_for_each(|method| check_target(method, &entry))
                .map_err(|error| wanted.place.error(error))?;
            warnings.extend(loaded.warnings.iter().cloned());
            if methods.iter().any(|method| method.algorithm.is_none())
                && is_written_coarsely(&loaded.file.instance)
            {
                let remedy =
                    "bring its longest distances nearer to the others, or give whole numbers";
                warnings.push(format!(
                    "{} reaches commands with its short distances blurred: {remedy}",
                    entry.name
                ));
            }
            entries.push(entry);
            instances.push(loaded);
        }
        let Spec {
            name,
            seed,
            trials,
            study,
            ..
        } = spec;
        Ok(Self {
            experiment: Experiment {
                name,
                seed,
                trials,
                study,
                instances: entries,
                methods,
            },
            instances,
            runners,
            warnings,
        })
    }
}

/// Fills in a method's defaults.
fn settle(spec: &MethodSpec, base: &Path, registry: &Registry) -> Result<(MethodEntry, Runner)> {
    let mut entry = MethodEntry {
        label: spec.label.clone(),
        algorithm: None,
        command: Vec::new(),
        files: BTreeMap::new(),
        params: BTreeMap::new(),
        stop: spec.stop,
        revision: experiment::first_revision(),
        mode: Mode::Plain,
    };
    let runner = match &spec.kind {
        Kind::Algorithm(name) => {
            let method = configure(name, spec, registry)?;
            if entry.stop.iterations.is_none() && entry.stop.microseconds.is_none() {
                entry.stop.iterations = method.solver.default_iterations();
            }
            for parameter in method.parameters {
                if !parameter.is_later || parameter.value != parameter.default {
                    entry.params.insert(parameter.name, parameter.value);
                }
            }
            entry.algorithm = Some(method.name);
            entry.revision = method.solver.revision();
            Runner::Solver(method.solver)
        }
        Kind::Command {
            words,
            directory,
            mode,
        } => {
            entry.mode = *mode;
            entry.stop.microseconds.get_or_insert(COMMAND_MICROSECONDS);
            for setting in &spec.settings {
                entry
                    .params
                    .insert(setting.key.clone(), setting.value.clone());
            }
            let directory = base.join(directory.as_deref().unwrap_or_default());
            let command = Command::new(words, &directory, &entry.params, entry.stop)
                .map_err(|error| spec.place.error(error))?;
            entry.command = words.clone();
            entry.files = command.files.clone();
            Runner::Command(command)
        }
    };
    Ok((entry, runner))
}

/// Fails at the first command that cannot be expected to work, unless a results folder has it already.
fn refuse_unworkable(spec: &Spec, methods: &[MethodEntry], runners: &[Runner]) -> Result<()> {
    for (index, runner) in runners.iter().enumerate() {
        if let Runner::Command(command) = runner
            && let Some(objection) = &command.objection
            && !spec.stored_commands.contains(&methods[index].command)
        {
            return Err(spec.methods[index].place.error(objection));
        }
    }
    Ok(())
}

/// An error names the line of the parameter that is at fault, or else the method's.
fn configure(name: &str, spec: &MethodSpec, registry: &Registry) -> Result<Configured> {
    let settings: Vec<_> = spec
        .settings
        .iter()
        .map(|setting| (&*setting.key, &*setting.value))
        .collect();
    registry.configure(name, &settings).map_err(|error| {
        let at_fault = spec
            .settings
            .iter()
            .find(|setting| Some(&setting.key) == error.parameter.as_ref());
        at_fault
            .map_or(&spec.place, |setting| &setting.place)
            .error(error)
    })
}

/// Fails if `method` is to stop at the optimum of `instance`, but cannot.
fn check_target(method: &MethodEntry, instance: &InstanceEntry) -> Result<()> {
    let (label, name) = (&method.label, &instance.name);
    if method.stop.at_optimum {
        let remedy = "write { path = \"…\", optimum = … }";
        ensure!(
            instance.optimum.is_some(),
            "`{label}` stops at the optimum, but that of {name} is not known: {remedy}"
        );
        ensure!(
            method.algorithm.is_some() || instance.decimals == 0,
            "{name} is fractional, so `{label}` gets it scaled and rounded, with no known optimum: remove `at_optimum`"
        );
    }
    Ok(())
}

/// Each instance's line of the spec, name and source.
fn find_instances(spec: &Spec) -> Result<Vec<(&InstanceSpec, String, Source)>> {
    let (mut found, mut names) = (Vec::new(), BTreeSet::new());
    for wanted in &spec.instances {
        let sources = library::find(&wanted.reference, spec.base.as_deref())
            .map_err(|error| wanted.place.error(error))?;
        if sources.len() > 1 && (wanted.name.is_some() || wanted.optimum.is_some()) {
            return Err(wanted.place.error(
                "this matches several files, but `name` and `optimum` fit one: list each file",
            ));
        }
        for source in sources {
            let suffix = distances_name(wanted)
                .map(|name| format!("-{name}"))
                .unwrap_or_default();
            let name = wanted
                .name
                .clone()
                .unwrap_or_else(|| source.name() + &suffix);
            if !names.insert(name.to_lowercase()) {
                let remedy = "list it once, or write { path = \"…\", name = \"…\" }";
                return Err(wanted
                    .place
                    .error(format!("two instances are called `{name}`: {remedy}")));
            }
            found.push((wanted, name, source));
        }
    }
    Ok(found)
}

fn distances_name(wanted: &InstanceSpec) -> Option<&'static str> {
    DISTANCES
        .iter()
        .find(|option| Some(option.1) == wanted.distances)
        .map(|option| option.0)
}

fn load(wanted: &InstanceSpec, name: String, source: &Source) -> Result<(InstanceEntry, Loaded)> {
    let mut options = ReadOptions::default();
    options.distances = wanted.distances;
    let mut loaded = source.load(options)?;
    let instance = &loaded.file.instance;
    let fingerprint = instance.fingerprint();
    let known = catalogue::identify(&fingerprint).map(|entry| entry.optimum);
    if let Some(stated) = wanted.optimum {
        ensure!(
            instance.decimals() > 0 || stated.fract() == 0.0,
            "{name} has whole distances, so its optimum cannot be {stated}"
        );
        let rounded = catalogue::identify_rounded(instance).map(|entry| entry.optimum as f64);
        let doubt = match known {
            Some(known) if known as f64 != stated => Some(format!("TSPLIB's optimum is {known}")),
            _ => (rounded == Some(stated))
                .then(|| "that is the optimum for rounded distances".to_owned()),
        };
        loaded.warnings.extend(doubt.map(|doubt| {
            format!("{name} is compared with {stated} as the spec says, but {doubt}")
        }));
    }
    let file_name = source.file_name();
    let extension = Path::new(&file_name)
        .extension()
        .and_then(|extension| extension.to_str());
    let extension =
        extension.filter(|text| text.len() <= 4 && text.chars().all(|c| c.is_ascii_alphanumeric()));
    let entry = InstanceEntry {
        file: format!(
            "{}-{}.{}",
            files::safe_name(&name),
            &fingerprint[..8],
            extension.unwrap_or("txt")
        ),
        name,
        distances: distances_name(wanted).map(str::to_owned),
        fingerprint,
        cities: instance.size(),
        decimals: instance.decimals(),
        optimum: wanted
            .optimum
            .map(|optimum| instance.to_units(optimum))
            .or(known),
    };
    Ok((entry, loaded))
}
