//! Hard but valid physics.

use super::*;

fn solved(name: &str, changes: &[&str]) -> meniscus::Summary {
    meniscus::solve(&scenario(name, changes)).unwrap_or_else(|error| panic!("{changes:?}: {error}")).summary()
}

#[test]
fn extreme_fluids_and_walls_keep_the_contact_theorem() {
    for (name, changes) in [
        ("hard-wall", &["species.0.bulk_density=0.95", "wall.strength=15"][..]),
        ("wall-liquid", &["species.0.bulk_density=1e-300"]),
        ("wall-liquid", &["fluid.temperature=0.998", "wall.strength=1"]),
        ("hard-wall", &["species.0.potential='-30*exp(-(y2-3)^2)'"]),
        ("hard-wall", &["species.0.potential='1/y2^12'"]),
        ("hard-wall", &["species.0.potential='1e6*exp(-(y2-3)^2)'", "grid.points=400"]),
    ] {
        let summary = solved(name, changes);
        assert!(
            summary.sum_rule_error.unwrap() < 1e-4 && summary.warnings.is_empty(),
            "{changes:?}: {summary:?}"
        );
    }
}

#[test]
fn a_jump_that_the_grid_cannot_hold_is_marked() {
    let barrier = "species.0.potential='1e6*step(y2-3.3)*step(4.3-y2)'";
    assert_warns(&solved("hard-wall", &[barrier, "grid.points=220"]).warnings, "jumps or kinks at y2 = 3.3");
    let automatic = solved("hard-wall", &[barrier]);
    assert!(automatic.warnings.is_empty() && automatic.sum_rule_error.unwrap() < 1e-5, "{automatic:?}");
}

#[test]
fn slits_run_from_a_single_layer_to_two_separate_walls() {
    let slit = |width: f64| solved("hard-wall", &["domain.kind='slit'", &format!("domain.width={width}")]);
    assert!(slit(0.1).truncation_error < 1e-10);
    let (wide, wall) = (slit(200.0), solved("hard-wall", &[]));
    assert!((wide.surface_tension.unwrap() - wall.surface_tension.unwrap()).abs() < 1e-6);
    assert!(wide.solvation_force.unwrap().abs() < 1e-5);
}

#[test]
fn near_the_critical_point_the_tension_has_the_mean_field_exponent() {
    let critical = solved("interface", &[]).bulk.unwrap().critical_temperature.unwrap();
    let [near, nearer] = [4e-3, 1e-3].map(|gap| {
        solved("interface", &[&format!("fluid.temperature={}", critical - gap)]).surface_tension.unwrap()
    });
    assert!(((near / nearer).log(4.0) - 1.5).abs() < 0.02);
}
