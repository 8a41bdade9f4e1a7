//! Edits during a run, and a contact line on the move.

use super::*;
use crate::runs::trajectory::Trajectory;

impl Window {
    fn run(&self) -> Trajectory {
        Trajectory::clone(self.session().trajectory().unwrap())
    }

    fn pause_at(&mut self, time: f64) {
        self.stop_at(time);
        self.0.run_steps(4);
    }
}

#[test]
fn the_first_screen_sets_the_line_moving_and_the_view_follows_it() {
    let mut window = Window::open("contact-line", &[]);
    window.click("▶ Set it moving");
    window.settle();
    window.pause_at(1e4);
    window.until(|window| window.map().region[0][1] < 8.0);
    let position = window.run().frames.last().unwrap().diagnostics.line.unwrap().position;
    let (map, [left, right]) = (window.map(), window.chart("Disjoining pressure").range(0));
    assert!(
        position < -5.0 && map.region[0][0] < position - 4.0 && left < position - 4.0 && position < right
    );
    assert!(map.notes.iter().any(|(_, words)| words == "Young 60.0°"), "{:?}", map.notes);
}

#[test]
fn the_temperature_the_pair_forces_and_the_grid_change_at_the_playhead_and_replay() {
    let mut window = Window::open("film", &["dynamics.end=4", "measure.times=[]", "grid.points=70"]);
    window.unfold("Grid");
    for (time, label, value) in
        [(1.0, "Temperature", "0.8"), (2.0, "Strength", "0.9"), (3.0, "Points N₂", "110")]
    {
        window.pause_at(time);
        let before = window.run();
        window.enter(Role::SpinButton, label, value);
        let kept = before.frames.iter().take_while(|recorded| recorded.time < time).count();
        assert!(window.run().frames.starts_with(&before.frames[..kept]));
        assert!(window.session().playback.time == time);
    }
    assert_eq!(window.scenario().edit_times(), [1.0, 2.0, 3.0]);
    let last = window.run().frame_at(4.0).state;
    assert_eq!((last.problem.temperature(), last.problem.points()), (0.8, vec![110]));
    let text = crate::Scenario::from_toml(&window.session().text()).unwrap();
    let mut observer = crate::discrete::SilentObserver::default();
    let replayed =
        crate::runs::result::RunResult::compute(&text, None, true, &mut Default::default(), &mut observer);
    assert_close(replayed.unwrap().solution().state.contact_density(0), last.contact_density(0), 1e-4);
    window.pause_at(0.5);
    assert_eq!(window.control(Role::SpinButton, "Temperature").value().unwrap(), "0.75");
}

#[test]
fn an_edit_that_must_restart_asks_first_and_undo_brings_the_frames_back() {
    let mut window = Window::open("film", &["grid.points=60", "dynamics.end=2", "measure.times=[]"]);
    window.pause_at(1.0);
    let before = window.run();
    window.choose("Model", "Inertial");
    assert!(window.shows("starts the run again") && window.run().frames == before.frames);
    window.click("Keep the run");
    assert!(!window.shows("starts the run again") && *window.scenario() == *before.scenario);
    window.choose("Model", "Inertial");
    window.click("Restart");
    window.settle();
    assert!(window.run().frames[0] != before.frames[0]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.run().frames == before.frames && window.session().playback.time == 1.0);
}

#[test]
fn one_undo_takes_back_a_drag_that_ended_in_an_error() {
    let mut window = Window::open("wall-liquid", &["grid.points=60", "dynamics.end=0.2"]);
    window.pause_at(0.1);
    let before = window.scenario().clone();
    let from = window.control(Role::Slider, "Temperature").rect().left_center() + vec2(25.0, 0.0);
    window.0.hover_at(from);
    window.0.drag_at(from);
    window.until(|window| !window.scenario().edits().is_empty());
    window.0.hover_at(from + vec2(90.0, 0.0));
    window.0.run_steps(3);
    window.0.drop_at(from + vec2(90.0, 0.0));
    window.0.run_steps(3);
    window.click("Undo the change");
    assert_eq!(*window.scenario(), before);
}
