//! The energy budget of a viscous flow on a spectral grid.

use super::SpectralScheme;
use crate::base::Result;
use crate::discrete::DiscreteProblem;
use crate::dynamics::{EnergyTerms, FlowRecord};

/// ∫ n V, where there is fluid.
fn potential_energy(problem: &DiscreteProblem, density: &[f64], potential: &[f64]) -> f64 {
    let terms = density.iter().zip(potential).zip(&problem.weights);
    terms.filter(|((_, v), _)| v.is_finite()).map(|((n, v), weight)| weight * n * v).sum()
}

impl SpectralScheme {
    /// Adds the step just taken to the budget, by Simpson's rule. Its potentials are those between the two times `within`.
    pub(super) fn record_step(&mut self, within: [f64; 2], is_first: bool) -> Result<()> {
        let Some(last) = self.record.clone() else { return Ok(()) };
        let (end, step) = (self.bdf.time, self.bdf.last_step);
        let (halfway, latest) = (end - 0.5 * step, end.min(within[1]));
        let middle = self.bdf.values_at(halfway);
        let (equation, values) = (self.equation.as_ref(), self.bdf.values());
        let (between, mut powers) = self
            .forces()
            .excess
            .both(|| equation.powers(&middle, halfway), || equation.powers(values, latest));
        // The powers jump at a sudden change.
        let [first, centre, second] =
            if is_first { [0.0, step, 0.0] } else { [step / 6.0, step / 1.5, step / 6.0] };
        let mut energies = EnergyTerms::weighted_sum(&[
            (1.0, last.energies),
            (first, last.powers),
            (centre, between),
            (second, powers),
        ]);
        energies.changes = last.energies.changes;
        let (problem, layout) = (&self.forces().problem, self.equation.layout());
        if !problem.model.externals.iter().all(|external| external.is_static()) {
            let times = [end - step, within[0].min(halfway), halfway, latest, end];
            let potentials =
                times.iter().map(|time| problem.potential_at(time.max(0.0))).collect::<Result<Vec<_>>>()?;
            // This is ∫ n dV for parabolas through the three states, with any jump of V at either end.
            let weights: [[f64; 5]; 3] =
                [[-6.0, 3.0, 4.0, -1.0, 0.0], [0.0, -4.0, 0.0, 4.0, 0.0], [0.0, 1.0, -4.0, -3.0, 6.0]];
            let mut work = 0.0;
            for (values, weights) in
                [self.before.values(), &middle, self.bdf.values()].into_iter().zip(weights)
            {
                for (potential, weight) in potentials.iter().zip(weights) {
                    work += weight / 6.0 * potential_energy(problem, layout.density(values), potential);
                }
            }
            energies.changes += work;
            powers.changes = work / step;
        }
        self.record = Some(FlowRecord { energies, powers, ..FlowRecord::default() });
        Ok(())
    }
}
