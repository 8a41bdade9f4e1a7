//! Panels, the gallery, presenting and the manual.

use super::*;

impl Window {
    fn width_of(&self, picture: &str) -> f32 {
        self.0.get_by_label(picture).rect().width()
    }
}

#[test]
fn the_gallery_holds_every_preset() {
    let mut window = Window::open("hard-wall", &[]);
    window.click("Gallery");
    for name in crate::Scenario::preset_names() {
        assert!(window.0.query_by_role_and_label(Role::Button, &preset(name, &[]).title).is_some(), "{name}");
    }
}

#[test]
fn with_large_text_the_picture_keeps_its_room_and_no_button_is_cut_off() {
    let mut window = Window::open("contact-line", &[COARSE]);
    for size in [vec2(1280.0, 720.0) / 1.5, vec2(900.0, 560.0), vec2(3840.0, 2160.0)] {
        window.0.set_size(size);
        window.0.run_steps(20);
        assert!(window.width_of("The map") > 0.45 * size.x, "{size}");
        for button in window.0.query_all_by_role(Role::Button) {
            assert!(button.rect().right() <= size.x + 0.5, "{button:?}");
        }
    }
}

#[test]
fn panels_fold_and_any_plot_fills_the_window() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.click("Enlarge disjoining");
    assert!(window.width_of("Plot of disjoining") > 1000.0);
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.width_of("Plot of disjoining") < 500.0);
    window.click("Fold the controls");
    window.click("Fold the readings");
    assert!(
        window.width_of("The map") > 1300.0 && window.shows("Young's angle") && !window.shows("Temperature")
    );
}

#[test]
fn one_key_presents_the_picture_with_the_chosen_controls() {
    let mut window = Window::open("wall-liquid", &["grid.points=80"]);
    window.control(Role::Label, "Cutoff").click_secondary();
    window.0.run_steps(3);
    window.control(Role::CheckBox, "Show when presenting").click();
    window.0.run_steps(3);
    window.press(Modifiers::NONE, Key::F5);
    assert!(window.width_of("Plot of profile") > 1300.0);
    assert!(!window.shows("Gallery"));
    assert!(!window.shows("Functional"));
    window.enter(Role::SpinButton, "Cutoff", "3");
    assert_eq!(window.scenario().pairs[0].number("cutoff"), Some(3.0));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.shows("Gallery"));
}

#[test]
fn help_opens_the_manual_and_its_links_lead_on() {
    let mut window = Window::open("hard-wall", &[]);
    window.menu("Help", "Manual");
    assert!(window.shows("Draw your own"));
    window.0.get_all_by_label("Tune the grid").last().unwrap().click();
    window.0.run_steps(4);
    assert!(window.shows("map length") && !window.shows("Solve button"));
}
