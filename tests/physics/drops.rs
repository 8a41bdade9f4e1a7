//! Drops, bubbles and bridges, at rest and in motion.

use std::f64::consts::PI;

use meniscus::{Phase, Solver, Summary};

use crate::periodic::{FLUID, of, solved};
use crate::{assert_close, assert_warns, run, scenario};

const TENSION: f64 = 0.28528168;

fn free_drop(radius: f64, extra: &[&str]) -> Summary {
    let side = 2.0 * radius + 12.0;
    let keys = [
        format!("domain={{ kind = 'cell', size = [{side}, {side}] }}"),
        format!("drop=[{{ centre = [1, 2], radius = {radius} }}]"),
    ];
    solved(&[FLUID, &[&keys[0], &keys[1]], extra])
}

#[test]
fn a_drop_matches_the_reference_and_stays_where_it_was_put_between_the_nodes() {
    for centre in [[12.0, 12.0], [0.137, 23.78]] {
        let summary = free_drop(6.0, &["species.0.particles=85", &format!("drop.0.centre={centre:?}")]);
        // Reference: Fourier solutions on two grids.
        assert_close(summary.species[0].chemical_potential, -2.824273971, 1e-8);
        assert_close(summary.free_energy, -246.5183415, 1e-6);
        let [drop] = &summary.drops[..] else { panic!() };
        for (found, wanted) in drop.centre.into_iter().zip(centre) {
            assert_close(found, wanted, 1e-3);
        }
        assert_close(drop.area / (PI * drop.radius.unwrap().powi(2)), 1.0, 1e-3);
    }
}

#[test]
fn the_laplace_pressure_of_drops_and_bubbles_tends_to_the_tension_over_the_radius() {
    for (phase, kind) in [("'liquid'", Phase::Liquid), ("'vapour'", Phase::Vapour)] {
        let [small, large] = [8.0, 24.0].map(|radius| {
            let drop = free_drop(radius, &[&format!("drop.0.phase={phase}")]).drops.remove(0);
            assert_eq!(drop.phase, kind);
            assert_close(drop.radius, radius, 0.2);
            assert_close(drop.tension_over_radius.unwrap() * drop.radius.unwrap(), TENSION, 1e-6);
            drop.laplace_pressure.unwrap() * drop.radius.unwrap() / TENSION - 1.0
        });
        assert!(large.abs() < 0.008 && large.abs() < 0.5 * small.abs(), "{small} {large}");
    }
}

#[test]
fn a_sessile_drop_matches_the_reference_and_presses_on_its_wall_with_no_net_force() {
    let keys: &[&str] = &[
        "domain={ kind = 'channel', width = 15, period = 36 }",
        "wall={ strength = 1.071, upper = { strength = 0 } }",
        "drop=[{ centre = [7.71, -3], radius = 9 }]",
        "species.0.particles=70",
    ];
    let found = meniscus::solve(&of(&[FLUID, keys])).unwrap();
    // Reference: Fourier × Chebyshev solutions on two grids.
    assert_close(found.summary().species[0].chemical_potential, -2.864373131, 1e-5);
    assert_close(found.summary().free_energy, -211.0309996, 1e-3);
    assert_close(found.density_at(7.71, 6.0)[0], 0.4088388567, 2e-4);
    let pressure = found.profile().disjoining_pressure().unwrap();
    assert_close(pressure.weights().dot(pressure.values()), 0.0, 0.01);
    assert!(pressure.values().min() < -0.03 && pressure.at(7.71, 0.0) > 0.02);
}

#[test]
fn the_angle_of_a_drop_tends_to_youngs() {
    let [small, large] = [(8.0, "40, width = 16"), (20.0, "56, width = 27")].map(|(radius, size)| {
        let keys =
            [format!("domain={{ kind = 'channel', period = {size} }}"), format!("drop.0.radius={radius}")];
        let lines = run("sessile-drop", &[&keys[0], &keys[1]]).drops.remove(0).contact_lines;
        assert_close(lines[0].young_angle.unwrap().to_degrees(), 90.0, 0.01);
        assert_close(lines[0].angle, lines[1].angle, 2e-3);
        lines[0].angle.to_degrees() - 90.0
    });
    assert!(large > 0.0 && large < 2.7 && large < 0.5 * small, "{small} {large}");
}

#[test]
fn a_bridge_between_unequal_walls_has_two_angles_and_a_hollow_meniscus() {
    let summary = run("capillary-bridge", &["wall={ contact_angle = 50, upper = { contact_angle = 80 } }"]);
    let [bridge] = &summary.drops[..] else { panic!() };
    let angles: Vec<f64> = bridge.contact_lines.iter().map(|line| line.angle.to_degrees()).collect();
    assert!(angles.len() == 4 && angles[0] + 15.0 < angles[2], "{angles:?}");
    assert!(bridge.radius.unwrap() < 0.0 && bridge.laplace_pressure.unwrap() < 0.0);
}

#[test]
fn a_drop_that_cannot_last_says_why_and_does_not_haunt_the_next_solve() {
    let with = |particles: &str| {
        of(&[
            FLUID,
            &[
                "domain={ kind = 'cell', size = [24, 24] }",
                "species.0.initial_density='0.028 + 0.297*(1 - tanh(hypot(y1 - 12, y2 - 12) - 6))'",
                particles,
            ],
        ])
    };
    let mut solver = Solver::new();
    let few = solver.solve(&with("species.0.particles=25")).unwrap();
    assert_warns(&few.summary().warnings, "too few particles");
    assert_close(few.density_at(12.0, 12.0)[0], 25.0 / 576.0, 1e-9);
    assert_eq!(solver.solve(&with("species.0.particles=60")).unwrap().summary().drops.len(), 1);
    assert_warns(
        &solver.solve(&with("species.0.particles=360")).unwrap().summary().warnings,
        "No drop is left",
    );
    assert_warns(
        &free_drop(6.0, &["drop.0.phase='vapour'", "species.0.particles=355"]).warnings,
        "too many particles for a bubble",
    );
}

#[test]
fn merging_drops_match_the_reference_keep_their_mass_and_lose_free_energy() {
    let times: Vec<f64> = (1..=40).map(f64::from).collect();
    let run = meniscus::evolve(&of(&[FLUID, &[
        "species.0.initial_density='0.028 + 0.297*(1 - tanh(hypot(y1 - 11, y2 - 11) - 4.5) + 1 - tanh(hypot(y1 - 21, y2 - 12) - 3.5))'",
        "domain={ kind = 'cell', size = [32, 24] }",
        "dynamics.end=40",
        &format!("measure={{ times = {times:?}, probes = [[16, 15]] }}"),
    ]])).unwrap();
    // Reference: Fourier solutions on two grids.
    assert_close(run.frames[39].free_energy_change, -3.291055747, 5e-4);
    assert_close(run.frames[39].probes[0][0], 0.3376807369, 5e-4);
    for [before, after] in run.frames.array_windows() {
        assert!(after.free_energy_change < before.free_energy_change);
        assert_close(after.species[0].particles, before.species[0].particles.unwrap(), 1e-10);
    }
    assert_eq!((run.frames[39].drops.len(), run.warnings.len()), (1, 0));
}

#[test]
fn liquid_that_is_painted_into_a_run_is_counted_kept_and_saved() {
    for model in ["overdamped", "inertial"] {
        let painted = scenario(
            "sessile-drop",
            &[
                "domain={ kind = 'channel', period = 24, width = 9 }",
                "drop=[{ centre = [5, 0], radius = 4 }]",
                "measure.times=[0.4, 0.6, 1]",
                &format!(
                    "dynamics={{ model = '{model}', end = 1, edit = [{{ time = 0.5, key = 'drop.1', value = {{ centre = [15, 4], radius = 2, path = [[19, 4]] }} }}] }}"
                ),
            ],
        );
        let run = Solver::new().run(&painted).unwrap();
        let evolution = run.evolution().unwrap();
        let [before, after, last] =
            [0, 1, 2].map(|frame| evolution.frames[frame].species[0].particles.unwrap());
        assert_close(after - before, 0.594 * (16.0 + 4.0 * PI), 3.0);
        assert_close(last, after, 1e-9);
        assert!(evolution.mass_error < 2e-4 && evolution.warnings.is_empty(), "{evolution:?}");
        let folder = tempfile::tempdir().unwrap();
        run.save(folder.path().join("run.npz")).unwrap();
        let opened = meniscus::Run::open(folder.path().join("run.npz")).unwrap();
        assert_close(opened.evolution().unwrap().mass_error, evolution.mass_error, 1e-9);
        let longer = Solver::new()
            .resume(
                &opened,
                &painted.with("dynamics.end", 1.2).unwrap().with("measure.times", [1.2]).unwrap(),
            )
            .unwrap();
        assert_close(longer.evolution().unwrap().frames[0].species[0].particles, last, 1e-9);
    }
}

#[test]
fn a_sweep_of_the_particles_follows_the_drop() {
    let drop = of(&[
        FLUID,
        &["domain={ kind = 'cell', size = [24, 24] }", "drop=[{ centre = [12, 12], radius = 6 }]"],
    ]);
    let sweep = Solver::new().sweep(&drop, "species.0.particles", 20.0, 110.0, 4).unwrap();
    let areas: Vec<f64> =
        sweep.states.iter().map(|state| state.summary.drops.first().map_or(0.0, |drop| drop.area)).collect();
    assert!(areas[0] == 0.0 && areas[1] > 30.0 && areas.is_sorted(), "{areas:?}");
}
