//! The points, the mapping parameters and the layout.

use super::SectionContext;
use crate::app::form::Form;
use crate::app::key_controls::labelled;
use crate::scenario::Scenario;
use crate::scenario::tables::{GridTable, PerAxis};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let (kind, grid) = (context.kind, &mut scenario.grid);
    let mut adaptive = grid.tolerance.is_some();
    let meaning = "Let the solver choose the grid, and estimate its error.";
    if form.checkbox(&mut adaptive, "Ask for digits", meaning) {
        let tolerance = adaptive.then_some(GridTable::first_tolerance(kind.is_one_dimensional()));
        *grid = GridTable { tolerance, ..GridTable::default() };
    }
    form.table("grid", grid);
    if let Some(tolerance) = grid.tolerance {
        return form.optional("grid.tolerance", &mut grid.tolerance, tolerance);
    }
    if kind.has_wall_potential() {
        grid.layout = form.word("grid.layout", &grid.layout, &[]).unwrap_or(grid.layout);
    }
    // What is left out of the scenario shows the value that the solver chose.
    let problem = context
        .solution
        .map(|solution| &solution.state.problem)
        .filter(|problem| problem.model.domain.kind == kind);
    let chosen = problem.map(|problem| problem.resolution);
    let points = chosen.map_or([48.0, 100.0], |chosen| chosen.points.map(|count| count as f64));
    let lengths = chosen.map_or([4.0; 2], |chosen| chosen.map_length);
    let directions = kind.directions();
    let mut per_axis = |key, label: &str, value: &mut Option<PerAxis>, automatic: [f64; 2], mapped: bool| {
        for direction in (0..2).filter(|d| directions[*d].varies() && (!mapped || directions[*d].is_open())) {
            let mut both = value.map_or(automatic, PerAxis::both);
            let label = format!("{label}{}", ["₁", "₂"][direction]);
            if let Some(edited) = form.slider(labelled(key, &label), both[direction]) {
                both[direction] = edited;
                *value =
                    Some(if kind.is_one_dimensional() { PerAxis::One(edited) } else { PerAxis::Two(both) });
            }
        }
    };
    per_axis("grid.points", "Points N", &mut grid.points, points, false);
    per_axis("grid.map_length", "Map length L", &mut grid.map_length, lengths, true);
    if kind.is_contact_line() {
        let automatic = chosen.and_then(|chosen| chosen.pin_height).unwrap_or(25.0);
        form.optional("domain.pin_height", &mut scenario.domain.pin_height, automatic);
    }
    if grid.points.is_none() && grid.map_length.is_none() && scenario.domain.pin_height.is_none() {
        form.ui.weak("These values are chosen automatically.");
    } else if form
        .button("Choose automatically", "Let the points and the map lengths follow the problem again.")
    {
        *grid = GridTable { layout: grid.layout, ..GridTable::default() };
        scenario.domain.pin_height = None;
    }
}
