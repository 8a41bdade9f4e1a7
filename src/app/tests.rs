//! The window's flows, driven as a user would, without a display.

use egui::accesskit::Role;
use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};

use super::App;
use crate::Summary;
use crate::testing::{assert_close, preset, wait_until};
use crate::worker::Status;

const COARSE: &str = "grid.points=[28, 56]";

struct Window(Harness<'static, Option<App>>);

impl Window {
    fn open(name: &str, changes: &[&str]) -> Self {
        let scenario = preset(name, changes);
        let show = move |ui: &mut egui::Ui, app: &mut Option<App>| match app {
            Some(app) => app.show(ui),
            // Fonts take effect from the next frame.
            None => *app = Some(App::new(ui.ctx(), scenario.clone())),
        };
        let mut window = Self(
            Harness::builder().with_size([1500.0, 1500.0]).with_step_dt(0.05).build_ui_state(show, None),
        );
        window.settle();
        window
    }

    fn app(&self) -> &App {
        self.0.state().as_ref().unwrap()
    }

    fn until(&mut self, done: impl Fn(&Self) -> bool) {
        self.0.run_steps(2);
        wait_until(|| {
            self.0.step();
            done(self)
        });
        self.0.run_steps(4);
    }

    fn settle(&mut self) {
        self.until(|window| {
            matches!(window.app().session.status(), Status::Done | Status::Failed(_) | Status::Paused)
        });
    }

    fn shows(&self, words: &str) -> bool {
        self.0.query_all_by_label_contains(words).next().is_some()
    }

    /// The result of the scenario in the controls.
    fn summary(&self) -> &Summary {
        let session = &self.app().session;
        assert_eq!(session.status(), Status::Done);
        session
            .snapshot()
            .solved
            .as_ref()
            .filter(|view| session.is_current(view))
            .unwrap()
            .summary
            .as_ref()
            .unwrap()
    }

    fn control<'a>(&'a self, role: Role, label: &'a str) -> Node<'a> {
        self.0.get_all_by_role_and_label(role, label).last().unwrap()
    }

    fn click(&mut self, label: &str) {
        self.control(Role::Button, label).click();
        self.0.run_steps(6);
    }

    fn unfold(&mut self, section: &str) {
        self.0.get_by_label(section).click();
        self.0.run_steps(6);
    }

    fn choose(&mut self, list: &str, entry: &str) {
        self.control(Role::ComboBox, list).click();
        self.0.run_steps(3);
        self.0.get_all_by_label(entry).last().unwrap().click();
        self.settle();
    }

    fn enter(&mut self, role: Role, label: &str, text: &str) {
        self.control(role, label).focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(egui::Event::Text(text.to_owned()));
        self.0.key_press(Key::Enter);
        self.settle();
    }

    fn drag(&mut self, from: egui::Pos2, by: egui::Vec2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        for step in 1..=5 {
            self.0.hover_at(from + by * step as f32 / 5.0);
            self.0.step();
        }
        self.0.drop_at(from + by);
        self.0.step();
    }
}

#[test]
fn dragging_the_wall_strength_tilts_the_interface() {
    let mut window = Window::open("contact-line", &[COARSE]);
    assert!(
        window.shows("Converged in")
            && window.shows("Disjoining pressure")
            && window.shows("Force balance error")
    );
    assert_close(window.summary().contact_line.unwrap().angle.to_degrees(), 90.0, 0.2);
    window.drag(window.control(Role::Slider, "Wall strength").rect().center(), vec2(40.0, 0.0));
    window.settle();
    assert!(window.summary().contact_line.unwrap().angle.to_degrees() < 70.0);

    window.choose("Wall given by", "Contact angle");
    window.enter(Role::SpinButton, "Contact angle", "120");
    assert_close(window.summary().contact_line.unwrap().wall_strength, 0.594, 2e-3);
}

#[test]
fn an_error_stands_by_its_field_and_marks_the_old_result() {
    let mut window = Window::open("interface", &[]);
    window.enter(Role::SpinButton, "Temperature", "1.2");
    let error = window.0.get_by_label_contains("Liquid and vapour do not coexist").rect();
    assert!(
        (0.0..12.0)
            .contains(&(error.top() - window.control(Role::SpinButton, "Temperature").rect().bottom()))
    );
    assert!(
        window.shows("last good result")
            && window.shows("Results of the previous scenario")
            && !window.shows("Converged in")
    );
    window.enter(Role::SpinButton, "Temperature", "0.9");
    assert!(window.summary().surface_tension.unwrap() < 0.1);
    assert!(!window.shows("do not coexist") && !window.shows("previous scenario"));
}

#[test]
fn reset_step_and_run_drive_the_iteration() {
    let mut window = Window::open("hard-wall", &[]);
    window.click("⏮ Reset");
    window.until(|window| window.shows("Paused · iteration 0 "));
    window.click("⏭ Step");
    window.until(|window| window.shows("Paused · iteration 1 "));
    assert!(window.shows("not yet converged"));
    window.0.key_press(Key::Space);
    window.until(|window| window.shows("well resolved"));
    assert!(window.summary().iterations > 20);
}

#[test]
fn a_coarse_grid_is_called_so_and_can_be_given_back() {
    let mut window = Window::open("hard-wall", &[]);
    window.choose("Layout", "Single interval");
    window.enter(Role::SpinButton, "Points N₂", "20");
    assert!(window.summary().points == [20] && window.shows("The grid is too coarse"));
    window.click("Choose automatically");
    window.settle();
    assert!(window.summary().points[0] > 100 && window.shows("well resolved"));
}

#[test]
fn presets_and_domains_bring_their_own_views_and_controls() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.choose("Domain", "Wall (planar)");
    assert!(window.shows("Weighted densities") && !window.shows("Points N₁") && !window.shows("Disjoining"));
    window.click("Presets ⏷");
    window.click("Liquid–vapour interface");
    window.settle();
    assert_close(window.summary().surface_tension.unwrap(), 0.28528168, 1e-7);
    assert!(!window.shows("Wall strength"));
}

#[test]
fn species_are_added_named_linked_and_removed() {
    let mut window = Window::open("hard-wall", &["species.0.bulk_density=0.3"]);
    window.click("Add species");
    window.enter(Role::TextInput, "Species 2", "guest");
    window.enter(Role::SpinButton, "Diameter", "0.8");
    assert!(window.shows("Contact density, guest") && window.summary().sum_rule_error.unwrap() < 1e-6);
    let pressure = window.summary().bulk.unwrap().pressure;
    window.unfold("Pair forces");
    window.click("spheres and guest");
    window.choose("Pair potential", "Gaussian");
    let expected = 0.3 * 0.02 * 2.0 * std::f64::consts::PI.powf(1.5);
    assert_close(window.summary().bulk.unwrap().pressure - pressure, expected, 1e-12);
    window.click("Remove guest");
    window.settle();
    assert!(window.summary().species.len() == 1 && window.app().session.scenario.pairs.is_empty());
}

#[test]
fn a_new_name_in_a_formula_is_offered_a_slider() {
    let mut window = Window::open("hard-wall", &["fluid.hard_core=none"]);
    window.unfold("Potential");
    window.enter(Role::MultilineTextInput, "Potential on spheres", "lift*exp(-y2)");
    assert!(window.shows("unknown symbol `lift`"));
    window.click("Add a slider for lift");
    window.enter(Role::SpinButton, "lift", "2");
    assert_close(window.summary().species[0].contact_density.unwrap(), 0.7151 * (-2.0f64).exp(), 1e-9);
}

#[test]
fn the_fluid_follows_a_dragged_well() {
    let mut window = Window::open("hard-disks", &["grid.points=[32, 32]"]);
    let before = window.summary().species[0].centre.unwrap()[0];
    window.drag(window.0.get_by_label("Handle of well 1").rect().center(), vec2(-80.0, 0.0));
    window.settle();
    assert!(window.app().session.scenario.wells[0].centre[0] < -1.5);
    assert!(window.summary().species[0].centre.unwrap()[0] < before - 0.02);
    window.0.get_by_label("Side by side").click();
    window.0.run_steps(3);
    assert_eq!(window.0.get_all_by_label("Handle of well 1").count(), 2);
}

#[test]
fn a_histogram_grows_beside_the_prediction() {
    let mut window = Window::open(
        "gaussian-box",
        &["grid.points=[30, 30]", "sampling={ sweeps = 400, burn_in = 20, chains = 4 }"],
    );
    window.0.get_by_label("Sampling").click();
    window.until(|window| window.shows("Sampled · 400 of 400 sweeps"));
    assert!(window.shows("Sampling − DFT") && window.shows("Statistical error, large"));
    let error = |window: &Window| window.app().session.comparison().unwrap().species[0].statistical_error;
    let short = error(&window);
    window.enter(Role::SpinButton, "Sweeps", "1600");
    assert_close(error(&window) / short, 0.5, 0.1);
}

#[test]
fn a_fluid_that_cannot_be_sampled_says_what_can() {
    let mut window = Window::open("interface", &[]);
    window.0.get_by_label("Sampling").click();
    window.settle();
    assert!(window.shows("This fluid cannot be sampled. Use hard spheres"));
}

#[test]
fn a_change_of_the_wall_is_recorded_played_and_scrubbed() {
    let mut window = Window::open("wall-vapour", &["grid.points=80"]);
    window.0.get_by_label("Dynamics").click();
    window.settle();
    assert!(window.shows("The fluid is in equilibrium"));
    window.enter(Role::SpinButton, "Wall strength", "1.2");
    let contact = |window: &Window| window.app().session.view().unwrap().state.contact_density(0);
    assert_close(contact(&window), 0.22666, 1e-4);
    assert!(
        window.shows("Forget the recorded edit")
            && window.app().session.whole().to_toml().contains("[[dynamics.edit]]")
    );

    window.click("▶ Run");
    window.until(|window| window.shows("At t = 10.00"));
    let late = contact(&window);
    assert!(late > 0.35 && window.shows("▶ Run"));
    window.drag(window.0.get_by_label("Timeline").rect().center(), vec2(-250.0, 0.0));
    window.0.run_steps(2);
    let time = window.app().session.playback.time;
    assert!((0.5..4.0).contains(&time) && contact(&window) < late);

    // An edit here replaces the future, and leaves the past.
    let now = contact(&window);
    window.enter(Role::SpinButton, "Wall strength", "0.3");
    assert_close(contact(&window), now, 1e-9);
    assert_eq!(
        window.app().session.whole().edits().iter().map(|edit| edit.time).collect::<Vec<_>>(),
        [0.0, time]
    );
    window.click("⏭ Step");
    assert!(window.app().session.playback.time > time && contact(&window) < now);
    window.click("⏮ Reset");
    assert_eq!(window.control(Role::SpinButton, "Wall strength").value().unwrap(), "1.2");
}

#[test]
fn a_half_typed_formula_does_not_disturb_a_run() {
    let mut window = Window::open("film", &["grid.points=60", "dynamics.end=2"]);
    window.enter(Role::MultilineTextInput, "Wall strength", "1 +");
    assert!(window.shows("ends too soon") && window.app().session.whole().edits().is_empty());
    window.enter(Role::MultilineTextInput, "Wall strength", "1 + t/10");
    assert!(!window.shows("ends too soon") && window.app().session.whole().edits().len() == 1);
}

#[test]
fn the_state_on_screen_can_be_quenched() {
    let mut window = Window::open("slit", &["grid.points=60", "wall.strength=1", "dynamics.end=5"]);
    let density = |window: &Window, time: f64| {
        window.app().session.film().unwrap().frame_at(time).state.contact_density(0)
    };
    let before = density(&window, 0.0);
    window.choose("Start", "State on screen");
    window.enter(Role::SpinButton, "Temperature", "3");
    assert_close(density(&window, 0.0), before, 1e-6);
    assert!(density(&window, 5.0) < 0.9 * before);
}

#[test]
fn the_mass_window_is_dragged_on_the_map() {
    let mut window = Window::open("dragged-trap", &["grid.points=[40, 40]", "dynamics.end=0.5"]);
    let mass = |window: &Window| window.app().session.film().unwrap().balances[0].mass;
    let before = mass(&window);
    window.drag(window.0.get_by_label("Upper corner of the window").rect().center(), vec2(-160.0, 0.0));
    window.settle();
    assert!(mass(&window) < 0.7 * before);
    window.choose("Chart 1", "Mass error");
    assert!(window.app().session.film().unwrap().mass_error() < 1e-3);
}

#[test]
fn a_parameter_of_a_typed_start_changes_the_start() {
    let mut window =
        Window::open("slit", &["grid.points=40", "dynamics.end=0.1", "species.0.initial_density=0.1"]);
    window.enter(Role::MultilineTextInput, "Density of spheres at t = 0", "0.3*fill");
    window.unfold("Potential");
    window.click("Add a slider for fill");
    window.enter(Role::SpinButton, "fill", "1.5");
    assert_close(window.app().session.film().unwrap().frame_at(0.0).state.contact_density(0), 0.45, 1e-12);
    assert!(window.app().session.whole().edits().is_empty());
}
