//! A paper's figures, matched with the experiment's methods and instances. They are only ever shown
//! beside ours.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use tourbench_core::unknown_name;

use crate::files;
use crate::model::{Experiment, Published, PublishedRow, SetEntry};
use crate::published::headings::{Heading, bare_name, set_size};
use crate::published::{Figure, Series, Table, same_name};
use crate::spec::{PublishedSpec, Quantity};

/// Where a results folder keeps the figures, for its `resolved.toml`.
pub const PUBLISHED_FILE: &str = "published.csv";
/// Like the paper's instances, its table is found without a file.
pub const BUNDLED_NAME: &str = "published-table-1.3.csv";
pub const BUNDLED: &[u8] = include_bytes!("../../../../experiments/published-table-1.3.csv");

impl Published {
    pub(super) fn load(
        spec: &PublishedSpec,
        base: Option<&Path>,
        experiment: &Experiment,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let table = read_table(spec, base, experiment, warnings)?;
        let mut rows = Vec::new();
        let mut most_runs = 1;
        for (index, labels) in match_methods(spec, &table, experiment, warnings)? {
            let series = &table.series[index];
            let mut figures = BTreeMap::new();
            for (ours, runs) in runs_of(series, &table, experiment)? {
                most_runs = most_runs.max(runs.len());
                figures.extend(Figure::of_runs(&runs, spec.statistic).map(|figure| (ours, figure)));
            }
            rows.push(PublishedRow {
                name: series.heading.text.clone(),
                labels,
                figures,
            });
        }
        let trials = if most_runs > 1 {
            most_runs.try_into()?
        } else {
            experiment.trials
        };
        rows.retain(|row| !row.figures.is_empty());
        ensure!(
            !rows.is_empty(),
            spec.place.error(format!(
                "no figure in {} is of one of our methods: add a line such as rows = {{ \"{}\" = \
                 \"{}\" }}",
                spec.file,
                table.series[table.series.len() - 1].heading.text,
                experiment.methods.raw[0].label
            ))
        );
        warnings.extend(rows.iter().filter_map(|row| doubt(row, spec, experiment)));
        Ok(Self {
            citation: spec.citation.clone(),
            statistic: spec.statistic,
            unit: spec.unit,
            trials: spec.trials.unwrap_or(trials),
            rows,
        })
    }

    /// Their name for one of our methods, if it alone stands for a row.
    pub fn name_of(&self, label: &str) -> Option<&str> {
        self.rows
            .iter()
            .find(|row| row.labels == [label])
            .map(|row| row.name.as_str())
    }

    /// The figures as a table that gives them again.
    pub fn csv(&self, experiment: &Experiment) -> Result<Vec<u8>> {
        let has_figure = |name: &&str| self.rows.iter().any(|row| row.figures.contains_key(*name));
        let names: Vec<&str> = experiment
            .units()
            .map(|unit| unit.name(experiment))
            .filter(has_figure)
            .collect();
        // A space in front, which reading drops, keeps a spreadsheet from running a name as a
        // formula.
        let text = |name: &str| {
            if name.starts_with(['=', '+', '-', '@']) {
                format!(" {name}")
            } else {
                name.to_owned()
            }
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(
            ["method".to_owned()]
                .into_iter()
                .chain(names.iter().copied().map(text)),
        )?;
        for row in &self.rows {
            let figures = names.iter().map(|&name| {
                row.figures
                    .get(name)
                    .map_or(String::new(), Figure::to_string)
            });
            writer.write_record([text(&row.name)].into_iter().chain(figures))?;
        }
        Ok(writer.into_inner()?)
    }
}

/// A warning if a row does not look like what the spec says that it is.
fn doubt(row: &PublishedRow, spec: &PublishedSpec, experiment: &Experiment) -> Option<String> {
    let with_optimum = experiment.instances.iter().filter_map(|entry| {
        let optimum: f64 = entry.format(entry.known_length()?).parse().ok()?;
        (optimum > 300.0).then_some(row.figures.get(&entry.name)?.value() / optimum)
    });
    let shares: Vec<f64> = with_optimum.collect();
    let all = |test: fn(&f64) -> bool| !shares.is_empty() && shares.iter().all(test);
    let (seems, key) = match (spec.unit, Heading::of(&row.name).statistic()) {
        (Quantity::ErrorPct, _) if all(|&share| share > 0.9) => ("lengths", "unit"),
        (Quantity::Length, _) if all(|share| !(0.5..500.0).contains(share)) => {
            ("no lengths", "unit")
        }
        (_, Some(named)) if named != spec.statistic => ("another statistic", "statistic"),
        _ => return None,
    };
    Some(format!(
        "{}: `{}` seems to hold {seems}: check `{key}`",
        spec.file, row.name
    ))
}

/// Our names for what their table calls `name`. They know nothing of our suffixes, such as
/// `-unrounded`.
fn instances_called<'a>(name: &str, experiment: &'a Experiment) -> Vec<&'a str> {
    let names = || experiment.units().map(|unit| unit.name(experiment));
    let exact: Vec<&str> = names().filter(|ours| same_name(ours, name)).collect();
    if !exact.is_empty() {
        return exact;
    }
    if bare_name(name) != name {
        return instances_called(bare_name(name), experiment);
    }
    if let Some(set) = set_of_size(name, experiment) {
        return vec![set];
    }
    let stem = |ours: &'a str| {
        ours.strip_suffix("-unrounded")
            .or(ours.strip_suffix("-rounded"))
    };
    names()
        .filter(|ours| stem(ours).is_some_and(|stem| same_name(stem, name)))
        .collect()
}

/// Papers call a set by its size, as in `n=20` or `TSP20`. That is enough if only one of ours has
/// that size.
fn set_of_size<'a>(name: &str, experiment: &'a Experiment) -> Option<&'a str> {
    let size = set_size(name)?;
    let has_size = |set: &&SetEntry| {
        experiment.instances[set.range()]
            .iter()
            .all(|member| member.cities == size)
    };
    let mut sets = experiment.sets.iter().filter(has_size);
    let only = sets.next().filter(|_| sets.next().is_none())?;
    Some(&only.name)
}

fn read_table(
    spec: &PublishedSpec,
    base: Option<&Path>,
    experiment: &Experiment,
    warnings: &mut Vec<String>,
) -> Result<Table> {
    let path = base
        .map(|base| base.join(&spec.file))
        .filter(|path| spec.file != BUNDLED_NAME || path.exists());
    let bytes = path.map_or(Ok(BUNDLED.to_vec()), |path| files::read(&path));
    let is_instance = |name: &str| !instances_called(name, experiment).is_empty();
    let table = bytes.and_then(|bytes| Table::read(&bytes, &spec.file, spec.unit, is_instance));
    let table = table.map_err(|error| spec.place.error(error))?;
    warnings.extend(table.warnings.iter().cloned());
    let names = table.instances.iter().map(String::as_str);
    let unused: Vec<&str> = names.filter(|name| !is_instance(name)).collect();
    if !unused.is_empty() {
        warnings.push(format!(
            "{}: the experiment has no instance for {}",
            spec.file,
            unused.join(", ")
        ));
    }
    Ok(match spec.as_printed {
        true => table,
        false => table.with_dropped_zeros(|_| true),
    })
}

/// The figures of one of the table's series, by our name for the instance or the set.
fn runs_of(
    series: &Series,
    table: &Table,
    experiment: &Experiment,
) -> Result<BTreeMap<String, Vec<Figure>>> {
    let mut figures = BTreeMap::new();
    for (instance, name) in table.instances.iter().enumerate() {
        for ours in instances_called(name, experiment) {
            let runs = series.runs(instance)?;
            ensure!(
                runs.is_empty() || figures.insert(ours.to_owned(), runs).is_none(),
                "`{name}` is the second heading in their table that means {ours}: keep one"
            );
        }
    }
    Ok(figures)
}

/// Our labels for each of the table's series: those that `rows` gives, or else the label that is
/// spelt alike.
fn match_methods(
    spec: &PublishedSpec,
    table: &Table,
    experiment: &Experiment,
    warnings: &mut Vec<String>,
) -> Result<BTreeMap<usize, Vec<String>>> {
    let heading = |&index: &usize| table.series[index].heading.text.as_str();
    let unclear = |name: &str, several: &[usize]| {
        let headings = Vec::from_iter(several.iter().map(heading)).join("` or `");
        format!(
            "in {}, `{name}` may mean `{headings}`: name one in `rows`",
            spec.file
        )
    };
    let mut matched = BTreeMap::new();
    for row in &spec.rows {
        match table.called(&row.name, spec.statistic)[..] {
            [only] => matched.insert(only, row.labels.clone()),
            [] => {
                let names = table
                    .series
                    .iter()
                    .map(|series| series.heading.text.as_str());
                let unknown = unknown_name("method", &row.name, names);
                return Err(row.place.error(format!("in {}, {unknown}", spec.file)));
            }
            ref several => return Err(row.place.error(unclear(&row.name, several))),
        };
    }
    let labels = experiment.methods.iter().map(|method| &method.label);
    for label in labels.filter(|label| !spec.rows.iter().any(|row| row.labels.contains(label))) {
        match table.called(label, spec.statistic)[..] {
            [only] => _ = matched.entry(only).or_insert_with(|| vec![label.clone()]),
            [] => {}
            ref several => warnings.push(unclear(label, several)),
        }
    }
    Ok(matched)
}
