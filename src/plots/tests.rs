use std::sync::Arc;

use super::overlay::DataOverlay;
use super::profiles::PROFILE;
use super::{Cut, DisplayOptions, Exportable, Scene, maps, picture};
use crate::base::{Cancel, Error};
use crate::figure::colour_scale::{ColourScale, sequential};
use crate::figure::{Column, Figure, FigurePage, Zoom};
use crate::observables::field::{FIELDS, FieldKind};
use crate::runs::result::RunResult;
use crate::runs::study::{GridStudy, StudyKind};
use crate::runs::sweep::{Sweep, quantity};
use crate::scenario::SweepRange;
use crate::testing::{assert_close, preset};

fn scene(name: &str, changes: &[&str]) -> Scene {
    let observer = &mut crate::discrete::SilentObserver::default();
    Scene::of(
        &RunResult::compute(&preset(name, changes), None, true, &mut Default::default(), observer).unwrap(),
    )
}

#[test]
fn a_tilted_interface_is_painted_where_it_is() {
    let scene = scene("contact-line-60", &["grid.points=[36, 64]"]);
    let state = &scene.solution.state;
    let map = maps::maps(&scene, [[-5.0, 15.0], [-2.0, 18.0]], [400, 400]).remove(0);
    let raster = map.raster.unwrap();
    assert_eq!((raster.region, raster.pixels), ([[-5.0, 15.0], [0.0, 18.0]], [400, 360]));

    for (column, row) in [(0, 0), (130, 300), (250, 90), (399, 359)] {
        let point = [-5.0 + 20.0 * column as f64 / 399.0, 18.0 * (1.0 - row as f64 / 359.0)];
        let expected = sequential(picture::colour_scale(state, 0).place(state.densities_at(point)[0]));
        for (found, expected) in raster.rgba[4 * (400 * row + column)..].iter().zip(expected) {
            assert!(found.abs_diff(expected) <= 2);
        }
    }
    let level = picture::contour_levels(state, 0)[1];
    let contours = picture::contours(state, 0, &[level], raster.region, [133, 120]).concat();
    let middle: Vec<[f64; 2]> = contours.into_iter().filter(|point| point[1] > 10.0).collect();
    assert!(middle.len() > 50);
    for point in &middle {
        assert_close(state.densities_at(*point)[0], level, 1e-3);
    }
    let [x0, y0] = middle[0];
    let [x1, y1] = middle[middle.len() - 1];
    assert_close(((y1 - y0) / (x1 - x0)).atan().to_degrees(), 60.0, 2.0);
    assert!(maps::maps(&scene, [[0.0, 1.0], [-3.0, -2.0]], [50, 50])[0].raster.is_none());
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
    let cut = Some(Cut::Line([[0.0, 0.0], [3.0, 4.0]]));
    let fit = Scene { overlay, cut, ..scene("hard-wall", &changes) }.fit().unwrap().unwrap();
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

/// Fails if a figure of `page` has an axis, a colour bar or a column in reduced units.
#[track_caller]
fn assert_real(page: &FigurePage) {
    const PURE: [&str; 17] = [
        "θ / °",
        "Ca",
        "g",
        "S",
        "E",
        "n₃",
        "degree",
        "size / peak",
        "iteration",
        "relative",
        "relative error",
        "error",
        "points N₂",
        "p / p_sat",
        "Δμ / kT",
        "capillary number Ca",
        "contact angle / °",
    ];
    let real_units = ["nm", "nm²", "nm⁻¹", "nm⁻²", "nm⁻³", "K", "bar", "pN", "ps", "ps⁻¹"];
    for figure in &page.figures {
        let labels: Vec<&String> = match figure {
            Figure::Chart(chart) => chart.axes.iter().map(|axis| &axis.label.text).collect(),
            Figure::Map(map) => map
                .labels
                .iter()
                .map(|label| &label.text)
                .chain(map.keys.iter().map(|key| &key.title))
                .collect(),
        };
        for label in labels {
            let is_real = label
                .rsplit_once(" / ")
                .is_some_and(|(_, unit)| unit.starts_with('(') || real_units.contains(&unit));
            // A wall's strength and the residual are shown as their keys take them, and the particles in a sphere are a plain number.
            let is_plain = PURE.contains(&label.as_str())
                || ["ε_w / ε", "max |δΩ/δn| / ε", "ΔN"].contains(&label.as_str());
            assert!(is_real || is_plain, "`{label}` of `{}` is reduced", figure.title());
        }
    }
    for column in page.columns() {
        assert!(
            !column.name.replace("epsilon_w / epsilon", "").replace("dn| / epsilon", "").contains("epsilon")
                && !column.name.contains("sigma"),
            "{}",
            column.name
        );
    }
}

#[test]
fn no_plot_of_a_substance_stays_reduced() {
    let argon = "species.0.substance=argon";
    let bridge = [
        "domain.period=20",
        "domain.width=7",
        "drop=[{ centre = [10, 3.5], radius = 5 }]",
        "dynamics.end=0.5",
        argon,
    ];
    let mut unseen: Vec<&str> =
        super::all().map(|plot| plot.name).filter(|name| !name.starts_with("sampling")).collect();
    for scene in [
        scene("argon-pore", &[]),
        scene("liquid-structure", &[argon]),
        scene("layered-flow", &[argon, "dynamics.end=0.1"]),
        scene("pulse-inertial", &[argon, "dynamics.end=0.1", "measure.times=[]"]),
        scene(
            "spreading",
            &[argon, "grid.points=[24, 40]", "dynamics={ model = 'inertial', friction = 2, end = 0.01 }"],
        ),
        scene("sheared-bridge", &bridge),
    ] {
        for plot in super::all().filter(|plot| plot.of(&scene, &Zoom::default()).is_some()) {
            assert_real(&Exportable::Plot(scene.clone(), plot, Zoom::default()).page(8));
            unseen.retain(|name| *name != plot.name);
        }
        for field in
            FIELDS.iter().map(|field| field.field).filter(|field| field.applies(&scene.solution, None))
        {
            let scene = Scene { choices: DisplayOptions { field, ..scene.choices }, ..scene.clone() };
            assert_real(&Exportable::Plot(scene.clone(), &PROFILE, Zoom::default()).page(8));
            if let Some(region) = scene.home_of_maps() {
                assert_real(&Exportable::Maps(scene, region).page(8));
            }
        }
    }
    assert_eq!(unseen, [""; 0]);
}

#[test]
fn no_sweep_or_study_of_a_substance_stays_reduced() {
    for name in [
        "argon-pore",
        "argon-tension",
        "cylindrical-pore",
        "contact-angles",
        "nucleation-barrier",
        "groove",
        "dynamic-angle",
    ] {
        let mut scenario = preset(name, &["species.0.substance=argon"]);
        let key = if scenario.dynamics.is_some() { "wall.velocity" } else { "fluid.temperature" };
        let range = scenario.sweep.insert(SweepRange::parse(&format!("{key}=0.7:0.8:2")).unwrap()).clone();
        let (curves, transitions, failures, stateless, dead_ends) = Default::default();
        let sweep = Sweep {
            scenario: Arc::new(scenario),
            range,
            curves,
            transitions,
            failures,
            stateless,
            dead_ends,
        };
        let headings = super::sweep_table::of(&sweep.scenario, &[]).remove(0);
        for quantity in quantity::offered(&sweep.scenario) {
            let chart = Figure::Chart(super::sweep::chart(&sweep, quantity));
            assert_real(&FigurePage::of(name, [chart]).converted());
            let has_unit =
                headings.iter().any(|heading| heading.starts_with(&format!("{} [", quantity.name)));
            assert_eq!(has_unit, quantity.dimension(&sweep.scenario).is_some(), "{}", quantity.name);
        }
    }
    let solution = scene("argon-tension", &[]).solution;
    let study =
        GridStudy::new(StudyKind::Map(1), &solution.scenario, &solution.state, &[40, 60], &[2.0, 4.0])
            .unwrap();
    let page = FigurePage::of("", super::grid::figures(&study)).converted();
    assert_real(&page);
    assert_close(page.columns()[0].values[0], 2.0 * 0.33916, 1e-9);
}

#[test]
fn a_potential_on_a_profile_is_read_in_the_real_unit_that_its_legend_names() {
    let mut scene = scene("argon-pore", &[]);
    scene.choices.potential = true;
    let page = Exportable::Plot(scene.clone(), &PROFILE, Zoom::default()).page(8);
    let Figure::Chart(chart) = &page.figures[0] else { panic!("a profile is a chart") };
    let curve = chart.series.last().unwrap();
    let unit: f64 =
        curve.name.strip_prefix("potential, V / ").unwrap().strip_suffix(" kJ/mol").unwrap().parse().unwrap();
    let [height, shown] = curve.points[curve.points.len() / 4];
    let reduced = scene.surface(FieldKind::Potential, 0).unwrap().at(&[[0.0, height / 0.33916]])[0];
    assert_close(shown * unit / (reduced * 137.9 * 8.314_462_618e-3), 1.0, 1e-6);
}

#[test]
fn the_report_names_the_entries_of_lists_and_gives_their_units() {
    let solution = scene("mixture-interface", &["measure.probes=[0.0]"]).solution;
    let lines = super::report::lines(solution.summary.as_ref().unwrap(), &solution.scenario, 4);
    let value = |label: &str| &lines.iter().find(|line| line.label == label).unwrap().value;
    assert!(value("Surface tension").ends_with(" mN/m"));
    assert!(value(&format!("Liquid density, {}", solution.scenario.species_name(1))).ends_with(" nm⁻³"));
    assert_eq!(value("Density at probe 1").split(", ").count(), 2);
}
