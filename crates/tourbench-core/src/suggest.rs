//! The message for a misspelt name.

/// Says that `given` is not a known `kind` of thing, and names the nearest valid one. A short list is given whole.
pub fn unknown_name<'a>(
    kind: &str,
    given: &str,
    valid: impl IntoIterator<Item = &'a str>,
) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    let lower = given.to_lowercase();
    let closeness = |name: &str| strsim::jaro_winkler(&lower, &name.to_lowercase());
    let nearest = valid
        .iter()
        .rev()
        .max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
    match nearest {
        None => format!("unknown {kind} `{given}`: there are none here"),
        Some(nearest) if valid.len() > 16 => {
            format!("unknown {kind} `{given}`: the nearest is `{nearest}`")
        }
        Some(nearest) => format!(
            "unknown {kind} `{given}`: the nearest is `{nearest}` (valid: {})",
            valid.join(", ")
        ),
    }
}
