//! JSON, opened one level at a time. Numbers keep their digits, and objects their order.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::Instance;
use crate::formats::Problem;
use crate::formats::text::line_of;

/// How deep lists and objects may be nested.
const MAX_DEPTH: usize = 32;

/// The text of a valid JSON value.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) struct Json<'a>(&'a str);

/// A key of an object, and its value.
pub(in crate::formats) struct Entry<'a> {
    pub(in crate::formats) key: String,
    pub(in crate::formats) value: Json<'a>,
}

impl<'a> Json<'a> {
    pub(in crate::formats) fn parse(text: &'a str) -> Result<Self, Problem> {
        check_limits(text)?;
        match serde_json::from_str::<&RawValue>(text) {
            Ok(value) => Ok(Self(value.get())),
            Err(error) => {
                let message = error.to_string();
                let cause = message.split(" at line").next().unwrap_or_default();
                let column = error.column();
                Err(Problem::at(
                    error.line(),
                    format!(
                        "this is not valid JSON ({cause}, at character {column}): correct it, or \
                         save the data as CSV"
                    ),
                ))
            }
        }
    }

    pub(in crate::formats) fn text(self) -> &'a str {
        self.0
    }

    pub(in crate::formats) fn is_list(self) -> bool {
        self.0.starts_with('[')
    }

    pub(in crate::formats) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    /// Whether this is a list that begins with a list or an object.
    pub(super) fn is_table(self) -> bool {
        self.is_list() && self.0[1..].trim_start().starts_with(['[', '{'])
    }

    /// The items of a list. Any other value has none.
    pub(in crate::formats) fn items(self) -> Vec<Self> {
        let items: Vec<&RawValue> = serde_json::from_str(self.0).unwrap_or_default();
        items.into_iter().map(|item| Self(item.get())).collect()
    }

    /// The entries of an object. Any other value has none.
    pub(in crate::formats) fn entries(self) -> Vec<Entry<'a>> {
        let mut reader = serde_json::Deserializer::from_str(self.0);
        reader.deserialize_map(Entries).unwrap_or_default()
    }

    pub(in crate::formats) fn get(self, key: &str) -> Option<Self> {
        let mut entries = self.entries().into_iter();
        entries
            .find(|entry| entry.key == key)
            .map(|entry| entry.value)
    }

    /// The value as a table's cell would hold it.
    pub(in crate::formats) fn cell(self) -> Cow<'a, str> {
        match self.0 {
            "null" => Cow::Borrowed(""),
            text if text.starts_with('"') => {
                serde_json::from_str(text).map_or(text.into(), Cow::Owned)
            }
            text => Cow::Borrowed(text),
        }
    }
}

struct Entries;

impl<'a> Visitor<'a> for Entries {
    type Value = Vec<Entry<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        let mut entries = Vec::new();
        while let Some((key, value)) = map.next_entry::<String, &RawValue>()? {
            let value = Json(value.get());
            entries.push(Entry { key, value });
        }
        Ok(entries)
    }
}

/// A list or an object that has been opened.
struct Level {
    items: usize,
    /// The most items that one of its items has.
    widest: usize,
}

fn close(open: &mut Vec<Level>) -> Result<(), Problem> {
    let Some(Level { items, widest }) = open.pop() else {
        return Ok(());
    };
    if items > Instance::MAX_CITIES {
        return Err(Problem::too_many_rows(items));
    }
    if items.min(widest) > Instance::MAX_MATRIX_CITIES {
        return Err(Problem::matrix_too_large(items.min(widest)));
    }
    if let Some(outer) = open.last_mut() {
        outer.widest = outer.widest.max(items);
    }
    Ok(())
}

/// Refuses deep nesting and long lists in one pass that takes no memory.
fn check_limits(text: &str) -> Result<(), Problem> {
    let mut open: Vec<Level> = Vec::new();
    let mut in_string = false;
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => _ = bytes.next(),
            _ if in_string => {}
            b'[' | b'{' if open.len() == MAX_DEPTH => {
                let cause =
                    format!("the JSON is nested deeper than the limit of {MAX_DEPTH} levels");
                return Err(Problem::at(line_of(text.as_bytes(), offset), cause));
            }
            b'[' | b'{' => open.push(Level {
                items: 1,
                widest: 0,
            }),
            b',' => _ = open.last_mut().map(|level| level.items += 1),
            b']' | b'}' => close(&mut open)?,
            _ => {}
        }
    }
    Ok(())
}
