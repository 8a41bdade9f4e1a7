//! The Euler–Lagrange equation δΩ/δn = w + δF_ex/δn = 0, for the effective field w.

use super::sliding::SlidingModes;
use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::discrete::functional::KnownEvaluation;
use crate::discrete::{DiscreteProblem, ExcessFunctional, vacuum};
use crate::discretisations;
use crate::scenario::Amount;

pub(crate) struct EulerLagrange<'a> {
    pub problem: &'a DiscreteProblem,
    pub excess: &'a ExcessFunctional,
}

/// A field, and what follows from it.
#[derive(Clone)]
pub(crate) struct Iterate {
    pub field: Vec<f64>,
    pub density: Vec<f64>,
    pub chemical_potentials: Vec<f64>,
    /// δΩ/δn, set to zero on frozen nodes.
    pub residual: Vec<f64>,
    /// The largest absolute value of the residual.
    pub error: f64,
}

impl EulerLagrange<'_> {
    /// The density and the residual of a field. There are none if the field overpacks the fluid or overflows.
    pub fn evaluate(&self, field: Vec<f64>) -> Option<Iterate> {
        self.evaluate_near(field, &KnownEvaluation::default())
    }

    /// The density and the residual of a field: exact the first time that it is given `known`, and perhaps rough after that.
    pub fn evaluate_near(&self, field: Vec<f64>, known: &KnownEvaluation) -> Option<Iterate> {
        let (density, chemical_potentials) = self.problem.density(&field);
        let potential = self.excess.field_potential_near(&density, self.problem.temperature(), known)?;
        let mut residual = self.complete(potential, &field);
        SlidingModes::new(self.problem, &field, &density).remove_from(&mut residual);
        self.problem.held.iter().for_each(|held| held.constrain(&mut residual, &field));
        let error = max_abs(&residual);
        (error.is_finite() && max_abs(&density).is_finite()).then_some(Iterate {
            field,
            density,
            chemical_potentials,
            residual,
            error,
        })
    }

    fn complete(&self, mut excess: Vec<f64>, field: &[f64]) -> Vec<f64> {
        add_scaled(&mut excess, 1.0, field);
        for node in &self.problem.frozen {
            excess[*node] = 0.0;
        }
        excess
    }

    /// Moves by `scale` times `step`, cut so that ln n changes by at most `cap`, and halved for as long as
    /// it would overpack. Returns the scale that was used.
    pub fn advance(&self, from: &Iterate, step: &[f64], scale: f64, cap: f64) -> Option<(Iterate, f64)> {
        self.advance_near(from, step, scale, cap, &KnownEvaluation::default())
    }

    /// Moves as [`Self::advance`] does, but evaluates roughly near what is `known`.
    pub fn advance_near(
        &self,
        from: &Iterate,
        step: &[f64],
        scale: f64,
        cap: f64,
        known: &KnownEvaluation,
    ) -> Option<(Iterate, f64)> {
        let scale = scale.min(cap * self.problem.temperature() / max_abs(step));
        (0..12).map(|halvings| scale * 0.5f64.powi(halvings)).find_map(|scale| {
            let mut field = from.field.clone();
            add_scaled(&mut field, scale, step);
            self.evaluate_near(field, known).map(|next| (next, scale))
        })
    }

    /// The weight n dy of each node in the product of two changes of the field. It is zero where nothing can change.
    pub fn metric(&self, density: &[f64]) -> Vec<f64> {
        let problem = self.problem;
        // Far nodes stand for whole stretches of bulk, and must not drown the rest.
        let diameters = &problem.model.fluid.interactions.diameters;
        let heaviest =
            2.0 * diameters.iter().copied().fold(1.0, f64::max) * problem.model.domain.typical_area();
        let [density, weights] = discretisations::of(problem).on_field_grid(problem, density);
        let mut metric: Vec<f64> = Vec::with_capacity(density.len());
        for (part, weights) in
            density.chunks(problem.field_nodes()).zip(weights.chunks(problem.field_nodes()))
        {
            let floor = vacuum::ROUNDING * max_abs(part);
            metric.extend(
                part.iter()
                    .zip(weights)
                    .map(|(n, weight)| if *n > floor { n * weight.min(heaviest) } else { 0.0 }),
            );
        }
        for node in &problem.frozen {
            metric[*node] = 0.0;
        }
        metric
    }

    /// The change of the residual for a `change` of the field, to about seven digits.
    pub fn difference_quotient(&self, at: &Iterate, change: &[f64]) -> Vec<f64> {
        match self.advance(at, change, f64::INFINITY, 1e-6) {
            Some((next, scale)) => {
                next.residual.iter().zip(&at.residual).map(|(next, own)| (next - own) / scale).collect()
            }
            None => change.to_vec(),
        }
    }

    /// The exact Jacobian of the residual, as a map from a change of the field.
    pub fn jacobian<'a>(&'a self, at: &'a Iterate) -> impl Fn(&[f64]) -> Vec<f64> + 'a {
        let problem = self.problem;
        let response = self.excess.linearise(&at.density, problem.temperature());
        let sliding = SlidingModes::new(problem, &at.field, &at.density);
        move |change| {
            let mut density_change: Vec<f64> = at
                .density
                .iter()
                .zip(&*problem.on_density_grid(change))
                .map(|(n, dw)| n * dw / problem.temperature())
                .collect();
            for (species, part) in density_change.chunks_mut(problem.nodes()).enumerate() {
                // The chemical potential moves too, to hold a fixed number.
                if let Amount::Particles(number @ 1e-300..) = problem.model.amounts[species] {
                    let gained = dot(problem.part(&problem.weights, species), part);
                    add_scaled(part, -gained / number, problem.part(&at.density, species));
                }
            }
            let mut product = self.complete(response(&density_change), change);
            sliding.stiffen(&mut product, change);
            problem.held.iter().for_each(|held| held.stiffen(&mut product, change));
            product
        }
    }
}
