//! Viscous flow against exact solutions and exact relations.

use std::f64::consts::{PI, TAU};

use meniscus::{Evolution, Solver};

use super::periodic::{FLUID, of};
use super::{assert_close, assert_warns, scenario};

/// An ideal gas in a slit, whose kinematic viscosity is 2.
const GAS: &[&str] = &[
    "fluid={ hard_core = 'none' }",
    "pair=[]",
    "species=[{ bulk_density = 0.5 }]",
    "domain={ kind = 'slit', width = 4 }",
    "dynamics={ model = 'inertial', viscosity = 1, end = 40 }",
    "measure={ probes = [0, 1, 2] }",
];

/// A run that reaches its end with no warning, and closes its budget if it has one.
#[track_caller]
pub(super) fn sound(parts: &[&[&str]]) -> Evolution {
    let run = meniscus::evolve(&of(parts)).unwrap();
    assert!(run.stopped.is_none() && run.warnings.is_empty(), "{:?} {:?}", run.stopped, run.warnings);
    assert!(run.energy_error.is_none_or(|error| error < 1e-3), "{:?}", run.energy_error);
    run
}

#[test]
fn couette_and_poiseuille_flow_are_exact_with_and_without_slip() {
    for slip in [0.0, 0.02, 0.7] {
        let wall = format!("wall={{ slip_length = {slip}, upper = {{ velocity = 0.2 }} }}");
        let frame = &sound(&[GAS, &[&wall, "dynamics.force=[0.03, 0]"]]).frames[0];
        let rate = 0.2 / (4.0 + 2.0 * slip);
        for (y, velocity) in [0.0, 1.0, 2.0].into_iter().zip(&frame.velocities) {
            assert_close(velocity[0], rate * (y + slip) + 0.03 / 4.0 * (y * (4.0 - y) + 4.0 * slip), 2e-5);
        }
        assert_close(frame.wall_force[0], 0.03 + rate, 2e-5);
        assert_close(frame.wall_force[1], 0.03 - rate, 2e-5);
    }
    let free = sound(&[GAS, &["wall={ slip_length = inf, velocity = 0.3 }", "dynamics.force=[0.01, 0]"]]);
    assert_close(free.frames[0].velocities[0][0], 0.4, 1e-5);
}

#[test]
fn a_wall_that_starts_under_an_endless_fluid_gives_stokes_profile() {
    let run = sound(&[GAS, &["domain={ kind = 'wall' }", "wall.velocity=0.1", "dynamics.end=0.5"]]);
    // These are erfc(1/2) and erfc(1).
    assert_close(run.frames[0].velocities[1][0], 0.047950012, 3e-5);
    assert_close(run.frames[0].velocities[2][0], 0.015729921, 3e-5);
    assert_close(run.frames[0].wall_force[0], -0.1 / PI.sqrt(), 1e-4);
}

#[test]
fn sound_has_the_speed_and_the_damping_that_the_structure_factor_gives() {
    let (k, density, viscosities) = (TAU / 12.0, 0.5, [0.1, 0.05]);
    // Rosenfeld's functional has the direct correlation of Percus and Yevick.
    let packing: f64 = PI * density / 6.0;
    let [a, b] = [(1.0 + 2.0 * packing).powi(2), -6.0 * packing * (1.0 + 0.5 * packing).powi(2)]
        .map(|term| term / (1.0 - packing).powi(4));
    let shell = |r: f64| (a + b * r + 0.5 * packing * a * r.powi(3)) * r * (k * r).sin() / k;
    let inverse_structure = 1.0
        + 4.0 * PI * density * (0..2000).map(|i| shell((f64::from(i) + 0.5) / 2000.0)).sum::<f64>() / 2000.0;
    let damping = 0.5 * k * k * (4.0 / 3.0 * viscosities[0] + viscosities[1]) / density;
    let frequency = (k * k * inverse_structure - damping * damping).sqrt();
    let run = sound(&[
        GAS,
        &[
            "fluid.hard_core='rosenfeld'",
            "domain={ kind = 'cell', size = [12, 4] }",
            "species=[{ initial_density = '0.5 + 1e-4*cos(2*pi*y1/12)' }]",
            "dynamics={ model = 'inertial', viscosity = 0.1, bulk_viscosity = 0.05, end = 9 }",
            "measure={ probes = [[0, 1]], times = [1, 3.3, 5.5, 9] }",
        ],
    ]);
    for frame in &run.frames {
        let (sin, cos) = (frequency * frame.time).sin_cos();
        assert_close(
            (frame.probes[0][0] - 0.5) / 1e-4,
            (-damping * frame.time).exp() * (cos + damping / frequency * sin),
            4e-3,
        );
    }
}

/// Layered spheres that a ripple stirs, between sliding walls.
const STIRRED: &[&str] = &[
    "fluid={ hard_core = 'rosenfeld' }",
    "pair=[]",
    "domain={ kind = 'channel', width = 3, period = 6 }",
    "wall={ slip_length = 0.3, upper = { velocity = '0.2*tanh(t)' } }",
    "species=[{ bulk_density = 0.4, potential = '0.3*sin(2*pi*y1/6)*y2*tanh(t)' }]",
    "grid.points=[24, 40]",
    "dynamics={ model = 'inertial', viscosity = '0.2 + n^2', friction = 0.1, end = 3 }",
    "measure={ probes = [[1, 0.6], [4, 2]] }",
];

#[test]
fn two_identical_species_equal_one() {
    let potential = "potential = '0.3*sin(2*pi*y1/6)*y2*tanh(t)'";
    let both =
        format!("species=[{{ bulk_density = 0.1, {potential} }}, {{ bulk_density = 0.3, {potential} }}]");
    let [one, two] = [sound(&[STIRRED]), sound(&[STIRRED, &[&both]])].map(|run| run.frames[0].clone());
    for probe in 0..2 {
        assert_close(two.probes[probe].iter().sum::<f64>(), one.probes[probe][0], 5e-5);
        (0..2).for_each(|d| assert_close(two.velocities[probe][d], one.velocities[probe][d], 5e-5));
    }
    assert_close(two.wall_force[0], one.wall_force[0], 2e-4);
}

#[test]
fn moving_both_walls_only_shifts_the_frame() {
    // The body force takes the fluid to the speed of the walls as they speed up.
    let common: &[&str] = &[
        "dynamics.friction=0",
        "species=[{ initial_density = '0.3*(1 + 0.3*sin(2*pi*y1/6)*cos(pi*y2/3))' }]",
        "fluid.hard_core='none'",
    ];
    let at_rest = sound(&[STIRRED, common, &["wall={}"]]);
    let moving = sound(&[
        STIRRED,
        common,
        &[
            "wall={ velocity = '0.1*t' }",
            "dynamics.force=[0.1, 0]",
            "measure.probes=[[1.45, 0.6], [4.45, 2]]",
        ],
    ]);
    for probe in 0..2 {
        assert_close(moving.frames[0].probes[probe][0], at_rest.frames[0].probes[probe][0], 5e-5);
        assert_close(
            moving.frames[0].velocities[probe][0] - 0.3,
            at_rest.frames[0].velocities[probe][0],
            1e-4,
        );
    }
}

#[test]
fn strong_friction_gives_the_overdamped_run_under_a_body_force() {
    let spheres: &[&str] = &["fluid.hard_core='rosenfeld'", "measure.probes=[0.5, 3]"];
    let overdamped = sound(&[GAS, spheres, &["dynamics={ force = [0, -0.5], end = 0.3 }"]]);
    let viscous = sound(&[
        GAS,
        spheres,
        &["dynamics={ model = 'inertial', viscosity = 0.1, friction = 2000, force = [0, -0.5], end = 600 }"],
    ]);
    (0..2).for_each(|probe| {
        assert_close(viscous.frames[0].probes[probe][0], overdamped.frames[0].probes[probe][0], 2e-4)
    });
    let settled = sound(&[GAS, &["dynamics={ force = [0.2, -0.5], end = 40 }"]]);
    assert_close(settled.frames[0].probes[2][0] / settled.frames[0].probes[0][0], (-1f64).exp(), 1e-5);
    assert_close(settled.frames[0].velocities[1][0], 0.2, 1e-5);
}

#[test]
fn merging_drops_match_the_reference_on_their_first_grid() {
    let run = sound(&[
        FLUID,
        &[
            "species=[{ initial_density = '0.028 + 0.297*(2 - tanh(hypot(y1 - 11, y2 - 11) - 4.5) - tanh(hypot(y1 - 21, y2 - 12) - 3.5))' }]",
            "domain={ kind = 'cell', size = [32, 24] }",
            "dynamics={ model = 'inertial', viscosity = '1.5*n', end = 12 }",
            "measure.probes=[[16, 15]]",
        ],
    ]);
    // Reference: Fourier solutions on two grids.
    assert_close(run.frames[0].probes[0][0], 0.189897, 5e-4);
    assert_close(run.frames[0].velocities[0][1], 0.048239, 5e-4);
    assert!(run.effort.evaluations < 1000, "{:?}", run.effort);
}

#[test]
fn in_a_steady_flow_solids_bear_the_body_force() {
    let run = meniscus::evolve(&of(&[
        FLUID,
        &[
            "species=[{ particles = 31 }]",
            "domain={ kind = 'cell', size = [8, 8] }",
            "solid=[{ shape = 'circle', centre = [4, 4], radius = 1, strength = 0.8 }]",
            "dynamics={ model = 'inertial', viscosity = '2*n', force = [0.03, 0.01], end = 60 }",
        ],
    ]))
    .unwrap();
    let force = run.frames[0].solids[0].force.unwrap();
    assert_close(force[0] / (31.0 * 0.03), 1.0, 2e-3);
    assert_close(force[1] / (31.0 * 0.01), 1.0, 2e-3);
    assert!(run.energy_error.unwrap() < 1e-3 && run.warnings.is_empty(), "{run:?}");
}

#[test]
fn a_drop_lands_on_a_drawn_wall() {
    let run = meniscus::evolve(&of(&[FLUID, &[
        "domain={ kind = 'cell', size = [16, 17] }",
        "solid=[{ shape = 'stroke', points = [[0, 1.5], [6, 1.8], [11, 1.2], [16, 1.5]], contact_angle = 55 }]",
        "drop=[{ centre = [8, 9.7], radius = 4 }]",
        "dynamics={ model = 'inertial', viscosity = '0.8*n', force = [0, -0.025], end = 20 }",
    ]])).unwrap();
    assert!(run.stopped.is_none() && run.warnings.is_empty(), "{run:?}");
    assert!(run.effort.rejected == 0 && run.frames[0].solids[0].contact_lines.len() == 2, "{run:?}");
}

#[test]
fn a_viscosity_that_varies_between_the_layers_leaves_them_at_rest() {
    for viscosity in ["'2*n^2'", "'2*n^1.25'", "2"] {
        let changes = [&format!("dynamics.viscosity={viscosity}"), "measure.probes=[0, 0.6, 1, 2.5]"];
        let run = meniscus::evolve(&scenario("layered-flow", &changes)).unwrap();
        assert!(run.stopped.is_none() && run.warnings.is_empty(), "{viscosity}: {run:?}");
        assert!(run.effort.steps < 200, "{viscosity}: {:?}", run.effort);
        // A flow along a slit does not act on the density.
        for (found, before) in run.frames[0].probes.iter().zip(&run.equilibrium.unwrap().probes) {
            assert_close(found[0] / before[0], 1.0, 1e-4);
        }
    }
}

#[test]
fn solid_walls_bear_the_body_force() {
    let run = sound(&[
        FLUID,
        &[
            "species=[{ particles = 3 }]",
            "domain={ kind = 'slit', width = 6 }",
            "wall={ kind = 'solid', strength = 0.7 }",
            "dynamics={ model = 'inertial', viscosity = '2*n', force = [0.02, 0], end = 60 }",
        ],
    ]);
    run.frames[0].wall_force.iter().for_each(|force| assert_close(*force, 0.03, 1e-4));
}

#[test]
fn edits_keep_the_budget_and_a_saved_run_keeps_its_flow() {
    let edits = "dynamics.edit=[{ time = 5, key = 'dynamics.viscosity', value = '4*n' }, { time = 8, key = 'wall.upper.velocity', value = 0.1 }, \
{ time = 9, key = 'dynamics.force', value = [0.02, 0] }, { time = 10, key = 'wall.strength', value = 0.1 }, { time = 11, key = 'wall.strength', value = 0 }]";
    let run = Solver::new().run(&of(&[GAS, &["wall.upper.velocity=0.3", "dynamics.end=80", edits]])).unwrap();
    let evolution = run.evolution().unwrap();
    assert_close(evolution.frames[0].wall_force[0], 2.0 * 0.1 / 4.0 + 0.02, 1e-4);
    assert!(evolution.energy_error.unwrap() < 1e-3, "{evolution:?}");
    let folder = tempfile::tempdir().unwrap();
    run.save(folder.path().join("flow.npz")).unwrap();
    let opened = meniscus::Run::open(folder.path().join("flow.npz")).unwrap().evolution().unwrap().clone();
    assert_close(opened.energy_error, evolution.energy_error.unwrap(), 1e-9);
    assert_close(
        opened.frames[0].energy.unwrap().terms.walls,
        evolution.frames[0].energy.unwrap().terms.walls,
        1e-12,
    );
}

#[test]
fn the_papers_pulse_in_the_vapour_runs_without_friction() {
    let pulse = scenario(
        "wall-vapour",
        &[
            "wall.strength='0.8558 + sin(pi*min(t, 5)/5)'",
            "dynamics={ model = 'inertial', viscosity = { vapour = 0.1, liquid = 3 }, end = 20 }",
        ],
    );
    let run = meniscus::evolve(&pulse).unwrap();
    assert!(run.stopped.is_none() && run.mass_error < 1e-4 && run.warnings.is_empty(), "{run:?}");
}

#[test]
fn what_cannot_flow_is_refused_and_what_does_nothing_or_too_much_warns() {
    for (change, words) in [
        ("dynamics.viscosity='1 - n/2'", "negative at the density n = 2.001"),
        ("dynamics.bulk_viscosity='1/n'", "not finite at the density n = 0"),
        ("dynamics.viscosity=-1", "negative"),
        ("dynamics.viscosity='n*y2'", "density alone"),
        ("dynamics.viscosity={ vapour = 0.1, liquid = 3 }", "no liquid and vapour"),
        ("dynamics.model='overdamped'", "only the inertial model"),
        ("wall.slip_length=-1", "inf for free slip"),
        ("wall.velocity='y2'", "slides as a whole"),
        ("wall.velocity='sqrt(2 - t)'", "undefined or too large at t = 2.04"),
        ("dynamics.force=[nan, 0]", "dynamics.force"),
    ] {
        let refusal = meniscus::evolve(&of(&[GAS, &[change]])).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    let in_two_dimensions = of(&[
        GAS,
        &["domain={ kind = 'channel', width = 4, period = 8 }", "wall.kind='solid'", "measure={}"],
    ]);
    assert!(
        meniscus::evolve(&in_two_dimensions).unwrap_err().to_string().contains("only in a planar domain")
    );
    let warnings = |changes: &[&str]| meniscus::evolve(&of(&[GAS, changes])).unwrap().warnings;
    assert_warns(
        &warnings(&["dynamics={ model = 'inertial', end = 1 }", "wall.velocity=0.1"]),
        "does nothing without viscosity",
    );
    assert_warns(&warnings(&["dynamics.force=[1, 0]"]), "speed of sound");
}
