//! Downloads TSPLIB instances into the cache.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use tourbench_core::formats::{ReadOptions, read_instance};

use super::catalogue::Entry;
use crate::files;

pub const TSPLIB: &str = "http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95";
/// Many times the largest file of TSPLIB.
const LARGEST_DOWNLOAD: u64 = 64 << 20;

/// Returns the instance's place in the cache, and downloads it unless a sound copy is there. Nothing is kept whose
/// content differs from the catalogue's.
pub fn fetch(entry: &Entry, mirror: &str) -> Result<PathBuf> {
    let Entry { name, kind, .. } = entry;
    let cache = super::cache()?;
    let path = cache.join(format!("{name}.{kind}.gz"));
    if files::read(&path)
        .and_then(|bytes| check(&bytes, entry))
        .is_ok()
    {
        return Ok(path);
    }
    let url = format!("{}/{kind}/{name}.{kind}.gz", mirror.trim_end_matches('/'));
    // ring builds in a fraction of the time that rustls's default provider takes. It fails only if one is set already.
    #[allow(
        deprecated,
        reason = "it lacks post-quantum key exchange, but downloads are public and checked by content"
    )]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let download = || {
        let config = ureq::Agent::config_builder().timeout_connect(Some(Duration::from_secs(20)));
        let agent = config
            .timeout_global(Some(Duration::from_secs(300)))
            .build()
            .new_agent();
        let bytes = agent
            .get(&url)
            .call()?
            .body_mut()
            .with_config()
            .limit(LARGEST_DOWNLOAD)
            .read_to_vec()?;
        check(&bytes, entry).map(|()| bytes)
    };
    let bytes = download().map_err(|error| {
        anyhow!("cannot fetch {url}: {error}; try another server with --mirror")
    })?;
    files::replace(&path, &bytes, &cache)
        .context("set TOURBENCH_CACHE to a folder that you can write to")?;
    Ok(path)
}

fn check(bytes: &[u8], entry: &Entry) -> Result<()> {
    let same = read_instance(bytes, ReadOptions::default())
        .is_ok_and(|file| file.instance.fingerprint() == entry.fingerprint);
    ensure!(
        same,
        "its content is not TSPLIB's {}, so it was not kept",
        entry.name
    );
    Ok(())
}
