//! The functional of a run on nested grids. Its coarse grid grows as layers form, which costs nothing, as the state is on the fine one.

use std::sync::Arc;

use super::StepContext;
use crate::adapt::tuning::Accuracy;
use crate::base::{Cancel, Result};
use crate::discrete::functional::CellFunctional;
use crate::discrete::{DiscreteProblem, ExcessFunctional, State};
use crate::discretisations::nested::grids::{
    field_grid_errors, fine_grid_errors, finer_field_points, with_field_points,
};
use crate::geometry::Grids;

pub(super) struct FieldGrid {
    pub functional: CellFunctional,
    pub excess: Arc<ExcessFunctional>,
    /// The grids to move to before the next step.
    finer: Option<Grids>,
    /// How far the fine grid misses the potentials, and the problem that this was found for.
    fine_errors: Option<([f64; 2], Arc<DiscreteProblem>)>,
}

impl FieldGrid {
    pub fn new(problem: &DiscreteProblem, excess: Arc<ExcessFunctional>, cancel: &Cancel) -> Result<Self> {
        Ok(Self {
            functional: CellFunctional::new(&problem.model.fluid, &problem.grids, &excess, cancel)?,
            excess,
            finer: None,
            fine_errors: None,
        })
    }

    /// The error of both grids in each direction, for the `density` at `time`. If that of an automatic coarse grid is too large, a
    /// finer one is chosen.
    pub fn judge(&mut self, problem: &Arc<DiscreteProblem>, density: &[f64], time: f64) -> [f64; 2] {
        let model = &problem.model;
        let errors = field_grid_errors(&State::new(problem.clone(), density.to_vec()), &self.excess);
        let points = finer_field_points(problem, errors, Accuracy::of(model).threshold, 1.0)
            .filter(|_| model.has_automatic_grid());
        self.finer = points
            .map(|points| with_field_points(&problem.grids, points))
            .filter(|grids| *grids != *problem.grids);
        let is_static = model.externals.iter().all(|external| external.is_static());
        self.fine_errors.take_if(|(_, known)| !is_static || !Arc::ptr_eq(known, problem));
        let (fine, _) =
            self.fine_errors.get_or_insert_with(|| (fine_grid_errors(problem, time), problem.clone()));
        [0, 1].map(|d| errors[d].max(fine[d]))
    }

    /// Moves to the finer grid that was chosen, if any, and returns `problem` on it.
    pub fn refine(
        &mut self,
        problem: &DiscreteProblem,
        context: &mut StepContext<'_>,
    ) -> Result<Option<Arc<DiscreteProblem>>> {
        let Some(grids) = self.finer.clone() else { return Ok(None) };
        let problem = problem.with_field_grid(Arc::new(grids));
        *self = Self::new(
            &problem,
            context.workspace.cache.operators(&problem, context.cancel)?,
            context.cancel,
        )?;
        Ok(Some(Arc::new(problem)))
    }
}
