//! A copy of a folder's trials under other names, which says nothing of the machines' names.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::journal::{self, Entry};
use super::schema::Header;
use super::{Access, Folder, OUTPUTS, PRIVATE, Record, cell_keys, log_name};
use crate::files;
use crate::model::{Ending, Experiment, InstanceId, Job, MethodId};
use crate::plan::PUBLISHED_FILE;

/// Rewrites the lines of a journal for the copy.
struct Rewriter<'a> {
    renamed: &'a Experiment,
    /// Each cell and its new key, by its old key.
    cells: HashMap<String, ((InstanceId, MethodId), String)>,
    by_fingerprint: HashMap<&'a str, InstanceId>,
    hosts: BTreeSet<String>,
    clean: &'a dyn Fn(&str) -> String,
    /// The trials that have ever failed, and so may have a log.
    failed: BTreeSet<Job>,
}

impl Folder {
    /// The names of the machines that have written to the journals.
    pub fn hosts(&self) -> Result<BTreeSet<String>> {
        let mut hosts = BTreeSet::new();
        for path in self.journals()? {
            journal::scan(&path, |entry| {
                if let Entry::Writer(writer) = entry {
                    hosts.insert(writer.machine.host);
                }
            })?;
        }
        Ok(hosts)
    }

    fn journals(&self) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for dir in [self.journal_dir(), self.bounds_dir(), self.notes_dir()] {
            paths.extend(journal::files(&dir)?);
        }
        Ok(paths)
    }

    /// Copies the instances, trials and logs to the new folder `path`, as those of `renamed`, which
    /// has the same cells in the same order. Machines get numbers for names, and causes and logs
    /// pass through `clean`. Damaged records, and those of other experiments, are left behind.
    pub fn copy_as(
        &self,
        path: &Path,
        renamed: &Experiment,
        clean: &dyn Fn(&str) -> String,
    ) -> Result<Self> {
        let copy = Self::claim(path, renamed, Access::Alone)?;
        let instances = self
            .experiment
            .instances
            .iter()
            .zip(renamed.instances.iter());
        let mut names = BTreeSet::from_iter(instances.map(|(old, new)| (&old.file, &new.file)));
        names.retain(|(old, _)| !old.is_empty());
        for (old, new) in names {
            let bytes = files::read(&self.path.join("instances").join(old))?;
            copy.write(&format!("instances/{new}"), &bytes)?;
        }
        copy.write_lengths()?;
        if let Some(published) = &renamed.published {
            copy.write(PUBLISHED_FILE, &published.csv(renamed)?)?;
        }

        let new_cells = renamed.cells().zip(cell_keys(renamed));
        let instances = renamed.instances.iter_enumerated();
        let mut rewriter = Rewriter {
            renamed,
            cells: cell_keys(&self.experiment)
                .into_iter()
                .zip(new_cells)
                .collect(),
            by_fingerprint: instances
                .map(|(at, it)| (it.fingerprint.as_str(), at))
                .collect(),
            hosts: self.hosts()?,
            clean,
            failed: BTreeSet::new(),
        };
        for file in self.journals()? {
            let mut lines = Vec::new();
            journal::scan(&file, |entry| lines.extend(rewriter.line(entry)))?;
            let lines = lines.into_iter().collect::<Result<Vec<_>, _>>()?;
            let name = file.strip_prefix(&self.path)?.to_string_lossy();
            copy.write(&name, &lines.concat())?;
        }
        for job in rewriter.failed {
            if let Ok(log) = fs::read(self.path.join(log_name(&self.experiment, job))) {
                let log = clean(&String::from_utf8_lossy(&log));
                copy.write(&log_name(renamed, job), log.as_bytes())?;
            }
        }
        Ok(copy)
    }

    /// The files that another machine has use for, by their paths with `/`.
    pub fn portable_files(&self) -> Result<Vec<(String, PathBuf)>> {
        let mut found = Vec::new();
        for path in self.matching("**/*")? {
            let parts = path.strip_prefix(&self.path)?.iter();
            let name = Vec::from_iter(parts.map(|part| part.to_string_lossy())).join("/");
            if path.is_file() && (!name.starts_with(PRIVATE) || name == OUTPUTS) {
                found.push((name, path));
            }
        }
        Ok(found)
    }
}

impl Rewriter<'_> {
    fn line(&mut self, entry: Entry) -> Option<std::io::Result<Vec<u8>>> {
        Some(match entry {
            Entry::Writer(mut writer) => {
                let host = &mut writer.machine.host;
                if host != "unknown" {
                    let number = self.hosts.iter().position(|known| known == host)? + 1;
                    *host = format!("machine-{number}");
                }
                let version = journal::VERSION;
                journal::line(&Header { version, writer })
            }
            Entry::Trial {
                cell,
                trial,
                seed,
                mut ending,
            } => {
                let &((instance, method), ref key) = self.cells.get(&cell)?;
                let job = Job {
                    instance,
                    method,
                    trial,
                };
                match &mut ending {
                    Ending::Failed(cause) => {
                        *cause = (self.clean)(cause);
                        self.failed.insert(job);
                    }
                    Ending::Solved(solution) => {
                        let versions = std::mem::take(&mut solution.versions).into_iter();
                        solution.versions = versions
                            .map(|(name, it)| ((self.clean)(&name), it))
                            .collect();
                    }
                }
                let mut record = Record::new(self.renamed, key, job, ending);
                // A wrong seed stays wrong, for `verify` to find.
                record.seed = seed;
                journal::line(&record)
            }
            Entry::Bounds(mut record) => {
                let &instance = self.by_fingerprint.get(record.fingerprint.as_str())?;
                record.instance = self.renamed.instances[instance].name.clone();
                journal::line(&record)
            }
            Entry::Note(mut note) => {
                note.cell = self.cells.get(&note.cell)?.1.clone();
                journal::line(&note)
            }
        })
    }
}
