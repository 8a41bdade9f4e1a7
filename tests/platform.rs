//! Below the front ends, only `base/platform` touches the clock, threads and files, as those differ in a browser.

#![allow(clippy::unwrap_used)]

use std::path::Path;

const SYSTEM_CALLS: [&str; 11] = [
    "std::time::Instant",
    "Duration, Instant",
    "SystemTime",
    "std::thread",
    "ThreadPoolBuilder",
    "std::fs",
    "sysinfo",
    "tempfile",
    ".exists()",
    ".is_file()",
    ".is_dir()",
];
/// The platform itself, the front ends, and code that only tests run.
const EXEMPT: [&str; 9] = [
    "base/platform",
    "src/app",
    "src/cli",
    "tests.rs",
    "tests",
    "testing.rs",
    "fuzz.rs",
    "any_input.rs",
    "keys/manual.rs",
];

fn check(path: &Path) {
    if EXEMPT.iter().any(|exempt| path.ends_with(exempt)) {
        return;
    } else if path.is_dir() {
        return path.read_dir().unwrap().for_each(|entry| check(&entry.unwrap().path()));
    }
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    for call in SYSTEM_CALLS {
        assert!(!code.contains(call), "{} uses {call}; go through base::platform", path.display());
    }
}

#[test]
fn the_engine_reaches_the_system_only_through_the_platform() {
    check(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
}
