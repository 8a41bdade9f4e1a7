//! The force −n (∇μ − g) that drives every model of motion, with μ = T ln n + V + δF_ex/δn.

use std::sync::Arc;

use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Cancel, Result, simd};
use crate::convolution::RoughTerms;
use crate::discrete::calculus::{GridCalculus, update, with_fields};
use crate::discrete::functional::KnownEvaluation;
use crate::discrete::vacuum::{self, CONFINING, DILUTE, FORCE_FADES};
use crate::discrete::{DiscreteProblem, ExcessFunctional};
use crate::formula::Variable;

/// A node this many map lengths out is remote.
const REMOTE: f64 = 20.0;

/// One step in so many evaluates δF_ex/δn exactly, so that the rounding errors of the others cannot add up.
const EXACT_EVERY: usize = 16;

/// The rate at which the two sides of a joint come to one chemical potential, where the potential jumps.
const EXCHANGE: f64 = 1e5;

/// Between these wavenumbers, in inverse diameters, a wave along the wall goes from long to short.
const SHORT: [f64; 2] = [3.3, 4.8];

/// The chemical potential that a short wave costs for each unit of its density, in T σ³.
const PENALTY: f64 = 0.1;

pub(super) struct ChemicalForces {
    pub problem: Arc<DiscreteProblem>,
    pub excess: Arc<ExcessFunctional>,
    /// The force g on each particle.
    pub body_force: [f64; 2],
    /// Whether short waves along the wall are [damped](super::ordering).
    pub damps_ordering: bool,
    /// The gradient and the divergence on the grid of each size of particle.
    calculi: Arc<[GridCalculus]>,
    /// The evaluation at the predicted values of a step, which all its others lie near.
    known: KnownEvaluation,
    /// The time of that step, and the steps since one whose evaluation was exact.
    known_at: Option<(f64, usize)>,
    /// Whether the change of δF_ex/δn from step to step may be taken in single precision.
    pub allows_single_precision: bool,
    /// Whether each species has been seen to have a vacuum.
    pub vacua: Vec<bool>,
    /// Whether the density or the potential has been seen to jump at a joint.
    has_jumps: bool,
    /// The time of `potential` and `slopes`.
    prepared: Option<f64>,
    pub potential: Vec<f64>,
    /// ∇V, for each species that has a vacuum.
    pub slopes: Vec<[Vec<f64>; 2]>,
}

impl ChemicalForces {
    pub fn new(
        problem: Arc<DiscreteProblem>,
        excess: Arc<ExcessFunctional>,
        cancel: &Cancel,
    ) -> Result<Self> {
        let calculus = |grid| cancel.check().and_then(|()| GridCalculus::new(grid));
        Ok(Self {
            calculi: problem.grids.density.iter().map(calculus).collect::<Result<_>>()?,
            body_force: problem.model.flow.force,
            known: KnownEvaluation::default(),
            known_at: None,
            vacua: vec![false; problem.model.species()],
            problem,
            excess,
            damps_ordering: false,
            allows_single_precision: false,
            has_jumps: false,
            prepared: None,
            potential: Vec::new(),
            slopes: Vec::new(),
        })
    }

    /// The forces of a problem that differs only in its potentials and its flow, or by a shift along the wall.
    pub fn changed_to(&self, problem: Arc<DiscreteProblem>) -> Self {
        Self {
            body_force: problem.model.flow.force,
            problem,
            excess: self.excess.clone(),
            calculi: self.calculi.clone(),
            known: KnownEvaluation::default(),
            known_at: None,
            vacua: self.vacua.clone(),
            prepared: None,
            potential: Vec::new(),
            slopes: Vec::new(),
            ..*self
        }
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
        for (has_vacuum, field) in self.vacua.iter_mut().zip(density.chunks(self.problem.nodes())) {
            let peak = vacuum::peak(field);
            if !*has_vacuum && field.iter().any(|n| *n < DILUTE * peak) {
                *has_vacuum = true;
                // The slopes of the potential are needed from now on.
                self.prepared = None;
            }
        }
    }

    pub fn has_vacuum(&self) -> bool {
        self.vacua.contains(&true)
    }

    /// Gets ready for the evaluations of a step that ends at `time`. The change of later ones from the first is rough.
    pub fn prepare_step(&mut self, time: f64) -> Result<()> {
        // A step that is tried again may have met a wild density, which is no base for another.
        let follows_on = self.known_at.is_some_and(|(known, _)| known < time) && self.allows_single_precision;
        let count = self.known_at.filter(|_| follows_on).map_or(0, |(_, count)| (count + 1) % EXACT_EVERY);
        if count == 0 {
            self.known = self.excess.room_for_evaluation(RoughTerms::Leading);
        } else {
            self.known.move_on();
        }
        self.known_at = Some((time, count));
        self.prepare_potentials(time)
    }

    /// Evaluates the potentials at `time`, for the forces that follow.
    pub fn prepare_potentials(&mut self, time: f64) -> Result<()> {
        let problem = &self.problem;
        let externals = &self.problem.model.externals;
        if self
            .prepared
            .is_some_and(|known| known == time || externals.iter().all(|external| external.is_static()))
        {
            return Ok(());
        }
        self.potential = problem.potential_at(time)?;
        self.has_jumps |= self.largest_jump(&self.potential) > 1e-7;
        add_scaled(&mut self.potential, 1.0, &problem.holding_potential);
        let slopes = |(species, has_vacuum): (usize, &bool)| {
            [Variable::Y1, Variable::Y2].map(|direction| {
                if !has_vacuum {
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
        self.slopes = self.vacua.iter().enumerate().map(slopes).collect();
        self.prepared = Some(time);
        Ok(())
    }

    /// The factor on the force of the potential at each node, which is one wherever there can be particles.
    ///
    /// Far out in a trap there is only noise. An endless force would draw that in from infinity, as new particles.
    fn force_factors(&self, species: usize) -> Vec<f64> {
        let potential = self.problem.part(&self.potential, species);
        let lowest = potential.iter().copied().fold(f64::MAX, f64::min);
        let has_solid_wall = self.problem.model.domain.has_solid_wall();
        let factor = |(distance, value): (f64, &f64)| match (value - lowest) / self.problem.temperature() {
            height if distance > REMOTE && height > CONFINING => (REMOTE / distance).powi(2),
            height if has_solid_wall => (1.0
                + (height.min(value / self.problem.temperature()).max(0.0) / FORCE_FADES).powi(8))
            .recip(),
            _ => 1.0,
        };
        self.problem.grid(species).remoteness().into_iter().zip(potential).map(factor).collect()
    }

    pub fn calculus(&self, species: usize) -> &GridCalculus {
        &self.calculi[self.problem.model.fluid.interactions.size_of(species)]
    }

    /// δF_ex/δn for all species, or nothing if the `density` is not a possible one.
    pub fn excess_potential(&self, density: &[f64]) -> Option<Vec<f64>> {
        let mut excess = self.excess.potential_near(density, self.problem.temperature(), &self.known)?;
        if self.damps_ordering {
            add_scaled(&mut excess, 1.0, &self.ordering_penalty(density));
        }
        Some(excess)
    }

    /// Adds −n (∇μ − g) to the `force` on one species, given its `density` and its `excess` chemical potential.
    ///
    /// Taken as it stands, it vanishes exactly at a discrete equilibrium. But ln n is wild where n is mere
    /// rounding error, so with a vacuum n ∇μ is taken as T ∇n + n ∇(V + δF_ex/δn).
    pub fn add_force(&self, force: [&mut [f64]; 2], species: usize, density: &[f64], excess: &[f64]) {
        let (calculus, temperature) = (self.calculus(species), self.problem.temperature());
        let forces = force.into_iter().zip(self.body_force);
        with_fields(density.len(), |[along, across, first, second]| {
            if self.vacua[species] {
                calculus.write_gradient([along, across], excess);
                calculus.write_gradient([first, second], density);
                for (d, (force, pull)) in forces.enumerate() {
                    let slopes = [[&*along, first], [across, second]][d];
                    update(
                        force,
                        [density, slopes[0], slopes[1], &self.slopes[species][d]],
                        |force, [n, excess, rise, external]| {
                            force + n * (pull - excess - external) - temperature * rise
                        },
                    );
                }
            } else {
                let potential = self.problem.part(&self.potential, species);
                update(
                    first,
                    [density, potential, excess],
                    #[inline(always)]
                    |_, [n, v, excess]| temperature * simd::ln(n) + v + excess,
                );
                calculus.write_gradient([along, across], first);
                for ((force, pull), slope) in forces.zip([along, across]) {
                    update(force, [density, slope], |force, [n, slope]| force + n * (pull - slope));
                }
            }
        });
    }

    fn largest_diameter(&self) -> f64 {
        self.problem.model.fluid.interactions.diameters.iter().copied().fold(0.0, f64::max)
    }

    /// The part of the fields of all species that varies along the wall on the scale of the largest particle.
    pub fn short_waves(&self, fields: &[f64]) -> Vec<f64> {
        let diameter = self.largest_diameter();
        let factor = |wavenumber: f64| {
            let share = ((wavenumber * diameter - SHORT[0]) / (SHORT[1] - SHORT[0])).clamp(0.0, 1.0);
            share * share * (3.0 - 2.0 * share)
        };
        let each = fields.chunks(self.problem.nodes()).enumerate();
        each.flat_map(|(species, field)| self.calculus(species).filter_along(field, factor)).collect()
    }

    /// The chemical potential that damps the short waves of `density`.
    fn ordering_penalty(&self, density: &[f64]) -> Vec<f64> {
        let scale = PENALTY * self.problem.temperature() * self.largest_diameter().powi(3);
        self.short_waves(density).into_iter().map(|wave| scale * wave).collect()
    }

    /// The share of a jump of the density at a joint that the exchange leaves in an implicit step of `c`.
    pub fn kept_jumps(&self, c: f64) -> f64 {
        if self.has_jumps { (1.0 + c * EXCHANGE).recip() } else { 1.0 }
    }

    /// Adds to `rate` the exchange that gives both sides of each joint one chemical potential.
    pub fn add_exchange(&self, rate: &mut [f64], species: usize, density: &[f64], excess: &[f64]) {
        if !self.has_jumps {
            return;
        }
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

    /// The two components that a species has in a `flux`.
    pub fn components<'a>(&self, flux: &'a [f64], species: usize) -> [&'a [f64]; 2] {
        [2 * species, 2 * species + 1].map(|part| self.problem.part(flux, part))
    }
}
