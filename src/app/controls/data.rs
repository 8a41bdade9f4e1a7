//! The table that is laid over the profile or the sweep.

use egui::{Label, RichText};

use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::app::session::Session;
use crate::app::words::Explain;
use crate::plots::overlay::ColumnUnit;

const PART: ControlLabel<'_> =
    ControlLabel { key: "data", label: "Table", meaning: "The sheet or the block of the file." };
const AREA: ControlLabel<'_> = ControlLabel {
    key: "data",
    label: "Area, m²/g",
    meaning: "The specific area of the adsorbent, which turns an amount per gram into one per area.",
};

const COLUMNS: [ControlLabel<'_>; 2] = [
    ControlLabel {
        key: "data",
        label: "Position",
        meaning: "The column that holds y₂, the distance along the line, or what the sweep varies.",
    },
    ControlLabel { key: "data", label: "Value", meaning: "The column to compare with the curve." },
];
const OFFSET: ControlLabel<'_> = ControlLabel {
    key: "data",
    label: "Offset",
    meaning: "Added to each position, in σ. Use −0.5 for data measured from the surface of the wall.",
};
const SPECIES: ControlLabel<'_> =
    ControlLabel { key: "data", label: "Compare with", meaning: "The species that the data are of." };

const TARGET: ControlLabel<'_> =
    ControlLabel { key: "data", label: "Lay over", meaning: "The curve that the data are compared with." };

pub(super) fn ui(form: &mut Form<'_>, session: &mut Session) {
    let Some(overlay) = &mut session.overlay else { return };
    form.ui.add(Label::new(RichText::new(&overlay.name).weak()).truncate());
    if overlay.parts.len() > 1 {
        let names: Vec<String> = overlay.parts.iter().map(|part| part.origin.to_string()).collect();
        let choices: Vec<Choice<'_, Option<usize>>> = names
            .iter()
            .enumerate()
            .map(|(index, name)| (Some(index), name.as_str(), PART.meaning))
            .collect();
        let current = overlay.parts.iter().position(|part| part.origin == overlay.origin);
        if let Some(index) = form.choice(PART, &current, &choices).flatten() {
            *overlay = overlay.with_part(&overlay.parts[index]);
        }
        // The window shows which part is in use, so it needs no warning that others exist.
        overlay.is_chosen = true;
    }
    let columns: Vec<Choice<'_, usize>> = overlay
        .table
        .iter()
        .enumerate()
        .map(|(index, column)| (index, column.name.as_str(), column.name.as_str()))
        .collect();
    let columns = COLUMNS
        .iter()
        .zip(overlay.columns)
        .map(|(field, column)| form.choice(*field, &column, &columns).unwrap_or(column))
        .collect::<Vec<usize>>();
    let is_confirmed = overlay.ambiguity.is_some()
        && form.button("Use these columns", "The file does not tell which two to compare.");
    if is_confirmed || columns != overlay.columns {
        (overlay.columns, overlay.ambiguity) = ([columns[0], columns[1]], None);
    }
    let targets = [
        (false, "The profile", "Compare it with the field on the profile."),
        (true, "The sweep", "Compare it with the quantity that the sweep shows."),
    ];
    overlay.is_of_sweep = form.choice(TARGET, &overlay.is_of_sweep, &targets).unwrap_or(overlay.is_of_sweep);
    for (axis, label) in ["Unit of position", "Unit of value"].into_iter().enumerate() {
        let meaning = "A factor on the column, and then its unit, such as nm, mol/L or mN/m. Type `reduced` for the units of σ and ε.";
        let hint = "as in its heading";
        form.row(ControlLabel { key: "data", label, meaning }, |ui, label| {
            let factor = egui::DragValue::new(&mut overlay.scales[axis])
                .speed(0.005)
                .max_decimals(15)
                .update_while_editing(false);
            ui.add(factor.custom_formatter(|value, _| crate::base::text::shortest(value, 6)).prefix("× "))
                .labelled_by(label.id)
                .explain(meaning);
            let mut unit = overlay.units[axis].clone().unwrap_or_default();
            ui.add(egui::TextEdit::singleline(&mut unit).hint_text(hint).desired_width(f32::INFINITY))
                .labelled_by(label.id);
            overlay.units[axis] = Some(unit).filter(|unit| !unit.is_empty());
        });
    }
    if matches!(overlay.unit(1, None), ColumnUnit::Real(unit) if unit.is_per_gram()) {
        match overlay.specific_area {
            Some(area) => {
                overlay.specific_area = form
                    .number(AREA, area, SliderRange::Logarithmic(1.0..=3000.0))
                    .filter(|area| *area > 0.0)
                    .or(Some(area))
            }
            None => {
                overlay.specific_area = form.button("Give the specific area", AREA.meaning).then_some(100.0)
            }
        }
    }
    overlay.is_relative &= !overlay.is_of_sweep;
    if !overlay.is_of_sweep {
        form.ui
            .checkbox(&mut overlay.is_relative, "Values are n / n_bulk")
            .explain("Multiply them by the density of the reservoir.");
    }
    form.edit(OFFSET, &mut overlay.offset, SliderRange::Linear(-1.0..=1.0));
    let names: Vec<String> =
        (0..session.scenario.species.len()).map(|index| session.scenario.species_name(index)).collect();
    if names.len() > 1 {
        let choices: Vec<Choice<'_, usize>> =
            names.iter().enumerate().map(|(index, name)| (index, name.as_str(), SPECIES.meaning)).collect();
        overlay.species = form.choice(SPECIES, &overlay.species, &choices).unwrap_or(overlay.species);
    }
    if form.button("Remove the data", "Take the table off the plot. Its file stays as it is.") {
        session.overlay = None;
    }
}
