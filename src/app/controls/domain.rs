//! The kind of domain and its size.

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::geometry::{DOMAINS, DomainKind};
use crate::scenario::Scenario;

const KIND: ControlLabel<'_> =
    ControlLabel { key: "domain.kind", label: "Domain", meaning: "The space that the fluid fills." };
const WIDTH: ControlLabel<'_> = ControlLabel {
    key: "domain.width",
    label: "Width",
    meaning: "The range of y₂, in σ, that the centre of a particle of diameter 1 can reach.",
};
const PERIOD: ControlLabel<'_> = ControlLabel {
    key: "domain.period",
    label: "Period",
    meaning: "The length along the wall, in σ, after which everything repeats.",
};

const RADIUS: ControlLabel<'_> = ControlLabel {
    key: "domain.radius",
    label: "Radius",
    meaning: "In σ: where the centre of a particle of diameter 1 stops, or the surface of a solid wall.",
};
const TEST_SPECIES: ControlLabel<'_> = ControlLabel {
    key: "domain.species",
    label: "Fixed particle",
    meaning: "The species of the particle at the centre.",
};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let kinds: Vec<Choice<'_, &'static DomainKind>> =
        DOMAINS.iter().map(|kind| (kind, kind.label, kind.description)).collect();
    let listed = DOMAINS.iter().find(|kind| kind.label == context.kind.label).unwrap_or(context.kind);
    if let Some(kind) = form.choice_under_headings(KIND, &listed, &kinds, |kind| kind.family()) {
        // A domain without a wall has no place for it in the scenario, so it waits here.
        let id = egui::Id::unique("last wall");
        if context.kind.has_wall_potential() {
            form.ui.data_mut(|data| data.insert_temp(id, scenario.wall.clone()));
        } else if kind.has_wall_potential() {
            scenario.wall = form.ui.data(|data| data.get_temp(id)).unwrap_or_default();
        }
        scenario.set_domain(kind);
        if kind.is_cell() && context.kind.phases == crate::geometry::Phases::Coexisting {
            scenario.fill_cell_with_vapour();
        }
        return;
    }
    let is_periodic = context.kind.is_periodic();
    if context.kind.has_period() {
        form.optional(PERIOD, &mut scenario.domain.period, 0.0, SliderRange::Linear(2.0..=80.0));
    }
    if context.kind.has_width() {
        form.optional(
            WIDTH,
            &mut scenario.domain.width,
            0.0,
            SliderRange::Linear(0.5..=if is_periodic { 40.0 } else { 15.0 }),
        );
    }
    if context.kind.has_radius() {
        form.optional(RADIUS, &mut scenario.domain.radius, 3.0, SliderRange::Logarithmic(0.3..=50.0));
    }
    if context.kind.is_test_particle() && scenario.species.len() > 1 {
        let names: Vec<String> =
            (0..scenario.species.len()).map(|index| scenario.species_name(index)).collect();
        let choices: Vec<Choice<'_, usize>> = names
            .iter()
            .enumerate()
            .map(|(index, name)| (index, name.as_str(), "Hold one of these at the centre."))
            .collect();
        if let Some(index) = form.choice(TEST_SPECIES, &scenario.test_species().unwrap_or(0), &choices) {
            scenario.domain.species = Some(names[index].clone());
        }
    }
    if context.kind.has_size() {
        for (direction, label) in ["Size in y₁", "Size in y₂"].into_iter().enumerate() {
            let field =
                ControlLabel {
                    key: "domain.size", label, meaning: "The side of the box or the cell, in σ."
                };
            let size = scenario.domain.size.unwrap_or([10.0; 2]);
            if let Some(side) = form.number(
                field,
                size[direction],
                SliderRange::Linear(2.0..=if is_periodic { 80.0 } else { 20.0 }),
            ) {
                scenario.domain.size.insert(size)[direction] = side;
            }
        }
    }
    if context.kind.has_wall_potential() {
        super::walls::ui(form, &mut scenario.wall, context);
    }
}
