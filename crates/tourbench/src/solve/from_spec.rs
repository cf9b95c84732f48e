//! One trial of a method of a spec. The spec is narrowed to that trial, and planned as for a run.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tourbench_core::Registry;
use tourbench_core::formats::Layout;

use super::{Attempt, Solved, Subject, find_one};
use crate::library::Parsing;
use crate::model::{Budget, Ending, InstanceId, Job, Source};
use crate::plan::{Instances, Plan, named_entries};
use crate::run;
use crate::spec::{InstanceSpec, Place, Spec, Wanted};

/// What the command line says, beside the spec.
pub struct Request<'a> {
    pub instance: &'a str,
    pub parsing: Parsing,
    pub method: Option<&'a str>,
    pub settings: &'a [(String, String)],
    /// Unless it is open, it replaces the whole of the method's own.
    pub budget: Budget,
}

pub struct SpecTrial {
    pub subject: Subject,
    plan: Plan,
    job: Job,
}

impl SpecTrial {
    pub fn new(path: &Path, request: &Request, registry: &Registry) -> Result<Self> {
        let mut spec = Spec::read(path)?;
        let mut method = spec.pick(request.method, request.settings)?;
        if !request.budget.is_open() {
            method.budget = request.budget;
        }
        let (mut entry, name) = entry_for(&spec, request.instance)?;
        let Parsing { options, layout } = &request.parsing;
        let is_as_listed = options.distances.is_none() && *layout == Layout::default();
        if !is_as_listed {
            ensure!(
                matches!(entry.wanted, Wanted::Reference(_)),
                "{name} is generated: leave out --distances, --format and --columns"
            );
            // The spec's optimum is for the spec's reading.
            entry.known = None;
            entry.distances = options.distances.or(entry.distances);
            if *layout != Layout::default() {
                entry.layout = layout.clone();
            }
        }
        if let Source::Tours { .. } = method.source {
            // Its file has a tour for each instance of the spec, so those all stay.
            ensure!(
                is_as_listed && request.settings.is_empty() && request.budget.is_open(),
                "`{}` is a file of tours: leave out the flags that would change a trial",
                method.label
            );
        } else {
            spec.instances = vec![entry];
        }
        spec.methods = vec![method];
        (spec.trials, spec.published) = (1, None);

        let plan = Plan::new(spec, registry)?;
        let instance = find_instance(&plan, &name)?;
        Ok(Self {
            subject: subject(&plan, instance)?,
            job: Job::first_on(instance),
            plan,
        })
    }

    pub fn run(&self, seed: u64, interrupt: &Arc<AtomicBool>) -> Result<Attempt<'_>> {
        let small_seed = u32::try_from(seed).ok();
        let small_seed = small_seed
            .context("with a spec, a seed is at most 4294967295: choose a smaller one")?;
        self.plan.check_memory([self.job])?;
        let finished = run::alone(
            &self.plan,
            self.job,
            small_seed,
            &self.subject.instance,
            interrupt,
        )?;
        let method = self.plan.experiment.methods[self.job.method].label.clone();
        Ok(match finished.ending {
            Ending::Solved(solution) => Attempt::Solved(Solved {
                subject: &self.subject,
                method,
                seed,
                elapsed: solution.elapsed,
                solution,
            }),
            Ending::Failed(cause) => Attempt::Failed {
                method,
                cause,
                log: finished.log,
            },
        })
    }
}

/// The entry that `reference` stands for, and the name of its instance, which may be a member of a
/// set. An instance that the spec lists is read as it says, by whichever name or path it is given.
fn entry_for(spec: &Spec, reference: &str) -> Result<(InstanceSpec, String)> {
    let entries = named_entries(spec);
    let called = |name: &str| {
        let is_it = |own: &String| own.to_lowercase() == name.to_lowercase();
        entries
            .iter()
            .find(|entry| entry.name.as_ref().is_some_and(is_it))
    };
    let in_set = || {
        let (set, number) = reference.rsplit_once('/')?;
        number.parse::<usize>().ok().and(called(set))
    };
    if !Path::new(reference).is_file()
        && let Some(entry) = called(reference).or_else(in_set)
    {
        return Ok((entry.clone(), reference.to_owned()));
    }

    let source = find_one(reference)?;
    let real = |reference: &str| {
        Path::new(reference)
            .canonicalize()
            .unwrap_or(reference.into())
    };
    let wanted = real(&source.reference());
    let is_same = |entry: &&InstanceSpec| match &entry.wanted {
        Wanted::Reference(own) => real(own) == wanted,
        Wanted::Generated(_) => false,
    };
    let entry = match Vec::from_iter(entries.iter().filter(is_same))[..] {
        [entry] => entry.clone(),
        _ => InstanceSpec {
            wanted: Wanted::Reference(source.reference()),
            name: Some(source.name()),
            known: None,
            distances: None,
            layout: Layout::default(),
            place: Place::CommandLine,
        },
    };
    let name = entry.name.clone().unwrap_or_default();
    Ok((entry, name))
}

fn find_instance(plan: &Plan, name: &str) -> Result<InstanceId> {
    let experiment = &plan.experiment;
    let found = experiment
        .instances
        .position(|entry| entry.name.to_lowercase() == name.to_lowercase());
    found.with_context(|| match &experiment.sets[..] {
        [set] => format!(
            "`{name}` is not one instance: name one from {0}/1 to {0}/{1}",
            set.name, set.count
        ),
        _ => format!("the spec has no instance `{name}`: name one as trials.csv does"),
    })
}

fn subject(plan: &Plan, id: InstanceId) -> Result<Subject> {
    let experiment = &plan.experiment;
    let (entry, unit) = (&experiment.instances[id], experiment.unit_of(id));
    let input = plan
        .inputs
        .iter()
        .find(|input| input.first == unit.range().start);
    let (instance, names) = match input {
        Some(input) if experiment.set_of(id).is_none() => {
            let file = input.file()?;
            (Arc::new(file.instance), file.names)
        }
        _ => (Instances::of_plan(plan).get(id)?, Vec::new()),
    };
    let place = experiment
        .units()
        .take_while(|earlier| earlier.range().end <= id)
        .count();
    let [_, reading] = &plan.readings[place];
    Ok(Subject {
        name: entry.name.clone(),
        source: input.map(|input| input.source.clone()),
        instance,
        names,
        reading: reading.clone(),
        optimum: entry.optimum,
        best_known: entry.best_known,
        warnings: plan.warnings.clone(),
        opened: Instant::now(),
    })
}
