//! Choosing viscous flow, sliding a wall, and looking at the flow.

use egui::vec2;
use egui_kittest::kittest::Queryable;

use super::Window;
use crate::scenario::tables::Expression;

/// A small bridge between walls at rest.
const BRIDGE: [&str; 4] = [
    "domain={ kind = 'channel', period = 20, width = 6 }",
    "drop=[{ centre = [10, 3], radius = 5 }]",
    "wall={ strength = 0.8558 }",
    "grid.points=[56, 48]",
];

#[test]
fn a_new_user_drags_a_wall_and_sees_the_liquid_roll() {
    let mut window = Window::open("merging-drops", &[&BRIDGE[..], &["dynamics.end=12"]].concat());
    window.choose("Model", "Viscous");
    if window.session().awaits_restart() {
        window.session_mut().allow_restart(true);
    }
    window.settle();
    assert!(window.scenario().is_viscous());
    window.stop_at(0.0);
    window.settle();
    let handle = window.0.get_by_label("Velocity of the wall").rect().center();
    window.drag(handle, vec2(70.0, 0.0));
    window.settle();
    assert!(
        matches!(window.session().scenario.wall.velocity, Some(Expression::Number(velocity)) if velocity > 0.02)
    );
    assert_eq!(window.session().scenario.wall.velocity_of(1), Some(Expression::Number(0.0)));
    let run = window.session().trajectory().unwrap().clone();
    let last = &run.frames[run.frames.len() - 1];
    let flow = last.diagnostics.flow.as_ref().unwrap();
    assert!(
        flow.wall_forces[0] < -0.05 && flow.lines.len() == 4 && last.tracers.wall_travel[0] > 0.1,
        "{flow:?}"
    );
    let journeys = last.tracers.places.iter().zip(&run.frames[0].tracers.places);
    let carried: f64 = journeys.map(|(now, first)| now[0] - first[0]).sum();
    assert!(carried > 0.2 * last.tracers.wall_travel[0] * last.tracers.places.len() as f64);

    window.session_mut().playback.time = run.end;
    window.choose("Field", "Dissipation");
    window.choose("Frame of reference", "Wall's frame");
    window.settle();
    window.until(|window| window.shows("Advancing angle") && window.shows("Energy error"));
    let crate::figure::Figure::Map(map) = window.figure("Map: Dissipation") else {
        panic!("this is a chart")
    };
    assert!(map.caption.starts_with("fastest flow"));
}

#[test]
fn a_button_sweeps_the_angle_against_the_capillary_number() {
    let mut window = Window::open("sheared-bridge", &[&BRIDGE[..], &["dynamics.end=0.01"]].concat());
    window.click("Angle against speed");
    assert!(window.scenario().sweeps_flow());
    window.session_mut().scenario.sweep =
        Some(crate::scenario::SweepRange::new("parameters.sliding", 0.04, 0.5, 2));
    window.settle();
    let sweep = window.session().sweep().unwrap().to_json();
    let [slow, fast] = [0, 1].map(|place| &sweep["states"][place]);
    assert!(
        slow["steady"] == true
            && slow["advancing"]["angle_degrees"].as_f64() > slow["receding"]["angle_degrees"].as_f64(),
        "{sweep}"
    );
    assert!(
        fast["steady"] == false
            && fast["advancing"].is_null()
            && sweep["cox_voinov"]["log_length_ratio"].as_f64() > Some(0.0),
        "{sweep}"
    );
    assert!(window.shows("Angle against capillary number"));
}
