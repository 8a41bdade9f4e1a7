//! Tuning the grid, undoing, comparing, and the text view.

use super::*;
use crate::plots::Exportable;
use crate::scenario::tables::PerAxis;

impl Window {
    /// The figure of this name, as it would be exported.
    pub(super) fn figure(&self, name: &str) -> crate::figure::Figure {
        let mut exportables = self.app().views.plot_host.exportables.iter().map(|(exportable, _)| exportable);
        exportables.find(|exportable| exportable.name() == name).unwrap().page(200).figures.remove(0)
    }

    pub(super) fn chart(&self, name: &str) -> crate::figure::Chart {
        let crate::figure::Figure::Chart(chart) = self.figure(name) else { panic!("{name} is a map") };
        chart
    }

    pub(super) fn map(&self) -> crate::figure::ColourMap {
        let crate::figure::Figure::Map(map) = self.figure("Map: Density") else { panic!("this is a chart") };
        map
    }

    /// The columns that the figure of this name would export.
    pub(super) fn data_of(&self, name: &str) -> Vec<crate::figure::Column> {
        let mut exportables = self.app().views.plot_host.exportables.iter().map(|(exportable, _)| exportable);
        exportables.find(|exportable: &&Exportable| exportable.name() == name).unwrap().page(8).columns()
    }
}

#[test]
fn a_drag_is_one_step_of_undo() {
    let mut window = Window::open("wall-liquid", &["grid.points=80"]);
    let first = window.scenario().clone();
    let tension = window.summary().surface_tension.unwrap();
    window.drag(window.control(Role::Slider, "Wall strength").rect().center(), vec2(40.0, 0.0));
    let dragged = window.scenario().clone();
    window.enter(Role::SpinButton, "Temperature", "0.8");
    let last = window.scenario().clone();
    assert!(first != dragged && dragged != last);

    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(*window.scenario(), dragged);
    window.menu("Edit", "Undo");
    window.settle();
    assert!(*window.scenario() == first && !window.session().can_undo() && !window.session().is_unsaved());
    assert_close(window.summary().surface_tension.unwrap(), tension, 1e-9);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    window.press(Modifiers::COMMAND, Key::Y);
    assert_eq!(*window.scenario(), last);

    window.press(Modifiers::COMMAND, Key::Z);
    window.enter(Role::SpinButton, "Temperature", "0.9");
    assert!(!window.session().can_redo());
}

#[test]
fn undo_takes_a_recorded_edit_out_of_a_run() {
    let mut window = Window::open("wall-vapour", &["grid.points=60"]);
    window.click("Dynamics");
    window.settle();
    window.enter(Role::SpinButton, "Wall strength", "1.2");
    assert!(window.contact_at(10.0) > 0.35);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_close(window.contact_at(10.0), 0.2267, 1e-3);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scenario().dynamics.is_none() && window.shows("Converged in"));
}

#[test]
fn the_text_and_the_controls_follow_each_other() {
    let mut window = Window::open("hard-wall", &[]);
    window.press(Modifiers::COMMAND, Key::T);
    let text = |window: &Window| window.control(Role::MultilineTextInput, "Scenario text").value().unwrap();
    let misspelt = "[[species]]\nbulk_density = 0.3 # thin\n[fluid]\ntemprature = 2";
    window.write(Role::MultilineTextInput, "Scenario text", misspelt);
    assert!(window.shows("did you mean `temperature`") && text(&window).contains("temprature"));
    let mended = "[[species]]\nbulk_density = 0.3 # thin\n[fluid]\ntemperature = 2";
    window.write(Role::MultilineTextInput, "Scenario text", mended);
    window.settle();
    assert_eq!(window.control(Role::SpinButton, "Temperature").value().unwrap(), "2");
    window.enter(Role::SpinButton, "Temperature", "1.5");
    assert!(text(&window).contains("temperature = 1.5") && text(&window).contains("# thin"));
}

#[test]
fn a_handle_sets_the_map_length_and_the_solution_follows() {
    for (name, change, handle, by) in [
        ("hard-wall-paper-grid", "grid.points=40", "Handle of L₂", vec2(120.0, 0.0)),
        ("contact-line", COARSE, "Handle of L₁", vec2(60.0, 0.0)),
    ] {
        let mut window = Window::open(name, &[change]);
        window.click("Tune the grid");
        let lengths =
            |window: &Window| window.session().solution().unwrap().state.problem.resolution.map_length;
        let before = lengths(&window);
        let direction = usize::from(handle.ends_with('₂'));
        window.drag(window.control(Role::Button, handle).rect().center(), by);
        window.settle();
        assert!(lengths(&window)[direction] > before[direction] + 0.5 && window.shows("Resolved to"));
        assert_eq!(window.scenario().grid.map_length.map(PerAxis::both), Some(lengths(&window)));
    }
}

#[test]
fn a_cell_of_the_error_map_is_adopted_by_a_click() {
    let mut window = Window::open("hard-wall-paper-grid", &["grid.points=40"]);
    window.click("Tune the grid");
    window.click("Convergence in N");
    window.until(|window| window.shows("Errors against points") && !window.shows("Cancel"));
    assert_eq!(window.data_of("Errors against points")[1].name, "contact theorem [relative error]");

    window.click("Error map of N₂ and L₂");
    window.until(|window| window.shows("Map of the error") && !window.shows("Cancel"));
    let columns = window.data_of("Error: largest of all measures");
    let mut pairs = columns[2].values.iter().zip(&columns[3].values);
    assert!(pairs.all(|(rule, largest)| rule <= largest || rule.is_nan()));
    let corner = window.0.get_by_label("Map of the error").rect().center_top() + vec2(0.0, 4.0);
    window.0.hover_at(corner);
    window.0.drag_at(corner);
    window.0.drop_at(corner);
    window.settle();
    let cell = columns[0].values.len() - 6;
    assert_eq!(window.scenario().grid.map_length, Some(PerAxis::One(columns[0].values[cell])));
    assert_eq!(window.summary().points, [60]);
    assert_close(window.summary().sum_rule_error.unwrap(), columns[2].values[cell], 1e-8);
    window.choose("Measure", "contact theorem");
    window.enter(Role::SpinButton, "N to", "30");
    window.click("Map this range");
    window.until(|window| !window.shows("Cancel"));
    assert_eq!(window.data_of("Error: contact theorem")[1].values.last(), Some(&30.0));
}

#[test]
fn a_study_can_be_cancelled() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.click("Tune the grid");
    window.click("Error map of N₁ and L₁");
    window.click("Cancel");
    window.until(|window| window.shows("Convergence in N"));
    let columns = window.app().views.plot_host.exportables.last().unwrap().0.page(8).columns();
    assert!(columns[2].values.iter().any(|error| error.is_nan()));
}

#[test]
fn a_pinned_result_stays_for_comparison() {
    let mut window = Window::open("hard-wall", &["fluid.hard_core=none", "species.0.bulk_density=0.5"]);
    window.click("Pin");
    window.enter(Role::SpinButton, "Bulk density", "0.75");
    assert!(window.shows("+0.25") && window.data_of("Profile")[1].name.contains("pinned"));
    window.choose("Field", "Density − pinned");
    assert!(window.data_of("Profile")[1].values.iter().all(|change| (change - 0.25).abs() < 1e-9));
    window.click("Unpin");
    assert_close(window.data_of("Profile")[1].values[0], 0.75, 1e-9);
}

#[test]
fn a_dragged_line_gives_the_profile_of_the_chosen_field() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.click("Draw a line");
    window.drag(window.0.get_by_label("The map").rect().center() - vec2(280.0, 0.0), vec2(560.0, 0.0));
    window.choose("Field", "Packing fraction n₃");
    window.until(|window| window.data_of("Profile")[1].name.contains("n3"));
    let packing = window.data_of("Profile").remove(1).values;
    assert_close(packing[0], 0.02786 * std::f64::consts::PI / 6.0, 1e-3);
    assert_close(packing[packing.len() - 1], 0.6221 * std::f64::consts::PI / 6.0, 3e-3);
    window.click("End of the line");
    window.press(Modifiers::NONE, Key::Delete);
    assert!(window.shows("Profile at y₁"));
}

#[test]
fn a_bad_line_in_the_text_outlives_a_touch_of_a_slider() {
    let mut window = Window::open("hard-wall", &["fluid.temperature=1.1"]);
    window.press(Modifiers::COMMAND, Key::T);
    let text = |window: &Window| window.control(Role::MultilineTextInput, "Scenario text").value().unwrap();
    window.write(Role::MultilineTextInput, "Scenario text", &format!("{}half typed =\n", text(&window)));
    window.enter(Role::SpinButton, "Temperature", "1.5");
    assert!(text(&window).contains("half typed =") && text(&window).contains("temperature = 1.5"));
}

#[test]
fn the_advice_of_the_coefficients_is_a_button_and_their_curves_have_a_legend() {
    let mut window = Window::open("hard-wall", &["grid.points=70"]);
    window.click("Tune the grid");
    let before = window.summary().truncation_error;
    assert!(window.shows(" to ∞"));
    window.0.get_by_label_contains("Set ").click();
    window.settle();
    assert!(window.summary().truncation_error < before);
}

#[test]
fn a_pin_keeps_the_curves_of_a_run_and_says_where_it_is_from() {
    let mut window = Window::open("film", &["grid.points=60", "dynamics.end=2", "measure.times=[]"]);
    let energy = window.data_of("Free energy").remove(1).values;
    window.click("Pin");
    window.enter(Role::MultilineTextInput, "Wall strength", "0.5");
    assert_eq!(window.data_of("Free energy").pop().unwrap().values, energy);
    let title = window.scenario().title.clone();
    window.menu("Gallery", &preset("hard-wall", &[]).title);
    window.click("Discard the changes");
    window.settle();
    assert!(window.data_of("Profile")[1].name.contains(&format!("pinned from {title}")));
    window.menu("Gallery", "Liquid–vapour interface");
    assert!(!window.shows("Unpin"));
}
