//! The clock, threads, free memory and files: all that differs in a browser.

pub(crate) use std::time::Instant;

/// The free memory, in bytes. Where the system does not say, a modest guess.
pub(crate) fn free_memory() -> f64 {
    const GUESS: f64 = 4e9;
    let Ok(mut system) = sysinfo::System::new() else { return GUESS };
    system.refresh_memory();
    // A batch system limits the group of this process, and not the root group.
    let own = sysinfo::get_current_pid().ok().and_then(|pid| {
        let nothing = sysinfo::ProcessRefreshKind::nothing();
        system.refresh_processes_specifics(sysinfo::ProcessesToUpdate::Some(&[pid]), false, nothing);
        system.process(pid)?.cgroup_limits()
    });
    let limits = own.into_iter().chain(system.cgroup_limits());
    let of_container =
        limits.map(|limits| limits.total_memory.saturating_sub(limits.rss)).min().unwrap_or(u64::MAX);
    match system.available_memory().min(of_container) {
        0 => GUESS,
        bytes => bytes as f64,
    }
}
