//! The optimal and best known lengths that a spec states.

use anyhow::{Result, ensure};
use tourbench_core::Instance;

use crate::library::catalogue;
use crate::model::InstanceEntry;
use crate::spec::InstanceSpec;

/// Puts them in place of the catalogue's, and returns a warning if one is doubtful.
pub(super) fn state(
    entry: &mut InstanceEntry,
    spec: &InstanceSpec,
    instance: &Instance,
) -> Result<Option<String>> {
    let Some(stated) = spec.optimum.or(spec.best_known) else {
        return Ok(None);
    };
    let length = in_units(stated, entry)?;
    let rounded = catalogue::identify_rounded(instance).map(|known| known.length as f64);
    let doubt = match (entry.optimum, entry.best_known) {
        (Some(known), _) if known != length => Some(format!("the catalogue's optimum is {known}")),
        (_, Some(known)) if known < length => Some(format!("a tour of length {known} is known")),
        _ if rounded == Some(stated) => {
            Some("that is the optimum for rounded distances".to_owned())
        }
        _ => None,
    };
    // To call the catalogue's own length something else changes nothing.
    if entry.known_length() != Some(length) {
        entry.optimum = spec.optimum.and(Some(length));
        entry.best_known = spec.best_known.and(Some(length));
    }
    let name = &entry.name;
    Ok(
        doubt
            .map(|doubt| format!("{name} is compared with {stated} as the spec says, but {doubt}")),
    )
}

fn in_units(length: f64, entry: &InstanceEntry) -> Result<i64> {
    ensure!(
        entry.decimals > 0 || length.fract() == 0.0,
        "{} has whole distances, so its optimum cannot be {length}",
        entry.name
    );
    Ok((length * libm::exp10(f64::from(entry.decimals))).round() as i64)
}
