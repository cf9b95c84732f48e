//! `methods`, `instances` and `new`.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use tourbench_core::{Registry, unknown_name};

use super::Status;
use super::args::InstancesAction;
use super::messages::{note, say};
use crate::files::{self, shell_word};
use crate::library::fetch::Fetcher;
use crate::library::{self, Source, catalogue};
use crate::render::table::{Cell, Table};
use crate::render::terminal::{wrap, wrap_under};
use crate::spec;

pub(super) fn methods(only: Option<&str>, registry: &Registry) -> Result<Status> {
    let only = only
        .map(|name| registry.configure(name, &[]))
        .transpose()?
        .map(|method| method.name);
    for (name, summary) in registry
        .methods()
        .filter(|method| only.as_ref().is_none_or(|only| only == method.0))
    {
        let method = registry.configure(name, &[])?;
        let end = method
            .solver
            .default_iterations()
            .map_or("ends by itself".into(), |count| {
                format!("runs {count} iterations")
            });
        say(wrap(&format!("{name}: {summary}")))?;
        let counts = if method.solver.counts_evaluations() {
            "counts"
        } else {
            "does not count"
        };
        say(format!(
            "    Without a limit, it {end}. It {counts} evaluations."
        ))?;
        for parameter in method.parameters {
            let is_choice =
                parameter.allowed.contains(" or ") && !parameter.allowed.starts_with("true");
            let mut about = parameter.doc;
            if only.is_some() || is_choice {
                about += &format!(" ({})", parameter.allowed);
            }
            let setting = format!("{} = {}", parameter.name, parameter.default);
            say(format!(
                "    {setting:<27} {}",
                wrap_under(&" ".repeat(32), &about).trim_start()
            ))?;
        }
        say("")?;
    }
    Ok(Status::Success)
}

pub(super) fn instances(action: Option<InstancesAction>) -> Result<Status> {
    let Some(InstancesAction::Fetch { names, mirror }) = action else {
        return list_instances();
    };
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

fn list_instances() -> Result<Status> {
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
         Challenge's, such as E1k.0 and C1k.0, are generated.",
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
