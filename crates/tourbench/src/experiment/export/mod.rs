//! Writes what only some users need, outside the results folder.

mod archive;
mod destination;
mod identity;
mod programs;

use std::path::Path;

use anyhow::{Result, ensure};

use super::Error;
use super::observer::{Observer, warn};
use super::report::warn_of_damage;
use crate::analysis::Analysis;
use crate::analysis::optima::refuse_contradictions;
use crate::report::export::{Cautions, ioh, paper, traces};
use crate::store::{Folder, Trials};

/// What [`export`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportKind {
    /// A folder with LaTeX tables, PDF figures, a paragraph on the set-up and a `main.tex`.
    Paper,
    /// A CSV file with a row for each improvement of each trial.
    Traces,
    /// A folder with the traces in IOHprofiler's format.
    Ioh,
    /// A zip of the results folder and the methods' files, without the names of users, hosts and
    /// folders.
    Archive,
}

/// What [`export`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The experiment's cautions, which the export carries too.
    pub cautions: Vec<String>,
}

/// Exports the results folder `dir` to the file or folder `out`, and changes nothing in `dir`.
///
/// It fails, having written nothing, if that would replace a file which is not an export's as it
/// was written.
pub fn export(
    dir: &Path,
    kind: ExportKind,
    out: &Path,
    observer: &dyn Observer,
) -> Result<Export, Error> {
    Folder::open(dir)
        .and_then(|folder| export_folder(&folder, kind, out, observer))
        .map_err(Error)
}

fn export_folder(
    folder: &Folder,
    kind: ExportKind,
    out: &Path,
    observer: &dyn Observer,
) -> Result<Export> {
    let trials = Trials::load(folder)?;
    warn_of_damage(observer, &trials);
    ensure!(
        trials.solved() > 0,
        "{} holds no solved trial to export: run its experiment",
        folder.path.display()
    );
    refuse_contradictions(&trials)?;
    let analysis = &Analysis::new(&trials);
    let cautions = Cautions::new(analysis);
    match kind {
        ExportKind::Paper => {
            let files = paper::files(analysis, &folder.instances(), &cautions)?;
            destination::write_folder(out, files)?;
        }
        ExportKind::Traces => destination::write_file(out, &traces::csv(analysis, &cautions))?,
        ExportKind::Ioh => {
            let (files, warnings) = ioh::files(analysis, &cautions);
            ensure!(
                files.len() > 1,
                "imported tours have no traces: export a method that was run"
            );
            warn(observer, warnings);
            destination::write_folder(out, files)?;
        }
        ExportKind::Archive => {
            destination::write_file(out, &archive::zip(folder, &trials, observer)?)?
        }
    }
    Ok(Export {
        cautions: cautions.sentences,
    })
}
