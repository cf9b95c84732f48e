//! Tables and charts as floats of a LaTeX paper, which fit its page.

use std::ops::Range;

use super::latex::{escape, spelt};
use super::table::Table;

/// What a page of LaTeX's `article` holds in `\footnotesize`: digits across, and lines.
const PAGE_WIDTH: usize = 112;
const PAGE_LINES: usize = 55;
/// What the headings and the rules of a `tabular` take.
const FRAME_LINES: usize = 5;
/// LaTeX cannot hold many more floats than this while they wait for a page.
const MOST_WAITING: usize = 10;

impl Table {
    /// Floats across both columns. Groups of columns that do not fit go below the others, and rows
    /// that do not fit go on to another float.
    pub fn floats(&self, label: &str) -> String {
        let title = self.title.trim_end_matches('.');
        let caption = format!("{title}. {}", self.note);
        let cautions = Vec::from_iter(self.cautions.iter().map(|it| format!("Caution. {it}")));
        let lines = |text: &String, across: usize| breadth(text).div_ceil(across);
        let taken = lines(&caption, 75) + cautions.iter().map(|it| lines(it, 115)).sum::<usize>();
        let mut room = PAGE_LINES.saturating_sub(taken);

        let mut floats = vec![String::new()];
        for piece in self.pieces(room.saturating_sub(FRAME_LINES).max(10)) {
            let lines = piece.rows.len() + FRAME_LINES;
            let last = floats.len() - 1;
            if lines > room && !floats[last].is_empty() {
                floats.push(piece.fitted());
                room = PAGE_LINES - 2;
            } else {
                floats[last] += &piece.fitted();
            }
            room = room.saturating_sub(lines);
        }

        let mut text = "% Needs \\usepackage{booktabs,graphicx}.\n".to_owned();
        for (index, tabulars) in floats.iter().enumerate() {
            text += "\\begin{table*}[tp]\n";
            text += &match index {
                0 => format!("\\caption{{{}}}\n\\label{{{label}}}\n", prose(&caption)),
                _ => "\\addtocounter{table}{-1}\\caption{Continued.}\n".to_owned(),
            };
            text += "\\medskip\\centering\\footnotesize\\setlength{\\tabcolsep}{3pt}\n";
            text += tabulars;
            for caution in cautions.iter().filter(|_| index == 0) {
                text += &format!("{{\\raggedright {}\\par}}\n", prose(caution));
            }
            text += "\\end{table*}\n";
            if (index + 1) % MOST_WAITING == 0 {
                text += "\\clearpage\n";
            }
        }
        text
    }

    /// Tables of at most `rows` rows and a page's width, which all begin with the first column.
    fn pieces(&self, rows: usize) -> Vec<Self> {
        // Pieces of equal length keep the totals together.
        let rows = self
            .rows
            .len()
            .div_ceil(self.rows.len().div_ceil(rows).max(1));
        let mut pieces = Vec::new();
        for block in self.blocks() {
            let mut left = self.rows.len();
            for chunk in self.rows.chunks(rows.max(1)) {
                left -= chunk.len();
                let rows = chunk
                    .iter()
                    .map(|row| [&row[..1], &row[block.clone()]].concat());
                pieces.push(Self {
                    columns: [&self.columns[..1], &self.columns[block.clone()]].concat(),
                    rows: rows.collect(),
                    totals: self.totals.saturating_sub(left),
                    ..Self::default()
                });
            }
        }
        pieces
    }

    /// The columns after the first, in runs of whole groups that fit across a page.
    fn blocks(&self) -> Vec<Range<usize>> {
        let width = |index: usize| {
            let column = &self.columns[index];
            let heading = column
                .parts
                .as_ref()
                .map_or(&column.heading, |[_, own]| own);
            let texts = self
                .rows
                .iter()
                .map(|row| &row[index].text)
                .chain([heading]);
            texts.map(|text| breadth(text)).max().unwrap_or(0) + 1
        };
        let (mut blocks, mut start, mut room) = (Vec::<Range<usize>>::new(), 1, 0);
        for group in self.columns[1..].chunk_by(|a, b| a.group() == b.group()) {
            let end = start + group.len();
            let heading = breadth(group[0].group().unwrap_or_default()) + 1;
            let wanted = heading.max((start..end).map(width).sum());
            match blocks.last_mut() {
                Some(block) if wanted <= room => block.end = end,
                _ => {
                    blocks.push(start..end);
                    room = PAGE_WIDTH.saturating_sub(width(0));
                }
            }
            room = room.saturating_sub(wanted);
            start = end;
        }
        blocks
    }

    /// A `tabular` that shrinks only if it is still too wide, as it may be on a narrower page.
    fn fitted(&self) -> String {
        format!(
            "\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n\
             \\begin{{tabular}}{}{}\\end{{tabular}}}}\\par\\medskip\n",
            self.latex_head(),
            self.latex_body()
        )
    }
}

/// A float of one column's width for the PDF file at `path`.
pub fn figure(path: &str, caption: &str, label: &str) -> String {
    format!(
        "\\begin{{figure}}[tbp]\n\\includegraphics[width=\\columnwidth]{{{path}}}\n\
         \\caption{{{}}}\n\\label{{{label}}}\n\\end{{figure}}\n",
        prose(caption)
    )
}

pub fn paragraph(heading: &str, text: &str) -> String {
    let text = textwrap::fill(&prose(text), lines_of_source());
    format!("\\begin{{sloppypar}}\n\\paragraph{{{heading}.}}\n{text}\n\\end{{sloppypar}}\n")
}

/// A line of source may end only where there is a space.
fn lines_of_source() -> textwrap::Options<'static> {
    let options = textwrap::Options::new(100).break_words(false);
    options.word_splitter(textwrap::WordSplitter::NoHyphenation)
}

/// Running text, in which a line may break inside a long label.
fn prose(text: &str) -> String {
    let (mut pieces, mut run) = (vec![String::new()], 0);
    for c in text.chars() {
        run = if c == ' ' { 0 } else { run + breadth_of(c) };
        if run > 18 {
            pieces.push(String::new());
            run = breadth_of(c);
        }
        let last = pieces.len() - 1;
        pieces[last].push(c);
    }
    Vec::from_iter(pieces.iter().map(|piece| escape(piece))).join("\\allowbreak{}")
}

/// About how many digits a text is wide.
fn breadth(text: &str) -> usize {
    text.chars().map(breadth_of).sum()
}

/// pdflatex shows the letters of most scripts by their numbers.
fn breadth_of(c: char) -> usize {
    if c.is_ascii() || spelt(c).is_some() {
        1
    } else {
        10
    }
}
