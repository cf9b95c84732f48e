//! The keys with which a method names an outside program.

use anyhow::Result;

use super::document::Node;
use crate::model::Source;
use crate::platform;

/// `program` is the value of `command`, `worker` or `python`.
pub(super) fn parse(program: &Node, sigterm: Option<&Node>) -> Result<Source> {
    match (program.key.as_str(), sigterm) {
        ("command", _) => Ok(Source::Command {
            sigterm: sigterm.map_or(Ok(false), wants_sigterm)?,
            words: words(program, r#"["./solver", "{instance}", "{tour}"]"#)?,
        }),
        (_, Some(sigterm)) => Err(sigterm
            .place
            .error("only a command has a `sigterm`: remove it")),
        ("worker", None) => Ok(Source::Worker {
            words: words(program, r#"["./solver", "--quiet"]"#)?,
        }),
        _ if default_label(program).is_none_or(|function| function.is_empty()) => {
            Err(program.invalid("a file and a function, such as \"mine.py:solve\""))
        }
        _ => Ok(Source::Function {
            reference: program.name()?,
        }),
    }
}

/// A Python function is called by its name, unless it has a label.
pub(super) fn default_label(program: &Node) -> Option<String> {
    let (_file, function) = program.text().ok()?.rsplit_once(':')?;
    Some(function.trim().to_owned())
}

fn wants_sigterm(sigterm: &Node) -> Result<bool> {
    let remedy = "this system has no SIGTERM: pass the program {time_limit}";
    match sigterm.flag()? {
        true if !platform::HAS_SIGTERM => Err(sigterm.place.error(remedy)),
        wanted => Ok(wanted),
    }
}

fn words(program: &Node, example: &str) -> Result<Vec<String>> {
    if !program.is_list() {
        return Err(program.invalid(&format!("a list such as {example}")));
    }
    let words = program.items()?.iter();
    words.map(|word| word.text().map(str::to_owned)).collect()
}
