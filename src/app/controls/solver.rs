//! The iteration and its tolerance.

use super::Facts;
use crate::app::form::{Field, Form, Scale};
use crate::scenario::Scenario;
use crate::scenario::tables::Method;

const METHOD: Field<'_> = Field {
    key: "solver.method",
    label: "Method",
    meaning: "The iteration that solves δΩ/δn = 0. Press Run to watch it from a cold start.",
};
const METHODS: [(Method, &str, &str); 4] = [
    (Method::Auto, "Automatic", "Anderson mixing, with slower and safer methods if that fails."),
    (Method::Anderson, "Anderson", "Extrapolates from the recent steps."),
    (Method::Newton, "Newton", "Few steps, each of which solves a linear system."),
    (Method::Picard, "Picard", "Damped fixed-point steps on the paper's schedule: simple, and slow."),
];
const TOLERANCE: Field<'_> = Field {
    key: "solver.tolerance",
    label: "Tolerance",
    meaning: "The largest |δΩ/δn|, in ε, that counts as converged.",
};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, _: &Facts<'_>) {
    let solver = &mut scenario.solver;
    solver.method = form.choice(METHOD, &solver.method, &METHODS).unwrap_or(solver.method);
    form.edit(TOLERANCE, &mut solver.tolerance, Scale::Logarithmic(1e-12..=1e-4));
    if let Some(most) = solver.max_iterations {
        let field = Field {
            key: "solver.max_iterations",
            label: "Iterations",
            meaning: "The most that may be spent.",
        };
        solver.max_iterations =
            form.number(field, most as f64, Scale::Whole(1.0..=2000.0)).map(|n| n as usize).or(Some(most));
    }
}
