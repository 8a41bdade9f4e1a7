//! The equations of motion, in conservative form. With μ = T ln n + V + δF_ex/δn:
//!
//! ```text
//! overdamped   ∂n/∂t = −∇·j,   j = −n (∇μ − g)
//! inertial     ∂n/∂t = −∇·j,   ∂j/∂t = −∇·(j j/n) − γ j − n (∇μ − g) + ∇·S
//! ```
//!
//! The overdamped equation is all here. `inertial.rs` adds the momentum, and `viscous` the stress S.

use std::sync::Arc;

use super::layout::StateLayout;
use super::viscous::SpectralStress;
use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Cancel, Result};
use crate::convolution::RoughTerms;
use crate::formula::Variable;
use crate::scenario::MotionModel;
use crate::solve::calculus::GridCalculus;
use crate::solve::dynamics::flow_field::VACUUM_AT_SOLID;
use crate::solve::dynamics::integrator::{ImplicitEquation, allowed_density_errors};
use crate::solve::functional::KnownEvaluation;
use crate::solve::{DiscreteProblem, ExcessFunctional};

/// A species that falls below this share of its peak anywhere is treated as having a vacuum.
const DILUTE: f64 = 1e-4;
/// Below this share of its peak, a species has no velocity worth the name.
const VACUUM: f64 = 1e-5;
/// A density within this factor of the error of the grid has no velocity either.
const NOISE: f64 = 300.0;
/// A node this many map lengths out is remote.
const REMOTE: f64 = 20.0;
/// A remote node holds no particles if the potential there is this many k_BT above its lowest value.
const FORBIDDEN: f64 = 200.0;
/// Where a solid wall is this many k_BT high, its force fades. There is no fluid, and so steep a slope would only stiffen the run.
const EMPTY: f64 = 20.0;

/// The rate at which the two sides of a joint come to one chemical potential, where the potential jumps.
const EXCHANGE: f64 = 1e5;

pub(in crate::solve::dynamics) struct EquationOfMotion {
    pub problem: Arc<DiscreteProblem>,
    pub excess: Arc<ExcessFunctional>,
    pub motion: MotionModel,
    pub(super) layout: StateLayout,
    /// The force g on each particle.
    pub body_force: [f64; 2],
    /// Whether short waves along the wall are [damped](super::ordering).
    pub damps_ordering: bool,
    /// The gradient and the divergence on the grid of each size of particle.
    calculi: Vec<GridCalculus>,
    /// The viscosity, if there is any.
    pub stress: Option<SpectralStress>,
    /// The evaluation at the predicted values of a step, which all its others lie near.
    known: KnownEvaluation,
    /// For each species that has a vacuum, the density below which it counts as one.
    pub vacuum_threshold: Vec<Option<f64>>,
    /// For each species, whether it has a vacuum and a finite number of particles.
    pub is_cloud: Vec<bool>,
    /// Whether the density or the potential has been seen to jump at a joint.
    has_jumps: bool,
    /// The time of `potential` and `slopes`.
    prepared: Option<f64>,
    pub potential: Vec<f64>,
    /// ∇V, for each species that has a vacuum.
    pub slopes: Vec<[Vec<f64>; 2]>,
}

impl EquationOfMotion {
    pub fn new(
        problem: Arc<DiscreteProblem>,
        excess: Arc<ExcessFunctional>,
        motion: MotionModel,
        cancel: &Cancel,
    ) -> Result<Self> {
        let calculus = |grid| cancel.check().and_then(|()| GridCalculus::new(grid));
        let calculi = problem.grids.density.iter().map(calculus).collect::<Result<_>>()?;
        let vacuum_threshold = vec![None; problem.model.species()];
        let mut equation = Self {
            stress: None,
            body_force: problem.model.flow.force,
            known: KnownEvaluation::default(),
            layout: StateLayout::new(&problem, motion),
            is_cloud: vec![false; vacuum_threshold.len()],
            problem,
            excess,
            motion,
            calculi,
            vacuum_threshold,
            damps_ordering: false,
            has_jumps: false,
            prepared: None,
            potential: Vec::new(),
            slopes: Vec::new(),
        };
        equation.prepare_viscosity()?;
        Ok(equation)
    }

    fn prepare_viscosity(&mut self) -> Result<()> {
        let (problem, has_momentum) = (&self.problem, self.motion.has_momentum());
        let is_viscous = has_momentum && problem.model.flow.viscosity.is_some();
        self.stress = is_viscous.then(|| SpectralStress::new(problem, self.calculus(0))).transpose()?;
        Ok(())
    }

    /// Takes a problem that differs only in its potentials and its flow, or by a shift along the wall.
    pub fn change_potentials(&mut self, problem: Arc<DiscreteProblem>) -> Result<()> {
        let flow_differs =
            problem.model.flow != self.problem.model.flow || problem.model.domain.gaps != [None; 2];
        self.body_force = problem.model.flow.force;
        self.problem = problem;
        self.prepared = None;
        if flow_differs { self.prepare_viscosity() } else { Ok(()) }
    }

    /// The largest jump of the fields of all species at any joint.
    fn largest_jump(&self, fields: &[f64]) -> f64 {
        let of = |(species, field): (usize, &[f64])| {
            let jump = |below: usize, above: usize| {
                if field[below] == field[above] { 0.0 } else { field[below] - field[above] }
            };
            [0, 1].map(|direction| max_abs(self.calculus(species).at_joints(direction, jump).as_slice()))
        };
        fields.chunks(self.problem.nodes()).enumerate().flat_map(of).fold(0.0, f64::max)
    }

    /// Whether the potentials that were last prepared jump at a joint by enough to matter.
    pub fn potential_jumps(&self) -> bool {
        self.has_jumps && self.largest_jump(&self.potential) > 1e-3 * self.problem.temperature()
    }

    /// Chooses the form of the equations that suits `density`: with or without a vacuum, and jumps.
    pub fn adapt_to(&mut self, density: &[f64]) {
        self.has_jumps |= self.largest_jump(density) > 1e-7 * max_abs(density);
        let least = if self.grips() { VACUUM_AT_SOLID } else { VACUUM };
        let fields = density.chunks(self.problem.nodes());
        for (species, (vacuum_threshold, field)) in self.vacuum_threshold.iter_mut().zip(fields).enumerate() {
            let peak = max_abs(field).max(1e-100);
            if vacuum_threshold.is_some() || field.iter().any(|n| *n < DILUTE * peak) {
                if vacuum_threshold.is_none() {
                    // The slopes of the potential are needed from now on.
                    self.prepared = None;
                }
                let noise = if self.motion.has_momentum() {
                    max_abs(&self.problem.grid(species).truncation_error(field))
                } else {
                    0.0
                };

                self.is_cloud[species] = self.problem.grid(species).total(field).is_some();
                *vacuum_threshold = Some((NOISE * noise).clamp(least * peak, 0.02 * peak));
            }
        }
    }

    /// Whether a viscous fluid meets a solid wall.
    pub fn grips(&self) -> bool {
        self.stress.is_some() && self.problem.model.domain.gaps != [None; 2]
    }

    pub fn has_vacuum(&self) -> bool {
        self.vacuum_threshold.iter().any(Option::is_some)
    }

    /// Evaluates the potentials at `time`, for the calls of [`Self::rate`] that follow.
    pub fn prepare(&mut self, time: f64) -> Result<()> {
        let problem = &self.problem;
        let externals = &self.problem.model.externals;
        if let Some(stress) = &mut self.stress {
            stress.speeds = problem.model.flow.wall_velocities(time);
        }
        if self
            .prepared
            .is_some_and(|known| known == time || externals.iter().all(|external| external.is_static()))
        {
            return Ok(());
        }
        self.potential = problem.potential_at(time)?;
        self.has_jumps |= self.largest_jump(&self.potential) > 1e-7;
        add_scaled(&mut self.potential, 1.0, &problem.holding_potential);
        let slopes = |(species, vacuum_threshold): (usize, &Option<f64>)| {
            [Variable::Y1, Variable::Y2].map(|direction| {
                if vacuum_threshold.is_none() {
                    return Vec::new();
                }
                let slopes = problem
                    .grid(species)
                    .at_nodes(|mesh| externals[species].derivatives(direction, mesh, time));
                // Where the slope is infinite, there is nothing for it to push.
                let faded = slopes.into_iter().zip(self.force_factors(species));
                faded.map(|(slope, factor)| if slope.is_finite() { factor * slope } else { 0.0 }).collect()
            })
        };
        self.slopes = self.vacuum_threshold.iter().enumerate().map(slopes).collect();
        self.prepared = Some(time);
        Ok(())
    }

    /// The factor on the force of the potential at each node, which is one wherever there can be particles.
    ///
    /// Far out in a trap there is only noise. An endless force would draw that in from infinity, as new particles.
    fn force_factors(&self, species: usize) -> Vec<f64> {
        let potential = self.problem.part(&self.potential, species);
        let lowest = potential.iter().copied().fold(f64::MAX, f64::min);
        let has_solid_wall = self.problem.model.domain.gaps != [None; 2];
        let factor = |(distance, value): (f64, &f64)| match (value - lowest) / self.problem.temperature() {
            height if distance > REMOTE && height > FORBIDDEN => (REMOTE / distance).powi(2),
            height if has_solid_wall => {
                (1.0 + (height.min(value / self.problem.temperature()).max(0.0) / EMPTY).powi(8)).recip()
            }
            _ => 1.0,
        };
        self.problem.grid(species).remoteness().into_iter().zip(potential).map(factor).collect()
    }

    pub(super) fn calculus(&self, species: usize) -> &GridCalculus {
        &self.calculi[self.problem.model.fluid.interactions.size_of(species)]
    }

    /// −n ∇μ.
    ///
    /// Taken as it stands, it vanishes exactly at a discrete equilibrium. But ln n is wild where n is mere
    /// rounding error, so with a vacuum it is taken as −T ∇n − n ∇(V + δF_ex/δn).
    fn force(&self, species: usize, density: &[f64], excess: &[f64]) -> [Vec<f64>; 2] {
        let calculus = self.calculus(species);
        let temperature = self.problem.temperature();
        let push = |mut slope: Vec<f64>| {
            for (slope, n) in slope.iter_mut().zip(density) {
                *slope *= -n;
            }
            slope
        };
        if self.vacuum_threshold[species].is_none() {
            let terms = density.iter().zip(excess).zip(self.problem.part(&self.potential, species));
            let mu: Vec<f64> = terms.map(|((n, excess), v)| temperature * n.ln() + v + excess).collect();
            return calculus.gradient(&mu).map(push);
        }
        let mut slopes = calculus.gradient(excess);
        let density_gradient = calculus.gradient(density);
        for (slope, external) in slopes.iter_mut().zip(&self.slopes[species]) {
            add_scaled(slope, 1.0, external);
        }
        let mut force = slopes.map(push);
        for (force, density_gradient) in force.iter_mut().zip(&density_gradient) {
            add_scaled(force, -temperature, density_gradient);
        }
        force
    }

    /// Adds to `rate` the exchange that gives both sides of each joint one chemical potential.
    fn exchange(&self, species: usize, density: &[f64], excess: &[f64], rate: &mut [f64]) {
        let calculus = self.calculus(species);
        let potential = self.problem.part(&self.potential, species);
        let surplus = |below: usize, above: usize| {
            let rise =
                if potential[above] == potential[below] { 0.0 } else { potential[above] - potential[below] };
            let ratio = (0.5 * (rise + excess[above] - excess[below]) / self.problem.temperature()).tanh();
            density[below] - density[above] - ratio * (density[below] + density[above])
        };
        for direction in 0..2 {
            calculus.add_joint_jumps(rate, direction, -EXCHANGE, &calculus.at_joints(direction, surplus));
        }
    }

    pub(super) fn components<'a>(&self, flux: &'a [f64], species: usize) -> [&'a [f64]; 2] {
        [2 * species, 2 * species + 1].map(|part| self.problem.part(flux, part))
    }
}

impl ImplicitEquation for EquationOfMotion {
    fn allowed_errors(&self, values: &[f64], tolerance: f64) -> Vec<f64> {
        let problem = &self.problem;
        let mut allowed = allowed_density_errors(self.layout.density(values), problem.nodes(), tolerance);
        if self.motion.has_momentum() {
            let speed = 3.0 * problem.temperature().sqrt();
            allowed
                .iter_mut()
                .zip(problem.defocusing().unwrap_or_default())
                .for_each(|(error, factor)| *error /= factor);
            let of_flux: Vec<f64> = allowed
                .chunks(problem.nodes())
                .flat_map(|errors| errors.repeat(2))
                .map(|error| speed * error)
                .collect();
            allowed.extend(of_flux);
        }
        allowed
    }

    /// The rates of the density, of the flux if that is an unknown, and of the integrated flux.
    fn rate(&mut self, unknowns: &[f64]) -> Option<Vec<f64>> {
        let problem = &self.problem;
        let density = self.layout.density(unknowns);
        let momentum = self.layout.momentum(unknowns);
        let mut excess = self.excess.potential_near(density, problem.temperature(), &self.known)?;
        if self.damps_ordering {
            add_scaled(&mut excess, 1.0, &self.ordering_penalty(density));
        }
        let mut rates: Vec<f64> = Vec::with_capacity(unknowns.len() + 2 * density.len());
        let mut forces: Vec<f64> = Vec::with_capacity(2 * density.len());
        for species in 0..problem.model.species() {
            let own = problem.part(density, species);
            let excess = problem.part(&excess, species);
            let mut force = self.force(species, own, excess);
            for (force, pull) in force.iter_mut().zip(self.body_force).filter(|(_, pull)| *pull != 0.0) {
                add_scaled(force, pull, own);
            }
            let flux = match self.motion {
                MotionModel::Overdamped => [&force[0][..], &force[1][..]],
                MotionModel::Inertial { friction } => {
                    let flux = self.components(momentum, species);
                    self.accelerate(species, own, flux, friction, &mut force);
                    flux
                }
            };
            rates.extend(self.calculus(species).divergence(flux).iter().map(|outflow| -outflow));
            if self.has_jumps {
                self.exchange(species, own, excess, &mut rates[species * own.len()..]);
            }
            forces.extend(force.iter().flatten());
        }
        if let Some(stress) = &self.stress {
            self.add_viscous_forces(stress, unknowns, &mut forces);
        }
        // Without momentum the force is the flux itself, and so the rate of the integrated flux.
        rates.extend(forces.iter().chain(momentum));
        max_abs(&rates).is_finite().then_some(rates)
    }

    fn prepare_step(&mut self, time: f64, predicted: &[f64], c: f64) -> Result<()> {
        self.prepare(time)?;
        self.prepare_viscous_step(self.layout.density(predicted), c);
        self.known = self.excess.room_for_evaluation(RoughTerms::Leading);
        Ok(())
    }

    /// Beside a vacuum the velocity j/n is far from linear in changes that are small beside the peak.
    fn is_nearly_linear(&self) -> bool {
        !(self.motion.has_momentum() && self.has_vacuum())
    }

    fn finish_step(&self, change: &mut [f64], remainder: &[f64], c: f64) {
        let (unknowns, integrated_flux) = change.split_at_mut(remainder.len());
        if self.stress.as_ref().is_some_and(SpectralStress::is_even) {
            // This last correction is free, and removes most of the error in the stiff modes, which the stress magnifies.
            // Where the kinematic viscosity varies, the preconditioner overshoots in some modes, and they would grow.
            add_scaled(unknowns, 1.0, remainder);
        }
        if !self.motion.has_momentum() {
            // The small error left in the density means a large one in the flux, which is stiff.
            add_scaled(integrated_flux, 1.0, &self.diffusion(remainder, c));
        }
    }

    /// (I − c J)⁻¹ `residual`, for the Jacobian J of an ideal gas at rest, which holds all the stiffness.
    fn precondition(&self, residual: &[f64], c: f64) -> Vec<f64> {
        let kept_jumps = if self.has_jumps { (1.0 + c * EXCHANGE).recip() } else { 1.0 };
        if let Some(stress) = &self.stress {
            return self.precondition_viscous(stress, residual, c, kept_jumps);
        }
        match self.motion {
            MotionModel::Overdamped => self.precondition_overdamped(residual, c, kept_jumps),
            MotionModel::Inertial { friction } => {
                self.precondition_inertial(residual, c, friction, kept_jumps)
            }
        }
    }
}
