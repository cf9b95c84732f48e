//! Puts back the zeros that a spreadsheet drops from the end of a figure.
//!
//! Beside `0.0127`, a `0` is `0.0000` again. No figure gets more significant digits than the
//! longest has, and one of 1,000 or more stays as it is.

use super::Figure;

/// Papers often round lengths of this size to whole numbers, beside smaller ones with decimals.
const AS_PRINTED_FROM: f64 = 1000.0;
/// This many figures are most unlikely to have all lost a zero.
const ENOUGH_TO_TELL: usize = 3;

/// How finely some figures were printed.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    decimals: u8,
    /// The most that any has, for a table that is printed to so many significant digits.
    significant: u8,
    figures: usize,
}

impl Precision {
    pub(super) fn of(figures: impl Iterator<Item = Figure>) -> Self {
        let mut figures = Vec::from_iter(figures.filter(|it| it.digits != 0 && it.unprinted == 0));
        figures.sort_by_key(|figure| figure.decimals);
        // The upper quartile, so that the odd figure that was never rounded does not count.
        let typical = figures.get(figures.len() * 3 / 4);
        Self {
            decimals: typical.map_or(0, |figure| figure.decimals),
            significant: figures.iter().map(significant).max().unwrap_or(0),
            figures: figures.len(),
        }
    }

    /// A figure of this table with all its digits. A method's `row` may come from another source, so
    /// it has a precision of its own if it is long enough to show one.
    pub(super) fn restore(self, mut figure: Figure, row: Self) -> Figure {
        let is_telling = row.figures >= ENOUGH_TO_TELL && figure.digits != 0;
        let most = if is_telling { row } else { self };
        if figure.unprinted == 0 && figure.value().abs() < AS_PRINTED_FROM {
            while figure.decimals < most.decimals && significant(&figure) < most.significant {
                figure.digits *= 10;
                figure.decimals += 1;
            }
        }
        figure
    }
}

fn significant(figure: &Figure) -> u8 {
    let places = figure.digits.unsigned_abs().checked_ilog10();
    places.map_or(0, |places| places as u8 + 1)
}
