//! The coefficients of the approximate solution of one implicit step of viscous flow on a spectral grid.
//!
//! The momentum takes its implicit viscous step, and the density answers its divergence as damped sound would. Each part is diagonal
//! in the modes of the grid, so the work of a step does not grow with the grid or the viscosity. A kinematic viscosity that varies is
//! interpolated between a few constant ones.

use super::ViscousFluid;
use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::discrete::calculus::update;
use crate::discrete::vacuum::LEAST_SQUARE;
use crate::dynamics::frame::total;

/// The most by which two neighbouring constant viscosities differ, and the range that one of them serves alone.
const RATIO: f64 = 8.0;
const ALIKE: f64 = 2.0;
/// A viscosity counts as no less than this share of its highest value.
const LEAST: f64 = 1e-4;

/// The coefficients of a step, frozen at its predicted end.
#[derive(Default)]
pub(super) struct StepCoefficients {
    /// 1/(4η/3 + ζ) at each node.
    pub fluidity: Vec<f64>,
    /// η over 4η/3 + ζ, on average.
    pub shear_share: f64,
    /// Each constant kinematic viscosity, with the factor at each node on the solution for it.
    pub levels: Vec<(f64, Vec<f64>)>,
    /// The kinematic viscosity that damps sound, on average.
    pub mean: f64,
    /// The square of the speed of sound, roughly.
    pub stiffness: f64,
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
        update(&mut masses, [], |n, []| (n * n + vacuum * vacuum + LEAST_SQUARE).sqrt());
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
