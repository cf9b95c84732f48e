//! The message for a misspelt name.

/// A list of more valid names than this is not given.
const MOST_LISTED: usize = 16;

/// Says that `given` is not a known `kind` of thing, and names the nearest valid one if that is
/// close. A short list is given whole.
pub fn unknown_name<'a>(
    kind: &str,
    given: &str,
    valid: impl IntoIterator<Item = &'a str>,
) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    let nearest = valid
        .iter()
        .filter_map(|name| Some((slips(given, name)?, name)))
        .min_by_key(|&(slips, _)| slips);
    let mut message = format!("unknown {kind} `{given}`");
    if let Some((_, nearest)) = nearest {
        message += &format!(": the nearest is `{nearest}`");
    }
    match valid.len() {
        0 => message + ": there are none here",
        1..=MOST_LISTED => format!("{message} (valid: {})", valid.join(", ")),
        _ => message,
    }
}

/// The number of typing slips between two names, if one could be meant for the other: at most a
/// third of the letters are wrong, or one is the other cut short.
fn slips(given: &str, name: &str) -> Option<usize> {
    let (given, name) = (given.to_lowercase(), name.to_lowercase());
    let slips = strsim::damerau_levenshtein(&given, &name);
    let shorter = given.chars().count().min(name.chars().count());
    let is_cut_short = shorter >= 4 && (name.starts_with(&given) || given.starts_with(&name));
    (3 * slips <= shorter.max(3) || is_cut_short).then_some(slips)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_close_name_is_offered() {
        let offered = |given| {
            let message = unknown_name("method", given, ["nn", "hybrid", "population", "ins"]);
            message.split('`').nth(3).map(str::to_owned)
        };
        for (given, meant) in [("hybird", "hybrid"), ("POPUL", "population"), ("nnn", "nn")] {
            assert_eq!(offered(given).as_deref(), Some(meant));
        }
        for given in ["christofides", "tabu", "lkh", ""] {
            assert_eq!(offered(given), None, "{given}");
        }
    }
}
