//! The scenario as text, in step with the controls both ways.

use egui::{Context, Label, RichText, ScrollArea, TextEdit, Window};

use super::session::Session;
use crate::base::Error;
use crate::scenario::Scenario;

const IN_A_RUN: &str = "This is the run from t = 0. A change to anything but its edits starts it again, and Undo brings its frames back.";

#[derive(Default)]
pub(super) struct TextView {
    pub open: bool,
    text: String,
    /// The load and the scenario that the text was last in step with.
    known: (u64, String),
    /// The text as it last was when it could be read.
    sound_text: String,
    /// Why the text as it stands cannot be read.
    error: Option<Error>,
}

/// `typed` with the change that led from `base` to `written`, unless both changed the same lines.
fn merged(base: &str, typed: &str, written: &str) -> Option<String> {
    let [base, typed, written]: [Vec<&str>; 3] =
        [base, typed, written].map(|text| text.split_inclusive('\n').collect());
    // The numbers of lines that `other` shares with `base` at its start and at its end.
    let shared = |other: &[&str]| {
        let start = base.iter().zip(other).take_while(|(a, b)| a == b).count();
        let end =
            base[start..].iter().rev().zip(other[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        (start, end)
    };
    let join = |upper: &[&str], lower: &[&str]| {
        let ((_, below), (above, _)) = (shared(upper), shared(lower));
        let cut = base.len() - below;
        (cut <= above).then(|| [&upper[..upper.len() - below], &lower[cut..]].concat().concat())
    };
    join(&typed, &written).or_else(|| join(&written, &typed))
}

impl TextView {
    pub fn ui(&mut self, context: &Context, session: &mut Session) {
        if !self.open {
            return;
        }
        let present = (session.loads, session.full_scenario().to_toml());
        if self.known != present {
            let written = session.text();
            if self.error.is_some() && self.known.0 == session.loads {
                self.text = merged(&self.sound_text, &self.text, &written).unwrap_or(self.text.clone());
            } else {
                self.text = written.clone();
                self.error = None;
            }
            self.sound_text = written;
            self.known = present;
        }
        let screen = context.content_rect();
        let window = Window::new("Scenario as text")
            .open(&mut self.open)
            .collapsible(false)
            .default_size([340.0, 0.62 * screen.height()]);
        window.pivot(egui::Align2::RIGHT_TOP).default_pos([screen.right() - 8.0, 40.0]).show(context, |ui| {
            egui::Panel::bottom("text status").exact_size(54.0).show(ui, |ui| {
                let words = match self.error.as_ref().or(session.error()) {
                    Some(error) => {
                        let said = error.clone().in_units(session.scenario.shown_units()).to_string();
                        RichText::new(said).color(ui.visuals().error_fg_color)
                    }
                    None if session.trajectory().is_some() => RichText::new(IN_A_RUN).weak(),
                    None => RichText::new("Edit here or in the controls: each follows the other.").weak(),
                };
                ScrollArea::vertical()
                    .min_scrolled_height(16.0)
                    .show(ui, |ui| ui.add(Label::new(words).wrap()));
            });
            let edit = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                ui.add_sized(ui.available_size(), TextEdit::multiline(&mut self.text).code_editor())
            });
            edit.inner.ctx.accesskit_node_builder(edit.inner.id, |node| node.set_label("Scenario text"));
            if !edit.inner.changed() {
                return;
            }
            self.error = match Scenario::from_toml(&self.text) {
                Ok(scenario) => {
                    session.source = self.text.clone();
                    self.sound_text = self.text.clone();
                    self.known.1 = scenario.to_toml();
                    if scenario != *session.full_scenario() {
                        session.replace(scenario);
                    }
                    None
                }
                Err(error) => Some(error),
            };
        });
    }
}
