use super::*;
use crate::base::{Cancel, Result};
use crate::figure::{Column, FigurePage};
use crate::testing::assert_close;

fn figure(number: usize, changes: &[(&str, f64)]) -> Result<FigurePage> {
    let paper_figure = PAPER_FIGURES[number - 1];
    let mut values = paper_figure.defaults();
    for (key, value) in changes.iter() {
        values[paper_figure.parameter(key).unwrap()] = *value;
    }
    paper_figure.compute(&values, None, &Cancel::default(), &|_, _| {})
}

fn values(number: usize, changes: &[(&str, f64)], name: &str) -> Vec<f64> {
    let columns = figure(number, changes).unwrap().columns();
    let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    let found = columns.into_iter().find(|column: &Column| column.name.starts_with(name));
    found.unwrap_or_else(|| panic!("{names:?}")).values
}

fn falls(values: &[f64], factor: f64) -> bool {
    values[values.len() - 1] < factor * values[0]
}

#[test]
fn the_figures_of_the_method_show_what_their_captions_say() {
    assert!(values(1, &[], "relative error").iter().any(|error| *error < 1e-14));
    let miss = |suffix: &str| {
        let [exact, interpolated] =
            ["exact", "interpolated"].map(|name| values(2, &[], &format!("{name} [chi]{suffix}")));
        exact.iter().zip(interpolated).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    };
    assert!(miss("") < 1e-4 && miss(" (3)") > 1e-2);
    assert!(values(3, &[], "strip").contains(&-0.5));
    assert!(values(4, &[], "P₅").iter().all(|y2| *y2 > -1e-12));
    let small = [("points", 10.0), ("quadrature", 42.0)];
    assert!(falls(&values(5, &small, "cutoff 2.5"), 1e-4) && falls(&values(5, &small, "ω₃"), 1e-8));
}

#[test]
fn the_figures_of_walls_and_the_contact_line_converge() {
    assert_close(values(6, &[], "spheres")[0], 4.424, 3e-3);
    assert_close(values(7, &[("points", 75.0)], "N = 75")[0], 2.912, 1e-2);
    let [single, elements] = [0.0, 1.0].map(|elements| {
        *values(8, &[("points", 80.0), ("elements", elements)], "dense hard").last().unwrap()
    });
    assert!(elements < 1e-6 && single > 10.0 * elements);
    assert!(falls(&values(9, &[("points", 40.0)], "force balance"), 0.5));
    let gain = |name: &str| {
        let mass = values(13, &[("points", 30.0), ("end", 1.0)], name);
        mass[mass.len() - 1] - mass[0]
    };
    // The pulse draws fluid in, and inertia delays that.
    let [overdamped, inertial] = ["overdamped [particles", "inertial [particles"].map(gain);
    assert!(inertial > 0.0 && overdamped > 2.0 * inertial);
}

#[test]
fn the_figures_of_the_mixtures_have_their_panels() {
    let quick = [("points", 28.0), ("sweeps", 100.0)];
    assert_eq!(figure(10, &[quick[0], quick[1], ("particles", 2.0)]).unwrap().figures.len(), 9);
    assert!(
        values(11, &[quick[0], quick[1], ("disks", 3.0)], "sampling").iter().any(|density| *density > 0.0)
    );
    assert!(falls(&values(12, &[("points", 36.0)], "soft particles"), 0.3));
    for (number, species) in [(14, 3), (15, 2)] {
        let page = figure(number, &[("points", 30.0)]).unwrap();
        assert!(page.figures.len() == species);
        assert!(
            page.columns().iter().any(|column| column.name.starts_with("N = 30") && column.values.len() > 50)
        );
    }
}

#[test]
fn a_parameter_out_of_range_is_named() {
    assert_eq!(figure(6, &[("points", 30.5)]).unwrap_err().field(), Some("points"));
    assert!(PAPER_FIGURES[5].parameter("densty").unwrap_err().to_string().contains("did you mean `density`"));
    let mut parameters = PAPER_FIGURES.iter().flat_map(|paper_figure| paper_figure.parameters);
    assert!(parameters.all(|parameter| parameter.range.contains(&parameter.default)));
}

#[test]
fn the_figures_are_listed_by_their_numbers() {
    assert!(PAPER_FIGURES.iter().map(|paper_figure| paper_figure.number).eq(1..=15));
}
