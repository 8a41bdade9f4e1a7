//! What is special to the inertial model: ∂j/∂t = −∇·(j j/n) − γ j − n ∇μ.

use super::EquationOfMotion;
use crate::base::algebra::{add_scaled, dot};

impl EquationOfMotion {
    /// ∂j/∂t, from the force.
    ///
    /// Sound that runs out into a vacuum steepens without bound, and carries next to no mass. So there the
    /// fluid moves with its cloud, and gets enough friction against that to fall no faster than sound.
    pub(super) fn accelerate(
        &self,
        species: usize,
        density: &[f64],
        flux: [&[f64]; 2],
        friction: f64,
        force: &mut [Vec<f64>; 2],
    ) {
        let floor = self.vacuum_threshold[species].map_or(0.0, |floor| floor * floor);
        let drift = self.cloud_velocity(species, density, flux);
        let velocity: [Vec<f64>; 2] = [0, 1].map(|direction| {
            let blend = |((j, n), drift): ((&f64, &f64), &f64)| (j * n + floor * drift) / (n * n + floor);
            flux[direction].iter().zip(density).zip(&drift[direction]).map(blend).collect()
        });
        let [along, across] = &self.slopes[species];
        let sound = self.problem.temperature().sqrt();
        let vacuum_friction = |((n, along), across): ((&f64, &f64), &f64)| {
            floor / (n * n + floor) * 2.0 * along.hypot(*across) / sound
        };
        let vacuum_friction: Vec<f64> = density.iter().zip(along).zip(across).map(vacuum_friction).collect();
        for (direction, ((force, flux), drift)) in force.iter_mut().zip(flux).zip(drift).enumerate() {
            add_scaled(force, -1.0, &self.calculus(species).transport(&velocity, flux));
            add_scaled(force, -friction, flux);
            if direction == 0 && self.grips() {
                // Along a solid wall only its grip holds the fluid.
                continue;
            }
            for (node, vacuum_friction) in vacuum_friction.iter().enumerate() {
                force[node] -= vacuum_friction * (flux[node] - density[node] * drift[node]);
            }
        }
    }

    /// The velocity of the vacuum at each node. For a finite number of particles it is their mean, which dies away
    /// towards a wall, and else zero. The mean is weighted by n², so that noise does not count.
    fn cloud_velocity(&self, species: usize, density: &[f64], flux: [&[f64]; 2]) -> [Vec<f64>; 2] {
        if !self.is_cloud[species] {
            return [(); 2].map(|()| vec![0.0; density.len()]);
        }
        let weights = self.problem.part(&self.problem.weights, species);
        let weights: Vec<f64> = weights.iter().zip(density).map(|(weight, n)| weight * n).collect();
        let total = dot(&weights, density).max(1e-300);
        [0, 1].map(|direction| {
            let mean = dot(&weights, flux[direction]) / total;
            self.calculus(species).clearance[direction].iter().map(|share| share * mean).collect()
        })
    }

    /// The largest share of the particles of a species that count as vacuum, and so get extra friction.
    pub fn damped_share(&self, density: &[f64]) -> f64 {
        let of = |(species, floor): (usize, &Option<f64>)| {
            let grid = self.problem.grid(species);
            let own = self.problem.part(density, species);
            let floor = (*floor)?;
            let damped: Vec<f64> = own.iter().map(|n| n * floor * floor / (n * n + floor * floor)).collect();
            Some(
                dot(&grid.weights_without_noise(own), &damped)
                    / grid.total(own).filter(|total| *total > 0.0)?,
            )
        };
        self.vacuum_threshold.iter().enumerate().filter_map(of).fold(0.0, f64::max)
    }

    /// Solves the equations of damped sound for one implicit step. Eliminating the flux leaves an equation of diffusion
    /// for the density. The jumps at the joints are multiplied by `kept_jumps`.
    pub(super) fn precondition_inertial(
        &self,
        residual: &[f64],
        c: f64,
        friction: f64,
        kept_jumps: f64,
    ) -> Vec<f64> {
        let problem = &self.problem;
        let temperature = self.problem.temperature();
        let kept = (1.0 + c * friction).recip();
        let mut densities: Vec<f64> = Vec::with_capacity(residual.len());
        let mut fluxes: Vec<f64> = Vec::new();
        for species in 0..problem.model.species() {
            let calculus = self.calculus(species);
            let flux = self.components(self.layout.momentum(residual), species);
            let mut source = problem.part(self.layout.density(residual), species).to_vec();
            add_scaled(&mut source, -c * kept, &calculus.divergence(flux));
            let change = calculus.solve_diffusion(&source, c * c * kept * temperature, kept_jumps);
            for (flux, slope) in flux.iter().zip(calculus.gradient(&change)) {
                fluxes.extend(flux.iter().zip(slope).map(|(j, slope)| kept * (j - c * temperature * slope)));
            }
            densities.extend(change);
        }
        densities.extend(fluxes);
        densities
    }
}
