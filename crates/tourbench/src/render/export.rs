//! Writes a table as CSV or Markdown. In both, a user's text stays text.

use super::table::{Cell, Table};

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
        if !self.note.is_empty() {
            text += &format!("\n{}\n", markdown(&self.note));
        }
        for caution in &self.cautions {
            text += &format!("\n**Caution.** {}\n", markdown(caution));
        }
        text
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

pub fn markdown(text: &str) -> String {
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
        let rows = "| &lt;b&gt;a\\_1 &amp; 50%&lt;/b&gt; | -0.0030 |\n| =1+1 | **-0.0030** |\n| \
                    \\[a\\|b\\] | -0.0030 |\n";
        assert_eq!(
            awkward().markdown(),
            format!("**Title**\n\n| Method | @x |\n| --- | ---: |\n{rows}")
        );
    }

    #[test]
    fn latex_keeps_text_as_text() {
        let text = awkward().latex();
        assert!(text.contains(
            "\\textless{}b\\textgreater{}a\\_1 \\& 50\\%\\textless{}/b\\textgreater{} & \
             $-$0.0030 \\\\\n"
        ));
        assert!(text.contains("=1+1 & \\textbf{$-$0.0030} \\\\\n{[}a\\textbar{}b{]} &"));
    }
}
