//! Finds which cells of a table are labels, and which labels belong to each figure.
//!
//! Every figure has labels above it and labels beside it. One of them names its instance, and the
//! others its method and statistic. That holds for wide and long tables, whichever way round.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};

use super::headings::{Heading, bare_name, mentions, same_name};
use super::markup::Row;

const METHOD_HEADINGS: &str = "method algorithm solver heuristic";
const RUN_HEADINGS: [&str; 6] = ["run", "trial", "seed", "rep", "repeat", "repetition"];

/// A cell that is no label.
pub(super) struct Entry<'a> {
    pub(super) text: &'a str,
    pub(super) instance: String,
    /// Its other labels.
    pub(super) beside: Vec<String>,
    pub(super) above: Vec<String>,
    /// Its row's entry in a column that numbers the runs.
    pub(super) run: Option<&'a str>,
    /// The line, the row and the column, in words.
    pub(super) place: String,
}

pub(super) struct Layout<'a> {
    header: Vec<&'a Row>,
    body: Vec<&'a Row>,
    instances: Axis,
    is_figure: &'a dyn Fn(&str) -> bool,
}

/// Where the names of the instances are.
#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Column(usize),
    /// In this row of the header, where `first` is the column of the first known one.
    Header {
        row: usize,
        first: usize,
    },
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }
}

fn is_word(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic)
}

/// Whether a cell says what is measured, and names no method.
fn is_statistic(cell: &str) -> bool {
    let heading = Heading::of(cell);
    heading.method.is_empty() && (heading.measure.is_some() || heading.role.is_some())
}

impl<'a> Layout<'a> {
    pub(super) fn find(
        rows: &'a [Row],
        is_instance: &dyn Fn(&str) -> bool,
        is_figure: &'a dyn Fn(&str) -> bool,
    ) -> Result<Self> {
        // A row with nothing beside its first cell is a title or a footnote.
        let first_wide = rows
            .iter()
            .position(|row| row.cells.len() > 1)
            .unwrap_or(rows.len());
        let last_wide = rows
            .iter()
            .rposition(|row| row.cells.len() > 1)
            .unwrap_or(first_wide);
        let is_title = |row: &&Row| row.cells.len() == 1 && is_statistic(row.cell(0));
        if let Some(title) = rows[first_wide..last_wide].iter().find(is_title) {
            bail!(second_table(title));
        }
        let is_part = |row: &&Row| row.cells.len() > 1 || is_instance(row.cell(0));
        let rows = Vec::from_iter(rows[first_wide..].iter().filter(is_part));
        let mut found = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let columns = (0..row.cells.len()).filter(|&column| is_instance(row.cell(column)));
            found.extend(columns.map(|column| (index, column)));
        }
        let Some(&(top, left)) = found.first() else {
            bail!(
                "no row or column is headed by a known instance: name the instances as tourbench \
                 does, such as berlin52"
            );
        };
        let in_row = found.iter().filter(|&&(row, _)| row == top).count();
        let in_column = found.iter().filter(|&&(_, column)| column == left).count();
        let has_figures = |row: &Row| row.cells.iter().skip(left + 1).any(|cell| is_figure(cell));

        let are_in_column = in_column > in_row || (in_column == in_row && has_figures(rows[top]));
        let (lowest, end);
        if are_in_column {
            ensure!(
                top > 0,
                "no row above line {} names the methods: add one",
                rows[top].line
            );
            // Rows of instances that we do not know may stand above the first that we do.
            let is_header = |row: &&Row| {
                let are_parameters = row.cell(left).is_empty() && !row.filled().any(is_word);
                let is_blank_row = row.cell(left).ends_with(char::is_numeric);
                row.filled().count() > 1 && (are_parameters || !(has_figures(row) || is_blank_row))
            };
            lowest = rows[..top].iter().rposition(is_header).unwrap_or(0);
            end = lowest + 1;
        } else {
            let is_header = |row: &&&Row| {
                let mut headings = row.cells.iter().skip(left);
                !headings.clone().any(|cell| is_figure(cell))
                    && (row.cell(0).is_empty() || headings.any(|cell| is_statistic(cell)))
            };
            lowest = top;
            end = top + 1 + rows[top + 1..].iter().take_while(is_header).count();
        }
        let mut start = lowest;
        while start > 0 && spans(rows[start - 1], rows[start]) {
            start -= 1;
        }
        let (header, mut body) = (rows[start..end].to_vec(), rows[end..].to_vec());
        // A table that runs over several pages repeats its header.
        body.retain(|row| header.iter().all(|heading| heading.cells != row.cells));
        let layout = Self {
            header,
            body,
            instances: match are_in_column {
                true => Axis::Column(left),
                false => Axis::Header {
                    row: top - start,
                    first: left,
                },
            },
            is_figure,
        };
        layout.refuse_second_table(is_instance)?;
        Ok(layout)
    }

    /// Its figures would be given to the instances or the methods of the first.
    fn refuse_second_table(&self, is_instance: &dyn Fn(&str) -> bool) -> Result<()> {
        let has_figures = |row: &&Row| row.filled().any(self.is_figure);
        let last = self.body.iter().rposition(has_figures).unwrap_or(0);
        for row in self.body.iter().take(last + 1) {
            let is_second = match self.instances {
                Axis::Header { first, .. } => row
                    .cells
                    .iter()
                    .skip(first)
                    .any(|cell| is_instance(cell) && is_word(cell)),
                Axis::Column(column) => {
                    let name = row.cell(column);
                    let is_another = |cell: &str| {
                        is_word(cell)
                            && !same_name(bare_name(cell), bare_name(name))
                            && is_instance(cell)
                    };
                    let is_header = !has_figures(row)
                        && row.filled().filter(|cell| is_word(cell)).count() > 1
                        && !name.is_empty()
                        && !name.contains(char::is_numeric)
                        && !is_instance(name);
                    is_header || (is_instance(name) && row.filled().any(is_another))
                }
            };
            ensure!(!is_second, second_table(row));
        }
        Ok(())
    }

    /// The labels above each column, with one for each row of the header.
    fn column_labels(&self) -> Result<Vec<Vec<String>>> {
        let width = self
            .header
            .iter()
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(0);
        let mut columns: Vec<Vec<String>> = Vec::new();
        for column in 0..width {
            let mut labels =
                Vec::from_iter(self.header.iter().map(|row| row.cell(column).to_owned()));
            // A label spans the empty cells to its right, if it has others under it.
            let own = labels
                .iter()
                .position(|label| !label.is_empty())
                .unwrap_or(0);
            if let Some(before) = columns.last()
                && before[own..].iter().any(|label| !label.is_empty())
                && column > self.first_figures()
            {
                labels[..own].clone_from_slice(&before[..own]);
            }
            columns.push(labels);
        }
        // R writes no heading over the rows' names.
        let wider = self.body.iter().filter(|row| row.cells.len() == width + 1);
        if 2 * wider.count() > self.body.len() {
            columns.insert(0, vec![String::new(); self.header.len()]);
        }
        for (index, labels) in columns.iter().enumerate() {
            let is_spanned_twin =
                |other: &Vec<String>| !other[0].is_empty() && other[1..] == labels[1..];
            ensure!(
                !labels[0].is_empty()
                    || labels[1..].iter().all(String::is_empty)
                    || !columns.iter().any(is_spanned_twin),
                "line {}: no name stands over `{}` in column {}: put each name over the first of \
                 its columns",
                self.header[0].line,
                labels.join(" ").trim(),
                index + 1
            );
        }
        if self.header.len() == 1 && matches!(self.instances, Axis::Column(_)) {
            adopt_repeated(&mut columns);
        }
        Ok(columns)
    }

    /// The leftmost column from which a label may span others.
    fn first_figures(&self) -> usize {
        match self.instances {
            Axis::Column(column) => column + 1,
            Axis::Header { .. } => 1,
        }
    }

    /// The columns of labels: those of words that tell rows apart, which remarks do not.
    fn label_columns(&self, headings: &[String], run: Option<usize>) -> Vec<usize> {
        let (mut chosen, candidates) = match self.instances {
            Axis::Column(column) => (vec![column], 0..headings.len()),
            Axis::Header { first, .. } => (Vec::new(), 0..first.max(1)),
        };
        let distinct = |columns: &[usize]| {
            let columns = Vec::from_iter(columns.iter().copied().chain(run));
            let rows = self.row_labels(&columns).into_iter();
            BTreeSet::from_iter(rows.filter(|labels| !labels.concat().is_empty())).len()
        };
        for column in candidates {
            let cells = self.body.iter().map(|row| row.cell(column));
            let cells = cells.filter(|cell| !cell.is_empty());
            let words = cells.clone().filter(|cell| match self.instances {
                Axis::Column(_) => is_word(cell),
                Axis::Header { .. } => !(self.is_figure)(cell),
            });
            let are_words = 2 * words.count() > cells.count();
            let are_methods = METHOD_HEADINGS
                .split(' ')
                .any(|word| same_name(word, &headings[column]))
                || (are_words && mentions(&headings[column], METHOD_HEADINGS));
            let with_it = [&chosen[..], &[column]].concat();
            let tells_apart = || chosen.is_empty() || distinct(&with_it) > distinct(&chosen);
            if !chosen.contains(&column) && (are_methods || (are_words && tells_apart())) {
                chosen = with_it;
            }
        }
        if chosen.is_empty() {
            chosen.push(0);
        }
        chosen.sort_unstable();
        chosen
    }

    /// The labels of each row in these columns. A label spans the empty cells below it, in rows
    /// that have another label to their right.
    fn row_labels(&self, columns: &[usize]) -> Vec<Vec<&'a str>> {
        let mut rows: Vec<Vec<&str>> = Vec::new();
        let mut last = vec![""; columns.len()];
        for row in &self.body {
            let mut labels = Vec::from_iter(columns.iter().map(|&column| row.cell(column)));
            if let Some(own) = labels.iter().position(|label| !label.is_empty()) {
                labels[..own].copy_from_slice(&last[..own]);
                last.clone_from(&labels);
            }
            rows.push(labels);
        }
        rows
    }

    /// Every cell that is no label, and a warning for each row that was left out.
    pub(super) fn entries(&self, warnings: &mut Vec<String>) -> Result<Vec<Entry<'a>>> {
        let columns = self.column_labels()?;
        let headings = Vec::from_iter(columns.iter().map(|labels| given(labels).join(" ")));
        if let Axis::Header { first: 0, .. } = self.instances {
            ensure!(
                headings[0].is_empty(),
                "no column before `{}` names the methods: add one",
                headings[0]
            );
        }
        let is_run = |heading: &String| RUN_HEADINGS.iter().any(|word| same_name(word, heading));
        let run = headings.iter().position(is_run);
        let label_columns = self.label_columns(&headings, run);
        let keys = Vec::from_iter(label_columns.iter().copied().chain(run));

        let mut entries = Vec::new();
        for (row, mut labels) in self.body.iter().zip(self.row_labels(&keys)) {
            labels.truncate(label_columns.len());
            let name = given(&labels).join(" ");
            let in_row = (label_columns.iter())
                .position(|&column| self.instances == Axis::Column(column))
                .map(|index| labels.remove(index));
            if name.is_empty() || in_row == Some("") {
                // Each name may stand in the middle of its rows, and then none can be placed.
                ensure!(
                    name.is_empty() || !entries.is_empty(),
                    "line {}: this row names no instance: put each name in the first of its rows",
                    row.line
                );
                warnings.push(format!(
                    "line {}: this row has no name, and is left out",
                    row.line
                ));
                continue;
            }
            for column in (0..headings.len().max(row.cells.len())).filter(|it| !keys.contains(it)) {
                let text = row.cell(column);
                if headings.get(column).is_none_or(String::is_empty) {
                    // Further left, it numbers the rows.
                    ensure!(
                        text.is_empty() || column < label_columns[0],
                        "line {}: `{text}` stands in column {}, which has no heading: give it one",
                        row.line,
                        column + 1
                    );
                    continue;
                }
                let mut above = columns[column].clone();
                let instance = match self.instances {
                    Axis::Header { row, .. } => above.remove(row),
                    Axis::Column(_) => in_row.unwrap_or_default().to_owned(),
                };
                if instance.is_empty() {
                    continue;
                }
                entries.push(Entry {
                    text,
                    instance,
                    beside: given(&labels),
                    above: given(&above),
                    run: run.map(|run| row.cell(run)),
                    place: format!(
                        "line {}, row `{name}`, column `{}`",
                        row.line, headings[column]
                    ),
                });
            }
        }
        Ok(entries)
    }
}

fn second_table(row: &Row) -> String {
    format!(
        "line {} seems to hold a second table, below or beside the first: give each table a file \
         of its own",
        row.line
    )
}

/// Whether a row holds headings over those of the next, and is no title that a comma has cut up.
fn spans(upper: &Row, lower: &Row) -> bool {
    let has_gaps = |row: &Row| row.cells.iter().any(String::is_empty);
    let has_repeats = |row: &Row| BTreeSet::from_iter(row.filled()).len() < row.filled().count();
    has_gaps(upper)
        || has_repeats(upper)
        || has_repeats(lower)
        || upper.cell(0) == lower.cell(0)
        || (lower.cell(0).is_empty() && Heading::of(&lower.cells.join(" ")).method.is_empty())
}

/// In `GA, Time, SA, Time`, each `Time` belongs to the method on its left.
fn adopt_repeated(columns: &mut [Vec<String>]) {
    let headings = Vec::from_iter(columns.iter().map(|labels| labels[0].clone()));
    let mut method = String::new();
    for (labels, heading) in columns.iter_mut().zip(&headings).skip(1) {
        let own = Heading::of(heading).method;
        if !own.is_empty() {
            method = own;
        } else if !heading.is_empty() && headings.iter().filter(|it| *it == heading).count() > 1 {
            labels.insert(0, method.clone());
        }
    }
}

/// The labels that are not empty, and do not just repeat the last.
fn given(labels: &[impl AsRef<str>]) -> Vec<String> {
    let mut labels = Vec::from_iter(labels.iter().map(|label| label.as_ref().to_owned()));
    labels.retain(|label| !label.is_empty());
    labels.dedup();
    labels
}
