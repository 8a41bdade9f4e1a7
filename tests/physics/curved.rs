//! Fluids around and inside spheres and cylinders.

use std::f64::consts::PI;

use super::*;

fn round(preset: &str, kind: &str, radius: f64, changes: &[&str]) -> Summary {
    let domain = format!("domain={{ kind = '{kind}', radius = {radius} }}");
    run(preset, &[&[domain.as_str()], changes].concat())
}

/// The slope of `f` at `x`, to the fourth order.
pub(super) fn slope(f: impl Fn(f64) -> f64, x: f64, step: f64) -> f64 {
    (8.0 * (f(x + step) - f(x - step)) - f(x + 2.0 * step) + f(x - 2.0 * step)) / (12.0 * step)
}

#[test]
fn the_curved_contact_theorems_hold() {
    for (kind, curvatures, facing) in [
        ("sphere", 2.0, 1.0),
        ("cylinder", 1.0, 1.0),
        ("spherical-pore", 2.0, -1.0),
        ("cylindrical-pore", 1.0, -1.0),
    ] {
        for (preset, changes, temperature) in [
            ("hard-wall", &["species.0.bulk_density=0.6"][..], 1.0),
            ("wall-liquid", &["species.0.bulk_density=0.66", "wall.strength=0"], 0.75),
            ("hard-wall", &["species.0.bulk_density=0.6", "fluid.hard_core='disks'"], 1.0),
        ] {
            if curvatures == 2.0 && changes.len() == 2 && temperature == 1.0 {
                continue;
            }
            let radius = 3.3;
            let summary = round(preset, kind, radius, changes);
            let rise =
                slope(|radius| round(preset, kind, radius, changes).surface_tension.unwrap(), radius, 0.004);
            let expected = summary.bulk.unwrap().pressure
                + facing * (curvatures * summary.surface_tension.unwrap() / radius + rise);
            let found = temperature * summary.species[0].contact_density.unwrap();
            assert!((found / expected - 1.0).abs() < 1e-6, "{kind}, {changes:?}: {found} and {expected}");
        }
    }
}

#[test]
fn hard_spheres_match_the_reference() {
    let outside = round("hard-wall", "sphere", 1.0, &[]);
    assert_close(outside.species[0].contact_density, 2.437_370_067, 2e-6);
    assert_close(outside.surface_tension, -0.845_657_016_6, 1e-6);
    let inside = round("hard-wall", "spherical-pore", 3.25, &["species.0.bulk_density=0.6"]);
    assert_close(inside.species[0].particles, 113.293_633_5, 2e-5);
}

#[test]
fn a_large_radius_gives_the_flat_wall() {
    for changes in [&[][..], &["wall.kind='solid'"]] {
        let flat = run("wall-liquid", changes);
        for kinds in [["sphere", "spherical-pore"], ["cylinder", "cylindrical-pore"]] {
            // The terms of the first order in the curvature cancel between the two sides.
            let [outside, inside] = kinds.map(|kind| round("wall-liquid", kind, 1e4, changes));
            assert_close(
                0.5 * (outside.surface_tension.unwrap() + inside.surface_tension.unwrap()),
                flat.surface_tension.unwrap(),
                3e-6,
            );
            assert_close(
                0.5 * (outside.species[0].adsorption.unwrap() + inside.species[0].adsorption.unwrap()),
                flat.species[0].adsorption.unwrap(),
                3e-5,
            );
        }
    }
}

#[test]
fn the_adsorption_obeys_gibbs() {
    for (kind, changes) in [
        ("sphere", &["pair.0.cutoff=inf"][..]),
        ("sphere", &["wall.kind='solid'"]),
        ("cylinder", &["species.0.potential='-1/r^3'"]),
        ("spherical-pore", &[]),
    ] {
        let at = |density: f64| {
            round(
                "wall-liquid",
                kind,
                3.0,
                &[changes, &[&format!("species.0.bulk_density={density}")]].concat(),
            )
        };
        let rise = slope(|density| at(density).surface_tension.unwrap(), 0.66, 2e-3)
            / slope(|density| at(density).species[0].chemical_potential.unwrap(), 0.66, 2e-3);
        assert_close(at(0.66).species[0].adsorption, -rise, 2e-5);
    }
}

#[test]
fn a_small_cavity_holds_one_particle() {
    for (kind, core, volume) in
        [("spherical-pore", "rosenfeld", 0.036 * PI), ("cylindrical-pore", "disks", 0.09 * PI)]
    {
        let summary = round(
            "hard-wall",
            kind,
            0.3,
            &[&format!("fluid.hard_core='{core}'"), "species.0.bulk_density=0.05"],
        );
        let odds = summary.species[0].chemical_potential.unwrap().exp() * volume;
        assert_close(summary.species[0].particles.unwrap() * (1.0 + odds) / odds, 1.0, 2e-3);
        assert!(summary.warnings.is_empty());
    }
    let cavity = |density: f64| {
        scenario("spherical-pore", &["domain.radius=0.3", &format!("species.0.bulk_density={density}")])
    };
    assert_warns(&meniscus::solve(&cavity(0.4)).unwrap().summary().warnings, "holds exactly 0.38");
    assert!(meniscus::solve(&cavity(0.6)).unwrap_err().to_string().contains("no minimum"));
}

#[test]
fn an_ideal_gas_in_a_trap_is_exact_at_the_centre() {
    let changes =
        ["fluid.hard_core='none'", "species.0={ particles = 5, potential = '2*r^2' }", "measure.probes=[0]"];
    assert_close(
        round("hard-wall", "spherical-pore", 6.0, &changes).probes[0][0],
        5.0 * (2.0 / PI).powf(1.5),
        1e-7,
    );
    assert_close(round("hard-wall", "cylindrical-pore", 6.0, &changes).probes[0][0], 10.0 / PI, 1e-7);
}

#[test]
fn the_centre_of_a_pore_is_as_accurate_as_the_rest() {
    for (kind, radius) in [("spherical-pore", 2.0), ("spherical-pore", 3.2), ("cylindrical-pore", 1.5)] {
        let centre =
            |grid: &[&str]| round("wall-liquid", kind, radius, &[&["measure.probes=[0]"], grid].concat());
        let (usual, fine) = (centre(&[]), centre(&["grid.tolerance=1e-8"]));
        let peak = fine.probes[0][0].max(fine.species[0].contact_density.unwrap());
        assert_close(usual.probes[0][0], fine.probes[0][0], 3e-5 * peak);
    }
}

#[test]
fn a_cylinder_of_solid_matter_equals_the_one_drawn_in_a_cell() {
    let fluid = ["fluid.temperature=1.5", "species.0.bulk_density=0.2"];
    let radial = round(
        "wall-liquid",
        "cylinder",
        1.5,
        &[&fluid[..], &["wall={ kind = 'solid', strength = 1 }", "measure.probes=[2.5]"]].concat(),
    );
    let drawn = [
        "wall={}",
        "domain={ kind = 'cell', size = [16, 16] }",
        "solid=[{ shape = 'circle', centre = [8, 8], radius = 1.5, strength = 1 }]",
        "measure.probes=[[10.5, 8]]",
    ];
    assert_close(run("wall-liquid", &[&fluid[..], &drawn].concat()).probes[0][0], radial.probes[0][0], 2e-3);
}

#[test]
fn a_cloud_spreads_from_the_centre_as_the_diffusion_equation_says() {
    for (kind, dimension) in [("spherical-pore", 3), ("cylindrical-pore", 2)] {
        let domain = format!("domain={{ kind = '{kind}', radius = 12 }}");
        let changes = [
            &domain,
            "fluid.hard_core='none'",
            "species.0={ initial_density = 'exp(-r^2)' }",
            "dynamics={ end = 0.75 }",
            "measure.probes=[0, 2]",
        ];
        let run = meniscus::evolve(&scenario("hard-wall", &changes)).unwrap();
        assert_close(run.frames[0].probes[0][0], 0.5f64.powi(dimension), 2e-5);
        assert_close(run.frames[0].probes[1][0], 0.5f64.powi(dimension) / 1f64.exp(), 2e-5);
        assert!(run.mass_error < 1e-5 && run.warnings.is_empty(), "{run:?}");
    }
}

#[test]
fn a_quench_in_a_pore_ends_in_its_equilibrium() {
    for model in ["overdamped", "inertial"] {
        let dynamics =
            format!("dynamics={{ model = '{model}', end = 40, before = {{ wall.strength = 0.3 }} }}");
        let changes = [
            "domain.radius=2.2",
            "species.0={ particles = 20 }",
            "wall.strength=0",
            "measure.probes=[0, 1.1]",
        ];
        let run =
            meniscus::evolve(&scenario("spherical-pore", &[&changes[..], &[&dynamics]].concat())).unwrap();
        let rest = super::run("spherical-pore", &changes);
        assert_close(run.frames[0].species[0].particles, 20.0, 1e-7);
        for (found, expected) in run.frames[0].probes.iter().zip(&rest.probes) {
            assert_close(found[0], expected[0], 1e-4);
        }
    }
}

#[test]
fn a_test_particle_is_a_sphere_with_the_forces_of_its_kind() {
    let own = run("pair-correlation", &["measure.probes=[1.7]"]);
    assert_eq!(own.probes, round("pair-correlation", "sphere", 1.0, &["measure.probes=[1.7]"]).probes);
    // In a dilute gas g(r) is Boltzmann's factor.
    let dilute = run(
        "liquid-structure",
        &["species.0.bulk_density=1e-8", "pair.0.cutoff=inf", "measure.probes=[1.3]"],
    );
    assert_close(1e8 * dilute.probes[0][0], (-4.0 * (1.3f64.powi(-12) - 1.3f64.powi(-6)) / 0.75).exp(), 1e-5);
    let soft = run(
        "pair-correlation",
        &[
            "fluid.hard_core='none'",
            "pair=[{ kind = 'gaussian' }]",
            "species.0.bulk_density=1e-8",
            "measure.probes=[0]",
        ],
    );
    assert_close(1e8 * soft.probes[0][0], (-2.0f64).exp(), 1e-6);
}

#[test]
fn rosenfelds_structure_factor_is_that_of_percus_and_yevick() {
    let wavenumbers = [0.0, 3.0, 6.8, 19.0, 45.0];
    let summary =
        run("hard-wall", &["species.0.bulk_density=0.8", &format!("measure.wavenumbers={wavenumbers:?}")]);
    let packing = 0.8 * PI / 6.0;
    let [first, second] = [1.0 + 2.0 * packing, 1.0 + 0.5 * packing]
        .map(|factor: f64| factor.powi(2) / (1.0 - packing).powi(4));
    let direct = |r: f64| -first * (1.0 + 0.5 * packing * r.powi(3)) + 6.0 * packing * second * r;
    for (k, found) in wavenumbers.into_iter().zip(summary.structure_factor) {
        let shell = |step: i32| {
            let r = (f64::from(step) + 0.5) / 2e5;
            4.0 * PI * r * direct(r) * if k > 0.0 { (k * r).sin() / k } else { r } / 2e5
        };
        assert_close(found, (1.0 - 0.8 * (0..200_000).map(shell).sum::<f64>()).recip(), 1e-8);
    }
}

#[test]
fn what_has_no_place_in_a_round_domain_is_refused_with_a_remedy() {
    for (change, words) in [
        ("fluid.hard_core='rods'", "`wall` or `slit`"),
        ("fluid.hard_core='disks'", "`cylindrical-pore`"),
        ("solver.operators='dense'", "remove this"),
        ("dynamics={ model = 'inertial', viscosity = 1 }", "`cell`"),
        ("species.0={ particles = 1000 }", "do not fit"),
        ("species.0.potential='y1'", "distance r"),
    ] {
        let error = meniscus::solve(&scenario("spherical-pore", &[change])).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    assert_warns(&run("colloid", &["domain.radius=1"]).warnings, "none to attract");
    assert_warns(&run("colloid", &["species.0.potential='0.1/r^3'"]).warnings, "1/r³");
}
