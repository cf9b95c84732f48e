//! What parts the cells of a text table, and how the text is split there.

use std::cmp::Reverse;

use csv::StringRecord;

use super::Row;
use crate::formats::number::is_number;
use crate::formats::text::{Item, lines};

/// How much of a file is tried with each delimiter.
const SAMPLE_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(in crate::formats) enum Delimiter {
    Tab = b'\t',
    Semicolon = b';',
    Bar = b'|',
    Comma = b',',
    /// Any run of spaces and tabs.
    Space = b' ',
}

/// A row, and the text that it was split from.
pub(super) struct Record<'a> {
    pub(super) row: Row,
    pub(super) raw: &'a str,
    /// How many empty cells were written after the row's last.
    pub(super) padding: usize,
}

/// How well a delimiter splits a sample. The first field counts most.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    rows_with_two_numbers: usize,
    other_cells_in_them: Reverse<usize>,
}

impl Delimiter {
    /// In order of preference.
    pub(in crate::formats) const ALL: [Self; 5] = [
        Self::Tab,
        Self::Semicolon,
        Self::Bar,
        Self::Comma,
        Self::Space,
    ];

    /// The delimiter that gives the most rows with two numbers. Spaces also occur inside cells, and
    /// rows may have just one number, so in those cases a delimiter that cuts every line alike
    /// comes first.
    pub(super) fn of(text: &str) -> Self {
        let mut sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        if sample.len() < text.len() {
            sample = sample
                .rsplit_once('\n')
                .map_or(sample, |(whole_lines, _)| whole_lines);
        }
        let mut present = Vec::from(Self::ALL);
        present.retain(|&delimiter| sample.contains(char::from(delimiter as u8)));
        let scores = present
            .iter()
            .rev()
            .map(|&delimiter| (delimiter, delimiter.score(sample)));
        let Some((best, score)) = scores.max_by(|(_, a), (_, b)| a.cmp(b)) else {
            return Self::Comma;
        };
        let has_few_numbers = 2 * score.rows_with_two_numbers < lines(sample).count();
        if best != Self::Space && !has_few_numbers {
            return best;
        }
        let is_better = |delimiter: &Self| match delimiter.regularity(sample) {
            Regularity::None => false,
            Regularity::Rows => has_few_numbers && score.rows_with_two_numbers < 2,
            Regularity::RowsAndHeader => best == Self::Space || score.rows_with_two_numbers < 2,
        };
        present.into_iter().find(is_better).unwrap_or(best)
    }

    fn score(self, sample: &str) -> Score {
        let mut score = Score::default();
        for Record { row, .. } in self.records(sample) {
            let numbers = row.numbers();
            if numbers >= 2 {
                score.rows_with_two_numbers += 1;
                let filled = row.cells().filter(|cell| !cell.is_empty()).count();
                score.other_cells_in_them.0 += filled - numbers;
            }
        }
        score
    }

    /// Whether most rows, counted from the end, have the same number of cells, and whether the top
    /// one is a header.
    fn regularity(self, sample: &str) -> Regularity {
        let rows = self.records(sample).map(|record| record.row);
        let rows = Vec::from_iter(
            rows.filter(|row| row.width() > 0 && !row.is_comment() && !row.is_rule()),
        );
        let width = rows.last().map_or(0, Row::width);
        let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
        // Under a header that is cut alike, a cell may well hold two coordinates.
        let has_header = rows
            .first()
            .is_some_and(|top| top.width() == width && !top.cells().any(has_digit));
        let is_alike = |row: &&Row| {
            row.width() == width && (has_header || !row.cells().any(is_several_numbers))
        };
        let alike = rows.iter().rev().take_while(is_alike).count();
        if width < 2 || alike < 2 || 2 * alike < rows.len() {
            return Regularity::None;
        }
        if rows[rows.len() - alike].cells().any(has_digit) {
            Regularity::Rows
        } else {
            Regularity::RowsAndHeader
        }
    }

    /// The rows of `text`, each split only when it is asked for.
    pub(super) fn records(self, text: &str) -> Box<dyn Iterator<Item = Record<'_>> + '_> {
        if self == Self::Space {
            return Box::new(lines(text).map(|raw| Record {
                row: Row::from_text(raw, words(raw.text)),
                raw: raw.text,
                padding: 0,
            }));
        }
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(self as u8)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let mut cells = StringRecord::new();
        let mut start = 0;
        let mut line = 1;
        Box::new(std::iter::from_fn(move || {
            reader.read_record(&mut cells).ok().filter(|&found| found)?;
            let end = reader.position().byte() as usize;
            let read = text.get(start..end).unwrap_or_default();
            let raw = read.trim_start_matches(['\r', '\n']);
            line += read[..read.len() - raw.len()].matches('\n').count();
            let mut row = Row::from_text(Item::new(line, raw), &cells);
            if cells.as_slice().contains('\r') {
                row = row.with_cells(cells.iter().map(|cell| cell.replace('\r', "")));
            }
            line += raw.matches('\n').count();
            start = end;
            let padding = cells.len() - row.width();
            Some(Record { row, raw, padding })
        }))
    }
}

enum Regularity {
    None,
    Rows,
    RowsAndHeader,
}

/// Whether a cell holds numbers with spaces between them, which shows that it was cut in the wrong
/// place.
pub(super) fn is_several_numbers(cell: &str) -> bool {
    let is_whole_word = |word: &str| is_number(word) && !word.ends_with(',');
    cell.contains(' ') && !is_number(cell) && cell.split_whitespace().all(is_whole_word)
}

/// Splits at white space, but not inside quotes. In a number, a no-break space parts the thousands.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let parts = line.split('"').enumerate();
    parts
        .flat_map(|(index, part)| part.split(move |c| index % 2 == 0 && matches!(c, ' ' | '\t')))
        .flat_map(|word| {
            let is_spaced = word.contains('\u{a0}') && !line.contains('"') && !is_number(word);
            word.split(move |c| is_spaced && c == '\u{a0}')
        })
        .filter(|word| !word.is_empty())
}
