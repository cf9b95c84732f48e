//! `solve` and `length`: one instance at a time.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::{Number, json};
use tourbench_core::formats::{InstanceFile, ReadOptions, read_tour, write_tour};
use tourbench_core::{Outcome, Registry, Run, Stop};

use super::Status;
use super::args::{InstanceArgs, SolveArgs};
use super::console::{self, note, say, warn};
use crate::analysis::Reference;
use crate::files;
use crate::library::{self, Source, catalogue};
use crate::report::export::wrap;
use crate::report::{charts, count};

fn load(args: &InstanceArgs, measuring_only: bool) -> Result<(Source, InstanceFile)> {
    let sources = library::find(&args.instance, Some(Path::new("")))?;
    let [source] = &sources[..] else {
        bail!(
            "`{}` matches {} instances: name one",
            args.instance,
            sources.len()
        )
    };
    let mut options = ReadOptions::default();
    (options.distances, options.measuring_only) = (args.distances, measuring_only);
    let loaded = source.load(options)?;
    warn(&loaded.warnings);
    Ok((source.clone(), loaded.file))
}

pub(super) fn length(args: &InstanceArgs, tour: Option<&Path>) -> Result<Status> {
    let instance = load(args, true)?.1.instance;
    let tour = match tour {
        Some(path) => read_tour(&files::read(path)?, &instance)
            .map_err(|problem| anyhow!(files::locate(path.display(), &problem)))?,
        None => instance.cities().collect(),
    };
    say(instance.format_length(instance.measure(&tour)?))?;
    Ok(Status::Success)
}

pub(super) fn solve(args: &SolveArgs, registry: &Registry) -> Result<Status> {
    let started = Instant::now();
    let settings: Vec<_> = args
        .set
        .iter()
        .map(|(key, value)| (key.as_str(), value.as_str()))
        .collect();
    let method = registry.configure(&args.method, &settings)?;
    let interrupt = console::interrupt_flag()?;
    let (source, file) = load(&args.instance, false)?;
    let instance = &file.instance;
    check_outputs(args, &source, &file)?;
    let optimum = catalogue::identify(&instance.fingerprint()).map(|entry| entry.optimum);

    let mut stop = Stop::default();
    stop.iterations = args.iterations;
    stop.time = args
        .time_limit
        .map(|limit| limit.saturating_sub(started.elapsed()));
    stop.target = args.target.map(|target| {
        instance.to_units(if instance.decimals() == 0 {
            target.floor()
        } else {
            target
        })
    });
    let outcome =
        match Run::new(stop)
            .interruptible(interrupt)
            .solve(&*method.solver, instance, args.seed)
        {
            Ok(outcome) => outcome,
            Err(invalid) => {
                note(format!("failed: {}: {invalid}", method.name));
                return Ok(Status::Failure);
            }
        };

    let solved = Solved {
        name: source.name(),
        method: method.name,
        seed: args.seed,
        file: &file,
        outcome,
        optimum,
    };
    say(if args.json {
        solved.json()
    } else {
        solved.text()
    })?;
    let about = format!("length {}, by {}", solved.length(), solved.method);
    if let Some(path) = &args.tour {
        save(
            path,
            write_tour(&solved.outcome.tour, &solved.name, &about).as_bytes(),
        )?;
    }
    if let Some(path) = &args.plot {
        let scene = charts::tour(
            instance,
            &solved.outcome.tour,
            &file.names,
            [&solved.name, &about],
        )
        .context("nothing to draw")?;
        save(
            path,
            &if has_extension(path, "png") {
                scene.png()?
            } else {
                scene.svg()?.into_bytes()
            },
        )?;
    }
    Ok(Status::Success)
}

/// Finds out before the search, not after it, whether its result can be saved.
fn check_outputs(args: &SolveArgs, source: &Source, file: &InstanceFile) -> Result<()> {
    for path in args.tour.iter().chain(&args.plot) {
        let (shown, folder) = (path.display(), files::parent(path));
        ensure!(!path.is_dir(), "{shown} is a folder: name a file");
        ensure!(
            folder.is_dir(),
            "cannot write {shown}: create the folder {} first",
            folder.display()
        );
        let is_input = matches!((source, path.canonicalize()), (Source::File(input), Ok(path)) if input.canonicalize().is_ok_and(|input| input == path));
        ensure!(
            !is_input,
            "{shown} is the instance itself: name another file"
        );
    }
    if let Some(plot) = &args.plot {
        ensure!(
            has_extension(plot, "svg") || has_extension(plot, "png"),
            "cannot draw {}: end it in .svg or .png",
            plot.display()
        );
        ensure!(
            args.tour.as_ref() != Some(plot),
            "--tour and --plot name the same file: change one"
        );
        ensure!(
            !file.instance.points().is_empty(),
            "{} has no coordinates to draw: leave out --plot",
            source.name()
        );
    }
    Ok(())
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// An old file stands until the new one is safe on the disk. Anything else, such as a link or `/dev/stdout`, is simply
/// written to, as waiting for the disk takes longer than solving a small instance.
fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    if path.symlink_metadata().is_ok_and(|old| old.is_file()) {
        return files::replace(path, bytes, files::parent(path));
    }
    std::fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

struct Solved<'a> {
    name: String,
    method: String,
    seed: u64,
    file: &'a InstanceFile,
    outcome: Outcome,
    optimum: Option<i64>,
}

impl Solved<'_> {
    fn length(&self) -> String {
        self.file.instance.format_length(self.outcome.length)
    }

    fn gap(&self) -> Option<f64> {
        self.optimum.map(|length| {
            Reference {
                length,
                is_optimum: true,
            }
            .error(self.outcome.length)
        })
    }

    /// The cities' names in the order of the tour, if they have names.
    fn route(&self) -> Option<Vec<&str>> {
        self.outcome
            .tour
            .iter()
            .map(|&city| self.file.names.get(city as usize).map(String::as_str))
            .collect()
    }

    fn text(&self) -> String {
        let Outcome {
            tour,
            iterations,
            elapsed,
            reason,
            ..
        } = &self.outcome;
        let gap = match self.optimum.zip(self.gap()) {
            Some((optimum, gap)) => format!("{gap:.4}% above the optimum, {optimum}"),
            None if catalogue::identify_rounded(&self.file.instance).is_some() => {
                "unknown: TSPLIB's optimum is for rounded distances".to_owned()
            }
            None => "unknown: no optimum is known for this instance".to_owned(),
        };
        let route = self.route().filter(|route| route.len() <= 100);
        let route = route.map(|route| {
            format!(
                "\n\n{}",
                wrap(&route.join(" → ").replace(char::is_control, " "))
            )
        });
        format!(
            "instance  {} ({} {})\nmethod    {}, seed {}\nlength    {}\ngap       {gap}\ntime      {:.3} s, {} (stop: {}){}",
            self.name,
            tour.len(),
            if tour.len() == 1 { "city" } else { "cities" },
            self.method,
            self.seed,
            self.length(),
            elapsed.as_secs_f64(),
            count(*iterations as usize, "iteration"),
            reason.as_str(),
            route.unwrap_or_default()
        )
    }

    fn json(&self) -> String {
        let result = json!({
            "instance": self.name,
            "method": self.method,
            "seed": self.seed,
            "length": self.length().parse::<Number>().ok(),
            "optimum": self.optimum,
            "error_pct": self.gap(),
            "seconds": self.outcome.elapsed.as_secs_f64(),
            "iterations": self.outcome.iterations,
            "stop": self.outcome.reason.as_str(),
            "tour": Vec::from_iter(self.outcome.tour.iter().map(|city| city + 1)),
            "names": self.route(),
        });
        result.to_string()
    }
}
