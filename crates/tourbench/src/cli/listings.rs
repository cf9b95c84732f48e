//! `methods`, `instances` and `new`.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use tourbench_core::{Registry, unknown_name};

use super::Status;
use super::args::InstancesAction;
use super::messages::{note, say, show};
use crate::files::{self, shell_word};
use crate::library::fetch::Fetcher;
use crate::library::{self, Source, catalogue};
use crate::render::count;
use crate::render::table::{Cell, Table};
use crate::render::terminal::{Coloured, heading, wrap_under};
use crate::spec;

pub(super) fn methods(name: Option<&str>, registry: &Registry) -> Result<Status> {
    let lines = match name {
        Some(name) => one_method(name, registry)?,
        None => all_methods(registry),
    };
    show(&Coloured(lines.join("\n")))?;
    Ok(Status::Success)
}

fn all_methods(registry: &Registry) -> Vec<String> {
    let methods = Vec::from_iter(registry.groups().zip(registry.methods()));
    let mut lines = Vec::new();
    for group in methods.chunk_by(|(a, _), (b, _)| a == b) {
        lines.push(heading(group[0].0));
        lines.extend(
            group
                .iter()
                .map(|(_, (name, summary))| entry(name, 13, summary)),
        );
        lines.push(String::new());
    }
    lines.push("`tourbench methods NAME` shows a method's parameters.".to_owned());
    lines
}

fn one_method(name: &str, registry: &Registry) -> Result<Vec<String>> {
    let method = registry.configure(name, &[])?;
    let listed = registry.methods().find(|&(name, _)| name == method.name);
    let (name, summary) = listed.unwrap_or_default();
    let end = match method.solver.default_iterations() {
        Some(iterations) => format!("runs {}", count(iterations as usize, "iteration")),
        None => "ends by itself".to_owned(),
    };
    let counts = match method.solver.counts_evaluations() {
        true => "counts",
        false => "does not count",
    };
    let mut lines = vec![
        heading(&format!("{name}: {summary}")),
        format!("Without a limit, it {end}. It {counts} evaluations."),
    ];
    for parameter in &method.parameters {
        let setting = format!("{} = {}", parameter.name, parameter.default);
        let about = format!("{} ({})", parameter.doc, parameter.allowed);
        lines.push(entry(&setting, 27, &about));
    }
    Ok(lines)
}

/// A term in a column of this `width`, and its meaning beside it.
fn entry(term: &str, width: usize, meaning: &str) -> String {
    let meaning = wrap_under(&" ".repeat(width + 3), meaning);
    format!("  {term:<width$} {}", meaning.trim_start())
}

pub(super) fn fetch(InstancesAction::Fetch { names, mirror }: InstancesAction) -> Result<Status> {
    let options = glob::MatchOptions {
        case_sensitive: false,
        ..Default::default()
    };
    let mut wanted = Vec::new();
    for name in &names {
        let pattern =
            glob::Pattern::new(name).with_context(|| format!("`{name}` is not a valid glob"))?;
        let found = Vec::from_iter(
            catalogue::ENTRIES
                .iter()
                .filter(|entry| pattern.matches_with(&entry.name, options)),
        );
        ensure!(
            !found.is_empty(),
            unknown_name("instance", name, catalogue::names())
        );
        wanted.extend(found);
    }
    let mut fetcher = Fetcher::new(&mirror)?;
    let mut missed = Vec::new();
    for entry in &wanted {
        match fetcher.fetch(entry) {
            Ok(path) => say(format!("{}: {}", entry.name, path.display()))?,
            Err(error) => {
                note(format!("{error:#}"));
                missed.push(entry.name.as_str());
            }
        }
    }
    ensure!(
        missed.is_empty(),
        "could not fetch {} of {}: {}; try another server with --mirror",
        missed.len(),
        wanted.len(),
        missed.join(", ")
    );
    Ok(Status::Success)
}

pub(super) fn collections() -> Result<Status> {
    let rows = catalogue::all().map(|entry| {
        vec![
            Cell::text(&entry.name),
            Cell::text(&entry.collection),
            Cell::number(entry.cities),
            Cell::optional(entry.optimum()),
            Cell::optional(entry.best_known()),
            Cell::text(if entry.fingerprint.is_empty() {
                "no"
            } else {
                "yes"
            }),
        ]
    });
    let title = "The catalogue. A file gets its length only if it is recognised by its content.";
    let columns = [
        "Name",
        "Collection",
        "Cities",
        "Optimum",
        "Best known",
        "Recognised",
    ];
    let table = Table::new("", title, &[])
        .with_columns(columns)
        .with_rows(rows);
    say(table.terminal().trim_end())?;
    Ok(Status::Success)
}

pub(super) fn tsplib() -> Result<Status> {
    let rows = catalogue::ENTRIES.iter().map(|entry| {
        let place = match library::named(&entry.name) {
            Some(Source::Bundled(..)) => "bundled".to_owned(),
            Some(Source::File(path)) => files::parent(&path).display().to_string(),
            Some(Source::Dimacs(_)) | None => "-".to_owned(),
        };
        let [name, kind, weights, place] =
            [&entry.name, &entry.kind, &entry.weights, &place].map(Cell::text);
        vec![
            name,
            kind,
            Cell::number(entry.cities),
            weights,
            Cell::number(entry.length),
            place,
        ]
    });
    let table = Table::new(
        "",
        "TSPLIB instances. Get those marked - with `tourbench instances fetch NAME`. The DIMACS \
         Challenge's, such as E1k.0 and C1k.0, are generated. --all lists every collection.",
        &[],
    );
    say(table
        .with_columns(["Name", "Type", "Cities", "Weights", "Optimum", "Where"])
        .with_rows(rows)
        .terminal()
        .trim_end())?;
    Ok(Status::Success)
}

pub(super) fn new(path: &Path) -> Result<Status> {
    let path = spec::write_starter(path)?;
    say(format!(
        "Wrote {}. Edit it, then run `tourbench run {}`.",
        path.display(),
        shell_word(&path.to_string_lossy())
    ))?;
    Ok(Status::Success)
}
