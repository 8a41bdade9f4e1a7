//! Potentials with structure where the default grid has no nodes, and integrals over open axes.

use super::{assert_close, assert_warns, equilibrium, run};

const IDEAL: &str = "fluid.hard_core='none'";
const DILUTE: &str = "species.0={ bulk_density = 0.1 }";

#[test]
fn a_well_is_found_wherever_it_lies() {
    for (domain, centre, width) in [
        ("{ kind = 'plane' }", [30.0, 0.0], 1.0),
        ("{ kind = 'half-space' }", [-200.0, 75.0], 0.3),
        ("{ kind = 'slit', width = 40 }", [0.0, 20.0], 0.1),
    ] {
        let changes = [
            format!("domain={domain}"),
            format!("well=[{{ centre = {centre:?}, width = {width}, depth = 2 }}]"),
        ];
        let found = equilibrium("hard-wall", &[IDEAL, DILUTE, "measure={}", &changes[0], &changes[1]]);
        assert_close(found.density_at(centre[0], centre[1])[0], 0.1 * 2f64.exp(), 1e-9);
        assert_eq!(found.summary().warnings, [""; 0]);
    }
}

#[test]
fn a_narrow_typed_dip_counts_in_the_adsorption() {
    let dip = "species.0={ bulk_density = 0.2, potential = '-1.5*exp(-((y2 - 37)/0.3)^2)' }";
    for grid in ["grid={}", "grid.tolerance=1e-7"] {
        // The series of the exponential gives 0.2 · 0.3 √π Σ 1.5ᵏ/(k! √k).
        assert_close(run("hard-wall", &[IDEAL, dip, grid]).species[0].adsorption, 0.293_734_178, 1e-6);
    }
}

#[test]
fn a_fixed_grid_stays_and_says_what_it_misses() {
    let summary =
        run("hard-wall", &[IDEAL, DILUTE, "well=[{ centre = [0, 37], width = 0.1 }]", "grid.points=60"]);
    assert!(summary.points == [60] && summary.truncation_error > 0.08, "{summary:?}");
    assert_warns(&summary.warnings, "so that the grid follows the potential");
}

#[test]
fn a_high_barrier_is_empty_inside_and_right_on_its_flank() {
    let found = equilibrium("hard-wall", &[IDEAL, DILUTE, "well=[{ centre = [0, 9], depth = -1e6 }]"]);
    assert_eq!(found.density_at(0.0, 9.3), [0.0]);
    for y2 in [5.0f64, 5.2, 5.4, 12.7] {
        assert_close(found.density_at(0.0, y2)[0], 0.1 * (-1e6 * (-(y2 - 9.0).powi(2)).exp()).exp(), 1e-10);
    }
}

#[test]
fn the_contact_theorem_counts_the_force_at_a_jump() {
    let summary = run("hard-wall", &["species.0={ bulk_density = 0.5, potential = '-step(1 - y2)' }"]);
    // Reference.
    assert_close(summary.species[0].contact_density, 2.251_640_266, 1e-6);
    assert_close(summary.surface_tension, -1.000_178_544, 1e-6);
    assert!(summary.sum_rule_error.unwrap() < 1e-6 && summary.warnings.is_empty(), "{summary:?}");
}

#[test]
fn the_adsorption_of_a_dense_liquid_is_free_of_far_noise() {
    let summary =
        run("wall-liquid", &["fluid.temperature=0.7", "species.0.bulk_density=0.66", "wall.strength=1"]);
    // Reference, from Gibbs's equation.
    assert_close(summary.species[0].adsorption, 0.055_307_903_78, 2e-5);
    assert_eq!(summary.warnings, [""; 0]);
}

#[test]
fn an_integral_that_diverges_is_left_out_with_a_warning() {
    let summary = run("hard-wall", &[IDEAL, "species.0={ bulk_density = 0.1, potential = '-1/(1 + y2)' }"]);
    assert!(summary.species[0].adsorption.is_none() && summary.surface_tension.is_none());
    assert_warns(&summary.warnings, "adsorption");
}

#[test]
fn a_patch_beside_a_contact_line_blames_the_pin_and_not_the_grid() {
    let summary = run("contact-line", &["species.0.potential='-0.5*exp(-y2)*exp(-(y1 - 2)^2)'"]);
    let line = summary.contact_line.unwrap();
    assert!(summary.warnings.len() == 1 && line.force_balance_error < 1e-3, "{summary:?}");
    assert_warns(&summary.warnings, "pin");
    assert!((line.measured_angle.unwrap() - line.angle).abs() > 0.2f64.to_radians());
}

#[test]
fn colloids_in_a_solvent_meet_the_contact_theorem() {
    let species =
        "species=[{ bulk_density = 0.381971863421 }, { diameter = 10, bulk_density = 0.00019098593171 }]";
    let summary = run("hard-wall", &[species]);
    // The pressure of the scaled-particle theory.
    assert_close(
        summary.species.iter().map(|species| species.contact_density.unwrap()).sum::<f64>(),
        1.194_207_747,
        1e-5,
    );
}

#[test]
fn a_species_too_large_for_a_pore_stays_outside() {
    let (slit, small) = ("domain={ kind = 'slit', width = 1.5 }", "species=[{ bulk_density = 0.3 }]");
    let both = run(
        "hard-wall",
        &[slit, "measure={}", "species=[{ bulk_density = 0.3 }, { diameter = 3, bulk_density = 1e-12 }]"],
    );
    assert_eq!(both.species[1].particles, Some(0.0));
    assert_close(
        both.species[0].particles,
        run("hard-wall", &[slit, "measure={}", small]).species[0].particles.unwrap(),
        1e-7,
    );
}
