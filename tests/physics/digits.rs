//! `grid.tolerance`: the true error lies within the estimate.

use super::*;

/// The estimate for a tolerance, and the errors of the density and of the tension against a far finer grid.
fn errors(name: &str, changes: &[&str], tolerance: f64, finest: usize) -> (f64, f64) {
    let solve = |more: &[&str]| meniscus::solve(&scenario(name, &[changes, more].concat())).unwrap();
    let found = solve(&[&format!("grid.tolerance={tolerance:e}")]);
    // At an interface, a longer tail than it needs magnifies rounding error.
    let length = if finest < 400 { 3 } else { 12 };
    let reference = solve(&[
        &format!("grid.points={finest}"),
        &format!("grid.map_length={length}"),
        "solver.tolerance=3e-12",
    ]);
    let heights = || (0..400).map(|k| 1e-4 * f64::from(k * k) - if name == "interface" { 8.0 } else { 0.0 });
    let peak = heights().map(|y2| reference.density_at(0.0, y2)[0]).fold(0.0, f64::max);
    let density = heights()
        .map(|y2| (found.density_at(0.0, y2)[0] - reference.density_at(0.0, y2)[0]).abs() / peak)
        .fold(0.0, f64::max);
    let [own, true_one] = [&found, &reference].map(|solution| solution.summary().surface_tension.unwrap());
    (
        found.summary().error_estimate.unwrap(),
        density.max((own - true_one).abs() / true_one.abs().max(0.1 * peak)),
    )
}

#[test]
fn the_true_error_is_within_the_estimate_over_densities_temperatures_and_walls() {
    for (name, changes, tolerance, finest) in [
        ("hard-wall", &["species.0.bulk_density=0.1"][..], 1e-9, 400),
        ("hard-wall", &["species.0.bulk_density=0.5", "wall.strength=2"], 1e-4, 400),
        ("hard-wall", &["species.0.bulk_density=0.85", "fluid.hard_core='white-bear-2'"], 1e-6, 701),
        ("wall-liquid", &[], 1e-5, 701),
        ("wall-liquid", &["fluid.temperature=0.9", "wall.strength=0.5"], 1e-8, 1999),
        ("wall-vapour", &["fluid.temperature=0.8", "wall.strength=1.1"], 1e-7, 501),
        ("slit", &["domain.width=2.3"], 1e-9, 400),
        ("interface", &["fluid.temperature=0.95"], 1e-9, 301),
        ("interface", &[], 1e-6, 501),
    ] {
        let (estimate, error) = errors(name, changes, tolerance, finest);
        assert!(
            error <= estimate && estimate <= tolerance,
            "{name} {changes:?}: {error:e} within {estimate:e}"
        );
    }
}

#[test]
fn nine_digits_of_the_hard_wall() {
    let summary = run("hard-wall", &["grid.tolerance=1e-9"]);
    assert_close(summary.species[0].contact_density.unwrap(), 4.424185212, 5e-9);
    assert_close(summary.surface_tension.unwrap(), -1.185968086, 2e-9);
}

#[test]
fn a_2d_problem_reaches_a_modest_tolerance_against_an_exact_profile() {
    let changes = [
        "fluid.hard_core='none'",
        "domain.kind='half-space'",
        "species.0.potential='-2*exp(-y1^2 - y2)'",
        "grid.tolerance=1e-6",
    ];
    let found = meniscus::solve(&scenario("hard-wall", &changes)).unwrap();
    let estimate = found.summary().error_estimate.unwrap();
    for (y1, y2) in [(0.0f64, 0.0f64), (0.7, 0.3), (-2.1, 1.0)] {
        assert_close(
            found.density_at(y1, y2)[0],
            0.7151 * (2.0 * (-y1 * y1 - y2).exp()).exp(),
            5.3 * estimate,
        );
    }
    assert!(estimate < 1e-6);
}

#[test]
fn a_kink_costs_no_digits() {
    let kink = "species.0.potential='abs(y2 - 1.234)*exp(-y2)'";
    let summary = run("hard-wall", &["fluid.hard_core='none'", kink, "grid.tolerance=1e-9"]);
    assert!(summary.error_estimate.unwrap() < 1e-9 && summary.warnings.is_empty(), "{summary:?}");
}

#[test]
fn a_tolerance_that_is_out_of_reach_is_said_to_be() {
    let summary = run(
        "hard-wall",
        &[
            "fluid.hard_core='none'",
            "species.0.potential='sin(1/(y2 + 1e-4))*exp(-y2)'",
            "grid.tolerance=1e-10",
        ],
    );
    assert!(
        summary.error_estimate.unwrap() > 1e-10
            && summary.warnings.iter().any(|warning| warning.contains("grid.tolerance"))
    );
}

#[test]
fn the_tension_at_a_wall_stands_still_on_very_fine_grids() {
    let [fine, finer] = ["grid.points=701", "grid.points=1401"].map(|points| {
        meniscus::solve(&scenario(
            "wall-liquid",
            &["fluid.temperature=0.9", "solver.tolerance=3e-12", points],
        ))
        .unwrap()
        .summary()
        .surface_tension
        .unwrap()
    });
    assert!((fine - finer).abs() < 5e-11, "{fine} {finer}");
}
