//! Typed potentials, their parameters, and wells.

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::app::key_controls::labelled;
use crate::app::words::Explain;
use crate::formula::FUNCTIONS;
use crate::scenario::Scenario;
use crate::scenario::tables::{Expression, WellTable};

pub(super) fn starts_open(scenario: &Scenario) -> bool {
    let typed = scenario.species.iter().any(|species| species.potential.is_some());
    typed || !scenario.wells.is_empty() || !scenario.parameters.is_empty()
}

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let functions = FUNCTIONS.map(|(name, ..)| name).join(", ");
    for index in 0..scenario.species.len() {
        let label = format!("Potential on {}", scenario.species_name(index));
        let key = format!("species.{index}.potential");
        let field = labelled(&key, &label);
        let field = ControlLabel { meaning: &format!("{} Functions: {functions}.", field.meaning), ..field };
        let potential = &mut scenario.species[index].potential;
        let text = potential.as_ref().map(Expression::to_string).unwrap_or_default();
        if let Some(text) = form.formula(field, &text, "for example: -depth*exp(-y2^2)") {
            *potential = (!text.is_empty()).then_some(Expression::Formula(text));
        }
    }
    parameters(form, scenario);
    wells(form, scenario, context);
}

fn parameters(form: &mut Form<'_>, scenario: &mut Scenario) {
    let unknown = |parameters: &_| {
        scenario.formulas().find_map(|text| scenario.parse_formula(text, parameters).err()?.unknown)
    };
    let missing = unknown(&scenario.parameters);
    let is_unused = |name: &&String| {
        let mut others = scenario.parameters.clone();
        others.remove(*name);
        scenario.formulas().all(|text| scenario.parse_formula(text, &others).is_ok())
    };
    let unused: Vec<String> = scenario.parameters.keys().filter(is_unused).cloned().collect();
    if let Some(name) =
        missing.filter(|name| form.button(&format!("Add a slider for {name}"), "Make this name a parameter."))
    {
        scenario.parameters.insert(name, 1.0);
    }
    for (name, value) in &mut scenario.parameters {
        // The range follows the value, but holds still under a drag.
        let id = form.ui.scope_id().with(("range", name));
        let is_pressed = form.ui.input(|input| input.pointer.any_down());
        let held = form.ui.data(|data| data.get_temp::<f64>(id)).filter(|_| is_pressed);
        let reach = held.unwrap_or(5.0 * (value.abs() / 5.0).max(1.0).log2().ceil().exp2());
        form.ui.data_mut(|data| data.insert_temp(id, reach));
        let key = &format!("parameters.{name}");
        let field = ControlLabel { key, label: name, meaning: "A parameter of the formulas." };
        form.edit(field, value, SliderRange::Linear(-reach..=reach));
    }
    if !unused.is_empty()
        && form.button(&format!("Remove unused {}", unused.join(", ")), "No formula has these names.")
    {
        scenario.parameters.retain(|name, _| !unused.contains(name));
    }
}

fn wells(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let names: Vec<String> = (0..scenario.species.len()).map(|index| scenario.species_name(index)).collect();
    let mut removed: Option<usize> = None;
    for (index, well) in scenario.wells.iter_mut().enumerate() {
        let key = |name: &str| format!("well.{index}.{name}");
        let title = format!("{} {}", if well.depth < 0.0 { "Bump" } else { "Well" }, index + 1);
        form.ui.add_space(4.0);
        let centre = well.centre.iter_mut().zip(["y₁ ", "y₂ "]).skip(context.kind.varying().start);
        form.lengths(labelled(&key("centre"), &title), centre, |ui| {
            removed = ui.button("Remove").clicked().then_some(index).or(removed)
        });
        form.table(&format!("well.{index}"), well);
        if names.len() > 1 || well.species.is_some() {
            let each =
                names.iter().map(|name| (Some(name.clone()), name.as_str(), "Only this species feels it."));
            let choices: Vec<Choice<'_, Option<String>>> =
                [(None, "All species", "Every species feels it.")].into_iter().chain(each).collect();
            well.species =
                form.choice(&key("species"), &well.species, &choices).unwrap_or(well.species.take());
        }
    }
    if let Some(index) = removed {
        scenario.wells.remove(index);
    }
    if !context.kind.takes_wells() {
        return;
    }
    form.ui.horizontal(|ui| {
        for (label, depth) in [("Add well", 2.0), ("Add bump", -2.0)] {
            if ui.button(label).explain("The tools beside the picture place one where you click.").clicked() {
                let home = context.solution.map_or([[0.0; 2]; 2], |solution| {
                    crate::observables::region_of_structure(&solution.state)
                });
                let centre = home.map(|[from, to]| (from + to).round() / 2.0);
                scenario.wells.push(WellTable { centre, depth, ..WellTable::default() });
            }
        }
    });
}
