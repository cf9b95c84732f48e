//! How many trials, or parts of one search, run at once.

use anyhow::{Context, Result};
use rayon::prelude::*;
use tourbench_core::{Run, Threads};

use crate::platform::memory::has_room_for;

/// Does `work` on a pool of that many threads, or else on the caller's pool.
pub fn on_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let Some(threads) = threads else {
        return work();
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.context("cannot start that many threads")?
        .install(work)
}

/// Does `work` on as many of the pool's threads as can hold `bytes` each, and on one at least.
///
/// A thread keeps the memory that it has freed, so taking turns on all threads would not do.
pub fn on_threads_that_fit<T: Send>(
    bytes: u64,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let all = rayon::current_num_threads();
    let fit = |&threads: &usize| has_room_for(bytes.saturating_mul(threads as u64));
    let threads = (2..=all).rfind(fit).unwrap_or(1);
    on_threads((threads < all).then_some(threads), work)
}

/// Does `search` with a `run` that may use `count` threads. One needs no pool.
pub fn lending_threads<T: Send>(
    run: Run,
    count: usize,
    search: impl FnOnce(Run) -> T + Send,
) -> Result<T> {
    if count == 1 {
        return Ok(search(run));
    }
    let threads = Threads {
        count,
        // The tasks are few and long, so any thread should be free to take each one.
        run_all: |tasks| {
            tasks
                .into_par_iter()
                .with_max_len(1)
                .for_each(|task| task())
        },
    };
    on_threads(Some(count), || Ok(search(run.on_threads(threads))))
}
