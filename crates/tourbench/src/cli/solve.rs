//! `solve`, `bound` and `length`: one instance at a time.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::Result;
use tourbench_core::formats::Numbering;
use tourbench_core::{Prover, Registry};

use super::Status;
use super::args::{BoundArgs, InstanceArgs, OutputArgs, SolveArgs};
use super::console::raise_on_interrupt;
use super::messages::{Message, note, say, warn};
use crate::library::Parsing;
use crate::model::Budget;
use crate::plan::check_counting;
use crate::solve::{Attempt, Limits, Outputs, Request, SpecTrial, Subject};

fn parsing(args: &InstanceArgs) -> Parsing {
    let mut parsing = Parsing::default();
    parsing.options.distances = args.distances;
    parsing.layout.format = args.format;
    parsing.layout.columns = args.columns.clone().unwrap_or_default();
    parsing
}

fn outputs(args: &OutputArgs) -> Outputs<'_> {
    Outputs {
        tour: args.tour.as_deref(),
        plot: args.plot.as_deref(),
    }
}

pub(super) fn length(
    args: &InstanceArgs,
    tour: Option<&Path>,
    numbering: Option<Numbering>,
) -> Result<Status> {
    let mut parsing = parsing(args);
    parsing.options.measuring_only = true;
    let mut warnings = Vec::new();
    let length = crate::solve::length(&args.instance, &parsing, tour, numbering, &mut warnings);
    warn(&warnings);
    say(length?)?;
    Ok(Status::Success)
}

pub(super) fn solve(args: &SolveArgs, registry: &Registry) -> Result<Status> {
    let budget = Budget {
        iterations: args.iterations,
        time: args.time_limit,
        evaluations: args.evaluations,
        at_optimum: false,
        per_city: false,
    };
    match &args.spec {
        Some(spec) => solve_from_spec(spec, args, budget, registry),
        None => solve_built_in(args, budget, registry),
    }
}

fn solve_built_in(args: &SolveArgs, budget: Budget, registry: &Registry) -> Result<Status> {
    let settings: Vec<_> = args
        .set
        .iter()
        .map(|(key, value)| (key.as_str(), value.as_str()))
        .collect();
    let method = registry.configure(args.method.as_deref().unwrap_or("auto"), &settings)?;
    let limits = Limits {
        budget,
        target: args.target,
        interrupt: Arc::default(),
    };
    check_counting(&method, limits.budget)?;
    raise_on_interrupt(&limits.interrupt)?;
    let subject = Subject::open(&args.instance.instance, &parsing(&args.instance))?;
    prepare(&subject, args)?;
    let attempt = subject.solve(&method, args.seed, limits, args.jobs)?;
    show(attempt, args)
}

fn solve_from_spec(
    spec: &Path,
    args: &SolveArgs,
    budget: Budget,
    registry: &Registry,
) -> Result<Status> {
    let request = Request {
        instance: &args.instance.instance,
        parsing: parsing(&args.instance),
        method: args.method.as_deref(),
        settings: &args.set,
        budget,
    };
    let trial = SpecTrial::new(spec, &request, registry)?;
    prepare(&trial.subject, args)?;
    let interrupt = Arc::default();
    raise_on_interrupt(&interrupt)?;
    let attempt = trial.run(args.seed, &interrupt)?;
    // As in a run, a trial that was cut short is not the one that was asked for.
    if interrupt.load(Ordering::Relaxed) {
        return Ok(Status::Interrupted);
    }
    show(attempt, args)
}

fn prepare(subject: &Subject, args: &SolveArgs) -> Result<()> {
    // irace reads both streams as one.
    if !args.cost {
        warn(&subject.warnings);
    }
    subject.check_outputs(&outputs(&args.output))
}

fn show(attempt: Attempt, args: &SolveArgs) -> Result<Status> {
    match attempt {
        Attempt::Solved(solved) => {
            say(if args.cost {
                solved.length()
            } else if args.output.json {
                solved.json()
            } else {
                solved.text()
            })?;
            solved.save(&outputs(&args.output))?;
            Ok(Status::Success)
        }
        Attempt::Failed { method, cause, log } => {
            // There is no folder to keep the log in.
            if let Some(log) = log {
                note(String::from_utf8_lossy(&log).trim_end());
            }
            let (text, method) = (&format!("{method}: {cause}"), &method);
            Message::Failure {
                text,
                method,
                log: None,
            }
            .tell();
            Ok(Status::Failure)
        }
    }
}

pub(super) fn bound(args: &BoundArgs) -> Result<Status> {
    const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);
    let interrupt = Arc::default();
    raise_on_interrupt(&interrupt)?;
    let subject = Subject::open(&args.instance.instance, &parsing(&args.instance))?;
    warn(&subject.warnings);
    let outputs = outputs(&args.output);
    subject.check_outputs(&outputs)?;

    let prover = Prover::default().interruptible(interrupt);
    let bounded = match args.work {
        Some(work) => subject.bound(prover.within_work(work), args.time_limit),
        None => subject.bound(prover, args.time_limit.or(Some(DEFAULT_TIME_LIMIT))),
    };
    say(if args.output.json {
        bounded.json()?
    } else {
        bounded.text()
    })?;
    bounded.save(&outputs)?;
    Ok(Status::Success)
}
