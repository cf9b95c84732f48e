//! Tables and prose that fit a terminal of 80 columns.

use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

use super::table::Table;
use super::words::elide;

const WIDTH: usize = 80;
/// The most room that the names of the rows take from the cells beside them.
const NAMES_WIDTH: usize = 46;
const GAP: &str = "  ";

/// Breaks a paragraph into lines. A word that is longer than a line, such as a path, stays whole.
pub fn wrap(text: &str) -> String {
    wrap_under("", text)
}

/// Breaks a paragraph into lines that begin with `indent`.
pub fn wrap_under(indent: &str, text: &str) -> String {
    let options = within(WIDTH).break_words(false);
    textwrap::fill(
        text,
        options.initial_indent(indent).subsequent_indent(indent),
    )
}

fn within(width: usize) -> Options<'static> {
    Options::new(width).word_splitter(WordSplitter::NoHyphenation)
}

/// A column as it is printed.
struct Strip {
    /// The lines of the heading, and then those of each cell.
    cells: Vec<Vec<String>>,
    width: usize,
    is_numeric: bool,
}

impl Strip {
    fn line(&self, row: usize, line: usize) -> String {
        let text = self.cells[row].get(line).map_or("", String::as_str);
        let padding = " ".repeat(self.width - display_width(text));
        if self.is_numeric {
            padding + text
        } else {
            text.to_owned() + &padding
        }
    }
}

impl Table {
    /// Columns that do not fit go on in another block, beside the rows' names again. A `*` stands
    /// for bold.
    pub fn terminal(&self) -> String {
        let mut names = vec![self.strip(0, NAMES_WIDTH)];
        if self.columns.len() > 2 && !self.is_numeric(1) {
            let second = self.strip(1, NAMES_WIDTH);
            if names[0].width + second.width <= NAMES_WIDTH {
                names.push(second);
            }
        }
        let room = WIDTH
            - names
                .iter()
                .map(|strip| strip.width + GAP.len())
                .sum::<usize>();

        let mut blocks = Vec::new();
        let mut strips = Vec::new();
        let mut used = 0;
        for column in names.len()..self.columns.len() {
            let strip = self.strip(column, room);
            if used + strip.width > room {
                blocks.push(block(&names, &std::mem::take(&mut strips)));
                used = 0;
            }
            used += strip.width + GAP.len();
            strips.push(strip);
        }
        blocks.push(block(&names, &strips));
        format!("{}\n\n{}", wrap(&self.title), blocks.join("\n"))
    }

    /// Labels are shortened to `width`. Other text, such as a cause, stays whole and goes on in
    /// further lines.
    fn strip(&self, column: usize, width: usize) -> Strip {
        let any_bold = self.rows.iter().any(|row| row[column].bold);
        let unmarked = if any_bold { " " } else { "" };
        let width = width - unmarked.len();
        let lines = |text: String, mark: &str| -> Vec<String> {
            let text = text.replace(char::is_control, " ");
            let lines = textwrap::wrap(&text, within(width));
            lines.iter().map(|line| format!("{line}{mark}")).collect()
        };
        let mut cells = vec![lines(elide(&self.columns[column].heading, width), unmarked)];
        for row in &self.rows {
            let cell = &row[column];
            let text = match column {
                0 | 1 if !cell.numeric => elide(&cell.text, width),
                _ => cell.text.clone(),
            };
            cells.push(lines(text, if cell.bold { "*" } else { unmarked }));
        }
        let widths = cells.iter().flatten().map(|line| display_width(line));
        Strip {
            width: widths.max().unwrap_or(0),
            is_numeric: self.is_numeric(column),
            cells,
        }
    }
}

fn block(names: &[Strip], others: &[Strip]) -> String {
    let strips: Vec<&Strip> = names.iter().chain(others).collect();
    let mut text = String::new();
    for row in 0..strips[0].cells.len() {
        let height = strips.iter().map(|strip| strip.cells[row].len()).max();
        for line in 0..height.unwrap_or(0) {
            let parts: Vec<String> = strips.iter().map(|strip| strip.line(row, line)).collect();
            text += parts.join(GAP).trim_end();
            text += "\n";
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::table::Cell;

    #[test]
    fn a_wide_table_fits_and_loses_no_cell() {
        let names: Vec<String> = (0..30).map(|index| format!("column{index}")).collect();
        let table = Table::new("t", "Title", &[]).with_columns(names.iter().map(String::as_str));
        let text = table
            .with_rows([(1000..1030).map(Cell::number).collect()])
            .terminal();
        assert!(text.lines().all(|line| line.len() <= WIDTH));
        assert!((1000..1030).all(|value| text.contains(&value.to_string())));
    }

    #[test]
    fn long_labels_and_causes_fit_too() {
        let (label, cause) = ("東京".repeat(60), "zz ".repeat(70) + &"z".repeat(200));
        let table = Table::new("t", "Title", &[]).with_columns(["a", &label, "cause", &label]);
        let row = vec![
            Cell::text(&label),
            Cell::text(&label),
            Cell::text(&cause),
            Cell::number(1).bold_if(true),
        ];
        let text = table.with_rows([row]).terminal();
        assert!(
            text.lines().all(|line| display_width(line) <= WIDTH),
            "{text}"
        );
        assert_eq!(text.matches('z').count(), 340);
    }
}
