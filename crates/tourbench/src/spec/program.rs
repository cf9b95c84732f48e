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
}

impl Mode {
    pub fn is_plain(&self) -> bool {
        *self == Self::Plain
    }
}

pub(super) fn parse(
    program: &Node,
    directory: Option<&Node>,
    sigterm: Option<&Node>,
) -> Result<Kind> {
    let mut mode = Mode::Plain;
    if let Some(sigterm) = sigterm
        && sigterm.value("true or false", |_: &bool| true)?
    {
        if !platform::HAS_SIGTERM {
            return Err(sigterm
                .place
                .error("this system has no SIGTERM: pass the program {time_limit}"));
        }
        mode = Mode::Sigterm;
    }
    Ok(Kind::Command {
        words: words(program)?,
        directory: directory.map(Node::text).transpose()?.map(str::to_owned),
        mode,
    })
}

fn words(program: &Node) -> Result<Vec<String>> {
    if !program.is_list() {
        return Err(program.invalid("a list such as [\"./solver\", \"{instance}\", \"{tour}\"]"));
    }
    let words = program.items()?.iter();
    words.map(|word| word.text().map(str::to_owned)).collect()
}
