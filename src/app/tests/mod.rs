//! The window's flows, driven as a user would, without a display.

mod course;
mod curved;
mod drops;
mod dynamics;
mod equilibrium;
mod files;
mod handles;
mod layout;
mod research;
mod run_edits;
mod solids;
mod stress;
mod viscous;
mod workbench;

use egui::accesskit::Role;
use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};

use super::App;
use super::session::Session;
use crate::Summary;
use crate::testing::{assert_close, preset, wait_until};
use crate::worker::Status;

const COARSE: &str = "grid.points=[28, 56]";

struct Window(Harness<'static, Option<App>>);

impl Window {
    fn open(name: &str, changes: &[&str]) -> Self {
        let scenario = preset(name, changes);
        let show = move |ui: &mut egui::Ui, app: &mut Option<App>| match app {
            Some(app) => app.show(ui),
            // Fonts take effect from the next frame.
            None => *app = Some(App::new(ui.ctx(), scenario.clone().into())),
        };
        let mut window = Self(
            Harness::builder().with_size([1500.0, 1500.0]).with_step_dt(0.05).build_ui_state(show, None),
        );
        window.settle();
        window
    }

    fn app(&self) -> &App {
        self.0.state().as_ref().unwrap()
    }

    fn session(&self) -> &Session {
        &self.app().session
    }

    fn session_mut(&mut self) -> &mut Session {
        &mut self.0.state_mut().as_mut().unwrap().session
    }

    /// The density at the wall, at a `time` of the run.
    fn contact_at(&self, time: f64) -> f64 {
        self.session().trajectory().unwrap().frame_at(time).state.contact_density(0)
    }

    fn stop_at(&mut self, time: f64) {
        let playback = &mut self.session_mut().playback;
        (playback.time, playback.playing) = (time, false);
    }

    fn until(&mut self, done: impl Fn(&Self) -> bool) {
        self.0.run_steps(2);
        wait_until(|| {
            self.0.step();
            done(self)
        });
        self.0.run_steps(4);
    }

    fn settle(&mut self) {
        self.until(|window| {
            matches!(window.session().status(), Status::Done | Status::Failed(_) | Status::Paused)
        });
    }

    fn shows(&self, words: &str) -> bool {
        self.0.query_all_by_label_contains(words).next().is_some()
    }

    /// The result of the scenario in the controls.
    fn summary(&self) -> &Summary {
        let session = &self.app().session;
        assert_eq!(session.status(), Status::Done);
        let solved = session.snapshot().solved.as_ref().filter(|solution| session.is_current(solution));
        solved.unwrap().summary.as_ref().unwrap()
    }

    fn control<'a>(&'a self, role: Role, label: &'a str) -> Node<'a> {
        self.0.get_all_by_role_and_label(role, label).last().unwrap()
    }

    fn click(&mut self, label: &str) {
        self.control(Role::Button, label).click();
        self.0.run_steps(6);
    }

    fn menu(&mut self, menu: &str, entry: &str) {
        self.click(menu);
        self.click(entry);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn scenario(&self) -> &crate::Scenario {
        self.session().full_scenario()
    }

    fn unfold(&mut self, section: &str) {
        let is_fold = |node: &Node<'_>| node.accesskit_node().role() != Role::CheckBox;
        self.0.get_all_by_label(section).find(is_fold).unwrap().click();
        self.0.run_steps(6);
    }

    fn choose(&mut self, list: &str, entry: &str) {
        self.control(Role::ComboBox, list).click();
        self.0.run_steps(3);
        self.0.get_all_by_label(entry).last().unwrap().click();
        self.settle();
    }

    fn write(&mut self, role: Role, label: &str, text: &str) {
        self.control(role, label).focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(egui::Event::Text(text.to_owned()));
        self.0.run_steps(2);
    }

    fn enter(&mut self, role: Role, label: &str, text: &str) {
        self.write(role, label, text);
        self.0.key_press(Key::Enter);
        self.settle();
    }

    fn drag(&mut self, from: egui::Pos2, by: egui::Vec2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        for step in 1..=5 {
            self.0.hover_at(from + by * step as f32 / 5.0);
            self.0.step();
        }
        self.0.drop_at(from + by);
        self.0.step();
    }
}
