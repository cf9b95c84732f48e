//! A number as a paper prints it.

use std::fmt;

use tourbench_core::formats::Grid;

/// What papers write where they have no result.
const BLANKS: [&str; 10] = ["", "-", "--", "---", "–", "—", "−", "na", "n/a", "#n/a"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figure {
    /// The digits without the decimal mark, so that the figure is stored exactly.
    pub digits: i64,
    /// How many of them follow the mark.
    pub decimals: u8,
    /// How many of the last are zeros that an exponent stands for, as in `1.2664e5`.
    pub unprinted: u8,
}

impl Figure {
    /// Reads a cell such as `7542`, `**0.51**`, `0,51 %` or `7.1 ± 0.3`. A blank is `None`, and an
    /// error is the cause.
    pub(super) fn read(cell: &str, grid: &Grid) -> Result<Option<Self>, String> {
        let without_spread = cell.split('±').next().unwrap_or_default();
        let text = without_spread.trim_matches(|c: char| c.is_whitespace() || "*_$%†‡".contains(c));
        if BLANKS.contains(&text.to_lowercase().as_str()) {
            return Ok(None);
        }
        let not_a_number = || {
            format!(
                "`{}` is not a number: correct it, or leave it blank",
                cell.escape_debug()
            )
        };
        let value = grid.number(text).map_err(|_| {
            format!(
                "`{text}` may have thousands or decimals: write numbers without a separator of \
                 thousands, and with a decimal point"
            )
        })?;
        let value = value
            .filter(|value| value.abs() < 1e15)
            .ok_or_else(not_a_number)?;

        // Zeros at the end show how precise the figure is, unless they follow a separator of
        // thousands.
        let printed = text.rsplit_once(['.', ',']).map_or("", |(_, tail)| tail);
        let fits = |decimals: usize| format!("{value:.decimals$}").parse() == Ok(value);
        let is_fraction = fits(printed.len())
            && digits_of(&format!("{value:.0$}", printed.len())) == digits_of(text);
        let decimals = if is_fraction {
            printed.len()
        } else {
            (0..12).find(|&decimals| fits(decimals)).unwrap_or(12)
        };
        let decimals = decimals.min(17 - format!("{:.0}", value.abs()).len());
        let digits: i64 = format!("{value:.decimals$}")
            .replace('.', "")
            .parse()
            .map_err(|_| not_a_number())?;
        let unprinted = match text.split_once(['e', 'E']) {
            Some((mantissa, _)) if digits != 0 => digits_of(&digits.to_string())
                .len()
                .saturating_sub(digits_of(mantissa).len()),
            _ => 0,
        };
        Ok(Some(Self {
            digits,
            decimals: decimals as u8,
            unprinted: unprinted as u8,
        }))
    }

    pub fn value(self) -> f64 {
        self.digits as f64 / self.scale()
    }

    /// One unit of the last digit. A figure that was rounded or cut is less than this from the
    /// truth.
    pub fn resolution(self) -> f64 {
        10i64.saturating_pow(self.unprinted.into()) as f64 / self.scale()
    }

    fn scale(self) -> f64 {
        (0..self.decimals).fold(1.0, |scale, _| scale * 10.0)
    }
}

fn digits_of(text: &str) -> String {
    let digits: String = text.chars().filter(char::is_ascii_digit).collect();
    digits.trim_start_matches('0').to_owned()
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:.*}", usize::from(self.decimals), self.value())
    }
}
