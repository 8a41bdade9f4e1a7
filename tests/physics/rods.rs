//! Hard rods, against the exact results of Tonks.

use super::*;

/// The density at the distance x from a wall: the sum of the chances that the first rod lies there, or the second, and so on.
fn tonks(density: f64, x: f64) -> f64 {
    let pressure = density / (1.0 - density);
    let of_rod = |k: i32| {
        let gap = pressure * (x - f64::from(k));
        pressure * (-gap).exp() * (1..=k).map(|j| gap / f64::from(j)).product::<f64>()
    };
    (0..=x as i32).map(of_rod).sum()
}

#[test]
fn the_profile_at_a_wall_is_exact_on_request() {
    for density in [0.3, 0.7, 0.8] {
        let found =
            equilibrium("hard-rods", &[&format!("species.0.bulk_density={density}"), "grid.tolerance=1e-9"]);
        assert!(found.summary().warnings.is_empty(), "{:?}", found.summary());
        for x in (0..300).map(|step| 0.0837 * f64::from(step)) {
            assert_close(found.density_at(0.0, x)[0], tonks(density, x), 1e-9 * tonks(density, 0.0));
        }
        assert_close(found.summary().species[0].adsorption, 0.5 * density * density, 1e-9);
    }
}

/// The grand partition function of rods with these lengths and activities, on a line of this `length`.
fn partition_function(rods: &[(f64, f64)], length: f64, counted: i32) -> f64 {
    let Some(((size, activity), others)) = rods.split_first() else { return length.powi(counted) };
    let term = |count: i32| {
        (1..=count).map(|j| activity / f64::from(j)).product::<f64>()
            * partition_function(others, length - size * f64::from(count), counted + count)
    };
    (0..=(length / size) as i32).map(term).sum()
}

#[test]
fn unequal_rods_in_a_slit_have_the_exact_grand_potential() {
    for width in [0.4, 2.3, 7.0] {
        let summary = run(
            "rod-mixture",
            &[&format!("domain.width={width}"), "species.1.diameter=1.7", "grid.tolerance=1e-8"],
        );
        let activity = |species: usize| summary.species[species].chemical_potential.unwrap().exp();
        let exact = -partition_function(&[(1.0, activity(0)), (1.7, activity(1))], width + 1.0, 0).ln();
        assert_close(
            2.0 * summary.surface_tension.unwrap() - summary.bulk.unwrap().pressure * width,
            exact,
            1e-8,
        );
    }
}

#[test]
fn sampled_rods_agree_within_the_statistical_error() {
    for name in ["hard-rods", "rod-mixture"] {
        let sampled = meniscus::Solver::new().sample(&scenario(name, &["sampling.sweeps=40000"])).unwrap();
        for ((density, predicted), error) in
            sampled.density.iter().zip(&sampled.predicted).zip(&sampled.error)
        {
            let [difference, error] =
                [(density - predicted).norm(), error.norm()].map(|size| size / predicted.norm());
            assert!(difference < 1.5 * error && error < 0.06, "{name}: {difference} and {error}");
        }
    }
}

#[test]
fn rods_that_are_let_go_come_to_their_equilibrium() {
    let changes =
        ["domain={ kind = 'slit', width = 4 }", "species.0={ particles = 3 }", "measure.probes=[0, 1.6]"];
    let rest = run("hard-rods", &changes);
    for model in ["overdamped", "inertial"] {
        let dynamics = format!(
            "dynamics={{ model = '{model}', end = 40, before = {{ 'species.0.potential' = '0.3*y2' }} }}"
        );
        let run = meniscus::evolve(&scenario("hard-rods", &[&changes[..], &[&dynamics]].concat())).unwrap();
        for (found, expected) in run.frames[0].probes.iter().zip(&rest.probes) {
            assert_close(found[0], expected[0], 1e-4);
        }
    }
}
