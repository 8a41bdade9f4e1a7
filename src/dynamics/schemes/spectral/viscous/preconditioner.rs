//! An approximate solution of one implicit step of viscous flow on a spectral grid.
//!
//! The momentum takes its implicit viscous step, and the density answers its divergence as damped sound would. Each part is diagonal
//! in the modes of the grid, so the work of a step does not grow with the grid or the viscosity. A kinematic viscosity that varies is
//! interpolated between a few constant ones.

use super::ViscousFluid;
use super::modal::{LoadedWall, ModalStress};
use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::discrete::calculus::{GridCalculus, update, with_fields};
use crate::dynamics::flow_field::total;
use crate::dynamics::schemes::spectral::ChemicalForces;
use crate::geometry::Grid;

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
    /// The square of the speed of sound, roughly.
    stiffness: f64,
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

impl StepCoefficients {
    /// Those of a step of `c` that ends near this `density`.
    pub fn new(fluid: &ViscousFluid, density: &[f64], c: f64) -> Self {
        let (problem, vacuum) = (&fluid.inertia.forces.problem, fluid.inertia.common_vacuum());
        let mut masses = total(density, problem.nodes(), 1, 0);
        let [shear, mut longitudinal] = fluid.viscosity.at(&masses, vacuum);
        add_scaled(&mut longitudinal, 4.0 / 3.0, &shear);
        update(&mut masses, [], |n, []| (n * n + vacuum * vacuum + 1e-200).sqrt());
        let least = LEAST * max_abs(&longitudinal) / max_abs(&masses) + 1e-12;
        update(&mut longitudinal, [&masses], |viscosity, [mass]| viscosity.max(least * mass));
        let damping = 1.0 + c * problem.model.flow.friction;
        let kinematic: Vec<f64> =
            longitudinal.iter().zip(&masses).map(|(viscosity, mass)| viscosity / (mass * damping)).collect();
        let mut levels = levels(&kinematic);
        for (level, weights) in &mut levels {
            update(weights, [&masses], |weight, [mass]| weight * *level * mass);
        }
        let sum = |values: &[f64]| values.iter().sum::<f64>();
        // Hard cores make a fluid stiffer than an ideal gas by 1 + 8 times their packing, to first order.
        let typical: Vec<f64> =
            density.chunks(problem.nodes()).map(|own| dot(own, &masses) / sum(&masses)).collect();
        let packing = problem.model.fluid.packing(&typical).clamp(0.0, 0.4);
        Self {
            stiffness: problem.temperature() * (1.0 + 8.0 * packing),
            fluidity: longitudinal.iter().map(|viscosity| viscosity.recip()).collect(),
            shear_share: sum(&shear) / sum(&longitudinal),
            mean: dot(&kinematic, &masses) / sum(&masses),
            levels,
        }
    }

    /// Whether one constant kinematic viscosity stands for all.
    pub fn is_even(&self) -> bool {
        self.levels.len() == 1
    }
}

impl ModalStress {
    /// Overwrites `scaled` with `force` times the fluidity, and spoils `force`. The part of it that is a traction has the fluidity
    /// at its wall, although its load reaches further.
    fn write_over_viscosity(&self, scaled: &mut [f64], grid: &Grid, force: &mut [f64]) {
        let fluidity = &self.step.fluidity;
        scaled.fill(0.0);
        for walls in self.walls.chunk_by(|one, other| one.wall.direction == other.wall.direction) {
            let (direction, last) = (walls[0].wall.direction, walls[0].load.len() - 1);
            let at_end = |side: usize| grid.nodes_at_end(direction, side);
            let tractions = |(lower, upper): (usize, usize)| match (walls, force[lower], force[upper]) {
                ([LoadedWall { load: a, .. }, LoadedWall { load: b, .. }], lower, upper) => {
                    [lower * b[last] - upper * b[0], upper * a[0] - lower * a[last]]
                        .map(|part| part / (a[0] * b[last] - a[last] * b[0]))
                }
                (_, lower, _) => [lower / walls[0].load[0], 0.0],
            };
            let tractions: Vec<[f64; 2]> = at_end(0).zip(at_end(1)).map(tractions).collect();
            for (side, wall) in walls.iter().enumerate() {
                let mut own: Vec<f64> = tractions.iter().map(|both| both[side]).collect();
                wall.add_load(force, -1.0, &own);
                own.iter_mut().zip(at_end(side)).for_each(|(traction, node)| *traction *= fluidity[node]);
                wall.add_load(scaled, 1.0, &own);
            }
        }
        update(scaled, [force, fluidity], |scaled, [rest, fluidity]| scaled + rest * fluidity);
    }

    /// Replaces a `push` on one `component` of the total flux by the change that an implicit viscous step makes of it.
    fn solve_viscosity(&self, push: &mut [f64], forces: &ChemicalForces, component: usize, c: f64) {
        let (calculus, step, modes) = (forces.calculus(0), &self.step, self.modes[component].each_ref());
        if max_abs(push) == 0.0 {
            return;
        }
        with_fields(push.len(), |[field, scaled]| {
            // No force acts on a jump at a joint, so it stays as it is.
            field.copy_from_slice(push);
            calculus.make_continuous(field);
            add_scaled(push, -1.0, field);
            self.write_over_viscosity(scaled, forces.problem.grid(0), field);
            let mut shares = [step.shear_share; 2];
            shares[component] = 1.0;
            GridCalculus::with_amplitudes(modes, scaled, |amplitudes| {
                for (level, weights) in &step.levels {
                    let spreads = shares.map(|share| c * level * share);
                    calculus.write_sum_of_modes(field, modes, amplitudes, |[along, across]| {
                        (1.0 + spreads[0] * along + spreads[1] * across).recip()
                    });
                    update(push, [field, weights], |sum, [own, weight]| sum + weight * own);
                }
            });
        });
    }

    /// Replaces the residuals of the total density and flux by their changes.
    pub(super) fn solve_by_modes(
        &self,
        [density, along, across]: [&mut [f64]; 3],
        forces: &ChemicalForces,
        c: f64,
    ) {
        let (calculus, problem) = (forces.calculus(0), &forces.problem);
        forces.excess.both(
            || self.solve_viscosity(along, forces, 0, c),
            || self.solve_viscosity(across, forces, 1, c),
        );
        with_fields(density.len(), |[inflow]| {
            calculus.write_divergence(inflow, -c, [along, across]);
            add_scaled(density, 1.0, inflow);
        });
        let (sound, spread) =
            (c * c * self.step.stiffness / (1.0 + c * problem.model.flow.friction), c * self.step.mean);
        let factor = |square: f64| (1.0 + spread * square) / (1.0 + (spread + sound) * square);
        calculus.filter(density, factor, forces.kept_jumps(c));
    }
}
