//! A sheet's cells as text.
//!
//! Merged cells have their value in the first. A formula that a script wrote has no saved value,
//! and is empty. Dates, times and errors such as `#REF!` become text. From `.ods`, the zeros that a
//! format shows are lost, and percentages are refused.

use std::iter::repeat_n;

use calamine::Data;

use crate::formats::number::is_number;
use crate::formats::{MAX_FILE_BYTES, Problem};

/// A short row is filled up with empty cells, but to no more columns than this.
const MOST_FILLED: usize = 100;

/// A sheet as CSV, with a line for each of its rows, so that messages give the sheet's own numbers.
#[derive(Default)]
pub(super) struct Csv {
    pub(super) text: String,
    /// How many cells hold a number.
    pub(super) numbers: usize,
    /// The row and the column of the last cell.
    last: (usize, usize),
    last_column_in_use: usize,
}

impl Csv {
    /// Adds a cell to the right of the last one, or in a later row.
    pub(super) fn push(&mut self, row: usize, column: usize, cell: &str) -> Result<(), Problem> {
        if !self.text.is_empty() && (row, column) <= self.last {
            return Err(super::damaged("its cells are out of order"));
        }
        let most_added = (row - self.last.0) + MOST_FILLED + column + 2 * cell.len() + 2;
        if (self.text.len() + most_added) as u64 > MAX_FILE_BYTES {
            return Err(Problem::new(
                "the sheet is larger than the limit of 1 GiB: delete any cells far from the table",
            ));
        }
        self.text
            .try_reserve(most_added)
            .map_err(|_| Problem::no_memory("this sheet"))?;
        if row > self.last.0 {
            self.fill_row();
            self.text.extend(repeat_n('\n', row - self.last.0));
            self.last.1 = 0;
        }
        self.text.extend(repeat_n(',', column - self.last.1));
        if cell.contains([',', '"']) {
            self.text += &format!("\"{}\"", cell.replace('"', "\"\""));
        } else {
            self.text += cell;
        }
        self.numbers += usize::from(is_number(cell));
        self.last = (row, column);
        self.last_column_in_use = self.last_column_in_use.max(column);
        Ok(())
    }

    pub(super) fn finished(mut self) -> Self {
        self.fill_row();
        self
    }

    /// A row that ends in empty cells must not look as if it were cut short.
    fn fill_row(&mut self) {
        let missing = self
            .last_column_in_use
            .min(MOST_FILLED)
            .saturating_sub(self.last.1);
        self.text.extend(repeat_n(',', missing));
    }
}

/// A cell on one line. A date stays a date, so that it cannot pass for a number.
pub(super) fn cell_text(value: &Data, format: &str) -> String {
    match value {
        &Data::Float(number) => number_text(number, format),
        &Data::Int(number) => number_text(number as f64, format),
        Data::DateTime(date) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
        other => other
            .to_string()
            .replace(['\n', '\r'], " ")
            .trim()
            .to_owned(),
    }
}

/// A number with every digit that is stored, and with the zeros and the percent sign that its
/// format shows. Zeros at the end tell how precise a published figure is.
fn number_text(number: f64, format: &str) -> String {
    let format = placeholders(format);
    if format.contains('%') {
        // Multiplying by 100 would turn 0.007 into 0.7000000000000001.
        let percent = format!("{number}e2").parse().unwrap_or(number);
        return number_text(percent, &format.replace('%', "")) + "%";
    }
    let fraction = format.split_once('.').map_or("", |(_, fraction)| fraction);
    let shown = fraction.bytes().take_while(|&digit| digit == b'0').count();
    let text = number.to_string();
    let stored = text.split_once('.').map_or(0, |(_, digits)| digits.len());
    if shown <= stored || format.contains(['E', 'e']) {
        return text;
    }
    let point = if stored == 0 { "." } else { "" };
    format!("{text}{point}{}", "0".repeat(shown - stored))
}

/// A format for positive numbers, without its colours and its literal text.
fn placeholders(format: &str) -> String {
    let mut kept = String::new();
    let mut characters = format.chars();
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '"' => _ = characters.find(|&closing| closing == '"'),
            '[' => _ = characters.find(|&closing| closing == ']'),
            '\\' | '_' | '*' => _ = characters.next(),
            _ => kept.push(character),
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_adds_zeros_and_never_takes_a_digit() {
        let cases = [
            (7542.0, "General", "7542"),
            (7542.0, "#,##0.00", "7542.00"),
            (7544.3659, "0.0", "7544.3659"),
            (-0.5, "[Red]0.00;(0)", "-0.50"),
            (0.007, "0.00%", "0.70%"),
            (0.5, "0.00\\%", "0.50"),
            (0.5, "0.0\" %\"", "0.5"),
            (0.5, "0.0_%", "0.5"),
            (126640.0, "0.00E+00", "126640"),
        ];
        for (number, format, text) in cases {
            assert_eq!(number_text(number, format), text, "{format}");
        }
    }
}
