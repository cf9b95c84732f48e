//! The keys with which a method names an outside program.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::document::Node;
use super::methods::Kind;
use crate::platform;

/// How the harness deals with a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// It is started for each trial, and ends by itself.
    #[default]
    Plain,
    /// It is started for each trial, and sent SIGTERM at its time limit.
    Sigterm,
    /// It stays alive across trials.
    Worker,
    /// It is a Python function, which a worker calls. Its one word is `FILE:FUNCTION`.
    Python,
}

impl Mode {
    pub fn is_plain(&self) -> bool {
        *self == Self::Plain
    }

    pub fn is_worker(self) -> bool {
        matches!(self, Self::Worker | Self::Python)
    }

    /// The key of a spec that names such a program.
    pub fn key(self) -> &'static str {
        match self {
            Self::Plain | Self::Sigterm => "command",
            Self::Worker => "worker",
            Self::Python => "python",
        }
    }
}

/// `program` is the value of `command`, `worker` or `python`.
pub(super) fn parse(
    program: &Node,
    directory: Option<&Node>,
    sigterm: Option<&Node>,
) -> Result<Kind> {
    let mode = match (program.key.as_str(), sigterm) {
        ("command", Some(sigterm)) => signal_mode(sigterm)?,
        (_, Some(sigterm)) => {
            return Err(sigterm
                .place
                .error("only a command has a `sigterm`: remove it"));
        }
        ("worker", None) => Mode::Worker,
        ("python", None) => Mode::Python,
        _ => Mode::Plain,
    };
    let words = match mode {
        Mode::Python if default_label(program).is_none_or(|function| function.is_empty()) => {
            return Err(program.invalid("a file and a function, such as \"mine.py:solve\""));
        }
        Mode::Python => vec![program.name()?],
        Mode::Worker => words(program, r#"["./solver", "--quiet"]"#)?,
        _ => words(program, r#"["./solver", "{instance}", "{tour}"]"#)?,
    };
    Ok(Kind::Command {
        words,
        directory: directory.map(Node::text).transpose()?.map(str::to_owned),
        mode,
    })
}

/// A Python function is called by its name, unless it has a label.
pub(super) fn default_label(program: &Node) -> Option<String> {
    let (_file, function) = program.text().ok()?.rsplit_once(':')?;
    Some(function.trim().to_owned())
}

fn signal_mode(sigterm: &Node) -> Result<Mode> {
    if !sigterm.value("true or false", |_: &bool| true)? {
        return Ok(Mode::Plain);
    }
    if !platform::HAS_SIGTERM {
        return Err(sigterm
            .place
            .error("this system has no SIGTERM: pass the program {time_limit}"));
    }
    Ok(Mode::Sigterm)
}

fn words(program: &Node, example: &str) -> Result<Vec<String>> {
    if !program.is_list() {
        return Err(program.invalid(&format!("a list such as {example}")));
    }
    let words = program.items()?.iter();
    words.map(|word| word.text().map(str::to_owned)).collect()
}
