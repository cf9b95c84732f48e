//! The commands that act on an experiment or its results folder.

use std::path::{Path, PathBuf};

use anyhow::Result;
use tourbench_core::Registry;

use super::Status;
use super::args::{
    CheckArgs, DiffArgs, EvaluateArgs, ExportArgs, Kind, PlanArgs, ReproduceArgs, RunArgs,
    SubmitArgs, Threads, VerifyArgs,
};
use super::console::Console;
use super::messages::{note, say, show};
use crate::experiment::preview::preview;
use crate::experiment::{
    self, DiffOptions, ExportKind, Outcome, Report, RunOptions, Submission, SubmitOptions,
    VerifyOptions,
};
use crate::files::shell_word;
use crate::render::count;
use crate::render::terminal::{Coloured, wrap};
use crate::report::{Detail, PAGE};

pub(super) fn reproduce(args: ReproduceArgs, registry: &Registry) -> Result<Status> {
    let options = RunOptions {
        fresh: true,
        ..run_options(args.plan, &args.threads)
    };
    let console = Console::interrupting(&options.interrupt);
    show_outcome(
        &experiment::reproduce(registry, &options, &console)?,
        &options,
        args.shown.detail(),
    )
}

pub(super) fn run(args: RunArgs, registry: &Registry) -> Result<Status> {
    let options = RunOptions {
        shard: args.shard,
        fresh: args.fresh,
        redo_starved: args.redo_starved,
        ..run_options(args.plan, &args.threads)
    };
    let mut console = Console::interrupting(&options.interrupt);
    if args.attached {
        console.attach();
    }
    if args.dry_run {
        say(preview(&args.spec, registry, &options, &console)?)?;
        return Ok(Status::Success);
    }
    show_outcome(
        &experiment::run(&args.spec, registry, &options, &console)?,
        &options,
        args.shown.detail(),
    )
}

pub(super) fn evaluate(args: &EvaluateArgs, registry: &Registry) -> Result<Status> {
    let options = RunOptions {
        threads: args.threads.jobs,
        ..RunOptions::default()
    };
    let mut console = Console::interrupting(&options.interrupt);
    if args.attached {
        console.attach();
    }
    let Some(evaluation) =
        experiment::evaluate::evaluate(&args.spec, registry, &options, &console)?
    else {
        return Ok(Status::Interrupted);
    };
    for table in &evaluation.tables {
        say(String::from_utf8_lossy(table))?;
    }
    Ok(Status::failed_if(evaluation.failed > 0))
}

fn run_options(plan: PlanArgs, threads: &Threads) -> RunOptions {
    RunOptions {
        out: plan.out,
        seed: plan.seed,
        threads: threads.jobs,
        ..RunOptions::default()
    }
}

fn show_outcome(outcome: &Outcome, options: &RunOptions, detail: Detail) -> Result<Status> {
    if outcome.interrupted {
        note(
            "interrupted: the finished trials are stored, and `tourbench run` carries on from them",
        );
        return Ok(Status::Interrupted);
    }
    if let Some(report) = &outcome.report {
        return show_report(report, detail);
    }
    if let Some(shard) = options.shard {
        say(format!(
            "Shard {shard} has ended, and the folder lacks {}. When all have ended, run \
             `tourbench report {}`.",
            count(outcome.missing, "trial"),
            shell_word(&outcome.folder.to_string_lossy())
        ))?;
    }
    Ok(Status::failed_if(outcome.failed > 0))
}

pub(super) fn merge(dirs: &[PathBuf], out: &Path, detail: Detail) -> Result<Status> {
    show_report(&experiment::merge(dirs, out, &Console::default())?, detail)
}

pub(super) fn report(dir: &Path, detail: Detail) -> Result<Status> {
    show_report(&experiment::report(dir, &Console::default())?, detail)
}

fn show_report(report: &Report, detail: Detail) -> Result<Status> {
    let (text, page) = (&report.text(detail).0, report.page.display());
    show(&Coloured(format!("{text}\nThe full report is {page}")))?;
    Ok(Status::failed_if(report.failed > 0))
}

pub(super) fn submit(args: SubmitArgs, registry: &Registry) -> Result<Status> {
    let options = SubmitOptions {
        out: args.plan.out,
        seed: args.plan.seed,
        tasks: args.tasks,
        at_once: args.at_once,
        sbatch_args: args.sbatch_args,
        dry_run: args.dry_run,
        redo_starved: args.redo_starved,
    };
    let program = std::env::current_exe()?;
    match experiment::submit(
        &args.spec,
        &program,
        registry,
        &options,
        &Console::default(),
    )? {
        Submission::DryRun(transcript) => say(transcript)?,
        Submission::Queued { folder, report_job } => say(format!(
            "Submitted job {report_job}, which will write {}",
            folder.join(PAGE).display()
        ))?,
    }
    Ok(Status::Success)
}

pub(super) fn check(args: &CheckArgs) -> Result<Status> {
    let check = experiment::check(
        &args.dir,
        &args.baseline,
        args.tolerance,
        &Console::default(),
    )?;
    for regression in &check.regressions {
        say(regression)?;
    }
    say(format!(
        "{}: of {}, {} worse or missing and {} better (tolerance {} points)",
        if check.passed() { "Passed" } else { "FAILED" },
        count(check.compared, "cell"),
        check.regressions.len(),
        check.improved,
        args.tolerance
    ))?;
    Ok(Status::failed_if(!check.passed()))
}

pub(super) fn diff(args: DiffArgs) -> Result<Status> {
    let options = DiffOptions {
        methods: args.methods,
        margin: args.margin,
    };
    let diff = experiment::diff(&args.old, &args.new, &options, &Console::default())?;
    if args.json {
        say(serde_json::to_string_pretty(&diff)?)?;
    } else if args.markdown {
        say(diff.markdown().trim_end())?;
    } else {
        show(&diff.coloured())?;
    }
    Ok(Status::failed_if(!diff.passed))
}

pub(super) fn export(args: &ExportArgs) -> Result<Status> {
    let kind = match args.to {
        Kind::Paper => ExportKind::Paper,
        Kind::Traces => ExportKind::Traces,
        Kind::Ioh => ExportKind::Ioh,
        Kind::Archive => ExportKind::Archive,
    };
    let export = experiment::export(&args.dir, kind, &args.out, &Console::default())?;
    for caution in &export.cautions {
        say(wrap(&format!("Caution: {caution}")))?;
    }
    say(format!("Wrote {}", args.out.display()))?;
    Ok(Status::Success)
}

pub(super) fn verify(args: &VerifyArgs, registry: &Registry) -> Result<Status> {
    const MOST_SHOWN: usize = 50;
    let options = VerifyOptions {
        sample: if args.all { usize::MAX } else { args.sample },
        threads: args.threads.jobs,
    };
    let found = experiment::verify(&args.dir, registry, &options, &Console::default())?;
    for fault in found.faults.iter().take(MOST_SHOWN) {
        say(fault)?;
    }
    let word = match found.faults.len() {
        0 => "Verified".to_owned(),
        faults => format!("FAILED with {}", count(faults, "fault")),
    };
    say(format!(
        "{word}: measured {}, compared {} with the trials, and replayed {}",
        count(found.measured, "tour"),
        count(found.compared, "file"),
        count(found.replayed, "trial")
    ))?;
    let remark = |number: usize, thing: &str, sentence: &str| match number {
        0 => Ok(()),
        _ => say(sentence.replace("{}", &count(number, thing))),
    };
    let recomputed = "The bounds of {} were computed again";
    remark(found.replayed_bounds, "instance", recomputed)?;
    let unbounded = "The run is unfinished: it lacks the bounds of {}";
    remark(found.missing_bounds, "instance", unbounded)?;
    remark(found.missing, "trial", "The run is unfinished: it lacks {}")?;
    let skipped = "Not compared: {} that another version wrote";
    remark(found.skipped, "file", skipped)?;
    if found.stale {
        say("`tourbench report` writes the tables and tours again from the stored trials")?;
    }
    Ok(Status::failed_if(!found.passed()))
}
