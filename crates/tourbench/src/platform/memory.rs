//! How much more memory this process can use. Only Linux tells.
//!
//! Asking for the memory is not enough: under the limit of a container or a Slurm job it is
//! granted, and the process is killed when it uses it.

use std::fs::read_to_string;
use std::path::Path;

use tourbench_core::{InvalidTour, NEGLIGIBLE_MEMORY};

/// Whether `bytes` more are within every limit that is known.
pub fn has_room_for(bytes: u64) -> bool {
    bytes < NEGLIGIBLE_MEMORY || room().is_none_or(|room| bytes <= room)
}

/// Refuses a search that needs `bytes`, unless there is room for them.
pub fn require(bytes: u64) -> Result<(), InvalidTour> {
    match has_room_for(bytes) {
        true => Ok(()),
        false => Err(InvalidTour::NoMemory(bytes)),
    }
}

fn room() -> Option<u64> {
    let read = |path| read_to_string(path).unwrap_or_default();
    let (status, limits) = (read("/proc/self/status"), read("/proc/self/limits"));
    let machine = read("/proc/meminfo");
    let used = |key| kibibytes(&status, key).unwrap_or(0);
    let swap = kibibytes(&machine, "SwapFree:").unwrap_or(0);
    let rooms = [
        (number_after(&limits, "Max address space"), used("VmSize:")),
        (number_after(&limits, "Max data size"), used("VmData:")),
        (
            group_limit(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup")),
            used("VmRSS:"),
        ),
        (
            kibibytes(&machine, "MemAvailable:").map(|free| free + swap),
            0,
        ),
    ];
    rooms
        .into_iter()
        .filter_map(|(limit, used)| Some(limit?.saturating_sub(used)))
        .min()
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.split_once(key)?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

fn kibibytes(text: &str, key: &str) -> Option<u64> {
    Some(1024 * number_after(text, key)?)
}

/// The lowest limit of the process's control groups and those above them, in either version.
fn group_limit(groups: &str, root: &Path) -> Option<u64> {
    let mut limits = Vec::new();
    for line in groups.lines() {
        let (folder, file, group) = match Vec::from_iter(line.splitn(3, ':'))[..] {
            [_, "", group] => ("", "memory.max", group),
            [_, "memory", group] => ("memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = read_to_string(root.join(folder).join(group).join(file));
            limits.extend(
                limit
                    .ok()
                    .and_then(|limit| limit.trim().parse::<u64>().ok()),
            );
        }
    }
    limits.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_is_bound_by_those_above_it() {
        let root = tempfile::tempdir().unwrap();
        let files = [
            ("job/memory.max", "2000\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "3000\n"),
        ];
        for (name, limit) in files {
            crate::files::replace(&root.path().join(name), limit.as_bytes(), root.path()).unwrap();
        }
        let limit = |groups| group_limit(groups, root.path());
        assert_eq!(limit("0::/job/step\n"), Some(2000));
        assert_eq!(limit("4:memory:/unseen\n0::/\n"), Some(3000));
        assert_eq!(limit("1:cpu:/job\n0::/other\n"), None);
    }
}
