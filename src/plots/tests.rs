use std::sync::Arc;

use super::overlay::DataOverlay;
use super::{Cut, Scene};
use crate::base::{Cancel, Error};
use crate::figure::Column;
use crate::figure::colour_scale::{ColourScale, sequential};
use crate::observables::field::FieldKind;
use crate::runs::result::RunResult;
use crate::runs::study::{GridStudy, StudyKind};
use crate::testing::{assert_close, preset};

fn scene(name: &str, changes: &[&str]) -> Scene {
    Scene::of(
        &RunResult::compute(
            &preset(name, changes),
            None,
            true,
            &mut Default::default(),
            &mut crate::discrete::SilentObserver::default(),
        )
        .unwrap(),
    )
}

#[test]
fn a_tilted_interface_is_painted_where_it_is() {
    let scene = scene("contact-line-60", &["grid.points=[36, 64]"]);
    let state = &scene.solution.state;
    let map = scene.maps([[-5.0, 15.0], [-2.0, 18.0]], [400, 400]).remove(0);
    let raster = map.raster.unwrap();
    assert_eq!((raster.region, raster.pixels), ([[-5.0, 15.0], [0.0, 18.0]], [400, 360]));

    for (column, row) in [(0, 0), (130, 300), (250, 90), (399, 359)] {
        let point = [-5.0 + 20.0 * column as f64 / 399.0, 18.0 * (1.0 - row as f64 / 359.0)];
        let expected = sequential(state.colour_scale(0).place(state.densities_at(point)[0]));
        for (found, expected) in raster.rgba[4 * (400 * row + column)..].iter().zip(expected) {
            assert!(found.abs_diff(expected) <= 2);
        }
    }
    let level = state.contour_levels(0)[1];
    let middle: Vec<[f64; 2]> = state
        .contours(0, &[level], raster.region, [133, 120])
        .concat()
        .into_iter()
        .filter(|point| point[1] > 10.0)
        .collect();
    assert!(middle.len() > 50);
    for point in &middle {
        assert_close(state.densities_at(*point)[0], level, 1e-3);
    }
    let [x0, y0] = middle[0];
    let [x1, y1] = middle[middle.len() - 1];
    assert_close(((y1 - y0) / (x1 - x0)).atan().to_degrees(), 60.0, 2.0);
    assert!(scene.maps([[0.0, 1.0], [-3.0, -2.0]], [50, 50])[0].raster.is_none());
}

#[test]
fn the_fields_obey_their_identities() {
    let scene = scene("stripe", &["grid.points=[48, 64]"]);
    let at = |field: FieldKind, point: [f64; 2]| scene.surface(field, 0).unwrap().at(&[point])[0];
    let potential = scene.solution.summary.as_ref().unwrap().species[0].chemical_potential.unwrap();
    for [y1, y2] in [[0.3, 0.2], [2.5, 1.2], [-3.0, 0.8]] {
        assert_close(at(FieldKind::ChemicalPotential, [y1, y2]), potential, 1e-8);
        let slope = |[a, b]: [f64; 2]| {
            (at(FieldKind::Weighted(0), [y1 + a, y2 + b]) - at(FieldKind::Weighted(0), [y1 - a, y2 - b]))
                / 2e-4
        };
        assert_close(at(FieldKind::Weighted(2), [y1, y2]), -slope([0.0, 1e-4]), 1e-4);
        assert_close(at(FieldKind::Weighted(3), [y1, y2]), -slope([1e-4, 0.0]), 1e-3);
    }
    assert!(at(FieldKind::Density, [0.0, -0.2]).is_nan() && at(FieldKind::Weighted(0), [0.0, -0.2]) > 0.0);
}

#[test]
fn data_are_compared_along_the_cut_after_their_offset() {
    let changes = [
        "fluid.hard_core=none",
        "domain.kind=half-space",
        "species.0.potential=exp(-y1^2/4 - y2)",
        "grid.points=[60, 40]",
    ];
    let exact = |s: f64| 0.7151 * (-(-(0.6 * s).powi(2) / 4.0 - 0.8 * s).exp()).exp();
    let positions = [0.0, 0.5, 1.0, 1.5, 3.0];
    let table =
        vec![Column::new("", "s", positions), Column::new("", "n", positions.map(|s| exact(s - 0.5) + 0.01))];
    let overlay = Some(DataOverlay { offset: -0.5, ..DataOverlay::new("exact", table) });
    let fit =
        Scene { overlay, cut: Some(Cut::Line([[0.0, 0.0], [3.0, 4.0]])), ..scene("hard-wall", &changes) }
            .fit()
            .unwrap()
            .unwrap();
    assert_close(fit.rms, 0.01, 1e-5);
    assert_eq!((fit.compared, fit.outside), (4, 1));
}

#[test]
fn a_study_streams_its_trials_and_measures_their_convergence() {
    let solution = scene("hard-wall", &[]).solution;
    let study =
        GridStudy::new(StudyKind::Convergence, &solution.scenario, &solution.state, &[40, 80, 160], &[])
            .unwrap();
    let seen = Arc::new(std::sync::Mutex::new(Vec::new()));
    let cancel = Cancel::default();
    let done = study.clone().run(&cancel, &|study| seen.lock().unwrap().push(study.finished())).unwrap();
    assert_eq!(*seen.lock().unwrap(), [1, 2, 3]);
    let errors: Vec<_> = done.trials.iter().map(|trial| trial.errors().unwrap()).collect();
    assert!(errors[0].leading() > 1e-6 && errors[2].leading() < 1e-8);
    assert!(errors[1].change.unwrap() < 0.1 * errors[0].change.unwrap() && errors[2].change.is_none());
    cancel.raise();
    assert_eq!(study.run(&cancel, &|_| {}).unwrap_err(), Error::Cancelled);
}

#[test]
fn a_high_peak_leaves_the_colours_of_the_bulk_alone() {
    let low = ColourScale { floor: 0.0, knee: 0.7, peak: 1.0 };
    let high = ColourScale { floor: 0.0, knee: 0.7, peak: 40.0 };
    assert_eq!(low.place(0.6), high.place(0.6));
    assert!(high.place(0.6) > 0.6 && high.place(40.0) == 1.0 && high.place(-0.1) == 0.0);
    assert!(high.ticks().is_sorted() && high.ticks().len() > 6);
}
