//! Writes a table as CSV, Markdown, LaTeX or terminal text. In each, a user's text stays text.

use unicode_width::UnicodeWidthStr;

use super::table::{Cell, Table};

pub const TERMINAL_WIDTH: usize = 100;
/// Longer tables run over a page, so they are written as a `longtable`.
const ROWS_ON_A_PAGE: usize = 40;

impl Table {
    pub fn csv(&self) -> Vec<u8> {
        let header = self
            .columns
            .iter()
            .map(|column| Cell::text(&column.key))
            .collect();
        csv(header, self.rows.iter().cloned())
    }

    pub fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let cell = |cell: &Cell| match (cell.bold, cell.numeric) {
            (true, _) => format!("**{}**", markdown(&cell.text)),
            (_, true) => cell.text.clone(),
            _ => markdown(&cell.text),
        };
        let mut text = format!("**{}**\n\n", markdown(&self.title));
        text += &line(
            self.columns
                .iter()
                .map(|column| markdown(&column.heading))
                .collect(),
        );
        text += &line(
            (0..self.columns.len())
                .map(|i| if self.is_numeric(i) { "---:" } else { "---" }.into())
                .collect(),
        );
        text.extend(
            self.rows
                .iter()
                .map(|row| line(row.iter().map(cell).collect())),
        );
        if self.note.is_empty() {
            text
        } else {
            format!("{text}\n{}\n", markdown(&self.note))
        }
    }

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
        let about = latex(&format!("{}. {}", self.title, self.note));
        format!(
            "% {}\n% Needs \\usepackage{{{packages}}}.\n\\begin{{{kind}}}{{{alignment}}}\n\\toprule\n{header}\\midrule\n\
             {repeat}{body}\\bottomrule\n\\end{{{kind}}}\n",
            about.trim_end()
        )
    }

    /// Columns that do not fit go on in another block, beside the rows' names again. A `*` stands for bold.
    pub fn terminal(&self) -> String {
        let marked = |index: usize| self.rows.iter().any(|row| row[index].bold);
        let render = |index: usize| {
            let (right, blank) = (self.is_numeric(index), if marked(index) { " " } else { "" });
            // Names give way to the figures beside them. Other text, such as a cause, stays whole.
            let most = if index < 2 || right { 40 } else { usize::MAX };
            let texts = self.rows.iter().map(|row| {
                (
                    row[index].text.as_str(),
                    if row[index].bold { "*" } else { blank },
                )
            });
            let texts = [(self.columns[index].heading.as_str(), blank)]
                .into_iter()
                .chain(texts);
            let texts: Vec<String> = texts
                .map(|(text, mark)| elide(text, most).replace(char::is_control, " ") + mark)
                .collect();
            let width = texts.iter().map(|text| text.width()).max().unwrap_or(0);
            let pad = |text: &String| match " ".repeat(width - text.width()) {
                padding if right => padding + text,
                padding => text.clone() + &padding,
            };
            texts.iter().map(pad).collect::<Vec<_>>()
        };
        let join = |lines: &mut Vec<String>, column: Vec<String>| {
            lines
                .iter_mut()
                .zip(column)
                .for_each(|(line, text)| *line += &format!("  {text}"));
        };
        let mut names = render(0);
        let two_names = self.columns.len() > 2
            && !self.is_numeric(1)
            && names[0].width() + render(1)[0].width() < 50;
        if two_names {
            join(&mut names, render(1));
        }
        let (mut blocks, mut lines) = (Vec::new(), names.clone());
        for column in (1 + usize::from(two_names)..self.columns.len()).map(render) {
            if lines[0].width() + 2 + column[0].width() > TERMINAL_WIDTH {
                blocks.push(std::mem::replace(&mut lines, names.clone()));
            }
            join(&mut lines, column);
        }
        blocks.push(lines);
        let block = |lines: &Vec<String>| {
            lines
                .iter()
                .map(|line| format!("{}\n", line.trim_end()))
                .collect::<String>()
        };
        format!(
            "{}\n\n{}",
            wrap(&self.title),
            blocks.iter().map(block).collect::<Vec<_>>().join("\n")
        )
    }
}

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
pub fn csv(header: Vec<Cell>, rows: impl Iterator<Item = Vec<Cell>>) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in [header].into_iter().chain(rows) {
        let guard = |cell: Cell| match !cell.numeric
            && cell.text.starts_with(['=', '+', '-', '@', '\t', '\r'])
        {
            true => format!("'{}", cell.text),
            false => cell.text,
        };
        writer
            .write_record(row.into_iter().map(guard))
            .expect("rows have the header's width");
    }
    writer.into_inner().expect("writing to memory cannot fail")
}

fn markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => format!("\\{c}"),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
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

/// Shortens a long label. The labels of a sweep differ in their values, so first the parameters' names shrink to their
/// initials, and only then is the middle cut out.
pub fn elide(text: &str, most: usize) -> String {
    let initials = |piece: &str| match piece
        .split_once('=')
        .filter(|_| text.chars().count() > most)
    {
        Some((key, value)) => {
            format!(
                "{}={value}",
                String::from_iter(key.split('_').filter_map(|word| word.chars().next()))
            )
        }
        None => piece.to_owned(),
    };
    let text: Vec<char> = String::from_iter(text.split_inclusive(['[', ',']).map(initials))
        .chars()
        .collect();
    match text.len().checked_sub(most) {
        None | Some(0) => String::from_iter(text),
        Some(excess) => text[..most / 3]
            .iter()
            .chain(&['…'])
            .chain(&text[most / 3 + excess + 1..])
            .collect(),
    }
}

/// Breaks a paragraph into lines that fit the terminal.
pub fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= TERMINAL_WIDTH => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn awkward() -> Table {
        let row = |label| {
            vec![
                Cell::text(label),
                Cell::percent(-0.003).bold_if(label == "=1+1"),
            ]
        };
        Table::new("t", "Title", &[("method", "Method")])
            .with_columns(["@x"])
            .with_rows(["<b>a_1 & 50%</b>", "=1+1", "[a|b]"].map(row))
    }

    #[test]
    fn csv_guards_text_but_not_numbers() {
        let expected = "method,'@x\n<b>a_1 & 50%</b>,-0.0030\n'=1+1,-0.0030\n[a|b],-0.0030\n";
        assert_eq!(String::from_utf8(awkward().csv()).unwrap(), expected);
    }

    #[test]
    fn markdown_keeps_text_as_text() {
        let rows = "| &lt;b&gt;a\\_1 &amp; 50%&lt;/b&gt; | -0.0030 |\n| =1+1 | **-0.0030** |\n| \\[a\\|b\\] | -0.0030 |\n";
        assert_eq!(
            awkward().markdown(),
            format!("**Title**\n\n| Method | @x |\n| --- | ---: |\n{rows}")
        );
    }

    #[test]
    fn latex_keeps_text_as_text() {
        let text = awkward().latex();
        assert!(
            text.contains(
                "\\textless{}b\\textgreater{}a\\_1 \\& 50\\%\\textless{}/b\\textgreater{} & $-$0.0030 \\\\\n"
            )
        );
        assert!(text.contains("=1+1 & \\textbf{$-$0.0030} \\\\\n{[}a\\textbar{}b{]} &"));
    }

    #[test]
    fn a_shortened_label_keeps_its_values() {
        let label = "hybrid[crossover_rate=0.9,mutation_rate=0.001]";
        assert_eq!(
            [46, 44, 12].map(|most| elide(label, most)),
            [label, "hybrid[cr=0.9,mr=0.001]", "hybr…=0.001]"]
        );
    }

    #[test]
    fn a_wide_table_fits_the_terminal_and_loses_no_cell() {
        let names: Vec<String> = (0..30).map(|index| format!("column{index}")).collect();
        let table = Table::new("t", "Title", &[]).with_columns(names.iter().map(String::as_str));
        let text = table
            .with_rows([(1000..1030).map(Cell::number).collect()])
            .terminal();
        assert!(text.lines().all(|line| line.len() <= TERMINAL_WIDTH));
        assert!((1000..1030).all(|value| text.contains(&value.to_string())));
    }
}
