//! What the picture says, and changing the world by touching it.

use super::*;

impl Window {
    pub(super) fn drag_handle(&mut self, name: &str, by: egui::Vec2) {
        // Handles stand on the picture, which is painted a moment after the result has come.
        self.until(|window| window.0.query_all_by_role_and_label(Role::Button, name).next().is_some());
        self.drag(self.control(Role::Button, name).rect().center(), by);
        self.settle();
    }

    fn use_tool(&mut self, tool: &str, picture: &str) {
        self.click(tool);
        self.drag(self.0.get_by_label(picture).rect().center(), vec2(0.0, 0.0));
        self.settle();
    }
}

#[test]
fn the_picture_names_its_phases_and_its_angle() {
    let window = Window::open("contact-line-60", &[COARSE]);
    let notes = window.map().notes;
    let place = |name: &str| notes.iter().find(|(_, words)| words.starts_with(name)).expect(name);
    assert!(place("vapour").0[0] < place("liquid").0[0] && place("wall").0[1] < -0.5);
    let measured = window.summary().contact_line.unwrap().measured_angle.unwrap().to_degrees();
    assert!(place("θ").1.starts_with(&format!("θ = {measured:.1}°")));
    let notes = Window::open("interface", &[]).chart("Profile").notes;
    assert_eq!(notes.iter().map(|(_, words)| words.as_str()).collect::<Vec<_>>(), ["vapour", "liquid"]);
}

#[test]
fn dragging_the_interface_sets_the_angle() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.drag_handle("The interface", vec2(150.0, 0.0));
    let angle = window.scenario().wall.contact_angle.unwrap();
    assert!((55.0..80.0).contains(&angle), "{angle}");
    assert_close(window.summary().contact_line.unwrap().angle.to_degrees(), angle, 1e-6);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.scenario().wall.contact_angle, None);
}

#[test]
fn the_wall_of_a_slit_follows_the_pointer_while_the_view_holds_still() {
    let mut window = Window::open("slit", &[]);
    let width = window.scenario().domain.width.unwrap();
    let [from, to] = window.chart("Profile").range(0);
    let pixels = window.0.get_by_label("Plot of profile").rect().width();
    window.drag_handle("Wall in y₂", vec2(-200.0, 0.0));
    let moved = width - window.scenario().domain.width.unwrap();
    assert_close(moved, (to - from) * f64::from(200.0 / pixels), 0.06);
}

#[test]
fn a_well_is_placed_sized_typed_and_deleted() {
    let mut window = Window::open("gaussian-box", &["grid.points=[24, 24]"]);
    window.use_tool("Place a well", "The map");
    assert_close(window.scenario().wells[0].centre[0], 5.0, 0.1);
    window.drag_handle("Ring of well 1", vec2(60.0, 0.0));
    assert!(window.scenario().wells[0].width > 1.5);
    window.control(Role::Button, "Handle of well 1").click_secondary();
    window.0.run_steps(3);
    window.enter(Role::SpinButton, "Depth", "0.5");
    assert_eq!(window.scenario().wells[0].depth, 0.5);
    window.press(Modifiers::NONE, Key::Escape);
    window.click("Handle of well 1");
    window.press(Modifiers::NONE, Key::Delete);
    assert!(window.scenario().wells.is_empty());
}

#[test]
fn a_probe_reads_the_density_where_it_is_dragged() {
    let mut window = Window::open("hard-wall", &["fluid.hard_core=none", "species.0.potential='exp(-y2)'"]);
    window.use_tool("Place a probe", "Plot of profile");
    window.drag_handle("Probe 1", vec2(-150.0, 0.0));
    let height = window.scenario().measure.probes[0].both()[1];
    assert!(height < 2.2);
    assert_close(window.summary().probes[0][0], 0.7151 * (-(-height).exp()).exp(), 1e-8);
}

#[test]
fn a_recorded_edit_is_dragged_along_the_timeline_and_deleted() {
    let edit = "dynamics={ end = 10, edit = [{ time = 1, key = 'wall.strength', value = 1.2 }] }";
    let mut window = Window::open("wall-vapour", &["grid.points=60", edit]);
    window.drag_handle("Recorded edit 1", vec2(300.0, 0.0));
    let time = window.scenario().edits()[0].time;
    assert!(time > 3.0 && window.contact_at(time + 1.0) > 1.2 * window.contact_at(0.0));
    assert_close(window.contact_at(time), window.contact_at(0.0), 1e-6);
    window.press(Modifiers::NONE, Key::Delete);
    assert!(window.scenario().edits().is_empty());
}

#[test]
fn the_menu_of_a_handle_and_a_refusal_are_in_real_units() {
    let argon =
        ["fluid={ functional = 'pets' }", "species=[{ substance = 'argon', relative_pressure = 0.2 }]"];
    let slit = ["domain={ kind = 'slit', width = '2 nm' }", "wall={ kind = 'steele' }"];
    let mut window = Window::open("hard-wall", &[argon, slit].concat());
    window.until(|window| window.0.query_all_by_role_and_label(Role::Button, "Wall in y₂").next().is_some());
    window.control(Role::Button, "Wall in y₂").click_secondary();
    window.0.run_steps(4);
    let shown = window.control(Role::SpinButton, "Width").accesskit_node().numeric_value().unwrap();
    assert_close(shown, 2.0, 1e-9);
    window.enter(Role::SpinButton, "Width", "5 Å");
    let metres = window.scenario().domain.width.unwrap() * window.scenario().units().unwrap().length;
    assert_close(metres, 5e-10, 1e-20);
    assert!(window.shows("Width: this is measured between") && window.shows(" nm"));
}
