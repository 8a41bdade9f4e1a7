//! Where the energy of a viscous run comes from, and where it goes.

use serde::{Deserialize, Serialize};

use super::staggered::FaceState;
use crate::base::Result;
use crate::base::algebra::max_abs;
use crate::solve::dynamics::{EquationOfMotion, Frame, TimeStepper};

/// The work that has been done on a fluid, and the energy that it has dissipated.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EnergyTerms {
    /// The work of sliding walls.
    pub walls: f64,
    /// The work of the body force.
    pub force: f64,
    /// The work of potentials that change in time, and of edits.
    pub changes: f64,
    /// What viscosity has dissipated.
    pub viscosity: f64,
    /// What the friction γ has dissipated.
    pub friction: f64,
    /// What slip at walls and the grip of solids have dissipated.
    pub slip: f64,
}

impl EnergyTerms {
    pub(crate) fn work(&self) -> f64 {
        self.walls + self.force + self.changes
    }

    pub(crate) fn dissipated(&self) -> f64 {
        self.viscosity + self.friction + self.slip
    }

    fn weighted_sum(terms: &[(f64, Self)]) -> Self {
        let sum = |part: fn(&Self) -> f64| terms.iter().map(|(weight, terms)| weight * part(terms)).sum();
        Self {
            walls: sum(|terms| terms.walls),
            force: sum(|terms| terms.force),
            changes: sum(|terms| terms.changes),
            viscosity: sum(|terms| terms.viscosity),
            friction: sum(|terms| terms.friction),
            slip: sum(|terms| terms.slip),
        }
    }
}

/// What the stepper measures of a viscous flow in a closed domain, as a frame cannot tell it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct FlowRecord {
    /// The terms since t = 0, and their rates.
    pub energies: EnergyTerms,
    pub powers: EnergyTerms,
    /// The force on each solid through its grip.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drags: Vec<[f64; 2]>,
}

impl FlowRecord {
    /// The record at a `share` of the way to the `next`, with the `weights` of Hermite's interpolation.
    pub fn towards(&self, next: &Self, share: f64, weights: [f64; 4]) -> Self {
        let [a, b, c, d] = weights;
        let drag = |(index, later): (usize, &[f64; 2])| {
            [0, 1].map(|d| share * later[d] + (1.0 - share) * self.drags.get(index).unwrap_or(later)[d])
        };
        Self {
            energies: EnergyTerms::weighted_sum(&[
                (a, self.energies),
                (b, self.powers),
                (c, next.energies),
                (d, next.powers),
            ]),
            powers: EnergyTerms::weighted_sum(&[(1.0 - share, self.powers), (share, next.powers)]),
            drags: next.drags.iter().enumerate().map(drag).collect(),
        }
    }
}

impl Frame {
    /// ∫ j²/2n over all species, in a closed domain.
    pub fn kinetic_energy(&self) -> f64 {
        let problem = &self.state.problem;
        let of = |species: usize| {
            let density = self.state.density_of(species);
            let least = 1e-5 * max_abs(density) + 1e-100;
            let [along, across] = [0, 1].map(|d| problem.part(&self.flux, 2 * species + d));
            let energies: Vec<f64> = (0..density.len())
                .map(|k| 0.5 * (along[k].powi(2) + across[k].powi(2)) / density[k].hypot(least))
                .collect();
            problem.grid(species).integrate(&energies)
        };
        (0..problem.model.species()).map(of).sum()
    }
}

impl EquationOfMotion {
    /// The powers at `time`, but for that of changing potentials, and the drag on each solid.
    fn powers(&mut self, values: &[f64], time: f64) -> Result<(EnergyTerms, Vec<[f64; 2]>)> {
        self.prepare(time)?;
        let (problem, density) = (&self.problem, self.layout.density(values));
        if let Some((staggered, volumes)) = self.staggered.as_ref().zip(self.volumes.as_ref())
            && let Some(excess) = self.excess.potential(density, problem.temperature())
        {
            let faces = FaceState::new(problem, volumes, [density, &self.potential, &excess]);
            return Ok(staggered.powers(problem, &faces, [density, self.layout.momentum(values)]));
        }
        Ok((
            self.stress.as_ref().map(|stress| self.spectral_powers(stress, values)).unwrap_or_default(),
            Vec::new(),
        ))
    }

    /// ∫ n V, where there is fluid.
    fn potential_energy(&self, density: &[f64], potential: &[f64]) -> f64 {
        let terms = density.iter().zip(potential).zip(&self.problem.weights);
        terms.filter(|((_, v), _)| v.is_finite()).map(|((n, v), weight)| weight * n * v).sum()
    }
}

impl TimeStepper {
    /// The free and the kinetic energy, if the run keeps a budget.
    pub(in crate::solve::dynamics) fn stored_energy(&self) -> Option<f64> {
        self.record.as_ref()?;
        let frame = self.frame();
        Some(frame.state.grand_potential(&self.equation.excess, frame.time) + frame.kinetic_energy())
    }

    /// Adds the step just taken to the budget, by Simpson's rule. It began with the values `before`, and its potentials are those
    /// between the two times `within`.
    pub(in crate::solve::dynamics) fn record_step(
        &mut self,
        before: &[f64],
        within: [f64; 2],
        is_first: bool,
    ) -> Result<()> {
        let Some(last) = self.record.clone() else { return Ok(()) };
        let (end, step) = (self.time(), self.bdf.last_step);
        let (halfway, latest) = (end - 0.5 * step, end.min(within[1]));
        let middle = self.bdf.values_at(halfway);
        let (between, _) = self.equation.powers(&middle, halfway)?;
        let (mut powers, drags) = self.equation.powers(self.bdf.values(), latest)?;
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
        self.record = Some(FlowRecord { energies, powers, drags });
        Ok(())
    }
}
