//! TOML values that know their place in the file, so that every error can name its line.

use std::fmt::Display;
use std::rc::Rc;
use std::str::FromStr;

use anyhow::{Error, Result, anyhow};
use toml::de::{DeTable, DeValue};
use tourbench_core::formats::unfence;
use tourbench_core::unknown_name;

use crate::files;
use crate::model::Word;

/// Where something was said.
#[derive(Clone, Debug)]
pub enum Place {
    Line {
        file: Rc<str>,
        line: usize,
    },
    /// In place of the spec's own words.
    CommandLine,
}

impl Place {
    pub fn error(&self, cause: impl Display) -> Error {
        match self {
            Self::Line { file, line } => anyhow!("{file}, line {line}: {cause:#}"),
            Self::CommandLine => anyhow!("{cause:#}"),
        }
    }
}

/// In lower case and with `_` for `-`.
pub(super) fn plain_key(spelling: &str) -> String {
    spelling.trim().to_lowercase().replace('-', "_")
}

#[derive(Debug)]
enum Value {
    /// A string, number or boolean. They are not told apart, so `"10"` does as well as `10`.
    Scalar(String),
    List(Vec<Node>),
    /// In the order of the file.
    Table(Vec<Node>),
}

/// A value and the key that it stands under.
#[derive(Debug)]
pub(super) struct Node {
    /// In lower case and with `_` for `-`.
    pub(super) key: String,
    /// As the user wrote it.
    pub(super) spelling: String,
    pub(super) place: Place,
    value: Value,
}

impl Node {
    pub(super) fn parse(text: &str, file: &str) -> Result<Self> {
        let file: Rc<str> = file.into();
        let retyped = retype(text);
        let unfenced = unfence(&retyped);
        let mended = [Ok(text), Ok(retyped.as_str()), unfenced.as_deref()];
        let parsed = mended
            .iter()
            .flatten()
            .find_map(|&text| Some((text, DeTable::parse(text).ok()?)));
        let Some((text, root)) = parsed else {
            let inside =
                unfence(text).map_err(|problem| anyhow!(files::locate(&file, &problem)))?;
            let error = DeTable::parse(&inside).err();
            return Err(error.map_or(anyhow!("{file} is not valid TOML"), |error| {
                syntax_error(&error, &inside, file)
            }));
        };
        let ends: Vec<usize> = text.match_indices('\n').map(|end| end.0).collect();
        let place = |offset| Place::Line {
            file: file.clone(),
            line: 1 + ends.partition_point(|&end| end < offset),
        };
        Ok(Self::convert(
            "the spec",
            &DeValue::Table(root.into_inner()),
            0,
            &place,
        ))
    }

    fn convert(key: &str, value: &DeValue, offset: usize, place: &impl Fn(usize) -> Place) -> Self {
        let value = match value {
            DeValue::String(text) => Value::Scalar(text.to_string()),
            DeValue::Integer(number) => {
                let decimal = i128::from_str_radix(number.as_str(), number.radix());
                Value::Scalar(
                    decimal.map_or_else(|_| number.to_string(), |number| number.to_string()),
                )
            }
            DeValue::Float(number) => Value::Scalar(number.as_str().to_owned()),
            DeValue::Boolean(flag) => Value::Scalar(flag.to_string()),
            DeValue::Datetime(date) => Value::Scalar(date.to_string()),
            DeValue::Array(items) => Value::List(
                items
                    .iter()
                    .map(|item| Self::convert(key, item.get_ref(), item.span().start, place))
                    .collect(),
            ),
            DeValue::Table(table) => {
                let mut entries: Vec<_> = table
                    .iter()
                    .map(|(key, value)| (key.span().start, key, value))
                    .collect();
                entries.sort_by_key(|entry| entry.0);
                let nodes = entries.iter().map(|(at, key, value)| {
                    Self::convert(key.get_ref(), value.get_ref(), *at, place)
                });
                Value::Table(nodes.collect())
            }
        };
        Self {
            key: plain_key(key),
            spelling: key.trim().to_owned(),
            place: place(offset),
            value,
        }
    }

    pub(super) fn invalid(&self, expected: &str) -> Error {
        let found = match &self.value {
            Value::Scalar(text) => format!("`{}`", text.escape_debug()),
            Value::List(_) => "a list".to_owned(),
            Value::Table(_) => "a table".to_owned(),
        };
        self.place
            .error(format!("`{}` must be {expected}, not {found}", self.key))
    }

    pub(super) fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Scalar(text) => Ok(text),
            _ => Err(self.invalid("a single value")),
        }
    }

    /// Text to call something by.
    pub(super) fn name(&self) -> Result<String> {
        let name = self.text()?.trim();
        let fit =
            !name.is_empty() && name.chars().count() <= 1000 && !name.contains(char::is_control);
        if fit {
            Ok(name.to_owned())
        } else {
            Err(self.invalid("one line of 1 to 1000 characters"))
        }
    }

    pub(super) fn path(&self) -> Result<String> {
        let path = self.text()?;
        if path.contains(char::is_control) {
            return Err(
                self.invalid("a path written with `/`, because TOML reads `\\` as an escape")
            );
        }
        Ok(path.trim().to_owned())
    }

    /// Reads a value that must also pass `valid`.
    pub(super) fn value<T: FromStr>(
        &self,
        expected: &str,
        valid: impl Fn(&T) -> bool,
    ) -> Result<T> {
        let text = self
            .text()
            .map_err(|_| self.invalid(expected))?
            .trim()
            .to_lowercase();
        let plain = || {
            text.parse::<f64>()
                .ok()
                .filter(|number| number.abs() < 1e15)?
                .to_string()
                .parse()
                .ok()
        };
        text.parse()
            .ok()
            .or_else(plain)
            .filter(valid)
            .ok_or_else(|| self.invalid(expected))
    }

    pub(super) fn choice<T: Copy>(&self, options: &[(&str, T)]) -> Result<T> {
        let text = self.text()?.trim();
        let found = options
            .iter()
            .find(|option| option.0.eq_ignore_ascii_case(text))
            .map(|option| option.1);
        found.ok_or_else(|| {
            self.place.error(unknown_name(
                &self.key,
                text,
                options.iter().map(|option| option.0),
            ))
        })
    }

    pub(super) fn word<T: Word>(&self) -> Result<T> {
        self.choice(T::WORDS)
    }

    pub(super) fn flag(&self) -> Result<bool> {
        self.value("true or false", |_| true)
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.value, Value::List(_))
    }

    pub(super) fn is_table(&self) -> bool {
        matches!(self.value, Value::Table(_))
    }

    /// The items of a list that is not empty. Any other value is a list of one.
    pub(super) fn items(&self) -> Result<&[Self]> {
        match &self.value {
            Value::List(items) if items.is_empty() => Err(self
                .place
                .error(format!("`{}` is empty: add an item", self.key))),
            Value::List(items) => Ok(items),
            _ => Ok(std::slice::from_ref(self)),
        }
    }

    pub(super) fn entries(&self) -> Result<&[Self]> {
        let Value::Table(entries) = &self.value else {
            return Err(self.invalid("a table such as `{ key = value }`"));
        };
        match entries
            .iter()
            .enumerate()
            .find(|(index, entry)| entries[..*index].iter().any(|old| old.key == entry.key))
        {
            Some((_, twice)) => Err(twice
                .place
                .error(format!("`{}` is set twice: keep one", twice.key))),
            None => Ok(entries),
        }
    }

    /// The values of `keys` in a table that has no other keys.
    pub(super) fn fields<const N: usize>(&self, keys: [&str; N]) -> Result<[Option<&Self>; N]> {
        let entries = self.entries()?;
        match entries
            .iter()
            .find(|entry| !keys.contains(&entry.key.as_str()))
        {
            Some(unknown) => Err(unknown.place.error(unknown_name("key", &unknown.key, keys))),
            None => Ok(keys.map(|key| entries.iter().find(|entry| entry.key == key))),
        }
    }
}

/// Undoes what word processors and habits from other languages do to TOML. It is tried only on text
/// that does not parse as it stands, and leaves strings and comments alone.
fn retype(text: &str) -> String {
    let straight = if text.contains('"') {
        text.to_owned()
    } else {
        text.replace(['“', '”', '„'], "\"")
    };
    let words = [
        ("True", "true"),
        ("TRUE", "true"),
        ("False", "false"),
        ("FALSE", "false"),
        ("\u{a0}", " "),
    ];
    let (mut mended, mut rest) = (String::new(), straight.as_str());
    while !rest.is_empty() {
        let (taken, written) = match words.iter().find(|(typed, _)| rest.starts_with(typed)) {
            Some(&word) => word,
            None => (next_piece(rest), next_piece(rest)),
        };
        mended += written;
        rest = &rest[taken.len()..];
    }
    mended
}

/// The string or the comment that `text` begins with, or else its first character.
fn next_piece(text: &str) -> &str {
    let openings = ["\"\"\"", "'''", "\"", "'", "#"];
    let Some(open) = openings.into_iter().find(|open| text.starts_with(open)) else {
        return &text[..text.ceil_char_boundary(1)];
    };
    let close = if open == "#" { "\n" } else { open };
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(open.len()) {
        if !is_escaped && text[at..].starts_with(close) {
            return &text[..at + close.len()];
        }
        is_escaped = !is_escaped && c == '\\' && open.starts_with('"');
    }
    text
}

fn syntax_error(error: &toml::de::Error, text: &str, file: Rc<str>) -> Error {
    let line = text
        .bytes()
        .take(error.span().map_or(0, |span| span.start))
        .filter(|&byte| byte == b'\n')
        .count();
    let content = text.lines().nth(line).unwrap_or_default();
    let decimal_comma = content
        .as_bytes()
        .windows(3)
        .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit());
    let remedy = match content {
        _ if content.contains('\\') => "write paths with `/`",
        _ if content.contains(['“', '”', '‘', '’']) => "use straight quotation marks",
        _ if decimal_comma => "write numbers with a decimal point and no separators",
        _ => "write `key = value` with text in quotation marks, and start comments with `#`",
    };
    Place::Line {
        file,
        line: line + 1,
    }
    .error(format!(
        "this is not valid TOML ({}): {remedy}",
        error.message().trim()
    ))
}
