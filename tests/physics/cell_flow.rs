//! Viscous flow in a cell, by explicit steps: against the equation of the flow across a channel, finer grids, and exact relations.

use std::f64::consts::PI;

use meniscus::{Evolution, Run, Solver};

use super::periodic::{FLUID, of};
use super::{assert_close, assert_warns};

const TEMPERATURE: f64 = 0.75;
const GAS: f64 = 0.05;
const FORCE: f64 = 0.002;
const SLAB: f64 = 2.0;

/// The steady speed in the middle of a channel of this `width` between slabs, from (η v′)′ − grip n v + n g = 0 on a fine mesh.
fn channel_speed(width: f64, strength: f64, grip: f64, viscosity: fn(f64) -> f64) -> f64 {
    const CELLS: usize = 2000;
    let potential = |z: f64, strength: f64, repulsion: f64| -> f64 {
        let half_space = |z: f64| 4.0 * PI * (repulsion / 45.0 / z.powi(9) - strength / 6.0 / z.powi(3));
        let slab = |z: f64| half_space(z) - half_space(z + SLAB);
        (0..30)
            .map(|image| f64::from(image) * (width + SLAB))
            .map(|far| slab(far + z) + slab(far + width - z))
            .sum()
    };
    let density = |z: f64| GAS * (-(potential(z, strength, 1.0) / TEMPERATURE).min(40.0)).exp();
    // The stress is zero deep in the wall and in the middle, so elimination from the wall ends at the answer.
    let (step, mut held, mut pushed) = (0.5 * width / CELLS as f64, 0.0, 0.0);
    for cell in 0..CELLS {
        let z = (cell as f64 + 0.5) * step;
        let link = viscosity(density(z - 0.5 * step + 1e-9)) / (step * step);
        let share = link / (link + held);
        held = share * held + density(z) * 500.0 * (potential(z, 0.0, grip) / 500.0).tanh();
        pushed = share * pushed + density(z) * FORCE;
    }
    pushed / held
}

/// A run that reaches its end with no warning.
#[track_caller]
fn flow(parts: &[&[&str]]) -> Evolution {
    let run = meniscus::evolve(&of(parts)).unwrap();
    assert!(run.stopped.is_none() && run.warnings.is_empty(), "{:?} {:?}", run.stopped, run.warnings);
    run
}

fn gas(solid: &str, size: [f64; 2], dynamics: &str, rest: &[&str]) -> Evolution {
    let (solid, domain) =
        (format!("solid=[{{ {solid} }}]"), format!("domain={{ kind = 'cell', size = {size:?} }}"));
    let (fluid, species) = (
        format!("fluid={{ hard_core = 'none', temperature = {TEMPERATURE} }}"),
        format!("species=[{{ bulk_density = {GAS} }}]"),
    );
    flow(&[
        &[
            &fluid,
            "pair=[]",
            &species,
            &domain,
            &solid,
            &format!("dynamics={{ model = 'inertial', {dynamics} }}"),
        ],
        rest,
    ])
}

#[test]
fn a_channel_has_its_speed_wherever_its_walls_lie_and_says_its_error() {
    type Case = (f64, f64, &'static str, fn(f64) -> f64);
    let cases: [Case; 4] = [
        (0.0, 10.0, "'2*n'", |n| 2.0 * n),
        (1.1, 10.0, "1", |_| 1.0),
        (0.7, 1000.0, "'n'", |n| n),
        (0.7, 10.0, "'20*n^2 + 0.02'", |n| 20.0 * n * n + 0.02),
    ];
    for (strength, grip, law, viscosity) in cases {
        let exact = channel_speed(5.0, strength, grip, viscosity);
        for offset in [0.0, 0.03, 0.0625] {
            let slab = format!(
                "shape = 'rectangle', from = [-1, {offset}], to = [3, {}], strength = {strength}, grip = {grip}",
                SLAB + offset
            );
            let probe = format!("measure.probes=[[1, {}]]", 4.5 + offset);
            let frame = &gas(
                &slab,
                [2.0, 7.0],
                &format!("viscosity = {law}, force = [{FORCE}, 0], end = 50"),
                &[&probe],
            )
            .frames[0];
            assert_close(frame.velocities[0][0] / exact, 1.0, 6e-3);
            assert_close(
                frame.solids[0].force.unwrap()[0] / (FORCE * frame.species[0].particles.unwrap()),
                1.0,
                2e-3,
            );
            assert!((1e-3..2e-2).contains(&frame.flow_error.unwrap()), "{frame:?}");
        }
    }
}

#[test]
fn the_error_falls_at_second_order() {
    let exact = channel_speed(5.0, 0.7, 1000.0, |n| n);
    let [coarse, fine] = [28, 56].map(|points| {
        let slab = "shape = 'rectangle', from = [-1, 0], to = [3, 2], strength = 0.7, grip = 1000";
        let rest = ["measure.probes=[[1, 4.5]]", &format!("grid.points=[16, {points}]")];
        let frame = gas(slab, [2.0, 7.0], &format!("viscosity = 'n', force = [{FORCE}, 0], end = 20"), &rest)
            .frames
            .remove(0);
        [frame.velocities[0][0] / exact - 1.0, frame.flow_error.unwrap()]
    });
    assert_close(coarse[0] / fine[0], 4.0, 0.6);
    assert!(
        coarse[1] > coarse[0].abs() && fine[1] > fine[0].abs() && fine[1] < 0.4 * coarse[1],
        "{coarse:?} {fine:?}"
    );
}

#[test]
fn a_slanted_wall_is_as_smooth_as_a_level_one() {
    // With so high a viscosity the gas slips as a whole, and any roughness of the mesh would brake it.
    let wall = "shape = 'stroke', points = [[-6, -4.47], [18, 13.53]], width = 2, strength = 1.1";
    let dynamics = format!("viscosity = '20*n', force = [{}, {}], end = 15", 0.8 * FORCE, 0.6 * FORCE);
    let [along, across] =
        gas(wall, [12.0, 9.0], &dynamics, &["measure.probes=[[0, 4.53]]"]).frames[0].velocities[0];
    let exact = channel_speed(7.2 - SLAB, 1.1, 10.0, |n| 20.0 * n);
    assert_close(along / exact, 0.8, 3e-3);
    assert_close(across / exact, 0.6, 3e-3);
}

#[test]
fn no_stress_passes_through_a_thin_wall() {
    let walls = "shape = 'rectangle', from = [-1, 0], to = [3, 0.05] }, { shape = 'rectangle', from = [-1, 4], to = [3, 4.05]";
    let rest = [
        "species=[{ initial_density = 0.05 }, { initial_density = 0.05, potential = '0.2*t*sin(pi*y1 - t)*max(0, sin(pi*y2/4))^6' }]",
        "measure.probes=[[1, 2], [1, 6]]",
    ];
    let frame = &gas(walls, [2.0, 8.0], "viscosity = 0.3, end = 2", &rest).frames[0];
    assert!(frame.velocities[0][0].abs() > 1e-3 && frame.velocities[1][0].abs() < 1e-9, "{frame:?}");
}

/// A drop that touches a post.
const DROP_AT_POST: &[&str] = &[
    "fluid.temperature=0.8",
    "domain={ kind = 'cell', size = [12, 10] }",
    "solid=[{ shape = 'circle', centre = [3, 5], radius = 1.5, contact_angle = 70 }]",
    "drop=[{ centre = [7, 5], radius = 3.2 }]",
    "dynamics={ model = 'inertial', viscosity = 'n', end = 7 }",
];

#[test]
fn every_edit_is_eased_in_and_keeps_the_budget_and_the_particles() {
    let edits = [
        ("solid", "[]"),
        ("solid.0.centre", "[6, 5]"),
        ("solid.1", "{ shape = 'stroke', points = [[6, 1], [8, 8]], contact_angle = 100 }"),
        ("solid.0.contact_angle", "20"),
        ("solid.0.grip", "100"),
        ("fluid.temperature", "0.95"),
        ("grid.points", "[60, 50]"),
        ("drop", "[]"),
        ("drop.1", "{ centre = [2, 8], radius = 3 }"),
    ];
    for (key, value) in edits {
        let edit = format!("dynamics.edit=[{{ time = 2, key = '{key}', value = {value} }}]");
        let run = flow(&[FLUID, DROP_AT_POST, &[&edit, "measure.times=[2, 2.2, 7]"]]);
        assert!(run.energy_error.unwrap() < 1e-2 && run.mass_error < 1e-9, "{key}: {run:?}");
        let [before, soon] = [0, 1].map(|place| run.frames[place].energy.unwrap().kinetic);
        assert!(soon < 1.5 * before, "{key}: {before} {soon}");
        let gained =
            run.frames[2].species[0].particles.unwrap() / run.frames[0].species[0].particles.unwrap() - 1.0;
        assert_eq!(gained.abs() > 1e-10, key.starts_with("drop"), "{key}: {gained}");
    }
}

#[test]
fn a_constant_viscosity_is_as_calm_as_one_in_proportion_to_the_density() {
    let run = flow(&[
        FLUID,
        DROP_AT_POST,
        &["dynamics.viscosity=1", "dynamics.end=1", "solid.0.contact_angle=130"],
    ]);
    assert!(run.effort.rejected == 0 && run.energy_error.unwrap() < 5e-3, "{run:?}");
}

#[test]
fn reports_do_not_change_the_run() {
    for model in ["dynamics={ model = 'inertial', viscosity = 'n', end = 1 }", "dynamics={ end = 1 }"] {
        let [plain, asked] = ["measure.times=[1]", "measure.times=[1e-4, 0.013, 0.4, 1]"]
            .map(|times| flow(&[FLUID, DROP_AT_POST, &[model, times]]));
        assert_eq!((plain.effort, plain.frames.last()), (asked.effort, asked.frames.last()));
    }
}

#[test]
fn a_run_that_is_saved_while_an_edit_eases_in_goes_on_as_if_it_had_not_stopped() {
    let edit = "dynamics.edit=[{ time = 0.5, key = 'fluid.temperature', value = 0.9 }]";
    let whole = of(&[FLUID, DROP_AT_POST, &[edit, "dynamics.end=3", "measure.probes=[[7, 7]]"]]);
    let folder = tempfile::tempdir().unwrap();
    Solver::new()
        .run(&whole.clone().with("dynamics.end", 1).unwrap())
        .unwrap()
        .save(folder.path().join("run.npz"))
        .unwrap();
    let resumed = Solver::new().resume(&Run::open(folder.path().join("run.npz")).unwrap(), &whole).unwrap();
    let [resumed, whole] = [resumed.evolution().unwrap().clone(), meniscus::evolve(&whole).unwrap()];
    assert_close(resumed.frames[0].probes[0][0], whole.frames[0].probes[0][0], 3e-4);
    assert_close(resumed.frames[0].velocities[0][1], whole.frames[0].velocities[0][1], 3e-4);
    assert!(resumed.warnings.is_empty(), "{resumed:?}");
}

const SPHERES_AT_POST: &[&str] = &[
    "pair=[]",
    "domain={ kind = 'cell', size = [7, 6] }",
    "solid=[{ shape = 'circle', centre = [3, 3], radius = 1, strength = 0.5 }]",
    "dynamics={ model = 'inertial', viscosity = '0.2 + n^2', force = [0.03, 0], end = 3 }",
    "measure.probes=[[0, 0], [4.9, 3.2], [3, 5]]",
];

#[test]
fn two_identical_species_equal_one_and_an_absent_one_stays_absent() {
    let [one, three] = [
        "species=[{ bulk_density = 0.3 }]",
        "species=[{ bulk_density = 0.1 }, { bulk_density = 0.2 }, { bulk_density = 0 }]",
    ]
    .map(|species| flow(&[FLUID, SPHERES_AT_POST, &[species]]).frames.remove(0));
    for probe in 0..3 {
        assert_close(three.probes[probe].iter().sum::<f64>(), one.probes[probe][0], 5e-5);
        assert_close(three.velocities[probe][0], one.velocities[probe][0], 5e-5);
    }
    assert_eq!(three.species[2].particles.unwrap(), 0.0);
}

#[test]
fn a_faint_flow_keeps_its_digits_and_a_probe_in_the_skin_of_a_solid_is_right() {
    let spheres = |changes: &[&str]| {
        flow(&[FLUID, SPHERES_AT_POST, &["species=[{ bulk_density = 0.3 }]"], changes]).frames.remove(0)
    };
    let [usual, faint, finer] = [
        spheres(&["dynamics.force=[1e-3, 0]"]),
        spheres(&["dynamics.force=[1e-6, 0]"]),
        spheres(&["dynamics.force=[1e-3, 0]", "grid.points=[56, 48]"]),
    ];
    assert_close(1e3 * faint.velocities[0][0] / usual.velocities[0][0], 1.0, 2e-3);
    assert_close(usual.probes[1][0] / finer.probes[1][0], 1.0, 5e-3);
}

#[test]
fn the_force_on_each_of_two_solids_hardly_depends_on_the_grid() {
    let solids = "solid=[{ shape = 'circle', centre = [2, 5], radius = 1.5, contact_angle = 70 }, { shape = 'circle', centre = [9.5, 5], radius = 1, contact_angle = 100 }]";
    let [usual, finer] = ["grid={}", "grid.points=[84, 70]"].map(|grid| {
        flow(&[FLUID, DROP_AT_POST, &[solids, "drop.0.centre=[6, 5]", "dynamics.end=30", grid]])
            .frames
            .remove(0)
    });
    for (usual, finer) in usual.solids.iter().zip(&finer.solids) {
        assert_close(usual.force.unwrap()[0] / finer.force.unwrap()[0], 1.0, 2e-2);
    }
}

#[test]
fn a_trapped_cloud_follows_its_trap_through_a_vacuum() {
    // The centre of mass in a harmonic trap obeys x″ = −(x − t/4), whatever the viscosity, so it moves at (1 − cos t)/4.
    let run = meniscus::evolve(&of(&[&[
        "fluid={ hard_core = 'none' }",
        "pair=[]",
        "species=[{ particles = 3, potential = '0.5*((y1 - 8 - t/4)^2 + (y2 - 7)^2)' }]",
        "domain={ kind = 'cell', size = [16, 14] }",
        "dynamics={ model = 'inertial', viscosity = '0.3*n', end = 2 }",
        "measure.probes=[[8.3, 7]]",
    ]]))
    .unwrap();
    assert_close(run.frames[0].velocities[0][0], 0.25 * (1.0 - 2f64.cos()), 2e-3);
    assert!(run.energy_error.unwrap() < 1e-2, "{run:?}");
}

#[test]
fn a_flow_that_the_grid_cannot_follow_warns_and_an_impossible_viscosity_is_refused() {
    let coarse = [
        "species=[{ bulk_density = 0.3 }]",
        "solid.0.grip=1e4",
        "solid.0.radius=0.5",
        "dynamics={ model = 'inertial', viscosity = '1e-3*n', force = [0.02, 0], end = 40 }",
    ];
    assert_warns(
        &meniscus::evolve(&of(&[FLUID, SPHERES_AT_POST, &coarse])).unwrap().warnings,
        "Speeds and forces are uncertain",
    );
    let too_viscous = [coarse[0], "dynamics.viscosity=1e6"];
    let refusal = meniscus::evolve(&of(&[FLUID, SPHERES_AT_POST, &too_viscous])).unwrap_err();
    assert!(refusal.to_string().contains("dynamics.viscosity"), "{refusal}");
}

#[test]
fn a_large_flow_keeps_its_frames_evenly_in_little_memory_and_its_particles_exactly() {
    let falling = [
        "domain={ kind = 'cell', size = [20, 16] }",
        "drop=[{ centre = [10, 8], radius = 4 }]",
        "dynamics={ model = 'inertial', viscosity = '2*n', force = [0, -5e-4], end = 400 }",
    ];
    let run = Solver::new().run(&of(&[FLUID, &falling, &["measure.times=[0, 400]"]])).unwrap();
    let (times, frames) = (run.times(), &run.evolution().unwrap().frames);
    assert!(
        times.len() > 300 && times.array_windows().all(|[earlier, later]| later - earlier < 1.6),
        "{times:?}"
    );
    assert_close(
        frames[1].species[0].particles.unwrap() / frames[0].species[0].particles.unwrap(),
        1.0,
        1e-12,
    );
    let folder = tempfile::tempdir().unwrap();
    run.save(folder.path().join("run.npz")).unwrap();
    let [own, opened] = [&run, &Run::open(folder.path().join("run.npz")).unwrap()]
        .map(|run| run.profile_at(333.0).unwrap().density_at(10.0, 8.0)[0]);
    assert_close(opened / own, 1.0, 1e-6);
    // All of the fluid falls freely.
    assert_close(
        frames[1].energy.unwrap().kinetic / frames[0].species[0].particles.unwrap(),
        0.5 * 0.2 * 0.2,
        2e-4,
    );
}

#[test]
fn strong_friction_gives_the_overdamped_run_and_no_false_alarm() {
    let [viscous, overdamped] = [
        "dynamics={ model = 'inertial', viscosity = '0.1*n', friction = 50, end = 50 }",
        "dynamics={ end = 1 }",
    ]
    .map(|dynamics| {
        flow(&[FLUID, DROP_AT_POST, &["solid=[]", dynamics, "measure.probes=[[7, 6], [4, 5]]"]])
            .frames
            .remove(0)
    });
    (0..2).for_each(|probe| assert_close(viscous.probes[probe][0], overdamped.probes[probe][0], 5e-4));
    assert!(viscous.flow_error.unwrap() < 2e-2, "{viscous:?}");
}
