//! One row of cells.

use crate::formats::number::is_number;
use crate::formats::text::Item;

/// How a row's line begins, which hints at what its first cell is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Opening {
    Plain,
    /// With `#`, as a comment or NumPy's header does.
    Hash,
    /// With a quotation mark, as R's row names do.
    Quote,
}

/// Trimmed cells, up to the last that is not empty. They share one buffer, because a table can have
/// millions.
#[derive(Clone, Debug)]
pub(in crate::formats) struct Row {
    pub(in crate::formats) line: usize,
    pub(in crate::formats) opening: Opening,
    text: Box<str>,
    /// Where each cell ends in `text`. No file is large enough to overflow these.
    ends: Box<[u32]>,
}

impl Row {
    pub(in crate::formats) fn new(line: usize, cells: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut text = String::new();
        let mut ends = Vec::new();
        let mut width = 0;
        for cell in cells {
            let cell = cell.as_ref().trim();
            text.push_str(cell);
            ends.push(text.len() as u32);
            if !cell.is_empty() {
                width = ends.len();
            }
        }
        Self {
            line,
            opening: Opening::Plain,
            text: text.as_str().into(),
            ends: ends[..width].into(),
        }
    }

    /// The row that was split from the text `raw`.
    pub(super) fn from_text(raw: Item, cells: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let row = Self::new(raw.line, cells);
        // A spreadsheet's `#N/A` or `#DIV/0!` is a cell gone wrong, and no comment.
        let is_error = |cell: &str| {
            cell == "#N/A" || (cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase))
        };
        let opening = match raw.text.trim_start().chars().next() {
            Some('#') if !is_error(row.cell(0)) => Opening::Hash,
            Some('"') => Opening::Quote,
            _ => Opening::Plain,
        };
        Self { opening, ..row }
    }

    /// The same line, cut into other cells.
    pub(in crate::formats) fn with_cells(
        &self,
        cells: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        Self {
            opening: self.opening,
            ..Self::new(self.line, cells)
        }
    }

    pub(in crate::formats) fn width(&self) -> usize {
        self.ends.len()
    }

    /// The text in a column, which is empty beyond the row's end.
    pub(in crate::formats) fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else {
            return "";
        };
        let start = if column == 0 {
            0
        } else {
            self.ends[column - 1]
        };
        &self.text[start as usize..end as usize]
    }

    pub(in crate::formats) fn item(&self, column: usize) -> Item<'_> {
        Item::new(self.line, self.cell(column))
    }

    pub(in crate::formats) fn cells(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// How many cells hold a number.
    pub(in crate::formats) fn numbers(&self) -> usize {
        self.cells().filter(|cell| is_number(cell)).count()
    }

    pub(in crate::formats) fn is_comment(&self) -> bool {
        self.opening == Opening::Hash
    }

    /// Whether the row has two numbers and is no comment.
    pub(in crate::formats) fn is_data(&self) -> bool {
        !self.is_comment() && self.cells().filter(|cell| is_number(cell)).nth(1).is_some()
    }

    /// Whether the row only draws a line, as under the header of a Markdown table.
    pub(super) fn is_rule(&self) -> bool {
        let is_drawn = |cell: &str| cell.chars().all(|c| "-=:+| ".contains(c));
        self.cells().all(is_drawn)
            && ["--", "==", ":-", "-:"]
                .iter()
                .any(|stroke| self.cells().any(|cell| cell.contains(stroke)))
    }

    /// The row as it is when its `line` is split only at tabs and at two or more spaces.
    pub(in crate::formats) fn cut_at_gaps(&self, line: &str) -> Self {
        let cells = line.split('\t').flat_map(|part| part.split("  "));
        let cells = cells.map(|cell| cell.trim().trim_matches('"'));
        self.with_cells(cells.filter(|cell| !cell.is_empty()))
    }

    /// The row as it is when split at every kind of delimiter.
    pub(in crate::formats) fn words(&self) -> Self {
        let words = self
            .cells()
            .flat_map(|cell| cell.split(['\t', ';', '|', ',', ' ']));
        self.with_cells(words.filter(|word| !["", "#"].contains(word)))
    }
}
