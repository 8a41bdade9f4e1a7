//! Lessons, the paper's figures and the inspector.

use super::*;
use crate::figure::ChartMark;
use crate::lessons::{COURSE, Lesson};

impl Window {
    fn open_lesson(&mut self, title: &str) {
        self.menu("Gallery", "The course");
        self.click(title);
    }
}

#[test]
fn every_lesson_is_played_through_to_each_check() {
    let mut window = Window::open("hard-wall", &[]);
    for (number, text) in (1..).zip(COURSE) {
        let lesson = Lesson::from_toml(text).unwrap();
        if number == 1 {
            window.open_lesson(&format!("1. {}", lesson.title));
        } else {
            window.click("Next lesson");
        }
        for step in &lesson.steps {
            let results = |window: &Window| window.session().lesson_results(step);
            window.settle();
            assert!(window.shows(&step.question) && !window.shows("Domain and wall"));
            let before = results(&window);
            let conclusion = crate::app::words::typeset(&step.conclusion, 14.0, egui::Color32::RED).text;
            assert!(
                before.iter().all(Option::is_some) && !window.shows(&conclusion),
                "{}: {before:?}",
                step.question
            );
            // The answer must be within reach of the controls that the student has.
            let reached = step.controls.iter().fold(step.scenario.clone(), |scenario, control| {
                let Some(value) = step.answered.value(&control.key) else {
                    return scenario.with(&control.key, &control.choices[0]).unwrap();
                };
                let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
                assert!(
                    control.range.is_none_or(|[from, to]| (from..=to).contains(&number.unwrap())),
                    "{}",
                    control.key
                );
                scenario.with(&control.key, value).unwrap()
            });
            assert_eq!(reached, step.answered);
            window.click("Show me");
            window.settle();
            assert!(window.shows(&conclusion), "{}: {:?}", step.question, results(&window));
            if window.shows("Next step") {
                window.click("Next step");
            }
        }
        assert_eq!(window.session().progress.first_unsolved(&lesson), None);
    }
}

#[test]
fn a_lecturers_file_opens_and_its_sliders_work() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    std::fs::write(&path, COURSE[0].replace("The ideal gas", "My own lesson")).unwrap();
    let mut window = Window::open("hard-wall", &[]);
    window.drop_file(&path);
    window.until(|window| window.shows("step 1 of 3"));
    window.enter(Role::SpinButton, "Barrier", "2.3");
    assert!(window.shows("My own lesson") && window.shows("✔ Density at the wall: 0.0501"));
    // Save must never write a scenario over the lesson.
    assert_eq!(window.app().document.path, None);
    window.click("Leave the lesson");
    assert!(window.shows("Domain and wall") && window.scenario().parameters["barrier"] == 2.3);
}

#[test]
fn a_figure_of_the_paper_follows_its_parameters() {
    let mut window = Window::open("interface", &[]);
    window.menu("Paper", "6. Hard spheres at a hard wall");
    window.until(|window| window.shows("Computed"));
    assert_close(window.data_of("Density")[1].values[0], 4.424, 3e-3);
    window.enter(Role::SpinButton, "Bulk density", "2");
    window.until(|window| window.shows("se a number from 0.05 to 0.95"));
    window.enter(Role::SpinButton, "Bulk density", "0.54");
    window.until(|window| window.shows("Computed"));
    assert_close(window.data_of("Density")[1].values[0], 1.994, 3e-3);
    window.0.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    window.until(|window| window.shows("se a number from"));
    window.click("Open its scenario");
    window.settle();
    assert!(window.shows("Converged in") && window.scenario().domain.kind == "wall");
}

#[test]
fn the_inspector_shows_the_shapes_under_the_pointer() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.choose("Inspect a weight", "Barker–Henderson");
    window.0.hover_at(window.0.get_by_label("The map").rect().center_bottom() - vec2(0.0, 70.0));
    window.0.run_steps(3);
    assert!(window.shows("Shapes: S₂, P₆, P₄ left, P₄ right"));
    window.0.hover_at(window.0.get_by_label("The map").rect().center());
    window.0.run_steps(3);
    assert!(window.shows("Shapes: S₂, D₃"));
}

#[test]
fn the_cutoff_can_be_switched_off() {
    let mut window = Window::open("interface", &[]);
    window.0.get_by_label("No cutoff").click();
    window.settle();
    assert_close(window.summary().surface_tension.unwrap(), 0.3464076616, 1e-6);
}

#[test]
fn a_lesson_draws_its_subject_and_its_target_and_remembers_progress() {
    let mut window = Window::open("contact-line", &[COARSE]);
    window.click("Start the course");
    window.settle();
    let profile = window.chart("Profile");
    assert!(profile.named().iter().any(|series| series.name.starts_with("potential")));
    assert!(profile.marks.iter().any(|mark| matches!(mark, ChartMark::Target([_, [0.046, 0.054]]))));
    window.click("Show me");
    window.settle();
    assert!(window.shows("●○○"));
    window.open_lesson("16. Friction and inertia");
    window.settle();
    assert!(window.chart("Profile").notes.iter().any(|(_, words)| words == "centre of mass"));
    assert_close(window.data_of("Centre of mass")[1].values[0], 6.0, 1e-3);
    window.open_lesson("1. The ideal gas and Boltzmann's factor");
    assert!(window.shows("step 2 of 3"));
}

#[test]
fn a_map_handle_in_a_lesson_stays_where_it_is_dropped() {
    let mut window = Window::open("hard-wall", &[]);
    window.open_lesson(&format!("19. {}", Lesson::from_toml(COURSE[18]).unwrap().title));
    window.click("Next step");
    window.settle();
    assert!(window.shows("only resolved to") || window.shows("too coarse"));
    let from = window.control(Role::Button, "Handle of L₂").rect().center();
    window.drag(from, vec2(-90.0, 0.0));
    window.settle();
    let to = window.control(Role::Button, "Handle of L₂").rect().center();
    assert_close((to.x - from.x).into(), -90.0, 12.0);
}
