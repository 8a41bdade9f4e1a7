//! An approximate solution of one implicit step of viscous flow on a spectral grid.
//!
//! The momentum takes its implicit viscous step, the density answers its divergence as damped sound would, and the momentum
//! answers the pressure. Each part is diagonal in the modes of the grid, so the work of a step does not grow with the grid or
//! the viscosity. A kinematic viscosity that varies is interpolated between a few constant ones.

use super::SpectralStress;
use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::solve::calculus::GridCalculus;
use crate::solve::dynamics::flow_field::{total, viscosities};
use crate::solve::dynamics::schemes::spectral::EquationOfMotion;

/// The most by which two neighbouring constant viscosities differ, and the range that one of them serves alone.
const RATIO: f64 = 8.0;
const ALIKE: f64 = 2.0;
/// A viscosity counts as no less than this share of its highest value.
const LEAST: f64 = 1e-4;

/// The coefficients of a step, frozen at its predicted end.
#[derive(Default)]
pub(super) struct StepCoefficients {
    /// 1/(4η/3 + ζ) at each node.
    fluidity: Vec<f64>,
    /// η over 4η/3 + ζ, on average.
    shear_share: f64,
    /// Each constant kinematic viscosity, with the factor at each node on the solution for it.
    levels: Vec<(f64, Vec<f64>)>,
    /// The kinematic viscosity that damps sound, on average.
    mean: f64,
    /// For each species, its share of the density at each node, and of all particles.
    shares: Vec<(Vec<f64>, f64)>,
}

/// The constant values that cover `values`, each with the weights that interpolate linearly between them.
fn levels(values: &[f64]) -> Vec<(f64, Vec<f64>)> {
    let (lowest, highest) = (values.iter().copied().fold(f64::MAX, f64::min), max_abs(values));
    if highest < ALIKE * lowest {
        let middle = (lowest * highest).sqrt();
        return vec![(middle, values.iter().map(|value| value / middle).collect())];
    }
    let intervals = (highest / lowest).log(RATIO).ceil().min(12.0);
    let ratio = (highest / lowest).powf(intervals.recip());
    let level = |index: i32| {
        let own = lowest * ratio.powi(index);
        let weight = |value: &f64| {
            ((value * ratio - own) / (own * ratio - own))
                .min((own * ratio - value) / (own * ratio - own))
                .max(0.0)
        };
        (own, values.iter().map(weight).collect())
    };
    (0..=intervals as i32).map(level).collect()
}

impl SpectralStress {
    /// Whether one constant kinematic viscosity stands for that of the present step.
    pub fn is_even(&self) -> bool {
        self.step.levels.len() == 1
    }
}

impl EquationOfMotion {
    /// Freezes the coefficients for a step of `c` that ends near this `density`.
    pub(in crate::solve::dynamics) fn prepare_viscous_step(&mut self, density: &[f64], c: f64) {
        let problem = &self.problem;
        let Some((stress, viscosity)) = self.stress.as_ref().zip(problem.model.flow.viscosity.as_ref())
        else {
            return;
        };
        let (whole, vacuum) = (total(density, problem.nodes(), 1, 0), self.common_vacuum());
        let [shear, mut longitudinal] = viscosities(problem, viscosity, &whole, vacuum);
        add_scaled(&mut longitudinal, 4.0 / 3.0, &shear);
        let masses: Vec<f64> = whole.iter().map(|n| n.hypot(vacuum).max(1e-100)).collect();
        let least = LEAST * max_abs(&longitudinal) / max_abs(&masses) + 1e-12;
        for (viscosity, mass) in longitudinal.iter_mut().zip(&masses) {
            *viscosity = viscosity.max(least * mass);
        }
        let mut damping = vec![1.0 + c * problem.model.flow.friction; whole.len()];
        for frictions in stress.frictions.iter().filter(|frictions| !frictions.is_empty()) {
            add_scaled(&mut damping, c, frictions);
        }
        let kinematic: Vec<f64> =
            (0..whole.len()).map(|k| longitudinal[k] / (masses[k] * damping[k])).collect();
        let mut levels = levels(&kinematic);
        for (level, weights) in &mut levels {
            weights.iter_mut().zip(&masses).for_each(|(weight, mass)| *weight *= *level * mass);
        }
        let sum = |values: &[f64]| values.iter().sum::<f64>();
        let share = |species: usize| {
            (
                self.shares(density, &whole, species),
                sum(problem.part(density, species)) / sum(&whole).max(1e-300),
            )
        };
        let step = StepCoefficients {
            fluidity: longitudinal.iter().map(|viscosity| viscosity.recip()).collect(),
            shear_share: sum(&shear) / sum(&longitudinal),
            mean: dot(&kinematic, &masses) / sum(&masses),
            shares: (0..problem.model.species()).map(share).collect(),
            levels,
        };

        if let Some(stress) = &mut self.stress {
            stress.step = step;
        }
    }

    /// The change of one `component` of the total flux that an implicit viscous step makes of a `push`.
    fn viscous_answer(&self, stress: &SpectralStress, component: usize, push: &[f64], c: f64) -> Vec<f64> {
        let (calculus, step, modes) = (self.calculus(0), &stress.step, stress.modes[component].each_ref());
        if max_abs(push) == 0.0 {
            return push.to_vec();
        }
        let continuous = calculus.continuous(push.to_vec());
        let scaled = stress.scaled(self.problem.grid(0), &continuous, &step.fluidity);
        let amplitudes = GridCalculus::amplitudes(modes, &scaled);

        let factor = |level: usize, squares: [f64; 2]| {
            (1.0 + c
                * step.levels[level].0
                * (squares[component] + step.shear_share * squares[1 - component]))
                .recip()
        };
        let solutions = calculus.sums_of_modes(modes, &amplitudes, step.levels.len(), factor);
        let (count, mut answer) = (modes[0].rates.len(), vec![0.0; push.len()]);
        for (index, own) in solutions.chunks(count).enumerate() {
            let (first, weights) =
                (index / step.levels.len() * count, &step.levels[index % step.levels.len()].1);
            for ((answer, own), weight) in answer[first..].iter_mut().zip(own).zip(&weights[first..]) {
                *answer += weight * own;
            }
        }

        // No force acts on a jump at a joint, so it stays as it is.
        add_scaled(&mut answer, 1.0, push);
        add_scaled(&mut answer, -1.0, &continuous);
        answer
    }

    /// The changes of the total density and flux for their `residuals`.
    fn total_answer(
        &self,
        stress: &SpectralStress,
        density: &[f64],
        flux: &[Vec<f64>; 2],
        c: f64,
        kept_jumps: f64,
    ) -> (Vec<f64>, [Vec<f64>; 2]) {
        let (calculus, temperature) = (self.calculus(0), self.problem.temperature());
        let mut answer = [0, 1].map(|d| self.viscous_answer(stress, d, &flux[d], c));
        let mut source = density.to_vec();
        add_scaled(&mut source, -c, &calculus.divergence([&answer[0], &answer[1]]));
        let sound = c * c * temperature / (1.0 + c * self.problem.model.flow.friction);
        let change = calculus.filter(
            &source,
            |square| (1.0 + sound * square / (1.0 + c * stress.step.mean * square)).recip(),
            kept_jumps,
        );
        for (d, slope) in calculus.gradient(&change).into_iter().enumerate() {
            add_scaled(
                &mut answer[d],
                -c * temperature,
                &self.viscous_answer(stress, d, &calculus.continuous(slope), c),
            );
        }
        (change, answer)
    }

    /// Viscosity acts on the fluid as a whole. The motion of the species against each other has none.
    pub(in crate::solve::dynamics) fn precondition_viscous(
        &self,
        stress: &SpectralStress,
        residual: &[f64],
        c: f64,
        kept_jumps: f64,
    ) -> Vec<f64> {
        let nodes = self.problem.nodes();
        let density = total(self.layout.density(residual), nodes, 1, 0);
        let flux = [0, 1].map(|d| total(self.layout.momentum(residual), nodes, 2, d));
        let (change, answer) = self.total_answer(stress, &density, &flux, c, kept_jumps);
        if self.problem.model.species() == 1 {
            return [&change[..], &answer[0], &answer[1]].concat();
        }
        // Each species takes a constant share of the density, which keeps its mass.
        let shared = |density: &[f64], flux: &[Vec<f64>; 2]| -> Vec<f64> {
            let shares = || stress.step.shares.iter();
            let densities = shares().flat_map(|(_, share)| density.iter().map(move |n| share * n));
            densities
                .chain(shares().flat_map(|(shares, _)| {
                    flux.iter().flat_map(move |flux| flux.iter().zip(shares).map(|(j, share)| share * j))
                }))
                .collect()
        };
        let mut relative = residual.to_vec();
        add_scaled(&mut relative, -1.0, &shared(&density, &flux));
        let mut sum = self.precondition_inertial(&relative, c, self.problem.model.flow.friction, kept_jumps);
        add_scaled(&mut sum, 1.0, &shared(&change, &answer));
        sum
    }
}
