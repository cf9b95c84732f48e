//! One method on one instance, outside any experiment.

mod bound;
mod from_spec;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::{Number, json};
use tourbench_core::formats::{InstanceFile, Numbering, read_tour_of, write_tour};
use tourbench_core::{City, Configured, Instance, Run};

use crate::analysis::Reference;
use crate::files;
use crate::library::{self, Parsing, Source, catalogue};
use crate::model::{Budget, Solution};
use crate::platform::memory;
use crate::render::terminal::wrap;
use crate::render::{charts, count};
use crate::run::lending_threads;
pub use from_spec::{Request, SpecTrial};

/// The one instance that a command was given.
pub struct Subject {
    name: String,
    /// None for a generated set.
    source: Option<Source>,
    instance: Arc<Instance>,
    /// Of the cities, if they have any.
    names: Vec<String>,
    /// How it was read.
    reading: String,
    optimum: Option<i64>,
    best_known: Option<i64>,
    pub warnings: Vec<String>,
    /// When its reading began, because a time limit covers that too.
    opened: Instant,
}

/// When a search ends, in the user's own terms.
pub struct Limits {
    pub budget: Budget,
    pub target: Option<f64>,
    pub interrupt: Arc<AtomicBool>,
}

/// The files that a tour is to be saved in.
pub struct Outputs<'a> {
    pub tour: Option<&'a Path>,
    pub plot: Option<&'a Path>,
}

fn find_one(reference: &str) -> Result<Source> {
    match &library::find(reference, Some(Path::new("")))?[..] {
        [source] => Ok(source.clone()),
        sources => bail!(
            "`{reference}` matches {} instances: name one",
            sources.len()
        ),
    }
}

fn read(source: &Source, parsing: &Parsing, warnings: &mut Vec<String>) -> Result<InstanceFile> {
    let contents = source.parse(&source.bytes()?, parsing)?;
    let about = source.warnings(&contents);
    let file = contents
        .into_one()
        .map_err(|problem| anyhow!(files::locate(source, &problem)))?;
    warnings.extend(about);
    Ok(file)
}

/// The length of the tour in a file, or else of the cities in their order.
pub fn length(
    reference: &str,
    parsing: &Parsing,
    tour: Option<&Path>,
    numbering: Option<Numbering>,
    warnings: &mut Vec<String>,
) -> Result<String> {
    let file = read(&find_one(reference)?, parsing, warnings)?;
    let tour = match tour {
        Some(path) => {
            let locate = |problem: &_| files::locate(path.display(), problem);
            let read = read_tour_of(&files::read(path)?, &file, numbering)
                .map_err(|problem| anyhow!(locate(&problem)))?;
            warnings.extend(read.warnings.iter().map(locate));
            read.tour
        }
        None => file.instance.cities().collect(),
    };
    Ok(file.instance.format_length(file.instance.measure(&tour)?))
}

impl Subject {
    pub fn open(reference: &str, parsing: &Parsing) -> Result<Self> {
        let opened = Instant::now();
        let source = find_one(reference)?;
        let mut warnings = Vec::new();
        let file = read(&source, parsing, &mut warnings)?;
        let known = catalogue::identify(&file.instance.fingerprint());
        Ok(Self {
            name: source.name(),
            reading: source.describe(&file.reading, &file.instance),
            source: Some(source),
            optimum: known.and_then(catalogue::Entry::optimum),
            best_known: known.and_then(catalogue::Entry::best_known),
            instance: Arc::new(file.instance),
            names: file.names,
            warnings,
            opened,
        })
    }

    /// Searches on up to `jobs` threads.
    pub fn solve(
        &self,
        method: &Configured,
        seed: u64,
        limits: Limits,
        jobs: usize,
    ) -> Result<Attempt<'_>> {
        let instance = &self.instance;
        let target = limits.target.map(|target| match instance.decimals() {
            0 => instance.to_units(target.floor()),
            _ => instance.to_units(target),
        });
        let stop = limits.budget.stop(instance.size(), target);
        memory::require(method.solver.memory(instance, stop))
            .with_context(|| format!("{} on {}", method.name, self.name))?;
        let run = Run::new(stop)
            .after_spending(self.opened.elapsed())
            .interruptible(limits.interrupt);
        let outcome = lending_threads(run, jobs, |run| run.solve(&*method.solver, instance, seed))?;
        let method = method.name.clone();
        Ok(match outcome {
            Ok(outcome) => Attempt::Solved(Solved {
                subject: self,
                method,
                seed,
                solution: outcome.into(),
                elapsed: self.opened.elapsed(),
            }),
            Err(invalid) => Attempt::Failed {
                method,
                cause: invalid.to_string(),
                log: None,
            },
        })
    }

    /// Finds out before the search, not after it, whether its result can be saved.
    pub fn check_outputs(&self, outputs: &Outputs) -> Result<()> {
        for path in outputs.tour.iter().chain(&outputs.plot) {
            let (shown, folder) = (path.display(), files::parent(path));
            ensure!(!path.is_dir(), "{shown} is a folder: name a file");
            ensure!(
                folder.is_dir(),
                "cannot write {shown}: create the folder {} first",
                folder.display()
            );
            ensure!(
                !self.is_at(path),
                "{shown} is the instance itself: name another file"
            );
        }
        if let Some(plot) = outputs.plot {
            ensure!(
                has_extension(plot, "svg") || has_extension(plot, "png"),
                "cannot draw {}: end it in .svg or .png",
                plot.display()
            );
            ensure!(
                outputs.tour != Some(plot),
                "--tour and --plot name the same file: change one"
            );
            ensure!(
                !self.instance.points().is_empty(),
                "{} has no coordinates to draw: leave out --plot",
                self.name
            );
        }
        Ok(())
    }

    fn save(&self, tour: &[City], about: &str, outputs: &Outputs) -> Result<()> {
        let name = &self.name;
        if let Some(path) = outputs.tour {
            save(path, write_tour(tour, name, about).as_bytes())?;
        }
        if let Some(path) = outputs.plot {
            let scene = charts::tour(&self.instance, tour, &self.names, [name, about]);
            let scene = scene.context("nothing to draw")?;
            let bytes = if has_extension(path, "png") {
                scene.png()?
            } else {
                scene.svg()?.into_bytes()
            };
            save(path, &bytes)?;
        }
        Ok(())
    }

    /// The first lines of a result.
    fn heading(&self) -> String {
        let size = self.instance.size();
        format!(
            "instance  {} ({size} {})\nread as   {}",
            self.name,
            if size == 1 { "city" } else { "cities" },
            self.reading
        )
    }

    /// The cities' names in the order of `tour`, if they have names.
    fn route(&self, tour: &[City]) -> Option<Vec<&str>> {
        tour.iter()
            .map(|&city| self.names.get(city as usize).map(String::as_str))
            .collect()
    }

    /// The last lines of a result: the route, if it is short enough to read.
    fn route_paragraph(&self, tour: &[City]) -> String {
        match self.route(tour) {
            Some(route) if route.len() <= 100 => {
                let route = route.join(" → ").replace(char::is_control, " ");
                format!("\n\n{}", wrap(&route))
            }
            _ => String::new(),
        }
    }

    fn is_at(&self, path: &Path) -> bool {
        let Some(Source::File(own)) = &self.source else {
            return false;
        };
        let own = files::split_sheet(own).map_or(own.clone(), |(workbook, _)| workbook);
        matches!((own.canonicalize(), path.canonicalize()), (Ok(own), Ok(path)) if own == path)
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// An old file stands until the new one is safe on the disk. Anything else, such as a link or
/// `/dev/stdout`, is simply written to, as waiting for the disk takes longer than solving a small
/// instance.
fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    if path.symlink_metadata().is_ok_and(|old| old.is_file()) {
        return files::replace(path, bytes, files::parent(path));
    }
    std::fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

/// How a search ended. One that could not start is an error instead.
pub enum Attempt<'a> {
    Solved(Solved<'a>),
    /// It gave no valid tour.
    Failed {
        method: String,
        cause: String,
        /// The command and its output, if it was a program.
        log: Option<Vec<u8>>,
    },
}

pub struct Solved<'a> {
    subject: &'a Subject,
    method: String,
    seed: u64,
    solution: Solution,
    /// What its time limit covers: with the reading, unless it is a trial of a spec.
    elapsed: Duration,
}

impl Solved<'_> {
    pub fn save(&self, outputs: &Outputs) -> Result<()> {
        let about = format!("length {}, by {}", self.length(), self.method);
        self.subject.save(&self.solution.tour, &about, outputs)
    }

    pub fn length(&self) -> String {
        self.subject.instance.format_length(self.solution.length)
    }

    fn gap(&self) -> Option<f64> {
        let length = self.subject.optimum.or(self.subject.best_known)?;
        Some(Reference::unproved(length).error(self.solution.length))
    }

    fn gap_in_words(&self) -> String {
        let Subject {
            instance,
            optimum,
            best_known,
            ..
        } = self.subject;
        let gap = self.gap().unwrap_or_default();
        match [optimum, best_known].map(|length| length.map(|it| instance.format_length(it))) {
            [Some(optimum), _] => format!("{gap:.4}% above the optimum, {optimum}"),
            [_, Some(best)] if gap < 0.0 => format!(
                "{:.4}% below the best known length, {best}: this may be a new record",
                -gap
            ),
            [_, Some(best)] => format!("{gap:.4}% above the best known length, {best}"),
            _ if catalogue::identify_rounded(instance).is_some() => {
                "unknown: the known length is for rounded distances".to_owned()
            }
            _ => "unknown: no optimum is known for this instance".to_owned(),
        }
    }

    pub fn text(&self) -> String {
        let Solution {
            tour,
            iterations,
            evaluations,
            stop,
            ..
        } = &self.solution;
        let mut spent = String::new();
        for (number, thing) in [(evaluations, "evaluation"), (iterations, "iteration")] {
            if let Some(number) = number {
                spent += &format!(", {}", count(*number as usize, thing));
            }
        }
        let gap = self.gap_in_words();
        format!(
            "{}\nmethod    {}, seed {}\nlength    {}\ngap       {gap}\ntime      {:.3} s{spent} \
             (stop: {}){}",
            self.subject.heading(),
            self.method,
            self.seed,
            self.length(),
            self.elapsed.as_secs_f64(),
            stop.as_str(),
            self.subject.route_paragraph(tour)
        )
    }

    pub fn json(&self) -> String {
        let number = |length| {
            self.subject
                .instance
                .format_length(length)
                .parse::<Number>()
                .ok()
        };
        let result = json!({
            "instance": self.subject.name,
            "read_as": self.subject.reading,
            "method": self.method,
            "seed": self.seed,
            "length": number(self.solution.length),
            "optimum": self.subject.optimum.and_then(number),
            "best_known": self.subject.best_known.and_then(number),
            "error_pct": self.gap(),
            "seconds": self.elapsed.as_secs_f64(),
            "search_seconds": self.solution.elapsed.as_secs_f64(),
            "iterations": self.solution.iterations,
            "evaluations": self.solution.evaluations,
            "stop": self.solution.stop.as_str(),
            "tour": Vec::from_iter(self.solution.tour.iter().map(|city| city + 1)),
            "names": self.subject.route(&self.solution.tour),
        });
        result.to_string()
    }
}
