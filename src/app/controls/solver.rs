//! The iteration and its tolerance.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form};
use crate::app::words::Explain;
use crate::scenario::Scenario;
use crate::scenario::tables::Operators;

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, _: &SectionContext<'_>) {
    let solver = &mut scenario.solver;
    form.table("solver", solver);
    if let Some(operators) = form.word("solver.operators", &solver.operators, &[]) {
        // Each form has a setting of its own, which the other would ignore.
        (solver.operators, solver.quadrature_points, solver.rank_tolerance) = (operators, None, None);
    }
    if solver.operators == Operators::Dense {
        let field = ControlLabel::from("solver.quadrature_points");
        let mut own = solver.quadrature_points.is_some();
        form.ui.checkbox(&mut own, "Choose M myself").explain(field.meaning);
        let points = solver.quadrature_points.unwrap_or(30);
        solver.quadrature_points =
            own.then(|| form.slider(field, points as f64).map_or(points, |m| m as usize));
    }
}
