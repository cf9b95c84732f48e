//! A method and its budget, in words.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use crate::files::shell_word;
use crate::model::{Budget, FIRST_REVISION, Method, Source, is_own_file};
use crate::render::words::{count, list};

/// What it runs, with which parameters and for how long.
pub fn method(method: &Method) -> String {
    let quoted =
        |words: &[String]| Vec::from_iter(words.iter().map(|word| shell_word(word))).join(" ");
    let mut text = match &method.source {
        Source::BuiltIn {
            algorithm,
            revision: FIRST_REVISION,
        } => shell_word(algorithm),
        Source::BuiltIn {
            algorithm,
            revision,
        } => format!("{} (revision {revision})", shell_word(algorithm)),
        Source::Command { words, sigterm } => {
            quoted(words) + if *sigterm { " (until SIGTERM)" } else { "" }
        }
        Source::Worker { words } => quoted(words) + " (a worker)",
        Source::Function { reference } => shell_word(reference) + " (a Python function)",
        Source::Tours { path, .. } => {
            return format!("tours that were computed elsewhere, from {path}");
        }
    };
    for (key, value) in &method.params {
        text += &format!(", {key} = {value}");
    }
    format!("{text}; stops at {}", stops_at(method))
}

pub fn stops_at(method: &Method) -> String {
    budget((!method.is_imported()).then_some(method.budget), 1)
}

/// A budget that this many methods share, unless it is unknown.
pub fn budget(budget: Option<Budget>, methods: usize) -> String {
    let Some(
        budget @ Budget {
            iterations,
            evaluations,
            time,
            at_optimum,
            per_city,
        },
    ) = budget
    else {
        return "an unknown budget".to_owned();
    };
    let owner = if methods == 1 { "its" } else { "their" };
    let each = if per_city { " per city" } else { "" };
    let limits = [
        budget.is_open().then(|| format!("{owner} own end")),
        iterations.map(|limit| count(limit as usize, "iteration") + each),
        evaluations.map(|limit| count(limit as usize, "evaluation") + each),
        time.map(|limit| duration(limit) + each),
        at_optimum.then(|| "the optimum".to_owned()),
    ];
    Vec::from_iter(limits.into_iter().flatten()).join(" or ")
}

/// Minutes are `min`, because "1000 evaluations or 1m" could be taken for a million.
fn duration(time: Duration) -> String {
    let text = humantime::format_duration(time).to_string();
    let parts = text.split(' ').map(|part| match part.strip_suffix('m') {
        Some(minutes) => format!("{minutes}min"),
        None => part.to_owned(),
    });
    Vec::from_iter(parts).join(" ")
}

/// What a method's trials ran with, Python first. A package that changed between them has several.
pub fn versions(packages: &BTreeMap<String, BTreeSet<String>>) -> String {
    let mut packages = Vec::from_iter(packages.iter().filter(|(name, _)| !is_own_file(name)));
    packages.sort_by_key(|(name, _)| *name != "python");
    let words = packages
        .iter()
        .map(|(name, versions)| format!("{name} {}", list(*versions)));
    format!("With {}", Vec::from_iter(words).join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_reads_as_plain_words() {
        let limits = Budget {
            iterations: Some(1),
            evaluations: Some(1000),
            time: Some(Duration::from_millis(60_500)),
            ..Budget::default()
        };
        let words = "1 iteration or 1000 evaluations or 1min 500ms";
        assert_eq!(budget(Some(limits), 1), words);
    }
}
