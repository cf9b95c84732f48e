//! Counts, figures, lists and labels, as sentences and charts need them.

use std::collections::BTreeSet;

/// `1 trial` or `2 trials`.
pub fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// How many decimals of a percentage mean something: two, or up to four if it is small.
fn decimals(percent: f64) -> usize {
    match percent.abs() {
        99.995.. => 0,
        0.0 | 0.0995.. => 2,
        0.00995.. => 3,
        _ => 4,
    }
}

/// A percentage, as people read it.
pub fn figure(percent: f64) -> String {
    let text = format!("{percent:.*}", decimals(percent));
    match text.parse() {
        Ok(0.0) => text.replace('-', ""),
        _ => text,
    }
}

/// Such as `-0.30 (-0.41, -0.19)`, with the decimals that the interval's width calls for. An
/// interval that has no width, or is not defined, is left out.
pub fn difference(points: f64, [low, high]: [f64; 2]) -> String {
    let [points, from, to] = signed(points, [low, high]);
    match (high - low).is_normal() {
        true => format!("{points} ({from}, {to})"),
        false => points,
    }
}

/// The three figures of a [`difference`].
pub fn signed(points: f64, [low, high]: [f64; 2]) -> [String; 3] {
    let decimals = match high - low {
        width if width.is_normal() => decimals((2.0 * width).min(1.0)),
        _ => decimals(points),
    };
    [points, low, high].map(|value| match value {
        0.0 => format!("{:.decimals$}", 0.0),
        _ => format!("{value:+.decimals$}"),
    })
}

/// `a, b and c`, cut short if it is long.
pub fn list(names: impl IntoIterator<Item = impl Into<String>>) -> String {
    let names: Vec<String> = names.into_iter().map(Into::into).collect();
    let fits = |&shown: &usize| {
        names[..shown]
            .iter()
            .map(|name| name.len() + 2)
            .sum::<usize>()
            <= 160
    };
    let shown = (2..=names.len()).take_while(fits).last().unwrap_or(1);
    match &names[..] {
        _ if shown + 1 < names.len() => format!(
            "{} and {} more",
            names[..shown].join(", "),
            names.len() - shown
        ),
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}

/// Shortens a long label. The labels of a sweep differ in their values, so first the parameters'
/// names shrink to their initials, and only then is the middle cut out.
pub fn elide(text: &str, most: usize) -> String {
    elide_all(&[text], most).concat()
}

/// Shortens labels that stand together, all in the same way. They stay whole if two would become
/// the same.
pub fn elide_all(labels: &[&str], most: usize) -> Vec<String> {
    let whole = Vec::from_iter(labels.iter().map(|label| label.to_string()));
    if labels.iter().all(|label| label.chars().count() <= most) {
        return whole;
    }
    let short = Vec::from_iter(labels.iter().map(|label| cut(&with_initials(label), most)));
    let are_distinct = BTreeSet::from_iter(&short).len() == BTreeSet::from_iter(labels).len();
    if are_distinct { short } else { whole }
}

fn with_initials(label: &str) -> String {
    let shorten = |piece: &str| match piece.split_once('=') {
        Some((key, value)) => {
            let initials = key.split('_').filter_map(|word| word.chars().next());
            format!("{}={value}", String::from_iter(initials))
        }
        None => piece.to_owned(),
    };
    label.split_inclusive(['[', ',']).map(shorten).collect()
}

fn cut(text: &str, most: usize) -> String {
    let text = Vec::from_iter(text.chars());
    match text.len().checked_sub(most) {
        None | Some(0) => String::from_iter(text),
        Some(excess) => text[..most / 3]
            .iter()
            .chain(&['…'])
            .chain(&text[most / 3 + excess + 1..])
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_has_the_digits_of_its_interval() {
        assert_eq!(difference(0.1512, [0.0912, 0.2112]), "+0.15 (+0.09, +0.21)");
        assert_eq!(
            difference(-0.0021, [-0.004, -0.0002]),
            "-0.0021 (-0.0040, -0.0002)"
        );
        assert_eq!(difference(-0.0, [f64::NAN; 2]), "0.00");
    }

    #[test]
    fn labels_that_stand_together_are_shortened_alike_and_stay_apart() {
        let labels = ["ga[mutation_rate=0.1]", "ga[mutation_rate=0.125]"];
        assert_eq!(elide_all(&labels, 22), ["ga[mr=0.1]", "ga[mr=0.125]"]);
        let labels = ["long-a-and-the-same-end", "long-b-and-the-same-end"];
        assert_eq!(elide_all(&labels, 12), labels);
    }

    #[test]
    fn a_small_error_is_not_rounded_to_the_optimum() {
        assert_eq!(
            [0.0, 0.00031, -0.0512, 0.8031, 14.0109, 312.4].map(figure),
            ["0.00", "0.0003", "-0.051", "0.80", "14.01", "312"]
        );
    }

    #[test]
    fn a_shortened_label_keeps_its_values() {
        let label = "hybrid[crossover_rate=0.9,mutation_rate=0.001]";
        assert_eq!(
            [46, 44, 12].map(|most| elide(label, most)),
            [label, "hybrid[cr=0.9,mr=0.001]", "hybr…=0.001]"]
        );
    }
}
