//! Labelled, self-explaining controls, each of which turns red while its key is at fault.

use egui::{
    Align, ComboBox, DragValue, Label, Layout, Response, RichText, Sense, Slider, SliderClamping, TextEdit,
    TextStyle, Ui, vec2,
};

use super::presented;
use super::shown_unit::{self, ShownUnit};
use super::words::{self, Explain};
use crate::base::Error;
use crate::base::text::shortest;
use crate::base::units::Units;
use crate::geometry::DomainKind;
use crate::scenario::keys::Need;
pub(super) use crate::scenario::keys::SliderRange;
use crate::scenario::{Scenario, dimension_of};

const LABEL_WIDTH: f32 = 92.0;
const VALUE_WIDTH: f32 = 62.0;
const STAGED_WIDTH: f32 = 340.0;

/// What a control edits.
#[derive(Clone, Copy)]
pub(super) struct ControlLabel<'a> {
    /// The dotted key in the scenario.
    pub key: &'a str,
    pub label: &'a str,
    pub meaning: &'a str,
}

/// One entry of a drop-down list: its value, label and meaning.
pub(super) type Choice<'a, T> = (T, &'a str, &'a str);

pub(super) struct Form<'a> {
    pub ui: &'a mut Ui,
    pub error: Option<&'a Error>,
    /// While presenting, `ui` is hidden, and the rows that were chosen are drawn here.
    pub stage: Option<&'a mut Ui>,
    /// The real units that quantities are shown and typed in, if any.
    pub units: Option<Units>,
    /// The domain, and the needs that the scenario meets. They decide which keys have controls.
    pub kind: &'static DomainKind,
    pub met: Vec<Need>,
}

fn plain(value: f64) -> String {
    shortest(value, 4)
}

impl<'a> Form<'a> {
    pub fn new(ui: &'a mut Ui, error: Option<&'a Error>) -> Self {
        Self { ui, error, stage: None, units: None, kind: DomainKind::WALL, met: Vec::new() }
    }

    /// A form for the keys of `scenario`, in its units.
    pub fn of(ui: &'a mut Ui, error: Option<&'a Error>, scenario: &Scenario) -> Self {
        let met = Need::ALL.into_iter().filter(|need| scenario.meets(*need)).collect();
        let kind = scenario.domain_kind().unwrap_or(DomainKind::WALL);
        Self { ui, error, stage: None, units: scenario.shown_units(), kind, met }
    }

    /// The label of a control, which is red while its key is at fault.
    fn label(&self, field: ControlLabel<'_>) -> RichText {
        let is_at_fault = self.error.is_some_and(|error| error.field() == Some(field.key));
        let text = RichText::new(field.label);
        if is_at_fault { text.color(self.ui.visuals().error_fg_color) } else { text }
    }

    /// A label, and beside it whatever `add` makes of the room that is left.
    pub fn row<R>(&mut self, field: ControlLabel<'_>, add: impl FnOnce(&mut Ui, &Response) -> R) -> R {
        let text = self.label(field);
        let row = |ui: &mut Ui| {
            let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
            let label = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_size(size);
                ui.add(Label::new(text).truncate().selectable(false).sense(Sense::CLICK))
            });
            label.inner.context_menu(|ui| presented::choice(ui, field.key, field.label));
            add(ui, &label.inner.explain(field.meaning))
        };
        let named = |ui: &mut Ui| ui.push_id((field.key, field.label), |ui| ui.horizontal(row).inner).inner;
        let size = vec2(STAGED_WIDTH, 20.0);
        match self.stage.as_deref_mut().filter(|stage| presented::is_chosen(stage, field.key, field.label)) {
            Some(stage) => stage.allocate_ui_with_layout(size, Layout::top_down(Align::Min), named).inner,
            None => named(self.ui),
        }
    }

    /// Rows that few need, under a fold. It opens while the error is about a key that begins as one of `keys` does.
    pub fn folded(&mut self, title: &str, keys: &[&str], add: impl FnOnce(&mut Form<'_>)) {
        if self.stage.is_some() {
            return add(self);
        }
        let (error, units, kind, met) = (self.error, self.units, self.kind, self.met.clone());
        let is_at_fault =
            error.and_then(Error::field).is_some_and(|key| keys.iter().any(|start| key.starts_with(start)));
        egui::CollapsingHeader::new(title)
            .open(is_at_fault.then_some(true))
            .show_unindented(self.ui, |ui| add(&mut Form { ui, error, stage: None, units, kind, met }));
    }

    /// A slider with its number, which can be dragged or typed. Returns the new value if it was changed.
    pub fn number(&mut self, field: ControlLabel<'_>, value: f64, scale: SliderRange) -> Option<f64> {
        let dimension = dimension_of(field.key);
        let shown_unit = ShownUnit::new(self.units, dimension);
        let ShownUnit { suffix: ref unit, factor, .. } = shown_unit;
        let mut value = factor * value;
        let (SliderRange::Linear(range) | SliderRange::Logarithmic(range) | SliderRange::Whole(range)) =
            scale.clone();
        let range = factor * range.start()..=factor * range.end();
        let parse = shown_unit.parser(field.key.starts_with("species.0."));
        let logarithmic = matches!(scale, SliderRange::Logarithmic(_));
        let whole = matches!(scale, SliderRange::Whole(_));
        let [from, to] = [*range.start(), *range.end()].map(plain);
        let of_range = if unit.is_empty() { shown_unit::reduced(dimension) } else { unit };
        let meaning = format!("{}\nTypically {from} to {to}{of_range}.", field.meaning);
        let (before, shown) = (value, plain(value));
        let width = VALUE_WIDTH + 5.0 * unit.chars().count() as f32;
        self.row(ControlLabel { meaning: &meaning, ..field }, |ui, label| {
            ui.spacing_mut().slider_width =
                (ui.available_width() - width - ui.spacing().item_spacing.x).max(20.0);
            let speed = if logarithmic { 0.01 * value.abs() } else { (range.end() - range.start()) / 400.0 };
            let slider = Slider::new(&mut value, range).clamping(SliderClamping::Never).show_value(false);
            ui.add(slider.logarithmic(logarithmic)).labelled_by(label.id).explain(&meaning);
            let number = DragValue::new(&mut value).speed(speed).update_while_editing(false).max_decimals(15);
            let size = vec2(width, ui.spacing().interact_size.y);
            let number =
                number.custom_formatter(|value, _| plain(value)).custom_parser(parse).suffix(unit.as_str());
            ui.add_sized(size, number).labelled_by(label.id).explain(&meaning);
        });
        // Clicking into the number and out again gives back its rounded text, which is no edit.
        let value = if whole { value.round() } else { value };
        (value != before && value.is_finite() && shown.parse() != Ok(value)).then_some(value / factor)
    }

    /// A row of boxes for lengths, each with its prefix, and then whatever `add` puts there. Tells whether any was changed.
    pub fn lengths<'v>(
        &mut self,
        field: ControlLabel<'_>,
        values: impl Iterator<Item = (&'v mut f64, &'v str)>,
        add: impl FnOnce(&mut Ui),
    ) -> bool {
        let mut unit = ShownUnit::length(self.units);
        // The row has no room to repeat the unit in each box.
        let suffix = std::mem::take(&mut unit.suffix);
        let label =
            if suffix.is_empty() { field.label.to_owned() } else { format!("{},{suffix}", field.label) };
        self.row(ControlLabel { label: &label, ..field }, |ui, label| {
            let mut is_changed = false;
            for (value, prefix) in values {
                let number = unit.number_box(value, 0.04).prefix(prefix).max_decimals(2);
                is_changed |= ui.add(number).labelled_by(label.id).changed();
            }
            add(ui);
            is_changed
        })
    }

    pub fn edit(&mut self, field: ControlLabel<'_>, value: &mut f64, scale: SliderRange) {
        *value = self.number(field, *value, scale).unwrap_or(*value);
    }

    /// A drop-down list. Returns the new choice if it was changed.
    pub fn choice<'f, T: PartialEq + Clone>(
        &mut self,
        field: impl Into<ControlLabel<'f>>,
        current: &T,
        choices: &[Choice<'_, T>],
    ) -> Option<T> {
        self.choice_under_headings(field.into(), current, choices, |_| "")
    }

    /// A drop-down list with a `heading` over each run of choices that share one.
    pub fn choice_under_headings<T: PartialEq + Clone>(
        &mut self,
        field: ControlLabel<'_>,
        current: &T,
        choices: &[Choice<'_, T>],
        heading: impl Fn(&T) -> &'static str,
    ) -> Option<T> {
        self.row(field, |ui, label| {
            let shown = choices.iter().find(|choice| choice.0 == *current);
            let list = ComboBox::from_id_salt("choice").width(ui.available_width()).truncate();
            let list = list.selected_text(shown.map_or("", |choice| choice.1)).show_ui(ui, |ui| {
                let mut chosen: Option<T> = None;
                let mut last_heading = "";
                for (value, label, meaning) in choices {
                    if heading(value) != last_heading {
                        last_heading = heading(value);
                        ui.label(RichText::new(last_heading).small().weak());
                    }
                    if ui.selectable_label(value == current, *label).explain(*meaning).clicked() {
                        chosen = Some(value.clone());
                    }
                }
                chosen
            });
            list.response.labelled_by(label.id).explain(shown.map_or(field.meaning, |choice| choice.2));
            list.inner.flatten().filter(|chosen| chosen != current)
        })
    }

    /// A formula, on as many lines as it needs. Returns the new text if it was changed.
    pub fn formula(&mut self, field: ControlLabel<'_>, text: &str, hint: &str) -> Option<String> {
        let mut text = text.to_owned();
        let label = self.label(field);
        let edit = self.ui.push_id(field.key, |ui| {
            let label = ui.label(label).explain(field.meaning);
            let edit =
                TextEdit::multiline(&mut text).font(TextStyle::Monospace).desired_rows(1).return_key(None);
            ui.add(edit.hint_text(hint).desired_width(f32::INFINITY)).labelled_by(label.id)
        });
        edit.inner.changed().then_some(text)
    }

    pub fn button(&mut self, label: &str, meaning: &str) -> bool {
        words::button(self.ui, label, meaning)
    }

    /// Tells whether it was changed.
    pub fn checkbox(&mut self, is_on: &mut bool, label: &str, meaning: &str) -> bool {
        self.ui.checkbox(is_on, label).explain(meaning).changed()
    }
}
