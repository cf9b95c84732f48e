//! Fractional distances as whole numbers of a small unit, so that sums and move deltas stay exact.

/// No tour may be longer than this many units, which leaves room in an `i64` for sums of a few
/// tours.
pub(super) const LONGEST_TOUR: f64 = 1e18;
const MOST_DECIMALS: u32 = 40;

/// Ten to the power of `decimals`. `powi` may differ between platforms.
pub(super) fn scale(decimals: u32) -> f64 {
    (0..decimals).fold(1.0, |power, _| power * 10.0)
}

/// The most decimals with which `largest` is at most `units` units.
pub(super) fn decimals_within(largest: f64, units: f64) -> u32 {
    if largest == 0.0 {
        return 0;
    }
    (1..=MOST_DECIMALS)
        .take_while(|&decimals| largest * scale(decimals) <= units)
        .last()
        .unwrap_or(0)
}

/// The fewest decimals, up to `most`, that hold every value.
pub(super) fn decimals_needed(values: &[f64], most: u32) -> u32 {
    let (mut decimals, mut factor) = (0, 1.0);
    for &value in values {
        while decimals < most && ((value * factor).round() / factor - value).abs() > value * 1e-15 {
            decimals += 1;
            factor *= 10.0;
        }
    }
    decimals
}

/// How many of the values change by more than a thousandth when they are rounded to `decimals`.
pub(super) fn spoilt(values: &[f64], decimals: u32) -> usize {
    let factor = scale(decimals);
    values
        .iter()
        .map(|value| value * factor)
        .filter(|&units| units < 1e3 && (units.round() - units).abs() > units / 1e3)
        .count()
}

/// Writes `units` as a decimal number without trailing zeros.
pub fn format_units(units: i64, decimals: u32) -> String {
    if decimals == 0 {
        return units.to_string();
    }
    let digits = format!(
        "{:0>width$}",
        units.unsigned_abs(),
        width = decimals as usize + 1
    );
    let (whole, fraction) = digits.split_at(digits.len() - decimals as usize);
    let sign = if units < 0 { "-" } else { "" };
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_written_exactly() {
        assert_eq!(
            [(7542, 0), (400, 2), (1205, 2), (5, 3)]
                .map(|(units, decimals)| format_units(units, decimals)),
            ["7542", "4", "12.05", "0.005"]
        );
    }

    #[test]
    fn no_more_decimals_are_used_than_the_data_has() {
        assert_eq!(decimals_needed(&[1.0, 20.0], 9), 0);
        assert_eq!(decimals_needed(&[0.1, 4.35, 0.07], 9), 2);
        assert_eq!(decimals_needed(&[1.0 / 3.0], 9), 9);
    }
}
