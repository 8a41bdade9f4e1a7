//! Grand-canonical Monte Carlo of hard spheres between two walls, periodic along them. Rods are spheres that all lie on one line
//! across the walls.
//!
//! A single wall is one side of a wide slit whose other side mirrors it. Cell lists make each move O(1).

use std::f64::consts::PI;

use num_dual::{Dual64, DualNum};
use rand::RngExt;
use rand::rngs::StdRng;

use super::{Chain, MAX_PARTICLES};
use crate::base::algebra::dot;
use crate::base::{Cancel, Error, Result};
use crate::discrete::State;
use crate::physics::ExternalPotential;

/// The period along the walls, and the width of the slit that stands in for one wall, in the largest diameter.
const PERIOD: usize = 7;
const MIRRORED_WIDTH: f64 = 14.0;

/// The layers of rods reach further, and cost less.
const MIRRORED_WIDTH_OF_RODS: f64 = 80.0;

struct SphereSpecies {
    radius: f64,
    /// The range of y₂ that its centre can reach.
    room: [f64; 2],
    external: ExternalPotential,
    /// The activity times the volume of its room.
    capacity: f64,
    /// The number that the burn-in starts by filling up to. It is zero once that is over.
    quota: usize,
    /// The centres, as (y₁, y₂, y₃).
    centres: Vec<[f64; 3]>,
}

pub(super) struct GrandCanonicalChain {
    temperature: f64,
    kinds: Vec<SphereSpecies>,
    /// The height of the mirror, for a single wall.
    mirror: Option<f64>,
    /// The side of a cell, which is the largest diameter.
    cell: f64,
    /// The period along the walls. Rods have none.
    period: Option<f64>,
    layers: usize,
    /// The centre and radius of each sphere in each cell.
    cells: Vec<Vec<([f64; 3], f64)>>,
    moves: usize,
}

/// The activities of a bulk mixture, by the equation of state of Boublík and of Mansoori, Carnahan, Starling
/// and Leland. It is far closer to the truth than Percus–Yevick, so the simulation has the densities asked for.
fn activities(diameters: &[f64], densities: &[f64]) -> Vec<f64> {
    let activity = |species: usize| {
        let varied = |(i, n): (usize, &f64)| Dual64::new(*n, f64::from(i == species));
        let moment = |power: i32| -> Dual64 {
            let species = densities.iter().enumerate().map(varied).zip(diameters);
            species.map(|(n, d)| n * (PI / 6.0 * d.powi(power))).sum()
        };
        let [x0, x1, x2, x3] = [0, 1, 2, 3].map(moment);
        let (void, cubic) = (-x3 + 1.0, x2.powi(3) / x3);
        let energy =
            ((cubic / x3 - x0) * (-x3).ln_1p() + x1 * x2 * 3.0 / void + cubic / (void * void)) * (6.0 / PI);
        if densities[species] > 0.0 { densities[species] * energy.eps.exp() } else { 0.0 }
    };
    (0..densities.len()).map(activity).collect()
}

impl GrandCanonicalChain {
    pub fn new(state: &State) -> Result<Self> {
        let model = &state.problem.model;
        let diameters = &model.fluid.interactions.diameters;
        let densities = model.bulk_densities();
        let cell = diameters.iter().copied().fold(0.0, f64::max);
        let has_rods = model.fluid.interactions.has_rods();
        let period = (!has_rods).then_some(PERIOD as f64 * cell);
        let mirror = (model.domain.kind.walls() == 1)
            .then_some(0.5 * cell * if has_rods { MIRRORED_WIDTH_OF_RODS } else { MIRRORED_WIDTH });
        let width = mirror.map_or(model.domain.size[1], |mirror| 2.0 * mirror);
        let area = period.map_or(1.0, |period| period * period);
        let expected = densities.iter().sum::<f64>() * area * (width + 1.0);
        if expected > MAX_PARTICLES {
            let message = format!(
                "this would take {expected:.0} spheres; use a narrower slit, or sizes that differ less"
            );
            return Err(Error::input("sampling", message));
        }
        let kind = |(species, activity): (usize, f64)| {
            let radius = 0.5 * diameters[species];
            let room = [radius - 0.5, width - (radius - 0.5)];
            let capacity = activity * area * (room[1] - room[0]);
            let half = state.problem.grid(species).across.weights_between([room[0], 0.5 * width]);
            let quota = (2.0 * area * dot(&half, state.density_of(species))) as usize;
            let external = model.externals[species].clone();
            SphereSpecies { radius, room, external, capacity, quota, centres: Vec::new() }
        };
        let layers = ((width + 1.0) / cell) as usize + 1;
        // For rods the functional's own equation of state is exact.
        let activities: Vec<f64> = if has_rods {
            let potentials = model.fluid.chemical_potentials(&densities);
            potentials.iter().map(|mu| (mu / model.fluid.temperature).exp()).collect()
        } else {
            activities(diameters, &densities)
        };
        Ok(Self {
            temperature: model.fluid.temperature,
            kinds: activities.into_iter().enumerate().map(kind).collect(),
            cells: vec![Vec::new(); layers * PERIOD * PERIOD],
            moves: (1.5 * expected).max(100.0) as usize,
            mirror,
            cell,
            period,
            layers,
        })
    }

    /// The height above the nearer wall, if the two mirror each other.
    fn folded(&self, y2: f64) -> f64 {
        self.mirror.map_or(y2, |mirror| mirror - (y2 - mirror).abs())
    }

    fn energy(&self, species: usize, centre: [f64; 3]) -> f64 {
        self.kinds[species].external.value([0.0, self.folded(centre[1])], 0.0) / self.temperature
    }

    fn cell_of(&self, [y1, y2, y3]: [f64; 3]) -> [usize; 3] {
        let [i, j, k] = [y1, y2 + 0.5, y3].map(|y| (y / self.cell) as usize);
        [i % PERIOD, j, k % PERIOD]
    }

    fn index([i, j, k]: [usize; 3]) -> usize {
        i % PERIOD + PERIOD * (k % PERIOD + PERIOD * j)
    }

    /// Whether a sphere fits at `centre`, not counting the one at `except`.
    fn fits(&self, species: usize, centre: [f64; 3], except: Option<[f64; 3]>) -> bool {
        let SphereSpecies { radius, room, .. } = &self.kinds[species];
        let period = self.period.unwrap_or(0.0);
        if centre[1] < room[0] || centre[1] > room[1] {
            return false;
        }
        let overlaps = |(other, size): &([f64; 3], f64)| {
            let [a, b, c] = [0, 1, 2].map(|d| (centre[d] - other[d]).abs());
            a.min(period - a).powi(2) + b * b + c.min(period - c).powi(2) < (radius + size).powi(2)
                && Some(*other) != except
        };
        let [i, j, k] = self.cell_of(centre);
        // The own cell first, where an overlap is likeliest.
        let near = |own: usize| [own, own + 1, own + PERIOD - 1];
        let mut layers = [j, j + 1, j.wrapping_sub(1)].into_iter().filter(|layer| *layer < self.layers);
        !layers.any(|j| {
            near(k)
                .into_iter()
                .any(|k| near(i).into_iter().any(|i| self.cells[Self::index([i, j, k])].iter().any(overlaps)))
        })
    }

    fn insert(&mut self, species: usize, centre: [f64; 3]) {
        let cell = Self::index(self.cell_of(centre));
        self.cells[cell].push((centre, self.kinds[species].radius));
        self.kinds[species].centres.push(centre);
    }

    fn remove(&mut self, species: usize, member: usize) {
        let centre = self.kinds[species].centres.swap_remove(member);
        let cell = Self::index(self.cell_of(centre));
        self.cells[cell].retain(|(other, _)| *other != centre);
    }

    /// Tries one insertion, deletion or displacement, by Metropolis' rule.
    fn attempt(&mut self, random: &mut StdRng) {
        let species = random.random_range(0..self.kinds.len());
        let (kind, period) = (&self.kinds[species], self.period.unwrap_or(0.0));
        let present = kind.centres.len();
        let choice = random.random::<f64>();
        let luck = random.random::<f64>();
        let filling = present < kind.quota;
        // Insertions and deletions each take a quarter of the moves, as detailed balance needs them equally often.
        if choice < 0.25 || (filling && choice < 0.5) {
            let [y1, y2, y3] = random.random::<[f64; 3]>();
            let centre = [period * y1, kind.room[0] + y2 * (kind.room[1] - kind.room[0]), period * y3];
            let odds = kind.capacity / (present + 1) as f64 * if filling { 10.0 } else { 1.0 };
            if self.fits(species, centre, None) && luck < odds * (-self.energy(species, centre)).exp() {
                self.insert(species, centre);
            }
            return;
        }
        if present == 0 {
            return;
        }
        let member = random.random_range(0..present);
        let old = kind.centres[member];
        if choice < 0.5 {
            if luck * kind.capacity < present as f64 * self.energy(species, old).exp() {
                self.remove(species, member);
            }
            return;
        }
        let [y1, y2, y3] = old.map(|y| y + 0.6 * kind.radius * (random.random::<f64>() - 0.5));
        let wrapped = |y: f64| self.period.map_or(0.0, |period| y.rem_euclid(period));
        let new = [wrapped(y1), y2, wrapped(y3)];
        if self.fits(species, new, Some(old))
            && luck < (self.energy(species, old) - self.energy(species, new)).exp()
        {
            self.remove(species, member);
            self.insert(species, new);
        }
    }
}

impl Chain for GrandCanonicalChain {
    fn sweep(&mut self, random: &mut StdRng, cancel: &Cancel) -> Result<()> {
        for _ in 0..self.moves {
            self.attempt(random);
        }
        cancel.check()
    }

    fn settle(&mut self) {
        for kind in &mut self.kinds {
            kind.quota = 0;
        }
    }

    fn observe(&self, count: &mut dyn FnMut(usize, [f64; 2], f64)) {
        let weight =
            if self.mirror.is_some() { 0.5 } else { 1.0 } / self.period.map_or(1.0, |period| period * period);
        for (species, kind) in self.kinds.iter().enumerate() {
            for centre in &kind.centres {
                count(species, [0.0, self.folded(centre[1])], weight);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_spheres_have_the_carnahan_starling_activity() {
        let eta = 0.7 * PI / 6.0;
        let excess = eta * (8.0 - 9.0 * eta + 3.0 * eta * eta) / (1.0 - eta).powi(3);
        let activity = activities(&[1.0, 1.0], &[0.3, 0.4])[0];
        crate::testing::assert_close(activity.ln(), 0.3f64.ln() + excess, 1e-12);
    }
}
