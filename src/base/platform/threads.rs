//! Threads other than those of rayon's shared pool, which needs no help: in a browser it works on the calling thread.

use crate::base::{Error, Result};

/// WebAssembly cannot start a thread.
const HAS_THREADS: bool = cfg!(not(target_family = "wasm"));

/// Starts `work` in the background, and does not wait for it.
#[cfg(feature = "gui")]
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) {
    std::thread::spawn(work);
}

/// Does `work` in a pool of its own, with this many threads.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if !HAS_THREADS {
        return work();
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Failed(format!("no thread could be started: {error}")))?.install(work)
}

/// Calls `work` once for each core, in a pool of one thread, and returns the first error.
///
/// In a shared pool, a solve that waits for its own parts would pick up a whole other solve, and so would any
/// job of the window.
pub(crate) fn on_each_core(work: impl Fn() -> Result<()> + Sync) -> Result<()> {
    let alone = || on_threads(1, &work);
    if !HAS_THREADS {
        return alone();
    }
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..rayon::current_num_threads()).map(|_| scope.spawn(alone)).collect();
        threads
            .into_iter()
            .try_for_each(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
