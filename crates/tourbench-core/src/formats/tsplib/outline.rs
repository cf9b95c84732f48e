//! Splits a TSPLIB file into header fields and data sections, without reading the data.

use crate::formats::text::lines;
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

pub(in crate::formats) struct Section<'a> {
    pub(in crate::formats) name: String,
    pub(in crate::formats) line: usize,
    /// The lines of data, each with its number.
    pub(in crate::formats) rows: Vec<(usize, &'a str)>,
}

impl<'a> Section<'a> {
    /// Every item of the data, with its line.
    pub(in crate::formats) fn items(&self) -> impl Iterator<Item = (usize, &'a str)> {
        self.rows
            .iter()
            .flat_map(|&(line, row)| items(row).map(move |item| (line, item)))
    }
}

/// The items on a line of data.
pub(super) fn items(row: &str) -> impl Iterator<Item = &str> {
    row.split(|c: char| c.is_whitespace() || c == ';')
        .filter(|item| !item.is_empty())
}

pub(in crate::formats) struct Outline<'a> {
    /// Key, line and the first word of the value, in upper case.
    fields: Vec<(String, usize, String)>,
    pub(super) sections: Vec<Section<'a>>,
    pub(super) warnings: Vec<Problem>,
}

/// The leading word of a line in upper case, and what follows it and its colon. Data has no such word.
fn keyword(line: &str) -> Option<(String, &str)> {
    if !line.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    let (word, rest) = line.split_at(
        line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .unwrap_or(line.len()),
    );
    Some((
        word.to_ascii_uppercase(),
        rest.trim_start_matches(|c: char| c.is_whitespace() || c == ':' || c == '='),
    ))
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
        .filter_map(|(_, line)| keyword(line))
        .any(|(word, _)| telling.contains(&word.as_str()))
}

impl<'a> Outline<'a> {
    pub(in crate::formats) fn parse(text: &'a str) -> Result<Self, Problem> {
        let mut outline = Self {
            fields: Vec::new(),
            sections: Vec::new(),
            warnings: Vec::new(),
        };
        let mut lines = lines(text).filter(|(_, line)| !line.starts_with('#'));
        let mut in_section = false;
        while let Some((line, content)) = lines.next() {
            match keyword(content) {
                Some((word, _)) if word == "EOF" => {
                    let cause = "the file goes on after EOF: remove the rest, or that EOF";
                    let mut rest =
                        lines.filter(|(_, content)| !content.eq_ignore_ascii_case("EOF"));
                    return rest
                        .next()
                        .map_or(Ok(outline), |(line, _)| Err(Problem::at(line, cause)));
                }
                Some((name, rest)) if name.ends_with("_SECTION") || name == "FIXED_EDGES" => {
                    let name = if name == "FIXED_EDGES" {
                        format!("{name}_SECTION")
                    } else {
                        name
                    };
                    if let Some(first) = outline.section(&name) {
                        return Err(Problem::at(
                            line,
                            format!("{name} is also on line {}: keep one", first.line),
                        ));
                    }
                    let rows = if rest.is_empty() {
                        Vec::new()
                    } else {
                        vec![(line, rest)]
                    };
                    outline.sections.push(Section { name, line, rows });
                    in_section = true;
                }
                Some((key, value)) if FIELDS.contains(&key.as_str()) => {
                    outline.add_field(key, line, value)?;
                    in_section = false;
                }
                word => match outline.sections.last_mut() {
                    Some(section) if in_section && !(word.is_some() && content.contains(':')) => {
                        section.rows.push((line, content));
                    }
                    Some(_) if word.is_none() => {
                        return Err(Problem::at(
                            line,
                            "this data is outside any section: move it into one",
                        ));
                    }
                    _ => {
                        let warning =
                            format!("{} is not a TSPLIB header, and was skipped", quote(content));
                        outline.warnings.extend(
                            (outline.warnings.len() < 10).then(|| Problem::at(line, warning)),
                        );
                    }
                },
            }
        }
        Ok(outline)
    }

    fn add_field(&mut self, key: String, line: usize, value: &str) -> Result<(), Problem> {
        // Only the first word counts: one TSPLIB file has its author's name after the type.
        let value = items(value)
            .next()
            .unwrap_or_default()
            .trim_matches(['"', '\''])
            .to_ascii_uppercase();
        match self.field(&key) {
            _ if key == "COMMENT" || key == "NAME" => {}
            Some((first, old)) if old != value => {
                return Err(Problem::at(
                    line,
                    format!("{key} has another value on line {first}: keep one"),
                ));
            }
            Some(_) => {}
            None => self.fields.push((key, line, value)),
        }
        Ok(())
    }

    pub(in crate::formats) fn field(&self, key: &str) -> Option<(usize, String)> {
        self.fields
            .iter()
            .find(|field| field.0 == key)
            .map(|field| (field.1, field.2.clone()))
    }

    pub(super) fn require(&self, key: &str, example: &str) -> Result<(usize, String), Problem> {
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
