use meniscus::Equilibrium;

use crate::{assert_close, preset, solved};

#[test]
fn unequal_spheres_and_disks_obey_the_contact_theorem() {
    for (core, diameter, density, tolerance) in [
        ("'rosenfeld'", "2.0", "0.04", 1e-8),
        ("'rosenfeld'", "1.37", "0.12", 1e-6),
        ("'disks'", "1.0", "0.5", 1e-5),
        ("'disks'", "1.6", "0.15", 1e-5),
    ] {
        let changes = [
            ("fluid.hard_core", core),
            ("species.1.diameter", diameter),
            ("species.1.bulk_density", density),
        ];
        let summary = solved("binary-wall", &changes);
        let contact: f64 = summary.species.iter().map(|species| species.contact_density.unwrap()).sum();
        assert_close(contact / summary.bulk.unwrap().pressure, 1.0, tolerance);
    }
}

#[test]
fn the_contact_theorem_holds_with_every_kind_of_force_at_once() {
    let summary = solved(
        "binary-wall",
        &[
            (
                "pair",
                "[{ kind = 'gaussian', strength = 0.3 }, { kind = 'barker-henderson', species = ['small', 'small'] }]",
            ),
            ("species.1.potential", "'y2^2*exp(-y2)'"),
            ("fluid.temperature", "3.0"),
            ("wall.strength", "0.7"),
        ],
    );
    assert_close(summary.sum_rule_error, 0.0, 1e-6);
}

#[test]
fn a_mixture_obeys_gibbs_for_each_species() {
    let at = |density: f64| solved("binary-wall", &[("species.1.bulk_density", &density.to_string())]);
    let (up, middle, down) = (at(0.03001), at(0.03), at(0.02999));
    let work = |i: usize| {
        middle.species[i].adsorption.unwrap()
            * (up.species[i].chemical_potential.unwrap() - down.species[i].chemical_potential.unwrap())
    };
    assert_close(
        (down.surface_tension.unwrap() - up.surface_tension.unwrap()) / (work(0) + work(1)),
        1.0,
        1e-5,
    );
}

#[test]
fn eight_labels_on_one_fluid_change_nothing() {
    let species = format!("[{}]", "{ bulk_density = 0.0893875 },".repeat(8));
    let summary = solved("hard-wall", &[("species", &species)]);
    assert_close(summary.surface_tension, -1.185968086, 1e-8);
    assert_close(summary.species[7].contact_density, 4.424185212 / 8.0, 1e-8);
}

#[test]
fn an_absent_species_changes_nothing() {
    let summary =
        solved("binary-wall", &[("species.0.bulk_density", "0.7151"), ("species.1.bulk_density", "0")]);
    assert_close(summary.species[0].contact_density, 4.424185212, 1e-7);
    assert_eq!(
        (summary.species[1].contact_density, summary.species[1].chemical_potential),
        (Some(0.0), None)
    );
}

/// The reference is a Gauss–Legendre Nyström solution on 120 × 120 points.
#[test]
fn the_papers_soft_particles_match_the_reference() {
    let summary = solved("gaussian-box", &[("measure.probes", "[[8, 7], [10, 7]]")]);
    for (species, reference) in summary.species.iter().zip([12.38397505, 19.82060579, 24.9401459]) {
        assert_close(species.chemical_potential, reference, 1e-7);
        assert_close(species.particles, 20.0, 1e-10);
    }
    assert_close(summary.probes[0][0], 6.11911909, 1e-5);
    assert_close(summary.probes[1][2], 4.446831287, 1e-5);
}

/// The reference is an FFT solution with analytic weights on 640 × 640 points.
#[test]
fn the_papers_disks_match_the_reference() {
    let summary = solved("hard-disks", &[("measure.probes", "[[0, 0], [-1, 0]]")]);
    assert_close(summary.species[0].chemical_potential, -3.421430899, 1e-5);
    assert_close(summary.species[1].chemical_potential, -3.413702406, 1e-5);
    assert_close(summary.probes[0][1], 0.08302526341, 2e-5);
    assert_close(summary.probes[1][0], 0.318146086, 2e-5);
}

/// The paper's measure: the relative L² distance between the solutions on N and N + 2 points, on an even
/// mesh of 100 × 100, for the worst species.
fn change_with_two_more_points(name: &str, points: usize, [from, to]: [f64; 2]) -> f64 {
    let on = |n: usize| meniscus::solve(&preset(name, &[("grid.points", &format!("[{n}, {n}]"))])).unwrap();
    let mesh = |solution: Equilibrium| -> Vec<Vec<f64>> {
        let place = |k: usize| from + (to - from) * k as f64 / 99.0;
        (0..10_000).map(|k| solution.density_at(place(k % 100), place(k / 100))).collect()
    };
    let (coarse, fine) = (mesh(on(points)), mesh(on(points + 2)));
    let distance = |i: usize| {
        let gap: f64 = coarse.iter().zip(&fine).map(|(a, b)| (a[i] - b[i]).powi(2)).sum();
        (gap / fine.iter().map(|b| b[i] * b[i]).sum::<f64>()).sqrt()
    };
    (0..fine[0].len()).map(distance).fold(0.0, f64::max)
}

#[test]
fn the_papers_mixtures_converge_spectrally() {
    for (name, window) in [("gaussian-box", [0.0, 10.0]), ("hard-disks", [-2.0, 2.0])] {
        let changes = [20, 40, 60, 80].map(|points| change_with_two_more_points(name, points, window));
        println!("{name}, N = 20, 40, 60, 80: {:?}", changes.map(|change| format!("{change:.1e}")));
        // A power law would gain less with each twenty points. An exponential keeps its pace.
        assert!(changes.windows(2).all(|pair| pair[1] < pair[0] / 8.0), "{name}: {changes:?}");
    }
}
