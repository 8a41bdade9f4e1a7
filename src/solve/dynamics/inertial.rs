//! What is special to the inertial model: ∂j/∂t = −∇·(j j/n) − γ j − n ∇μ.

use super::Flow;
use crate::base::algebra::{add_scaled, dot};

impl Flow {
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
        let floor = self.dilute[species].map_or(0.0, |floor| floor * floor);
        let drift = self.cloud_velocity(species, density, flux);
        let velocity: [Vec<f64>; 2] = [0, 1].map(|direction| {
            let blend = |((j, n), drift): ((&f64, &f64), &f64)| (j * n + floor * drift) / (n * n + floor);
            flux[direction].iter().zip(density).zip(&drift[direction]).map(blend).collect()
        });
        let [along, across] = &self.slopes[species];
        let sound = self.setting.temperature().sqrt();
        let sponge = |((n, along), across): ((&f64, &f64), &f64)| {
            floor / (n * n + floor) * 2.0 * along.hypot(*across) / sound
        };
        let sponge: Vec<f64> = density.iter().zip(along).zip(across).map(sponge).collect();
        for ((force, flux), drift) in force.iter_mut().zip(flux).zip(drift) {
            add_scaled(force, -1.0, &self.space(species).transport(&velocity, flux));
            add_scaled(force, -friction, flux);
            for (node, sponge) in sponge.iter().enumerate() {
                force[node] -= sponge * (flux[node] - density[node] * drift[node]);
            }
        }
    }

    /// The velocity of the vacuum at each node. For a finite number of particles it is their mean, which dies away
    /// towards a wall, and else zero. The mean is weighted by n², so that noise does not count.
    fn cloud_velocity(&self, species: usize, density: &[f64], flux: [&[f64]; 2]) -> [Vec<f64>; 2] {
        if !self.is_cloud[species] {
            return [(); 2].map(|()| vec![0.0; density.len()]);
        }
        let weights = self.setting.part(&self.setting.weights, species);
        let weights: Vec<f64> = weights.iter().zip(density).map(|(weight, n)| weight * n).collect();
        let total = dot(&weights, density).max(1e-300);
        [0, 1].map(|direction| {
            let mean = dot(&weights, flux[direction]) / total;
            self.space(species).clearance[direction].iter().map(|share| share * mean).collect()
        })
    }

    /// The largest share of the particles of a species that count as vacuum, and so get extra friction.
    pub fn damped_share(&self, density: &[f64]) -> f64 {
        let of = |(species, floor): (usize, &Option<f64>)| {
            let (grid, own, floor) =
                (self.setting.grid(species), self.setting.part(density, species), (*floor)?);
            let damped: Vec<f64> = own.iter().map(|n| n * floor * floor / (n * n + floor * floor)).collect();
            Some(dot(&grid.quiet_weights(own), &damped) / grid.total(own).filter(|total| *total > 0.0)?)
        };
        self.dilute.iter().enumerate().filter_map(of).fold(0.0, f64::max)
    }

    /// Solves the equations of damped sound for one implicit step. Eliminating the flux leaves an equation of diffusion
    /// for the density. The drops at the joints are multiplied by `kept_drops`.
    pub(super) fn precondition_inertial(
        &self,
        residual: &[f64],
        c: f64,
        friction: f64,
        kept_drops: f64,
    ) -> Vec<f64> {
        let (setting, temperature) = (&self.setting, self.setting.temperature());
        let kept = (1.0 + c * friction).recip();
        let mut densities: Vec<f64> = Vec::with_capacity(residual.len());
        let mut fluxes: Vec<f64> = Vec::new();
        for species in 0..setting.model.species() {
            let space = self.space(species);
            let flux = self.components(self.layout.momentum(residual), species);
            let mut source = setting.part(self.layout.density(residual), species).to_vec();
            add_scaled(&mut source, -c * kept, &space.divergence(flux));
            let change = space.smooth(&source, c * c * kept * temperature, kept_drops);
            for (flux, slope) in flux.iter().zip(space.gradient(&change)) {
                fluxes.extend(flux.iter().zip(slope).map(|(j, slope)| kept * (j - c * temperature * slope)));
            }
            densities.extend(change);
        }
        densities.extend(fluxes);
        densities
    }
}
