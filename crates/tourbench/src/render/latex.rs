//! Writes a table as LaTeX, in which a user's text stays text.

use super::table::{Cell, Table};

/// Longer tables run over a page, so they are written as a `longtable`.
const ROWS_ON_A_PAGE: usize = 40;

impl Table {
    pub fn latex(&self) -> String {
        let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
        let cell = |cell: &Cell| {
            let text = if cell.numeric {
                cell.text.replace('-', "$-$")
            } else {
                latex(&cell.text)
            };
            if cell.bold {
                format!("\\textbf{{{text}}}")
            } else {
                text
            }
        };
        let long = self.rows.len() > ROWS_ON_A_PAGE;
        let (kind, packages, repeat) = if long {
            ("longtable", "booktabs,longtable", "\\endhead\n")
        } else {
            ("tabular", "booktabs", "")
        };
        let alignment: String = (0..self.columns.len())
            .map(|i| if self.is_numeric(i) { 'r' } else { 'l' })
            .collect();
        let header = line(
            self.columns
                .iter()
                .map(|column| latex(&column.heading))
                .collect(),
        );
        let body: String = self
            .rows
            .iter()
            .map(|row| line(row.iter().map(cell).collect()))
            .collect();
        // A comment would be lost on the page, so cautions are rows under the last rule.
        let caution = |caution: &String| {
            format!(
                "\\multicolumn{{{}}}{{p{{0.9\\linewidth}}}}{{\\footnotesize Caution. {}}} \\\\\n",
                self.columns.len(),
                latex(caution)
            )
        };
        let cautions: String = self.cautions.iter().map(caution).collect();
        let about = latex(&format!("{}. {}", self.title, self.note));
        format!(
            "% {}\n% Needs \\usepackage{{{packages}}}.\n\\begin{{{kind}}}{{{alignment}}}\n\
             \\toprule\n{header}\\midrule\n{repeat}{body}\\bottomrule\n\
             {cautions}\\end{{{kind}}}\n",
            about.trim_end()
        )
    }
}

fn latex(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '"' => "\\texttt{\"}".to_owned(),
        // At the start of a row, these would be read as options of the line break before it.
        '[' | ']' | '*' => format!("{{{c}}}"),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars()
        .map(escape)
        .collect::<String>()
        .replace("--", "-{}-{}")
}
