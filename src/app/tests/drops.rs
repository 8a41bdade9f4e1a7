//! Placing drops, painting liquid and patches, and watching them move.

use egui::vec2;

use super::*;
use crate::testing::assert_close;

const SMALL: [&str; 3] = ["domain.period=30", "domain.width=10", "drop=[{ centre = [15, 0], radius = 6 }]"];

impl Window {
    /// Drags on the map, from a place that is given in shares of its size from its lower left corner.
    pub(super) fn drag_on_map(&mut self, [right, up]: [f32; 2], by: egui::Vec2) {
        let map = self.0.get_by_label("The map").rect();
        self.drag(map.left_bottom() + vec2(right, -up) * map.size(), by);
        self.settle();
    }

    fn particles_at(&self, time: f64) -> f64 {
        let state = self.session().trajectory().unwrap().frame_at(time).state;
        crate::observables::species_summary(&state, 0).particles.unwrap()
    }
}

#[test]
fn a_new_user_places_two_drops_on_a_wall_and_they_merge() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.click("Place a drop");
    assert!(window.shows("A drop needs a closed domain"));
    window.click("Close the domain above this wall");
    window.settle();
    window.enter(Role::SpinButton, "End", "150");
    assert!(window.shows("Then press Run"));
    window.drag_on_map([0.4, 0.46], vec2(0.0, 0.0));
    window.drag_on_map([0.6, 0.46], vec2(0.0, 0.0));
    assert_eq!((window.scenario().drops.len(), window.scenario().edits().len()), (2, 0));
    let run = window.session().trajectory().unwrap();
    let counts: Vec<usize> = run.frames.iter().map(|recorded| recorded.diagnostics.drops.len()).collect();
    assert_eq!((counts[0], counts[counts.len() - 1]), (2, 1), "{:?}", window.scenario().drops);
    assert!(window.shows("Areas of the drops") || !window.chart("Areas of the drops").series.is_empty());
    for _ in 0..4 {
        window.press(Modifiers::COMMAND, Key::Z);
    }
    assert_eq!(window.scenario().domain.kind, "contact-line");
}

#[test]
fn a_drop_at_rest_is_moved_resized_and_removed() {
    let mut window = Window::open("sessile-drop", &SMALL);
    assert!(window.map().notes.iter().any(|(_, words)| words.ends_with('°')));
    let before = window.summary().drops[0].clone();
    window.drag_handle("Handle of drop 1", vec2(100.0, 0.0));
    assert!(window.scenario().drops[0].centre[0] > 17.0);
    assert_close(window.summary().drops[0].centre[0], window.scenario().drops[0].centre[0], 0.01);
    window.drag_handle("Edge of drop 1", vec2(0.0, -20.0));
    assert!(window.summary().drops[0].area > 1.1 * before.area);
    window.press(Modifiers::NONE, Key::Delete);
    assert!(window.scenario().drops.is_empty() && window.summary().drops.is_empty());
}

#[test]
fn the_brush_and_the_handles_edit_a_run_at_the_playhead() {
    let mut window = Window::open("sessile-drop", &[&SMALL[..], &["dynamics.end=4"]].concat());
    window.stop_at(2.0);
    window.click("Add liquid");
    window.drag_on_map([0.15, 0.52], vec2(40.0, 0.0));
    assert_eq!((window.scenario().drops.len(), window.scenario().edits()[0].time), (1, 2.0));
    let added = window.particles_at(4.0) - window.particles_at(1.0);
    assert!(added > 10.0);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_close(window.particles_at(4.0), window.particles_at(1.0), 1e-9);
    window.click("Move");
    window.drag_handle("Handle of drop 1", vec2(200.0, 0.0));
    let run = window.session().trajectory().unwrap();
    let drops = &run.frames[run.frames.len() - 1].diagnostics.drops;
    assert!(
        drops.len() == 1 && drops[0].centre[0] > 19.0 && run.warnings.is_empty(),
        "{drops:?} {:?}",
        run.warnings
    );
}

#[test]
fn a_patch_is_painted_on_one_wall_and_moved() {
    let changes = ["domain.period=20", "domain.width=6", "drop=[]", "species.0.bulk_density=0.01"];
    let mut window = Window::open("sessile-drop", &changes);
    window.click("Paint a stronger wall");
    window.drag_on_map([0.3, 0.45], vec2(150.0, 0.0));
    let wall = window.scenario().wall.clone();
    let [patch] = wall.patches_of(0)[..] else { panic!() };
    assert!(wall.patches_of(1).is_empty() && patch.strength > 1.1);
    window.drag_handle("Handle of patch 1", vec2(100.0, 0.0));
    let moved = window.scenario().wall.patches_of(0)[0];
    assert!(moved.from > patch.from + 1.0);
    let state = &window.session().solution().unwrap().state;
    let [on, off] =
        [0.0, 10.0].map(|shift| state.densities_at([0.5 * (moved.from + moved.to) + shift, 0.0])[0]);
    assert!(on > 1.5 * off);
    window.click("Tune the grid");
    assert_eq!(window.chart("Coefficients in y₁").title, "Fourier modes in y₁");
}
