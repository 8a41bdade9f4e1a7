//! The force of a fluid on a wall.

use crate::base::algebra::Matrix;
use crate::formula::Variable;
use crate::physics::nine_three;
use crate::solve::State;
use crate::spectral::Rule;

impl State {
    /// The density of a species where it touches the lower wall of a planar domain.
    pub(crate) fn contact_density(&self, species: usize) -> f64 {
        self.of(species)[0]
    }

    /// The pressure far from the wall, at the liquid's end if there are two.
    pub(crate) fn far_pressure(&self) -> f64 {
        let model = &self.setting.model;
        let far: Vec<f64> =
            (0..model.species()).map(|species| self.of(species)[self.setting.nodes() - 1]).collect();
        model.fluid.pressure(&far)
    }

    /// The pressure on a single wall at each node along it: Σ_i (T n_i(contact) − ∫ n_i ∂V_i/∂y₂ dy₂).
    pub(crate) fn wall_pressure(&self, time: f64) -> Vec<f64> {
        let mut pressure = vec![0.0; self.setting.grid(0).along.len()];
        for (species, external) in self.setting.model.externals.iter().enumerate() {
            let (grid, external) = (self.setting.grid(species), external.at(time));
            let contact = grid.across.ends()[0];
            // On a sheared grid an upright line crosses the interface between the nodes, so it needs its own.
            let (heights, weights): (Vec<f64>, Vec<f64>) = if grid.shear == 0.0 {
                grid.across
                    .nodes()
                    .iter()
                    .copied()
                    .zip(grid.across.weights().iter().copied())
                    .filter(|(_, w)| *w > 0.0)
                    .unzip()
            } else {
                let joints: Vec<f64> =
                    grid.across.elements().iter().map(|element| element.map.ends()[1]).collect();
                panels(contact, &joints).into_iter().unzip()
            };
            let positions = grid.along.nodes();
            let at_contact = grid.sample(self.of(species), positions, &[contact]);
            let density = if grid.shear == 0.0 {
                Matrix::from_column_slice(positions.len(), grid.across.len(), self.of(species))
            } else {
                grid.sample(self.of(species), positions, &heights)
            };
            for (i, (pressure, y1)) in pressure.iter_mut().zip(positions).enumerate() {
                // A singular potential has an infinite slope, but no particles to feel it.
                let force = |(j, (y2, weight)): (usize, (&f64, &f64))| match density[(i, j)] {
                    0.0 => 0.0,
                    n => weight * n * external.derivative(Variable::Y2, [*y1, *y2], time),
                };
                *pressure += self.setting.temperature() * at_contact[i]
                    - heights.iter().zip(&weights).enumerate().map(force).sum::<f64>();
            }
        }
        let model = &self.setting.model;
        for (i, pressure) in pressure.iter_mut().enumerate() {
            *pressure += model.fluid.local_pressure(
                &(0..model.species()).map(|species| self.of(species)[i]).collect::<Vec<f64>>(),
            );
        }
        pressure
    }

    /// The pressure on the upper wall of a slit, by contact and by its attraction, less that of the reservoir.
    pub(crate) fn solvation_force(&self) -> f64 {
        let (model, species) = (&self.setting.model, 0..self.setting.model.species());
        let touching: Vec<f64> =
            species.clone().map(|species| self.of(species)[self.setting.nodes() - 1]).collect();
        let pull = |species: usize| {
            let (grid, strength) = (self.setting.grid(species), model.externals[species].strength(0.0));
            let forces = grid
                .across
                .nodes()
                .iter()
                .zip(self.of(species))
                .map(|(y2, n)| n * nine_three(model.domain.size[1] - y2).1);
            strength * grid.integrate(&forces.collect::<Vec<f64>>())
        };
        let contact =
            self.setting.temperature() * touching.iter().sum::<f64>() + model.fluid.local_pressure(&touching);
        contact - species.map(pull).sum::<f64>() - model.fluid.pressure(&model.bulk_densities())
    }

    /// The relative error of the contact theorem: a planar wall bears the pressure of the bulk.
    pub(crate) fn contact_theorem_error(&self) -> Option<f64> {
        let contact: f64 =
            (0..self.setting.model.species()).map(|species| self.contact_density(species)).sum();
        let pressure = self.far_pressure();
        // The paper divides by the contact density, which a repulsive potential can make vanish.
        let peak = self.density.iter().copied().fold(0.0, f64::max);
        let scale = (self.setting.temperature() * contact.max(0.01 * peak)).max(pressure.abs());
        Some((self.wall_pressure(0.0)[0] - pressure).abs() / scale).filter(|error| error.is_finite())
    }
}

/// Gauss panels from `from` to where the 9-3 force has died away, short enough to resolve an interface
/// wherever that force still matters, and ending on each joint.
fn panels(mut from: f64, joints: &[f64]) -> Vec<(f64, f64)> {
    let rule = Rule::gauss(12);
    let mut nodes: Vec<(f64, f64)> = Vec::new();
    while from < 5000.0 {
        let longest = from + if from < 60.0 { (0.25 * from).max(0.6) } else { 2.0 * from };
        let to = joints.iter().copied().filter(|joint| *joint > from).fold(longest, f64::min);
        nodes.extend(rule.over(from, to));
        from = to;
    }
    nodes
}
