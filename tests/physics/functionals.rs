//! White Bear, White Bear II and the local-density approximation.

use std::f64::consts::PI;

use super::*;

fn carnahan_starling(density: f64) -> f64 {
    let eta = PI * density / 6.0;
    density * (1.0 + eta + eta * eta - eta.powi(3)) / (1.0 - eta).powi(3)
}

#[test]
fn one_species_has_the_pressure_of_carnahan_and_starling_down_to_a_vacuum() {
    for core in ["white-bear", "white-bear-2", "lda"] {
        // The series gives way to the logarithm at 0.076.
        for density in [1e-9, 0.07, 0.08, 0.7] {
            let summary = run(
                "hard-wall",
                &[&format!("fluid.hard_core='{core}'"), &format!("species.0.bulk_density={density:e}")],
            );
            assert_close(summary.bulk.unwrap().pressure / carnahan_starling(density), 1.0, 1e-12);
            assert!(summary.sum_rule_error.unwrap() < 1e-9, "{core} {density}");
        }
    }
}

#[test]
fn mixtures_have_their_own_equations_of_state() {
    let (densities, diameters) = ([0.3, 0.06], [1.0f64, 1.7]);
    let moment =
        |power: i32| densities[0] * diameters[0].powi(power) + densities[1] * diameters[1].powi(power);
    let [n0, n1, n2, n3] = [moment(0), moment(1) / 2.0, PI * moment(2), PI * moment(3) / 6.0];
    let pressure = |double: f64, triple: f64| {
        n0 / (1.0 - n3)
            + n1 * n2 * double / (1.0 - n3).powi(2)
            + n2.powi(3) * triple / (12.0 * PI * (1.0 - n3).powi(3))
    };
    // Boublík, Mansoori, Carnahan, Starling and Leland; and Hansen-Goos and Roth.
    let (first, second) =
        (pressure(1.0, 1.0 - n3 / 3.0), pressure(1.0 + n3 * n3 / 3.0, 1.0 - 2.0 * n3 / 3.0 + n3 * n3 / 3.0));
    for (core, expected) in [("white-bear", first), ("white-bear-2", second), ("lda", first)] {
        let species = "species=[{ bulk_density = 0.3 }, { bulk_density = 0.06, diameter = 1.7 }]";
        let summary = run("hard-wall", &[&format!("fluid.hard_core='{core}'"), species, "wall.strength=0.5"]);
        assert_close(summary.bulk.unwrap().pressure, expected, 1e-12);
        assert!(summary.sum_rule_error.unwrap() < 1e-6, "{core}");
    }
}

/// The reference is FeOs 0.10.5, extrapolated from 2¹⁵ and 2¹⁶ cells.
#[test]
fn white_bear_agrees_with_feos() {
    let summary = run(
        "hard-wall",
        &["fluid.hard_core='white-bear'", "species.0.bulk_density=0.9", "grid.tolerance=1e-7"],
    );
    assert_close(summary.species[0].contact_density.unwrap(), 9.6715181, 1e-5);
    assert_close(summary.surface_tension.unwrap(), -3.0529834, 2e-6);
}

#[test]
fn the_local_approximation_has_no_layers_and_still_balances_forces() {
    let flat = run("hard-wall", &["fluid.hard_core='lda'"]);
    assert_close(flat.species[0].contact_density.unwrap(), 0.7151, 1e-10);
    let line =
        run("contact-line", &["fluid.hard_core='lda'", "wall.contact_angle=70", "grid.points=[40, 60]"])
            .contact_line
            .unwrap();
    assert!(line.force_balance_error < 2e-3, "{line:?}");
}
