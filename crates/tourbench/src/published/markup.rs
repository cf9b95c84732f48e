//! The cells of a table in LaTeX or Markdown, without their markup.

use std::mem::take;

/// Commands whose first arguments are no part of the text, and how many those are.
const HIDDEN_ARGUMENTS: [(usize, &str); 3] = [
    (
        1,
        "cite citep citet citeyear ref label caption footnote tnote textsuperscript cline \
         cmidrule hhline Xhline noalign color textcolor cellcolor rowcolor colorbox \
         arrayrulecolor hspace vspace phantom rotatebox scalebox raisebox parbox href",
    ),
    (2, "rule fontsize setlength resizebox"),
    (3, "specialrule"),
];
/// Commands without arguments that print nothing of use. Any other may be a method's name.
const SILENT: &str = "bf it em bm emph rm sc sf tt tiny small large boldmath centering quad qquad dag \
                      ddag dagger ddagger ast star uparrow downarrow footnotemark";
const SILENT_ENDINGS: [&str; 9] = [
    "rule", "line", "size", "series", "shape", "space", "head", "foot", "strut",
];
const TABLES: [&str; 4] = ["tabu", "longtable", "array", "tblr"];
/// No table has a cell that spans more columns.
const WIDEST_SPAN: usize = 1000;

/// A row of a table. A cell that spans several stands in the first, and leaves the others empty.
pub(super) struct Row {
    pub(super) line: usize,
    /// Up to the last that is not empty.
    pub(super) cells: Vec<String>,
}

/// The rows of `text`, or `None` if it is neither LaTeX nor Markdown.
pub(super) fn rows(text: &str) -> Option<Vec<Row>> {
    let is_latex = text.contains('&') && text.contains(r"\\");
    let mut rows = markdown(text).or_else(|| is_latex.then(|| Latex::read(text)))?;
    for row in &mut rows {
        while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }
    rows.retain(|row| !row.cells.is_empty());
    Some(rows)
}

/// Without emphasis or the marks of mathematics, and on one line.
pub(super) fn plain(cell: &str) -> String {
    let mut text = cell.to_owned();
    for (markup, meaning) in [
        ("**", ""),
        ("$", ""),
        ("<br>", " "),
        (r"\pm", "±"),
        ("+/-", "±"),
        (r"\%", "%"),
        (r"\_", "_"),
    ] {
        text = text.replace(markup, meaning);
    }
    Vec::from_iter(text.split_whitespace()).join(" ")
}

fn markdown(text: &str) -> Option<Vec<Row>> {
    let mut rows = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let Some(inner) = line.trim().strip_prefix('|') else {
            continue;
        };
        if !inner.chars().all(|c| "|-:=+ ".contains(c)) {
            let bare = |cell: &str| plain(cell.trim().trim_matches(['_', '`']));
            rows.push(Row {
                line: index + 1,
                cells: inner.split('|').map(bare).collect(),
            });
        }
    }
    (rows.len() > 1).then_some(rows)
}

#[derive(Default)]
struct Latex<'a> {
    rest: &'a str,
    rows: Vec<Row>,
    cells: Vec<String>,
    cell: String,
    /// How many tables are open. An inner one only breaks a heading into lines.
    tables: usize,
    braces: usize,
    /// How many columns to its right, and rows above it, the current cell also covers.
    right: usize,
    above: usize,
    /// The line on which the current row's first cell ends.
    line: usize,
}

impl<'a> Latex<'a> {
    fn read(text: &'a str) -> Vec<Row> {
        let start = [r"\begin{tab", r"\begin{longtable", r"\begin{document"]
            .iter()
            .filter_map(|opening| text.find(opening))
            .min();
        let has_bare_rows = start.is_none() || text.find('&') < start;
        let mut latex = Self {
            rest: text,
            tables: usize::from(has_bare_rows && !text.contains(r"\documentclass")),
            ..Self::default()
        };
        let (mut line, mut counted) = (1, 0);
        while let Some(c) = latex.next() {
            let position = text.len() - latex.rest.len();
            line += text[counted..position].matches('\n').count();
            counted = position;
            if latex.cells.is_empty() {
                latex.line = line;
            }
            match c {
                '%' => {
                    latex.rest = &latex.rest[latex.rest.find('\n').unwrap_or(latex.rest.len())..]
                }
                '\\' => latex.command(),
                '&' if latex.tables == 1 => latex.end_cell(),
                '{' => latex.braces += 1,
                '}' => latex.braces = latex.braces.saturating_sub(1),
                '~' | '&' => latex.cell.push(' '),
                // A power stays, so that it is not misread. The mark of a footnote goes.
                '^' if !latex
                    .rest
                    .trim_start_matches(['{', '-'])
                    .starts_with(char::is_numeric) =>
                {
                    latex.argument();
                }
                c => latex.cell.push(c),
            }
        }
        if latex.tables > 0 {
            latex.end_row();
        }
        latex.rows
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    /// Takes the letters of a command's name.
    fn name(&mut self) -> &'a str {
        let end = self.rest.find(|c: char| !c.is_ascii_alphabetic());
        let (name, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        name
    }

    /// Takes a group between these brackets, if one comes next.
    fn group(&mut self, open: char, close: char) -> Option<&'a str> {
        let inner = self.rest.strip_prefix(open)?;
        let mut depth = 1;
        let (end, _) = inner.char_indices().find(|&(_, c)| {
            depth += i32::from(c == open) - i32::from(c == close);
            depth == 0
        })?;
        self.rest = &inner[end + 1..];
        Some(&inner[..end])
    }

    fn skip_options(&mut self) {
        while self.group('[', ']').is_some() {}
    }

    /// Takes an argument, and the options before it. Without braces it is one sign or command.
    fn argument(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        self.skip_options();
        self.group('(', ')');
        if let Some(group) = self.group('{', '}') {
            return group;
        }
        if self.next() == Some('\\') {
            self.name();
        }
        ""
    }

    fn command(&mut self) {
        let is_in = |list: &str, name: &str| list.split(' ').any(|word| word == name);
        match self.name() {
            "" => match self.next() {
                Some('\\') => self.line_break(),
                Some(c @ ('%' | '_' | '&' | '#' | ' ')) => self.cell.push(c),
                _ => {}
            },
            "tabularnewline" => self.line_break(),
            "begin" => self.begin(),
            "end" => self.end(),
            "multicolumn" => {
                let columns = self.argument().trim().parse().unwrap_or(1usize);
                self.right = columns.clamp(1, WIDEST_SPAN) - 1;
                self.argument();
            }
            "multirow" => {
                let upward = self.argument().trim().strip_prefix('-');
                let rows = upward.and_then(|rows| rows.parse().ok()).unwrap_or(1usize);
                self.above = rows.saturating_sub(1);
                self.argument();
                self.skip_options();
            }
            "pm" => self.cell.push('±'),
            name => {
                let hidden = HIDDEN_ARGUMENTS.iter().find(|(_, list)| is_in(list, name));
                for _ in 0..hidden.map_or(0, |&(arguments, _)| arguments) {
                    self.argument();
                }
                self.skip_options();
                let rest = self.rest.trim_start();
                let is_silent = hidden.is_some()
                    || (rest.starts_with('{') && !rest.starts_with("{}"))
                    || is_in(SILENT, name)
                    || name.starts_with("text")
                    || name.starts_with("math")
                    || SILENT_ENDINGS.iter().any(|ending| name.ends_with(ending));
                if !is_silent {
                    self.cell.push_str(name);
                }
            }
        }
    }

    fn begin(&mut self) {
        let name = self.argument();
        if TABLES.iter().any(|table| name.starts_with(table)) {
            // These have a width before the formats of their columns.
            if name.ends_with(['*', 'x']) || name == "tabulary" {
                self.argument();
            }
            self.argument();
            if self.tables == 0 {
                self.cell.clear();
                self.braces = 0;
            }
            self.tables += 1;
        }
    }

    fn end(&mut self) {
        let name = self.argument();
        if TABLES.iter().any(|table| name.starts_with(table)) {
            if self.tables == 1 {
                self.end_row();
            }
            self.tables = self.tables.saturating_sub(1);
        }
    }

    fn line_break(&mut self) {
        self.rest = self.rest.trim_start_matches('*');
        self.skip_options();
        if self.tables == 1 && self.braces == 0 {
            self.end_row();
        } else {
            self.cell.push(' ');
        }
    }

    fn end_cell(&mut self) {
        let mut text = plain(&take(&mut self.cell));
        let top = self.rows.len().checked_sub(take(&mut self.above));
        let first = top.and_then(|top| self.rows.get_mut(top)?.cells.get_mut(self.cells.len()));
        if let Some(first) = first {
            *first = take(&mut text);
        }
        self.cells.push(text);
        let width = self.cells.len() + take(&mut self.right);
        self.cells.resize(width, String::new());
    }

    fn end_row(&mut self) {
        self.end_cell();
        self.rows.push(Row {
            line: self.line,
            cells: take(&mut self.cells),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latex_is_read_as_papers_write_it() {
        let text = r"\begin{table}\caption{Ours}\resizebox{\linewidth}{!}{%
            \begin{tabular}{@{}l*{3}{r}@{}} \toprule
            \multirow{2}*{Name} & \multicolumn{2}{c}{GA~\cite[p.~3]{a}} & \ours \\ \cmidrule(lr){2-3}
            & \makecell[c]{Gap\\(\%)} & \begin{tabular}[c]{@{}c@{}}Time\\ (s)\end{tabular} \\[2pt]
            % eil51 & 1 & 2 \\
            \rowcolor{gray} & {\bf 7{,}542}$^\dagger$ &
              $1.5 \pm 0.2$ & \textcolor{red}{$10^{4}$} \\
            \multirow{-2}{*}{\textit{st70}} & 1 & \textbf{} \\ \bottomrule
            \end{tabular}} Best in bold.\end{table}";
        let shown = |row: &Row| format!("{}: {}", row.line, row.cells.join("|"));
        let expected = [
            "3: Name|GA||ours",
            "4: |Gap (%)|Time (s)",
            "6: st70|7,542|1.5 ± 0.2|10^4",
            "8: |1",
        ];
        assert_eq!(
            Vec::from_iter(rows(text).unwrap().iter().map(shown)),
            expected
        );
    }
}
