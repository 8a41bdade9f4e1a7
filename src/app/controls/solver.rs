//! The iteration and its tolerance.

use super::SectionContext;
use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::app::words::Explain;
use crate::scenario::Scenario;
use crate::scenario::tables::{Method, Operators, SolverTable};

const METHOD: ControlLabel<'_> = ControlLabel {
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
const TOLERANCE: ControlLabel<'_> = ControlLabel {
    key: "solver.tolerance",
    label: "Tolerance",
    meaning: "The largest |δΩ/δn|, in ε, that counts as converged.",
};

const KEEP_UNSTABLE: &str =
    "Shows a saddle of the free energy if the iteration finds one, and does not go downhill from it.";

const OPERATORS: ControlLabel<'_> = ControlLabel {
    key: "solver.operators",
    label: "Operators",
    meaning: "How the convolutions are built and applied.",
};
const FORMS: [(Operators, &str, &str); 2] = [
    (Operators::Factored, "Factored", "Short sums of Kronecker products: small and fast."),
    (
        Operators::Dense,
        "Dense, as in the paper",
        "Full matrices, built row by row. Keep to some 50 × 50 points.",
    ),
];
const QUADRATURE: ControlLabel<'_> = ControlLabel {
    key: "solver.quadrature_points",
    label: "Points M",
    meaning: "The points in each direction of a quadrature shape. The paper has 20 + N/4 for the hard cores, and 20 + N/2 for the attraction.",
};
const RANK: ControlLabel<'_> = ControlLabel {
    key: "solver.rank_tolerance",
    label: "Rank cut",
    meaning: "Terms of a factored operator are dropped below this share of its norm.",
};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, _: &SectionContext<'_>) {
    let solver = &mut scenario.solver;
    solver.method = form.choice(METHOD, &solver.method, &METHODS).unwrap_or(solver.method);
    form.edit(TOLERANCE, &mut solver.tolerance, SliderRange::Logarithmic(1e-12..=1e-4));
    form.ui.checkbox(&mut solver.keep_unstable, "Keep an unstable state").explain(KEEP_UNSTABLE);
    if let Some(operators) = form.choice(OPERATORS, &solver.operators, &FORMS) {
        // Each form has a setting of its own, which the other would ignore.
        solver.operators = operators;
        solver.quadrature_points = None;
        solver.rank_tolerance = None;
    }
    if solver.operators == Operators::Dense {
        let mut own = solver.quadrature_points.is_some();
        form.ui.checkbox(&mut own, "Choose M myself").explain(QUADRATURE.meaning);
        let points = solver.quadrature_points.unwrap_or(30);
        solver.quadrature_points = own.then(|| {
            form.number(QUADRATURE, points as f64, SliderRange::Whole(6.0..=80.0))
                .map_or(points, |m| m as usize)
        });
    } else if solver.rank_tolerance.is_some() {
        form.optional(
            RANK,
            &mut solver.rank_tolerance,
            SolverTable::RANK_TOLERANCE,
            SliderRange::Logarithmic(1e-10..=1e-3),
        );
    }
    if let Some(most) = solver.max_iterations {
        let field = ControlLabel {
            key: "solver.max_iterations",
            label: "Iterations",
            meaning: "The most that may be spent.",
        };
        solver.max_iterations = form
            .number(field, most as f64, SliderRange::Whole(1.0..=2000.0))
            .map(|n| n as usize)
            .or(Some(most));
    }
}
