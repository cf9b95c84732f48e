//! `audit`.

use anyhow::Result;

use super::Status;
use super::args::AuditArgs;
use super::console::Console;
use super::messages::{say, warn};

pub(super) fn audit(args: &AuditArgs) -> Result<Status> {
    let audit = crate::audit::audit(&args.table, args.unit, args.statistic, &Console::default())?;
    if args.json {
        warn(&Vec::from_iter(
            audit
                .skipped
                .iter()
                .map(|reason| format!("skipped {reason}")),
        ));
        say(serde_json::to_string_pretty(&audit)?)?;
    } else {
        say(&audit)?;
    }
    Ok(Status::failed_if(audit.has_impossible_cell()))
}
