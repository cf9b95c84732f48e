//! Numbers as people and spreadsheets write them.

use super::{Problem, quote};

/// The character before a number's fraction. The other one may separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// Reads a finite number.
    pub(super) fn parse(self, text: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point {
            ('.', ',')
        } else {
            (',', '.')
        };
        if (self == Self::Point || !text.contains(other))
            && let Ok(value) = text.parse::<f64>()
        {
            return Some(value).filter(|value| value.is_finite());
        }
        let text = text.trim_end_matches('°').replace(['−', '–'], "-");
        let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
        let groups: Vec<&str> = whole
            .split([other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'])
            .collect();
        let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let lead = groups[0].trim_start_matches(['-', '+']);
        let grouped = (1..=3).contains(&lead.len())
            && digits(lead)
            && !lead.starts_with('0')
            && groups[1..]
                .iter()
                .all(|group| group.len() == 3 && digits(group));
        if groups.len() > 1 && !grouped {
            return None;
        }
        let point = if text.contains(mark) { "." } else { "" };
        format!("{}{point}{fraction}", groups.concat())
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
    }

    /// Settles the mark from all the numbers of a file, each with its line.
    ///
    /// `1,234` reads both ways, so some other number must show which is meant. Failing that, `usual` is taken if it is
    /// the only mark in the file, and either it is a point in a file that favours points or every number has it.
    pub(super) fn infer<'a>(
        numbers: impl Iterator<Item = (usize, &'a str)>,
        usual: Self,
    ) -> Result<Self, Problem> {
        let mut proven: Option<(Self, usize, &str)> = None;
        let (mut with_point, mut with_comma, mut plain) = (None, None, false);
        for (line, text) in numbers {
            if !text.contains(['.', ',']) {
                plain = true;
                continue;
            }
            if !text.contains(',') && proven.is_some_and(|proof| proof.0 == Self::Point) {
                continue;
            }
            let mark = match (Self::Point.parse(text), Self::Comma.parse(text)) {
                (Some(_), None) => Self::Point,
                (None, Some(_)) => Self::Comma,
                (None, None) => continue,
                (Some(_), Some(_)) => {
                    if text.contains(',') {
                        &mut with_comma
                    } else {
                        &mut with_point
                    }
                    .get_or_insert((line, text));
                    continue;
                }
            };
            let (first, first_line, example) = *proven.get_or_insert((mark, line, text));
            if first != mark {
                let (text, example) = (quote(text), quote(example));
                let cause = format!(
                    "{text} and {example} (line {first_line}) use different decimal marks: use one"
                );
                return Err(Problem::at(line, cause));
            }
        }
        match (proven, with_point, with_comma) {
            (Some((mark, ..)), ..) => Ok(mark),
            (None, None, None) => Ok(Self::Point),
            (None, Some(_), None) if usual == Self::Point || !plain => Ok(Self::Point),
            (None, None, Some(_)) if usual == Self::Comma && !plain => Ok(Self::Comma),
            (None, _, Some((line, text))) | (None, Some((line, text)), None) => Err(Problem::at(
                line,
                format!(
                    "{} could have decimals or a thousands separator: save without separators, or give one number \
                     a fourth decimal",
                    quote(text)
                ),
            )),
        }
    }
}

/// Whether `text` is a number with either mark.
pub(super) fn is_number(text: &str) -> bool {
    Mark::Point
        .parse(text)
        .or_else(|| Mark::Comma.parse(text))
        .is_some()
}

/// Reads a count or a city's number, also as a spreadsheet or numpy writes one: `7`, `7.0` or `7.000e+00`.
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
        Mark::infer((1..).zip(numbers.iter().copied()), usual).ok()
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
