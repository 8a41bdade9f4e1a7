//! Overdamped runs among solids, and runs at solid walls.

use meniscus::{Run, Solver};

use super::periodic::{FLUID, of};
use super::{assert_close, scenario};

const POST: &[&str] = &[
    "species.0.particles=31",
    "domain={ kind = 'cell', size = [8, 8] }",
    "solid=[{ shape = 'circle', centre = [4, 4], radius = 1, strength = 0.8 }]",
];

#[test]
fn a_quench_matches_the_reference_stays_positive_and_loses_free_energy() {
    let quench = [
        "dynamics={ end = 1, before = { 'solid.0.strength' = 0.2 } }",
        "measure={ times = [0.01, 0.05, 0.2, 0.5, 1], probes = [[6, 4]] }",
    ];
    let run = Solver::new().run(&of(&[FLUID, POST, &quench])).unwrap();
    let evolution = run.evolution().unwrap();
    // Reference: finite volumes at 16 and 24 points a diameter.
    assert_close(evolution.frames[4].free_energy_change, -0.6739806546, 2e-3);
    assert_close(evolution.frames[4].probes[0][0], 0.7695308884, 2e-3);
    assert!(evolution.warnings.is_empty() && evolution.mass_error < 1e-5, "{evolution:?}");
    for [before, after] in evolution.frames.array_windows() {
        assert!(after.free_energy_change < before.free_energy_change);
        assert_close(after.species[0].particles, 31.0, 1e-10);
        assert!(run.profile_at(after.time).unwrap().density(0).unwrap().values().min() >= 0.0);
    }
}

#[test]
fn solids_that_come_move_and_go_lose_no_fluid_and_the_run_is_saved() {
    let edits = "dynamics={ end = 1, edit = [
        { time = 0.1, key = 'solid.0', value = { shape = 'circle', centre = [4, 4], radius = 1, contact_angle = 70 } },
        { time = 0.3, key = 'solid.0.centre', value = [5.5, 4] },
        { time = 0.7, key = 'solid', value = [] }] }";
    let moved = of(&[
        FLUID,
        POST,
        &[
            "solid=[]",
            "species.0.particles=28",
            edits,
            "measure={ times = [0.2, 0.31, 1], probes = [[6, 4], [3.9, 4]] }",
        ],
    ]);
    let run = Solver::new().run(&moved).unwrap();
    let evolution = run.evolution().unwrap();
    assert!(evolution.stopped.is_none() && evolution.mass_error < 1e-4, "{evolution:?}");
    for frame in &evolution.frames {
        assert_close(frame.species[0].particles, 28.0, 1e-9);
    }
    let inside: Vec<bool> = evolution.frames.iter().map(|frame| frame.probes[0][0] == 0.0).collect();
    assert_eq!(inside, [false, true, false]);

    let folder = tempfile::tempdir().unwrap();
    run.save(folder.path().join("run.npz")).unwrap();
    let opened = Run::open(folder.path().join("run.npz")).unwrap();
    assert_eq!(
        opened.profile_at(0.5).unwrap().density_at(3.5, 4.0),
        run.profile_at(0.5).unwrap().density_at(3.5, 4.0)
    );
    let longer = Solver::new()
        .resume(&opened, &moved.with("dynamics.end", 1.2).unwrap().with("measure.times", [1.2]).unwrap())
        .unwrap();
    assert_close(longer.evolution().unwrap().frames[0].species[0].particles, 28.0, 1e-9);
}

#[test]
fn a_sealed_cavity_keeps_each_of_its_species_while_a_piston_moves() {
    let run = Solver::new().run(&of(&[&[
        "species=[{ initial_density = '0.2 - 0.15*cos(2*pi*y1/16)' }, { initial_density = 0.02, diameter = 1.4 }]",
        "domain={ kind = 'cell', size = [16, 3] }",
        "solid=[{ shape = 'rectangle', from = [4, 0], to = [4.05, 3] }, { shape = 'rectangle', from = [11, 0], to = [14, 3] }]",
        "dynamics={ end = 60, edit = [{ time = 1, key = 'solid.1', value = { shape = 'rectangle', from = [9.5, 0], to = [12.5, 3] } }] }",
    ]])).unwrap();
    for species in 0..2 {
        let [before, after] = [0.0, 60.0].map(|time| {
            let density = run.profile_at(time).unwrap().density(species).unwrap();
            density
                .y1()
                .map(|y1| f64::from((4.0..12.0).contains(&y1)))
                .component_mul(&density.weights())
                .dot(density.values())
        });
        assert_close(after, before, 1e-9);
    }
}

#[test]
fn a_solid_that_leaves_its_fluid_no_room_stops_the_run_with_a_reason() {
    let run = meniscus::evolve(&of(&[
        FLUID,
        POST,
        &["dynamics={ end = 1, edit = [{ time = 0.3, key = 'solid.0.radius', value = 3.5 }] }"],
    ]))
    .unwrap();
    assert!(run.stopped.unwrap().contains("no room"));
}

#[test]
fn a_slit_of_solid_walls_flows_to_its_equilibrium_and_refuses_inertia() {
    let slit = scenario(
        "slit",
        &[
            "wall={ kind = 'solid', strength = 0.6 }",
            "species=[{ particles = 1.5 }]",
            "measure.probes=[0.95]",
        ],
    );
    let at_rest = meniscus::solve(&slit).unwrap().summary().probes[0][0];
    let dynamics: toml::Table = toml::from_str("end = 12\nbefore = { 'wall.strength' = 0.4 }").unwrap();
    let quench = slit.with("dynamics", dynamics).unwrap();
    let run = meniscus::evolve(&quench).unwrap();
    assert_close(run.frames[0].probes[0][0], at_rest, 1e-3);
    assert!(run.warnings.is_empty(), "{run:?}");
    let refusal =
        quench.with("dynamics.model", "inertial").and_then(|run| meniscus::evolve(&run)).unwrap_err();
    assert!(refusal.to_string().contains("give dynamics.viscosity"), "{refusal}");
}
