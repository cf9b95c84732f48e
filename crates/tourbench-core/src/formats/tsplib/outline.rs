//! Splits a TSPLIB file into header fields and data sections, without reading the data.

use crate::formats::text::{Item, lines};
use crate::formats::{Problem, quote};

const FIELDS: [&str; 10] = [
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "CAPACITY",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
];
const MOST_WARNINGS: usize = 10;

/// A line of the header, such as `TYPE : TSP`.
#[derive(Clone)]
pub(in crate::formats) struct Field {
    key: String,
    pub(in crate::formats) line: usize,
    /// The first word after the key, in upper case.
    pub(in crate::formats) value: String,
}

/// A keyword such as `NODE_COORD_SECTION`, and the data below it.
pub(in crate::formats) struct Section<'a> {
    pub(super) name: String,
    pub(super) line: usize,
    /// The text from just after the keyword to the end of the data. It is split only when it is
    /// read, so that a file can be refused for its header before any memory is spent on its lines.
    body: &'a str,
}

impl<'a> Section<'a> {
    /// The lines of data.
    pub(super) fn rows(&self) -> impl Iterator<Item = Item<'a>> {
        let is_data = |row: &Item| {
            row.line == 1 || !(row.text.starts_with('#') || is_unknown_field(row.text))
        };
        lines(self.body)
            .filter(is_data)
            .map(|row| Item::new(self.line + row.line - 1, row.text))
    }

    /// Every item of the data.
    pub(in crate::formats) fn items(&self) -> impl Iterator<Item = Item<'a>> {
        self.rows().flat_map(items)
    }
}

/// The items on a line of data.
pub(super) fn items(row: Item<'_>) -> impl Iterator<Item = Item<'_>> {
    row.split(|c| c.is_whitespace() || c == ';')
}

#[derive(Default)]
pub(in crate::formats) struct Outline<'a> {
    fields: Vec<Field>,
    pub(super) sections: Vec<Section<'a>>,
    pub(super) warnings: Vec<Problem>,
}

/// The word that a line starts with. Data has none.
struct Keyword<'a> {
    /// In upper case.
    word: String,
    /// What follows the word and its colon.
    rest: &'a str,
}

impl<'a> Keyword<'a> {
    fn of(line: &'a str) -> Option<Self> {
        if !line.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        let end = line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let (word, rest) = line.split_at(end.unwrap_or(line.len()));
        let word = match word.to_ascii_uppercase() {
            // TSPLIB's own linhp318 shortens this one.
            short if short == "FIXED_EDGES" => short + "_SECTION",
            word => word,
        };
        let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ':' || c == '=');
        Some(Self { word, rest })
    }
}

/// Whether a line among the data has the form of a header field.
fn is_unknown_field(line: &str) -> bool {
    line.starts_with(|c: char| c.is_ascii_alphabetic()) && line.contains(':')
}

/// Whether the text has a keyword that no plain table would start a line with.
pub(in crate::formats) fn is_tsplib(text: &str) -> bool {
    let telling = [
        "EDGE_WEIGHT_TYPE",
        "NODE_COORD_SECTION",
        "EDGE_WEIGHT_SECTION",
        "TOUR_SECTION",
        "EDGE_DATA_SECTION",
    ];
    lines(text)
        .take(1000)
        .filter_map(|row| Keyword::of(row.text))
        .any(|keyword| telling.contains(&keyword.word.as_str()))
}

impl<'a> Outline<'a> {
    pub(in crate::formats) fn parse(text: &'a str) -> Result<Self, Problem> {
        let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
        let mut outline = Self::default();
        let mut rows = lines(text).filter(|row| !row.text.starts_with('#'));
        let mut in_section = false;
        while let Some(row) = rows.next() {
            match Keyword::of(row.text) {
                Some(Keyword { word, .. }) if word == "EOF" => {
                    if let Some(more) = rows.find(|row| !row.text.eq_ignore_ascii_case("EOF")) {
                        let cause = "the file goes on after EOF: remove the rest, or that EOF";
                        return Err(Problem::at(more.line, cause));
                    }
                }
                Some(Keyword { word, rest }) if word.ends_with("_SECTION") => {
                    outline.add_section(word, row.line, rest)?;
                    in_section = true;
                }
                Some(Keyword { word, rest }) if FIELDS.contains(&word.as_str()) => {
                    outline.add_field(word, Item::new(row.line, rest))?;
                    in_section = false;
                }
                keyword => match outline.sections.last_mut() {
                    Some(section) if in_section && !is_unknown_field(row.text) => {
                        let end = offset(row.text) + row.text.len();
                        section.body = &text[offset(section.body)..end];
                    }
                    Some(_) if keyword.is_none() => {
                        let cause = "this data is outside any section: move it into one";
                        return Err(Problem::at(row.line, cause));
                    }
                    _ => outline.skip(row),
                },
            }
        }
        Ok(outline)
    }

    fn skip(&mut self, row: Item) {
        if self.warnings.len() < MOST_WARNINGS {
            let text = quote(row.text);
            let warning = format!("{text} is not a TSPLIB header, and was skipped");
            self.warnings.push(Problem::at(row.line, warning));
        }
    }

    fn add_section(&mut self, name: String, line: usize, body: &'a str) -> Result<(), Problem> {
        if let Some(first) = self.section(&name) {
            let cause = format!("{name} is also on line {}: keep one", first.line);
            return Err(Problem::at(line, cause));
        }
        self.sections.push(Section { name, line, body });
        Ok(())
    }

    fn add_field(&mut self, key: String, rest: Item) -> Result<(), Problem> {
        if key == "COMMENT" || key == "NAME" {
            return Ok(());
        }
        // Only the first word counts: one TSPLIB file has its author's name after the type.
        let word = items(rest).next().map_or("", |item| item.text);
        let value = word.trim_matches(['"', '\'']).to_ascii_uppercase();
        let line = rest.line;
        match self.field(&key) {
            Some(first) if first.value != value => {
                let cause = format!("{key} has another value on line {}: keep one", first.line);
                return Err(Problem::at(line, cause));
            }
            Some(_) => {}
            None => self.fields.push(Field { key, line, value }),
        }
        Ok(())
    }

    pub(in crate::formats) fn field(&self, key: &str) -> Option<Field> {
        self.fields.iter().find(|field| field.key == key).cloned()
    }

    pub(super) fn require(&self, key: &str, example: &str) -> Result<Field, Problem> {
        self.field(key).ok_or_else(|| {
            Problem::new(format!(
                "there is no {key}: add a line such as `{key} : {example}`"
            ))
        })
    }

    pub(super) fn section(&self, name: &str) -> Option<&Section<'a>> {
        self.sections.iter().find(|section| section.name == name)
    }

    pub(in crate::formats) fn require_section(&self, name: &str) -> Result<&Section<'a>, Problem> {
        self.section(name).ok_or_else(|| {
            Problem::new(format!("there is no {name}: put that line above the data"))
        })
    }
}
