//! From a spec to a list of trials. Everything that can be wrong with the input is found here,
//! before any trial runs.

mod command;

mod imported;
mod instances;
mod placeholders;
mod published;
mod resolved;
mod shard;
mod survey;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use tourbench_core::{Configured, Registry, Solver};

use crate::model::{self, Experiment, MethodEntry};
use crate::spec::{Kind, MethodSpec, Mode, Spec};
pub use command::{Command, PYTHON_WORKER_FILE, TOUR_FILE};

pub use imported::Imported;
pub use instances::Instances;
pub use published::{PUBLISHED_FILE, Published, PublishedRow};
pub use shard::Shard;
use survey::{Input, Survey};

/// The time limit of a command that is given none, so that a hang always ends.
pub const COMMAND_MICROSECONDS: u64 = 60_000_000;

/// What runs a method's trials.
pub enum Runner {
    Solver(Arc<dyn Solver>),
    Command(Command),
    Tours(Imported),
}

/// An experiment that is ready to run. `runners` are in the order of its methods.
pub struct Plan {
    pub experiment: Experiment,
    pub inputs: Vec<Input>,
    pub runners: Vec<Runner>,
    /// For each file, a line on how it was read.
    pub readings: Vec<String>,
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
        let survey = Survey::of(&spec, &methods)?;
        let mut plan = Self {
            experiment: Experiment {
                name: spec.name.clone(),
                seed: spec.seed,
                trials: spec.trials,
                study: spec.study,
                instances: survey.entries,
                sets: survey.sets,
                methods,
                compare: spec.compare.clone(),
                published: None,
                claims: spec.claims.clone(),
                highlights: spec.highlights.clone(),
                prove: spec.prove,
            },
            inputs: survey.inputs,
            runners,
            readings: survey.readings,
            warnings: [spec.warnings.clone(), survey.warnings].concat(),
        };
        for (index, method) in spec.methods.iter().enumerate() {
            plan.import_tours(index, &method.kind)
                .map_err(|error| method.place.error(error))?;
        }
        if let Some(published) = &spec.published {
            let loaded = Published::load(
                published,
                spec.base.as_deref(),
                &plan.experiment,
                &mut plan.warnings,
            )?;
            plan.experiment.published = Some(loaded);
        }
        Ok(plan)
    }

    /// Reads a method's tours, if it is a file of them. That takes the instances' sizes.
    fn import_tours(&mut self, method: usize, kind: &Kind) -> Result<()> {
        if let (
            Runner::Tours(imported),
            Kind::Tours {
                path, numbering, ..
            },
        ) = (&mut self.runners[method], kind)
        {
            *imported = Imported::read(
                path,
                &imported.directory,
                *numbering,
                &self.experiment,
                &self.inputs,
            )?;
            self.experiment.methods[method]
                .files
                .append(&mut imported.files);
            self.readings.append(&mut imported.readings);
            self.warnings.append(&mut imported.warnings);
        }
        Ok(())
    }
}

/// Fills in a method's defaults.
fn settle(spec: &MethodSpec, base: &Path, registry: &Registry) -> Result<(MethodEntry, Runner)> {
    let mut entry = MethodEntry {
        label: spec.label.clone(),
        algorithm: None,
        command: Vec::new(),
        tours: None,
        files: BTreeMap::new(),
        params: BTreeMap::new(),
        stop: spec.stop,
        revision: model::first_revision(),
        mode: Mode::Plain,
    };
    let runner = match &spec.kind {
        Kind::Algorithm(name) => settle_algorithm(&mut entry, configure(name, spec, registry)?),
        Kind::Tours {
            path,
            directory,
            numbering,
        } => {
            entry.tours = Some(path.clone());
            entry
                .params
                .extend(numbering.map(|numbering| ("numbering".to_owned(), numbering.to_string())));
            let directory = Path::new(".")
                .join(base)
                .join(directory.as_deref().unwrap_or_default());
            Runner::Tours(Imported {
                directory: std::path::absolute(directory)?,
                ..Imported::default()
            })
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
            entry.command = words.clone();
            let command =
                Command::new(&entry, &directory).map_err(|error| spec.place.error(error))?;
            entry.files = command.files.clone();
            Runner::Command(command)
        }
    };
    Ok((entry, runner))
}

fn settle_algorithm(entry: &mut MethodEntry, method: Configured) -> Runner {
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

/// Fails at the first command that cannot be expected to work, unless a results folder has it
/// already.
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
