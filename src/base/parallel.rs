//! Spreads independent solves over the cores.

use super::{Error, Result};

/// Does `work` in a pool of its own, with this many threads.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Failed(format!("no thread could be started: {error}")))?.install(work)
}

/// Calls `work` once for each core, in a pool of one thread, and returns the first error.
///
/// In a shared pool, a solve that waits for its own parts would pick up a whole other solve, and so would any
/// job of the window.
pub(crate) fn on_each_core(work: impl Fn() -> Result<()> + Sync) -> Result<()> {
    let alone = || on_threads(1, &work);
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..rayon::current_num_threads()).map(|_| scope.spawn(alone)).collect();
        threads
            .into_iter()
            .try_for_each(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
