use std::f64::consts::PI;

use meniscus::Scenario;

use crate::{assert_close, changed, preset, solved};

#[test]
fn a_slit_matches_the_reference_in_either_ensemble() {
    let open = solved("slit", &[("domain.width", "3"), ("species.0.bulk_density", "0.7151")]);
    assert_close(open.species[0].contact_density, 4.608569007, 1e-8);
    assert_close(open.surface_tension, -1.188711478, 1e-8);
    assert_close(open.species[0].particles, 2.640747309, 1e-8);
    let closed = solved("slit", &[("domain.width", "3"), ("species.0.particles", "2.640747309")]);
    assert_close(closed.species[0].chemical_potential, open.species[0].chemical_potential.unwrap(), 1e-7);
}

#[test]
fn a_wide_slit_is_two_walls() {
    let wall = solved("hard-wall", &[("species.0.bulk_density", "0.6")]).surface_tension.unwrap();
    for width in ["30.3", "200"] {
        assert_close(solved("slit", &[("domain.width", width)]).surface_tension, wall, 1e-6);
    }
}

#[test]
fn the_force_on_the_walls_of_a_slit_is_the_slope_of_its_grand_potential() {
    for (core, width) in [("'rosenfeld'", 0.1), ("'rosenfeld'", 2.37), ("'disks'", 2.37)] {
        let at =
            |width: f64| solved("slit", &[("domain.width", &width.to_string()), ("fluid.hard_core", core)]);
        let slope =
            (at(width + 1e-4).surface_tension.unwrap() - at(width - 1e-4).surface_tension.unwrap()) / 1e-4;
        let summary = at(width);
        assert_close(summary.species[0].contact_density, summary.bulk.unwrap().pressure - slope, 1e-4);
    }
}

#[test]
fn two_dimensional_domains_without_a_pattern_are_the_planar_ones() {
    for (name, kind) in [("binary-wall", "'half-space'"), ("slit", "'channel'")] {
        let planar =
            meniscus::solve(&preset(name, &[("grid.points", "60"), ("wall.strength", "0.5")])).unwrap();
        let wide =
            preset(name, &[("domain.kind", kind), ("grid.points", "[10, 60]"), ("wall.strength", "0.5")]);
        let wide = meniscus::solve(&wide).unwrap();
        for y2 in [0.0, 0.7, 1.9] {
            assert_close(wide.density_at(1.3, y2)[0], planar.density_at(0.0, y2)[0], 1e-8);
        }
    }
}

#[test]
fn a_stripe_is_symmetric_and_fades_into_the_bare_wall() {
    let striped = meniscus::solve(&preset("stripe", &[])).unwrap();
    let bare = meniscus::solve(&preset("stripe", &[("domain.kind", "'wall'"), ("species.0.potential", "0")]))
        .unwrap();
    assert!(
        striped.density_at(0.0, 1.0)[0] > 3.0 * bare.density_at(0.0, 1.0)[0]
            && striped.summary().warnings.is_empty()
    );
    assert_close(striped.density_at(2.0, 1.0)[0], striped.density_at(-2.0, 1.0)[0], 1e-7);
    assert_close(striped.density_at(60.0, 1.0)[0], bare.density_at(0.0, 1.0)[0], 1e-5);
}

fn trapped_gas(changes: &[(&str, &str)]) -> Scenario {
    let text = "fluid = { hard_core = 'none', temperature = 2 }\n\
                species = [{ particles = 5, potential = '(x - 0.5)**2 + y**2' }]\ndomain = { kind = 'plane' }";
    changed(Scenario::from_toml(text).unwrap(), changes)
}

#[test]
fn an_ideal_gas_in_a_trap_follows_boltzmann() {
    let species = meniscus::solve(&trapped_gas(&[])).unwrap().summary().species[0];
    assert_close(species.chemical_potential, 2.0 * (5.0 / (2.0 * PI)).ln(), 1e-9);
    assert_close(species.centre.unwrap()[0], 0.5, 1e-9);
}

#[test]
fn potentials_that_have_no_equilibrium_are_refused() {
    for (potential, words) in [
        ("'x^2'", "escape"),
        ("'-x^2'", "collapse"),
        ("'sin(x)'", "no limit"),
        ("'sqrt(x^2 - 1)'", "no value"),
    ] {
        let error = meniscus::solve(&trapped_gas(&[("species.0.potential", potential)])).unwrap_err();
        assert!(error.field() == Some("species.0.potential") && error.to_string().contains(words), "{error}");
    }
}
