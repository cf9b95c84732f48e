//! The journal: one line for each trial, appended as it ends.
//!
//! Each process writes a file of its own and never reopens one. So writers need no locks, even on
//! NFS, and a record torn by a kill or a full disk is always the last of its file. A line is a
//! CRC-32, a space and a JSON object; the first line of a file says who wrote it.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::schema::{BoundsRecord, Header, Note, Record};
use super::{Provenance, refuse_newer};
use crate::model::Ending;

/// The version of the folder's format in which the journal last changed.
pub(super) const VERSION: u32 = 1;
/// After one flush to the disk, the next waits this long, so that short trials share it.
const SYNC_INTERVAL: Duration = Duration::from_millis(100);
/// Eight hexadecimal digits and a space.
const CHECKSUM_WIDTH: usize = 9;

pub struct Writer {
    path: PathBuf,
    /// `None` after a failed write, so that nothing follows a torn record.
    file: Mutex<Option<File>>,
    unsynced: mpsc::SyncSender<()>,
    syncer: JoinHandle<io::Result<()>>,
}

impl Writer {
    pub(super) fn create(dir: &Path, provenance: &Provenance) -> Result<Self> {
        let create = || {
            fs::create_dir_all(dir)?;
            let time: String = provenance
                .started
                .chars()
                .filter(char::is_ascii_alphanumeric)
                .collect();
            let named = tempfile::Builder::new()
                .prefix(&format!("{time}-"))
                .suffix(".jsonl")
                .make_in(dir, |path| File::create_new(path))?;
            let (mut file, path) = named.keep()?;
            file.write_all(&line(&Header {
                version: VERSION,
                writer: provenance,
            })?)?;
            // Makes the new name durable too, on systems that can open a folder.
            let _ = File::open(dir).and_then(|dir| dir.sync_all());
            io::Result::Ok((file.try_clone()?, file, path))
        };
        let (synced, file, path) =
            create().with_context(|| format!("cannot start a journal in {}", dir.display()))?;
        let (unsynced, requests) = mpsc::sync_channel(1);
        let syncer = thread::spawn(move || {
            for () in requests {
                synced.sync_data()?;
                thread::park_timeout(SYNC_INTERVAL);
            }
            Ok(())
        });
        Ok(Self {
            path,
            file: Mutex::new(Some(file)),
            unsynced,
            syncer,
        })
    }

    pub(super) fn name(&self) -> &OsStr {
        self.path.file_name().unwrap_or_default()
    }

    /// Once this returns, killing the process cannot lose the record. It reaches the disk within a
    /// tenth of a second.
    pub fn append(&self, record: &impl Serialize) -> Result<()> {
        let line = line(record)?;
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut file = slot.take().with_context(|| failure(&self.path))?;
        file.write_all(&line).with_context(|| failure(&self.path))?;
        *slot = Some(file);
        match self.unsynced.try_send(()) {
            Err(mpsc::TrySendError::Disconnected(())) => Err(anyhow::anyhow!(failure(&self.path))),
            _ => Ok(()),
        }
    }

    /// Waits until every record is on the disk.
    pub fn finish(self) -> Result<()> {
        drop(self.unsynced);
        while !self.syncer.is_finished() {
            self.syncer.thread().unpark();
            thread::sleep(Duration::from_millis(1));
        }
        self.syncer
            .join()
            .unwrap_or(Ok(()))
            .with_context(|| failure(&self.path))?;
        ensure!(
            self.path.exists(),
            "{} was removed during the run, as --fresh does: run again",
            self.path.display()
        );
        Ok(())
    }
}

fn failure(path: &Path) -> String {
    format!(
        "cannot write {} (finished trials are safe: make room, then run the same command again)",
        path.display()
    )
}

pub(super) fn line(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut line = Vec::with_capacity(1024);
    line.extend([b' '; CHECKSUM_WIDTH]);
    serde_json::to_writer(&mut line, value)?;
    let (mut front, json) = line.split_at_mut(CHECKSUM_WIDTH);
    write!(front, "{:08x}", crc32fast::hash(json))?;
    line.push(b'\n');
    Ok(line)
}

/// What a line of the journal holds.
pub enum Entry {
    Writer(Provenance),
    Trial {
        cell: String,
        trial: u32,
        seed: u32,
        ending: Ending,
    },
    Bounds(BoundsRecord),
    Note(Note),
}

/// The journal's files, oldest first.
pub(super) fn files(dir: &Path) -> Result<Vec<PathBuf>> {
    let entries = match fs::read_dir(dir) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.and_then(|entries| {
            entries
                .map(|entry| Ok(entry?.path()))
                .collect::<io::Result<Vec<_>>>()
        }),
    };
    let mut paths = entries.with_context(|| format!("cannot read {}", dir.display()))?;
    let hidden = |path: &Path| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "jsonl")
            && !hidden(path)
    });
    paths.sort();
    Ok(paths)
}

/// In bytes. A file only grows, so its size tells whether it has changed.
pub(super) fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |metadata| metadata.len())
}

/// Hands each sound line of one file to `visit`, and returns the place and the fault of each other.
pub(super) fn scan(path: &Path, mut visit: impl FnMut(Entry)) -> Result<Vec<String>> {
    let mut faults = Vec::new();
    let unreadable = || format!("cannot read {}", path.display());
    let mut reader = BufReader::with_capacity(1 << 16, File::open(path).with_context(unreadable)?);
    let mut bytes = Vec::new();
    for number in 1.. {
        bytes.clear();
        if reader
            .read_until(b'\n', &mut bytes)
            .with_context(unreadable)?
            == 0
        {
            break;
        }
        // A damaged line end joins two records, and the second may well be sound.
        let mut rest = bytes.trim_ascii();
        while !rest.is_empty() {
            let next = if sound_json(rest).is_some() {
                None
            } else {
                next_record(rest)
            };
            let (line, after) = rest.split_at(next.unwrap_or(rest.len()));
            let entry = match sound_json(line) {
                Some(json) => {
                    parse(json, path)?.ok_or_else(|| "the line is not a record".to_owned())
                }
                None => Err(damage(line, &bytes)),
            };
            match entry {
                Ok(entry) => visit(entry),
                Err(cause) => faults.push(format!("{}, line {number}: {cause}", path.display())),
            }
            rest = after;
        }
    }
    Ok(faults)
}

/// The JSON of a line whose checksum is right.
fn sound_json(line: &[u8]) -> Option<&[u8]> {
    let (checksum, json) = line.split_at_checked(CHECKSUM_WIDTH)?;
    (checksum == format!("{:08x} ", crc32fast::hash(json)).as_bytes()).then_some(json)
}

fn next_record(line: &[u8]) -> Option<usize> {
    let starts: [&[u8]; 2] = [b" {\"cell\":", b" {\"fingerprint\":"];
    let is_start = |&at: &usize| starts.iter().any(|start| line[at..].starts_with(start));
    (CHECKSUM_WIDTH..line.len())
        .find(is_start)
        .map(|space| space + 1 - CHECKSUM_WIDTH)
}

/// What is wrong with a `record` that fails its checksum, which is part or all of `line`.
fn damage(record: &[u8], line: &[u8]) -> String {
    let claimed = record
        .get(CHECKSUM_WIDTH..)
        .and_then(|json| serde_json::from_slice::<Record>(json).ok());
    match claimed {
        Some(claimed) => format!(
            "the record of {} on {}, trial {} does not match its checksum",
            claimed.method, claimed.instance, claimed.trial
        ),
        None if line.ends_with(b"\n") => "the record does not match its checksum".to_owned(),
        None => "the last record was cut short".to_owned(),
    }
}

fn parse(json: &[u8], path: &Path) -> Result<Option<Entry>> {
    if let Ok(mut record) = serde_json::from_slice::<Record>(json) {
        let (cell, trial, seed) = (
            std::mem::take(&mut record.cell).into_owned(),
            record.trial,
            record.seed,
        );
        return Ok(record.into_ending().map(|ending| Entry::Trial {
            cell,
            trial,
            seed,
            ending,
        }));
    }
    if let Ok(record) = serde_json::from_slice(json) {
        return Ok(Some(Entry::Bounds(record)));
    }
    if let Ok(note) = serde_json::from_slice(json) {
        return Ok(Some(Entry::Note(note)));
    }
    if let Ok(Header { version, writer }) =
        serde_json::from_slice::<Header<serde_json::Value>>(json)
    {
        refuse_newer(version, path)?;
        return Ok(serde_json::from_value(writer).ok().map(Entry::Writer));
    }
    Ok(None)
}
