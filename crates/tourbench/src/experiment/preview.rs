//! What a run would do, in words.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use tourbench_core::Registry;

use super::observer::Observer;
use super::setup::{RunOptions, Setup};
use crate::model::{Experiment, Job, Unit};
use crate::render::count;
use crate::render::table::{Cell, Table};
use crate::render::terminal::wrap_under;
use crate::spec::Spec;

/// Makes every check that a run makes before its first trial, and changes nothing.
pub fn preview(
    spec: &Path,
    registry: &Registry,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<String> {
    let setup = Setup::new(Spec::read(spec)?, options, registry, observer)?;
    setup.check_memory(options)?;
    let stored = setup.stored(options)?;
    let to_run = options.jobs(&stored).len() + options.withdrawals(&stored).len();
    let Setup { plan, out } = setup;
    let experiment = &plan.experiment;

    let mut text = format!(
        "{}\nRead as\n\n{}\n\nMethods\n\n",
        instances(experiment).terminal(),
        Vec::from_iter(plan.readings.iter().map(|reading| reading.join(": "))).join("\n")
    );
    for method in &experiment.methods {
        text += &format!(
            "{}\n{}\n",
            method.label,
            wrap_under("    ", &crate::report::setup::method(method))
        );
    }
    text += &format!(
        "\n{} × {} × {} = {}, master seed {}\n{to_run} would run, into {}",
        count(experiment.methods.len(), "method"),
        count(experiment.instances.len(), "instance"),
        count(experiment.trials as usize, "trial"),
        count(experiment.size(), "trial"),
        experiment.seed,
        out.display()
    );
    if let Some(proving) = experiment.prove {
        let lacking = stored
            .unbounded()
            .filter(|&instance| options.includes(Job::first_on(instance), experiment));
        text += &format!(
            "\n{} would be bounded, with work of up to {} each",
            count(lacking.count(), "instance"),
            proving.work
        );
    }
    Ok(text)
}

fn instances(experiment: &Experiment) -> Table {
    let rows = experiment.units().map(|unit| {
        let entries = experiment.entries(unit);
        let sizes = BTreeSet::from_iter(entries.iter().map(|entry| entry.cities));
        let cities = match (sizes.first(), sizes.last()) {
            (Some(fewest), Some(most)) if fewest < most => {
                Cell::text(format!("{fewest} to {most}"))
            }
            _ => Cell::number(entries[0].cities),
        };
        let name = match unit {
            Unit::Instance(_) => entries[0].name.clone(),
            Unit::Set(set) => format!("{} (a set of {})", set.name, set.count),
        };
        let optimum = match (entries, entries[0].optimum, entries[0].best_known) {
            ([entry], Some(optimum), _) => Cell::number(entry.format(optimum)),
            ([entry], _, Some(best)) => Cell::text(format!("{} (best known)", entry.format(best))),
            _ if entries.iter().all(|entry| entry.optimum.is_some()) => Cell::text("known"),
            _ if entries.iter().all(|entry| entry.best_known.is_some()) => Cell::text("best known"),
            _ => Cell::text("unknown"),
        };
        vec![Cell::text(name), cities, optimum]
    });
    Table::new("", "Instances", &[])
        .with_columns(["Name", "Cities", "Optimum"])
        .with_rows(rows)
}
