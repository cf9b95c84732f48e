//! A table as cells of method, statistic and instance, however it is laid out.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, anyhow, bail, ensure};
use tourbench_core::formats::{Grid, decode, grid};

use super::digits::Precision;
use super::headings::{Heading, Measure, Role, same_name, set_size};
use super::layout::Layout;
use super::markup::{self, Row, plain};
use super::{Figure, Quantity, Statistic};
use crate::files;

/// What stands before a further figure in a cell, and before its name in the heading.
const SEPARATORS: [char; 4] = ['(', '[', '/', '±'];

pub struct Table {
    /// So perhaps also `Optimum` or `Cities`.
    pub series: Vec<Series>,
    /// The headings across those, so perhaps also `Mean`.
    pub instances: Vec<String>,
    pub warnings: Vec<String>,
    unit: Quantity,
}

/// The cells that have one heading: in a plain table, a row or a column.
pub struct Series {
    pub heading: Heading,
    pub cells: BTreeMap<Slot, Cell>,
}

/// Cells of one method that have the same slot tell of the same trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    /// An index into [`Table::instances`].
    pub instance: usize,
    /// How many cells the series has for that instance before this one, as with a row for each run.
    pub repeat: usize,
}

#[derive(Clone)]
pub struct Cell {
    /// The file, the line, the row and the column, in words.
    pub place: String,
    /// `None` for a blank. An error is the cause.
    pub figure: Result<Option<Figure>, String>,
    text: String,
    run: Option<String>,
}

impl Table {
    /// `is_instance` tells the names of instances, which show which way round the table is. If it
    /// knows none, the names of sets do.
    pub fn read(
        bytes: &[u8],
        file: &str,
        unit: Quantity,
        is_instance: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let (rows, grid) = read_rows(bytes, file)?;
        let cells = rows.iter().flat_map(|row| &row.cells);
        let mut names = BTreeSet::from_iter(cells.map(String::as_str));
        names.retain(|cell| is_instance(cell));
        let is_instance = |cell: &str| match names.is_empty() {
            true => set_size(cell).is_some(),
            false => names.contains(cell),
        };
        let is_figure =
            |cell: &str| matches!(Figure::read(parts(cell)[0], &grid, Some(unit)), Ok(Some(_)));
        let mut left_out = Vec::new();
        let entries = Layout::find(&rows, &is_instance, &is_figure)
            .and_then(|layout| layout.entries(&mut left_out))
            .map_err(|error| anyhow!("{file}: {error}"))?;
        ensure!(
            !entries.is_empty(),
            "{file}: no figures stand beside the names: add them"
        );

        let (mut instances, mut series) = (Vec::new(), Vec::<Series>::new());
        let (mut instance_at, mut series_at) = (BTreeMap::new(), BTreeMap::new());
        for entry in entries {
            let instance = *instance_at
                .entry(entry.instance)
                .or_insert_with_key(|name| {
                    instances.push(name.clone());
                    instances.len() - 1
                });
            let labels = (entry.beside, entry.above);
            let index = *series_at
                .entry(labels)
                .or_insert_with_key(|(beside, above)| {
                    series.push(Series {
                        heading: Heading::new(beside, above),
                        cells: BTreeMap::new(),
                    });
                    series.len() - 1
                });
            let last = series[index].on(instance).next_back();
            let repeat = last.map_or(0, |(slot, _)| slot.repeat + 1);
            let cell = Cell {
                place: format!("{file}, {}", entry.place),
                figure: Ok(None),
                text: entry.text.to_owned(),
                run: entry.run.map(str::to_owned),
            };
            series[index].cells.insert(Slot { instance, repeat }, cell);
        }
        let mut series = Vec::from_iter(series.iter().flat_map(|series| series.split(unit)));
        for Series { heading, cells } in &mut series {
            let own_unit = match heading.measure {
                Some(Measure::Length) => Quantity::Length,
                Some(Measure::Gap) => Quantity::ErrorPct,
                _ => unit,
            };
            for (slot, cell) in cells {
                // The mean length of a set may as well be 3.841 as 3841.
                let is_set = set_size(&instances[slot.instance]).is_some();
                let settles = !is_set || own_unit == Quantity::ErrorPct;
                cell.figure = Figure::read(&cell.text, &grid, settles.then_some(own_unit));
            }
        }
        let warnings = grid
            .warnings
            .iter()
            .map(|warning| files::locate(file, warning));
        let left_out = left_out.iter().map(|warning| format!("{file}, {warning}"));
        Ok(Self {
            series,
            instances,
            warnings: warnings.chain(left_out).collect(),
            unit,
        })
    }

    /// Gives each `wanted` figure the digits of the table, so that `0` beside `0.0127` is `0.0000`.
    pub fn with_dropped_zeros(mut self, wanted: fn(&Figure) -> bool) -> Self {
        let results = self
            .series
            .iter()
            .filter(|series| series.heading.allows(self.unit));
        let whole = Precision::of(results.flat_map(Series::figures).map(|(_, figure)| figure));
        for series in &mut self.series {
            let own = Precision::of(series.figures().map(|(_, figure)| figure));
            for cell in series.cells.values_mut() {
                if let Ok(Some(figure)) = &mut cell.figure
                    && wanted(figure)
                {
                    *figure = whole.restore(*figure, own);
                }
            }
        }
        self
    }

    /// The series that a name may mean: the one with that heading, or else those of that method
    /// that fit the unit and the statistic best.
    pub fn called(&self, name: &str, statistic: Statistic) -> Vec<usize> {
        let role = match statistic {
            Statistic::Best => Role::Best,
            Statistic::Mean => Role::Mean,
        };
        let fit = |heading: &Heading| {
            let is_named = same_name(&heading.method, name)
                || heading.labels.iter().any(|label| same_name(label, name));
            let can_be = heading.allows(self.unit) && heading.role.is_none_or(|own| own == role);
            let is_whole = same_name(&heading.text, name);
            (is_whole || (is_named && can_be && !heading.is_optimum)).then_some([
                heading.text == name,
                is_whole,
                heading.role.is_some(),
                heading.measure.is_some(),
            ])
        };
        let fits = Vec::from_iter(self.series.iter().map(|series| fit(&series.heading)));
        let best = fits.iter().flatten().max();
        let is_best = |&index: &usize| best.is_some() && fits[index].as_ref() == best;
        (0..fits.len()).filter(is_best).collect()
    }
}

impl Series {
    fn on(&self, instance: usize) -> impl DoubleEndedIterator<Item = (&Slot, &Cell)> {
        let [first, last] = [0, usize::MAX].map(|repeat| Slot { instance, repeat });
        self.cells.range(first..=last)
    }

    /// Those of its cells that hold a number.
    pub fn figures(&self) -> impl Iterator<Item = (Slot, Figure)> {
        let cells = self.cells.iter();
        cells.filter_map(|(slot, cell)| Some((*slot, (*cell.figure.as_ref().ok()?)?)))
    }

    /// Its figures for an instance: none for a blank, and several if it has a row for each run. An
    /// error names the cell's line, row and column.
    pub fn runs(&self, instance: usize) -> Result<Vec<Figure>> {
        let (mut figures, mut runs) = (Vec::new(), BTreeSet::new());
        for (_, cell) in self.on(instance) {
            ensure!(
                runs.insert(&cell.run),
                "{}: `{}` has two figures for this instance: give each method one, or number its \
                 runs in a column headed `run`",
                cell.place,
                self.heading.text
            );
            match &cell.figure {
                Ok(figure) => figures.extend(*figure),
                Err(cause) => bail!("{}: {cause}", cell.place),
            }
        }
        Ok(figures)
    }

    /// A series for each figure of cells such as `430 (0.94%)`, which a heading such as
    /// `Length (Gap)` may name.
    fn split(&self, unit: Quantity) -> Vec<Self> {
        let most = self
            .cells
            .values()
            .map(|cell| parts(&cell.text).len())
            .max();
        let further = most.unwrap_or(1) - 1;
        let mut names = Vec::from_iter(self.heading.text.split(SEPARATORS));
        let is_statistic =
            |name: &&str| name.contains(char::is_alphabetic) && Heading::of(name).method.is_empty();
        let are_named = names.len() > further && names.iter().rev().take(further).all(is_statistic);
        let further_names = names.split_off(names.len() - if are_named { further } else { 0 });
        let mut heading = self.heading.clone();
        if !further_names.is_empty() {
            let own = Heading::of(&names.join(" "));
            (heading.measure, heading.role) = (own.measure, own.role);
        }
        let mut first = self.part(0, heading);

        let mut series = Vec::new();
        for index in 1..=further {
            let mut texts = self
                .cells
                .values()
                .filter_map(|cell| parts(&cell.text).get(index).copied());
            let name = match (
                further_names.get(index - 1),
                texts.next().unwrap_or_default(),
            ) {
                (Some(name), _) => name.trim_matches([' ', ')', ']']),
                (None, text) if text.starts_with('±') => "±",
                (None, text) if text.contains('%') => "gap",
                (None, _) => "further figure",
            };
            let own = Heading::of(name);
            let is_unknown = !own.method.is_empty();
            let inherited = first.heading.measure;
            let heading = Heading {
                text: format!("{name} in {}", first.heading.text),
                labels: Vec::new(),
                method: first.heading.method.clone(),
                measure: match is_unknown || inherited == Some(Measure::Other) {
                    true => Some(Measure::Other),
                    false => own.measure.or(inherited),
                },
                ..own
            };
            let mut part = self.part(index, heading);
            if part.heading.role == Some(Role::Deviation) {
                first.heading.role.get_or_insert(Role::Mean);
            } else if part.heading.measure == Some(Measure::Gap)
                && first.heading.allows(Quantity::Length)
            {
                part.heading.role = part.heading.role.or(first.heading.role);
                // The heading then means the figure that is in the table's unit.
                if unit == Quantity::ErrorPct && first.heading.measure.is_none() {
                    part.heading.text = first.heading.text.clone();
                    part.heading.labels = first.heading.labels.clone();
                    first.heading.text = format!("length in {}", part.heading.text);
                    first.heading.measure = Some(Measure::Length);
                }
            }
            series.push(part);
        }
        series.insert(0, first);
        series
    }

    /// One part of each cell. Signs of percent tell the measure where the heading does not.
    fn part(&self, index: usize, mut heading: Heading) -> Self {
        let mut cells = self.cells.clone();
        for cell in cells.values_mut() {
            let part = parts(&cell.text).get(index).copied().unwrap_or_default();
            let separators: &[char] = if index == 0 { &[] } else { &SEPARATORS };
            cell.text = part.trim_start_matches(separators).to_owned();
        }
        let percentages = cells.values().filter(|cell| cell.text.contains('%'));
        if 2 * percentages.count() > cells.len() && heading.measure != Some(Measure::Other) {
            heading.measure = Some(Measure::Gap);
        }
        Self { heading, cells }
    }
}

/// The figures in a cell, each with its separator. There is always a first.
fn parts(cell: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    for (position, _) in cell.match_indices(SEPARATORS) {
        let before = &cell[start..position];
        if before.contains(char::is_numeric) && !cell.starts_with(char::is_alphabetic) {
            parts.push(before);
            start = position;
        }
    }
    parts.push(&cell[start..]);
    parts
}

/// The rows of a file, and the grid that knows its decimal mark.
fn read_rows(bytes: &[u8], file: &str) -> Result<(Vec<Row>, Grid)> {
    // A file that is not one text is left to `grid`, which chooses a sheet or names the fault.
    let (text, warning) = decode(bytes)
        .map(|it| (it.text, it.warning))
        .unwrap_or_default();
    let marked_up = markup::rows(&text);
    let as_line = |row: &Row| row.cells.join("\t").replace(['"', '#', '`'], "") + "\n";
    let rewritten = match &marked_up {
        Some(rows) => Some(rows.iter().map(as_line).collect()),
        None => text.contains('\t').then(|| without_inner_spaces(&text)),
    };
    let mut grid = grid(rewritten.as_ref().map_or(bytes, String::as_bytes))
        .map_err(|problem| anyhow!(files::locate(file, &problem)))?;
    if rewritten.is_some() {
        grid.warnings.extend(warning);
    }
    let rows = grid.rows.iter().map(|row| Row {
        line: row.line,
        cells: row.cells.iter().map(|cell| plain(cell)).collect(),
    });
    Ok((marked_up.unwrap_or_else(|| rows.collect()), grid))
}

/// The spaces in `430 (0.9%)` and `431.5 ± 2.1` could be taken for the delimiter in place of tabs.
fn without_inner_spaces(text: &str) -> String {
    let mut text = text.replace(" ± ", "±");
    for digit in '0'..='9' {
        text = text.replace(&format!(" ({digit}"), &format!("({digit}"));
    }
    text
}

#[cfg(test)]
mod tests;
