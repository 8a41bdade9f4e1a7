//! The points, the mapping parameters and the layout.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::app::words::Explain;
use crate::geometry::Layout;
use crate::scenario::Scenario;
use crate::scenario::tables::{GridTable, PerAxis};

const LAYOUT: ControlLabel<'_> =
    ControlLabel { key: "grid.layout", label: "Layout", meaning: "How the axis across the wall is divided." };
const LAYOUTS: [(Layout, &str, &str); 2] = [
    (
        Layout::Elements,
        "Elements",
        "Joints where the profile has kinks, at whole diameters from the wall. Far more accurate.",
    ),
    (Layout::Single, "Single interval", "One Chebyshev interval, as in the paper."),
];
const POINTS: [ControlLabel<'_>; 2] = [
    ControlLabel {
        key: "grid.points",
        label: "Points N₁",
        meaning: "The number of collocation points in y₁.",
    },
    ControlLabel {
        key: "grid.points",
        label: "Points N₂",
        meaning: "The number of collocation points in y₂.",
    },
];
const LENGTHS: [ControlLabel<'_>; 2] = [
    ControlLabel {
        key: "grid.map_length",
        label: "Map length L₁",
        meaning: "Half of the points in y₁ lie within L₁ of zero. In σ.",
    },
    ControlLabel {
        key: "grid.map_length",
        label: "Map length L₂",
        meaning: "Half of the points of the interval that reaches to infinity lie within L₂ of its start. In σ.",
    },
];
const PIN: ControlLabel<'_> = ControlLabel {
    key: "domain.pin_height",
    label: "Pin height",
    meaning: "Above this height y₂,max, in σ, the interface is held straight, at Young's angle.",
};

const TOLERANCE: ControlLabel<'_> = ControlLabel {
    key: "grid.tolerance",
    label: "Largest error",
    meaning: "The grid is refined until the density, relative to its peak, and the tension are this accurate.",
};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let (kind, grid) = (context.kind, &mut scenario.grid);
    let mut adaptive = grid.tolerance.is_some();
    if form
        .ui
        .checkbox(&mut adaptive, "Ask for digits")
        .explain("Let the solver choose the grid, and estimate its error.")
        .changed()
    {
        let tolerance = adaptive.then_some(if kind.is_one_dimensional() { 1e-6 } else { 1e-3 });
        *grid = GridTable { tolerance, ..GridTable::default() };
    }
    if let Some(tolerance) = &mut grid.tolerance {
        return form.edit(
            TOLERANCE,
            tolerance,
            SliderRange::Logarithmic(if kind.is_one_dimensional() { 1e-10 } else { 1e-6 }..=1e-2),
        );
    }
    if kind.has_wall_potential() {
        grid.layout = form.choice(LAYOUT, &grid.layout, &LAYOUTS).unwrap_or(grid.layout);
    }
    // What is left out of the scenario shows the value that the solver chose.
    let problem = context
        .solution
        .map(|solution| &solution.state.problem)
        .filter(|problem| problem.model.domain.kind == kind);
    let chosen = problem.map(|problem| problem.resolution);
    let points = chosen.map_or([48.0, 100.0], |chosen| chosen.points.map(|count| count as f64));
    let lengths = chosen.map_or([4.0; 2], |chosen| chosen.map_length);
    let most = if kind.is_one_dimensional() || kind.is_periodic() { 500.0 } else { 160.0 };
    let directions = kind.directions();
    let mut per_axis = |fields: [ControlLabel<'_>; 2],
                        value: &mut Option<PerAxis>,
                        automatic: [f64; 2],
                        scale: SliderRange,
                        mapped: bool| {
        for direction in (0..2).filter(|d| directions[*d].varies() && (!mapped || directions[*d].is_open())) {
            let mut both = value.map_or(automatic, PerAxis::both);
            if let Some(edited) = form.number(fields[direction], both[direction], scale.clone()) {
                both[direction] = edited;
                *value =
                    Some(if kind.is_one_dimensional() { PerAxis::One(edited) } else { PerAxis::Two(both) });
            }
        }
    };
    per_axis(POINTS, &mut grid.points, points, SliderRange::Whole(10.0..=most), false);
    per_axis(LENGTHS, &mut grid.map_length, lengths, SliderRange::Logarithmic(0.5..=20.0), true);
    if kind.is_contact_line() {
        let automatic = chosen.and_then(|chosen| chosen.pin_height).unwrap_or(25.0);
        form.optional(PIN, &mut scenario.domain.pin_height, automatic, SliderRange::Linear(10.0..=60.0));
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
