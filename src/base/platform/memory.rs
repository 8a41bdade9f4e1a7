//! How much memory a calculation may count on.

use std::path::Path;

/// The bytes that are taken to be free where the system does not say. It is also all that WebAssembly can address.
const GUESS: f64 = 4e9;

/// For each version of Linux's control groups: the controller as `/proc/self/cgroup` lists it, which is also its folder, the file
/// of the limit, and the entry of `memory.stat` for what is in use and cannot be reclaimed.
const CONTROL_GROUPS: [[&str; 3]; 2] =
    [["", "memory.max", "anon"], ["memory", "memory.limit_in_bytes", "total_rss"]];

/// The free memory, in bytes.
pub(crate) fn free_memory() -> f64 {
    let free = on_linux(Path::new("/"));
    #[cfg(not(any(target_os = "linux", target_family = "wasm")))]
    let free = free.or_else(|| {
        let mut system = sysinfo::System::new().ok()?;
        system.refresh_memory();
        Some(system.available_memory())
    });
    free.filter(|bytes| *bytes > 0).map_or(GUESS, |bytes| bytes as f64)
}

/// What the system under `root` has available, or less if a container or a batch system limits this process.
fn on_linux(root: &Path) -> Option<u64> {
    let read = |path: &Path| std::fs::read_to_string(root.join(path)).unwrap_or_default();
    let entry = |path: &Path, name: &str| {
        read(path).split_whitespace().skip_while(|word| *word != name).nth(1)?.parse::<u64>().ok()
    };
    let mut free = entry(Path::new("proc/meminfo"), "MemAvailable:")?.saturating_mul(1024);
    let memberships = read(Path::new("proc/self/cgroup"));
    for [controller, limit, used] in CONTROL_GROUPS {
        let own = memberships.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
            controllers.split(',').any(|listed| listed == controller).then_some(group)
        });
        // The limit of each enclosing group holds too. A container may see only the outermost, which is then its own.
        for group in Path::new(own.unwrap_or_default()).ancestors() {
            let folder = Path::new("sys/fs/cgroup").join(controller).join(group);
            if let Ok(limit) = read(&folder.join(limit)).trim().parse::<u64>() {
                free = free.min(limit.saturating_sub(entry(&folder.join("memory.stat"), used).unwrap_or(0)));
            }
        }
    }
    Some(free)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_of_the_machine_and_the_control_groups_holds() {
        let root = tempfile::tempdir().unwrap();
        let with = |files: &[(&str, &str)]| {
            for (name, text) in files {
                let path = root.path().join(name);
                std::fs::create_dir_all(path.parent().unwrap()).and(std::fs::write(path, text)).unwrap();
            }
            on_linux(root.path())
        };
        assert_eq!(with(&[]), None);
        assert_eq!(with(&[("proc/meminfo", "MemTotal: 16 kB\nMemAvailable:    8 kB\n")]), Some(8192));
        let job = [
            ("proc/self/cgroup", "4:cpu,memory:/container\n0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\n"),
        ];
        assert_eq!(with(&job), Some(4000));
        let container = [
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n"),
            ("sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 500\n"),
        ];
        assert_eq!(with(&container), Some(2500));
        assert_eq!(on_linux(Path::new("/")).is_some(), cfg!(target_os = "linux"));
    }
}
