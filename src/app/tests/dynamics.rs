//! Sampling, and runs in time.

use super::*;

#[test]
fn a_histogram_grows_beside_the_prediction() {
    let mut window = Window::open(
        "gaussian-box",
        &["grid.points=[30, 30]", "sampling={ sweeps = 400, burn_in = 20, chains = 4 }"],
    );
    window.0.get_by_label("Sampling").click();
    window.until(|window| window.shows("Sampled · 400 of 400 sweeps"));
    assert!(window.shows("Sampling − DFT") && window.shows("Statistical error, large"));
    let error = |window: &Window| window.session().comparison().unwrap().species[0].statistical_error;
    let short = error(&window);
    window.enter(Role::SpinButton, "Sweeps", "1600");
    assert_close(error(&window) / short, 0.5, 0.1);
}

#[test]
fn a_fluid_that_cannot_be_sampled_says_what_can() {
    let mut window = Window::open("interface", &[]);
    window.0.get_by_label("Sampling").click();
    window.settle();
    assert!(window.shows("this fluid cannot be sampled. Use hard spheres"));
    window.click("Sample hard spheres at a wall");
    window.until(|window| window.shows("chains of"));
}

#[test]
fn a_change_of_the_wall_is_recorded_played_and_scrubbed() {
    let mut window = Window::open("wall-vapour", &["grid.points=80"]);
    window.0.get_by_label("Dynamics").click();
    window.settle();
    assert!(window.shows("The fluid is in equilibrium"));
    window.enter(Role::SpinButton, "Wall strength", "1.2");
    let contact = |window: &Window| window.session().solution().unwrap().state.contact_density(0);
    assert_close(contact(&window), 0.22666, 1e-4);
    assert!(window.shows("Forget the recorded edit"));
    assert!(window.session().full_scenario().to_toml().contains("[[dynamics.edit]]"));

    window.click("▶ Run");
    window.until(|window| window.shows("At t = 10.00"));
    let late = contact(&window);
    assert!(late > 0.35 && window.shows("▶ Run"));
    window.drag(window.0.get_by_label("Timeline").rect().center(), vec2(-250.0, 0.0));
    window.0.run_steps(2);
    let time = window.session().playback.time;
    assert!((0.5..4.0).contains(&time) && contact(&window) < late);

    // An edit here replaces the future, and leaves the past.
    let now = contact(&window);
    window.enter(Role::SpinButton, "Wall strength", "0.3");
    assert_close(contact(&window), now, 1e-9);
    assert_eq!(
        window.session().full_scenario().edits().iter().map(|edit| edit.time).collect::<Vec<_>>(),
        [0.0, time]
    );
    window.click("⏭ Step");
    assert!(window.session().playback.time > time && contact(&window) < now);
    window.click("⏮ Reset");
    assert_eq!(window.control(Role::SpinButton, "Wall strength").value().unwrap(), "1.2");
}

#[test]
fn a_half_typed_formula_does_not_disturb_a_run() {
    let mut window = Window::open("film", &["grid.points=60", "dynamics.end=2"]);
    window.enter(Role::MultilineTextInput, "Wall strength", "1 +");
    assert!(window.shows("ends too soon") && window.session().full_scenario().edits().is_empty());
    window.enter(Role::MultilineTextInput, "Wall strength", "1 + t/10");
    assert!(!window.shows("ends too soon") && window.session().full_scenario().edits().len() == 1);
}

#[test]
fn the_state_on_screen_can_be_quenched() {
    let mut window = Window::open("slit", &["grid.points=60", "wall.strength=1", "dynamics.end=5"]);
    let before = window.contact_at(0.0);
    window.choose("Start", "State on screen");
    window.enter(Role::SpinButton, "Temperature", "3");
    assert_close(window.contact_at(0.0), before, 1e-6);
    assert!(window.contact_at(5.0) < 0.9 * before);
}

#[test]
fn the_mass_window_is_dragged_on_the_map() {
    let mut window = Window::open("dragged-trap", &["grid.points=[40, 40]", "dynamics.end=0.5"]);
    let mass = |window: &Window| window.session().trajectory().unwrap().mass_counts[0].mass;
    let before = mass(&window);
    window.drag(window.0.get_by_label("Upper corner of the window").rect().center(), vec2(-160.0, 0.0));
    window.settle();
    assert!(mass(&window) < 0.7 * before);
    window.choose("Chart 1", "Mass error");
    assert!(window.session().trajectory().unwrap().mass_error() < 1e-3);
}

#[test]
fn a_parameter_of_a_typed_start_changes_the_start() {
    let mut window =
        Window::open("slit", &["grid.points=40", "dynamics.end=0.1", "species.0.initial_density=0.1"]);
    window.enter(Role::MultilineTextInput, "Density of spheres at t = 0", "0.3*fill");
    window.click("Always restart");
    window.unfold("Potential");
    window.click("Add a slider for fill");
    window.enter(Role::SpinButton, "fill", "1.5");
    assert_close(window.contact_at(0.0), 0.45, 1e-12);
    assert!(window.session().full_scenario().edits().is_empty());
}
