//! Periodic domains and unequal walls, against planar results, sum rules and references.

use std::f64::consts::TAU;

use meniscus::{Scenario, Solver, Summary};

use crate::{assert_close, assert_warns, changed, run};

/// A scenario from its keys, each written as `KEY=VALUE`.
pub fn of(keys: &[&[&str]]) -> Scenario {
    changed(
        Scenario::default(),
        &keys.concat().iter().map(|key| key.split_once('=').unwrap()).collect::<Vec<_>>(),
    )
}

pub fn solved(keys: &[&[&str]]) -> Summary {
    meniscus::solve(&of(keys)).unwrap().summary()
}

pub const FLUID: &[&str] = &["fluid.temperature=0.75", "pair=[{ kind = 'barker-henderson' }]"];

#[test]
fn hard_spheres_about_an_obstacle_match_feos() {
    // FeOs 0.10.5, extrapolated from 256 and 512 points a side.
    let summary = solved(&[&[
        "fluid.hard_core='white-bear'",
        "species=[{ bulk_density = 0.5, potential = '8*exp(-((y1 - 6)^2 + (y2 - 6)^2)/4)' }]",
        "domain={ kind = 'cell', size = [12, 12] }",
        "measure.probes=[[8, 6], [-4, 18]]",
    ]]);
    assert_close(summary.species[0].particles, 64.582861, 1e-4);
    assert_close(summary.probes[0][0], 0.25955391, 2e-6);
    assert_close(summary.probes[1][0], summary.probes[0][0], 1e-13);
    assert_eq!(summary.warnings, [""; 0]);
}

#[test]
fn a_patterned_wall_matches_the_reference_and_bears_the_bulk_pressure() {
    let summary = solved(&[&[
        "species=[{ bulk_density = 0.6, potential = '1.5*cos(2*pi*y1/4)*exp(-2*y2)' }]",
        "domain={ kind = 'half-space', period = 4 }",
        "measure.probes=[[0, 0], [2, 1]]",
    ]]);
    // Reference: Fourier × Chebyshev solutions on two grids.
    assert_close(summary.probes[0][0], 1.339128926, 2e-5);
    assert_close(summary.probes[1][0], 0.8086821007, 2e-5);
    assert!(summary.sum_rule_error.unwrap() < 1e-6);
}

#[test]
fn a_stripe_in_a_cell_has_the_planar_tension_whichever_way_it_runs() {
    let phases = meniscus::coexistence(&of(&[FLUID])).unwrap();
    for (size, across) in [("[2, 48]", "y2"), ("[48, 2]", "y1")] {
        let start =
            format!("species.0.initial_density='0.028 + 0.297*(1 - tanh(abs({across} - 24.1) - 12))'");
        let summary = solved(&[FLUID, &[&start, "domain.kind='cell'", &format!("domain.size={size}")]]);
        let own = summary.species[0];
        let grand = summary.free_energy.unwrap() - own.chemical_potential.unwrap() * own.particles.unwrap();
        assert_close((grand + phases.pressure * 96.0) / 4.0, 0.28528167, 2e-6);
    }
}

#[test]
fn an_even_periodic_channel_is_a_slit_for_every_functional_and_a_mixture() {
    for core in ["rosenfeld", "white-bear", "white-bear-2", "lda", "disks", "none"] {
        let core = format!("fluid.hard_core='{core}'");
        let common: &[&str] = &[
            &core,
            "species=[{ bulk_density = 0.2 }, { bulk_density = 0.03, diameter = 1.5 }]",
            "wall={ strength = 0.5, upper = { strength = 0.1 } }",
        ];
        let slit = solved(&[common, &["domain={ kind = 'slit', width = 4 }"]]);
        let channel = solved(&[common, &["domain={ kind = 'channel', width = 4, period = 3 }"]]);
        for (slit, channel) in slit.species.iter().zip(&channel.species) {
            assert_close(channel.particles.unwrap() / 3.0 / slit.particles.unwrap(), 1.0, 2e-5);
        }
    }
}

#[test]
fn a_line_of_more_nodes_than_a_block_gives_the_same_fluid() {
    let keys: &[&str] = &[
        "species=[{ bulk_density = 0.4, potential = 'cos(2*pi*y1/5) + sin(2*pi*y2/3)' }]",
        "domain={ kind = 'cell', size = [5, 3] }",
    ];
    let [usual, long] = ["grid.points=[40, 24]", "grid.points=[701, 24]"]
        .map(|grid| solved(&[keys, &[grid, "solver.method='newton'"]]));
    assert_close(long.species[0].particles, usual.species[0].particles.unwrap(), 1e-9);
}

#[test]
fn wells_and_patches_repeat_so_that_a_shift_changes_nothing() {
    let energy = |shift: f64| {
        let summary = solved(&[&[
            "species=[{ particles = 8 }]",
            "domain={ kind = 'channel', period = 9, width = 3 }",
            "grid.tolerance=1e-6",
            &format!("well=[{{ centre = [{}, 1], width = 2.5 }}]", 4.0 + shift),
            &format!("wall.patch=[{{ from = {}, to = {}, strength = 0.7 }}]", 2.0 + shift, 5.0 + shift),
        ]]);
        assert_eq!(summary.warnings, [""; 0]);
        summary.free_energy.unwrap()
    };
    assert_close(energy(-22.61), energy(0.0), 1e-6);
}

#[test]
fn unequal_walls_give_a_solvation_force_that_is_the_slope_of_the_tension() {
    let slit = |width: f64, walls: &str| {
        solved(&[&[
            "species.0.bulk_density=0.4",
            "domain.kind='slit'",
            &format!("domain.width={width}"),
            walls,
        ]])
    };
    let walls = "wall={ strength = 1.0, upper = { strength = 0.2 } }";
    let [narrow, middle, wide] = [2.299, 2.3, 2.301].map(|width| slit(width, walls));
    assert_close(
        middle.solvation_force,
        (narrow.surface_tension.unwrap() - wide.surface_tension.unwrap()) / 1e-3,
        1e-5,
    );
    let turned = slit(2.3, "wall={ strength = 0.2, upper = { strength = 1.0 } }");
    assert_close(turned.surface_tension, middle.surface_tension.unwrap(), 1e-8);
    assert!(turned.species[0].contact_density < middle.species[0].contact_density);
}

#[test]
fn a_strength_that_varies_along_the_wall_is_the_typed_potential() {
    let common: &[&str] =
        &["species.0.bulk_density=0.3", "domain.kind='half-space'", "measure.probes=[[0.4, 0]]"];
    let strength = solved(&[common, &["wall.strength='exp(-y1^2)'"]]);
    let typed =
        solved(&[common, &["species.0.potential='exp(-y1^2)*4*pi*((y2 + 1)^-9/45 - (y2 + 1)^-3/6)'"]]);
    assert_close(strength.probes[0][0], typed.probes[0][0], 1e-5);
    let line = run("contact-line", &["wall.strength='0.8558 + 0.1*exp(-(y1 - 12)^2)'"]);
    assert_close(line.contact_line.unwrap().angle.to_degrees(), 90.0, 0.01);
}

#[test]
fn ripples_grow_and_ring_as_the_structure_factor_says() {
    // T/S(k) follows from the response of the equilibrium to a faint potential of the same wavelength.
    let (density, k) = (0.25, TAU / 16.0);
    let cell: &[&str] = &["domain={ kind = 'cell', size = [16, 1] }", "measure.probes=[[0, 0]]"];
    let pushed = solved(&[
        FLUID,
        cell,
        &[
            "species=[{ particles = 4, potential = '-1e-5*cos(2*pi*y1/16)' }]",
            "solver={ keep_unstable = true, method = 'newton', tolerance = 1e-13 }",
        ],
    ]);
    let stiffness = 1e-5 * density / (pushed.probes[0][0] - density);

    let amplitude = |extra: &[&str]| {
        let start: &[&str] = &["species.0.initial_density='0.25 + 1e-5*cos(2*pi*y1/16)'", "dynamics.end=20"];
        let run = meniscus::evolve(&of(&[FLUID, cell, start, extra])).unwrap();
        (run.frames[0].probes[0][0] - density) / 1e-5
    };
    let rate = -stiffness * k * k;
    assert!(rate > 0.01);
    assert_close(amplitude(&[]) / (20.0 * rate).exp(), 1.0, 1e-3);
    let [fast, slow] = [1.0, -1.0].map(|sign| -1.0 + sign * (1.0 + rate).sqrt());
    assert_close(
        amplitude(&["dynamics.model='inertial'"]) * (fast - slow) / (-slow * (20.0 * fast).exp()),
        1.0,
        2e-3,
    );
    // The same from closed forms: Percus–Yevick's direct correlation function, and the attraction without a cutoff.
    let eta = std::f64::consts::PI / 6.0 * density;
    let [a, b] =
        [(1.0 + 2.0 * eta).powi(2), (1.0 + 0.5 * eta).powi(2)].map(|factor| factor / (1.0 - eta).powi(4));
    let radii = (0..400_000).map(|step| (f64::from(step) + 0.5) * 1e-3);
    let correlation = |r: f64| {
        if r < 1.0 {
            0.75 * (a - 6.0 * eta * b * r + 0.5 * eta * a * r.powi(3))
        } else {
            4.0 * (r.powi(-12) - r.powi(-6))
        }
    };
    let exact =
        0.75 + density * radii.map(|r| 2e-3 * TAU * r * (k * r).sin() / k * correlation(r)).sum::<f64>();
    assert_close(amplitude(&["pair.0.cutoff=inf"]).ln() / (-20.0 * exact * k * k), 1.0, 1e-3);
}

#[test]
fn noise_is_seeded_and_the_same_on_every_grid() {
    let start = |extra: &[&str]| {
        let keys: &[&str] = &[
            "domain={ kind = 'cell', size = [20, 12] }",
            "species.0.initial_density=0.25",
            "dynamics={ end = 0.01, noise = 0.01 }",
        ];
        let run = Solver::new().run(&of(&[FLUID, keys, extra])).unwrap();
        let profile = run.profile_at(0.0).unwrap();
        let field = profile.density(0).unwrap();
        assert_close(field.values().mean(), 0.25, 1e-14);
        assert_close(field.values().variance().sqrt(), 0.0025, 5e-5);
        profile.density_at(3.3, 4.4)[0]
    };
    assert_close(start(&["grid.points=[75, 50]"]), start(&[]), 1e-9);
    assert!((start(&["dynamics.seed=2"]) - start(&[])).abs() > 1e-5);
}

#[test]
fn what_cannot_be_periodic_warns_or_is_refused() {
    let cell: &[&str] = &["domain={ kind = 'cell', size = [4, 4] }", "grid.points=[24, 24]"];
    assert_warns(
        &solved(&[cell, &["species=[{ bulk_density = 0.1, potential = '0.1*y2' }]"]]).warnings,
        "jumps by -0.4 from y2 = 4 to y2 = 0",
    );
    for (keys, field) in [
        (&["domain={ kind = 'cell', size = [4, 4] }", "species.0.particles=23"][..], "species.0.particles"),
        (
            &[
                "domain={ kind = 'cell', size = [1000, 1000] }",
                "species=[{ bulk_density = 0.1, diameter = 0.5 }, { bulk_density = 0.1 }, { bulk_density = 0.1 }, { bulk_density = 0.1 }, { bulk_density = 0.01 }, { bulk_density = 0.01 }, { bulk_density = 0.01 }, { bulk_density = 0.01 }]",
            ],
            "domain.size",
        ),
        (&["domain={ kind = 'plane', period = 4 }"], "domain.period"),
        (&["species.0.bulk_density=0.1", "wall.upper.strength=1"], "wall.upper"),
        (&["species.0.bulk_density=0.1", "wall.strength='y1'"], "wall.strength"),
        (
            &["species.0.bulk_density=0.1", "domain.kind='half-space'", "wall.strength='sin(y1)'"],
            "wall.strength",
        ),
        (&["species.0.bulk_density=0.1", "domain.kind='half-space'", "drop=[{ radius = 3 }]"], "drop"),
    ] {
        assert_eq!(meniscus::solve(&of(&[keys])).unwrap_err().field(), Some(field));
    }
}
