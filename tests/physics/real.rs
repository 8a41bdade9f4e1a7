//! PeTS, substances, mixtures at their bubble point, and isotherms against pressure.

use std::f64::consts::{PI, TAU};

use super::curved::slope;
use super::periodic::{of, solved};
use super::{assert_close, assert_warns, run, scenario};
use meniscus::{Scenario, Summary};

const PETS: &[&str] = &["fluid={ functional = 'pets', temperature = 0.8 }", "species=[{}]"];
const INTERFACE: &[&str] = &["domain={ kind = 'interface' }"];
const LINE: &[&str] = &["domain={ kind = 'contact-line' }", "wall={ contact_angle = 70 }"];
const SLIT: &[&str] = &["domain={ kind = 'slit', width = 5 }", "wall={ kind = 'solid', strength = 1 }"];

#[track_caller]
fn sound(keys: &[&[&str]]) -> Summary {
    let summary = solved(keys);
    assert_eq!(summary.warnings, [""; 0]);
    summary
}

/// The error of the preset of argon with these changes.
fn refusal(changes: &[(&str, &str)]) -> String {
    let argon = Scenario::preset("argon-tension");
    let changed = changes.iter().fold(argon, |argon, (key, value)| argon?.with(key, *value));
    changed.and_then(|scenario| meniscus::solve(&scenario)).err().unwrap().to_string()
}

#[test]
fn the_free_interface_matches_feos() {
    // These are from FeOs 0.10.
    let summary = sound(&[PETS, INTERFACE]);
    assert_close(summary.surface_tension, 0.404_303_652, 1e-8);
    assert_close(summary.bulk.as_ref().unwrap().liquid_density, 0.730_304_655, 1e-9);
    assert_close(summary.bulk.unwrap().critical_temperature, 1.089_048_891, 1e-8);
    assert_close(run("argon-tension", &[]).si("surface_tension"), 0.011_019_825, 1e-9);
}

#[test]
fn a_fluid_of_another_size_and_energy_is_the_same_in_its_own_units() {
    let summary =
        sound(&[PETS, INTERFACE, &["species=[{ diameter = 1.7, energy = 2.5 }]", "fluid.temperature=2"]]);
    assert_close(summary.surface_tension, 0.404_303_652 * 2.5 / 1.7_f64.powi(2), 1e-7);
}

#[test]
fn bubble_points_match_feos() {
    for (second, pressure) in [
        ("diameter = 1.4, energy = 0.6, fraction = 0.1", 0.032_299_161_728),
        ("diameter = 1.5, energy = 1.2, fraction = 0.5", 0.005_694_375_837),
        ("diameter = 0.6, energy = 0.5, fraction = 0.3", 0.101_191_386_546),
    ] {
        let summary = sound(&[PETS, INTERFACE, &[&format!("species=[{{}}, {{ {second} }}]")]]);
        assert_close(summary.bulk.unwrap().pressure, pressure, 1e-11);
    }
    let beyond = of(&[PETS, INTERFACE, &["species=[{}, { energy = 0.6, fraction = 0.95 }]"]]);
    assert!(meniscus::solve(&beyond).err().unwrap().to_string().contains("no bubble point"));
}

#[test]
fn two_species_that_are_alike_have_the_tension_of_one_for_either_attraction() {
    for fluid in [PETS, super::periodic::FLUID] {
        let pure = sound(&[fluid, &["species=[{}]"], INTERFACE]).surface_tension.unwrap();
        let mixed = sound(&[fluid, &["species=[{}, { fraction = 0.3 }]"], INTERFACE]);
        assert_close(mixed.surface_tension, pure, 1e-8);
        assert_close(mixed.species[1].enrichment, 1.0, 1e-4);
    }
}

#[test]
fn contact_lines_balance_their_force() {
    for species in ["species=[{}]", "species=[{}, { energy = 0.6, fraction = 0.1 }]"] {
        let line = sound(&[PETS, LINE, &[species]]).contact_line.unwrap();
        assert_close(line.force_balance_error, 0.0, 3e-4);
    }
}

#[test]
fn the_nucleation_theorem_holds() {
    let at = |density: f64| {
        sound(&[PETS, &["domain={ kind = 'nucleus' }", &format!("species.0.bulk_density={density}")]])
    };
    let rise = slope(|density| at(density).nucleus.unwrap().barrier, 0.035, 1e-4)
        / slope(|density| at(density).species[0].chemical_potential.unwrap(), 0.035, 1e-4);
    assert_close(-rise / at(0.035).nucleus.unwrap().excess_particles, 1.0, 1e-5);
}

#[test]
fn a_stripe_in_a_cell_has_the_chemical_potential_of_coexistence() {
    let stripe = [
        "domain={ kind = 'cell', size = [3, 40] }",
        "species=[{ initial_density = '0.375 - 0.355*tanh(abs(y2 - 20) - 10)' }]",
    ];
    let flat = sound(&[PETS, INTERFACE]).species[0].chemical_potential.unwrap();
    assert_close(solved(&[PETS, &stripe]).species[0].chemical_potential, flat, 1e-4);
}

#[test]
fn a_run_that_is_heated_ends_in_the_equilibrium_of_its_new_cores() {
    let closed = [
        "species=[{ particles = 2 }]",
        "domain={ kind = 'slit', width = 4 }",
        "wall.strength=0.8",
        "measure.probes=[0.5]",
    ];
    let hot = solved(&[PETS, &closed, &["fluid.temperature=1.2"]]).probes[0][0];
    for model in ["model = 'overdamped'", "model = 'inertial', friction = 2"] {
        let dynamics = format!(
            "dynamics={{ {model}, end = 40, edit = [{{ time = 0.1, key = 'fluid.temperature', value = 1.2 }}] }}"
        );
        let frame = &meniscus::evolve(&of(&[PETS, &closed, &[&dynamics]])).unwrap().frames[0];
        assert_close(frame.probes[0][0], hot, 2e-5);
        assert_close(frame.species[0].particles, 2.0, 1e-10);
    }
}

#[test]
fn the_isosteric_heat_follows_clausius_and_clapeyron_and_the_isotherm_begins_with_henrys_slope() {
    let at = |temperature: f64, pressure: f64| {
        let state = [format!("fluid.temperature={temperature}"), format!("species.0.pressure={pressure}")];
        let summary = sound(&[PETS, SLIT, &[&state[0], &state[1]]]);
        assert_close(summary.bulk.as_ref().unwrap().pressure / pressure, 1.0, 1e-10);
        summary.species[0]
    };
    let by_temperature = slope(|temperature| at(temperature, 0.05).particles.unwrap(), 1.2, 2e-3);
    let by_potential = slope(|pressure| at(1.2, pressure).particles.unwrap(), 0.05, 2e-4)
        / slope(|pressure| at(1.2, pressure).chemical_potential.unwrap(), 0.05, 2e-4);
    assert_close(at(1.2, 0.05).isosteric_heat, -1.2 * by_temperature / by_potential, 1e-5);
    let dilute = at(1.2, 1e-9);
    assert_close(dilute.henry_coefficient, dilute.particles.unwrap() / 1e-9, 1e-6);
}

#[test]
fn dilute_argon_on_graphite_follows_steeles_potential() {
    // Lengths are in Å and energies in K here.
    let (sigma, epsilon) = (0.5 * (3.3916 + 3.4_f64), (137.9 * 28.0_f64).sqrt());
    let steele = |z: f64| {
        let shape = 0.4 * (sigma / z).powi(10)
            - (sigma / z).powi(4)
            - sigma.powi(4) / (3.0 * 3.35 * (z + 0.61 * 3.35).powi(3));
        TAU * 0.114 * 3.35 * epsilon * sigma * sigma * shape
    };
    let summary = run("argon-pore", &["species.0.pressure='1e-6 Pa'", "measure.probes=['4 Å']"]);
    let gas = 1e-6 / (1.380_649e-23 * 110.0);
    let expected = gas * (-(steele(4.0) + steele(26.0)) / 110.0).exp();
    assert_close(summary.si("probes.0.0").unwrap() / expected, 1.0, 1e-5);
}

#[test]
fn quantities_with_units_are_the_reduced_ones_and_are_saved_as_typed() {
    let typed = scenario(
        "argon-pore",
        &[
            "domain={ kind = 'spherical-pore', radius = '13.5664 Å' }",
            "wall={}",
            "fluid.temperature='2.65 °C'",
            "species.0.bulk_density='1 mol/L'",
        ],
    );
    assert!(typed.to_toml().contains("2.65 °C"));
    assert_eq!(Scenario::from_toml(&typed.to_toml()).unwrap(), typed);
    let density = 6.022_140_76e-4 * 3.3916_f64.powi(3);
    let plain = [
        "domain={ kind = 'spherical-pore', radius = 4 }",
        "fluid.temperature=2",
        &format!("species.0.bulk_density={density}"),
    ];
    let particles = meniscus::solve(&typed).unwrap().summary().species[0].particles.unwrap();
    assert_close(solved(&[PETS, &plain]).species[0].particles, particles, 1e-8);
    assert_close(particles / (density * 4.0 / 3.0 * PI * 64.0), 1.0, 0.2);
}

#[test]
fn bad_substances_units_and_temperatures_are_refused_with_the_remedy() {
    for (key, value, words) in [
        ("species.0.substance", "argn", "did you mean `argon`"),
        ("fluid.temperature", "90 Kelvin", "did you mean `K`"),
        ("fluid.temperature", "9 nm", "a unit of length"),
        ("fluid.temperature", "160 K", "the critical temperature, 150.18 K"),
        ("fluid.temperature", "30 K", "too cold"),
    ] {
        let error = refusal(&[(key, value)]);
        assert!(error.starts_with(key) && error.contains(words), "{error}");
    }
    let error = of(&[PETS]).with("fluid.temperature", "90 K").unwrap_err().to_string();
    assert!(error.contains("needs a substance"), "{error}");
    assert_warns(&run("argon-tension", &["fluid.temperature='80 K'"]).warnings, "triple point");
}

const ARGON_AND_XENON: &str =
    "species=[{ substance = 'argon', pressure = '7.5 bar' }, { substance = 'xenon', pressure = '7.5 bar' }]";

#[test]
fn a_mixture_between_its_dew_and_bubble_points_says_so() {
    let mixture = [ARGON_AND_XENON, "fluid.temperature='170 K'", "domain.width='2 nm'"];
    // FeOs 0.11 gives 1.986 and 40.86 bar.
    assert_warns(
        &run("argon-pore", &mixture).warnings,
        "dew point at a pressure of 1.986 bar and its bubble point at 40.86 bar",
    );
    for pressure in ["'0.98 bar'", "'20.5 bar'"] {
        let [argon, xenon] = [0, 1].map(|species| format!("species.{species}.pressure={pressure}"));
        let warnings = run("argon-pore", &[&mixture[..], &[&argon, &xenon]].concat()).warnings;
        assert!(warnings.iter().all(|warning| !warning.contains("dew")), "{warnings:?}");
    }
}

#[test]
fn the_heat_at_a_single_wall_warns_before_its_pole_distorts_it() {
    let at = |bar: f64, domain: &str| {
        let pressure = format!("species.0.pressure='{bar} bar'");
        run("argon-pore", &["fluid.temperature='200 K'", &pressure, domain])
    };
    let dilute = at(0.1, "domain={ kind = 'wall' }");
    assert_eq!(dilute.warnings, [""; 0]);
    for bar in [3.0, 15.0, 40.0, 80.0, 150.0] {
        let found = at(bar, "domain={ kind = 'wall' }");
        let ratio = found.species[0].isosteric_heat.unwrap() / dilute.species[0].isosteric_heat.unwrap();
        let warns = found.warnings.iter().any(|warning| warning.contains("isosteric heat"));
        assert!(if warns { bar > 15.0 } else { (0.7..1.4).contains(&ratio) }, "{bar} bar: {ratio}");
    }
    assert_eq!(at(80.0, "domain.width='2 nm'").warnings, [""; 0]);
}
