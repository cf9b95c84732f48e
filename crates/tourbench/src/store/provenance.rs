//! Which build ran some trials, where and when.

use std::borrow::Cow;
use std::io::Read;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Build {
    pub version: String,
    pub commit: String,
    pub compiler: String,
    pub profile: String,
    /// A checksum of the running program, which also tells builds of a user's own solver apart.
    pub executable: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Machine {
    pub host: String,
    pub system: String,
    pub processor: String,
    pub threads: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Provenance {
    pub started: String,
    pub build: Build,
    pub machine: Machine,
}

impl Machine {
    /// Where the system does not name its processor, the machine's own name stands in.
    pub fn processor_name(&self) -> Option<Cow<'_, str>> {
        match (self.processor.as_str(), self.host.as_str()) {
            ("unknown", "unknown") => None,
            ("unknown", host) => Some(format!("that of {host}").into()),
            (processor, _) => Some(processor.into()),
        }
    }
}

impl Provenance {
    /// For a journal whose first line is damaged.
    pub fn unknown() -> Self {
        let unknown = || "unknown".to_owned();
        Self {
            started: unknown(),
            build: Build {
                version: unknown(),
                commit: unknown(),
                compiler: unknown(),
                profile: unknown(),
                executable: unknown(),
            },
            machine: Machine {
                host: unknown(),
                system: unknown(),
                processor: unknown(),
                threads: 0,
            },
        }
    }

    pub fn current() -> Self {
        let cpu_info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let processor = cpu_info
            .lines()
            .find_map(|line| line.strip_prefix("model name")?.split_once(':'));
        Self {
            started: humantime::format_rfc3339_millis(SystemTime::now()).to_string(),
            build: Build {
                version: env!("CARGO_PKG_VERSION").to_owned(),
                commit: env!("TOURBENCH_COMMIT").to_owned(),
                compiler: env!("TOURBENCH_COMPILER").to_owned(),
                profile: env!("TOURBENCH_PROFILE").to_owned(),
                executable: executable_checksum()
                    .map_or_else(|_| "unknown".to_owned(), |sum| format!("{sum:08x}")),
            },
            machine: Machine {
                host: gethostname::gethostname().to_string_lossy().into_owned(),
                system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
                processor: processor.map_or("unknown", |name| name.1.trim()).to_owned(),
                threads: rayon::current_num_threads(),
            },
        }
    }
}

fn executable_checksum() -> std::io::Result<u32> {
    let mut file = std::fs::File::open(std::env::current_exe()?)?;
    let (mut checksum, mut buffer) = (crc32fast::Hasher::new(), vec![0; 1 << 16]);
    while let read @ 1.. = file.read(&mut buffer)? {
        checksum.update(&buffer[..read]);
    }
    Ok(checksum.finalize())
}

impl std::fmt::Display for Build {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "{} (commit {}, executable {})",
            self.version, self.commit, self.executable
        )
    }
}
