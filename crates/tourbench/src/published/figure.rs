//! A number as a paper prints it.

use std::fmt;

use tourbench_core::formats::Grid;

use super::{Quantity, Statistic};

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
    /// Reads a figure such as `7542`, `0.51*` or `0,51 %`. A blank is `None`, and an error is the
    /// cause. Where the file does not show how `7,542` is meant, the `unit` does.
    pub(super) fn read(
        cell: &str,
        grid: &Grid,
        unit: Option<Quantity>,
    ) -> Result<Option<Self>, String> {
        // Marks such as daggers and arrows may follow a figure.
        let is_mark = |c: char| c.is_whitespace() || "*_%)]".contains(c);
        let is_sign = |c: char| !c.is_ascii() && !c.is_alphanumeric();
        let text = cell.trim_matches(is_mark);
        if BLANKS.contains(&text.to_lowercase().as_str()) {
            return Ok(None);
        }
        let text = text.trim_end_matches(|c| is_mark(c) || is_sign(c));
        let not_a_number = || {
            format!(
                "`{}` is not a number: correct it, or leave it blank",
                cell.escape_debug()
            )
        };
        let value = match (grid.number(text), unit) {
            (Ok(value), _) => value,
            (Err(_), Some(Quantity::Length)) => text.replace([',', '.'], "").parse().ok(),
            (Err(_), Some(Quantity::ErrorPct)) => {
                text.replace(',', ".").replace('−', "-").parse().ok()
            }
            (Err(_), None) => {
                return Err(format!(
                    "`{text}` may have thousands or decimals: write numbers without a separator \
                     of thousands, and with a decimal point"
                ));
            }
        };
        let value = value
            .filter(|value: &f64| value.abs() < 1e15)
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

    /// The best or the mean of some runs. A mean has two more decimals than they have, up to four.
    pub fn of_runs(runs: &[Self], statistic: Statistic) -> Option<Self> {
        let best = *runs.iter().min_by(|a, b| a.value().total_cmp(&b.value()))?;
        if statistic == Statistic::Best || runs.len() == 1 {
            return Some(best);
        }
        let mean = runs.iter().map(|run| run.value()).sum::<f64>() / runs.len() as f64;
        let decimals = best.decimals.min(2) + 2;
        Some(Self {
            digits: (mean * 10f64.powi(decimals.into())).round() as i64,
            decimals,
            unprinted: 0,
        })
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
