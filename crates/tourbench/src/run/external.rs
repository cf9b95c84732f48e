//! One trial of an outside program. Only its tour is trusted, and only once it is checked.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Context, Result};
use tourbench_core::formats::{read_tour, write_tsplib};
use tourbench_core::{City, Instance};

use super::{Ending, Solution, TracePoint, process};
use crate::files;
use crate::plan::{Command, Experiment, Job};

/// How much of a failed trial's output is kept.
const KEPT_LOG_BYTES: u64 = 256 << 10;

/// Returns how the trial ended and, if it failed, its log. An error is the harness's own.
pub(super) fn solve(
    experiment: &Experiment,
    job: Job,
    command: &Command,
    instance: &Instance,
    interrupt: &AtomicBool,
) -> Result<(Ending, Option<Vec<u8>>)> {
    let no_room = "cannot prepare a private folder for a trial: set TMPDIR to a place with room";
    let private = tempfile::Builder::new()
        .prefix("tourbench-")
        .tempdir()
        .context(no_room)?;
    let root = std::path::absolute(private.path())?;
    let (dir, log) = (root.join("trial"), root.join("log"));
    let (problem, tour) = (dir.join("instance.tsp"), dir.join("result.tour"));
    fs::create_dir(&dir)
        .and_then(|()| fs::write(&problem, write_tsplib(instance)))
        .context(no_room)?;

    let method = &experiment.methods[job.method];
    let limit = method.stop.time().unwrap_or_default();
    let words = command.fill(|name| match name {
        "instance" => problem.clone().into(),
        "tour" => tour.clone().into(),
        "dir" => dir.clone().into(),
        "seed" => experiment.trial_seed(job).to_string().into(),
        "time_limit" => limit.as_secs_f64().to_string().into(),
        "iterations" => method
            .stop
            .iterations
            .unwrap_or_default()
            .to_string()
            .into(),
        "target" => experiment
            .target(job.instance, job.method)
            .unwrap_or_default()
            .to_string()
            .into(),
        other => unreachable!("the plan has filled in the parameter `{other}`"),
    });

    // The grace lets a program that keeps to its limit start up and write its tour.
    let deadline = limit + limit / 10 + Duration::from_secs(1);
    let result = process::run(
        &words,
        &dir,
        &File::create(&log).context(no_room)?,
        deadline,
        interrupt,
    );
    command.check_unchanged()?;
    match result
        .and_then(|elapsed| Ok((elapsed.as_micros() as u64, collect_tour(&tour, instance)?)))
    {
        Ok((microseconds, tour)) => {
            let length = instance.measure(&tour)?;
            let (stop, trace) = (
                "finished".to_owned(),
                vec![TracePoint {
                    microseconds,
                    iteration: 0,
                    length,
                }],
            );
            Ok((
                Ending::Solved(Solution {
                    length,
                    iterations: None,
                    stop,
                    microseconds,
                    trace,
                    tour,
                }),
                None,
            ))
        }
        Err(cause) => Ok((
            Ending::Failed(cause.clone()),
            Some(keep_log(&words, &log, &cause)),
        )),
    }
}

fn collect_tour(path: &Path, instance: &Instance) -> Result<Vec<City>, String> {
    let metadata = fs::metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)
        .ok_or("it wrote no tour to {tour}")?;
    if metadata.len() > 64 * instance.size() as u64 + (1 << 20) {
        return Err("its tour file is far too large for a tour".to_owned());
    }
    let bytes = fs::read(path).map_err(|error| format!("its tour cannot be read: {error}"))?;
    read_tour(&bytes, instance).map_err(|problem| format!("its tour is invalid: {problem}"))
}

fn keep_log(words: &[OsString], log: &Path, cause: &str) -> Vec<u8> {
    let words: Vec<String> = words
        .iter()
        .map(|word| files::shell_word(&word.to_string_lossy()))
        .collect();
    let mut kept = format!("command: {}\nfailed: {cause}\n\n", words.join(" ")).into_bytes();
    // The start says what the program was doing, and the end usually says what went wrong.
    let _ = File::open(log).and_then(|mut file| {
        file.by_ref()
            .take(KEPT_LOG_BYTES / 2)
            .read_to_end(&mut kept)?;
        if file.metadata()?.len() > KEPT_LOG_BYTES {
            kept.extend(b"\n[output left out]\n");
            std::io::Seek::seek(
                &mut file,
                std::io::SeekFrom::End(-(KEPT_LOG_BYTES as i64) / 2),
            )?;
        }
        file.take(KEPT_LOG_BYTES / 2).read_to_end(&mut kept)
    });
    kept
}
