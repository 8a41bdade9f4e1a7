//! The table that is laid over the profile.

use egui::{Label, RichText};

use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::app::session::Session;

const COLUMNS: [ControlLabel<'_>; 2] = [
    ControlLabel {
        key: "data",
        label: "Position",
        meaning: "The column that holds y₂, or the distance along the line, in σ.",
    },
    ControlLabel { key: "data", label: "Value", meaning: "The column to compare with the profile." },
];
const OFFSET: ControlLabel<'_> = ControlLabel {
    key: "data",
    label: "Offset",
    meaning: "Added to each position, in σ. Use −0.5 for data measured from the surface of the wall.",
};
const SPECIES: ControlLabel<'_> =
    ControlLabel { key: "data", label: "Compare with", meaning: "The species that the data are of." };

pub(super) fn ui(form: &mut Form<'_>, session: &mut Session) {
    let Some(overlay) = &mut session.overlay else { return };
    form.ui.add(Label::new(RichText::new(&overlay.name).weak()).truncate());
    let columns: Vec<Choice<'_, usize>> = overlay
        .table
        .iter()
        .enumerate()
        .map(|(index, column)| (index, column.name.as_str(), column.name.as_str()))
        .collect();
    for (field, column) in COLUMNS.into_iter().zip(&mut overlay.columns) {
        *column = form.choice(field, column, &columns).unwrap_or(*column);
    }
    form.edit(OFFSET, &mut overlay.offset, SliderRange::Linear(-1.0..=1.0));
    let names: Vec<String> =
        (0..session.scenario.species.len()).map(|index| session.scenario.species_name(index)).collect();
    if names.len() > 1 {
        let choices: Vec<Choice<'_, usize>> =
            names.iter().enumerate().map(|(index, name)| (index, name.as_str(), SPECIES.meaning)).collect();
        overlay.species = form.choice(SPECIES, &overlay.species, &choices).unwrap_or(overlay.species);
    }
    if form.button("Remove the data", "Take the table off the profile. Its file stays as it is.") {
        session.overlay = None;
    }
}
