//! From a spec to a list of trials. Everything that can be wrong with the input is found here,
//! before any trial runs.

mod command;
mod imported;
mod instances;
mod lengths;
mod placeholders;
mod published;
mod resolved;
mod shard;
mod survey;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use tourbench_core::{Configured, Registry, Solver};

use crate::model::{Budget, Experiment, Job, Method, MethodId, Published, Source};
use crate::platform::memory;
use crate::spec::{MethodSpec, Spec};
pub use command::{Command, PYTHON_WORKER_FILE, TOUR_FILE};
use imported::Imported;
pub use instances::Instances;
pub use lengths::LengthsFile;
pub use published::{BUNDLED, BUNDLED_NAME, PUBLISHED_FILE};
pub use resolved::{Home, resolved_spec};
pub use shard::Shard;
pub use survey::named_entries;
use survey::{Input, Need, Survey};

/// An experiment that is ready to run. Each method has what its [`Source`] needs in one of the maps.
#[derive(Default)]
pub struct Plan {
    pub experiment: Experiment,
    pub inputs: Vec<Input>,
    pub solvers: BTreeMap<MethodId, Arc<dyn Solver>>,
    pub programs: BTreeMap<MethodId, Command>,
    pub imported: BTreeMap<MethodId, Imported>,
    /// For each file and generated set, its name and how it was read. Files of tours come last.
    pub readings: Vec<[String; 2]>,
    pub warnings: Vec<String>,
    /// Whether these can be met depends on the machine that runs the trials.
    pub needs: Vec<Need>,
}

impl Plan {
    pub fn new(spec: Spec, registry: &Registry) -> Result<Self> {
        let mut plan = Self::default();
        for method in &spec.methods {
            plan.add_method(method, &spec, registry)?;
        }
        let survey = Survey::of(&spec, &plan.experiment.methods.raw, &plan.solvers)?;
        plan.needs = survey.needs;
        plan.inputs = survey.inputs;
        plan.readings = survey.readings;
        plan.warnings = [spec.warnings.clone(), survey.warnings].concat();
        plan.experiment = Experiment {
            name: spec.name.clone(),
            seed: spec.seed,
            trials: spec.trials,
            study: spec.study,
            instances: Arc::new(survey.entries),
            sets: survey.sets,
            methods: plan.experiment.methods,
            compare: spec.compare.clone(),
            published: None,
            claims: spec.claims.clone(),
            highlights: spec.highlights.clone(),
            prove: spec.prove,
        };
        for (id, method) in plan.experiment.method_ids().zip(&spec.methods) {
            plan.import_tours(id, &directory(method, &spec)?)
                .map_err(|error| method.place.error(error))?;
        }
        if let Some(published) = &spec.published {
            let base = spec.base.as_deref();
            let loaded = Published::load(published, base, &plan.experiment, &mut plan.warnings)?;
            plan.experiment.published = Some(loaded);
        }
        Ok(plan)
    }

    /// Fails if one of `jobs` needs more memory than this machine can give.
    pub fn check_memory(&self, jobs: impl IntoIterator<Item = Job>) -> Result<()> {
        let experiment = &self.experiment;
        let mut cells = BTreeSet::new();
        for job in jobs {
            cells.insert((experiment.unit_of(job.instance).range().start, job.method));
        }
        for need in &self.needs {
            if cells.contains(&(need.instance, need.method)) {
                let label = &experiment.methods[need.method].label;
                let name = experiment.unit_of(need.instance).name(experiment);
                memory::require(need.bytes).with_context(|| format!("{label} on {name}"))?;
            }
        }
        Ok(())
    }

    /// Fills in a method's defaults.
    fn add_method(&mut self, given: &MethodSpec, spec: &Spec, registry: &Registry) -> Result<()> {
        let id = self.experiment.methods.next_key();
        let mut method = Method {
            label: given.label.clone(),
            source: given.source.clone(),
            files: BTreeMap::new(),
            params: BTreeMap::new(),
            budget: given.budget,
            sweep: given.sweep.clone(),
        };
        if let Some(algorithm) = given.source.algorithm() {
            let configured = configure(algorithm, given, registry)?;
            check_counting(&configured, given.budget).map_err(|error| given.place.error(error))?;
            self.solvers.insert(id, settle(&mut method, configured));
        } else if let Some(words) = given.source.program() {
            // The limit that ends a hang is not for each city.
            if !method.budget.per_city {
                method.budget.time.get_or_insert(Budget::PROGRAM_TIME);
            }
            for setting in &given.settings {
                method
                    .params
                    .insert(setting.key.clone(), setting.value.clone());
            }
            let mut command = Command::new(&method, directory(given, spec)?)
                .map_err(|error| given.place.error(error))?;
            if let Some(objection) = &command.objection
                && !spec.stored_commands.iter().any(|stored| stored == words)
            {
                return Err(given.place.error(objection));
            }
            for setting in &given.settings {
                command.add_param(setting, &given.source);
            }
            method.files = command.files.clone();
            self.programs.insert(id, command);
        }
        self.experiment.methods.push(method);
        Ok(())
    }

    /// Reads a method's tours, if it is a file of them. That takes the instances' sizes.
    fn import_tours(&mut self, id: MethodId, directory: &Path) -> Result<()> {
        if let Source::Tours {
            path, numbering, ..
        } = &self.experiment.methods[id].source
        {
            let mut imported =
                Imported::read(path, directory, *numbering, &self.experiment, &self.inputs)?;
            self.experiment.methods[id]
                .files
                .append(&mut imported.files);
            self.readings.append(&mut imported.readings);
            self.warnings.append(&mut imported.warnings);
            self.imported.insert(id, imported);
        }
        Ok(())
    }
}

/// The absolute folder that a method's paths are relative to.
fn directory(method: &MethodSpec, spec: &Spec) -> Result<PathBuf> {
    let base = Path::new(".").join(spec.base.as_deref().unwrap_or(Path::new("")));
    Ok(std::path::absolute(base.join(&method.directory))?)
}

pub fn check_counting(method: &Configured, budget: Budget) -> Result<()> {
    ensure!(
        budget.evaluations.is_none() || method.solver.counts_evaluations(),
        "`{}` does not count evaluations: limit its time or its iterations instead",
        method.name
    );
    Ok(())
}

/// Notes in `method` what the registry made of it.
fn settle(method: &mut Method, configured: Configured) -> Arc<dyn Solver> {
    if method.budget.is_open() {
        method.budget.iterations = configured.solver.default_iterations();
    }
    for parameter in configured.parameters {
        if !parameter.is_later || parameter.value != parameter.default {
            method.params.insert(parameter.name, parameter.value);
        }
    }
    method.source = Source::BuiltIn {
        algorithm: configured.name,
        revision: configured.solver.revision(),
    };
    configured.solver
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
