//! Motion on spectral grids: flat solid walls, reports that leave the run alone, and edits.

use meniscus::Solver;

use super::periodic::{FLUID, of};
use super::viscous::sound;
use super::{assert_close, assert_warns};

const GAS: &[&str] = &["fluid={ hard_core = 'none' }", "pair=[]", "species=[{ bulk_density = 0.5 }]"];

/// Checks the velocities at y₂ = 1, 2 and 3 and the force on the lower wall, at the end of a run between solid walls.
///
/// The `expected` values solve n ∂v/∂t = (η v′)′ − f n (v − U) + n g on the equilibrium profile, by 6000 finite volumes or more.
#[track_caller]
fn assert_flow(parts: &[&[&str]], expected: [f64; 4]) {
    let run = sound(
        &[parts, &[&["wall.kind='solid'", "dynamics.model='inertial'", "measure.probes=[1, 2, 3]"]]].concat(),
    );
    let fastest = expected[..3].iter().copied().fold(0.0, f64::max);
    for (velocity, expected) in run.frames[0].velocities.iter().zip(expected) {
        assert_close(velocity[0], expected, 1e-3 * fastest);
    }
    assert_close(run.frames[0].wall_force[0] / expected[3], 1.0, 2e-3);
}

#[test]
fn a_gas_flows_between_solid_walls_at_any_grip() {
    let slit: &[&str] = &["domain={ kind = 'slit', width = 6 }"];
    assert_flow(
        &[GAS, slit, &["dynamics={ viscosity = 1, force = [0.005, 0], end = 20 }"]],
        [0.00996125, 0.01343544, 0.0146822, 0.00515915],
    );
    assert_flow(
        &[GAS, slit, &["wall.grip=0.1", "dynamics={ viscosity = 1, force = [0.001, 0], end = 40 }"]],
        [0.03613256, 0.03625961, 0.03630469, 0.00018775],
    );
    assert_flow(
        &[GAS, slit, &["wall.grip=1000", "dynamics={ viscosity = '2*n', force = [0.005, 0], end = 20 }"]],
        [7.2862e-5, 2.329796e-3, 3.526077e-3, 5.16167e-3],
    );
}

#[test]
fn solid_walls_drag_a_liquid_and_hold_a_vapour() {
    let (liquid, slit): (&[&str], &[&str]) =
        (&["species=[{ bulk_density = 0.65 }]"], &["domain={ kind = 'slit', width = 8 }"]);
    let two_phase: &[&str] =
        &["dynamics={ viscosity = { vapour = 0.1, liquid = 3 }, force = [0.01, 0], end = 30 }"];
    assert_flow(
        &[
            FLUID,
            liquid,
            slit,
            two_phase,
            &["wall={ strength = 0.7, grip = 1000, velocity = 0.1, upper = { velocity = 0 } }"],
        ],
        [0.09989168, 0.08737411, 0.0760207, -0.01883865],
    );
    assert_flow(
        &[FLUID, slit, two_phase, &["species=[{ bulk_density = 0.005 }]", "wall={ strength = 0.9 }"]],
        [2.79174e-3, 4.49475e-3, 5.36668e-3, 3.9862e-4],
    );
    assert_flow(
        &[
            FLUID,
            liquid,
            &[
                "domain={ kind = 'wall' }",
                "wall={ strength = 0.7, velocity = 0.1 }",
                "dynamics={ viscosity = 1, end = 10 }",
            ],
        ],
        [0.09349572, 0.07968131, 0.06619614, -0.01430365],
    );
}

#[test]
fn a_liquid_settles_at_solid_walls_that_suddenly_attract_it_more() {
    let run = meniscus::evolve(&of(&[
        FLUID,
        &[
            "species=[{ bulk_density = 0.65 }]",
            "domain={ kind = 'slit', width = 5 }",
            "wall={ kind = 'solid', strength = 0.7 }",
            "dynamics={ model = 'inertial', viscosity = 1, end = 2, before = { 'wall.strength' = 0.4 } }",
        ],
    ]))
    .unwrap();
    assert!(run.stopped.is_none() && run.frames[0].free_energy_change < 0.0, "{run:?}");
}

#[test]
fn a_flow_that_speeds_up_evenly_is_right_between_the_steps() {
    let run = sound(&[
        GAS,
        &[
            "domain={ kind = 'slit', width = 4 }",
            "wall={ slip_length = inf }",
            "dynamics={ model = 'inertial', viscosity = 1, force = [0.001, 0], end = 40 }",
            "measure={ probes = [2], times = [0.0007, 0.05, 0.5, 7] }",
        ],
    ]);
    for frame in &run.frames {
        assert_close(frame.velocities[0][0] / (0.001 * frame.time), 1.0, 1e-4);
    }
}

/// A gas on a coarse grid, which a force suddenly pushes against a wall.
const PUSHED: &[&str] = &[
    "domain={ kind = 'slit', width = 4 }",
    "grid={ points = 20, layout = 'single' }",
    "dynamics={ end = 10, edit = [{ time = 0, key = 'dynamics.force', value = [0, -4] }] }",
    "measure.probes=[0, 4]",
];

#[test]
fn reports_do_not_change_the_run() {
    let [plain, reported] = ["measure.times=[10]", "measure.times=[1e-3, 0.4, 10]"]
        .map(|times| Solver::new().run(&of(&[GAS, PUSHED, &[times]])).unwrap());
    assert_eq!(plain.times(), reported.times());
    let [plain, reported] = [plain, reported].map(|run| run.evolution().unwrap());
    assert_eq!(plain.effort, reported.effort);
    assert_eq!(plain.frames.last(), reported.frames.last());
    // The layer at the wall is still too thin for the grid at the first report.
    assert_eq!(plain.warnings, [""; 0]);
    assert_warns(&reported.warnings, "too coarse");
}

#[test]
fn a_viscous_run_in_a_channel_keeps_its_budget_through_every_edit() {
    let edits = "dynamics.edit=[\
{ time = 0.5, key = 'drop', value = [{ centre = [4, 1], radius = 3 }, { centre = [11, 2], radius = 2.5 }] }, \
{ time = 1, key = 'drop', value = [{ centre = [11, 2], radius = 2.5 }] }, \
{ time = 1.5, key = 'fluid.temperature', value = 0.8 }, { time = 2, key = 'wall.contact_angle', value = 60 }]";
    let run = meniscus::evolve(&of(&[
        FLUID,
        &[
            "domain={ kind = 'channel', period = 15, width = 7 }",
            "wall={ contact_angle = 80 }",
            "drop=[{ centre = [4, 1], radius = 3 }]",
            "dynamics={ model = 'inertial', viscosity = '2*n', end = 3 }",
            edits,
        ],
    ]))
    .unwrap();
    assert!(run.stopped.is_none() && run.energy_error.unwrap() < 1e-2, "{run:?}");
}
