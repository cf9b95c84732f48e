//! A command: a program that is started for one trial, reads the instance from a file and writes
//! its tour to another.
//!
//! That file has whole distances, so fractional ones are scaled. An edge that is longer than a
//! whole tour is cut down first, and there is a warning if short edges still keep fewer than three
//! digits.

use std::ffi::OsString;
use std::fmt::Display;
use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use tourbench_core::formats::{read_tour, write_tsplib};
use tourbench_core::{City, Instance, StopReason};

use super::Finished;
use super::process::{Process, WATCH_INTERVAL};
use super::scratch::{NO_ROOM, Scratch};
use super::trial::{End, Trial};
use crate::plan::{Command, TOUR_FILE};

const INSTANCE_FILE: &str = "instance.tsp";

/// Sees a program through its trial. The error is the cause of a failure.
type Watch = fn(Process, &mut Trial, &Scratch) -> Result<End, String>;

/// An error is the harness's own.
pub(super) fn solve(mut trial: Trial, command: &Command, watch: Watch) -> Result<Finished> {
    let scratch = Scratch::new()?;
    let dir = scratch.dir();
    fs::write(dir.join(INSTANCE_FILE), write_tsplib(trial.instance)).context(NO_ROOM)?;
    let words = command.fill(|name| placeholder(name, &trial, &dir));
    let mut program = std::process::Command::new(&words[0]);
    program
        .args(&words[1..])
        .current_dir(&dir)
        .stdin(Stdio::null())
        .stdout(scratch.output().context(NO_ROOM)?)
        .stderr(scratch.output().context(NO_ROOM)?);

    let end =
        Process::start(program, &scratch).and_then(|process| watch(process, &mut trial, &scratch));
    command.check_unchanged()?;
    Ok(trial.finish(end, &words, &scratch))
}

fn placeholder(name: &str, trial: &Trial, dir: &Path) -> OsString {
    let iterations = trial.stop.iterations;
    match name {
        "instance" => dir.join(INSTANCE_FILE).into(),
        "tour" => dir.join(TOUR_FILE).into(),
        "dir" => dir.into(),
        "seed" => trial.seed.to_string().into(),
        "time_limit" => trial.limit.as_secs_f64().to_string().into(),
        "iterations" => iterations.unwrap_or_default().to_string().into(),
        "target" => trial.stop.target.unwrap_or_default().to_string().into(),
        other => unreachable!("the plan has filled in the parameter `{other}`"),
    }
}

pub(super) fn run_to_its_end(
    mut process: Process,
    trial: &mut Trial,
    scratch: &Scratch,
) -> Result<End, String> {
    let elapsed = loop {
        if let Some(elapsed) = has_finished(&mut process, WATCH_INTERVAL, trial, scratch)? {
            break elapsed;
        }
        if process.started.elapsed() > trial.limit + trial.grace() {
            return Err("it ran past its time limit and was killed".to_owned());
        }
    };
    trial.usage = process.usage();
    // Nothing that it left behind may write to the tour any more.
    drop(process);
    let tour = parse(&read_file(trial.instance, scratch)?, trial.instance)?;
    trial.offer(tour, elapsed, 0).map_err(invalid)?;
    Ok(end(StopReason::Finished, elapsed))
}

/// Reads the tour as the program runs, so that a signal in the middle of writing one costs only
/// that one.
pub(super) fn run_until_told(
    mut process: Process,
    trial: &mut Trial,
    scratch: &Scratch,
) -> Result<End, String> {
    let started = process.started;
    let mut pause = WATCH_INTERVAL;
    let mut seen = Vec::new();
    while let Some(left) = trial.limit.checked_sub(started.elapsed()) {
        if has_finished(&mut process, pause.min(left), trial, scratch)?.is_some() {
            return run_to_its_end(process, trial, scratch);
        }
        // The harness leaves the processor to the programs that it times, however long their tours
        // are.
        let look = Instant::now();
        let _ = look_at_tour(trial, scratch, started.elapsed(), &mut seen);
        pause = WATCH_INTERVAL.max(look.elapsed() * 20);
    }

    trial.usage = process.usage();
    process.send_sigterm();
    let mut last_look = Err("it wrote none, and did not end at SIGTERM".to_owned());
    while started.elapsed() < trial.limit + trial.grace() {
        trial.check(scratch)?;
        if process.is_over() {
            last_look = look_at_tour(trial, scratch, started.elapsed(), &mut Vec::new());
            break;
        }
    }
    match last_look {
        Err(cause) if trial.best().is_none() => {
            Err(format!("it had no whole tour at its time limit: {cause}"))
        }
        _ => Ok(end(StopReason::Time, trial.limit)),
    }
}

fn end(reason: StopReason, elapsed: Duration) -> End {
    End {
        reason,
        elapsed,
        iterations: None,
    }
}

/// How long the program took, if it ends well within `patience`.
fn has_finished(
    process: &mut Process,
    patience: Duration,
    trial: &Trial,
    scratch: &Scratch,
) -> Result<Option<Duration>, String> {
    let exit = process.wait(patience);
    trial.check(scratch)?;
    match exit {
        Some(exit) if !exit.is_success() => Err(exit.describe()),
        exit => Ok(exit.map(|exit| exit.elapsed)),
    }
}

/// Offers the tour in a file that may be half written, unless it has been `seen`.
fn look_at_tour(
    trial: &mut Trial,
    scratch: &Scratch,
    elapsed: Duration,
    seen: &mut Vec<u8>,
) -> Result<(), String> {
    let bytes = read_file(trial.instance, scratch)?;
    if bytes == *seen && !bytes.is_empty() {
        return Ok(());
    }
    *seen = bytes;
    let tour = parse_unfinished(seen, trial.instance)?;
    trial.offer(tour, elapsed, 0).map_err(invalid)
}

/// A list that is cut short lacks a city or repeats one, unless a number in front of it stands in
/// for the missing city.
fn parse_unfinished(bytes: &[u8], instance: &Instance) -> Result<Vec<City>, String> {
    let bytes = without_heading(bytes);
    let tour = parse(bytes, instance)?;
    // A count, then all but city 0, has the same bytes as a whole tour that counts from 1 and
    // starts at its last city. The wrong reading scrambles the tour, so the shorter one is
    // believed.
    let size = instance.size();
    let is_bare = bytes.first().is_some_and(u8::is_ascii_digit);
    if is_bare && tour[0] as usize == size - 1 && numbers(bytes).count() == size {
        let from_zero: Vec<City> = tour.iter().map(|city| (city + 1) % size as City).collect();
        if instance.tour_length(&from_zero) < instance.tour_length(&tour) {
            return Err("its tour may lack its last city".to_owned());
        }
    }
    Ok(tour)
}

/// Drops a first line of one or two numbers above longer lines, as Concorde, linkern and pandas
/// write one.
fn without_heading(bytes: &[u8]) -> &[u8] {
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let (Some(first), Some(second)) = (lines.next(), lines.next()) else {
        return bytes;
    };
    let is_bare = first
        .iter()
        .all(|byte| byte.is_ascii_digit() || b", \t\r\n".contains(byte));
    if is_bare && numbers(first).count() < numbers(second).count().min(3) {
        &bytes[first.len()..]
    } else {
        bytes
    }
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let parts = bytes.split(|byte| !byte.is_ascii_digit());
    parts.filter(|digits| !digits.is_empty())
}

fn read_file(instance: &Instance, scratch: &Scratch) -> Result<Vec<u8>, String> {
    let path = scratch.dir().join(TOUR_FILE);
    let metadata = fs::metadata(&path)
        .ok()
        .filter(fs::Metadata::is_file)
        .ok_or("it wrote no tour to {tour}")?;
    if metadata.len() > 64 * instance.size() as u64 + (1 << 20) {
        return Err("its tour file is far too large for a tour".to_owned());
    }
    fs::read(path).map_err(|error| format!("its tour cannot be read: {error}"))
}

fn parse(bytes: &[u8], instance: &Instance) -> Result<Vec<City>, String> {
    read_tour(bytes, instance).map_err(invalid)
}

fn invalid(problem: impl Display) -> String {
    format!("its tour is invalid: {problem}")
}

#[cfg(test)]
mod tests {
    use tourbench_core::Metric;
    use tourbench_core::formats::write_tour;

    use super::*;

    /// The ways in which programs write `tour`, whose cities count from `first`.
    fn layouts(tour: &[City], first: City) -> Vec<String> {
        let size = tour.len();
        let ids = Vec::from_iter(tour.iter().map(|city| city + first));
        let lines = |line: &dyn Fn(usize) -> String| String::from_iter((0..size).map(line));
        let column = lines(&|at| format!("{}\n", ids[at]));
        let row = column.replace('\n', " ");
        let indexed = lines(&|at| format!("{at},{}\n", ids[at]));
        let edges = lines(&|at| format!("{} {} 7\n", ids[at], ids[(at + 1) % size]));
        vec![
            write_tour(tour, "name", "comment"),
            format!("{ids:?}"),
            format!("{size}\n{column}"),
            format!("{size}\n{row}"),
            format!("{size} {row}"),
            format!("{row}{}", ids[0]),
            format!(",city\n{indexed}"),
            format!(",0\n{indexed}"),
            format!("{size} {size}\n{edges}"),
            indexed,
            column,
            row,
        ]
    }

    #[test]
    fn no_start_of_a_tours_file_is_taken_for_another_tour() {
        // The cities lie round a circle, in the order of this tour.
        let mut tour = [0, 5, 10, 8, 3, 1, 6, 11, 4, 9, 2, 7];
        let mut points = vec![[0.0; 3]; tour.len()];
        for (step, city) in (0..).zip(tour) {
            let angle = f64::from(step) / 2.0;
            points[city as usize] = [1000.0 * angle.cos(), 1000.0 * angle.sin(), 0.0];
        }
        let instance = Instance::from_points(points, Metric::Euclidean).unwrap();
        let length = instance.tour_length(&tour);
        let measure = |text: &str| {
            let read = parse_unfinished(text.as_bytes(), &instance);
            read.map(|read| instance.tour_length(&read))
        };
        let mut misread = Vec::new();
        for _ in 0..tour.len() {
            tour.rotate_left(1);
            for text in [layouts(&tour, 0), layouts(&tour, 1)].concat() {
                let is_readable = parse(text.as_bytes(), &instance).is_ok();
                if is_readable && measure(&text) != Ok(length) {
                    misread.push(text.clone());
                }
                for end in 0..text.len() {
                    if measure(&text[..end]).is_ok_and(|read| read != length) {
                        misread.push(text[..end].to_owned());
                    }
                }
            }
        }
        assert_eq!(misread, [""; 0]);
    }
}
