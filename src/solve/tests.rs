//! The inner workings. The physics is tested through the public interface, in `tests/`.

use super::*;
use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Cancel, Remedy};
use crate::discrete::{Observer, SilentObserver, Stage};
use crate::discretisations::GridChoice;
use crate::equilibrium::euler_lagrange::EulerLagrange;
use crate::geometry::Discretisation;
use crate::testing::{assert_close, preset};

#[test]
fn jacobian_products_match_finite_differences() {
    for (name, changes) in [
        ("wall-liquid", &["grid.points=40"][..]),
        ("binary-wall", &["grid.points=40"]),
        ("contact-line-60", &["grid.points=[20, 40]", "solver.tolerance=1e-2"]),
        ("hard-disks", &["grid.points=[24, 24]"]),
        ("gaussian-box", &["grid.points=[24, 24]"]),
    ] {
        let solution = crate::solve(&preset(name, changes)).unwrap();
        let equation = EulerLagrange { problem: &solution.state.problem, excess: &solution.excess };
        let change: Vec<f64> = (0..solution.field.len()).map(|node| (node as f64).sin()).collect();
        let moved = |scale: f64| {
            let mut field = solution.field.clone();
            add_scaled(&mut field, scale, &change);
            equation.evaluate(field).unwrap()
        };
        let mut mismatch = equation.jacobian(&moved(0.0))(&change);
        add_scaled(&mut mismatch, -0.5e5, &moved(1e-5).residual);
        add_scaled(&mut mismatch, 0.5e5, &moved(-1e-5).residual);
        assert!(max_abs(&mismatch) < 1e-8, "{name}: {:e}", max_abs(&mismatch));
    }
}

#[test]
fn a_warm_start_is_shorter_and_finds_the_same_solution() {
    for (name, grid, edit) in [
        ("contact-line", "grid.points=[32, 60]", "wall.strength=0.87"),
        ("contact-line", "grid.layout=elements", "wall.strength=0.86"),
        ("contact-line", "wall.strength=1.071", "wall.strength=1.075"),
        ("hard-wall", "grid.points=100", "species.0.bulk_density=0.72"),
    ] {
        let mut workspace = Workspace::default();
        workspace.solve(&preset(name, &[grid]), &mut SilentObserver::default()).unwrap();
        let edited = preset(name, &[grid, edit]);
        let mut warm = workspace.solve(&edited, &mut SilentObserver::default()).unwrap();
        let cold = crate::solve(&edited).unwrap();
        assert!(warm.iterations < cold.iterations, "{name}: {} against {}", warm.iterations, cold.iterations);
        add_scaled(&mut warm.state.density, -1.0, &cold.state.density);
        assert_close(max_abs(&warm.state.density), 0.0, 1e-6);
    }
}

#[test]
fn operators_outlast_an_edit_that_leaves_them_unchanged() {
    let mut workspace = Workspace::default();
    let mut solve = |edit| {
        workspace.solve(&preset("wall-vapour", &[edit]), &mut SilentObserver::default()).unwrap().excess
    };
    let first = solve("wall.strength=0.5");
    assert!(std::sync::Arc::ptr_eq(&first, &solve("wall.strength=0.6")));
    assert!(!std::sync::Arc::ptr_eq(&first, &solve("pair.0.cutoff=3")));
}

#[test]
fn every_stage_can_be_cancelled() {
    struct CancelAt(Stage, Cancel);
    impl Observer for CancelAt {
        fn cancel(&self) -> &Cancel {
            &self.1
        }
        fn stage(&mut self, stage: Stage) {
            assert!(self.1.check().is_ok(), "the work went on to {stage:?}");
            if stage == self.0 {
                self.1.raise();
            }
        }
    }
    for stage in [Stage::Tensions, Stage::Assembly, Stage::Iteration] {
        let outcome =
            Workspace::default().solve(&preset("contact-line", &[]), &mut CancelAt(stage, Cancel::default()));
        assert_eq!(outcome.err(), Some(crate::Error::Cancelled));
    }
}

#[test]
fn grids_keep_the_discretisation_that_their_model_was_given() {
    for (name, expected) in [
        ("hard-wall", Discretisation::Elements),
        ("interface", Discretisation::Interface),
        ("flow-past-post", Discretisation::Nested),
    ] {
        let model = preset(name, &[]).model().unwrap();
        let (_, grids) = GridChoice::Default.lay_out(&model, 0.0, &Cancel::default()).unwrap();
        assert_eq!(grids.discretisation, expected, "{name}");
        assert_eq!(grids.with_along(&grids.weighted.along, 0.0).discretisation, expected, "{name}");
    }
}

#[test]
fn the_solvers_errors_carry_their_remedies_and_quantities() {
    let fails = |name: &str, changes: &[&str]| {
        Workspace::default().solve(&preset(name, changes), &mut SilentObserver::default()).unwrap_err()
    };
    let stalled = fails("hard-wall", &["solver.max_iterations=1"]).message();
    assert!(stalled.remedies().eq([Remedy::MoreIterations]));

    let rootless = ["species.0.potential=sqrt(y2 - 1)"];
    let units = preset("argon-pore", &[]).model().unwrap().units;
    let message = fails("hard-wall", &rootless).message();
    assert!(message.for_file(None).contains("has no value at y2 = 0;"), "{message:?}");
    assert!(message.for_file(units).contains("has no value at y2 = 0 nm;"), "{message:?}");
}
