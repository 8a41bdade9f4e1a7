use super::*;
use crate::testing::{assert_close, preset};

fn sweep(name: &str, changes: &[&str], vary: &str) -> Sweep {
    let mut scenario = preset(name, changes);
    scenario.sweep = Some(SweepRange::parse(vary).unwrap());
    Sweep::run(&Arc::new(scenario), &mut Workspace::default(), &Cancel::default(), &mut |_| {}).unwrap()
}

fn number(state: &Value, pointer: &str) -> f64 {
    state.pointer(pointer).unwrap().as_f64().unwrap()
}

fn column(sweep: &Sweep, pointer: &str) -> Vec<f64> {
    sweep.states().iter().map(|state| number(state, pointer)).collect()
}

/// The derivative in the middle of five even steps, to fourth order.
fn slope(values: &[f64], step: f64) -> f64 {
    (values[0] - 8.0 * values[1] + 8.0 * values[3] - values[4]) / (12.0 * step)
}

/// The reference is from an independent piecewise Chebyshev calculation.
#[test]
fn capillary_condensation_is_found_from_either_end_and_from_within_its_loop() {
    for (vary, spinodals) in [("0.005:0.06:12", 2), ("0.06:0.005:7", 2), ("0.024:0.027:3", 0)] {
        let found = sweep("condensation", &["grid.points=140"], &format!("species.0.bulk_density={vary}"));
        let [sides] = &found.transitions[..] else { panic!("{vary}: {:?}", found.warnings()) };
        assert_close(sides[0].value, 0.0255689, 2e-6);
        let particles = sides
            .each_ref()
            .map(|side| side.solution.summary.as_ref().unwrap().species[0].particles.unwrap());
        let expected = if found.range.from < found.range.to { [0.329, 3.691] } else { [3.691, 0.329] };
        for side in 0..2 {
            assert_close(particles[side], expected[side], 1e-3);
        }
        assert_eq!((found.spinodals().count(), found.warnings()), (spinodals, Vec::new()), "{vary}");

        // A branch is unstable exactly where more gas outside leaves less inside.
        let states = found.states();
        let on_one_branch = states.array_windows().filter(|[one, next]| one["stable"] == next["stable"]);
        for [one, next] in on_one_branch.filter(|_| spinodals > 0) {
            let change = |pointer: &str| number(next, pointer) - number(one, pointer);
            assert_eq!(one["stable"], change("/value") * change("/species/0/particles") > 0.0);
        }
        for spinodal in found.spinodals() {
            let beyond = |sign: f64| {
                found.sweep_points().filter(|other| sign * (other.value - spinodal.value) > 1e-9).count()
            };
            assert!(beyond(1.0) > 0 && beyond(-1.0) > 0);
        }
    }
}

#[test]
fn a_wide_pore_has_a_stable_state_at_every_value_and_keeps_its_filled_branch() {
    let pore = ["domain.width=20", "wall.strength=1.5"];
    let found = sweep("condensation", &pore, "species.0.bulk_density=0.01:0.04:16");
    for index in 0..16 {
        let mut stable = found.states();
        stable.retain(|state| state["index"] == index && state["stable"] == true);
        let is_filled = |state: &Value| state["species"][0]["particles"].as_f64().unwrap() > 10.0;
        assert!(!stable.is_empty() && (index < 4 || stable.iter().any(is_filled)), "{index}");
    }
    assert_eq!(found.warnings(), [""; 0]);
}

#[test]
fn gibbs_adsorption_equation_holds_along_an_isotherm() {
    for (name, from, step) in [("isotherm", 0.02, 2e-4), ("hard-wall", 0.6, 2e-3)] {
        let found = sweep(name, &[], &format!("species.0.bulk_density={from}:{}:9", from + 8.0 * step));
        let [tension, potential, adsorption] =
            ["/surface_tension", "/species/0/chemical_potential", "/species/0/adsorption"]
                .map(|pointer| column(&found, pointer));
        for k in 0..5 {
            let derivative = slope(&tension[k..], step) / slope(&potential[k..], step);
            assert_close(derivative / adsorption[k + 2], -1.0, 1e-6);
        }
    }
}

#[test]
fn the_solvation_force_is_the_slope_of_the_tension() {
    for core in ["fluid.hard_core=white-bear", "fluid.hard_core=lda"] {
        let found =
            sweep("slit", &["wall.strength=0.5", "grid.points=120", core], "domain.width=1.28:1.32:5");
        let derivative = slope(&column(&found, "/surface_tension"), 0.01);
        assert_close(column(&found, "/solvation_force")[2], -2.0 * derivative, 2e-6);
    }
}

#[test]
fn values_without_a_solution_are_reported_and_the_rest_are_solved() {
    let found = sweep("interface", &[], "fluid.temperature=0.75:1.05:4");
    let converged: Vec<bool> = found.states().iter().map(|state| state["converged"] == true).collect();
    assert_eq!(converged, [true, true, true, false]);
    assert!(found.warnings()[0].contains("critical temperature"));
    assert_close(number(&found.states()[0], "/surface_tension"), 0.28528168, 1e-7);
    let direct = crate::solve(&preset("interface", &["fluid.temperature=0.95"])).unwrap().summary();
    assert_close(number(&found.states()[2], "/surface_tension"), direct.surface_tension.unwrap(), 1e-9);
}

#[test]
fn a_contact_line_and_a_grid_are_swept_by_warm_starts() {
    let found = sweep("contact-line", &["grid.points=[24, 56]"], "wall.strength=0.594:1.071:2");
    let angles = column(&found, "/contact_line/angle_degrees");
    for k in 0..2 {
        assert_close(angles[k], [120.04, 60.03][k], 0.2);
    }
    assert_eq!(column(&sweep("hard-wall", &[], "grid.points=40:61:3"), "/points/0"), [40.0, 51.0, 61.0]);
}

#[test]
fn a_sweep_that_cannot_begin_names_its_fault() {
    for (vary, field) in [
        ("wall.strenght=0:1:5", "sweep.key"),
        ("wall.strength=1:1:5", "sweep.to"),
        ("fluid.temperature=-2:-1:3", "fluid.temperature"),
    ] {
        let mut scenario = preset("hard-wall", &[]);
        scenario.sweep = Some(SweepRange::parse(vary).unwrap());
        assert_eq!(scenario.checked_sweep().unwrap_err().field(), Some(field));
    }
}
