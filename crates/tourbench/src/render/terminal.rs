//! Tables and prose that fit a terminal of 80 columns.

use std::fmt;

use anstyle::{AnsiColor, Style};
use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

use super::table::{Table, Tone};
use super::words::{elide, elide_all};

const WIDTH: usize = 80;
/// The most room that the names of the rows take from the cells beside them.
const NAMES_WIDTH: usize = 46;
/// Names are shortened as far as this, if that keeps a table in one block.
const LEAST_NAMES_WIDTH: usize = 16;
const GAP: usize = 2;

/// Text with a terminal's codes for colour in it. It displays without them.
#[derive(Clone, Debug)]
pub struct Coloured(pub String);

impl fmt::Display for Coloured {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        anstream::adapter::strip_str(&self.0).fmt(f)
    }
}

fn paint(tone: Tone, text: &str) -> String {
    let style = match tone {
        Tone::Plain => Style::new(),
        Tone::Good => AnsiColor::Green.on_default(),
        Tone::Bad => AnsiColor::Red.on_default(),
        Tone::Doubtful => AnsiColor::Yellow.on_default(),
    };
    format!("{style}{text}{style:#}")
}

/// A paragraph in bold, for a [`Coloured`] text.
pub fn heading(text: &str) -> String {
    let bold = Style::new().bold();
    format!("{bold}{}{bold:#}", wrap(text))
}

/// A paragraph that begins with "Caution:", for a [`Coloured`] text.
pub fn caution(text: &str) -> String {
    const WORD: &str = "Caution:";
    wrap(&format!("{WORD} {text}")).replacen(WORD, &paint(Tone::Doubtful, WORD), 1)
}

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
    pub fn terminal(&self) -> String {
        Coloured(self.coloured()).to_string()
    }

    /// Columns that do not fit go on in another block, beside the rows' names again. A `*` stands
    /// for bold.
    pub fn coloured(&self) -> String {
        let naming = 1 + usize::from(self.columns.len() > 2 && !self.is_numeric(1));
        let others = |room| (naming..self.columns.len()).map(move |at| self.strip(at, room));
        let needed: usize = others(WIDTH).map(|strip| strip.width + GAP).sum();
        let names = match WIDTH.saturating_sub(needed) {
            left @ LEAST_NAMES_WIDTH.. => self.names(naming, left),
            _ => self.names(naming, NAMES_WIDTH),
        };
        let room = WIDTH - names.iter().map(|strip| strip.width + GAP).sum::<usize>();
        let others = Vec::from_iter(others(room));

        let [airy, tight] = [GAP, 1].map(|gap| blocks(&names, &others, gap));
        let blocks = if tight.len() < airy.len() {
            tight
        } else {
            airy
        };
        format!("{}\n{}", heading(&self.title), blocks.join("\n"))
    }

    /// The first `count` columns, which name the rows and share `width`.
    fn names(&self, count: usize, width: usize) -> Vec<Strip> {
        if count == 1 {
            return vec![self.strip(0, width)];
        }
        let width = width - GAP;
        let second = self.strip(1, width).width.min(width / 2);
        let first = self.strip(0, width - second);
        let second = self.strip(1, width - first.width);
        vec![first, second]
    }

    /// Labels are shortened to `width`. Other text, such as a cause, stays whole and goes on in
    /// further lines.
    fn strip(&self, column: usize, width: usize) -> Strip {
        let any_bold = self.rows.iter().any(|row| row[column].bold);
        let unmarked = if any_bold { " " } else { "" };
        let width = width.saturating_sub(unmarked.len()).max(1);
        let lines = |text: String, mark: &str, tone: Tone| -> Vec<String> {
            let text = text.replace(char::is_control, " ");
            let lines = textwrap::wrap(&text, within(width));
            lines.iter().map(|line| paint(tone, line) + mark).collect()
        };
        let texts = Vec::from_iter(self.rows.iter().map(|row| row[column].text.as_str()));
        let is_label = column < 2 && !self.is_numeric(column);
        let texts = elide_all(&texts, if is_label { width } else { usize::MAX });
        let mut cells = vec![lines(
            elide(&self.columns[column].heading, width),
            "",
            Tone::Plain,
        )];
        for (row, text) in self.rows.iter().zip(texts) {
            cells.push(lines(
                text,
                if row[column].bold { "*" } else { unmarked },
                row[column].tone,
            ));
        }
        let widths = cells.iter().flatten().map(|line| display_width(line));
        Strip {
            width: widths.max().unwrap_or(0),
            is_numeric: self.is_numeric(column),
            cells,
        }
    }
}

/// As few as the width allows, with `gap` spaces between the columns.
fn blocks(names: &[Strip], mut others: &[Strip], gap: usize) -> Vec<String> {
    let width = |strips: &[Strip]| strips.iter().map(|strip| strip.width + gap).sum::<usize>();
    let mut blocks = Vec::new();
    while blocks.is_empty() || !others.is_empty() {
        let fits = |&count: &usize| width(names) + width(&others[..count]) <= WIDTH + gap;
        let count = (1..=others.len()).take_while(fits).last().unwrap_or(1);
        let (now, later) = others.split_at(count.min(others.len()));
        blocks.push(block(names, now, gap));
        others = later;
    }
    blocks
}

fn block(names: &[Strip], others: &[Strip], gap: usize) -> String {
    let strips: Vec<&Strip> = names.iter().chain(others).collect();
    let mut text = String::new();
    for row in 0..strips[0].cells.len() {
        let height = strips.iter().map(|strip| strip.cells[row].len()).max();
        for line in 0..height.unwrap_or(0) {
            let parts: Vec<String> = strips.iter().map(|strip| strip.line(row, line)).collect();
            text += parts.join(&" ".repeat(gap)).trim_end();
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
    fn every_block_has_both_names_of_a_row() {
        let headings = Vec::from_iter((0..12).map(|index| format!("column{index}")));
        let table = Table::new("t", "Title", &[]).with_columns(headings.iter().map(String::as_str));
        let mut row = ["first", "other"]
            .map(|end| Cell::text("x".repeat(40) + end))
            .to_vec();
        row.extend((1000..1010).map(Cell::number));
        let text = table.with_rows([row]).terminal();
        let rows = Vec::from_iter(text.lines().filter(|line| line.contains("100")));
        assert!(rows.len() > 1);
        assert!(
            rows.iter()
                .all(|row| row.contains("first") && row.contains("other"))
        );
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
