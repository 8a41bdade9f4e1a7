//! The energy budget of a viscous flow on a spectral grid.

use crate::base::Result;
use crate::solve::dynamics::schemes::spectral::{EquationOfMotion, SpectralScheme};
use crate::solve::dynamics::{EnergyTerms, FlowRecord};

impl EquationOfMotion {
    /// The powers at `time`, but for that of changing potentials.
    fn powers(&mut self, values: &[f64], time: f64) -> Result<EnergyTerms> {
        self.prepare(time)?;
        Ok(self.stress.as_ref().map(|stress| self.spectral_powers(stress, values)).unwrap_or_default())
    }

    /// ∫ n V, where there is fluid.
    fn potential_energy(&self, density: &[f64], potential: &[f64]) -> f64 {
        let terms = density.iter().zip(potential).zip(&self.problem.weights);
        terms.filter(|((_, v), _)| v.is_finite()).map(|((n, v), weight)| weight * n * v).sum()
    }
}

impl SpectralScheme {
    /// Adds the step just taken to the budget, by Simpson's rule. It began with the values `before`, and its potentials are those
    /// between the two times `within`.
    pub(in crate::solve::dynamics) fn record_step(
        &mut self,
        before: &[f64],
        within: [f64; 2],
        is_first: bool,
    ) -> Result<()> {
        let Some(last) = self.record.clone() else { return Ok(()) };
        let (end, step) = (self.bdf.time, self.bdf.last_step);
        let (halfway, latest) = (end - 0.5 * step, end.min(within[1]));
        let middle = self.bdf.values_at(halfway);
        let between = self.equation.powers(&middle, halfway)?;
        let mut powers = self.equation.powers(self.bdf.values(), latest)?;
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
        let (problem, layout) = (&self.equation.problem, self.equation.layout);
        if !problem.model.externals.iter().all(|external| external.is_static()) {
            let times = [end - step, within[0].min(halfway), halfway, latest, end];
            let potentials =
                times.iter().map(|time| problem.potential_at(time.max(0.0))).collect::<Result<Vec<_>>>()?;
            // This is ∫ n dV for parabolas through the three states, with any jump of V at either end.
            let weights: [[f64; 5]; 3] =
                [[-6.0, 3.0, 4.0, -1.0, 0.0], [0.0, -4.0, 0.0, 4.0, 0.0], [0.0, 1.0, -4.0, -3.0, 6.0]];
            let mut work = 0.0;
            for (values, weights) in [before, &middle, self.bdf.values()].into_iter().zip(weights) {
                for (potential, weight) in potentials.iter().zip(weights) {
                    work += weight / 6.0 * self.equation.potential_energy(layout.density(values), potential);
                }
            }
            energies.changes += work;
            powers.changes = work / step;
        }
        self.record = Some(FlowRecord { energies, powers, ..FlowRecord::default() });
        Ok(())
    }
}
