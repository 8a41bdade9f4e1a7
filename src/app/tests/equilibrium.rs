//! Editing a scenario, and watching its equilibrium.

use super::*;

#[test]
fn dragging_the_wall_strength_tilts_the_interface() {
    let mut window = Window::open("contact-line", &[COARSE]);
    assert!(window.shows("Converged in"));
    assert!(window.shows("Disjoining pressure"));
    assert!(window.shows("Force balance error"));
    assert_close(window.summary().contact_line.unwrap().angle.to_degrees(), 90.0, 0.2);
    window.drag(window.control(Role::Slider, "Wall strength").rect().center(), vec2(40.0, 0.0));
    window.settle();
    assert!(window.summary().contact_line.unwrap().angle.to_degrees() < 70.0);

    window.choose("Wall given by", "Contact angle");
    window.enter(Role::SpinButton, "Contact angle", "120");
    assert_close(window.summary().contact_line.unwrap().wall_strength, 0.594, 2e-3);
}

#[test]
fn an_error_names_its_control_moves_none_and_marks_the_old_result() {
    let mut window = Window::open("interface", &[]);
    let below = window.control(Role::Slider, "Cutoff").rect();
    window.enter(Role::SpinButton, "Temperature", "1.2");
    assert!(window.shows("Temperature: ") && window.shows("Undo the change"));
    assert_eq!(window.control(Role::Slider, "Cutoff").rect(), below);
    assert!(window.shows("last good result"));
    assert!(window.shows("Results of the previous scenario"));
    assert!(!window.shows("Converged in"));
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
    window.until(|window| window.shows("resolved to"));
    assert!(window.summary().iterations > 20);
}

#[test]
fn a_coarse_grid_is_called_so_and_can_be_given_back() {
    let mut window = Window::open("hard-wall", &[]);
    window.unfold("Grid");
    window.choose("Layout", "Single interval");
    window.enter(Role::SpinButton, "Points N₂", "20");
    assert!(window.summary().points == [20] && window.shows("The grid is too coarse"));
    assert!(!window.shows("grid.points"));
    window.click("Choose the grid automatically");
    window.settle();
    assert!(window.summary().points[0] > 100 && window.shows("resolved to"));
}

#[test]
fn presets_and_domains_bring_their_own_views_and_controls() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.choose("Domain", "Wall (planar)");
    assert!(window.shows("Weighted densities") && !window.shows("Points N₁") && !window.shows("Disjoining"));
    window.click("Gallery");
    window.click("Liquid–vapour interface");
    window.click("Discard the changes");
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
    window.unfold("All results");
    assert!(window.shows("Contact density, guest") && window.summary().sum_rule_error.unwrap() < 1e-6);
    let pressure = window.summary().bulk.unwrap().pressure;
    window.unfold("Pair forces");
    window.click("spheres and guest");
    window.choose("Pair potential", "Gaussian");
    let expected = 0.3 * 0.02 * 2.0 * std::f64::consts::PI.powf(1.5);
    assert_close(window.summary().bulk.unwrap().pressure - pressure, expected, 1e-12);
    window.click("Remove guest");
    window.settle();
    assert!(window.summary().species.len() == 1 && window.session().scenario.pairs.is_empty());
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
    assert!(window.session().scenario.wells[0].centre[0] < -1.5);
    assert!(window.summary().species[0].centre.unwrap()[0] < before - 0.02);
    window.0.get_by_label("Side by side").click();
    window.0.run_steps(3);
    assert_eq!(window.0.get_all_by_label("Handle of well 1").count(), 2);
}

#[test]
fn a_metastable_pore_offers_its_stable_state() {
    let changes = ["domain={ kind = 'slit', width = 6 }", "species.0.bulk_density=0.04", "wall.strength=1"];
    let mut window = Window::open("wall-liquid", &changes);
    let before = window.summary().clone();
    assert!(window.shows("This state is metastable"));
    window.click("Go to the stable state");
    window.settle();
    let after = window.summary();
    assert!(after.free_energy.unwrap() < before.free_energy.unwrap() && after.warnings.is_empty());
    assert!(after.species[0].particles.unwrap() > 3.0 * before.species[0].particles.unwrap());
    assert!(!window.shows("Go to the stable state") && window.shows("resolved to"));
}

#[test]
fn a_saddle_is_kept_only_on_request_and_is_labelled() {
    let closed =
        ["domain={ kind = 'slit', width = 20 }", "species.0={ particles = 6 }", "wall.strength=0.8558"];
    let mut window = Window::open("wall-liquid", &[&closed[..], &["solver.keep_unstable=true"]].concat());
    let saddle = window.summary().free_energy.unwrap();
    assert!(window.shows("points · unstable"));
    window.unfold("Solver");
    window.control(Role::CheckBox, "Keep an unstable state").click();
    window.settle();
    assert!(!window.shows("points · unstable") && window.summary().free_energy.unwrap() < saddle - 0.01);
}

#[test]
fn a_key_without_effect_is_named() {
    let window = Window::open("hard-wall", &["parameters.depht=1"]);
    assert!(window.shows("Parameter depht: no formula uses this") && !window.shows("resolved to"));
}

#[test]
fn every_domain_down_the_list_solves_and_the_wall_comes_back() {
    let mut window = Window::open("contact-line", &[]);
    let wall = window.scenario().wall.clone();
    for kind in &crate::geometry::DOMAINS {
        window.choose("Domain", kind.label);
        assert_eq!(window.session().status(), Status::Done, "{}", kind.label);
        assert_eq!(window.scenario().title, kind.label);
        assert!(!kind.has_wall_potential() || window.scenario().wall == wall, "{}", kind.label);
    }
}

#[test]
fn a_contact_line_takes_a_second_species_and_keeps_it_at_the_free_interface() {
    let mut window = Window::open("contact-line", &[COARSE]);
    let pure = window.summary().contact_line.unwrap();
    window.unfold("Species");
    window.click("Add species");
    window.settle();
    assert!(window.shows("It makes up the rest") && window.scenario().species[1].fraction == Some(0.1));
    assert!((window.summary().contact_line.unwrap().angle - pure.angle).abs() < 1e-3);
    window.choose("Domain", "Interface (planar)");
    assert!((window.summary().surface_tension.unwrap() - pure.gamma_lv).abs() < 1e-8);
    assert!(window.summary().species.len() == 2);
}

#[test]
fn a_look_at_dynamics_leaves_the_equilibrium_as_it_was() {
    let mut window = Window::open("wall-vapour", &[]);
    let before = (window.summary().clone(), window.data_of("Convergence"));
    for tab in ["Dynamics", "Equilibrium"] {
        window.click(tab);
        window.settle();
    }
    assert_eq!((window.summary().clone(), window.data_of("Convergence")), before);
}

#[test]
fn a_drag_of_a_slider_takes_the_keyboard_from_a_formula() {
    let mut window = Window::open("hard-wall", &["species.0.potential='exp(-y2)'"]);
    let before = window.scenario().clone();
    window.control(Role::MultilineTextInput, "Potential on spheres").click();
    window.0.run_steps(3);
    window.drag(window.control(Role::Slider, "Temperature").rect().center(), vec2(30.0, 0.0));
    assert!(*window.scenario() != before);
    window.press(Modifiers::COMMAND, Key::Z);
    window.0.event(egui::Event::Text("r".to_owned()));
    window.0.run_steps(3);
    assert_eq!(*window.scenario(), before);
}

#[test]
fn symbols_and_small_numbers_are_typeset() {
    let typeset = |text| crate::app::words::typeset(text, 14.0, egui::Color32::RED).text;
    assert_eq!(
        typeset("ε_w and γ_lv in bulk_density: 0.0e0, (2.2e-16) 1e-3."),
        "εw and γlv in bulk_density: 0, (2.2×10⁻¹⁶) 10⁻³."
    );
    let window = Window::open("hard-wall", &["fluid.hard_core=none"]);
    assert!(window.shows("< 10⁻¹⁴") && !window.shows("e0") && !window.shows("e-1"));
}
