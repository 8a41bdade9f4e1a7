//! The matrix of pair potentials, and the potential of the chosen pair.

use egui::{Button, RichText, Ui};

use super::SectionContext;
use crate::app::form::{Choice, Form};
use crate::app::key_controls::labelled;
use crate::app::theme;
use crate::app::words::Explain;
use crate::physics::pair::{PAIR_KINDS, PairKind};
use crate::scenario::tables::PairTable;
use crate::scenario::{Scenario, editing, row_of};

fn kind_of(scenario: &Scenario, members: [usize; 2]) -> Option<&'static PairKind> {
    scenario
        .pair_entry(members)
        .and_then(|entry| PAIR_KINDS.iter().find(|kind| kind.name == scenario.pairs[entry].kind))
}

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, _: &SectionContext<'_>) {
    if scenario.is_pets() {
        return of_pets(form, scenario);
    }
    let members = if scenario.species.len() > 1 { matrix(form.ui, scenario) } else { [0, 0] };
    let kinds = PAIR_KINDS.iter().map(|kind| (Some(kind), kind.label, kind.description));
    let choices: Vec<Choice<'_, Option<&PairKind>>> =
        [(None, "None", "No force beyond the hard cores.")].into_iter().chain(kinds).collect();
    if let Some(kind) = form.choice("pair.kind", &kind_of(scenario, members), &choices) {
        editing::set_pair(scenario, members, kind.map(|kind| PairTable::new(None, kind)));
    }
    if let (Some(entry), Some(kind)) = (scenario.pair_entry(members), kind_of(scenario, members)) {
        let rows = row_of("pair").map_or(&[][..], |row| row.shape.keys());
        for row in rows.iter().filter(|row| row.kind == Some(kind.name)) {
            let mut pair = scenario.pairs[entry].clone();
            // The key has no number, since the first edit of one pair may renumber the entries, and the drag must survive that.
            let mut edited =
                form.of_row(&format!("pair.{}", row.name), row, || pair.parameters.get(row.name).cloned());
            if row.range.as_ref().is_some_and(|range| range.end().is_infinite()) {
                let mut endless = pair.number(row.name).is_some_and(f64::is_infinite);
                let label = format!("No {}", row.label.to_lowercase());
                if form.checkbox(&mut endless, &label, "Let the potential reach to infinity.") {
                    edited = if endless { Some(f64::INFINITY.into()) } else { row.default.clone() };
                }
            }
            if let Some(value) = edited {
                pair.parameters.insert(row.name.to_owned(), value);
                editing::set_pair(scenario, members, Some(pair));
            }
        }
    }
}

/// The one number that PeTS takes for each pair of different species.
fn of_pets(form: &mut Form<'_>, scenario: &mut Scenario) {
    let count = scenario.species.len();
    if count == 1 {
        form.ui.weak("PeTS has an attraction of its own.");
    }
    for members in (0..count).flat_map(|i| (i + 1..count).map(move |j| [i, j])) {
        let label = format!("k, {} with {}", members[0] + 1, members[1] + 1);
        let value =
            scenario.pair_entry(members).and_then(|entry| scenario.pairs[entry].number("k")).unwrap_or(0.0);
        if let Some(k) = form.slider(labelled("pair.k", &label), value) {
            let parameters = toml::Table::from_iter([("k".to_owned(), k.into())]);
            let pair = PairTable { species: None, kind: PairTable::PETS.to_owned(), parameters };
            editing::set_pair(scenario, members, Some(pair));
        }
    }
}

/// A button for each pair of species. Returns the chosen pair.
fn matrix(ui: &mut Ui, scenario: &Scenario) -> [usize; 2] {
    let id = ui.scope_id().with("chosen pair");
    let count = scenario.species.len();
    let mut chosen: [usize; 2] =
        ui.data(|data| data.get_temp(id)).filter(|pair: &[usize; 2]| pair[1] < count).unwrap_or([0, 0]);
    let number = |ui: &mut Ui, species: usize| {
        let text = RichText::new(format!("● {}", species + 1))
            .color(theme::colour(scenario.species_colour(species)));
        ui.label(text).explain(scenario.species_name(species));
    };
    egui::Grid::new("pair matrix").spacing([2.0, 2.0]).min_col_width(29.0).show(ui, |ui| {
        ui.label("");
        for species in 0..count {
            number(ui, species);
        }
        ui.end_row();
        for j in 0..count {
            number(ui, j);
            for i in 0..=j {
                let kind = kind_of(scenario, [i, j]);
                let initials: String = kind
                    .map_or("–".into(), |kind| kind.label.chars().filter(|c| c.is_uppercase()).collect());
                let name = format!("{} and {}", scenario.species_name(i), scenario.species_name(j));
                let button =
                    ui.add(Button::new(initials).selected(chosen == [i, j]).min_size([29.0, 0.0].into()));
                button.announce(egui::Role::Button, &name);
                if button.explain(format!("{name}: {}", kind.map_or("none", |kind| kind.label))).clicked() {
                    chosen = [i, j];
                }
            }
            ui.end_row();
        }
    });
    ui.weak(format!("Between {} and {}", scenario.species_name(chosen[0]), scenario.species_name(chosen[1])));
    ui.data_mut(|data| data.insert_temp(id, chosen));
    chosen
}
