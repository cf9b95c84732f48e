//! One model of a table, behind every format that it is written in.

use super::words::figure;

/// A column's name in CSV, which never changes, and its heading for readers. A column without a
/// heading is for programs, and is in the CSV file alone.
#[derive(Clone)]
pub struct Column {
    pub key: String,
    pub heading: String,
    /// The heading in two parts, if neighbours share the first. LaTeX sets that once, above them.
    pub parts: Option<[String; 2]>,
}

impl Column {
    pub fn group(&self) -> Option<&str> {
        self.parts.as_ref().map(|[group, _]| group.as_str())
    }
}

/// What a colour adds to a word, where there are colours.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tone {
    #[default]
    Plain,
    Good,
    Bad,
    Doubtful,
}

#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    /// Numbers are aligned right, and are never escaped.
    pub numeric: bool,
    pub bold: bool,
    pub tone: Tone,
    /// What people see in place of `text`, which then is in the CSV file alone.
    for_people: Option<String>,
}

#[derive(Clone, Default)]
pub struct Table {
    /// Where its files go in the folder, without an extension.
    pub path: String,
    pub title: String,
    /// How to read it.
    pub note: String,
    /// What must go with its figures wherever they are pasted.
    pub cautions: Vec<String>,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
    /// How many of the last rows are totals.
    pub totals: usize,
    /// The columns and rows that people see, if they are laid out otherwise than the CSV file's.
    pub printed: Option<Box<Table>>,
}

impl Table {
    /// `columns` are pairs of key and heading.
    pub fn new(path: &str, title: &str, columns: &[(&str, &str)]) -> Self {
        let mut table = Self {
            path: path.into(),
            title: title.into(),
            ..Self::default()
        };
        for &(key, heading) in columns {
            table.add_column(key, heading);
        }
        table
    }

    pub fn add_column(&mut self, key: &str, heading: &str) {
        let (key, heading) = (key.into(), heading.into());
        let parts = None;
        self.columns.push(Column {
            key,
            heading,
            parts,
        });
    }

    /// Adds a column for readers that stands under `group` with its neighbours.
    pub fn add_grouped_column(&mut self, group: &str, heading: &str) {
        self.columns.push(Column {
            key: String::new(),
            heading: format!("{group} {heading}"),
            parts: Some([group.into(), heading.into()]),
        });
    }

    /// Adds columns that are named by the data.
    pub fn with_columns<'a>(mut self, names: impl IntoIterator<Item = &'a str>) -> Self {
        for name in names {
            self.add_column(name, name);
        }
        self
    }

    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self {
            note: note.into(),
            ..self
        }
    }

    pub fn with_rows(mut self, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        self.rows.extend(rows);
        debug_assert!(
            self.rows.iter().all(|row| row.len() == self.columns.len()),
            "{}",
            self.path
        );
        self
    }

    /// The table as people see it.
    pub fn for_readers(&self) -> Self {
        if let Some(printed) = &self.printed {
            return Self {
                cautions: self.cautions.clone(),
                ..printed.for_readers()
            };
        }
        let is_shown = |column: &Column| !column.heading.is_empty();
        let mut table = self.clone();
        for row in &mut table.rows {
            let mut columns = self.columns.iter();
            row.retain(|_| columns.next().is_some_and(is_shown));
            for cell in row {
                if let Some(text) = cell.for_people.take() {
                    cell.text = text;
                }
            }
        }
        table.columns.retain(is_shown);
        table
    }

    /// The same, where people see none but the columns with these keys.
    pub fn showing_only(mut self, keys: &[&str]) -> Self {
        for column in &mut self.columns {
            if !keys.contains(&column.key.as_str()) {
                column.heading.clear();
            }
        }
        self
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows
            .iter()
            .all(|row| row[column].numeric || row[column].text.is_empty())
    }
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    pub fn number(number: impl ToString) -> Self {
        Self {
            text: number.to_string(),
            numeric: true,
            ..Self::default()
        }
    }

    pub fn optional(number: Option<impl ToString>) -> Self {
        number.map_or_else(Self::default, Self::number)
    }

    /// Empty if the value is not defined.
    pub fn fixed(value: f64, decimals: usize) -> Self {
        if !value.is_finite() {
            return Self::default();
        }
        let mut text = format!("{value:.decimals$}");
        if text.starts_with('-') && text.bytes().all(|byte| b"-0.".contains(&byte)) {
            text.remove(0);
        }
        Self {
            text,
            numeric: true,
            ..Self::default()
        }
    }

    /// An error in percent.
    pub fn percent(value: f64) -> Self {
        Self::percent_for_programs(value).read_as(figure(value))
    }

    /// With the paper's four decimals.
    pub fn percent_for_programs(value: f64) -> Self {
        Self::fixed(value, 4)
    }

    /// Gives people another text than programs. An empty cell stays empty.
    pub fn read_as(self, text: String) -> Self {
        let for_people = (!self.text.is_empty()).then_some(text);
        Self { for_people, ..self }
    }

    /// Three significant digits, for p-values and times.
    pub fn significant(value: f64) -> Self {
        match value {
            1e-4.. if value.is_finite() => {
                Self::fixed(value, (2.0 - libm::log10(value).floor()).max(0.0) as usize)
            }
            0.0 => Self::number(0),
            _ => Self::optional(value.is_finite().then(|| format!("{value:.2e}"))),
        }
    }

    pub fn toned(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    pub fn bold_if(self, bold: bool) -> Self {
        Self { bold, ..self }
    }
}

/// A row of cells, from cells, texts, counts, and arrays of those.
macro_rules! row {
    ($($part:expr),* $(,)?) => {
        Vec::from_iter([$($crate::render::table::Cells::cells($part)),*].into_iter().flatten())
    };
}
pub(crate) use row;

/// What [`row!`] takes.
pub trait Cells {
    fn cells(self) -> Vec<Cell>;
}

impl Cells for Cell {
    fn cells(self) -> Vec<Cell> {
        vec![self]
    }
}

impl Cells for Vec<Cell> {
    fn cells(self) -> Vec<Cell> {
        self
    }
}

impl Cells for &str {
    fn cells(self) -> Vec<Cell> {
        vec![Cell::text(self)]
    }
}

impl Cells for usize {
    fn cells(self) -> Vec<Cell> {
        vec![Cell::number(self)]
    }
}

impl<T: Cells, const N: usize> Cells for [T; N] {
    fn cells(self) -> Vec<Cell> {
        self.into_iter().flat_map(T::cells).collect()
    }
}

/// A column's heading, or none if readers do not need that column.
pub fn heading_if(is_needed: bool, heading: &str) -> &str {
    if is_needed { heading } else { "" }
}

/// Marks the lowest number among `cells`, as it is printed.
pub fn embolden_lowest<'a>(cells: impl Iterator<Item = &'a mut Cell>) {
    let values: Vec<(f64, &mut Cell)> = cells
        .filter_map(|cell| Some((cell.text.parse().ok()?, cell)))
        .collect();
    let lowest = values
        .iter()
        .map(|&(value, _)| value)
        .fold(f64::INFINITY, f64::min);
    for (value, cell) in values {
        cell.bold = value == lowest;
    }
}
