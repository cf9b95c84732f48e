//! Tables that are lined up with spaces, as pandas, R and `column -t` print them. There the
//! position of a word tells its column, so cells can have several words or none.

use std::ops::Range;

use super::delimiter::is_several_numbers;
use super::{Row, Sheet};

/// No table is lined up over more bytes than this.
const WIDEST_LINE: usize = 10_000;

/// Which of a table's parts have text in some position of the line.
#[derive(Clone, Copy, Default, PartialEq)]
struct Ink {
    heading: bool,
    data: bool,
}

/// A run of positions with text, between positions that are blank on every line.
struct Column {
    span: Range<usize>,
    ink: Ink,
}

impl Column {
    fn touches(&self, next: &Self) -> bool {
        self.span.end + 1 == next.span.start
    }

    fn join(&mut self, other: &Self) {
        self.span = self.span.start.min(other.span.start)..self.span.end.max(other.span.end);
        self.ink.heading |= other.ink.heading;
        self.ink.data |= other.ink.data;
    }
}

impl Sheet<'_> {
    /// Cuts `rows`, of which the first is the header, by position. Every column must be flush left
    /// or flush right with its heading, and only the first may lack one.
    pub(in crate::formats) fn cut_by_position(&self, rows: &[Row]) -> Option<Vec<Row>> {
        let inks = self.inks(rows)?;
        let is_flush_right = self
            .source(rows)
            .all(|line| line.chars().count() == inks.len());
        let columns = join_words(
            runs(&inks),
            if is_flush_right {
                Side::Right
            } else {
                Side::Left
            },
        )?;
        let mut sides = vec![vec![Side::Left, Side::Right]; columns.len()];
        let mut cut = Vec::with_capacity(rows.len());
        for (row, line) in rows.iter().zip(self.source(rows)) {
            let mut characters = Vec::from_iter(line.chars());
            characters.resize(inks.len(), ' ');
            let cell = |column: &Column| String::from_iter(&characters[column.span.clone()]);
            let cells = Vec::from_iter(columns.iter().map(cell));
            for (cell, sides) in cells.iter().zip(&mut sides) {
                sides.retain(|side| side.is_flush(cell));
                if sides.is_empty() || is_several_numbers(cell.trim()) {
                    return None;
                }
            }
            cut.push(row.with_cells(cells));
        }
        (columns.len() >= 2).then_some(cut)
    }

    /// Where the lines have text, unless tabs or quotation marks show that they are not lined up by
    /// spaces.
    fn inks(&self, rows: &[Row]) -> Option<Vec<Ink>> {
        let mut inks = Vec::new();
        for (index, line) in self.source(rows).enumerate() {
            if line.contains(['\t', '"']) || line.len() > WIDEST_LINE {
                return None;
            }
            for (position, _) in line.chars().enumerate().filter(|(_, c)| *c != ' ') {
                inks.resize(inks.len().max(position + 1), Ink::default());
                inks[position].heading |= index == 0;
                inks[position].data |= index > 0;
            }
        }
        Some(inks)
    }

    /// Cuts `rows` where two spaces stand together, if that gives all the same cells. The header
    /// may lack its first.
    pub(in crate::formats) fn cut_by_gaps(&self, rows: &[Row]) -> Option<Vec<Row>> {
        let lines = rows.iter().zip(self.source(rows));
        let cut = Vec::from_iter(lines.map(|(row, line)| row.cut_at_gaps(line)));
        let width = cut.last()?.width();
        let fits = (width.saturating_sub(1)..=width).contains(&cut[0].width())
            && cut[1..].iter().all(|row| row.width() == width);
        let is_clean = |row: &Row| !row.cells().any(is_several_numbers);
        (width > 1 && fits && cut.iter().all(is_clean)).then_some(cut)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

impl Side {
    fn is_flush(self, cell: &str) -> bool {
        let is_padded = match self {
            Self::Left => cell.starts_with(' '),
            Self::Right => cell.ends_with(' '),
        };
        !is_padded || cell.trim().is_empty()
    }
}

fn runs(inks: &[Ink]) -> Vec<Column> {
    let mut runs: Vec<Column> = Vec::new();
    for (position, &ink) in inks
        .iter()
        .enumerate()
        .filter(|(_, ink)| **ink != Ink::default())
    {
        let span = position..position + 1;
        match runs.last_mut() {
            Some(run) if run.span.end == position => run.join(&Column { span, ink }),
            _ => runs.push(Column { span, ink }),
        }
    }
    runs
}

/// A run without a heading or without data is a word of a longer cell. It joins the neighbour that
/// is one space away, and if both are, the one on the side that the table is flush with.
fn join_words(runs: Vec<Column>, flush: Side) -> Option<Vec<Column>> {
    let mut columns: Vec<Column> = Vec::new();
    let mut runs = runs.into_iter().peekable();
    while let Some(run) = runs.next() {
        if run.ink.data && (run.ink.heading || columns.is_empty()) {
            columns.push(run);
            continue;
        }
        let left = columns.last_mut().filter(|left| left.touches(&run));
        let right = runs.peek_mut().filter(|right| run.touches(right));
        let neighbour = if flush == Side::Right {
            right.or(left)
        } else {
            left.or(right)
        };
        neighbour?.join(&run);
    }
    Some(columns)
}
