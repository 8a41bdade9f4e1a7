//! Drawing solids, changing them, and watching the fluid answer.

use egui::accesskit::Role;
use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

use super::{COARSE, Window};
use crate::geometry::polygon;
use crate::scenario::solid::SolidShape;
use crate::testing::assert_close;

/// A thin gas in an empty cell, which is solved at once.
const GAS: [&str; 4] =
    ["solid=[]", "fluid.hard_core=none", "species=[{ bulk_density = 0.1 }]", "domain.size=[16, 16]"];

impl Window {
    /// The place on screen of a point of the map.
    fn on_map(&mut self, point: [f64; 2]) -> egui::Pos2 {
        let (frame, [along, across]) = (self.0.get_by_label("The map").rect(), self.map().region);
        let share = |y: f64, [from, to]: [f64; 2]| ((y - from) / (to - from)) as f32;
        frame.left_bottom() + vec2(share(point[0], along), -share(point[1], across)) * frame.size()
    }

    fn drag_between(&mut self, from: [f64; 2], to: [f64; 2]) {
        let [from, to] = [from, to].map(|point| self.on_map(point));
        self.drag(from, to - from);
        self.settle();
    }

    fn click_at(&mut self, point: [f64; 2]) {
        self.drag_between(point, point);
    }
}

#[test]
fn a_new_cell_waits_with_the_pen_in_hand() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.menu("File", "New");
    window.settle();
    assert!(window.shows("Drag to draw a wall"));
    assert!(!window.session().playback.playing);
    assert!(!window.shows("Step error"));
    window.unfold("More about the run");
    assert!(window.shows("Step error"));
    window.enter(Role::SpinButton, "End", "0.001");
    window.drag_between([4.0, 6.0], [20.0, 5.0]);
    assert_eq!((window.scenario().solids.len(), window.scenario().edits().len()), (1, 0));
}

#[test]
fn a_cell_that_follows_a_contact_line_holds_vapour() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.choose("Domain", "Cell");
    assert_close(window.summary().species[0].particles.unwrap() / (32.0 * 24.0), 0.027_856, 1e-5);
}

#[test]
fn a_tool_that_must_wait_leaves_the_view_and_a_moved_view_can_be_fitted() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.click("Draw a solid freehand");
    window.drag_between([-6.0, 4.0], [-3.0, 6.0]);
    assert!(!window.shows("Fit the view"));
    window.click("Not now");
    window.drag_between([-6.0, 4.0], [-3.0, 6.0]);
    window.click("Fit the view");
    assert!(!window.shows("Fit the view"));
}

#[test]
fn a_new_user_draws_a_funnel_and_a_drop_is_drawn_into_it() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.click("Draw a solid freehand");
    window.click("Use a periodic cell");
    window.settle();
    window.enter(Role::SpinButton, "End", "0.001");
    window.enter(Role::SpinButton, "Size in y₁", "17");
    window.enter(Role::SpinButton, "Size in y₂", "18");
    window.drag_between([2.5, 12.0], [5.0, 3.0]);
    window.drag_between([14.5, 12.0], [12.0, 3.0]);
    window.click("Place a drop");
    window.drag_between([8.5, 10.5], [8.5, 15.0]);
    window.enter(Role::SpinButton, "End", "80");
    assert_eq!(
        (window.scenario().solids.len(), window.scenario().drops.len(), window.scenario().edits().len()),
        (2, 1, 0)
    );
    let run = window.session().trajectory().unwrap();
    let [first, last] = [0, run.frames.len() - 1].map(|place| &run.frames[place].diagnostics);
    assert!(
        last.drops[0].centre[1] < first.drops[0].centre[1] - 0.5 && run.warnings.is_empty(),
        "{last:?} {:?}",
        run.warnings
    );
    assert!(window.map().notes.iter().any(|(_, words)| words == "Young 50°"));
}

#[test]
fn a_rectangle_is_drawn_moved_reshaped_copied_and_deleted() {
    let mut window = Window::open("closed-room", &GAS);
    window.click("Draw a rectangle");
    window.control(Role::CheckBox, "Snap").click();
    window.drag_between([2.1, 3.1], [5.9, 7.1]);
    assert_eq!(window.scenario().solids[0].bounds(), [[2.0, 6.0], [3.0, 7.0]]);
    window.click("Move");
    window.drag_between([4.0, 5.0], [5.1, 4.1]);
    assert_eq!(window.scenario().solids[0].bounds(), [[3.0, 7.0], [2.0, 6.0]]);
    assert_eq!(window.session().solution().unwrap().state.densities_at([6.5, 2.5]), [0.0]);

    let unit = window.on_map([1.0, 1.0]) - window.on_map([0.0, 0.0]);
    window.drag_handle("Corner 3 of the solid", unit);
    assert_eq!(window.scenario().solids[0].bounds(), [[3.0, 8.0], [2.0, 7.0]]);
    window.drag_handle("Side 3 of the solid", vec2(0.0, 2.0 * unit.y));
    assert_eq!(window.scenario().solids[0].points[3], [5.5, 9.0]);
    // Through the opposite side, the polygon would cross itself.
    window.drag_handle("Corner 4 of the solid", vec2(0.0, -9.0 * unit.y));
    assert!(polygon::crossing_sides(&window.scenario().solids[0].points).is_none());
    assert!(window.session().error().is_none());
    window.press(Modifiers::NONE, Key::Delete);
    assert_eq!(window.scenario().solids[0].points.len(), 4);
    window.drag_handle("Size of the solid", -unit);
    assert_eq!(window.scenario().solids[0].bounds(), [[3.0, 7.0], [2.0, 6.0]]);

    window.press(Modifiers::COMMAND, Key::D);
    assert_eq!(window.summary().solids.len(), 2);
    window.click_at([5.0, 4.0]);
    window.press(Modifiers::NONE, Key::Delete);
    assert_eq!(window.scenario().solids[0].bounds()[0], [10.0, 14.0]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.scenario().solids.len(), 2);
}

#[test]
fn a_polygon_takes_no_corner_that_would_make_it_cross_itself() {
    let mut window = Window::open("closed-room", &GAS);
    window.click("Draw a polygon");
    for point in [[2.0, 2.0], [9.0, 2.0], [9.0, 7.0], [5.0, 0.5], [3.0, 8.0], [2.0, 2.0]] {
        window.click_at(point);
    }
    let solid = &window.scenario().solids[0];
    assert_eq!((solid.shape, solid.points.len()), (Some(SolidShape::Polygon), 4));
    window.enter(Role::SpinButton, "Its strength", "0.9");
    assert_eq!(window.summary().solids[0].strength, 0.9);
}

#[test]
fn a_circle_that_is_drawn_into_a_run_pushes_the_fluid_aside() {
    let mut window = Window::open("closed-room", &[&GAS[..], &["dynamics.end=2"]].concat());
    window.stop_at(1.0);
    window.click("Draw a circle");
    window.drag_between([8.0, 6.0], [11.0, 6.0]);
    assert_eq!((window.scenario().solids.len(), window.scenario().edits()[0].time), (0, 1.0));
    let last = window.session().trajectory().unwrap().frame_at(2.0).state;
    assert_close(crate::observables::species_summary(&last, 0).particles.unwrap(), 25.6, 1e-9);
    assert_eq!(last.densities_at([9.0, 6.0]), [0.0]);
}

#[test]
fn hard_cores_in_a_box_are_offered_the_closed_room() {
    let mut window = Window::open("gaussian-box", &["fluid.hard_core=rosenfeld"]);
    window.click("Open the closed room");
    window.settle();
    assert_eq!(window.summary().solids.len(), 2);
}

#[test]
fn a_wall_is_drawn_and_a_drop_is_painted_while_the_liquid_flows() {
    let scene = [
        "species=[{ initial_density = 0.028 }]",
        "drop=[{ centre = [4, 6], radius = 3 }]",
        "solid.0={ shape = 'circle', centre = [9, 6], radius = 1.5, contact_angle = 70 }",
        "dynamics.end=6",
    ];
    let mut window = Window::open("flow-past-post", &scene);
    let stop_at = |window: &mut Window, time: f64| {
        window.stop_at(time);
        window.settle();
    };
    stop_at(&mut window, 2.0);
    let before = window.session().trajectory().unwrap().clone();
    window.click("Draw a solid freehand");
    window.drag_between([2.0, 1.5], [7.0, 2.5]);
    stop_at(&mut window, 3.0);
    window.click("Place a drop");
    window.drag_between([13.0, 9.0], [13.0, 11.5]);
    let run = window.session().trajectory().unwrap();
    let kept = before.frames.iter().take_while(|recorded| recorded.time < 2.0).count();
    assert!(run.frames.starts_with(&before.frames[..kept]) && run.scenario.edits().len() == 2);
    assert!(run.reached() == 6.0 && run.warnings.is_empty(), "{:?} {:?}", run.failure, run.warnings);
    window.unfold("All results");
    window.until(|window| window.shows("Flow error"));
}
