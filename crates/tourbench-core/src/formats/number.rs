//! Numbers as people and spreadsheets write them.

use std::fmt;

use super::text::Item;
use super::{Problem, quote};

/// From 2⁵³ on, an `f64` no longer holds every whole number.
const EXACT_BELOW: f64 = (1u64 << 53) as f64;

/// A number from a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    pub(super) value: f64,
    /// The number itself, if it is a whole one that `value` only comes near.
    pub(super) exact: Option<i64>,
}

impl Number {
    pub(super) fn whole(whole: i64) -> Self {
        let value = whole as f64;
        let exact = (value as i128 != i128::from(whole)).then_some(whole);
        Self { value, exact }
    }

    /// Coordinates are held as `f64`, so one that would change is refused.
    pub(super) fn coordinate(self) -> Result<f64, Problem> {
        self.coordinate_on(0)
    }

    /// The same, with the line in the refusal.
    pub(super) fn coordinate_on(self, line: usize) -> Result<f64, Problem> {
        let Some(whole) = self.exact else {
            return Ok(self.value);
        };
        let cause = format!("{whole} is past the limit of 2^53 for exact coordinates");
        let remedy = "move the origin, or use a larger unit";
        Err(Problem::at(line, format!("{cause}: {remedy}")))
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self { value, exact: None }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.exact {
            Some(whole) => whole.fmt(f),
            // The shortest digits that give a large `f64` back would read as another whole number.
            None if self.value.abs() >= EXACT_BELOW => write!(f, "{:e}", self.value),
            None => self.value.fmt(f),
        }
    }
}

/// The character before a number's fraction. The other one may separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// Reads a finite number.
    pub(super) fn parse(self, text: &str) -> Option<f64> {
        let value = match text.parse::<f64>() {
            Ok(value) if self == Self::Point || !text.contains('.') => value,
            _ => self.plain_spelling(text)?.parse().ok()?,
        };
        value.is_finite().then_some(value)
    }

    /// Reads a finite number, and keeps all the digits of a whole one.
    pub(super) fn number(self, text: &str) -> Option<Number> {
        let value = self.parse(text)?;
        if value.abs() < EXACT_BELOW {
            return Some(value.into());
        }
        let spelling = self.plain_spelling(text).unwrap_or_default();
        let (digits, fraction) = spelling.split_once('.').unwrap_or((&spelling, ""));
        let whole = digits
            .parse()
            .ok()
            .filter(|_| fraction.bytes().all(|digit| digit == b'0'));
        Some(whole.map_or(value.into(), Number::whole))
    }

    /// A number as Rust spells it, unless separators stand elsewhere than between thousands.
    fn plain_spelling(self, text: &str) -> Option<String> {
        let (mark, other) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
        let text = match text
            .rsplit_once('°')
            .map(|(degrees, side)| (degrees, side.trim()))
        {
            Some((degrees, "" | "N" | "E")) => degrees.to_owned(),
            Some((degrees, "S" | "W")) => format!("-{degrees}"),
            _ => text.to_owned(),
        };
        let text = text.replace(['−', '–'], "-");
        let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
        let groups: Vec<&str> = whole
            .split([other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'])
            .collect();
        if groups.len() > 1 && !are_thousands(&groups) {
            return None;
        }
        let point = if text.contains(mark) { "." } else { "" };
        Some(format!("{}{point}{fraction}", groups.concat()))
    }

    /// Settles the mark from all the numbers of a file.
    ///
    /// `1,234` reads both ways, so some other number must show which is meant. Failing that, the
    /// only mark in the file is taken as decimal in two cases: it is a point, and points are
    /// `usual` or every number has one; or it is a comma, commas are `usual` and every number has
    /// one.
    pub(super) fn infer<'a>(
        numbers: impl Iterator<Item = Item<'a>>,
        usual: Self,
    ) -> Result<Self, Problem> {
        let mut clues = Clues::default();
        for number in numbers {
            clues.note(number)?;
        }
        if let Some(proof) = clues.proof {
            return Ok(proof.mark);
        }
        match (clues.unclear_point, clues.unclear_comma) {
            (None, None) => Ok(Self::Point),
            (Some(_), None) if usual == Self::Point || !clues.has_unmarked => Ok(Self::Point),
            (None, Some(_)) if usual == Self::Comma && !clues.has_unmarked => Ok(Self::Comma),
            (_, Some(number)) | (Some(number), None) => {
                let cause = format!(
                    "{} could have decimals or a thousands separator: \
                     save without separators, or give one number a fourth decimal",
                    quote(number.text)
                );
                Err(Problem::at(number.line, cause))
            }
        }
    }
}

fn are_thousands(groups: &[&str]) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let lead = groups[0].trim_start_matches(['-', '+']);
    (1..=3).contains(&lead.len())
        && is_digits(lead)
        && !lead.starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == 3 && is_digits(group))
}

/// What the numbers seen so far say about the decimal mark.
#[derive(Default)]
struct Clues<'a> {
    proof: Option<Proof<'a>>,
    /// The first numbers that read both ways, such as `1.234` and `1,234`.
    unclear_point: Option<Item<'a>>,
    unclear_comma: Option<Item<'a>>,
    has_unmarked: bool,
}

/// A number that reads with one mark only.
#[derive(Clone, Copy)]
struct Proof<'a> {
    mark: Mark,
    number: Item<'a>,
}

impl<'a> Clues<'a> {
    fn note(&mut self, number: Item<'a>) -> Result<(), Problem> {
        let text = number.text;
        if !text.contains(['.', ',']) {
            self.has_unmarked = true;
            return Ok(());
        }
        // Once points are proven, only a comma could contradict them, so most numbers need no
        // parsing.
        if !text.contains(',') && self.proof.is_some_and(|proof| proof.mark == Mark::Point) {
            return Ok(());
        }
        match (Mark::Point.parse(text), Mark::Comma.parse(text)) {
            (Some(_), None) => self.prove(Mark::Point, number)?,
            (None, Some(_)) => self.prove(Mark::Comma, number)?,
            (Some(_), Some(_)) if text.contains(',') => {
                _ = self.unclear_comma.get_or_insert(number)
            }
            (Some(_), Some(_)) => _ = self.unclear_point.get_or_insert(number),
            (None, None) => {}
        }
        Ok(())
    }

    fn prove(&mut self, mark: Mark, number: Item<'a>) -> Result<(), Problem> {
        let first = self.proof.get_or_insert(Proof { mark, number });
        if first.mark == mark {
            return Ok(());
        }
        let cause = format!(
            "{} and {} (line {}) use different decimal marks: use one",
            quote(number.text),
            quote(first.number.text),
            first.number.line
        );
        Err(Problem::at(number.line, cause))
    }
}

pub(super) fn not_a_number(item: Item) -> Problem {
    let cause = format!("{} is not a finite number: correct it", quote(item.text));
    Problem::at(item.line, cause)
}

/// Whether `text` is a number with either mark.
pub(super) fn is_number(text: &str) -> bool {
    // Words are turned away at once, since trying other spellings takes memory.
    !text.starts_with(char::is_alphabetic)
        && Mark::Point
            .parse(text)
            .or_else(|| Mark::Comma.parse(text))
            .is_some()
}

/// Reads a count or a city's number, also as a spreadsheet or numpy writes one: `7`, `7.0` or
/// `7.000e+00`.
pub(super) fn whole(text: &str) -> Option<i64> {
    let real = || {
        text.replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|value| value.fract() == 0.0)
    };
    text.parse()
        .ok()
        .or_else(|| real().map(|value| value as i64))
}

/// Whether the cells are 0, 1, 2, … or 1, 2, 3, ….
pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = cells.map(whole);
    let Some(Some(first @ (0 | 1))) = numbers.next() else {
        return false;
    };
    numbers
        .zip(first + 1..)
        .all(|(number, next)| number == Some(next))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn infer(numbers: &[&str], usual: Mark) -> Option<Mark> {
        Mark::infer(numbers.iter().map(|text| Item::new(1, text)), usual).ok()
    }

    #[test]
    fn spellings() {
        for text in [
            "1234.5",
            "1,234.5",
            "1 234.5",
            "1'234.5",
            "1.2345E+3",
            "+1234.50",
            "1234.5°",
        ] {
            assert_eq!(Mark::Point.parse(text), Some(1234.5), "{text}");
        }
        for text in ["−1234,5", "-1.234,5", "-1\u{a0}234,5", "-1,2345e3"] {
            assert_eq!(Mark::Comma.parse(text), Some(-1234.5), "{text}");
        }
        for text in [
            "", "nan", "inf", "1e999", "1,23", "12,34.5", "0,123", "1 2", "-", ".",
        ] {
            assert_eq!(Mark::Point.parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_mark_is_taken_only_on_evidence() {
        assert_eq!(infer(&["1,234", "5,5"], Mark::Point), Some(Mark::Comma));
        assert_eq!(infer(&["1,234", "5.5"], Mark::Comma), Some(Mark::Point));
        assert_eq!(infer(&["1.234", "7"], Mark::Point), Some(Mark::Point));
        assert_eq!(infer(&["1,234", "5,678"], Mark::Comma), Some(Mark::Comma));
        assert_eq!(infer(&["1,234", "7"], Mark::Comma), None);
        assert_eq!(infer(&["1.234", "7"], Mark::Comma), None);
        assert_eq!(infer(&["1.5", "2,5"], Mark::Point), None);
    }
}
