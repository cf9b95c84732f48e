//! A running worker, and the pipes to and from it. No call waits for ever, whatever the worker
//! does.

use std::ffi::OsString;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::protocol::{self, Message};
use crate::model::Usage;
use crate::run::process::{Exit, Process, WATCH_INTERVAL};
use crate::run::scratch::Scratch;
use crate::run::trial::Trial;

/// Enough for a tour of the most cities that an instance can have.
const LONGEST_LINE: u64 = 128 << 20;
/// How long a worker may take to read what it is sent.
const READING_TIME: Duration = Duration::from_secs(10);

/// Its errors are the causes of failed trials.
pub(super) struct Link {
    process: Process,
    outbox: Option<Sender<Vec<u8>>>,
    receipts: Receiver<Instant>,
    inbox: Receiver<Line>,
    /// A line that came after the moment that was waited for.
    late: Option<Line>,
    /// What the worker had used when that was last asked.
    used: Usage,
}

struct Line {
    text: String,
    at: Instant,
}

/// A message, and when it came.
pub(super) struct Heard {
    pub(super) message: Message,
    pub(super) at: Instant,
}

impl Link {
    /// Starts the worker and greets it.
    pub(super) fn open(
        words: &[OsString],
        directory: &Path,
        scratch: &Scratch,
    ) -> Result<Self, String> {
        let failed = |error| format!("it could not be started: {error}");
        let (its_input, input) = io::pipe().map_err(failed)?;
        let (output, its_output) = io::pipe().map_err(failed)?;
        let mut program = Command::new(&words[0]);
        program
            .args(&words[1..])
            .current_dir(directory)
            .stdin(its_input)
            .stdout(its_output)
            .stderr(scratch.output().map_err(failed)?);
        let process = Process::start(program, scratch)?;

        // Nothing that the worker prints by chance can hold a tag that is new and random.
        let tag = format!("tb{:016x}", RandomState::new().hash_one(0));
        let greeting = protocol::greeting(&tag);
        let log = scratch.output().map_err(failed)?;
        let (lines, inbox) = mpsc::sync_channel(16);
        thread::spawn(move || read_lines(output, &format!("{tag} "), log, &lines));
        let (outbox, messages) = mpsc::channel();
        let (sent, receipts) = mpsc::channel();
        thread::spawn(move || write_messages(input, &messages, &sent));
        let link = Self {
            process,
            outbox: Some(outbox),
            receipts,
            inbox,
            late: None,
            used: Usage::default(),
        };
        link.send(greeting)?;
        Ok(link)
    }

    /// Returns the first moment at which the worker could have all of `bytes`.
    pub(super) fn send(&self, bytes: Vec<u8>) -> Result<Instant, String> {
        if let Some(outbox) = &self.outbox {
            let _ = outbox.send(bytes);
        }
        match self.receipts.recv_timeout(READING_TIME) {
            Ok(at) => Ok(at),
            Err(RecvTimeoutError::Timeout) => Err("it does not read its input".to_owned()),
            // The worker has ended, and listening will tell how.
            Err(RecvTimeoutError::Disconnected) => Ok(Instant::now()),
        }
    }

    /// The next message, if it comes by `until`.
    pub(super) fn listen(
        &mut self,
        until: Instant,
        trial: &Trial,
        scratch: &Scratch,
    ) -> Result<Option<Heard>, String> {
        const LAST_WORDS: Duration = Duration::from_millis(500);
        loop {
            let left = until.saturating_duration_since(Instant::now());
            let has_ended = self.has_ended();
            let patience = if has_ended {
                LAST_WORDS
            } else {
                left.min(WATCH_INTERVAL)
            };
            let received = match self.late.take() {
                Some(line) => Ok(line),
                None => self.inbox.recv_timeout(patience),
            };
            trial.check(scratch)?;
            match received {
                Ok(line) if line.at > until => {
                    self.late = Some(line);
                    return Ok(None);
                }
                Ok(Line { text, at }) => {
                    let message = Message::parse(&text)?;
                    return Ok(Some(Heard { message, at }));
                }
                Err(RecvTimeoutError::Timeout) if !has_ended && left.is_zero() => return Ok(None),
                Err(RecvTimeoutError::Timeout) if !has_ended => {}
                Err(_) => {
                    let exit = self.process.wait(LAST_WORDS);
                    return Err(exit.map_or("it closed its output".to_owned(), Exit::describe));
                }
            }
        }
    }

    /// What the worker has used since the last call.
    pub(super) fn take_usage(&mut self) -> Option<Usage> {
        let now = self.process.usage()?;
        Some(std::mem::replace(&mut self.used, now).until(now))
    }

    pub(super) fn has_ended(&mut self) -> bool {
        self.process.wait(Duration::ZERO).is_some()
    }

    /// Ends the worker's input, which asks it to end.
    pub(super) fn hang_up(&mut self) {
        self.outbox = None;
    }

    pub(super) fn await_end(&mut self, until: Instant) {
        self.process
            .wait(until.saturating_duration_since(Instant::now()));
    }
}

/// Passes on what follows the tag on each line, and logs all else.
fn read_lines(
    output: impl Read,
    tag: &str,
    mut log: File,
    lines: &SyncSender<Line>,
) -> io::Result<()> {
    let mut output = BufReader::new(output);
    let mut bytes = Vec::new();
    while output
        .by_ref()
        .take(LONGEST_LINE)
        .read_until(b'\n', &mut bytes)?
        > 0
    {
        let at = Instant::now();
        let line = String::from_utf8_lossy(&bytes);
        match line.split_once(tag) {
            Some((printed, message)) => {
                log.write_all(printed.as_bytes())?;
                let text = message.to_owned();
                lines.send(Line { text, at }).map_err(io::Error::other)?;
            }
            None => log.write_all(&bytes)?,
        }
        bytes.clear();
    }
    Ok(())
}

fn write_messages(
    mut input: impl Write,
    messages: &Receiver<Vec<u8>>,
    sent: &Sender<Instant>,
) -> io::Result<()> {
    for message in messages {
        // The clock is read before the last byte, because after it the worker may take this
        // thread's processor.
        let (body, last) = message.split_at(message.len() - 1);
        input.write_all(body)?;
        let at = Instant::now();
        input.write_all(last)?;
        sent.send(at).map_err(io::Error::other)?;
    }
    Ok(())
}
