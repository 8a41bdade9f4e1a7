//! Time steps and grids that follow faint, brief and far-travelling motion.

use std::f64::consts::TAU;

use meniscus::Evolution;

use super::{assert_close, assert_warns, scenario};

fn ideal(changes: &[&str]) -> Evolution {
    let evolution =
        meniscus::evolve(&scenario("hard-wall", &[&["fluid.hard_core='none'"], changes].concat())).unwrap();
    assert!(evolution.stopped.is_none() && evolution.warnings.is_empty(), "{evolution:?}");
    evolution
}

#[test]
fn a_faint_sound_wave_keeps_its_phase() {
    let run = ideal(&[
        "species.0={ particles = 10, initial_density = '1 + 0.001*cos(pi*y2/10)' }",
        "domain={ kind = 'slit', width = 10 }",
        "dynamics={ model = 'inertial', friction = 0.01, end = 100 }",
        "measure={ probes = [0] }",
    ]);
    // Linear acoustics.
    assert_close((run.frames[0].probes[0][0] - 1.0) / 0.001, 0.606_487, 0.01);
}

#[test]
fn a_short_pulse_late_in_a_run_moves_the_cloud() {
    let run = ideal(&[
        "species.0={ particles = 1, potential = '0.5*(y2 - 9 - 2*exp(-(t - 130)^2))^2' }",
        "domain={ kind = 'slit', width = 20 }",
        "dynamics={ end = 1000 }",
        "measure={ times = [131], probes = [10.27303535, 11.27303535] }",
    ]);
    // The centre of a trapped cloud moves as one particle, and has come to the first probe.
    assert_close(run.frames[0].probes[0][0], TAU.sqrt().recip(), 1e-4);
    assert_close(run.frames[0].probes[1][0], (-0.5f64).exp() / TAU.sqrt(), 1e-4);
}

#[test]
fn the_grid_follows_a_trap_far_from_the_wall() {
    let run = ideal(&[
        "species.0={ particles = 1, potential = '0.5*(y2 - 3 - t)^2' }",
        "dynamics={ end = 40 }",
        "measure={ probes = [42] }",
    ]);
    // The cloud lags by one, and the window at the wall has long been empty.
    assert_close(run.frames[0].probes[0][0], TAU.sqrt().recip(), 2e-4);
    assert_close(run.frames[0].species[0].particles, 1.0, 1e-5);
    assert!(run.mass_error < 1e-4, "{run:?}");
}

#[test]
fn a_step_that_is_switched_on_ends_in_boltzmanns_ratio() {
    let run = ideal(&[
        "species.0={ particles = 4, potential = '-step(1 - y2)*step(t - 1)' }",
        "domain={ kind = 'slit', width = 4 }",
        "dynamics={ end = 60 }",
        "measure={ probes = [0.99, 1.01] }",
    ]);
    let high = 4.0 / (3.0 + 1f64.exp());
    assert_close(run.frames[0].probes[0][0], 1f64.exp() * high, 1e-4);
    assert_close(run.frames[0].probes[1][0], high, 1e-4);
}

#[test]
fn a_time_within_rounding_of_the_end_is_the_end() {
    let run = ideal(&[
        "wall.strength='min(t, 1)'",
        "dynamics={ end = 0.3 }",
        "measure={ times = [0.1, 0.30000000000000004] }",
    ]);
    assert_eq!(run.frames[1].time, 0.3);
}

#[test]
fn a_quench_of_a_reservoir_at_infinity_is_named() {
    let changes =
        ["species.0.bulk_density=0.5", "dynamics={ end = 1, before = { 'species.0.bulk_density' = 0.2 } }"];
    assert_warns(&meniscus::evolve(&scenario("hard-wall", &changes)).unwrap().warnings, "bulk_density");
}

#[test]
fn a_liquid_spreads_over_a_wall_that_it_wets_completely() {
    let edit = "dynamics={ end = 200, edit = [{ time = 0, key = 'wall.strength', value = 1.6 }] }";
    let run = meniscus::evolve(&scenario("contact-line", &[edit])).unwrap();
    assert!(run.stopped.is_none() && run.mass_error < 1e-3, "{run:?}");
    assert!(run.frames[0].contact_line.unwrap().position < -3.0, "{run:?}");
    assert!(!run.warnings.iter().any(|warning| warning.contains("grid")), "{run:?}");
}

#[test]
fn a_cloud_with_inertia_is_not_held_back_by_the_vacuum_about_it() {
    let run = meniscus::evolve(&scenario("dragged-trap", &["dynamics.end=6"])).unwrap();
    // The centre moves as one particle: the solution of r'' + 2 r' + 2 r = 2 (cos t, sin t) from rest at (1, 0).
    let (sin, cos, decay) = (6f64.sin(), 6f64.cos(), (-6f64).exp());
    let exact = [
        0.4 * cos + 0.8 * sin + decay * (0.6 * cos - 0.2 * sin),
        0.4 * sin - 0.8 * cos + decay * (0.8 * cos + 0.4 * sin),
    ];
    for (found, exact) in run.frames[0].species[0].centre.unwrap().into_iter().zip(exact) {
        assert_close(found - 5.0, exact, 5e-4);
    }
    assert_eq!(run.warnings, [""; 0]);
}
