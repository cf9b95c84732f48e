//! Notices an edit to a file that a Python function has imported.
//!
//! Only a run shows which files those are, so each trial is stored with their hashes. A file that has
//! changed since then joins the method's watched files, which gives it other cell keys. While none has
//! changed, the keys are as if nothing were watched.

use std::path::Path;

use anyhow::Result;

use crate::files;
use crate::model::{Source, is_own_file};
use crate::plan::Plan;
use crate::store::Folder;

pub(super) fn watch_edited(plan: &mut Plan, out: &Path) -> Result<()> {
    let mut sources = plan.experiment.methods.iter().map(|method| &method.source);
    let mut must_look = sources.any(|source| matches!(source, Source::Function { .. }))
        && Folder::open(out).is_ok();
    // The trials of an edited version may have imported further files.
    while must_look {
        must_look = false;
        for (id, versions) in Folder::preview(out, &plan.experiment)?.versions {
            let method = &mut plan.experiment.methods[id];
            for (name, stored) in versions.into_iter().filter(|(name, _)| is_own_file(name)) {
                // A function that Python has sent lies in a temporary folder, but runs in the caller's.
                let beside = files::read(&plan.programs[&id].directory.join(&name));
                let Ok(bytes) = beside.or_else(|_| files::read(Path::new(&name))) else {
                    plan.warnings.push(format!(
                        "{} imported {name}, which is not there now, so an edit would go unseen: \
                         --fresh runs its trials again",
                        method.label
                    ));
                    continue;
                };
                let now = files::digest(bytes);
                if stored.iter().any(|then| *then != now) {
                    must_look |= method.files.insert(name, now).is_none();
                }
            }
        }
    }
    Ok(())
}
