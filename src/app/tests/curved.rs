//! Round domains: the disc, its handle, and the plots of structure.

use super::*;

fn drag_radius(window: &mut Window, by: f32) {
    let handle = window.control(Role::Button, "Radius handle").rect().center();
    window.drag(handle, egui::vec2(by, 0.0));
    window.settle();
}

#[test]
fn dragging_the_wall_of_a_pore_changes_its_radius_and_is_undone() {
    let mut window = Window::open("spherical-pore", &[]);
    let before = window.summary().species[0].particles;
    drag_radius(&mut window, 20.0);
    assert!(window.scenario().domain.radius > Some(3.1) && window.summary().species[0].particles > before);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.scenario().domain.radius, Some(3.0));
}

#[test]
fn dragging_a_nucleus_larger_thins_the_vapour() {
    let mut window = Window::open("critical-drop", &[]);
    let before = window.summary().nucleus.unwrap();
    assert!(window.shows("Barrier / kT") && window.shows("Radius of tension"));
    drag_radius(&mut window, 40.0);
    let after = window.summary().nucleus.unwrap();
    assert!(after.radius > before.radius + 0.5 && after.supersaturation < before.supersaturation);
}

#[test]
fn a_test_particle_shows_the_structure_of_its_fluid() {
    let mut window = Window::open("pair-correlation", &[]);
    assert!(window.shows("Plot of pair-correlation"));
    assert!(window.shows("Plot of structure-factor"));
    assert!(window.shows("The disc"));
    window.choose("Functional", "Disks (Roth–Mecke–Oettel)");
    assert!(window.summary().species[0].contact_density > Some(0.8));
}
