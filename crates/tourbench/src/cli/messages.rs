//! All that a command has to tell. A person gets it as text, with results on stdout and the rest on
//! stderr. A program that passes `--events=FILE` gets it there, as a line of JSON each.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write, stderr, stdout};
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use anyhow::{Context, Result};
use serde::Serialize;

use crate::render::terminal::Coloured;

/// A file, because a Rust method shares both of the standard streams with the harness.
static EVENTS: OnceLock<Mutex<File>> = OnceLock::new();

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(super) enum Message<'a> {
    Result {
        text: String,
    },
    Note {
        text: String,
    },
    Warning {
        text: &'a str,
    },
    Progress {
        done: u64,
        total: u64,
        unit: &'a str,
    },
    Failure {
        text: &'a str,
        method: &'a str,
        log: Option<String>,
    },
    Error {
        text: String,
    },
}

impl Message<'_> {
    /// For what the command can do without.
    pub(super) fn tell(&self) {
        let _ = self.write();
    }

    fn write(&self) -> io::Result<()> {
        if let Some(Ok(mut file)) = EVENTS.get().map(Mutex::lock) {
            return file.write_all((serde_json::to_string(self)? + "\n").as_bytes());
        }
        match self {
            Self::Result { text } => writeln!(stdout(), "{text}"),
            Self::Note { text } => writeln!(stderr(), "{text}"),
            Self::Warning { text } => writeln!(stderr(), "warning: {text}"),
            Self::Progress { done, total, unit } => {
                writeln!(stderr(), "progress: {done} {total} {unit}")
            }
            Self::Failure { text, .. } => writeln!(stderr(), "failed: {text}"),
            Self::Error { text } => writeln!(stderr(), "error: {text}"),
        }
    }
}

pub(super) fn send_to(path: &Path) -> Result<()> {
    let file = File::create(path).with_context(|| format!("cannot write {}", path.display()))?;
    EVENTS.get_or_init(|| Mutex::new(file));
    Ok(())
}

pub(super) fn are_events() -> bool {
    EVENTS.get().is_some()
}

/// A reader that has left, such as `head`, is no error.
pub(super) fn say(text: impl Display) -> Result<()> {
    let text = text.to_string();
    match (Message::Result { text }).write() {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written if are_events() => written.context("cannot write to the file of events"),
        written => written.context("cannot write to standard output"),
    }
}

/// Only a terminal gets the colours, and only if it has not declined them.
pub(super) fn show(text: &Coloured) -> Result<()> {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    let has_declined = !variable("NO_COLOR").is_empty() || variable("TERM") == "dumb";
    if are_events() || has_declined || !stdout().is_terminal() {
        return say(text);
    }
    writeln!(anstream::AutoStream::always(stdout()), "{}", text.0)
        .context("cannot write to standard output")
}

pub(super) fn note(text: impl Display) {
    let text = text.to_string();
    Message::Note { text }.tell();
}

pub(super) fn warn(warnings: &[String]) {
    const MOST: usize = 20;
    for text in warnings.iter().take(MOST) {
        Message::Warning { text }.tell();
    }
    if warnings.len() > MOST {
        warn(&[format!("and {} more", warnings.len() - MOST)]);
    }
}
