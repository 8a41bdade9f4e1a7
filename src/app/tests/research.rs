//! Digits on request, the phase diagram and sweeps.

use super::*;
use crate::scenario::tables::{BulkDensity, Phase};

impl Window {
    /// Clicks at shares of the width and the height of a plot, from its lower left corner.
    fn click_plot(&mut self, name: &str, [x, y]: [f32; 2]) {
        let rect = self.0.get_by_label(name).rect();
        let place = rect.left_bottom() + vec2(x * rect.width(), -y * rect.height());
        self.0.hover_at(place);
        self.0.drag_at(place);
        self.0.drop_at(place);
        self.settle();
    }
}

#[test]
fn one_switch_asks_for_digits() {
    let mut window = Window::open("hard-wall", &["grid.points=30"]);
    window.unfold("Grid");
    window.0.get_by_label("Ask for digits").click();
    window.settle();
    assert!(window.shows("Estimated error"));
    assert!(!window.shows("Points N₂"));
    assert!(window.summary().error_estimate.unwrap() < 1e-6);
    assert_close(window.summary().species[0].contact_density.unwrap(), 4.424185212, 5e-6);
}

#[test]
fn a_click_in_the_phase_diagram_sets_the_state() {
    let mut window = Window::open("wall-vapour", &["grid.points=80"]);
    window.menu("View", "Phase diagram");
    window.until(|window| window.shows("Plot of Phase diagram"));
    window.click_plot("Plot of Phase diagram", [0.5, 0.9]);
    let Some(BulkDensity::Value(density)) = window.scenario().species[0].bulk_density else {
        panic!("saturated")
    };
    assert!(window.scenario().fluid.temperature > 1.1 && (0.35..0.5).contains(&density));
    window.click_plot("Plot of Phase diagram", [0.45, 0.4]);
    assert_eq!(window.scenario().species[0].bulk_density, Some(BulkDensity::Saturated(Phase::Liquid)));
    assert!(window.summary().bulk.unwrap().liquid_density.is_some());
}

#[test]
fn a_click_on_a_sweep_shows_that_state_even_if_it_is_unstable() {
    let mut window = Window::open("condensation", &["grid.points=100", "sweep.count=12"]);
    assert!(window.shows("transition at 0.02556") && window.shows("2 spinodals"));
    let sweep = window.session().sweep().unwrap().clone();
    let quantity = crate::runs::sweep::quantity::chosen(&sweep.scenario).unwrap();
    let unstable: Vec<_> =
        sweep.sweep_points().filter(|sweep_point| sweep_point.stable == Some(false)).collect();
    let point = unstable[unstable.len() / 2].point(quantity, 0);
    let chart = crate::plots::sweep::chart(&sweep, quantity);
    let share = |d: usize| ((point[d] - chart.range(d)[0]) / (chart.range(d)[1] - chart.range(d)[0])) as f32;
    window.click_plot(&format!("Plot of {}", quantity.title()), [share(0), share(1)]);
    assert!(window.shows(", unstable"));
    window.click("Take this state");
    window.settle();
    assert_close(window.summary().species[0].particles.unwrap(), point[1], 1e-12);
}

#[test]
fn any_scenario_can_be_swept() {
    let mut window = Window::open("hard-wall", &["fluid.hard_core=none", "grid.points=20"]);
    window.click("Sweep");
    window.settle();
    window.enter(Role::SpinButton, "to", "2");
    window.choose("Quantity", "Contact density");
    let columns = window.data_of("Contact density");
    let mut pairs = columns[0].values.iter().zip(&columns[1].values);
    assert!(columns[0].values.contains(&2.0) && pairs.all(|(a, b)| a.is_nan() || (a - b).abs() < 1e-9));
}

#[test]
fn the_first_range_of_a_liquid_mixture_has_a_state_at_every_value_and_its_keys_have_names() {
    let species = "species=[{ name = 'a', bulk_density = 0.55 }, { name = 'b', bulk_density = 0.1 }]";
    let mut window = Window::open("wall-liquid", &[species, "grid.points=100"]);
    window.click("Sweep");
    window.settle();
    let sweep = window.session().sweep().unwrap();
    assert!(
        sweep.sweep_points().count() >= 21 && sweep.range.to > 1.1 * sweep.range.from,
        "{:?}",
        sweep.warnings()
    );
    window.control(Role::ComboBox, "Vary").click();
    window.0.run_steps(3);
    assert!(window.shows("Diameter of b") && window.shows("Pair strength") && !window.shows("species.0"));
}
