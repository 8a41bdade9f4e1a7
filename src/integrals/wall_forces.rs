//! The forces between a fluid and its walls, and the contact theorem that they must obey.

use crate::base::algebra::add_scaled;
use crate::discrete::State;
use crate::formula::{Landmark, Smoothness, Variable};

use crate::spectral::{Axis, QuadratureRule};

impl State {
    /// The density of a species where it touches the first wall of a one-dimensional domain.
    pub(crate) fn contact_density(&self, species: usize) -> f64 {
        self.density_of(species)
            [if self.problem.model.domain.kind.is_round_pore() { self.problem.nodes() - 1 } else { 0 }]
    }

    /// The pressure far from the wall, at the liquid's end if there are two.
    pub(crate) fn far_pressure(&self) -> f64 {
        let model = &self.problem.model;
        let far: Vec<f64> =
            (0..model.species()).map(|species| self.density_of(species)[self.problem.nodes() - 1]).collect();
        model.fluid.pressure(&far)
    }

    /// The pressure of these densities on a hard wall or a jump: T Σ n, and in `lda` that of the hard cores too.
    fn contact_pressure(&self, densities: &[f64]) -> f64 {
        self.problem.temperature() * densities.iter().sum::<f64>()
            + self.problem.model.fluid.local_pressure(densities)
    }

    /// The places in one direction at which the potential on any species jumps.
    fn jumps(&self, direction: usize, time: f64) -> Vec<f64> {
        let mut jumps = Vec::<Landmark>::new();
        let ends = self.problem.grids.weighted.ends();
        for external in &self.problem.model.externals {
            jumps.extend(std::mem::take(&mut external.landmarks(ends, time)[direction]));
        }
        Landmark::merge(&mut jumps);
        jumps
            .iter()
            .filter(|landmark| landmark.smoothness == Smoothness::Jump)
            .map(|landmark| landmark.place)
            .collect()
    }

    /// The force per length that a jump of the potentials in one direction exerts on the fluid at `point`.
    fn force_at_jump(&self, direction: usize, point: [f64; 2]) -> f64 {
        let [below, above] = [-1.0, 1.0].map(|side| {
            let mut beside = point;
            beside[direction] += side * 1e-11 * (1.0 + point[direction].abs());
            let mut densities = self.densities_at(beside);
            // The wall's own jump is counted apart.
            for (species, density) in densities.iter_mut().enumerate() {
                let [from, to] = self.problem.grid(species).ends()[direction];
                if (point[direction] - from).min(to - point[direction]) < 1e-10 {
                    *density = 0.0;
                }
            }
            self.contact_pressure(&densities)
        });
        above - below
    }

    /// −n ∂V/∂y. A singular potential has an infinite slope, but no particles to feel it.
    fn forces(density: &[f64], slopes: &[f64]) -> Vec<f64> {
        density.iter().zip(slopes).map(|(n, slope)| if *n == 0.0 { 0.0 } else { -n * slope }).collect()
    }

    /// The pressure on the lower wall at each node along it: Σ_i (T n_i(contact) − ∫ n_i ∂V_i/∂y₂ dy₂), with the forces
    /// at jumps. It counts all of the potential but the upper wall as part of that wall.
    pub(crate) fn wall_pressure(&self, time: f64) -> Vec<f64> {
        let positions = self.problem.grid(0).along.inner_nodes();
        let species = 0..self.problem.model.species();
        let mut touching = vec![Vec::<f64>::new(); positions.len()];
        let mut pressure = vec![0.0; positions.len()];
        for species in species {
            let grid = self.problem.grid(species);
            let mut external = self.problem.model.externals[species].clone();
            external.walls.truncate(1);
            // On a sheared grid an upright line crosses the interface between the nodes, so it needs its own.
            let (heights, weights, density): (Vec<f64>, Vec<f64>, Vec<f64>) = if grid.shear == 0.0 {
                (grid.across.inner_nodes(), grid.across.weights().to_vec(), self.density_of(species).to_vec())
            } else {
                let (heights, weights): (Vec<f64>, Vec<f64>) =
                    panels(&grid.across, !external.has_only_walls()).into_iter().unzip();
                let density = grid.sample(self.density_of(species), &positions, &heights).data.into();
                (heights, weights, density)
            };
            let forces =
                Self::forces(&density, &external.derivatives(Variable::Y2, [&positions, &heights], time));
            for (line, weight) in
                forces.chunks(positions.len()).zip(weights).filter(|(_, weight)| *weight > 0.0)
            {
                add_scaled(&mut pressure, weight, line);
            }
            let at_contact = grid.sample(self.density_of(species), &positions, &[grid.across.ends()[0]]);
            for (all, own) in touching.iter_mut().zip(&at_contact) {
                all.push(*own);
            }
        }
        let jumps = self.jumps(1, time);
        for ((pressure, touching), y1) in pressure.iter_mut().zip(touching).zip(positions) {
            *pressure += self.contact_pressure(&touching);
            *pressure += jumps.iter().map(|y2| self.force_at_jump(1, [y1, *y2])).sum::<f64>();
        }
        pressure
    }

    /// The force along the wall that the potentials exert on the fluid, per length along y₃.
    pub(crate) fn force_along_wall(&self) -> f64 {
        let of = |species: usize| {
            let grid = self.problem.grid(species);
            let external = &self.problem.model.externals[species];
            let mut forces = Self::forces(
                self.density_of(species),
                &grid.at_nodes(|mesh| external.derivatives(Variable::Y1, mesh, 0.0)),
            );
            for force in forces.iter_mut().filter(|force| !force.is_finite()) {
                *force = 0.0;
            }
            grid.integrate(&forces)
        };
        let across = &self.problem.grid(0).across;
        let at_jump = |y1: &f64| {
            let heights =
                across.inner_nodes().into_iter().zip(across.weights()).filter(|(_, weight)| **weight > 0.0);
            heights.map(|(y2, weight)| weight * self.force_at_jump(0, [*y1, y2])).sum::<f64>()
        };
        (0..self.problem.model.species()).map(of).sum::<f64>()
            + self.jumps(0, 0.0).iter().map(at_jump).sum::<f64>()
    }

    /// The pressure on the upper wall of a slit, by contact and by its attraction, less that of the reservoir.
    pub(crate) fn solvation_force(&self) -> f64 {
        let model = &self.problem.model;
        let species = 0..self.problem.model.species();
        let touching: Vec<f64> =
            species.clone().map(|species| self.density_of(species)[self.problem.nodes() - 1]).collect();
        let pull = |species: usize| {
            let grid = self.problem.grid(species);
            let wall = &model.externals[species].walls[1];
            let slope = |y2: f64| wall.strength_at(0.0, 0.0).0 * wall.attraction(y2).1 + wall.barrier(y2).1;
            let forces =
                grid.across.nodes().iter().zip(self.density_of(species)).map(|(y2, n)| -n * slope(*y2));
            grid.integrate(&forces.collect::<Vec<f64>>())
        };
        let contact = self.contact_pressure(&touching);
        contact - species.map(pull).sum::<f64>() - model.fluid.pressure(&model.bulk_densities())
    }

    /// The relative error of the contact theorem: a planar or periodic wall bears, on average, the pressure of the bulk.
    pub(crate) fn contact_theorem_error(&self) -> Option<f64> {
        let count = self.problem.grid(0).along.len();
        let mean = |line: &[f64]| line[..count].iter().sum::<f64>() / count as f64;
        let contact: f64 =
            (0..self.problem.model.species()).map(|species| mean(self.density_of(species))).sum();
        let pressure = self.far_pressure();
        // The paper divides by the contact density, which a repulsive potential can make vanish.
        let peak = self.density.iter().copied().fold(0.0, f64::max);
        let least = if self.problem.model.domain.gaps[0].is_some() { peak } else { 0.01 * peak };
        let scale = (self.problem.temperature() * contact.max(least)).max(pressure.abs());
        Some((mean(&self.wall_pressure(0.0)) - pressure).abs() / scale).filter(|error| error.is_finite())
    }
}

/// Gauss panels over `axis` to where the 9-3 force has died away, short enough to resolve an interface wherever that
/// force still matters, and ending on each joint. If they must be `fine`, each spans only a few nodes.
fn panels(axis: &Axis, fine: bool) -> Vec<(f64, f64)> {
    let rule = QuadratureRule::gauss(12);
    let mut from = axis.ends()[0];
    let mut cuts: Vec<f64> = axis.joints().map(|node| axis.nodes()[node]).collect();
    if fine {
        cuts.extend(axis.nodes().iter().step_by(6));
    }
    let mut nodes: Vec<(f64, f64)> = Vec::new();
    while from < 5000.0 {
        let longest = from + if from < 60.0 { (0.25 * from).max(0.6) } else { 2.0 * from };
        let to = cuts.iter().copied().filter(|cut| *cut > from).fold(longest, f64::min);
        nodes.extend(rule.over(from, to));
        from = to;
    }
    nodes
}
