//! The momentum of a fluid, its transport and its friction, which the inertial and the viscous model share.
//!
//! Sound that runs out into a vacuum steepens without bound, and carries next to no mass. So there the fluid moves with its
//! cloud, and gets enough friction against that to fall no faster than sound.

use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::discrete::DiscreteProblem;
use crate::discrete::calculus::{fields_mut, update, with_fields};
use crate::discrete::vacuum::{self, NO_VELOCITY};
use crate::dynamics::FrameErrors;
use crate::dynamics::integrator::allowed_density_errors;
use crate::dynamics::schemes::spectral::ChemicalForces;
use crate::dynamics::schemes::spectral::layout::StateLayout;

/// A density below this many times the error of the grid is noise, and counts as a vacuum too.
const NOISE: f64 = 300.0;

pub(in crate::dynamics::schemes::spectral) struct Inertia {
    pub forces: ChemicalForces,
    /// Whether a vacuum gets its extra friction along the wall, and across it.
    pub damps_vacuum: [bool; 2],
    /// The least share of its peak below which a species counts as a vacuum.
    pub least_vacuum: f64,
    /// For each species that has a vacuum, the density below which it counts as one.
    vacuum_thresholds: Vec<Option<f64>>,
    /// For each species, whether it has a vacuum and a finite number of particles.
    is_cloud: Vec<bool>,
}

impl Inertia {
    pub fn new(forces: ChemicalForces) -> Self {
        let species = forces.problem.model.species();
        Self {
            forces,
            damps_vacuum: [true; 2],
            least_vacuum: NO_VELOCITY,
            vacuum_thresholds: vec![None; species],
            is_cloud: vec![false; species],
        }
    }

    pub fn layout(&self) -> StateLayout {
        StateLayout::with_momentum(&self.forces.problem)
    }

    /// Finds the vacua of `density`, and the level below which they begin.
    pub fn adapt_to(&mut self, density: &[f64]) {
        self.forces.adapt_to(density);
        let problem = &self.forces.problem;
        for species in (0..problem.model.species()).filter(|species| self.forces.vacua[*species]) {
            let (grid, field) = (problem.grid(species), problem.part(density, species));
            let (peak, noise) = (vacuum::peak(field), max_abs(&grid.truncation_error(field)));
            self.is_cloud[species] = grid.total(field).is_some();
            self.vacuum_thresholds[species] =
                Some((NOISE * noise).clamp(self.least_vacuum * peak, 0.02 * peak));
        }
    }

    /// The total density below which the fluid counts as a vacuum, or zero if some species has none.
    pub fn common_vacuum(&self) -> f64 {
        self.vacuum_thresholds.iter().copied().sum::<Option<f64>>().unwrap_or(0.0)
    }

    /// Beside a vacuum the velocity j/n is far from linear in changes that are small beside the peak.
    pub fn is_nearly_linear(&self) -> bool {
        !self.forces.has_vacuum()
    }

    pub fn grid_tolerance(&self) -> f64 {
        let problem = &self.forces.problem;
        match (problem.grid(0).is_one_dimensional(), self.forces.has_vacuum()) {
            // The error of the grid is all there is in a vacuum, where it meets huge weights and sets the extra friction.
            (true, true) if !problem.model.domain.kind.is_bounded() => 3e-7,
            (true, true) => 3e-6,
            (false, true) => 2e-5,
            (true, false) => 1e-4,
            (false, false) => 5e-4,
        }
    }

    /// The error that a step may leave in the density, and in the flux at three times the thermal speed.
    pub fn allowed_errors(&self, values: &[f64], tolerance: f64) -> Vec<f64> {
        let problem = &self.forces.problem;
        let (nodes, speed) = (problem.nodes(), 3.0 * problem.temperature().sqrt());
        let mut allowed = allowed_density_errors(self.layout().density(values), nodes, tolerance);
        for (error, factor) in allowed.iter_mut().zip(defocusing(problem).unwrap_or_default()) {
            *error /= factor;
        }
        let length = allowed.len();
        for first in (0..length).step_by(nodes).flat_map(|first| [first; 2]) {
            allowed.extend_from_within(first..first + nodes);
        }
        allowed[length..].iter_mut().for_each(|error| *error *= speed);
        allowed
    }

    pub fn note_errors(&self, errors: &mut FrameErrors, values: &[f64], gathered: f64) {
        errors.steps = gathered;
        // The extra friction counts only as far as the fluid moves in the directions in which it acts.
        let momentum = self.layout().momentum(values);
        let components = momentum.chunks(self.forces.problem.nodes()).zip(self.damps_vacuum.iter().cycle());
        let damped = components
            .filter(|(_, is_damped)| **is_damped)
            .map(|(flux, _)| max_abs(flux))
            .fold(0.0, f64::max);
        let share = self.damped_share(self.layout().density(values)) * damped / max_abs(momentum).max(1e-300);
        errors.damped_share = errors.damped_share.max(share);
        errors.crossed_jump |= self.forces.potential_jumps();
    }

    /// The rates of the density, the flux and the integrated flux, or nothing if the density is not a possible one.
    ///
    /// `add_stresses` adds the forces of the momentum's transport and of any viscosity, while the functional is evaluated.
    pub fn rates(&self, unknowns: &[f64], add_stresses: impl FnOnce(&mut [f64]) + Send) -> Option<Vec<f64>> {
        let (chemical, nodes) = (&self.forces, self.forces.problem.nodes());
        let (density, momentum) = (self.layout().density(unknowns), self.layout().momentum(unknowns));
        let of_flow = || {
            let mut rates = vec![0.0; unknowns.len() + momentum.len()];
            rates[unknowns.len()..].copy_from_slice(momentum);
            let (of_density, forces) = rates[..unknowns.len()].split_at_mut(density.len());
            add_stresses(forces);
            for (species, (rate, force)) in
                of_density.chunks_mut(nodes).zip(forces.chunks_mut(2 * nodes)).enumerate()
            {
                let flux = chemical.components(momentum, species);
                chemical.calculus(species).write_divergence(rate, -1.0, flux);
                self.add_friction(fields_mut(force), species, chemical.problem.part(density, species), flux);
            }
            rates
        };
        let (mut rates, excess) = chemical.excess.both(of_flow, || chemical.excess_potential(density));
        let (excess, (of_density, forces)) = (excess?, rates.split_at_mut(density.len()));
        for (species, (rate, force)) in
            of_density.chunks_mut(nodes).zip(forces.chunks_mut(2 * nodes)).enumerate()
        {
            let [own, excess] = [density, &excess].map(|all| chemical.problem.part(all, species));
            chemical.add_force(fields_mut(force), species, own, excess);
            chemical.add_exchange(rate, species, own, excess);
        }
        max_abs(&rates[..unknowns.len()]).is_finite().then_some(rates)
    }

    /// Overwrites `velocity` with that of one species, which in a vacuum is that of its cloud.
    pub fn write_velocity(
        &self,
        velocity: [&mut [f64]; 2],
        species: usize,
        density: &[f64],
        flux: [&[f64]; 2],
    ) {
        let floor = self.vacuum_thresholds[species].map_or(0.0, |floor| floor * floor);
        let drifts = self.cloud_velocity(species, density, flux);
        for (d, (velocity, drift)) in velocity.into_iter().zip(drifts).enumerate() {
            let inputs = [density, flux[d], &self.forces.calculus(species).clearance[d]];
            update(velocity, inputs, |_, [n, j, clearance]| {
                (j * n + floor * drift * clearance) / (n * n + floor)
            });
        }
    }

    /// Subtracts ∇·(j v) from the `forces` on all species.
    pub fn subtract_transport(&self, forces: &mut [f64], unknowns: &[f64]) {
        let (chemical, layout, nodes) = (&self.forces, self.layout(), self.forces.problem.nodes());
        for (species, force) in forces.chunks_mut(2 * nodes).enumerate() {
            let flux = chemical.components(layout.momentum(unknowns), species);
            with_fields(nodes, |[along, across]| {
                self.write_velocity([along, across], species, chemical.problem.part(unknowns, species), flux);
                for (force, flux) in force.chunks_mut(nodes).zip(flux) {
                    chemical.calculus(species).subtract_transport(force, [along, across], flux);
                }
            });
        }
    }

    /// Overwrites `friction` with the extra friction that one species has in its vacuum.
    pub fn write_vacuum_friction(&self, friction: &mut [f64], species: usize, density: &[f64]) {
        let Some(threshold) = self.vacuum_thresholds[species] else { return friction.fill(0.0) };
        let ([along, across], floor) = (&self.forces.slopes[species], threshold * threshold);
        let scale = 2.0 * floor / self.forces.problem.temperature().sqrt();
        update(friction, [density, along, across], |_, [n, along, across]| {
            scale * (along * along + across * across).sqrt() / (n * n + floor)
        });
    }

    /// Adds −γ j and the extra friction of a vacuum to the `force` on one species.
    fn add_friction(&self, mut force: [&mut [f64]; 2], species: usize, density: &[f64], flux: [&[f64]; 2]) {
        for (force, flux) in force.iter_mut().zip(flux) {
            add_scaled(force, -self.forces.problem.model.flow.friction, flux);
        }
        if self.vacuum_thresholds[species].is_none() {
            return;
        }
        let drifts = self.cloud_velocity(species, density, flux);
        with_fields(density.len(), |[friction]| {
            self.write_vacuum_friction(friction, species, density);
            for (d, (force, drift)) in
                force.into_iter().zip(drifts).enumerate().filter(|(d, _)| self.damps_vacuum[*d])
            {
                let inputs = [density, flux[d], friction, &self.forces.calculus(species).clearance[d]];
                update(force, inputs, |force, [n, j, friction, clearance]| {
                    force - friction * (j - n * drift * clearance)
                });
            }
        });
    }

    /// The velocity of the vacuum away from walls. For a finite number of particles it is their mean, and else zero. The mean is
    /// weighted by n², so that noise does not count.
    fn cloud_velocity(&self, species: usize, density: &[f64], flux: [&[f64]; 2]) -> [f64; 2] {
        if !self.is_cloud[species] {
            return [0.0; 2];
        }
        let weights = self.forces.problem.part(&self.forces.problem.weights, species);
        with_fields(density.len(), |[weighted]| {
            update(weighted, [weights, density], |_, [weight, n]| weight * n);
            let total = dot(weighted, density).max(1e-300);
            flux.map(|flux| dot(weighted, flux) / total)
        })
    }

    /// The largest share of the particles of a species that count as vacuum, and so get extra friction.
    fn damped_share(&self, density: &[f64]) -> f64 {
        let problem = &self.forces.problem;
        let of = |(species, floor): (usize, &Option<f64>)| {
            let (grid, own, floor) = (problem.grid(species), problem.part(density, species), (*floor)?);
            let damped: Vec<f64> = own.iter().map(|n| n * floor * floor / (n * n + floor * floor)).collect();
            Some(
                dot(&grid.weights_without_noise(own), &damped)
                    / grid.total(own).filter(|total| *total > 0.0)?,
            )
        };
        self.vacuum_thresholds.iter().enumerate().filter_map(of).fold(0.0, f64::max)
    }

    /// Replaces a `residual` by the change that an implicit step of damped sound in an ideal gas makes of it. Eliminating the flux
    /// leaves an equation of diffusion for the density.
    pub fn solve_sound(&self, residual: &mut [f64], c: f64) {
        let problem = &self.forces.problem;
        let (nodes, temperature) = (problem.nodes(), problem.temperature());
        let kept = (1.0 + c * problem.model.flow.friction).recip();
        let (densities, fluxes) = residual.split_at_mut(problem.model.species() * nodes);
        for (species, (density, flux)) in
            densities.chunks_mut(nodes).zip(fluxes.chunks_mut(2 * nodes)).enumerate()
        {
            let (calculus, [along, across]) = (self.forces.calculus(species), fields_mut(flux));
            with_fields(nodes, |[first, second]| {
                calculus.write_divergence(first, -c * kept, [along, across]);
                add_scaled(density, 1.0, first);
                calculus.solve_diffusion(density, c * c * kept * temperature, self.forces.kept_jumps(c));
                calculus.write_gradient([first, second], density);
                for (flux, slope) in [(along, first), (across, second)] {
                    update(flux, [slope], |j, [slope]| kept * (j - c * temperature * slope));
                }
            });
        }
    }
}

/// Sound that converges on the centre of a sphere grows as 1/r, and so does its noise. This is a factor for each node of a
/// density that undoes that growth. There is none in other domains.
pub(super) fn defocusing(problem: &DiscreteProblem) -> Option<Vec<f64>> {
    let kind = problem.model.domain.kind;
    let radii = (0..problem.model.species()).flat_map(|species| problem.grid(species).across.nodes());
    (kind.is_spherical() && kind.across.ends[0] == crate::spectral::End::Centre)
        .then(|| radii.map(|r| (r + 0.002).tanh()).collect())
}
