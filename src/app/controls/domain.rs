//! The kind of domain and its size.

use super::SectionContext;
use crate::app::form::{Choice, Form};
use crate::geometry::{DOMAINS, DomainKind};
use crate::scenario::{Scenario, editing};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let kinds: Vec<Choice<'_, &'static DomainKind>> =
        DOMAINS.iter().map(|kind| (kind, kind.label, kind.description)).collect();
    let listed = DOMAINS.iter().find(|kind| kind.label == context.kind.label).unwrap_or(context.kind);
    if let Some(kind) =
        form.choice_under_headings("domain.kind".into(), &listed, &kinds, |kind| kind.family())
    {
        // A domain without a wall has no place for it in the scenario, so it waits here.
        let id = egui::Id::unique("last wall");
        if context.kind.has_wall_potential() {
            form.ui.data_mut(|data| data.insert_temp(id, scenario.wall.clone()));
        } else if kind.has_wall_potential() {
            scenario.wall = form.ui.data(|data| data.get_temp(id)).unwrap_or_default();
        }
        editing::set_domain(scenario, kind);
        if kind.is_cell() && context.kind.phases == crate::geometry::Phases::Coexisting {
            editing::fill_cell_with_vapour(scenario);
        }
        return;
    }
    form.table("domain", &mut scenario.domain);
    if context.kind.is_test_particle() && scenario.species.len() > 1 {
        let names: Vec<String> =
            (0..scenario.species.len()).map(|index| scenario.species_name(index)).collect();
        let meaning = "Hold one of these at the centre.";
        let choices: Vec<_> =
            names.iter().enumerate().map(|(index, name)| (index, name.as_str(), meaning)).collect();
        if let Some(index) = form.choice("domain.species", &scenario.test_species().unwrap_or(0), &choices) {
            scenario.domain.species = Some(names[index].clone());
        }
    }
    if context.kind.has_wall_potential() {
        super::walls::ui(form, &mut scenario.wall, context);
    }
}
