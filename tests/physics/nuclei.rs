//! Critical drops and bubbles.

use meniscus::Nucleus;

use super::curved::slope;
use super::*;

fn at(density: f64, changes: &[&str]) -> Summary {
    let summary = run("critical-drop", &[changes, &[&format!("species.0.bulk_density={density}")]].concat());
    assert!(summary.warnings.is_empty() && summary.stable == Some(false), "{summary:?}");
    summary
}

fn nucleus(density: f64, changes: &[&str]) -> Nucleus {
    at(density, changes).nucleus.unwrap()
}

#[test]
fn the_critical_drop_matches_an_independent_calculation() {
    // The values are from sine transforms in NumPy, on 300 and on 600 even points out to r = 24, which agree to twelve digits.
    let summary = at(0.04, &["measure.probes=[0.04, 1]"]);
    assert_close(summary.nucleus.unwrap().barrier, 33.053_141_323_5, 1e-7);
    assert_close(summary.nucleus.unwrap().excess_particles, 432.117_208_692, 1e-5);
    assert_close(summary.probes[0][0], 0.644_138_07, 2e-8);
    assert_close(summary.probes[1][0], 0.641_648_92, 2e-8);
}

#[test]
fn the_nucleation_theorem_holds_from_coexistence_to_the_spinodal() {
    for shape in ["domain.shape='sphere'", "domain.shape='cylinder'"] {
        for (density, step) in [(0.0285, 2e-6), (0.05, 1e-4), (0.097, 3e-5), (0.5, 1e-4), (0.615, 2e-5)] {
            let rise = slope(|density| nucleus(density, &[shape]).barrier, density, step)
                / slope(
                    |density| at(density, &[shape]).species[0].chemical_potential.unwrap(),
                    density,
                    step,
                );
            assert_close(-rise / nucleus(density, &[shape]).excess_particles, 1.0, 1e-5);
        }
    }
}

#[test]
fn a_large_nucleus_is_classical() {
    let found = nucleus(0.0281, &[]);
    let theory = found.classical.unwrap();
    assert!(found.radius > 100.0);
    assert_close(found.barrier / theory.barrier, 1.0, 0.02);
    assert_close(found.tension / theory.tension, 1.0, 0.005);
}

#[test]
fn a_cylindrical_nucleus_is_the_drop_in_a_cell() {
    let cell = [
        "domain={ kind = 'cell', size = [30, 30] }",
        "species.0={}",
        "drop=[{ centre = [15, 15], radius = 7 }]",
        "measure.probes=[[15, 15], [22, 15], [0, 0]]",
    ];
    let drop = run("critical-drop", &cell);
    let own = at(drop.probes[2][0], &["domain.shape='cylinder'", "measure.probes=[0, 7]"]);
    assert_close(own.probes[0][0], drop.probes[0][0], 1e-4);
    assert_close(own.probes[1][0], drop.probes[1][0], 2e-3);
}

#[test]
fn two_identical_species_have_the_nucleus_of_one() {
    let mixture = run("critical-drop", &["species=[{ bulk_density = 0.01 }, { bulk_density = 0.03 }]"])
        .nucleus
        .unwrap();
    assert_close(mixture.barrier, nucleus(0.04, &[]).barrier, 1e-5);
    assert_close(mixture.excess_particles, nucleus(0.04, &[]).excess_particles, 1e-3);
}

#[test]
fn a_fluid_without_a_nucleus_is_refused_with_the_densities_that_have_one() {
    for (density, words) in [(0.02, "is stable"), (0.3, "is unstable"), (0.7, "is stable")] {
        let error =
            meniscus::solve(&scenario("critical-drop", &[&format!("species.0.bulk_density={density}")]))
                .unwrap_err()
                .to_string();
        assert!(
            error.contains(words) && error.contains("between 0.02") && error.contains("for a bubble"),
            "{error}"
        );
    }
}

#[test]
fn a_larger_drop_grows_and_a_smaller_one_evaporates() {
    let centre = |radius: f64| {
        meniscus::evolve(&scenario(
            "growing-drop",
            &[&format!("parameters.radius={radius}"), "measure.probes=[0]", "dynamics.end=150"],
        ))
        .unwrap()
        .frames[0]
            .probes[0][0]
    };
    assert!(centre(4.5) > 0.6 && centre(1.8) < 0.1);
}
