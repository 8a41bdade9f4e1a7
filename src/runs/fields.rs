//! What pictures show of a solution: its fields, its drops and the decay of its coefficients.

use super::Solution;
use crate::base::algebra::max_abs;
use crate::dynamics::FlowField;
use crate::observables::decay::{CoefficientDecay, coefficient_decay};
use crate::observables::drops::{DropShape, SolidContact, drop_shapes, solid_contacts};
use crate::observables::field::{ContinuousField, FieldKind, FlowQuantity, density_field, flow_field};

/// Below this share of its peak, the logarithm of an interpolated density means nothing.
const VACUUM: f64 = 1e-3;

impl FieldKind {
    pub fn applies(self, solution: &Solution, pinned: Option<&Solution>) -> bool {
        match self {
            Self::Weighted(which) => {
                let interactions = &solution.state.problem.model.fluid.interactions;
                // n₃ and n₂ come first, and then a component of the vector for each direction that varies. Rods have no vector.
                let directions = if solution.is_one_dimensional() { 1 } else { 2 };
                let components = if interactions.has_rods() { 0 } else { directions };
                interactions.hard_core.is_some() && which < 2 + components
            }
            Self::Change => pinned.is_some_and(|pinned| pinned.species() == solution.species()),
            Self::Flow(_) => solution.is_viscous_frame(),
            _ => true,
        }
    }
}

impl Solution {
    pub fn is_one_dimensional(&self) -> bool {
        self.state.problem.model.domain.kind.is_one_dimensional()
    }

    pub fn is_viscous_frame(&self) -> bool {
        self.frame.is_some() && self.state.problem.model.flow.viscosity.is_some()
    }

    /// The velocity and what follows from it, in a viscous run.
    pub fn flow(&self) -> Option<&FlowField> {
        self.shown.flow.get_or_init(|| FlowField::of(self.frame.as_ref()?)).as_ref()
    }

    /// The shapes of its drops. An iterate has none.
    pub fn drop_shapes(&self) -> &[DropShape] {
        let find = || if self.is_result() { drop_shapes(&self.state) } else { Vec::new() };
        self.shown.drop_shapes.get_or_init(find)
    }

    /// Where its interfaces meet solids. An iterate has none.
    pub fn solid_contacts(&self) -> &[SolidContact] {
        let find = || if self.is_result() { solid_contacts(&self.state) } else { Vec::new() };
        self.shown.solid_contacts.get_or_init(find)
    }

    /// The decay of the coefficients in each direction that varies.
    pub fn decays(&self) -> &[Option<CoefficientDecay>; 2] {
        self.shown.decays.get_or_init(|| [0, 1].map(|direction| coefficient_decay(&self.state, direction)))
    }

    /// One field of a species. There is none if the field does not apply, or is not known yet.
    pub fn surface<'a>(
        &'a self,
        field: FieldKind,
        species: usize,
        pinned: Option<&'a Self>,
    ) -> Option<ContinuousField<'a>> {
        let (problem, time) = (&self.state.problem, self.time());
        let external = problem.model.externals.get(species)?;
        let grid = problem.grid(species);
        let density = self.state.density_of(species);
        let own = || density_field(&self.state, species);
        Some(match field {
            FieldKind::Density => own(),
            FieldKind::Flow(quantity) => {
                let field = self.flow()?;
                let values = match quantity {
                    FlowQuantity::Speed => field.speed(),
                    FlowQuantity::Vorticity => field.vorticity(),
                    FlowQuantity::Shear => field.shear_rate(),
                    FlowQuantity::Compression => field.compression(),
                    FlowQuantity::Dissipation => field.dissipation(),
                };
                flow_field(&self.state, values)
            }
            FieldKind::Potential => ContinuousField::Potential(grid, external, time),
            FieldKind::Change => own().plus(-1.0, pinned?.surface(FieldKind::Density, species, None)?),
            FieldKind::Weighted(which) => {
                let place = problem.model.fluid.interactions.hard_core?.shape.plotted[which];
                let nodes = self.functional()?.weighted.iter();
                ContinuousField::Nodal(&problem.grids.weighted, nodes.map(|node| node[place]).collect())
            }
            FieldKind::ChemicalPotential => {
                let excess = problem.part(&self.functional()?.excess, species);
                let temperature = problem.temperature();
                if let Some(smooth) = self.state.smooth_part(species) {
                    let sums =
                        smooth.iter().zip(excess).map(|(smooth, excess)| temperature * smooth + excess);
                    return Some(ContinuousField::Nodal(grid, sums.collect()));
                }
                let potential = grid.at_nodes(|mesh| external.values(mesh, time));
                let terms = potential.iter().zip(density).zip(excess);
                let nodal: Vec<f64> =
                    terms.map(|((potential, n), excess)| temperature * n.ln() + potential + excess).collect();
                // The sum is far smoother than its terms, so interpolate that unless a vacuum spoils it.
                let floor = VACUUM * max_abs(density);
                if max_abs(&nodal).is_finite() && (self.frame.is_none() || density.iter().all(|n| *n > floor))
                {
                    return Some(ContinuousField::Nodal(grid, nodal));
                }
                ContinuousField::Ideal { density: Box::new(own()), temperature, floor }
                    .plus(1.0, ContinuousField::Potential(grid, external, time))
                    .plus(1.0, ContinuousField::Nodal(grid, excess.to_vec()))
            }
        })
    }
}
