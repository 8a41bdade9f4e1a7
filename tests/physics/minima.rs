//! An equilibrium is a minimum of the free energy, and says so if a lower one exists.

use super::{assert_close, assert_warns, run};

fn pore(width: f64, species: &str, strength: f64, more: &[&str]) -> meniscus::Summary {
    let changes = [
        format!("domain={{ kind = 'slit', width = {width} }}"),
        format!("species.0={species}"),
        format!("wall.strength={strength}"),
    ];
    run("wall-liquid", &[&changes.each_ref().map(String::as_str), more].concat())
}

#[test]
fn a_closed_slit_separates_into_phases() {
    let summary = pore(20.0, "{ particles = 6 }", 0.8558, &[]);
    // Reference, for one film. Two films have −17.2767.
    assert_close(summary.free_energy, -17.5865, 1e-3);
    assert!(summary.stable == Some(true) && summary.warnings.is_empty(), "{summary:?}");
}

#[test]
fn a_mixture_demixes_unless_its_saddle_is_asked_for() {
    let mixture = [
        "fluid.hard_core='none'",
        "species=[{ name = 'a', particles = 10 }, { name = 'b', particles = 10 }]",
        "pair=[{ kind = 'gaussian', strength = 0.5 }, { kind = 'gaussian', strength = 1.6, species = ['a', 'b'] }]",
        "domain={ kind = 'slit', width = 10 }",
    ];
    let [minimum, saddle] = ["false", "true"]
        .map(|keep| run("hard-wall", &[&mixture[..], &[&format!("solver.keep_unstable={keep}")]].concat()));
    // Reference.
    assert_close(minimum.free_energy, 24.721, 1e-3);
    assert_close(saddle.free_energy, 40.091, 1e-3);
    assert_eq!([minimum.stable, saddle.stable], [Some(true), Some(false)]);
}

#[test]
fn a_pore_past_its_spinodal_fills_or_empties_from_a_cold_start() {
    // Reference.
    assert_close(pore(12.0, "{ bulk_density = 0.036 }", 1.3, &[]).species[0].particles, 8.150_789_227, 1e-4);
    assert_close(pore(10.0, "{ bulk_density = 0.61 }", 0.0, &[]).species[0].particles, 0.245_046_530_7, 1e-6);
}

#[test]
fn a_metastable_pore_says_so_and_its_advice_leads_to_the_stable_state() {
    let empty = pore(6.0, "{ bulk_density = 0.04 }", 1.0, &[]);
    assert_warns(&empty.warnings, "metastable");
    let advised = empty.warnings[0].rsplit("= ").next().unwrap().trim_end_matches('.');
    let full = pore(6.0, "{ bulk_density = 0.04 }", 1.0, &[&format!("species.0.initial_density={advised}")]);
    assert!(
        full.warnings.is_empty() && full.free_energy.unwrap() < empty.free_energy.unwrap() - 0.01,
        "{full:?}"
    );
}

#[test]
fn a_liquid_with_barriers_far_from_the_wall_is_not_blamed_for_the_waves_of_its_grid() {
    let summary = run(
        "wall-liquid",
        &[
            "fluid={ temperature = 0.7903, hard_core = 'white-bear' }",
            "pair.0.cutoff=2.972",
            "wall.strength=0",
            "species.0.bulk_density=0.6382",
            "well=[{ centre = [0, 17.78], depth = -1.01, width = 0.1152 }, { centre = [0, 35.4], depth = -2.49, width = 0.2696 }]",
        ],
    );
    assert!(summary.stable == Some(true) && summary.warnings.is_empty(), "{summary:?}");
}
