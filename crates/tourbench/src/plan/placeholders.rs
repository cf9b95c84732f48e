//! The placeholders in a command, told apart from the braces that scripts need.
//!
//! An unknown placeholder is refused, but the braces of an inline script are left alone. A command
//! with no `{tour}` is refused too, unless it or one of its files names `result.tour`, or a results
//! folder has that command already.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use tourbench_core::unknown_name;

use crate::model::Budget;

const BUILT_IN: [&str; 7] = [
    "instance",
    "seed",
    "tour",
    "time_limit",
    "dir",
    "iterations",
    "target",
];
const SHELLS: [&str; 5] = ["sh", "bash", "dash", "ksh", "zsh"];

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(OsString),
    Placeholder(String),
}

/// A command's words, cut into text and placeholders.
pub(super) struct Template {
    pub(super) words: Vec<Vec<Piece>>,
    /// The complaint about a name in braces that is left as text, though it stands where only a
    /// placeholder would.
    pub(super) stray: Option<String>,
}

impl Template {
    pub(super) fn new(words: &[String], params: &BTreeMap<String, String>) -> Result<Self> {
        let mut names = Vec::from(BUILT_IN);
        names.extend(params.keys().map(String::as_str));
        let mut template = Self {
            words: Vec::new(),
            stray: None,
        };
        let mut is_for_shell = false;
        for word in words {
            let pieces = template.split(word, &names, is_for_shell)?;
            template.words.push(pieces);
            is_for_shell |= SHELLS.iter().any(|shell| Path::new(word).ends_with(shell));
        }
        Ok(template)
    }

    fn split(&mut self, word: &str, names: &[&str], is_for_shell: bool) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        let mut text_start = 0;
        for (open, _) in word.match_indices('{') {
            let before = &word[..open];
            let Some((name, after)) = word[open + 1..].split_once('}') else {
                break;
            };
            let key = name.to_lowercase().replace('-', "_");
            let is_word =
                !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            let complaint = || unknown_name("placeholder", name, names.iter().copied());
            if before.ends_with('$') {
                continue;
            } else if names.contains(&key.as_str()) {
                pieces.push(Piece::Text(word[text_start..open].into()));
                pieces.push(Piece::Placeholder(key));
                text_start = word.len() - after.len();
            } else if is_word && (word.len() == name.len() + 2 || is_misspelt(&key, names)) {
                bail!(complaint());
            } else if is_word && key.starts_with(char::is_alphabetic) {
                let is_in_shell_argument = is_for_shell && is_unquoted(before, after);
                if is_plain_argument(word) || is_in_shell_argument {
                    let remedy = "If the braces are meant as text, move them into a script file";
                    self.stray
                        .get_or_insert(format!("{}. {remedy}", complaint()));
                }
            }
        }
        pieces.push(Piece::Text(word[text_start..].into()));
        Ok(pieces)
    }

    pub(super) fn uses(&self, name: &str) -> bool {
        let mut pieces = self.words.iter().flatten();
        pieces.any(|piece| matches!(piece, Piece::Placeholder(used) if used == name))
    }

    /// Fails if a worker's command has a placeholder that changes from trial to trial.
    pub(super) fn check_worker(&self, params: &BTreeMap<String, String>) -> Result<()> {
        for name in BUILT_IN {
            ensure!(
                name == "dir" || params.contains_key(name) || !self.uses(name),
                "a worker is sent each trial on its input: remove `{{{name}}}`, or write `command`"
            );
        }
        Ok(())
    }

    /// Fails if a parameter or a stop rule would never reach the program.
    pub(super) fn check_uses(
        &self,
        params: &BTreeMap<String, String>,
        budget: Budget,
    ) -> Result<()> {
        for name in params.keys() {
            ensure!(
                !BUILT_IN.contains(&name.as_str()),
                "`{name}` is a built-in placeholder: rename the parameter"
            );
            ensure!(
                self.uses(name),
                "the command never gets the parameter `{name}`: add \"{{{name}}}\" to it"
            );
        }
        let Budget {
            iterations,
            evaluations,
            time: _,
            at_optimum,
            per_city: _,
        } = budget;
        ensure!(
            evaluations.is_none(),
            "a command cannot count evaluations: give it a `stop` with `time`, or make it a worker"
        );
        for (name, key, given) in [
            ("iterations", "iterations", iterations.is_some()),
            ("target", "at_optimum", at_optimum),
        ] {
            ensure!(
                self.uses(name) == given,
                "`{{{name}}}` in the command and `{key}` in `stop` go together: give both or \
                 neither"
            );
        }
        Ok(())
    }
}

fn is_misspelt(key: &str, names: &[&str]) -> bool {
    let is_near = |known: &&str| strsim::damerau_levenshtein(known, key) <= 1 + known.len() / 6;
    key.len() > 3 && names.iter().any(is_near)
}

/// Whether `word` is an option, a value or a path, and not a script.
fn is_plain_argument(word: &str) -> bool {
    !word.contains(|c: char| c.is_whitespace() || "'\"();$".contains(c))
}

/// Whether a shell would take what stands between `before` and `after` as part of an argument, and
/// not of a quoted script for another program.
fn is_unquoted(before: &str, after: &str) -> bool {
    let is_here_document = before.contains("<<");
    let own_quotes = before.strip_suffix('"').filter(|_| after.starts_with('"'));
    let mut quote = None;
    for c in own_quotes.unwrap_or(before).chars() {
        if quote == Some(c) {
            quote = None;
        } else if quote.is_none() && "'\"".contains(c) {
            quote = Some(c);
        }
    }
    quote.is_none() && !is_here_document
}

/// Fills in the parameters, and joins the text that then stands together.
pub(super) fn with_params(pieces: Vec<Piece>, params: &BTreeMap<String, String>) -> Vec<Piece> {
    let mut joined = Vec::new();
    for piece in pieces {
        let piece = match piece {
            Piece::Placeholder(name) if params.contains_key(&name) => {
                Piece::Text((&params[&name]).into())
            }
            other => other,
        };
        match (joined.last_mut(), piece) {
            (Some(Piece::Text(before)), Piece::Text(text)) => before.push(text),
            (_, piece) => joined.push(piece),
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_refused(words: &[&str]) -> bool {
        let words: Vec<String> = words.iter().map(|&word| word.to_owned()).collect();
        Template::new(&words, &BTreeMap::new()).map_or(true, |template| template.stray.is_some())
    }

    #[test]
    fn an_unknown_name_is_refused_wherever_an_argument_has_it() {
        for word in [
            "{depth}",
            "--depth={depth}",
            "{dir}/{name}.txt",
            "-t{n}",
            "a {tuor} b",
        ] {
            assert!(is_refused(&["solver", word]), "{word}");
        }
        for script in [
            "solver {instance} {depth} >{tour}",
            "echo 'a b'; solver \"{depth}\"",
        ] {
            assert!(is_refused(&["/bin/sh", "-c", script]), "{script}");
        }
    }

    #[test]
    fn the_braces_of_scripts_are_text() {
        for [program, script] in [
            ["sh", "awk '/EOF/ {exit} {print}' {instance} >\"${out}\""],
            ["bash", "printf %s {1..52} {a,b}; find . -exec rm {} +"],
            ["sh", "python3 <<END\nprint({x})\nEND"],
            ["awk", "/EOF/ {exit}"],
            ["python3", "print(f'{x}')"],
            ["grep", "[0-9]{3}"],
            ["solver", "{\"depth\":3}"],
        ] {
            assert!(!is_refused(&[program, "-c", script]), "{script}");
        }
    }
}
