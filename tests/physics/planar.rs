use crate::{assert_close, preset, solved};

#[test]
fn hard_spheres_at_a_wall_match_the_reference() {
    let summary = solved("hard-wall", &[("measure.probes", "[0.5, 1.0, 2.0]")]);
    assert_close(summary.bulk.unwrap().pressure, 4.424185212, 1e-9);
    assert_close(summary.species[0].contact_density, 4.424185212, 1e-8);
    assert_close(summary.species[0].adsorption, 0.2415360076, 1e-6);
    assert_close(summary.surface_tension, -1.185968086, 1e-8);
    for (probe, reference) in summary.probes.iter().zip([0.3499866987, 1.036295577, 0.8228888403]) {
        assert_close(probe[0], reference, 1e-7);
    }
    assert!(summary.warnings.is_empty());
}

#[test]
fn the_contact_theorem_holds_from_gas_to_past_freezing() {
    for density in ["1e-6", "0.1", "0.5", "0.95"] {
        assert_close(solved("hard-wall", &[("species.0.bulk_density", density)]).sum_rule_error, 0.0, 1e-7);
    }
}

#[test]
fn elements_beat_the_papers_single_interval() {
    let single = solved("hard-wall-paper-grid", &[]).sum_rule_error.unwrap();
    assert_close(single, 2e-4, 2e-5);
    assert!(solved("hard-wall", &[("grid.points", "100")]).sum_rule_error.unwrap() < single / 50.0);
}

#[test]
fn the_saturated_phases_match_the_reference() {
    assert_close(solved("interface", &[]).surface_tension, 0.2852816831, 1e-9);
    for (name, contact, tension) in
        [("wall-liquid", 1.555593269, -0.04540476725), ("wall-vapour", 0.2266573763, -0.03970942766)]
    {
        let summary = solved(name, &[]);
        assert_close(summary.species[0].contact_density, contact, 1e-6);
        assert_close(summary.surface_tension, tension, 1e-6);
        assert_close(summary.sum_rule_error, 0.0, 1e-6);
    }
}

#[test]
fn the_tension_vanishes_with_the_mean_field_exponent() {
    let critical = solved("interface", &[]).bulk.unwrap().critical_temperature.unwrap();
    let tension = |below: f64| {
        solved("interface", &[("fluid.temperature", &(critical - below).to_string())])
            .surface_tension
            .unwrap()
    };
    assert_close((tension(0.004) / tension(0.002)).log2(), 1.5, 0.01);
}

#[test]
fn tension_and_adsorption_obey_gibbs() {
    for (name, density) in [("wall-vapour", 0.02), ("hard-wall", 0.5), ("slit", 0.5)] {
        let at =
            |shift: f64| solved(name, &[("species.0.bulk_density", &(density * (1.0 + shift)).to_string())]);
        let (up, down) = (at(1e-4), at(-1e-4));
        let potential =
            up.species[0].chemical_potential.unwrap() - down.species[0].chemical_potential.unwrap();
        let slope = (up.surface_tension.unwrap() - down.surface_tension.unwrap()) / potential;
        assert_close(at(0.0).species[0].adsorption, -slope, 1e-6);
    }
}

#[test]
fn all_methods_find_one_solution() {
    for name in ["hard-wall", "wall-liquid"] {
        let with = |method: &str| solved(name, &[("solver.method", method), ("grid.points", "100")]);
        let [anderson, newton, picard] = ["'anderson'", "'newton'", "'picard'"].map(with);
        for other in [&newton, &picard] {
            assert_close(
                other.species[0].contact_density,
                anderson.species[0].contact_density.unwrap(),
                1e-8,
            );
        }
        assert!(newton.iterations <= 10 && anderson.iterations < 100 && picard.iterations > 200);
    }
}

#[test]
fn an_unconverged_state_is_never_a_result() {
    let outcome = meniscus::solve(&preset("hard-wall", &[("solver.max_iterations", "5")]));
    assert!(matches!(outcome, Err(meniscus::Error::NotConverged { iterations: 5, .. })));
}
