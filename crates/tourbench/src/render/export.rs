//! Writes a table as CSV or Markdown. In both, a user's text stays text.

use std::fmt::{Display, Write};
use std::time::Duration;

use super::table::{Cell, Table};

impl Table {
    pub fn csv(&self) -> Vec<u8> {
        let mut csv = Csv::new(self.columns.iter().map(|column| column.key.as_str()));
        for row in &self.rows {
            for cell in row {
                csv.cell(cell);
            }
            csv.end_row();
        }
        csv.finish()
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

/// A CSV file that is written field by field, so that a million rows need no [`Table`].
pub struct Csv {
    writer: csv::Writer<Vec<u8>>,
    field: String,
}

const IN_MEMORY: &str = "writing to memory cannot fail";

impl Csv {
    pub fn new<'a>(header: impl IntoIterator<Item = &'a str>) -> Self {
        let mut csv = Self {
            writer: csv::Writer::from_writer(Vec::new()),
            field: String::new(),
        };
        for key in header {
            csv.text(key);
        }
        csv.end_row();
        csv
    }

    /// Text that a spreadsheet would take for a formula gets an apostrophe in front.
    pub fn text(&mut self, text: &str) {
        if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
            self.unguarded(&format!("'{text}"));
        } else {
            self.unguarded(text);
        }
    }

    pub fn cell(&mut self, cell: &Cell) {
        if cell.numeric {
            self.unguarded(&cell.text);
        } else {
            self.text(&cell.text);
        }
    }

    /// The field is empty if there is no number.
    pub fn number(&mut self, number: Option<impl Display>) {
        self.field.clear();
        if let Some(number) = number {
            write!(self.field, "{number}").expect(IN_MEMORY);
        }
        self.writer.write_field(&self.field).expect(IN_MEMORY);
    }

    /// To the microsecond, as times are stored.
    pub fn seconds(&mut self, time: Option<Duration>) {
        let digits = |time: Duration| {
            std::fmt::from_fn(move |f| write!(f, "{}.{:06}", time.as_secs(), time.subsec_micros()))
        };
        self.number(time.map(digits));
    }

    pub fn end_row(&mut self) {
        let ended = self.writer.write_record(None::<&[u8]>);
        ended.expect("rows have the header's width");
    }

    pub fn finish(self) -> Vec<u8> {
        self.writer.into_inner().expect(IN_MEMORY)
    }

    fn unguarded(&mut self, field: &str) {
        self.writer.write_field(field).expect(IN_MEMORY);
    }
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
    fn csv_has_times_to_the_microsecond_and_leaves_missing_ones_empty() {
        let mut csv = Csv::new(["a", "b"]);
        csv.seconds(Some(Duration::from_nanos(61_000_042_999)));
        csv.seconds(None);
        csv.end_row();
        assert_eq!(csv.finish(), b"a,b\n61.000042,\n");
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
