//! Helpers for the unit tests.

use proptest::test_runner::{Config, RngSeed};

/// Property tests draw the same cases on every run. To fuzz, set `MENISCUS_FUZZ` to a factor on their number.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = cases * std::env::var("MENISCUS_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(1989), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected} ± {tolerance:e}");
}

/// A preset with changes, each written as on the command line.
#[track_caller]
pub(crate) fn preset(name: &str, changes: &[&str]) -> crate::Scenario {
    crate::Scenario::preset(name).unwrap().with_assignments(changes).unwrap()
}

/// Polls until `done`. The deadline only keeps a broken test from hanging.
#[track_caller]
#[cfg(feature = "gui")]
pub(crate) fn wait_until(mut done: impl FnMut() -> bool) {
    let started = std::time::Instant::now();
    while !done() {
        assert!(started.elapsed().as_secs() < 120, "gave up waiting");
        std::thread::sleep(std::time::Duration::from_millis(3));
    }
}
